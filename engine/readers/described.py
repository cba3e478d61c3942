"""Raw data that a text header describes, as MetaImage and NRRD have it.

It is read through `raw`, which can crop and which bounds what is unpacked.
"""

import bz2
import io
import math
import re
import zlib
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import IO

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.voxels import check_extent
from sierpinski.engine.readers.options import Box, ReadOptions, Shape, whole_box
from sierpinski.engine.readers.picture import Header, Picture, header_of, picture_of
from sierpinski.engine.readers.raw import check_length, header_of_block
from sierpinski.engine.readers.sources import Entry, Source
from sierpinski.engine.readers.stacks import stacked
from sierpinski.engine.readers.text import read_bytes

MOST_HEADER_BYTES = 1 << 20
AT_THE_END = -1  # in place of the number of bytes to skip
_MOST_PADDING_BYTES = 1 << 16
_LIST = re.compile(r"LIST(\s+\d+D?)?", re.IGNORECASE)
_NUMBERED = re.compile(r"([^%]*%0?\d{0,2}[diu][^%]*?)(?:\s+(-?\d+)(?:\s+(-?\d+)(?:\s+(-?\d+))?(?:\s+\d+)?)?)?")


class _Inflater(io.RawIOBase):
    """A zlib or gzip stream, unpacked a bounded piece at a time. Unlike GzipFile, it lets spare bytes follow."""

    _EITHER_WRAPPER = zlib.MAX_WBITS | 32
    _GZIP_SIGNATURE = b"\x1f\x8b"

    def __init__(self, packed: IO[bytes]) -> None:
        self._packed, self._state = packed, zlib.decompressobj(self._EITHER_WRAPPER)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = b""
        while not data:
            if self._state.eof:
                packed = self._state.unused_data + self._packed.read(len(self._GZIP_SIGNATURE))
                if not packed.startswith(self._GZIP_SIGNATURE):  # gzip streams may be joined end to end
                    break
                self._state = zlib.decompressobj(self._EITHER_WRAPPER)
            else:
                packed = self._state.unconsumed_tail or self._packed.read(io.DEFAULT_BUFFER_SIZE)
            data = self._state.decompress(packed, len(buffer))
            if not packed and not data:
                raise EOFError
        buffer[: len(data)] = data
        return len(data)


@dataclass(frozen=True)
class Description:
    """The layout of raw data, as a MetaImage or NRRD header describes it."""

    shape: Shape
    dtype: np.dtype
    spacing: tuple[float, ...]
    encoding: str  # raw, text, hex, zlib, gzip or bzip2
    data_file: str | None  # a name, LIST, or a pattern such as "s%03d.raw 1 90 1"; None if the data is in this file
    data_start: int  # in whichever file has the data, before it is unpacked
    listed_files: tuple[str, ...] = ()  # the lines after LIST
    skip_lines: int = 0
    skip_bytes: int = 0  # once it is unpacked

    @property
    def data_bytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def is_list(data_file: str) -> bool:
    """Whether the names of the data files follow, one on each line."""
    return bool(_LIST.fullmatch(data_file))


def _find(source: Source, data_file: str) -> Entry | None:
    relative = data_file.replace("\\", "/")
    beside_header = PurePosixPath(relative).name  # a header often keeps a path from the machine that wrote it
    return source.beside(relative) or source.beside(beside_header) or source.beside(f"{beside_header}.gz")


def _names_of_data_files(source: Source, data_file: str, about: Description) -> list[str]:
    if is_list(data_file):
        return list(about.listed_files)
    numbered = _NUMBERED.fullmatch(data_file)
    if numbered is None or _find(source, data_file):
        return [data_file]
    slices = about.shape[0]
    first = int(numbered[2] or 1)
    last = int(numbered[3] or first + slices - 1)
    step = int(numbered[4] or 1) or 1
    numbers = range(first, last + (1 if step > 0 else -1), step)
    return [numbered[1] % number for number in numbers[: min(slices, MOST_HEADER_BYTES)]]


def _data_files(source: Source, data_file: str, about: Description) -> list[Entry]:
    entries = []
    for name in _names_of_data_files(source, data_file, about):
        entry = _find(source, name)
        if entry is None:
            missing = PurePosixPath(name.replace("\\", "/")).name
            raise InputError(f"{source.name} describes the file {missing}, which is not beside it")
        entries.append(entry)
    return entries


