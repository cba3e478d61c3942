"""Escape times: how long a walker takes, on average, to first get r sites from its start along some axis."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from sierpinski.engine.drawable import Drawable
from sierpinski.engine.errors import whole
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.measurement.estimate import Estimate, jackknife, spread
from sierpinski.engine.measurement.identifiers import identifiers
from sierpinski.engine.measurement.sampling import Budget, Sums, batch_size, growing_sums, why_no_exponent
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.notation import plain_number
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.walk.roaming import Roaming
from sierpinski.engine.walk.seeds import Purpose, generator_for
from sierpinski.engine.walk.settings import WalkSettings

TIME_LIMIT = 1e7  # for one walker, so that none can hang the run
USUAL_FARTHEST, FARTHEST = 130, 1000  # sites: the limit of the radii by default, and at most
_BASE_OF_A_PICTURE = 3
_LONGEST_USUAL_MEAN = 2.5e5  # by default, a radius that would take longer than this is left out
_PILOT_WALKS, _PILOT_TIME_LIMIT = 32, 2e6
_DRAWS_A_BATCH, _MOST_WALKS_A_BATCH = 3e7, 4096
_TIMES, _UNESCAPED, _MOVES = range(3)  # the values that are summed for each radius


@dataclass(frozen=True, eq=False)
class Escape(Drawable):
    """Mean escape times from boxes of rising size, over walkers that start all over the medium.

    Attributes:
        settings: The medium, rule and seed.
        r: The distances, in sites: successive powers of `base`.
        time, time_err: The mean time to first get each distance from the start along some axis, and its error.
        unescaped: How many walkers were still inside at the time limit. If any were, that mean is only a lower bound.
        ratios: Each mean time over the one before, as far as every walker escaped.
        d_w: ln `ratio` / ln `base`, or None if there is no ratio.
        walks, steps: How many walks and moves were made.
        warning: Why `d_w` is no walk dimension, or why a mean is too low; or None.
        notes: Sentences on the medium, and on where the walkers started.
    """

    settings: WalkSettings
    r: np.ndarray
    time: np.ndarray
    time_err: np.ndarray
    unescaped: np.ndarray
    ratios: tuple[Estimate, ...]
    walks: int
    steps: int
    warning: str | None
    notes: tuple[str, ...]

    @property
    def base(self) -> int:
        return int(self.r[0])

    @property
    def ratio(self) -> Estimate | None:
        """The last of the `ratios`, which is the nearest to its limit, base^d_w."""
        return self.ratios[-1] if self.ratios else None

    @property
    def d_w(self) -> Estimate | None:
        if self.ratio is None:
            return None
        value, error = self.ratio
        return Estimate(math.log(value, self.base), error / value / math.log(self.base))

    def points(self) -> list[dict[str, object]]:
        columns = self.r.tolist(), self.time.tolist(), self.time_err.tolist(), self.unescaped.tolist()
        return [
            dict(zip(("r", "time", "time_err", "unescaped"), row, strict=True)) for row in zip(*columns, strict=True)
        ]

    def to_dict(self) -> dict[str, object]:
        """The result as plain values, as `escape --json` prints them."""
        settings = self.settings
        summary: dict[str, object] = {**identifiers(settings.medium), "rule": settings.rule, "seed": settings.seed}
        summary["ratio"], summary["ratio_err"] = self.ratio or (None, None)
        summary["d_w"], summary["d_w_err"] = self.d_w or (None, None)
        summary |= {"base": self.base, "walks": self.walks, "steps": self.steps, "warning": self.warning}
        return summary | {"notes": list(self.notes), "points": self.points()}


def base_of(medium: Medium) -> int:
    """The ratio between successive radii: a fractal's own, or 3."""
    return medium.base if medium.is_self_similar else _BASE_OF_A_PICTURE


def radii_up_to(base: int, farthest: int) -> list[int]:
    """The powers of `base` that are no more than `farthest`, but at least the first two."""
    return [base**power for power in range(1, farthest.bit_length() + 2) if power <= 2 or base**power <= farthest]


