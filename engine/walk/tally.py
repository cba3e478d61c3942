"""Sums over walks, kept apart for independent groups of walkers."""

from dataclasses import dataclass

import numpy as np

from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import WalkSettings

GROUPS = 128


@dataclass(frozen=True, eq=False)
class Tally:
    """Walk number w belongs to group w % GROUPS. Tallies of consecutive batches add."""

    squares: np.ndarray  # (GROUPS, lags, d) float64: sums of x², y², z² over all pieces
    walks: int = 0
    steps: int = 0  # moves made

    @classmethod
    def empty(cls, settings: WalkSettings) -> "Tally":
        return cls(np.zeros((GROUPS, len(schedule_for(settings.horizon).lags), settings.medium.dim)))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.squares + other.squares, self.walks + other.walks, self.steps + other.steps)

    @property
    def group_walks(self) -> np.ndarray:
        return self.walks // GROUPS + (np.arange(GROUPS) < self.walks % GROUPS).astype(float)
