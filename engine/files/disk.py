"""Atomic file writing, which leaves either the old file or the new one, with errors that name the cause."""

import contextlib
import itertools
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from sierpinski.engine.errors import InputError, cause
from sierpinski.engine.files.legible import legible
from sierpinski.engine.readers.text import unicode_encoding

Pathlike = str | os.PathLike[str]
_LONGEST_STEM = 40  # in a temporary name, so that it stays within the file system's limit
TAG_VARIABLE = "SIERPINSKI_PART_TAG"  # goes in the names of temporary files, so that another process can find them
_MEGABYTE = 2**20
_unfinished: set[Path] = set()  # the temporary files that are being written


class KeptElsewhere(InputError):
    """The error raised when a finished file could not replace its target, and was saved at `spare` instead.

    This happens on Windows, which locks a file that is open.
    """

    def __init__(self, message: str, spare: Path) -> None:
        super().__init__(message)
        self.spare = spare

    def __reduce__(self) -> tuple[type, tuple[str, Path]]:
        return type(self), (str(self), self.spare)


_deferred: ContextVar[list[KeptElsewhere] | None] = ContextVar("deferred", default=None)


def unused_path(folder: Path, stem: str, suffix: str) -> Path:
    """A path that no file has, with the date and time in its name."""
    dated = f"{stem[:_LONGEST_STEM]}-{time.strftime('%Y-%m-%d-%H%M%S')}"
    stems = itertools.chain([dated], (f"{dated}-{count}" for count in itertools.count(2)))
    return next(path for path in (folder / (each + suffix) for each in stems) if not os.path.lexists(path))


def _temporary_beside(path: Path) -> Path:
    """A new, empty file beside `path`, with the same suffix so that libraries know its format."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")
    temporary = path.with_name(
        f".{path.stem[:_LONGEST_STEM]}.{os.environ.get(TAG_VARIABLE, '')}{secrets.token_hex(4)}.part{path.suffix}"
    )
    temporary.touch(exist_ok=False)
    return temporary


def _put_in_place(finished: Path, target: Path, called: Pathlike) -> None:
    """Rename a finished file to its target, or failing that to another name in the same folder."""
    try:
        os.replace(finished, target)
    except OSError as error:
        spare = unused_path(target.parent, target.stem, target.suffix)
        try:
            os.rename(finished, spare)
        except OSError:  # a virus scanner may have the new file open
            shutil.copyfile(finished, spare)
        problem = f"cannot replace {called}, which another program may have open: {cause(error).rstrip('.')}"
        kept = KeptElsewhere(f"{problem}. The new file is kept as {spare}", spare)
        if (deferred := _deferred.get()) is None:
            raise kept from None
        deferred.append(kept)


@contextlib.contextmanager
def past_locked_files() -> Iterator[None]:
    """Defer KeptElsewhere errors to the end of the block, so that one locked file does not stop the other writes."""
    errors: list[KeptElsewhere] = []
    token = _deferred.set(errors)
    try:
        yield
    except InputError as error:
        if not errors:
            raise
        raise InputError("; ".join(map(str, [*errors, error]))) from None
    finally:
        _deferred.reset(token)
    if errors:
        raise KeptElsewhere("; ".join(map(str, errors)), errors[-1].spare)


@contextlib.contextmanager
def replacing(path: Pathlike) -> Iterator[Path]:
    """Write a file atomically: yield a temporary file, which replaces `path` only if the block finishes.

    It may raise KeptElsewhere.
    """
    target = Path(os.path.realpath(path))
    temporary = None
    try:
        if target.exists() and not (target.is_file() or target.is_dir()):
            raise InputError(f"cannot write {path}: it is not an ordinary file")
        temporary = _temporary_beside(target)
        _unfinished.add(temporary)
        yield temporary
        with temporary.open("rb+") as stream:
            os.fsync(stream.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, temporary)
        _put_in_place(temporary, target, path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {cause(error)}") from None
    finally:
        if temporary:
            with contextlib.suppress(OSError):
                temporary.unlink()
            _unfinished.discard(temporary)


def discard_unfinished() -> None:
    """Delete the temporary files, for a process that is about to end without unwinding."""
    for temporary in list(_unfinished):
        with contextlib.suppress(OSError):
            temporary.unlink()


def discard_left_behind(path: Pathlike, tag: str) -> None:
    """Delete the temporary files for `path` that the process with this tag left behind.

    On Windows this fails while that process has them open.
    """
    with contextlib.suppress(OSError):
        for temporary in Path(os.path.realpath(path)).parent.glob(f".*.{tag}*.part*"):
            temporary.unlink()


def check_writable(path: Pathlike) -> None:
    """Raise InputError if `path` cannot be written, so that long work fails before it starts."""
    try:
        _temporary_beside(Path(path).absolute()).unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {cause(error)}") from None


def write_text(path: Pathlike, text: str) -> None:
    """Write legible text as UTF-8, with the same line endings on every platform."""
    with replacing(path) as temporary:
        temporary.write_text(legible(text), encoding="utf-8", newline="\n")


def read_unicode(path: Path, most_bytes: int) -> str:
    """Read a Unicode text file, and raise InputError for any other encoding.

    A legacy code page cannot be identified from its bytes, and a wrong guess would corrupt the words.
    """
    try:
        if not path.is_file() and path.exists():
            raise InputError(f"cannot read {path}: it is not an ordinary file")
        if path.stat().st_size > most_bytes:
            raise InputError(f"{path.name} is past the limit of {most_bytes // _MEGABYTE} MB for such a file")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {cause(error)}") from None
    try:
        return data.decode(unicode_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path.name}, line {line}: the text is not UTF-8. Save the file again as UTF-8") from None
