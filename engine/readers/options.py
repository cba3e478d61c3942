"""What a user may have to say before a file can be read: its shape, type and order, which array and which piece."""

import re
from dataclasses import dataclass

import numpy as np

from sierpinski.engine.errors import InputError, choice, concerning, whole
from sierpinski.engine.media.medium import AXES
from sierpinski.engine.media.voxels import check_extent, extent_in_words

Shape = tuple[int, ...]  # [z,] y, x
Box = tuple[slice, ...]  # [z,] y, x, each with a start and a stop
Range = tuple[int, int | None]  # a start, and an excluded end; None is as far as the picture goes

READING_KEYS = ("shape", "dtype", "dataset", "crop", "fastest")
ORDERS = ("x", "z")  # the axis that runs fastest
DTYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float64")
_LARGEST_COORDINATE = 2**40


def _listed(given: object) -> list[object] | None:
    if isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim > 0):
        return list(given)
    return None


def _integer(given: object) -> object:
    """Convert a string of digits to an int. Anything else is left for `whole` to refuse."""
    if isinstance(given, str) and re.fullmatch(r"-?[0-9]{1,18}", given.strip()):
        return int(given)
    return given


def checked_shape(given: object) -> Shape:
    """Parse and validate a shape given as "X,Y,Z", "XxYxZ" or (X, Y, Z), in which Z is optional.

    The result is in array order, [z,] y, x.
    """
    sides = re.split(r"\s*[,x×*]\s*|\s+", given.strip().lower()) if isinstance(given, str) else _listed(given)
    if sides is None or len(sides) not in (2, 3):
        raise InputError(f"the shape must be X,Y or X,Y,Z, not {given!r}")
    return tuple(whole("each side of the shape", _integer(side), 1, _LARGEST_COORDINATE) for side in reversed(sides))


def checked_dtype(given: object) -> np.dtype:
    """Parse and validate a data type: a name such as "uint16" or "uint16be", or whatever numpy takes, such as ">u2"."""
    name = given.strip() if isinstance(given, str) else given
    big_endian = isinstance(name, str) and name.lower().endswith("be")
    if isinstance(name, str) and name.lower().removesuffix("be").removesuffix("le") in DTYPES:
        name = name.lower().removesuffix("be").removesuffix("le")
    try:
        dtype = np.dtype(name)  # type: ignore[call-overload]
    except (TypeError, ValueError, SyntaxError):
        dtype = None
    if dtype is None or dtype.kind not in "buif":
        raise InputError(f"the type must be one of {', '.join(DTYPES)}, with 'be' added if big-endian, not {given!r}")
    return dtype.newbyteorder(">") if big_endian else dtype


def dtype_name(dtype: np.dtype) -> str:
    return f"{dtype.name}be" if dtype.byteorder == ">" else dtype.name


def _checked_range(given: object) -> Range:
    ends: list[object] | None
    if isinstance(given, str):
        ends = [end.strip() or None for end in given.split(":")]
    elif isinstance(given, slice) and given.step in (None, 1):
        ends = [given.start, given.stop]
    else:
        ends = _listed(given)
    if ends is None or len(ends) != 2:
        raise InputError(f"each range of the crop must be START:END, not {given!r}")
    start = 0 if ends[0] is None else whole("each start of the crop", _integer(ends[0]), 0, _LARGEST_COORDINATE)
    if ends[1] is None:
        return start, None
    end = whole("each end of the crop", _integer(ends[1]), 0, _LARGEST_COORDINATE)
    if end <= start:
        raise InputError(f"the crop {start}:{end} is empty: it counts from 0, and its end is excluded")
    return start, end


def checked_crop(given: object) -> tuple[Range, ...]:
    """Parse a crop into ranges along x, y[, z], from "X0:X1,Y0:Y1[,Z0:Z1]" or from pairs or slices in that order."""
    ranges = given.split(",") if isinstance(given, str) else _listed(given)
    if ranges is None or len(ranges) not in (2, 3):
        raise InputError(f"the crop must be X0:X1,Y0:Y1 or X0:X1,Y0:Y1,Z0:Z1, not {given!r}")
    return tuple(_checked_range(part) for part in ranges)


def whole_box(shape: Shape) -> Box:
    return tuple(slice(0, side) for side in shape)


def shape_of(box: Box) -> Shape:
    return tuple(max(0, part.stop - part.start) for part in box)


def box_in_words(box: Box) -> str:
    return ",".join(f"{part.start}:{part.stop}" for part in reversed(box))


