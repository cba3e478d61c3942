"""Unexpected errors: logged, shown in the window, and survived."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QStandardPaths, Signal

from sierpinski.engine.errors import InputError

log = logging.getLogger("sierpinski")


class _Reports(QObject):
    """Any thread may emit; the window's slot runs in its own."""

    failed = Signal(str)


reports = _Reports()
_seen: set[str] = set()
_log_file: Path | None = None


def sentence(message: str) -> str:
    """With a capital and a full stop. A file's name at the start keeps its case."""
    first_word = message.split(" ")[0].rstrip(",:")
    if first_word.isalpha():
        message = message[:1].upper() + message[1:]
    return message if message.endswith((".", "?")) else f"{message}."


def unexpected(doing: str, summary: str, details: Any = None) -> None:
    """`details` is the exception, or the text of its traceback."""
    if summary not in _seen:  # a fault in drawing would recur with every frame
        _seen.add(summary)
        text = details if isinstance(details, str) else ""
        log.error("while %s: %s\n%s", doing, summary, text, exc_info=None if text else details)
    reports.failed.emit(f"Something went wrong while {doing}. Details are in {_log_file or 'the terminal'}.")


def report(doing: str, error: BaseException) -> None:
    if isinstance(error, InputError):
        reports.failed.emit(sentence(str(error)))
    else:
        unexpected(doing, f"{type(error).__name__}: {error}", error)


@contextmanager
def reported(doing: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        report(doing, error)


def install() -> None:
    """Log to standard error and, where a folder can be written, to a file. Catch what nothing else did."""
    global _log_file
    handlers: list[logging.Handler] = [logging.StreamHandler()]
    with suppress(OSError):
        folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation))
        folder.mkdir(parents=True, exist_ok=True)
        handlers.append(RotatingFileHandler(folder / "sierpinski.log", "a", 1 << 20, 1, "utf-8"))
        _log_file = folder / "sierpinski.log"
    for handler in handlers:
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        log.addHandler(handler)
    log.propagate = False
    sys.excepthook = lambda _, error, __: report("updating the window", error)
    threading.excepthook = lambda hook: report("working in the background", hook.exc_value or Exception())
