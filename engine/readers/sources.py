"""Where bytes come from: a file on disk, a member of a zip, or a compressed stream."""

import gzip
import io
import os
import posixpath
import tempfile
import zipfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, cast

from sierpinski.engine.errors import InputError

MOST_UNPACKED_BYTES = 1_200_000_000  # room for 1024³ bytes, or for the largest medium as float32
_MOST_BYTES_IN_MEMORY = 64 << 20
_CHUNK_BYTES = 1 << 20
_ENCRYPTED = 0x1  # among a zip member's flags


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name} unpacks past the limit of {MOST_UNPACKED_BYTES / 1e9:g} GB for compressed data: "
        "unpack it yourself, and take a piece with --crop"
    )


class _Unpacker(io.RawIOBase):
    """Random access to a stream that can only go forward. It unpacks no further than it is asked to read."""

    def __init__(self, packed: IO[bytes] | io.BufferedIOBase, name: str, size: int | None) -> None:
        self._packed, self._name, self._size = packed, name, size
        self._store = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY)  # noqa: SIM115
        self._stored = self._position = 0

    def unpack_to(self, end: int) -> int:
        """Unpack up to the byte `end`, and return how many bytes are unpacked: fewer only if the stream has ended."""
        self._store.seek(self._stored)
        while self._stored < end:
            chunk = self._packed.read(_CHUNK_BYTES)
            if not chunk:
                self._size = self._stored
                break
            self._stored += self._store.write(chunk)
            if self._stored > MOST_UNPACKED_BYTES:
                raise _too_large(self._name)
        return self._stored

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_CUR:
            offset += self._position
        elif whence == os.SEEK_END:
            offset += self.unpack_to(MOST_UNPACKED_BYTES + 1) if self._size is None else self._size
        self._position = offset
        return offset

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        end = self._position + len(buffer)
        if end > MOST_UNPACKED_BYTES and (self._size is None or self._size > MOST_UNPACKED_BYTES):
            raise _too_large(self._name)
        self.unpack_to(end)
        self._store.seek(self._position)
        count = self._store.readinto(buffer)
        self._position += count
        return count

    def close(self) -> None:
        self._store.close()
        super().close()


@dataclass(frozen=True)
class Source:
    """An open file. Whatever else must stay open while it is read goes on `resources`."""

    name: str  # without its folder, and without .gz once that is unpacked
    stream: IO[bytes]  # seekable
    size: int | None  # in bytes; None if only unpacking would tell
    resources: ExitStack
    beside: "Callable[[str], Entry | None]"  # another file, by its path from this one's folder
    depth: int = 0  # how many zips and compressions it lies within
    folder: Path | None = None  # where `beside` looks, unless that is inside a zip

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    def start(self, count: int) -> bytes:
        """The first `count` bytes. It leaves the stream at its beginning."""
        self.stream.seek(0)
        data = self.stream.read(count)
        self.stream.seek(0)
        return data

    def length(self, at_most: int) -> int:
        """The size in bytes. If the size exceeds `at_most`, the result may be any number above `at_most`."""
        if self.size is not None:
            return self.size
        unpacker = cast(_Unpacker, cast(io.BufferedReader, self.stream).raw)
        return unpacker.unpack_to(at_most + 1)

    def unpacked(self, packed: IO[bytes] | io.BufferedIOBase, name: str, size: int | None = None) -> "Source":
        """A seekable source for the output of `packed`, which is a decompressor reading from this file."""
        self.resources.enter_context(packed)
        stream = self.resources.enter_context(io.BufferedReader(_Unpacker(packed, name, size)))
        return replace(self, name=name, stream=stream, size=size, depth=self.depth + 1)

    def gunzipped(self) -> "Source":
        self.stream.seek(0)
        return self.unpacked(gzip.GzipFile(fileobj=self.stream), without_gz(self.name))


class Entry(NamedTuple):
    """A file that is not open yet."""

    path: str  # within its folder or zip, with forward slashes
    open: Callable[[ExitStack], Source]  # it stays open as long as the stack

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)


def without_gz(name: str) -> str:
    return name[: -len(".gz")] if name.lower().endswith(".gz") else name


def disk_entry(path: Path) -> Entry:
    def beside(relative: str) -> Entry | None:
        other = path.parent / relative
        return disk_entry(other) if os.path.isfile(other) else None

    def open_it(resources: ExitStack) -> Source:
        if not path.is_file():  # a pipe or a device might never answer
            raise InputError(f"cannot read {path.name}: it is missing, or not an ordinary file")
        stream = resources.enter_context(path.open("rb"))
        return Source(path.name, stream, path.stat().st_size, resources, beside, folder=path.parent)

    return Entry(path.name, open_it)


def folder_entries(folder: Path) -> list[Entry]:
    return [disk_entry(path) for path in folder.iterdir() if path.is_file()]


def zip_entries(source: Source) -> list[Entry]:
    archive = source.resources.enter_context(zipfile.ZipFile(source.stream))
    entries: dict[str, Entry] = {}

    def entry_for(member: zipfile.ZipInfo) -> Entry:
        path = member.filename.replace("\\", "/")  # as Windows PowerShell writes them
        folder, name = posixpath.split(path)

        def beside(relative: str) -> Entry | None:
            return entries.get(posixpath.normpath(posixpath.join(folder, relative)))

        def open_it(resources: ExitStack) -> Source:
            if member.flag_bits & _ENCRYPTED:
                raise InputError(f"{name} in {source.name} needs a password: unpack it first")
            if member.file_size > MOST_UNPACKED_BYTES:
                raise _too_large(f"{name} in {source.name}")
            try:
                packed = archive.open(member)
            except NotImplementedError:
                raise InputError(f"{source.name} is compressed in a way that is not read: unpack it first") from None
            in_the_zip = replace(source, resources=resources, beside=beside, folder=None)
            return in_the_zip.unpacked(packed, name, member.file_size)

        return Entry(path, open_it)

    for member in archive.infolist():
        entry = entry_for(member)
        if entry.name:  # not a folder
            entries[entry.path] = entry
    return list(entries.values())
