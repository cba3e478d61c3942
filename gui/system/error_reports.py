"""Shows errors in the window instead of crashing, and logs the unexpected ones. Any thread may report one."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from traceback import format_exception

from PySide6.QtCore import QObject, Signal

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.legible import legible
from sierpinski.gui.system import preferences

log = logging.getLogger("sierpinski")
_MOST_LOG_BYTES = 1 << 20


class _Reporter(QObject):
    """Carries error messages from any thread to the GUI thread, as a Qt signal."""

    reported = Signal(str)  # a sentence for the user. The window's slot runs in the GUI thread.


reporter = _Reporter()
_logged: set[str] = set()
_log_file: Path | None = None


def sentence(message: str) -> str:
    """The message with a capital letter and a full stop. A file's name at the start keeps its case."""
    first_word = message.split(" ")[0].rstrip(",:")
    if first_word.isalpha():
        message = message[:1].upper() + message[1:]
    return message if message.endswith((".", "?")) else f"{message}."


def warn(message: str) -> None:
    """Tell the user why what they asked for cannot be done."""
    reporter.reported.emit(legible(sentence(message)))


def report_unexpected(doing: str, summary: str, traceback: str) -> None:
    """Log an unexpected error once, and tell the user. `doing` completes "Something went wrong while ..."."""
    if summary not in _logged:  # an error in drawing would recur with every frame
        _logged.add(summary)
        log.error("while %s: %s\n%s", doing, summary, traceback)
    reporter.reported.emit(f"Something went wrong while {doing}. Details are in {_log_file or 'the terminal'}.")


def report(doing: str, error: BaseException) -> None:
    if isinstance(error, InputError):
        warn(str(error))
    else:
        report_unexpected(doing, f"{type(error).__name__}: {error}", "".join(format_exception(error)))


@contextmanager
def errors_reported(doing: str) -> Iterator[None]:
    """Catch any exception that the block raises, and report it to the user."""
    try:
        yield
    except Exception as error:
        report(doing, error)


def install() -> None:
    """Set up logging and the hooks for uncaught exceptions.

    The log goes to standard error and, where a folder can be written, to a file.
    """
    global _log_file
    handlers: list[logging.Handler] = [logging.StreamHandler()]
    with suppress(OSError):
        path = preferences.log_folder() / "sierpinski.log"
        path.parent.mkdir(parents=True, exist_ok=True)
        handlers.append(
            RotatingFileHandler(path, maxBytes=_MOST_LOG_BYTES, backupCount=1, encoding="utf-8", errors="replace")
        )
        _log_file = path
    for handler in handlers:
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        log.addHandler(handler)
    log.propagate = False
    sys.excepthook = lambda _, error, __: report("updating the window", error)
    threading.excepthook = lambda hook: report("working in the background", hook.exc_value or Exception())
