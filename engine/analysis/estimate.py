"""A value with its standard error."""

import math
from typing import NamedTuple

import numpy as np


class Estimate(NamedTuple):
    value: float
    error: float

    def __str__(self) -> str:
        """Rounded to the error, which keeps two digits if it starts with 1 or 2, and otherwise one."""
        if not (self.error > 0 and math.isfinite(self.error + self.value)):
            return f"{self.value:.6g}"
        decimals = -math.floor(math.log10(self.error / 2.95))
        return (
            f"{round(self.value, decimals):z.{max(decimals, 0)}f} ± {round(self.error, decimals):.{max(decimals, 0)}f}"
        )


def spread(replicas: np.ndarray) -> np.ndarray:
    """The jackknife error, from values computed with each group in turn left out (axis 0)."""
    return np.sqrt(len(replicas) - 1) * replicas.std(axis=0)


def jackknife(values: np.ndarray) -> Estimate:
    """`values[0]` is from all the data, and the rest each leave one group out."""
    return Estimate(float(values[0]), float(spread(values[1:])))


def count_in_words(count: float) -> str:
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if count >= 0.9995 * size:
            return f"{count / size:.3g} {word}"
    return f"{count:,.0f}"
