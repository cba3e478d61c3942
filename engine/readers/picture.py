"""What every reader gives: first a `Header`, which is cheap, and then from it a `Picture`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers.options import Box, Shape


@dataclass(frozen=True, eq=False)
class Picture:
    """A picture or volume that has been read, with one number for each site.

    All of its arrays have one shape, [z,] y, x.
    """

    values: np.ndarray  # as stored; for colours and palettes, their brightness
    notes: tuple[str, ...] = ()  # whatever was done to the file's contents
    lossy: bool = False
    high_is_dark: bool = False
    one_bit: bool = False  # the file stores one bit a site, and `values` has 1 or 255 for a set bit
    coloured: bool = False  # `values` are not what the file stores
    colours: frozenset[int] = frozenset()  # as 0xRRGGBB, if there are so few that they are labels
    indices: np.ndarray | None = None  # into the palette, if there is one
    palette: Mapping[int, int] = field(default_factory=dict)  # the colour of each index in use
    smoother_order: str | None = None  # see Header
    # These two are judged over the whole stack, and so last only until it is complete:
    opacity: np.ndarray | None = None  # in the type of `values`
    maybe_negative: bool = False  # see tiff.settle_lone_boolean_page

    def noting(self, *notes: str) -> "Picture":
        return replace(self, notes=tuple(dict.fromkeys((*self.notes, *notes))))

    def rearranged(self, change: Callable[[np.ndarray], np.ndarray]) -> "Picture":
        """A copy with `change`, which crops, turns or reshapes, applied to each of the picture's arrays."""
        return replace(
            self,
            values=change(self.values),
            indices=None if self.indices is None else change(self.indices),
            opacity=None if self.opacity is None else change(self.opacity),
        )

    def cropped(self, box: Box) -> "Picture":
        """The part of the picture inside `box`. Its arrays are copied if that lets the rest be freed."""
        return self.rearranged(lambda array: np.ascontiguousarray(array[box]))


@dataclass(frozen=True)
class Header:
    """A picture's shape and metadata, with a function that reads its sites. It is valid while its file is open."""

    shape: Shape
    read: Callable[[Box], Picture]
    notes: tuple[str, ...] = ()
    spacing: tuple[float, ...] = ()  # a voxel's sides along x, y[, z], if the file declares them
    dtype: np.dtype | None = None  # for raw data alone: the type that it is read as
    takes_shape: bool = False  # the format has no shape of its own
    takes_order: bool = False  # nor does it say which axis runs fastest
    smoother_order: str | None = None  # the other order, if the picture is far smoother in it
    datasets: tuple[str, ...] = ()  # for a file that can hold several pictures: their names,
    dataset: str | None = None  # and which this is

    def noting(self, *notes: str) -> "Header":
        return replace(self, notes=(*self.notes, *notes))

    def transposed(self, axes: tuple[int, ...]) -> "Header":
        """A copy with the axes in another order, given as `np.transpose` takes them."""

        def read(box: Box) -> Picture:
            stored_box = tuple(box[axes.index(axis)] for axis in range(len(axes)))
            return self.read(stored_box).rearranged(lambda array: array.transpose(axes))

        return replace(self, shape=tuple(self.shape[axis] for axis in axes), read=read)

    def with_axes_reversed(self) -> "Header":
        return self.transposed(tuple(reversed(range(len(self.shape)))))


def picture_of(array: np.ndarray) -> Picture:
    """Make a picture from an array of numbers or booleans, in either byte order."""
    if array.dtype == bool:
        return Picture(array.astype(np.uint8), one_bit=True)
    return Picture(array.astype(array.dtype.newbyteorder("="), copy=False))


def check_real(dtype: np.dtype, name: str) -> None:
    if dtype.kind not in "buif":
        raise InputError(f"{name} holds {dtype} values, not real numbers")


def without_single_axes(shape: Shape) -> Shape:
    """A shape without its axes of length 1. They are dropped from the first on, until two axes are left."""
    sides = list(shape)
    while len(sides) > 2 and 1 in sides:
        sides.remove(1)
    return tuple(sides)


def header_of(picture: Picture) -> Header:
    """A header for a picture that is already in memory."""
    shape = without_single_axes(picture.values.shape)
    return Header(shape, picture.rearranged(lambda array: array.reshape(shape)).cropped)


def notes_on_array(shape: Shape) -> tuple[str, ...]:
    """A note if an array's last axis could be colour channels, which an array does not say, but is read as x."""
    if len(shape) == 3 and shape[-1] in (3, 4) and min(shape[:2]) > 4:
        return (f"Read as a volume {shape[-1]} sites wide, not as a picture with {shape[-1]} colour channels.",)
    return ()
