"""Sums over walks, kept apart for independent groups of walkers."""

from dataclasses import dataclass

import numpy as np

from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import WalkSettings

GROUPS = 128


@dataclass(frozen=True, eq=False)
class Tally:
    """The accumulated sums of squared displacements of a run. Tallies of consecutive batches add.

    Attributes:
        squares: Sums of x², y²[, z²] over every piece of every walk, in sites², as float64 (128 groups, lags, d).
            Walk number w belongs to group w % 128.
        walks: How many walks are finished.
        steps: How many moves they made.
    """

    squares: np.ndarray
    walks: int = 0
    steps: int = 0

    @classmethod
    def empty(cls, settings: WalkSettings) -> "Tally":
        """The tally of no walks."""
        return cls(np.zeros((GROUPS, len(schedule_for(settings.horizon).lags), settings.medium.dim)))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.squares + other.squares, self.walks + other.walks, self.steps + other.steps)

    @property
    def group_walks(self) -> np.ndarray:
        """How many walks each group holds, as float64 (groups,)."""
        each, left_over = divmod(self.walks, GROUPS)
        counts = np.full(GROUPS, float(each))
        counts[:left_over] += 1
        return counts
