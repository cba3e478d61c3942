"""A value with its standard error."""

import math
from typing import NamedTuple

import numpy as np

_ROUNDS_TO_THREE = 2.95  # an error whose digits are below this keeps two of them
_ROUNDS_TO_ONE = 0.9995  # at three significant digits


class Estimate(NamedTuple):
    """A measured number. It prints rounded to its error, as in "2.0968 ± 0.0004".

    Attributes:
        value: The best estimate.
        error: Its standard error, which is statistical only. It is 0 for an exact value.
    """

    value: float
    error: float

    def __str__(self) -> str:
        """The text "value ± error", rounded to the error.

        The error keeps two digits if it starts with 1 or 2, and otherwise one.
        """
        if not (self.error > 0 and math.isfinite(self.error + self.value)):
            return f"{self.value:.6g}"
        decimals = -math.floor(math.log10(self.error / _ROUNDS_TO_THREE))  # negative to round to tens and above
        value, error = round(self.value, decimals), round(self.error, decimals)
        shown = max(decimals, 0)
        return f"{value:z.{shown}f} ± {error:.{shown}f}"


def spread(replicas: np.ndarray) -> np.ndarray:
    """The jackknife error, from values computed with each group in turn left out (axis 0)."""
    return np.sqrt(len(replicas) - 1) * replicas.std(axis=0)


def jackknife(values: np.ndarray) -> Estimate:
    """An estimate with its jackknife error. `values[0]` is from all the data, and the rest each leave one group out."""
    return Estimate(float(values[0]), float(spread(values[1:])))


def count_in_words(count: float) -> str:
    """A count as text, such as "12,345" or "1.23 billion"."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if count >= _ROUNDS_TO_ONE * size:
            return f"{count / size:.3g} {word}"
    return f"{count:,.0f}"
