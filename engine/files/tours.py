"""Tours: lists of scenes in a TOML file."""

import tomllib
from collections.abc import Sequence
from pathlib import Path

from sierpinski import resources
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import scenes
from sierpinski.engine.files.disk import Pathlike, read_unicode, write_text
from sierpinski.engine.files.scenes import Table
from sierpinski.engine.simulation.scene import Scene

FORMAT, VERSION = "sierpinski-tour", 1
MOST_SCENES = 200
_MOST_BYTES = 2**20
BUILT_IN = resources.FOLDER / "tour.toml"


def _read_toml(path: Path) -> Table:
    try:
        text = read_unicode(path, _MOST_BYTES)
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}") from None
    except InputError:  # which is a ValueError too
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{path.name} is not a tour: a value in it is too long or too deeply nested") from None


def _scene_tables(document: Table, name: str) -> list[Table]:
    """The [[scene]] tables, once the rest of the file called `name` is checked."""
    version = document.get("version")
    if document.get("format") != FORMAT or type(version) is not int or version < 1:
        raise InputError(f'{name} is not a tour: it must begin with format = "{FORMAT}" and version = 1')
    if version > VERSION:
        raise InputError(f"{name} is a version {version} tour, from a newer Sierpinski: please upgrade")
    if unknown := set(document) - {"format", "version", "scene"}:
        raise InputError(f"{name}: key {min(unknown)!r} is unknown; scenes go under [[scene]]")
    tables = document.get("scene")
    if isinstance(tables, list) and 0 < len(tables) <= MOST_SCENES and all(isinstance(table, dict) for table in tables):
        return tables
    raise InputError(f"{name} must have from 1 to {MOST_SCENES} [[scene]] tables")


def load_tour(path: Pathlike = BUILT_IN) -> list[Scene]:
    """Read a tour, and make its media. An error names the scene and the key at fault."""
    path = Path(path)
    document = _read_toml(path)
    tour = []
    for number, table in enumerate(_scene_tables(document, path.name), 1):
        try:
            tour.append(scenes.from_tour_table(table, path.absolute().parent))
        except InputError as error:
            raise InputError(f"{path.name}, scene {number}, {error}") from None
    return tour


def _make_path_relative(entries: Table, folder: Path) -> None:
    source = Path(str(entries.get("medium", "")))
    if source.is_absolute() and source.is_relative_to(folder):
        entries["medium"] = f"./{source.relative_to(folder).as_posix()}"


def save_tour(path: Pathlike, tour: Sequence[Scene]) -> None:
    """Write a tour. Pictures in or below its folder get relative paths, so that the folder can be moved."""
    import tomli_w

    if not 0 < len(tour) <= MOST_SCENES:
        raise InputError(f"a tour has from 1 to {MOST_SCENES} scenes, not {len(tour)}")
    parts = [tomli_w.dumps({"format": FORMAT, "version": VERSION})]
    for number, scene in enumerate(tour, 1):
        table = scenes.to_table(scene)
        for entries in scenes.media_tables(table):
            if "medium" not in entries and "generator" not in entries:
                raise InputError(f"scene {number} shows an array that has no file, so a tour cannot name it")
            _make_path_relative(entries, Path(path).absolute().parent)
        parts.append(tomli_w.dumps({"scene": [table]}))
    write_text(path, "\n".join(parts))
