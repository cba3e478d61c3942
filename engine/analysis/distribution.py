"""How displacements along x are distributed, beside the Gaussian of normal diffusion."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sierpinski.engine.analysis.estimate import Estimate, jackknife
from sierpinski.engine.errors import InputError, whole
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.batch import fresh_walkers
from sierpinski.engine.walk.settings import WalkSettings

_GROUPS = 50


@dataclass(frozen=True, eq=False)
class Distribution:
    t: int
    walks: int
    x: np.ndarray  # bin centres
    density: np.ndarray  # probability for each site along x
    density_err: np.ndarray
    gaussian: np.ndarray  # the same bins, for a Gaussian of the same variance
    rms: float
    excess_kurtosis: Estimate  # 0 for a Gaussian

    def to_dict(self) -> dict[str, Any]:
        columns = {key: getattr(self, key).tolist() for key in ("x", "density", "density_err", "gaussian")}
        return {
            "t": self.t,
            "walks": self.walks,
            "rms": self.rms,
            "excess_kurtosis": self.excess_kurtosis.value,
            "excess_kurtosis_err": self.excess_kurtosis.error,
            "bins": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        }


def distribution(
    medium: Medium,
    t: int = 1000,
    *,
    walks: int = 400_000,
    rule: str = "residence",
    seed: int = 1,
    progress: Callable[[float], object] | None = None,
) -> Distribution:
    from scipy.special import ndtr

    settings = WalkSettings(medium, rule, "time", seed, t)
    each = whole("the number of walks", walks, 1000, 10**7) // _GROUPS
    rng = np.random.default_rng(np.random.SeedSequence(settings.seed, spawn_key=(2,)))
    x = np.empty((_GROUPS, each))
    for group in range(_GROUPS):
        x[group] = fresh_walkers(settings, rng, each).advance(np.array([settings.horizon * TICKS]))[:, 0, 0]
        if progress:
            progress((group + 1) / _GROUPS)
    moments = np.stack([(x**2).mean(axis=1), (x**4).mean(axis=1)])
    second, fourth = np.column_stack([moments.mean(axis=1), (moments.sum(axis=1)[:, None] - moments) / (_GROUPS - 1)])
    if second.min() <= 0:
        raise InputError("walkers cannot move along x on this medium")
    rms = float(np.sqrt(second[0]))
    width = 2 * int(rms / 8) + 1  # odd, so that bins are symmetric and hold equally many sites
    bins, counts = np.unique(np.round(x / width), return_counts=True)
    centres, scale = bins * width, x.size * width
    gaussian = (ndtr((width / 2 - abs(centres)) / rms) - ndtr((-width / 2 - abs(centres)) / rms)) / width
    kurtosis = jackknife(fourth / second**2 - 3)
    return Distribution(settings.horizon, x.size, centres, counts / scale, counts**0.5 / scale, gaussian, rms, kurtosis)
