"""What is remembered between launches. Whatever is missing, damaged or unwritable falls back quietly."""

from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

T = TypeVar("T")
_MOST_RECENT = 8


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "sierpinski", "window")


def folder() -> Path:
    return Path(_settings().fileName()).parent


def recall(key: str, default: T) -> T:
    value = _settings().value(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    _settings().setValue(key, value)


def recent_files() -> list[str]:
    return list(filter(None, recall("recent", "").split("\n")))[:_MOST_RECENT]


def note_recent(path: str) -> None:
    remember("recent", "\n".join(list(dict.fromkeys([path, *recent_files()]))[:_MOST_RECENT]))
