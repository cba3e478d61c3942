"""The jackknife, against sums that are made walk by walk."""

import numpy as np
import pytest

from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.tally import GROUPS, Tally

HORIZON = 20


@pytest.mark.parametrize("walks", [48, GROUPS, GROUPS + 48, 3 * GROUPS + 16])
def test_each_replica_is_the_mean_without_one_group(walks):
    repeats = schedule_for(HORIZON).repeats
    by_walk = np.random.default_rng(walks).exponential(size=(walks, len(repeats), 2))  # each walk's own mean squares
    group_of = np.arange(walks) % GROUPS
    squares = np.stack([by_walk[group_of == group].sum(axis=0) * repeats[:, None] for group in range(GROUPS)])
    curve = Curve.of(Tally(squares, walks), HORIZON)

    msd = by_walk.sum(axis=2)
    replicas = np.array([msd[group_of != group].mean(axis=0) for group in np.unique(group_of)])
    count = len(replicas)
    error = np.sqrt((count - 1) / count * ((replicas - replicas.mean(axis=0)) ** 2).sum(axis=0))
    assert curve.msd == pytest.approx(msd.mean(axis=0), rel=1e-12)
    assert curve.replicas[1:] == pytest.approx(replicas, rel=1e-12)
    assert curve.msd_err == pytest.approx(error, rel=1e-9)
    if walks <= GROUPS:  # with one walk in each group, that is the textbook standard error
        assert curve.msd_err == pytest.approx(msd.std(axis=0, ddof=1) / np.sqrt(walks), rel=1e-9)
