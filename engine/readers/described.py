"""Raw data that a text header describes: MetaImage (.mhd, .mha) and NRRD (.nrrd, .nhdr).

Both read their data through `raw`, which can crop and which bounds what is unpacked. NRRD's header is parsed by
pynrrd. MetaImage's is parsed here: SimpleITK and metaimageio both fail on a header that names a .raw.gz file.
"""

import bz2
import gzip
import io
import math
import zlib
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import IO

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers.options import ReadOptions, Shape
from sierpinski.engine.readers.picture import Header, header_of, picture_of
from sierpinski.engine.readers.raw import check_length, header_of_block
from sierpinski.engine.readers.sources import Source
from sierpinski.engine.readers.text import decode, read_bytes

_MOST_HEADER_BYTES = 1 << 20
_AT_THE_END = -1  # in place of the number of bytes to skip
_METAIMAGE_TYPES = {
    "MET_CHAR": "i1",
    "MET_UCHAR": "u1",
    "MET_SHORT": "i2",
    "MET_USHORT": "u2",
    "MET_INT": "i4",
    "MET_UINT": "u4",
    "MET_LONG": "i4",
    "MET_ULONG": "u4",
    "MET_LONG_LONG": "i8",
    "MET_ULONG_LONG": "u8",
    "MET_FLOAT": "f4",
    "MET_DOUBLE": "f8",
}
_NRRD_ENCODINGS = {"gz": "gzip", "bz2": "bzip2", "ascii": "text", "txt": "text"}
_NRRD_SPATIAL_KINDS = ("domain", "space", "time", "none", "???")


class _Inflater(io.RawIOBase):
    """A zlib or gzip stream, unpacked a bounded piece at a time."""

    _EITHER_WRAPPER = zlib.MAX_WBITS | 32

    def __init__(self, packed: IO[bytes]) -> None:
        self._packed, self._state = packed, zlib.decompressobj(self._EITHER_WRAPPER)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = b""
        while not data and not self._state.eof:
            packed = self._state.unconsumed_tail or self._packed.read(io.DEFAULT_BUFFER_SIZE)
            data = self._state.decompress(packed, len(buffer))
            if not packed and not data:
                raise EOFError
        buffer[: len(data)] = data
        return len(data)


@dataclass(frozen=True)
class _Description:
    """What either kind of header says."""

    shape: Shape
    dtype: np.dtype
    spacing: tuple[float, ...]
    encoding: str  # raw, text, zlib, gzip or bzip2
    data_file: str | None  # None if the data follows the header
    header_bytes: int
    skip_lines: int = 0
    skip_bytes: int = 0


def _data_source(source: Source, data_file: str) -> Source:
    if data_file.upper().startswith("LIST") or "%" in data_file:
        raise InputError(f"{source.name} names a file for each slice: open their folder, with --shape if they are raw")
    relative = data_file.replace("\\", "/")
    beside_header = PurePosixPath(relative).name  # a header often keeps a path from the machine that wrote it
    for candidate in (relative, beside_header, f"{beside_header}.gz"):
        if entry := source.beside(candidate):
            return entry.open(source.resources)
    raise InputError(f"{source.name} describes the file {beside_header}, which is not beside it")


def _header(source: Source, about: _Description, options: ReadOptions) -> Header:
    options.check_limit(about.shape, source.name)
    data = source if about.data_file is None else _data_source(source, about.data_file)
    encoding = about.encoding
    if encoding == "raw" and data is not source and data.suffix == ".gz":
        encoding = "gzip"
    data.stream.seek(about.header_bytes if data is source else 0)
    for _ in range(min(about.skip_lines, _MOST_HEADER_BYTES)):
        data.stream.readline(_MOST_HEADER_BYTES)

    if encoding == "text":
        values = np.array(read_bytes(data.stream, data.name).replace(b",", b" ").split(), float)
        if values.size != math.prod(about.shape):
            raise InputError(f"{data.name} has {values.size:,} values, not the {math.prod(about.shape):,} described")
        return replace(header_of(picture_of(values.reshape(about.shape))), spacing=about.spacing)
    if encoding == "zlib":
        data = data.unpacked(io.BufferedReader(_Inflater(data.stream)), data.name)
    elif encoding == "gzip":
        data = data.unpacked(gzip.GzipFile(fileobj=data.stream), data.name)
    elif encoding == "bzip2":
        data = data.unpacked(bz2.BZ2File(data.stream), data.name)
    elif encoding != "raw":
        raise InputError(f"{source.name} has the encoding {encoding!r}, which is not read: save it as raw or gzip")

    offset = data.stream.tell() + about.skip_bytes
    if about.skip_bytes == _AT_THE_END:
        needed = math.prod(about.shape) * about.dtype.itemsize
        offset = max(0, data.length(needed + _MOST_HEADER_BYTES) - needed)
    check_length(data, offset, about.shape, about.dtype)
    return replace(header_of_block(data, offset, about.shape, about.dtype), spacing=about.spacing)