@dataclass(frozen=True)
class ReadOptions:
    shape: Shape | None = None
    dtype: np.dtype | None = None
    dataset: str | None = None
    crop: tuple[Range, ...] = ()  # along x, y[, z]
    fastest: str | None = None

    @classmethod
    def checked(
        cls,
        shape: object = None,
        dtype: object = None,
        dataset: object = None,
        crop: object = None,
        fastest: object = None,
    ) -> "ReadOptions":
        """Make validated reading options from what a user typed, or passed to `medium`."""
        if dataset is not None and not isinstance(dataset, str):
            raise InputError(f"the dataset must be a name, not {dataset!r}", key="dataset")
        with concerning("shape"):
            sides = None if shape is None else checked_shape(shape)
        with concerning("dtype"):
            element = None if dtype is None else checked_dtype(dtype)
        with concerning("crop"):
            ranges = () if crop is None else checked_crop(crop)
        with concerning("fastest"):
            order = None if fastest is None else choice("the fastest axis", fastest, ORDERS)
        return cls(sides, element, dataset, ranges, order)

    @property
    def order(self) -> str:
        """The axis that is taken to run fastest."""
        return self.fastest or "x"

    def to_table(self) -> dict[str, object]:
        """Plain values for a tour or a run file, which `checked` takes back."""
        table: dict[str, object] = {}
        if self.shape is not None:
            table["shape"] = list(reversed(self.shape))
        if self.dtype is not None:
            table["dtype"] = dtype_name(self.dtype)
        if self.dataset is not None:
            table["dataset"] = self.dataset
        if self.crop:
            table["crop"] = ",".join(f"{start}:{end or ''}" for start, end in self.crop)
        if self.fastest is not None:
            table["fastest"] = self.fastest
        return table

    def _clipped_box(self, shape: Shape) -> Box:
        box = list(whole_box(shape))
        for axis, (start, end) in enumerate(self.crop[: len(shape)]):
            side = shape[-1 - axis]
            box[-1 - axis] = slice(start, min(end or side, side))
        return tuple(box)

    def check_limit(self, shape: Shape, name: str) -> None:
        """Raise InputError if the cropped picture has too many sites.

        `shape` may count only the slices found so far.
        """
        with concerning("crop"):
            what = f"the crop of {name}" if self.crop else name
            check_extent(shape_of(self._clipped_box(shape)), what, "take a smaller piece with --crop")

    def box(self, shape: Shape, name: str) -> Box:
        """The box that the crop selects in a picture of this shape. Raises InputError if it is outside or too large."""
        sides = (*reversed(shape), 1)  # a flat picture is one slice thick
        for axis, (start, end) in enumerate(self.crop):
            if start >= sides[axis] or (end or 0) > sides[axis]:
                raise InputError(
                    f"the crop {start}:{end or ''} along {AXES[axis]} reaches outside {name}, "
                    f"which is {extent_in_words(shape)}",
                    key="crop",
                )
        self.check_limit(shape, name)
        return self._clipped_box(shape)


def choose_dataset(available: dict[str, str], wanted: str | None, name: str) -> str:
    """Choose the `wanted` array, or the only one, in the file `name`.

    `available` has a few words on each array, or an empty string.
    """
    if wanted is None and len(available) == 1:
        return next(iter(available))
    if wanted is not None:
        if wanted in available:
            return wanted
        in_any_group = [key for key in available if f"/{key}".endswith(f"/{wanted.strip('/')}")]
        if wanted.strip("/") in available:
            return wanted.strip("/")
        if len(in_any_group) == 1:
            return in_any_group[0]
    raise SeveralDatasets(available, wanted, name)


class SeveralDatasets(InputError):
    """The error raised when the user must choose among a file's datasets. `names` are the choices."""

    _MOST_LISTED = 12

    def __init__(self, available: dict[str, str], wanted: str | None, name: str) -> None:
        entries = [f"{key} ({about})" if about else key for key, about in available.items()]
        listing = ", ".join(entries[: self._MOST_LISTED])
        if len(entries) > self._MOST_LISTED:
            listing += f" and {len(entries) - self._MOST_LISTED} more"
        problem = "holds several pictures" if wanted is None else f"has no dataset {wanted!r}"
        super().__init__(f"{name} {problem}: choose with --dataset from {listing}", key="dataset")
        self.names = tuple(available)

    def __reduce__(self) -> tuple[type[InputError], tuple[str, str | None]]:
        return InputError, (str(self), self.key)
