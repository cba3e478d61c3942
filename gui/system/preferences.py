"""Preferences that persist between launches. Missing, damaged or unwritable ones silently use their defaults."""

import os
import threading
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSettings, QStandardPaths

from sierpinski.engine.files.legible import is_unicode

T = TypeVar("T")
HOME_VARIABLE = "SIERPINSKI_HOME"  # a folder for the preferences and the log, in place of the platform's own
_MOST_RECENT_FILES = 8  # of the user's own, and as many again of those that were autosaved
_changing_recent_files = threading.Lock()


def _settings() -> QSettings:
    if home := os.environ.get(HOME_VARIABLE):
        return QSettings(str(Path(home, "window.ini")), QSettings.Format.IniFormat)
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "sierpinski", "window")


def folder() -> Path:
    """The folder that holds the preferences. It may not exist yet."""
    return Path(_settings().fileName()).parent


def kept_folder() -> Path:
    """The folder that holds autosaved runs and tours. It may not exist yet."""
    return folder().absolute() / "unsaved"


def log_folder() -> Path:
    """The folder that holds the log file. It may not exist yet."""
    platforms_own = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.CacheLocation)
    return Path(os.environ.get(HOME_VARIABLE) or platforms_own)


def load(key: str, default: T) -> T:
    """The preference stored under `key`, or `default` if it is missing or of another type."""
    value = _settings().value(key)
    return value if isinstance(value, type(default)) else default


def store(key: str, value: object) -> None:
    _settings().setValue(key, value)


def _latest_of_each_kind(paths: list[str]) -> list[str]:
    """Trim the list of recent files, keeping its order.

    Autosaves and the user's own files have separate limits, so autosaves never push the user's out.
    """
    kept_in = kept_folder()
    kept = [path for path in paths if Path(path).parent == kept_in]
    own = [path for path in paths if path not in kept]
    listed = {*kept[:_MOST_RECENT_FILES], *own[:_MOST_RECENT_FILES]}
    return [path for path in paths if path in listed]


def recent_files() -> list[str]:
    """The paths of recently opened or saved files, the latest first."""
    return _latest_of_each_kind([path for path in load("recent", "").split("\n") if path])


def add_recent_file(path: Path) -> None:
    """Put a path first among the recent files, from any thread.

    A path that is not UTF-8 is left out, since Qt would store that of another file.
    """
    latest = str(path.absolute())
    if not is_unicode(latest):
        return
    with _changing_recent_files:
        others = [other for other in recent_files() if other != latest]
        store("recent", "\n".join(_latest_of_each_kind([latest, *others])))
