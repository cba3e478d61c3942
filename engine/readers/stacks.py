"""Stacking of slices into a volume, however differently they were saved."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sierpinski.engine.media.voxels import check_extent
from sierpinski.engine.readers.colours import full_scale
from sierpinski.engine.readers.options import Box, Shape
from sierpinski.engine.readers.picture import Header, Picture

TURNED_UPRIGHT = "Turned upright, as its orientation tag asks."


def upright_shape(shape: Shape, orientation: int) -> Shape:
    """The shape of a slice once it is turned upright.

    `orientation` is the TIFF and Exif tag. From 5 on, rows are stored as columns.
    """
    return shape[::-1] if orientation in (5, 6, 7, 8) else shape


def upright(picture: Picture, orientation: int) -> Picture:
    def turn(plane: np.ndarray) -> np.ndarray:
        if orientation in (2, 3, 7, 8):
            plane = plane[:, ::-1]
        if orientation in (3, 4, 6, 7):
            plane = plane[::-1]
        return plane.T if orientation in (5, 6, 7, 8) else plane

    return picture.rearranged(turn).noting(TURNED_UPRIGHT) if 2 <= orientation <= 8 else picture


def set_bits_as_white(picture: Picture) -> Picture:
    """Rescale a one-bit picture to 0 and 255, so that it can be stacked with eight-bit slices."""
    if not picture.one_bit:
        return picture
    return replace(picture, values=np.where(picture.values > 0, np.uint8(255), np.uint8(0)))


def _negative(picture: Picture) -> np.ndarray:
    values = picture.values
    return ~values if values.dtype.kind in "ui" else 1 - values


def _with_one_polarity(slices: Sequence[Picture]) -> list[Picture]:
    """Give all slices the same polarity, with high values light.

    Some slices are tagged min-is-white. Either their values are reversed too, or only the tag is.

    Neighbouring slices of a real stack are alike, which tells the two apart.
    """
    as_stored = as_shown = 0.0
    for one, other in pairwise(slices):
        if one.high_is_dark != other.high_is_dark:
            as_stored += np.nansum(abs(one.values.astype(float) - other.values))
            as_shown += np.nansum(abs(one.values.astype(float) - _negative(other)))
    if as_stored < as_shown:
        note = "Some slices are tagged min-is-white, but match their neighbours as stored: the tag was ignored."
        return [replace(part, high_is_dark=False).noting(note) for part in slices]
    note = "Some slices are min-is-white: their values were reversed to match the others."
    return [
        replace(part, values=_negative(part), high_is_dark=False).noting(note) if part.high_is_dark else part
        for part in slices
    ]


def _shared_palette(slices: Sequence[Picture]) -> dict[int, int]:
    """The palette that all the slices share. Empty unless an index means the same colour in every slice."""
    palette: dict[int, int] = {}
    for part in slices:
        if part.indices is None:
            return {}
        for index, colour in part.palette.items():
            if palette.setdefault(index, colour) != colour:
                return {}
    return palette


def _opacity(part: Picture) -> np.ndarray:
    if part.opacity is None:
        return np.full_like(part.values, full_scale(part.values.dtype))
    return part.opacity


def stacked(slices: Sequence[Picture]) -> Picture:
    """Stack 2D pictures of one size into a volume."""
    mixed_polarity = len({part.high_is_dark for part in slices}) > 1
    one_bit = all(part.one_bit for part in slices)
    if mixed_polarity or not one_bit:
        slices = [set_bits_as_white(part) for part in slices]
    if mixed_polarity:
        slices = _with_one_polarity(slices)
    palette = _shared_palette(slices)
    transparent = any(part.opacity is not None for part in slices)
    picture = Picture(
        np.stack([part.values for part in slices]),
        lossy=any(part.lossy for part in slices),
        high_is_dark=slices[0].high_is_dark,
        one_bit=one_bit,
        coloured=any(part.coloured for part in slices),
        colours=frozenset().union(*(part.colours for part in slices)),
        indices=np.stack([part.indices for part in slices if part.indices is not None]) if palette else None,
        palette=palette,
        opacity=np.stack([_opacity(part) for part in slices]) if transparent else None,
    )
    return picture.noting(*(note for part in slices for note in part.notes))


def header_of_slices(count: int, plane: Shape, read_slice: Callable[[int], Picture], name: str) -> Header:
    """A header for a file whose slices can only be decoded whole. `read_slice` is called in rising order."""
    check_extent(plane, name if count == 1 else f"each slice of {name}", "cut it up with another program")

    def read(box: Box) -> Picture:
        if count == 1:
            return read_slice(0).cropped(box)
        return stacked([read_slice(z).cropped(box[1:]) for z in range(box[0].start, box[0].stop)])

    return Header(plane if count == 1 else (count, *plane), read)