def _is_padding(spare: int, needed: int) -> bool:
    """Whether `spare` extra bytes or values after the `needed` ones can be skipped as padding.

    Twice as much data as is described suggests another type or size instead.
    """
    return 0 < spare < needed or (0 < spare <= _MOST_PADDING_BYTES and spare % needed != 0)


def _note_on_spare(count: int, unit: str, name: str) -> str:
    amount = f"1 spare {unit}" if count == 1 else f"{count:,} spare {unit}s"
    return f"Skipped {amount} at the end of {name}. If the picture looks sheared, its header has the wrong size."


def _text_header(data: Source, about: Description) -> Header:
    words, needed = read_bytes(data.stream, data.name).replace(b",", b" ").split(), math.prod(about.shape)
    spare = len(words) - needed
    if spare and not _is_padding(spare, needed):
        raise InputError(f"{data.name} has {len(words):,} values, not the {needed:,} described")
    header = header_of(picture_of(np.array(words[:needed], float).reshape(about.shape)))
    return header.noting(_note_on_spare(spare, "value", data.name)) if spare else header


def _decoded(data: Source, encoding: str) -> Source:
    if encoding in ("zlib", "gzip"):
        return data.unpacked(io.BufferedReader(_Inflater(data.stream)), data.name)
    if encoding == "bzip2":
        return data.unpacked(bz2.BZ2File(data.stream), data.name)
    if encoding == "hex":
        digits = b"".join(read_bytes(data.stream, data.name).split())
        return data.unpacked(io.BytesIO(bytes.fromhex(digits.decode())), data.name)
    if encoding != "raw":
        raise InputError(f"{data.name} has the encoding {encoding!r}, which is not read: save it as raw or gzip")
    return data


def _header_of_data(data: Source, about: Description) -> Header:
    """The header for a single data file that holds all that `about` describes."""
    data.stream.seek(about.data_start)
    for _ in range(min(about.skip_lines, MOST_HEADER_BYTES)):
        data.stream.readline(MOST_HEADER_BYTES)
    if about.encoding == "text":
        return _text_header(data, about)
    data = _decoded(data, "gzip" if about.encoding == "raw" and data.suffix == ".gz" else about.encoding)
    needed = about.data_bytes
    offset = data.stream.tell() + about.skip_bytes
    if about.skip_bytes == AT_THE_END:
        offset = max(0, data.length(needed + MOST_HEADER_BYTES) - needed)
    spare = data.length(offset + 2 * needed + _MOST_PADDING_BYTES) - offset - needed
    if _is_padding(spare, needed):
        return header_of_block(data, offset, about.shape, about.dtype).noting(_note_on_spare(spare, "byte", data.name))
    check_length(data, offset, about.shape, about.dtype)
    return header_of_block(data, offset, about.shape, about.dtype)


def _header_of_slabs(files: list[Entry], about: Description, name: str) -> Header:
    """The header for a volume that has a data file for each slice, or for each of several equal slabs."""
    if len(about.shape) != 3 or not files or about.shape[0] % len(files):
        raise InputError(f"{name} names {len(files)} data files, which do not share its slices equally")
    depth = about.shape[0] // len(files)
    slab = replace(about, shape=(depth, *about.shape[1:]))
    check_extent(slab.shape, files[0].name, "open it itself, with --shape and --crop")

    def read(box: Box) -> Picture:
        wanted, slices = range(box[0].start, box[0].stop), []
        for index in range(wanted[0] // depth, wanted[-1] // depth + 1):
            with ExitStack() as resources:
                header = _header_of_data(files[index].open(resources), slab)
                whole = header.read(whole_box(header.shape)).values.reshape(slab.shape)
            planes = (plane for z, plane in enumerate(whole, index * depth) if z in wanted)
            slices += [Picture(plane[box[1:]].copy()) for plane in planes]
            if header.notes:
                slices[-1] = slices[-1].noting("Skipped spare data at the ends of its files.")
        return stacked(slices)

    return Header(about.shape, read, (f"Stacked {len(files)} files, from {files[0].name} to {files[-1].name}.",))


def header_of_described(source: Source, about: Description, options: ReadOptions) -> Header:
    """The header for the data that `about` describes, wherever it is stored.

    `source` is the file with the description.
    """
    options.check_limit(about.shape, source.name)
    if about.data_file is None:
        return replace(_header_of_data(source, about), spacing=about.spacing)
    files = _data_files(source, about.data_file, about)
    if len(files) == 1:
        header = _header_of_data(files[0].open(source.resources), about)
    else:
        header = _header_of_slabs(files, about, source.name)
    return replace(header, spacing=about.spacing)
