"""Raw volumes: one value after another. Several other formats store their data this way too."""

import math
import re
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import IO

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.voxels import check_extent, extent_in_words
from sierpinski.engine.readers import order
from sierpinski.engine.readers.options import Box, ReadOptions, Shape, checked_dtype, dtype_name, shape_of
from sierpinski.engine.readers.picture import Header, picture_of, without_single_axes
from sierpinski.engine.readers.sources import Source

_BYTES_AT_ONCE = 16 << 20
_WIDEST_TYPE_BYTES = 8
_TYPE_BY_BYTES: dict[int, np.dtype] = {
    1: np.dtype(np.uint8),
    2: np.dtype("<u2"),
}  # wider ones may be integers or floats
_SHAPE_IN_NAME = re.compile(r"(?<![0-9])(?=([0-9]+)[x×_-]([0-9]+)(?:[x×_-]([0-9]+))?)")
_CUBE_IN_NAME = re.compile(r"([0-9]+)(?:[_-]?cubed?|\^3|³)")
_TYPE_IN_NAME = re.compile(r"(?<![a-z])(uint|int|float|u|i|f)(8|16|32|64)(?![0-9])")
_BITS_IN_NAME = re.compile(r"(?<![0-9])(8|16)[_-]?bit")
_BIG_ENDIAN_IN_NAME = re.compile(r"(?<![a-z])(be|msb|big[_-]?endian)(?![a-z])")
_KINDS = {"u": "uint", "i": "int", "f": "float"}


