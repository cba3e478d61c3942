"""Which of a picture's values conduct."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sierpinski.engine.errors import InputError, number
from sierpinski.engine.files.pictures import Picture

MOST_LABELS = 16


@dataclass(frozen=True)
class Contents:
    low: float
    high: float
    labels: dict[float, float] | None  # each value's share of the picture; None for true greyscale
    two_tone: bool  # black and white, but for the noise of lossy compression

    def __str__(self) -> str:
        if self.labels is None:
            return f"grey levels from {self.low:g} to {self.high:g}"
        return "the values " + ", ".join(f"{value:g} ({share:.1%})" for value, share in self.labels.items())


def contents_of(picture: Picture) -> Contents:
    flat = picture.values.ravel(order="K")
    counts: dict[float, int] = {}
    middling = 0
    for start in range(0, flat.size, 1 << 20):  # in parts, to bound the memory and to stop early
        part = flat[start : start + (1 << 20)]
        if picture.lossy:
            middling += int(np.count_nonzero((part > 70) & (part < 185)))
        if len(counts) <= MOST_LABELS:
            values, found = np.unique(part, return_counts=True)
            for value, count in zip(values[: MOST_LABELS + 1].tolist(), found.tolist(), strict=False):
                counts[value] = counts.get(value, 0) + count
    low, high = float(flat.min()), float(flat.max())
    two_tone = picture.lossy and low < 8 and 247 < high < 256 and middling < 0.01 * flat.size
    labels = {value: counts[value] / flat.size for value in sorted(counts)}
    return Contents(low, high, labels if len(labels) <= MOST_LABELS else None, two_tone)


def _numbers(name: str, given: Any) -> list[float]:
    return [number(name, value) for value in (given if isinstance(given, list | tuple) else [given])]


def select(
    picture: Picture, contents: Contents, phase: Any = None, threshold: Any = None, invert: bool = False
) -> tuple[np.ndarray, str]:
    """The cells that conduct, and a sentence that says which they are.

    `phase` is a value or several, `threshold` an inclusive (low, high). With neither, what looks
    light conducts, provided that the picture has only two tones.
    """
    values = picture.values
    if phase is not None and threshold is not None:
        raise InputError("give a phase or a threshold, not both")
    if phase is not None:
        cells = np.zeros(values.shape, bool)
        for value in _numbers("the phase", phase):
            # Labels are listed to six digits, and must be accepted as listed.
            value = next((v for v in contents.labels or () if f"{v:g}" == f"{value:g}" and v % 1), value)
            if not (found := values == value).any() and value not in (contents.labels or ()):
                raise InputError(f"no site has the phase {value:g}; the picture holds {contents}")
            cells |= found
        which = "the value " + ", ".join(f"{value:g}" for value in _numbers("the phase", phase))
    elif threshold is not None:
        ends = _numbers("the threshold", threshold)
        if len(ends) != 2 or ends[0] > ends[1]:
            raise InputError("the threshold must be LO:HI, with LO no greater than HI")
        cells, which = (values >= ends[0]) & (values <= ends[1]), f"values from {ends[0]:g} to {ends[1]:g}"
    elif contents.two_tone or (contents.labels and len(contents.labels) <= 2):
        middle = (contents.low + contents.high) / 2 if contents.low < contents.high else 0
        cells = (values > middle) != picture.high_is_dark
        which = "what is light" + f" (cut at {middle:g}, to remove JPEG noise)" * contents.two_tone
    else:
        how = "--threshold LO:HI" if contents.labels is None else "--phase VALUE or --threshold LO:HI"
        raise InputError(f"the picture holds {contents}: choose what conducts with {how}")
    return ~cells if invert else cells, f"Conducting: {'all but ' * invert}{which}."


def conducting(picture: Picture, **choices: Any) -> tuple[np.ndarray, str]:
    """As `select`, for a whole picture, of which something must conduct."""
    cells, which = select(picture, contents := contents_of(picture), **choices)
    if not cells.any():
        raise InputError(f"nothing conducts: the picture holds {contents}. Choose another phase, or invert it")
    return cells, which
