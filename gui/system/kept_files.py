"""Files in which runs and tours are kept unasked, so that dropping one, or a crash, loses nothing."""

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
_NEVER = 0  # as the age at which Qt takes a lock for stale although its owner is alive
_NEWEST_SPARED, _SECONDS_SPARED = 20, 30 * 24 * 3600  # of the files that are pruned


def _lock_of(path: Path) -> QLockFile:
    lock = QLockFile(f"{path}{_LOCK_SUFFIX}")
    lock.setStaleLockTime(_NEVER)
    return lock


class KeptFile:
    """A file with a name of its own, for one run or one tour as it grows. Its methods are for the GUI thread.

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
        """The file is final, and will not be taken for the remains of a crash."""
        self._lock.unlock()

    def discard(self) -> None:
        """Delete a checkpoint that is needed no more. A file that the user has been shown stays."""
        if not self._is_listed and str(self.path) not in preferences.recent_files():
            with self._one_writer, contextlib.suppress(OSError):
                self._version_on_disk = self._versions_made
                self.path.unlink()
        self.release()


def quietly(write: Callable[[], None]) -> None:
    """Write a checkpoint. Nobody asked for it and another will follow, so a failure is not shown."""
    with contextlib.suppress(InputError):
        write()


def _oldest_first(pattern: str) -> list[Path]:
    with contextlib.suppress(OSError):
        paths = [path for path in preferences.kept_folder().glob(pattern) if not path.name.startswith(".")]
        return sorted(paths, key=lambda path: path.stat().st_mtime)
    return []


def recover(suffix: str) -> Path | None:
    """Put the files of a window that crashed or was killed among the recent ones. Returns the last that it wrote."""
    latest = None
    for path in _oldest_first(f"*{suffix}"):
        lock = _lock_of(path)
        if Path(lock.fileName()).exists() and lock.tryLock(0):
            lock.unlock()
            preferences.add_recent_file(path)
            latest = path
    return latest


def prune(suffix: str) -> None:
    """Delete the files that are a month old, except the newest twenty and those among the recent files."""
    recent = preferences.recent_files()
    for path in _oldest_first(f"*{suffix}")[:-_NEWEST_SPARED]:
        with contextlib.suppress(OSError):
            if str(path) not in recent and time.time() - path.stat().st_mtime > _SECONDS_SPARED:
                path.unlink()