def _read_box(stream: IO[bytes], offset: int, shape: Shape, dtype: np.dtype, box: Box) -> np.ndarray:
    """Read the values inside `box` from raw data. It reads only the rows that the box crosses, and only forwards."""
    missing_axes = 3 - len(shape)  # a list or a flat picture is read as a thin volume
    _, height, width = (1,) * missing_axes + shape
    zs, ys, xs = (slice(0, 1),) * missing_axes + box
    row_bytes = width * dtype.itemsize
    rows_at_once = max(1, _BYTES_AT_ONCE // row_bytes)
    piece = np.empty(shape_of((zs, ys, xs)), dtype)
    for z in range(zs.start, zs.stop):
        for y in range(ys.start, ys.stop, rows_at_once):
            count = min(rows_at_once, ys.stop - y)
            stream.seek(offset + (z * height + y) * row_bytes)
            rows = np.frombuffer(stream.read(count * row_bytes), dtype).reshape(count, width)
            piece[z - zs.start, y - ys.start :][:count] = rows[:, xs]
    return piece.reshape(shape_of(box))


def header_of_block(source: Source, offset: int, shape: Shape, dtype: np.dtype) -> Header:
    """A header for raw values that are stored in C order, from the byte `offset` on."""
    shape = without_single_axes(shape)
    check_extent(shape[-1:], f"each row of {source.name}", "cut it up with another program")
    return Header(shape, lambda box: picture_of(_read_box(source.stream, offset, shape, dtype, box)))


def check_length(source: Source, offset: int, shape: Shape, dtype: np.dtype, key: str | None = None) -> None:
    """Raise InputError unless the data's length matches this shape and type.

    Data of another length has another shape or type, and would be read as nonsense.
    """
    needed = math.prod(shape) * dtype.itemsize
    found = source.length(offset + needed) - offset
    if found != needed:
        amount = "more" if found > needed and source.size is None else f"{max(found, 0):,}"
        advice = ": check --shape and --dtype" if key else ""
        raise InputError(
            f"{extent_in_words(shape)} values of {dtype_name(dtype)} take {needed:,} bytes, "
            f"but {source.name} has {amount}{advice}",
            key=key,
        )


def shapes_in_name(name: str) -> list[Shape]:
    """The possible shapes in a file's name, as in core_400x300x200.raw or berea_400cubed.raw. Volumes come first."""
    stem = PurePosixPath(name).stem.lower()
    shapes = [tuple(int(side) for side in reversed(sides) if side) for sides in _SHAPE_IN_NAME.findall(stem)]
    shapes += [(int(side),) * 3 for side in _CUBE_IN_NAME.findall(stem)]
    # Of scan_2_18x14x12, "2_18x14" is no shape; nor is a date.
    written_out = [shape for shape in shapes if re.search("[x×]".join(map(str, shape[::-1])), stem)]
    return sorted((shape for shape in written_out or shapes if min(shape) > 0), key=len, reverse=True)


def _type_in_name(name: str) -> np.dtype | None:
    name = name.lower()
    if found := _TYPE_IN_NAME.search(name):
        words = _KINDS[found[1][0]] + found[2]
    elif found := _BITS_IN_NAME.search(name):
        words = f"uint{found[1]}"
    else:
        return None
    return None if words == "float8" else checked_dtype(words + ("be" if _BIG_ENDIAN_IN_NAME.search(name) else ""))


def _type_from_length(source: Source, shape: Shape) -> np.dtype | None:
    sites = math.prod(shape)
    width, left_over = divmod(source.length(_WIDEST_TYPE_BYTES * sites), sites)
    if left_over == 0 and width in (4, _WIDEST_TYPE_BYTES):
        raise InputError(
            f"{source.name} has {width} bytes for each site: give --dtype, such as float{8 * width} or int{8 * width}",
            key="dtype",
        )
    return None if left_over else _TYPE_BY_BYTES.get(width)


def cube_advice(count: int) -> str:
    """A sentence that suggests a cubic shape for `count` values, to append to an error. Empty if no cube fits."""
    side = round(count ** (1 / 3))
    return f". A cube would be {side},{side},{side}" if side > 1 and side**3 == count else ""


def _shape_from_name(source: Source, dtype: np.dtype | None, options: ReadOptions) -> Shape:
    shapes = shapes_in_name(source.name)
    for shape in shapes:
        if source.size is None:  # its length can only be found by unpacking it
            options.check_limit(shape, source.name)
        sites = math.prod(shape)
        widths = (1, 2, 4, _WIDEST_TYPE_BYTES) if dtype is None else (dtype.itemsize,)
        if source.length(max(widths) * sites) in [width * sites for width in widths]:
            return shape
    length = "" if source.size is None else f" of {source.size:,} bytes"
    if shapes:
        problem = f"is raw data{length}, which does not agree with the {extent_in_words(shapes[0])} in its name"
    else:
        problem = f"is raw data{length}, with no shape in its name"
    advice = "give --shape X,Y,Z and --dtype" + cube_advice(source.size or 0)
    for suffix in (".mhd", ".nhdr"):
        if header := source.beside(PurePosixPath(source.name).stem + suffix):
            advice = f"open {header.name}, or give --shape X,Y,Z and --dtype"
    raise InputError(f"{source.name} {problem}: {advice}", key="shape")


def read_header(source: Source, options: ReadOptions) -> Header:
    dtype = _type_in_name(source.name) if options.dtype is None else options.dtype
    shape = options.shape or _shape_from_name(source, dtype, options)
    options.check_limit(shape, source.name)
    if dtype is None:
        dtype = _type_from_length(source, shape) or np.dtype(np.uint8)
    check_length(source, 0, shape, dtype, key="shape")
    byte_order = ""
    if dtype.itemsize > 1:
        byte_order = ", big-endian" if dtype.byteorder == ">" else ", little-endian"
    origin = "" if options.shape else ", as its name says"
    note = f"Read as {extent_in_words(shape)}{origin}: {dtype.name}{byte_order}, {order.in_words(shape, options)}."

    def read_values(start: int, count: int) -> np.ndarray:
        source.stream.seek(start * dtype.itemsize)
        return np.frombuffer(source.stream.read(count * dtype.itemsize), dtype)

    header = order.header_in_order(partial(header_of_block, source, 0, dtype=dtype), read_values, shape, options)
    return replace(header, dtype=dtype).noting(note)
