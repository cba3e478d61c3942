"""Text in any encoding that editors and spreadsheets use."""

import codecs
import re
from typing import IO

from sierpinski.engine.errors import InputError

MOST_TEXT_BYTES = 32 << 20
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def unicode_encoding(data: bytes) -> str:
    """Detect a Unicode encoding from the byte-order mark, or from the zeros that UTF-16 puts beside an ASCII letter."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def decode(data: bytes) -> str:
    """Decode text as Unicode, or failing that as Windows-1252.

    Use it only where the numbers matter and the words do not.
    """
    try:
        return data.decode(unicode_encoding(data))
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def looks_like_text(start: bytes) -> bool:
    """Whether a file seems to be text, judged from its first few thousand bytes."""
    text = start.decode(unicode_encoding(start), errors="replace")
    return not _CONTROL_CHARACTER.search(text) and bool(re.search(r"\w", text, re.ASCII))


def read_bytes(stream: IO[bytes], name: str) -> bytes:
    data = stream.read(MOST_TEXT_BYTES + 1)
    if len(data) > MOST_TEXT_BYTES:
        raise InputError(f"{name} is past the limit of {MOST_TEXT_BYTES >> 20} MB for text: save it as .npy or raw")
    return data
