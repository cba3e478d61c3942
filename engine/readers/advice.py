"""Advice on reading a picture differently, where the present options give a result that was probably not meant."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.media.connectivity import Crossings
from sierpinski.engine.readers.margins import Margin, deciding_margin
from sierpinski.engine.readers.options import Box, ReadOptions, whole_box
from sierpinski.engine.readers.order import fastest_axis
from sierpinski.engine.readers.picture import Picture


class Advice(NamedTuple):
    """A finding about a picture, and the changes of options that it suggests. They are meant to be made together."""

    finding: str  # a sentence, with no full stop
    fastest: str | None = None
    crop: str | None = None  # in place of any present one
    swap_phases: bool = False

    def note(self, is_inverted: bool) -> str:
        """The advice as a note for the user: the finding, and then the command-line options that act on it."""
        if self.fastest:
            return f"{self.finding}: try --fastest {self.fastest}."
        options = [f"--crop {self.crop}"] if self.crop else []
        if self.swap_phases and not is_inverted:
            options.append("--invert")
        changes = [f"give {' '.join(options)}"] if options else []
        if self.swap_phases and is_inverted:
            changes.append("leave out --invert")
        return f"{self.finding}. If that is not meant, {' and '.join(changes)}."


def _crop_in_words(inside: Box, present: ReadOptions) -> str:
    """The --crop text, relative to the whole picture, for a box within the present crop."""
    starts = [start for start, _ in present.crop] + [0] * len(inside)
    ranges = [f"{start + part.start}:{start + part.stop}" for start, part in zip(starts, inside[::-1], strict=False)]
    ranges += [f"{start}:{start + 1}" for start, _ in present.crop[len(inside) :]]  # one slice of a volume
    return ",".join(ranges)


def _finding(margin: Margin) -> str:
    if margin.conducts:
        return "A plain margin conducts, so paths go round the medium and not through it"
    if margin.is_wall:
        return "An outer wall shuts the medium in, but for a few gaps"
    return "A plain margin, frame or outer wall does not conduct, and shuts the medium in"


def _only_the_rest_crosses(values: np.ndarray, cells: np.ndarray, crossings: Crossings) -> bool:
    if crossings.along_any():
        return False
    rest = ~cells & np.isfinite(values) if values.dtype.kind == "f" else ~cells
    return Crossings(rest, crossings.mirror).along_any()


def advice_on(picture: Picture, cells: np.ndarray, reading: ReadOptions, mirror: bool) -> Advice | None:
    """Suggest changes to the reading options, or return None if none seem needed.

    `cells` are the sites that conduct, in a `picture` that was read with `reading`.
    """
    if order := picture.smoother_order:  # a scrambled picture's margins and paths mean nothing, so check this first
        present, other = (fastest_axis(each, cells.ndim) for each in (reading.order, order))
        return Advice(f"It looks scrambled with {present} fastest, and is far smoother with {other} fastest", order)
    crossings = Crossings(cells, mirror)
    margin = deciding_margin(cells, crossings)
    inside = margin.inside if margin else whole_box(cells.shape)
    swap = _only_the_rest_crosses(
        picture.values[inside], cells[inside], margin.crossings_inside if margin else crossings
    )
    if margin is None:
        return Advice("Only the phase that does not conduct crosses the picture", swap_phases=True) if swap else None
    finding = _finding(margin) + ("; inside it, only the other phase crosses" if swap else "")
    return Advice(finding, crop=_crop_in_words(inside, reading), swap_phases=swap)
