"""Autosave files for runs and tours, so that discarding one, or a crash, loses nothing."""

import contextlib
import re
import secrets
import threading
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLockFile

from sierpinski.engine.errors import InputError
from sierpinski.gui.system import preferences

_LONGEST_NAME = 40
_LOCK_SUFFIX = ".lock"
_NEVER = 0  # the stale-lock time that stops Qt from expiring a lock whose owner is alive
_NEWEST_SPARED, _SECONDS_SPARED = 20, 30 * 24 * 3600  # the autosaves that pruning leaves alone


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(f"{path}{_LOCK_SUFFIX}")
    lock.setStaleLockTime(_NEVER)
    return lock


class KeptFile:
    """A uniquely named autosave file for one run or one tour. Its methods are for the GUI thread.

    It has a lock beside it until `release`. A lock whose process has died tells the next start of a crash.
    """

    def __init__(self, name: str, suffix: str) -> None:
        plain_name = re.sub(r"[^\w-]+", "-", name)[:_LONGEST_NAME]
        stem = f"{time.strftime('%Y-%m-%d-%H%M%S')}-{plain_name}-{secrets.token_hex(3)}"
        self.path = preferences.kept_folder() / (stem + suffix)
        self._lock = _lock_of(self.path)
        self._is_listed = False
        self._one_writer = threading.Lock()
        self._versions_made = self._version_on_disk = 0

    def writer(self, save: Callable[[Path], object], listed: bool) -> Callable[[], None]:
        """A function, for any thread, that writes the next version. It never overwrites a later one.

        If it is to be `listed`, the file then goes among the recent ones. A failure is an InputError.
        """
        self._versions_made += 1
        version = self._versions_made
        self._is_listed |= listed
        with contextlib.suppress(OSError):  # writing will fail too, and name the cause
            self.path.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def write() -> None:
            with self._one_writer:
                if version > self._version_on_disk:
                    save(self.path)
                    self._version_on_disk = version
                if listed:
                    preferences.add_recent_file(self.path)

        return write

    def release(self) -> None:
        """Remove the lock, marking the file as final, so that it is not mistaken for the remains of a crash."""
        self._lock.unlock()

    def discard(self) -> None:
        """Delete a checkpoint that is no longer needed, unless it has been listed among the recent files."""
        if not self._is_listed and str(self.path) not in preferences.recent_files():
            with self._one_writer, contextlib.suppress(OSError):
                self._version_on_disk = self._versions_made
                self.path.unlink()
        self.release()


def quietly(write: Callable[[], None]) -> None:
    """Write a checkpoint, ignoring any InputError, since the user did not ask for it and another will follow."""
    with contextlib.suppress(InputError):
        write()


def _oldest_first(pattern: str) -> list[Path]:
    with contextlib.suppress(OSError):
        paths = [path for path in preferences.kept_folder().glob(pattern) if not path.name.startswith(".")]
        return sorted(paths, key=lambda path: path.stat().st_mtime)
    return []


def recover(suffix: str) -> Path | None:
    """Add the autosaves of a crashed or killed window to the recent files, and return the newest, if any."""
    latest = None
    for path in _oldest_first(f"*{suffix}"):
        lock = _lock_of(path)
        if Path(lock.fileName()).exists() and lock.tryLock(0):
            lock.unlock()
            preferences.add_recent_file(path)
            latest = path
    return latest


def prune(suffix: str) -> None:
    """Delete autosaves that are over a month old, except the newest twenty and those among the recent files."""
    recent = preferences.recent_files()
    for path in _oldest_first(f"*{suffix}")[:-_NEWEST_SPARED]:
        with contextlib.suppress(OSError):
            if str(path) not in recent and time.time() - path.stat().st_mtime > _SECONDS_SPARED:
                path.unlink()