def _pilot(roaming: Roaming, radii: list[int], longest_mean: float) -> tuple[list[int], float]:
    """Those of the radii that can be reached in a reasonable time, and roughly how long the last takes.

    It has a seed of its own, so that every seed's run has the same radii.
    """
    walkers, last = roaming.walkers(generator_for(0, Purpose.ESCAPE), _PILOT_WALKS), 0.0
    for count in range(2, len(radii) + 1):
        times = np.minimum(walkers.exits(radii[:count], _PILOT_TIME_LIMIT).ticks / TICKS, _PILOT_TIME_LIMIT)
        *_, before, last = times.mean(axis=0).tolist()
        if last * last / before > longest_mean or last > longest_mean:
            return radii[:count], last
    return radii, last


def _batch(roaming: Roaming, seed: int, radii: list[int], size: int, number: int, stop: np.ndarray) -> np.ndarray:
    exits = roaming.walkers(generator_for(seed, Purpose.ESCAPE, number), size).exits(radii, TIME_LIMIT, stop)
    values = np.empty((size, 3, len(radii)))
    values[:, _TIMES], values[:, _UNESCAPED] = np.minimum(exits.ticks / TICKS, TIME_LIMIT), np.isinf(exits.ticks)
    values[:, _MOVES] = exits.moves[:, None]
    return values


def _result(settings: WalkSettings, radii: list[int], notes: tuple[str, ...], sums: Sums) -> Escape:
    times, totals = sums.means[:, _TIMES], np.rint(sums.by_group.sum(axis=0)).astype(np.int64)
    unescaped = totals[_UNESCAPED]
    complete = times[:, unescaped == 0]
    warning = why_no_exponent(settings.medium, "d_w")
    if unescaped.any():
        first = int(np.flatnonzero(unescaped)[0])
        warning = (
            f"{unescaped[first]:,} of {sums.walks:,} walkers had not got {radii[first]} sites away by t = "
            f"{plain_number(TIME_LIMIT)}, so from there on the mean times are only lower bounds. {warning or ''}"
        ).strip()
    ratios = tuple(map(jackknife, (complete[:, 1:] / complete[:, :-1]).T))
    steps = int(totals[_MOVES, 0])
    return Escape(
        settings, np.array(radii), times[0], spread(times[1:]), unescaped, ratios, sums.walks, steps, warning, notes
    )


def escape_times(
    settings: WalkSettings,
    budget: Budget,
    radii: list[int] | None = None,
    progress: Progress = ignore_progress,
    most_draws: float | None = None,
) -> Iterator[Escape]:
    """Measure escape times, and yield the result now and then as it settles. The last is final.

    By default the radii go as far as is quick. With `most_draws`, the walks are those that about so many draws make.
    """
    budget.limits()
    medium, roaming = settings.medium, Roaming(settings)
    usual = radii_up_to(base_of(medium), USUAL_FARTHEST)
    radii, mean_time = _pilot(roaming, radii or usual, math.inf if radii else _LONGEST_USUAL_MEAN)
    draws_a_walk = mean_time * medium.dim * (4 if settings.rule == "attempt" else 2)
    size = batch_size(draws_a_walk, _DRAWS_A_BATCH, _MOST_WALKS_A_BATCH)
    if most_draws:
        budget = budget._replace(walks=max(2 * size, int(most_draws / draws_a_walk)))
    for sums in growing_sums(partial(_batch, roaming, settings.seed, radii, size), budget, progress):
        yield _result(settings, radii, (*medium.notes, *roaming.notes), sums)


def radii_asked_for(medium: Medium, farthest: object) -> list[int] | None:
    """The radii up to a distance that the user gave, or None if they gave none."""
    base = base_of(medium)
    return None if farthest is None else radii_up_to(base, whole("the farthest distance", farthest, base**2, FARTHEST))