def _metaimage_fields(source: Source) -> tuple[dict[str, str], int]:
    """The fields by lower-case name, and the header's length. ElementDataFile is always the last."""
    start = source.start(_MOST_HEADER_BYTES)
    last_field = start.lower().find(b"elementdatafile")
    line_end = start.find(b"\n", last_field)
    length = line_end + 1 if last_field >= 0 and line_end >= 0 else len(start)
    pairs = (line.partition("=") for line in decode(start[:length]).splitlines())
    return {key.strip().lower(): value.strip() for key, _, value in pairs}, length


def read_metaimage_header(source: Source, options: ReadOptions) -> Header:
    fields, length = _metaimage_fields(source)
    for required in ("DimSize", "ElementType", "ElementDataFile"):
        if not fields.get(required.lower()):
            raise InputError(f"{source.name} is a MetaImage header with no {required}")

    def is_true(key: str) -> bool:
        return fields.get(key, "").lower() in ("true", "1")

    kind = fields["elementtype"].upper()
    if kind not in _METAIMAGE_TYPES or int(fields.get("elementnumberofchannels", 1)) != 1:
        raise InputError(f"{source.name} does not hold one plain number for each site: save it as greyscale")
    big_endian = is_true("binarydatabyteordermsb") or is_true("elementbyteordermsb")
    encoding = "zlib" if is_true("compresseddata") else "raw"
    if fields.get("binarydata", "").lower() == "false":
        encoding = "text"
    data_file = fields["elementdatafile"].strip('"')
    about = _Description(
        shape=tuple(int(side) for side in reversed(fields["dimsize"].split())),
        dtype=np.dtype((">" if big_endian else "<") + _METAIMAGE_TYPES[kind]),
        spacing=tuple(float(side) for side in fields.get("elementspacing", fields.get("elementsize", "")).split()),
        encoding=encoding,
        data_file=None if data_file.upper() == "LOCAL" else data_file,
        header_bytes=length,
        skip_bytes=int(fields.get("headersize", 0)),
    )
    return _header(source, about, options)


def _nrrd_dtype(fields: dict[str, object]) -> np.dtype:
    """pynrrd knows the format's many names for each type, and tells only by reading: so it reads one value."""
    import nrrd

    one_value = {"type": fields["type"], "dimension": 1, "sizes": np.array([1]), "encoding": "raw"}
    one_value["endian"] = fields.get("endian", "little")
    return nrrd.read_data(one_value, io.BytesIO(bytes(8))).dtype


def read_nrrd_header(source: Source, options: ReadOptions) -> Header:
    import nrrd

    text = io.BytesIO(source.start(_MOST_HEADER_BYTES))
    fields = nrrd.read_header(text)
    kinds = zip(fields.get("kinds", ()), fields["sizes"], strict=False)
    if any(kind not in _NRRD_SPATIAL_KINDS and size > 1 for kind, size in kinds):
        raise InputError(f"{source.name} has several values for each site: save one channel or segment alone")
    spacing = fields.get("spacings", ())
    if "space directions" in fields:
        spacing = [np.linalg.norm(direction) for direction in fields["space directions"] if direction is not None]
    data_file = None
    for line in decode(text.getvalue()[: text.tell()]).splitlines():  # pynrrd drops what is not ASCII
        if line.startswith(("data file:", "datafile:")):
            data_file = line.partition(":")[2].strip()
    encoding = fields["encoding"].lower()
    about = _Description(
        shape=tuple(int(side) for side in reversed(fields["sizes"])),
        dtype=_nrrd_dtype(fields),
        spacing=tuple(float(side) for side in spacing if np.isfinite(side)),
        encoding=_NRRD_ENCODINGS.get(encoding, encoding),
        data_file=data_file,
        header_bytes=text.tell(),
        skip_lines=fields.get("line skip", fields.get("lineskip", 0)),
        skip_bytes=fields.get("byte skip", fields.get("byteskip", 0)),
    )
    return _header(source, about, options)
