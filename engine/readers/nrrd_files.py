"""NRRD headers (.nrrd, .nhdr), whose fields are parsed by pynrrd."""

import io
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers.described import MOST_HEADER_BYTES, Description, header_of_described, is_list
from sierpinski.engine.readers.options import ReadOptions
from sierpinski.engine.readers.picture import Header
from sierpinski.engine.readers.sources import Source
from sierpinski.engine.readers.text import decode

_ENCODINGS = {"gz": "gzip", "bz2": "bzip2", "ascii": "text", "txt": "text"}
_SPATIAL_KINDS = ("domain", "space", "time", "none", "???")


class _Text(NamedTuple):
    """The text of an NRRD header, with its data files' names kept separately, since pynrrd drops what is not ASCII."""

    lines: list[str]  # for pynrrd: the fields in lower case, since case means nothing in them
    data_file: str | None
    listed_files: tuple[str, ...]
    length: int  # in bytes


def _header_text(source: Source) -> _Text:
    stream = io.BytesIO(source.start(MOST_HEADER_BYTES))
    lines, listed_files, data_file = [decode(stream.readline())], [], None
    while line := decode(stream.readline()).strip():
        field, _, value = line.partition(":")
        if data_file is not None and is_list(data_file):
            listed_files.append(line)
        elif value.startswith("="):  # a custom key/value pair, which may have the name of a field
            continue
        elif field.lower().replace(" ", "") == "datafile":
            data_file = value.strip()
        else:
            lines.append(line.lower())
    return _Text(lines, data_file, tuple(listed_files), stream.tell())


def _dtype(fields: dict[str, object]) -> np.dtype:
    """The numpy type that an NRRD header names.

    pynrrd knows the format's many names for each type, but gives the type only by reading data, so one dummy value is
    read.
    """
    import nrrd

    one_value = {"type": fields["type"], "dimension": 1, "sizes": np.array([1]), "encoding": "raw"}
    one_value["endian"] = fields.get("endian", "little")
    return nrrd.read_data(one_value, io.BytesIO(bytes(8))).dtype


def read_header(source: Source, options: ReadOptions) -> Header:
    import nrrd

    text = _header_text(source)
    fields = nrrd.read_header(text.lines)
    kinds = zip(fields.get("kinds", ()), fields["sizes"], strict=False)
    if any(kind not in _SPATIAL_KINDS and size > 1 for kind, size in kinds):
        raise InputError(f"{source.name} has several values for each site: save one channel or segment alone")
    spacing = fields.get("spacings", ())
    if "space directions" in fields:
        spacing = [np.linalg.norm(direction) for direction in fields["space directions"] if direction is not None]
    about = Description(
        shape=tuple(int(side) for side in reversed(fields["sizes"])),
        dtype=_dtype(fields),
        spacing=tuple(float(side) for side in spacing if np.isfinite(side)),
        encoding=_ENCODINGS.get(fields["encoding"], fields["encoding"]),
        data_file=text.data_file,
        data_start=text.length if text.data_file is None else 0,
        listed_files=text.listed_files,
        skip_lines=fields.get("line skip", fields.get("lineskip", 0)),
        skip_bytes=fields.get("byte skip", fields.get("byteskip", 0)),
    )
    return header_of_described(source, about, options)
