"""Which values a picture holds, and how much of it each fills."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sierpinski.engine.readers.picture import Picture

MOST_LABELS = 16
_SITES_AT_ONCE = 1 << 20
# A lossy picture is black and white if it reaches both ends of the scale, and has little between them.
_BLACK, _WHITE = (0, 7), (248, 255)
_MIDDLING = (71, 184)
_MOST_MIDDLING_SHARE = 0.01


def value_in_words(value: float) -> str:
    return f"{value:.0f}" if float(value).is_integer() and abs(value) < 1e15 else f"{value:g}"


def share_in_words(share: float) -> str:
    return f"{share:.1%}" if share == 0 or share >= 0.001 else f"{100 * share:.1g}%"


@dataclass(frozen=True)
class Contents:
    low: float
    high: float
    values: dict[float, float] | None  # each value's share of the picture; None for true greyscale
    indices: dict[float, float] | None  # likewise for the stored indices of a palette, if they are few
    undefined: float  # the share that is NaN or infinite
    two_tone: bool  # black and white, but for the noise of lossy compression

    def __str__(self) -> str:
        if self.values is None:
            return f"grey levels from {value_in_words(self.low)} to {value_in_words(self.high)}"
        return f"the values {listing(self.values)}" if self.values else "no numbers"


def listing(shares: dict[float, float]) -> str:
    return ", ".join(f"{value_in_words(value)} ({share_in_words(share)})" for value, share in shares.items())


def _finite_parts(array: np.ndarray) -> Iterator[np.ndarray]:
    """Yield an array's finite values in chunks, which bounds the memory and lets the caller stop early."""
    flat = array.ravel(order="K")
    for start in range(0, flat.size, _SITES_AT_ONCE):
        part = flat[start : start + _SITES_AT_ONCE]
        yield part[np.isfinite(part)] if part.dtype.kind == "f" else part


def shares_of(array: np.ndarray) -> dict[float, float] | None:
    """The fraction of the array that has each value, by rising value. None if there are too many to be labels."""
    counts: Counter[float] = Counter()
    for part in _finite_parts(array):
        if part.dtype == np.uint8:  # several times quicker than sorting
            every = np.bincount(part)
            values, found = np.flatnonzero(every), every[every > 0]
        else:
            values, found = np.unique(part, return_counts=True)
        if len(values) <= MOST_LABELS:
            counts.update(dict(zip(values.tolist(), found.tolist(), strict=True)))
        if max(len(values), len(counts)) > MOST_LABELS:
            return None
    return {value: counts[value] / array.size for value in sorted(counts)}


def contents_of(picture: Picture) -> Contents:
    extremes, finite, middling = [], 0, 0
    for part in _finite_parts(picture.values):
        finite += part.size
        if part.size:
            extremes += [float(part.min()), float(part.max())]
        if picture.lossy:
            middling += int(np.count_nonzero((part >= _MIDDLING[0]) & (part <= _MIDDLING[1])))
    low, high, sites = min(extremes, default=0.0), max(extremes, default=0.0), picture.values.size
    reaches_both_ends = _BLACK[0] <= low <= _BLACK[1] and _WHITE[0] <= high <= _WHITE[1]
    return Contents(
        low,
        high,
        values=shares_of(picture.values),
        indices=None if picture.indices is None else shares_of(picture.indices),
        undefined=1 - finite / sites,
        two_tone=picture.lossy and reaches_both_ends and middling < _MOST_MIDDLING_SHARE * sites,
    )
