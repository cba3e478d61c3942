"""MetaImage headers (.mhd, .mha). They are parsed here: SimpleITK and metaimageio fail on one that names a .raw.gz."""

from dataclasses import replace

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers.described import AT_THE_END, MOST_HEADER_BYTES, Description, header_of_described, is_list
from sierpinski.engine.readers.options import ReadOptions
from sierpinski.engine.readers.picture import Header
from sierpinski.engine.readers.sources import Source
from sierpinski.engine.readers.text import decode

_TYPES = {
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


def _fields(start: bytes) -> tuple[dict[str, str], int]:
    """Parse a MetaImage header into its fields, by lower-case name, and its length in bytes.

    ElementDataFile is always the last.
    """
    last_field = start.lower().find(b"elementdatafile")
    line_end = start.find(b"\n", last_field)
    length = line_end + 1 if last_field >= 0 and line_end >= 0 else len(start)
    pairs = (line.partition("=") for line in decode(start[:length]).splitlines())
    return {key.strip().lower(): value.strip() for key, _, value in pairs}, length


def _with_header_size(about: Description, header_size: int, source: Source) -> Description:
    """A copy of the description with the HeaderSize field applied.

    ITK counts HeaderSize from the start of the file that has the data, even if that is the header's own.
    """
    if about.data_file is not None and about.data_file.lower().endswith(".gz"):  # HeaderSize then counts unpacked bytes
        return replace(about, skip_bytes=header_size)
    if header_size == AT_THE_END:
        return replace(about, skip_bytes=AT_THE_END)
    if about.data_file is None:
        after_the_text = about.data_start + header_size
        fills_the_file = source.length(after_the_text + about.data_bytes) == after_the_text + about.data_bytes
        if header_size < about.data_start or fills_the_file:  # so its writer counted from the end of the text
            return replace(about, data_start=after_the_text)
    return replace(about, data_start=header_size)


def read_header(source: Source, options: ReadOptions) -> Header:
    start = source.start(MOST_HEADER_BYTES)
    fields, length = _fields(start)
    for required in ("DimSize", "ElementType", "ElementDataFile"):
        if not fields.get(required.lower()):
            raise InputError(f"{source.name} is a MetaImage header with no {required}")

    def is_true(key: str) -> bool:
        return fields.get(key, "").lower() in ("true", "1")

    kind = fields["elementtype"].upper().removesuffix("_ARRAY")
    if kind not in _TYPES or int(fields.get("elementnumberofchannels", 1)) != 1:
        raise InputError(f"{source.name} does not hold one plain number for each site: save it as greyscale")
    big_endian = is_true("binarydatabyteordermsb") or is_true("elementbyteordermsb")
    encoding = "zlib" if is_true("compresseddata") else "raw"
    if fields.get("binarydata", "").lower() == "false":
        encoding = "text"
    data_file = fields["elementdatafile"].strip('"')
    is_local = data_file.upper() == "LOCAL"
    lines_after = decode(start[length:]).splitlines() if is_list(data_file) else []
    about = Description(
        shape=tuple(int(side) for side in reversed(fields["dimsize"].split())),
        dtype=np.dtype((">" if big_endian else "<") + _TYPES[kind]),
        spacing=tuple(float(side) for side in fields.get("elementspacing", fields.get("elementsize", "")).split()),
        encoding=encoding,
        data_file=None if is_local else data_file,
        data_start=length if is_local else 0,
        listed_files=tuple(line.strip() for line in lines_after if line.strip()),
    )
    return header_of_described(source, _with_header_size(about, int(fields.get("headersize", 0)), source), options)
