"""Which files a medium is read from, so that no output replaces one of them, however its path is spelt."""

import contextlib
import os
import secrets
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import Pathlike
from sierpinski.engine.media.presets import TITLES
from sierpinski.engine.readers import formats
from sierpinski.engine.readers.damage import damage_reported
from sierpinski.engine.readers.options import READING_KEYS, ReadOptions
from sierpinski.engine.readers.sources import Entry, Source, disk_entry

Recipe = Mapping[str, object]  # a medium's name or path under "medium", with its options, as a tour has them


def _disk_equates_names(folder: Path, name: str, other_name: str) -> bool:
    """Whether two names refer to the same file in this folder.

    File systems differ on case and accents, so this is tested with a temporary file.
    """
    prefix = f".{secrets.token_hex(4)}."
    trial = folder / (prefix + name)
    trial.touch(exist_ok=False)
    try:
        return os.path.exists(folder / (prefix + other_name))
    finally:
        trial.unlink()


def same_file(path: Pathlike, other: Pathlike) -> bool:
    """Whether two paths lead to one file, or will once it is written."""
    with contextlib.suppress(OSError, ValueError):
        if os.path.exists(path) or os.path.exists(other):
            return os.path.samefile(path, other)
        first, second = Path(os.path.realpath(path)), Path(os.path.realpath(other))
        if first.parent.samefile(second.parent):
            return first.name == second.name or _disk_equates_names(first.parent, first.name, second.name)
    return False


def _with_companions(path: Path, recipe: Recipe) -> list[Path]:
    """A file, and the other files that its reader opens, such as a header's data file. Only headers are read."""
    found = [path]

    def watched(entry: Entry, place: Path) -> Entry:
        def open_it(resources: contextlib.ExitStack) -> Source:
            source = entry.open(resources)

            def beside(relative: str) -> Entry | None:
                if other := source.beside(relative):
                    found.append(place.parent / relative)
                    return watched(other, found[-1])
                return None

            return replace(source, beside=beside)

        return entry._replace(open=open_it)

    if formats.suffix_of(path.name) in formats.TABLES:  # tables name no other file, and have no header to stop at
        return found
    with contextlib.suppress(InputError), damage_reported(path.name), contextlib.ExitStack() as resources:
        options = ReadOptions.checked(**{key: recipe[key] for key in READING_KEYS if key in recipe})
        source = watched(disk_entry(path), path).open(resources)
        source = source.gunzipped() if formats.is_gzip(source) else source
        formats.reader_for(source, options)(source, options)
    return found


def _files_of_folder(folder: Path, recipe: Recipe) -> Iterator[Path]:
    """The files in a folder that could be read as a slice or a volume."""
    files = [path for path in folder.iterdir() if path.is_file()]
    readable = [path for path in files if formats.suffix_of(path.name) in formats.SUFFIXES] or files
    has_only_tables = all(formats.suffix_of(path.name) in formats.TABLES for path in readable)
    for path in readable:
        suffix = formats.suffix_of(path.name)
        is_numbered = any(character.isdigit() for character in path.name)
        if suffix in (*formats.HEADERS, *formats.HDF5):
            yield from _with_companions(path, recipe)
        elif suffix not in formats.TABLES or has_only_tables or is_numbered:  # a lone table among pictures is not read
            yield path


def files_of(recipes: Iterable[Recipe]) -> Iterator[Path]:
    """The files on disk that these media are read from. A preset or a drawn generator has none."""
    for recipe in recipes:
        name = recipe.get("medium")
        if not isinstance(name, str) or name in TITLES:
            continue
        if os.path.isdir(name):
            with contextlib.suppress(OSError):
                yield from _files_of_folder(Path(name), recipe)
        elif os.path.isfile(name):
            yield from _with_companions(Path(name), recipe)


def refuse_replacing(output: Pathlike, inputs: Iterable[Pathlike], called: str = "that") -> None:
    """Raise InputError if writing `output` would replace one of the `inputs`. They are listed only if it exists."""
    if not os.path.exists(output):
        return
    for path in inputs:
        if same_file(output, path):
            raise InputError(f"{called} would overwrite {path}, which is an input: choose another name")
