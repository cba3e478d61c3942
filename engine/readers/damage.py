"""Turns the many errors that decoders raise on a damaged file into one sentence that names the file."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from errno import EINVAL
from threading import get_ident

from sierpinski.engine.errors import InputError, cause

log = logging.getLogger("sierpinski.readers")


def damaged(name: str) -> InputError:
    return InputError(
        f"cannot read {name}: it is damaged, cut short, or of an unusual kind. "
        "If another program opens it, save it from there as a TIFF"
    )


@contextmanager
def damage_reported(name: str) -> Iterator[None]:
    """Turns whatever a decoder raises into an InputError, and likewise what tifffile only logs."""
    logged_errors: list[logging.LogRecord] = []
    this_thread = get_ident()

    def catch(record: logging.LogRecord) -> bool:
        if record.thread != this_thread:
            return True
        if record.levelno >= logging.ERROR:
            logged_errors.append(record)
        return False

    tiff_log = logging.getLogger("tifffile")
    tiff_log.filters.insert(0, catch)  # first in the list, so that the innermost of nested blocks names the file
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, ImportError):
        raise
    except MemoryError:
        raise InputError(f"there is not enough memory to read {name}: take a piece with --crop", key="crop") from None
    except Exception as error:
        log.debug("while reading %s", name, exc_info=error)
        if isinstance(error, OSError) and error.errno not in (None, EINVAL):  # the system's, not a decoder's
            raise InputError(f"cannot read {name}: {cause(error)}") from None
        raise damaged(name) from None
    finally:
        tiff_log.removeFilter(catch)
    if logged_errors:
        raise damaged(name)
