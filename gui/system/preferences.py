"""What is remembered between launches. Whatever is missing, damaged or unwritable falls back quietly."""

import os
import threading
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSettings, QStandardPaths

from sierpinski.engine.files.legible import is_unicode

T = TypeVar("T")
HOME_VARIABLE = "SIERPINSKI_HOME"  # a folder for the preferences and the log, in place of the platform's own
_MOST_RECENT_FILES = 8  # of the user's own, and as many again of those that were kept unasked
_changing_recent_files = threading.Lock()


def _settings() -> QSettings:
    if home := os.environ.get(HOME_VARIABLE):
        return QSettings(str(Path(home, "window.ini")), QSettings.Format.IniFormat)
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "sierpinski", "window")


def folder() -> Path:
    """Where the preferences are. It may not exist yet."""
    return Path(_settings().fileName()).parent


def kept_folder() -> Path:
    """Where unsaved runs and tours are kept. It may not exist yet."""
    return folder().absolute() / "unsaved"


def log_folder() -> Path:
    """It may not exist yet."""
    platforms_own = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation)
    return Path(os.environ.get(HOME_VARIABLE) or platforms_own)


def load(key: str, default: T) -> T:
    """The stored value, if it has the type of `default`."""
    value = _settings().value(key)
    return value if isinstance(value, type(default)) else default


def store(key: str, value: object) -> None:
    _settings().setValue(key, value)


def _latest_of_each_kind(paths: list[str]) -> list[str]:
    """The paths that there is room for, in the same order. Kept files never push out the user's own."""
    kept_in = kept_folder()
    kept = [path for path in paths if Path(path).parent == kept_in]
    own = [path for path in paths if path not in kept]
    listed = {*kept[:_MOST_RECENT_FILES], *own[:_MOST_RECENT_FILES]}
    return [path for path in paths if path in listed]


def recent_files() -> list[str]:
    """The latest first."""
    return _latest_of_each_kind([path for path in load("recent", "").split("\n") if path])


def add_recent_file(path: Path) -> None:
    """For any thread. A path that is not UTF-8 is left out: Qt would store that of another file."""
    latest = str(path.absolute())
    if not is_unicode(latest):
        return
    with _changing_recent_files:
        others = [other for other in recent_files() if other != latest]
        store("recent", "\n".join(_latest_of_each_kind([latest, *others])))
