"""Sanitising of text, so that any file or terminal can hold it.

A file's name may have control characters, or bytes that are not UTF-8.
"""

import json
import re

_MARK = "\N{REPLACEMENT CHARACTER}"
_SURROGATES = "\ud800-\udfff"  # which is how Python holds the bytes of a name that it cannot decode
_CONTROLS = "\x00-\x09\x0b-\x1f\x7f-\x9f"  # all but the line feed
_NOT_IN_XML = "\ufffe\uffff"
_NOT_UNICODE = re.compile(f"[{_SURROGATES}]")
_ILLEGIBLE = re.compile(f"[{_SURROGATES}{_CONTROLS}{_NOT_IN_XML}]")


def is_unicode(text: str) -> bool:
    """Whether the text can be written as UTF-8."""
    return not _NOT_UNICODE.search(text)


def as_unicode(text: str) -> str:
    """A copy with � in place of each undecoded byte, for formats that escape control characters themselves."""
    return _NOT_UNICODE.sub(_MARK, text)


def legible(text: str) -> str:
    """A copy with � in place of each undecoded byte and each control character. Line feeds are kept."""
    return _ILLEGIBLE.sub(_MARK, text)


def json_text(value: object, indent: int | None = None) -> str:
    """JSON in ASCII that strict parsers accept: it has no NaN, and no half of a surrogate pair."""
    well_formed = as_unicode(json.dumps(value, ensure_ascii=False))
    return json.dumps(json.loads(well_formed), indent=indent, allow_nan=False)
