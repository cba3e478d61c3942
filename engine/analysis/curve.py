"""⟨R²⟩ against t, with errors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sierpinski.engine.analysis.estimate import spread
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.tally import Tally


@dataclass(frozen=True, eq=False)
class Curve:
    """Points from one walk are correlated, so every error comes from leaving whole groups of walks out."""

    t: np.ndarray  # (lags,)
    by_axis: np.ndarray  # (1 + groups, lags, d): ⟨x²⟩ from all groups, then with each left out
    walks: int

    @classmethod
    def of(cls, tally: Tally, horizon: int) -> "Curve":
        schedule, used = schedule_for(horizon), tally.group_walks > 0
        if used.sum() < 2:
            return cls(schedule.lags[:0], np.zeros((3, 0, tally.squares.shape[2])), tally.walks)
        total = tally.squares.sum(axis=0)
        sums = np.concatenate([total[None], total - tally.squares[used]])
        walks = tally.walks - np.concatenate([[0], tally.group_walks[used]])
        return cls(schedule.lags, sums / (walks[:, None] * schedule.repeats)[..., None], tally.walks)

    @cached_property
    def replicas(self) -> np.ndarray:
        """⟨R²⟩ as (1 + groups, lags)."""
        return self.by_axis.sum(axis=2)

    @property
    def msd(self) -> np.ndarray:
        return self.replicas[0]

    @cached_property
    def msd_err(self) -> np.ndarray:
        return spread(self.replicas[1:])

    def delta(self) -> tuple[np.ndarray, np.ndarray]:
        """δ(n) = 2 ln n / ln⟨R²⟩ and its error, for a curve counted in steps. NaN where ⟨R²⟩ ≤ 1."""
        with np.errstate(divide="ignore", invalid="ignore"):
            delta = np.where(self.replicas > 1, 2 * np.log(self.t) / np.log(self.replicas), np.nan)
        return delta[0], spread(delta[1:])
