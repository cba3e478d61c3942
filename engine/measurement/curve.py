"""The mean squared displacement ⟨R²⟩ against t, with jackknife errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sierpinski.engine.measurement.estimate import spread
from sierpinski.engine.sendable import Sendable
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.tally import Tally

_LAGS_TO_A_SLOPE = 5


@dataclass(frozen=True, eq=False)
class Curve(Sendable):
    """The mean squared displacement of a run at each lag. Lengths are in sites.

    Points from one walk are correlated, so every error comes from leaving whole groups of walks out.

    Attributes:
        t: The lags, as (lags,): times, or numbers of steps if the run counts steps. Empty until there are walks.
        by_axis: ⟨x²⟩, ⟨y²⟩[, ⟨z²⟩] as (1 + groups, lags, d): from all groups, then with each in turn left out.
        walks: How many walks it is from.
    """

    t: np.ndarray
    by_axis: np.ndarray
    walks: int

    @classmethod
    def of(cls, tally: Tally, horizon: int) -> "Curve":
        """The curve of a tally of walks that each lasted `horizon`."""
        schedule = schedule_for(horizon)
        return cls.of_pieces(tally, schedule.lags, schedule.repeats)

    @classmethod
    def of_pieces(cls, tally: Tally, lags: np.ndarray, repeats: np.ndarray) -> "Curve":
        """The curve of a tally to which each walk gave `repeats` (lags,) pieces at these lags."""
        used = tally.group_walks > 0
        if used.sum() < 2:
            dim = tally.squares.shape[2]
            no_lags = np.zeros((3, 0, dim))  # with two groups, so that errors can be taken of it
            return cls(lags[:0], no_lags, tally.walks)
        total = tally.squares.sum(axis=0)
        sums = np.concatenate([total[None], total - tally.squares[used]])
        walks = tally.walks - np.concatenate([[0], tally.group_walks[used]])
        pieces = walks[:, None] * repeats
        return cls(lags, sums / pieces[..., None], tally.walks)

    @cached_property
    def replicas(self) -> np.ndarray:
        """The jackknife replicas of ⟨R²⟩, as (1 + groups, lags): from all groups, then with each in turn left out."""
        return self.by_axis.sum(axis=2)

    @property
    def msd(self) -> np.ndarray:
        """⟨R²⟩ at each of `t`."""
        return self.replicas[0]

    @cached_property
    def msd_err(self) -> np.ndarray:
        """The standard error of each of `msd`."""
        return spread(self.replicas[1:])

    def delta(self) -> tuple[np.ndarray, np.ndarray]:
        """δ(n) = 2 ln n / ln⟨R²⟩ and its error at each of `t`, for a curve in steps. NaN where ⟨R²⟩ ≤ 1."""
        with np.errstate(divide="ignore", invalid="ignore"):
            delta = np.where(self.replicas > 1, 2 * np.log(self.t) / np.log(self.replicas), np.nan)
        return delta[0], spread(delta[1:])

    def local_slope(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The local exponent α(t) = d ln⟨R²⟩ / d ln t, as (t, α, the error of α)."""
        moved = (self.replicas > 0).all(axis=0)
        t, slopes = local_slopes(self.t[moved], self.replicas[:, moved])
        return t, slopes[0], spread(slopes[1:])


def local_slopes(t: np.ndarray, msd: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The slope of ln⟨R²⟩ against ln t through each run of five neighbouring lags, which is about half a decade.

    `msd` is (rows, lags). Returns the geometric mean of each run's times, and the slopes as (rows, runs).
    """
    if len(t) < _LAGS_TO_A_SLOPE:
        return np.zeros(0), np.zeros((len(msd), 0))
    x, y = (sliding_window_view(np.log(values), _LAGS_TO_A_SLOPE, axis=-1) for values in (t, msd))
    centred = x - x.mean(axis=1, keepdims=True)
    return np.exp(x.mean(axis=1)), (y * centred).sum(axis=2) / (centred**2).sum(axis=1)
