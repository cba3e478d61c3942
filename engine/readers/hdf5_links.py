"""The arrays of an HDF5 file, with those that its soft and external links lead to.

Links are followed here, a step at a time, since HDF5 itself would open any file that one names.
"""

import posixpath
from contextlib import ExitStack
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

import h5py

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers.options import Shape
from sierpinski.engine.readers.sources import Entry, Source

_MOST_LINKS = 16  # in one chain, as in HDF5 itself
_THE_FILE_ITSELF = ""


class BrokenLink(InputError):
    """The error for an HDF5 link that is not followed. Its message completes the phrase "a link to"."""

    def __init__(self, message: str, leaves_the_file: bool) -> None:
        super().__init__(message)
        self.leaves_the_file = leaves_the_file


class Place(NamedTuple):
    """A group or a dataset, and the file that it is in."""

    item: h5py.HLObject
    file: str  # as a path from the first file's folder; empty for that file itself

    @property
    def identity(self) -> tuple[str, int]:
        """A key that identifies the HDF5 object, whichever link it is reached by."""
        return self.file, h5py.h5o.get_info(self.item.id).addr


class Listing(NamedTuple):
    """The numeric arrays and broken links in an HDF5 file, by name."""

    shapes: dict[str, Shape]  # of its arrays of numbers
    aliases: set[str]  # those of them that are also there under another name
    broken: dict[str, BrokenLink]


def is_numeric(item: object) -> bool:
    return isinstance(item, h5py.Dataset) and bool(item.shape) and item.dtype.kind in "buif"


class LinkedFile:
    """An open HDF5 file. Only files in its folder, or below it, are opened through its links."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._root = Place(source.resources.enter_context(h5py.File(source.stream, "r")), _THE_FILE_ITSELF)

    def _path_from_folder(self, written: str, linking_file: str) -> str:
        path, folder = written.replace("\\", "/"), self._source.folder
        if PureWindowsPath(path).anchor:  # PureWindowsPath also recognises a POSIX root
            is_on_this_machine = not path.startswith("//") and Path(path).is_file()
            if is_on_this_machine and folder:
                found = Path(path).resolve()
                return found.relative_to(folder.resolve()).as_posix() if self._holds(found) else ".."
            path = PureWindowsPath(path).name  # HDF5 too looks beside the linking file
        return posixpath.normpath(posixpath.join(posixpath.dirname(linking_file), path))

    def _holds(self, path: Path) -> bool:
        """Whether the file's folder holds `path`, wherever symbolic links lead."""
        return self._source.folder is not None and path.resolve().is_relative_to(self._source.folder.resolve())

    def _entry(self, path: str, written: str) -> Entry:
        folder = self._source.folder
        if path.split("/")[0] == ".." or (folder and not self._holds(folder / path)):
            raise BrokenLink(f"{written}, which is outside the folder of {self._source.name}", leaves_the_file=True)
        entry = self._source.beside(path)
        if entry is None:
            raise BrokenLink(f"{written}, which is not beside {self._source.name}", leaves_the_file=True)
        return entry

    def _open(self, written: str, linking_file: str, resources: ExitStack) -> Place:
        path = self._path_from_folder(written, linking_file)
        if path == self._source.name:
            return self._root
        entry = self._entry(path, written)
        try:
            return Place(resources.enter_context(h5py.File(entry.open(resources).stream, "r")), path)
        except OSError:
            raise BrokenLink(f"{written}, which cannot be read as HDF5", leaves_the_file=True) from None

    def _follow(self, start: Place, path: str, resources: ExitStack) -> Place:
        place, steps, links = start, path.split("/"), 0
        while steps:
            step = steps.pop(0)
            if step in ("", "."):
                continue
            link = place.item.get(step, getlink=True) if isinstance(place.item, h5py.Group) else None
            if isinstance(link, h5py.HardLink):
                place = Place(place.item[step], place.file)
                continue
            links += 1
            if link is None or links > _MOST_LINKS:
                raise BrokenLink(f"nothing in {place.file or self._source.name}", leaves_the_file=bool(place.file))
            if isinstance(link, h5py.ExternalLink):
                place = self._open(link.filename, place.file, resources)
            elif link.path.startswith("/"):
                place = Place(place.item.file, place.file)
            steps = link.path.split("/") + steps
        return place

    def find(self, name: str) -> Place:
        """The group or dataset that a name leads to, through any links. It stays open as long as the file."""
        return self._follow(self._root, name, self._source.resources)

    def listing(self, wanted: str | None = None) -> Listing:
        """List the file's numeric arrays and broken links.

        A group is listed once, but `wanted` may name one of its arrays through any link to it.
        """
        listing, seen = Listing({}, set(), {}), {self._root.identity}

        def add(name: str, place: Place) -> None:
            is_new = place.identity not in seen
            seen.add(place.identity)
            if is_numeric(place.item):
                listing.shapes[name] = place.item.shape
                if not is_new:
                    listing.aliases.add(name)
            elif isinstance(place.item, h5py.Group) and is_new:
                add_members(place, f"{name}/")

        def add_members(group: Place, prefix: str) -> None:
            for key in group.item:
                if isinstance(group.item.get(key, getlink=True), h5py.HardLink):
                    add(prefix + key, Place(group.item[key], group.file))
                elif group.file == _THE_FILE_ITSELF:
                    put_off.append((group, key, prefix + key))
                else:
                    add_link(group, key, prefix + key)

        def add_link(group: Place, key: str, name: str) -> None:
            try:
                with ExitStack() as resources:  # there may be more linked files than can be open at once
                    add(name, self._follow(group, key, resources))
            except BrokenLink as problem:
                listing.broken[name] = problem

        put_off: list[tuple[Place, str, str]] = []  # so that each array is first seen under its own name
        add_members(self._root, "")
        for link in put_off:
            add_link(*link)
        name = (wanted or "").strip("/")
        if name and name not in listing.shapes and name not in listing.broken:
            add_link(self._root, name, name)
            if name in listing.broken and not listing.broken[name].leaves_the_file:  # it names nothing at all
                del listing.broken[name]
        return listing
