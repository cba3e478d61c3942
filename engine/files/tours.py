"""Tours: lists of scenes in a TOML file."""

import contextlib
import tomllib
from collections.abc import Sequence
from pathlib import Path

from sierpinski import resources
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import scenes
from sierpinski.engine.files.disk import Pathlike, read_unicode, write_text
from sierpinski.engine.simulation.scene import Scene

FORMAT, VERSION = "sierpinski-tour", 1
MOST_SCENES = 200
_MOST_BYTES = 1 << 20
BUILT_IN = resources.FOLDER / "tour.toml"


def load_tour(path: Pathlike = BUILT_IN) -> list[Scene]:
    path = Path(path)
    try:
        document = tomllib.loads("\n".join(read_unicode(path, _MOST_BYTES).replace("\r\n", "\n").split("\r")))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{path.name} is not a tour: a value in it is too long or too deeply nested") from None
    version, tables = document.get("version"), document.get("scene")
    if document.get("format") != FORMAT or type(version) is not int or version < 1:
        raise InputError(f'{path.name} is not a tour: it must begin with format = "{FORMAT}" and version = 1')
    if version > VERSION:
        raise InputError(f"{path.name} is a version {version} tour, from a newer Sierpinski: please upgrade")
    if unknown := set(document) - {"format", "version", "scene"}:
        raise InputError(f"{path.name}: key {min(unknown)!r} is unknown; scenes go under [[scene]]")
    if not isinstance(tables, list) or not 0 < len(tables) <= MOST_SCENES or {type(t) for t in tables} != {dict}:
        raise InputError(f"{path.name} must have from 1 to {MOST_SCENES} [[scene]] tables")
    tour = []
    for number, table in enumerate(tables, 1):
        try:
            tour.append(scenes.from_table(table, path.absolute().parent))
        except InputError as error:
            raise InputError(f"{path.name}, scene {number}, {error}") from None
    return tour


def save_tour(path: Pathlike, tour: Sequence[Scene]) -> None:
    """Pictures in or below the tour's folder get relative paths, so that the folder can be moved."""
    import tomli_w

    if not 0 < len(tour) <= MOST_SCENES:
        raise InputError(f"a tour has from 1 to {MOST_SCENES} scenes, not {len(tour)}")
    parts = [tomli_w.dumps({"format": FORMAT, "version": VERSION})]
    for number, scene in enumerate(tour, 1):
        table = scenes.to_table(scene)
        for entries in (table, table.get("versus", table)):
            if "medium" not in entries and "generator" not in entries:
                raise InputError(f"scene {number} shows an array that has no file, so a tour cannot name it")
            if Path(entries.get("medium", "")).is_absolute():
                with contextlib.suppress(ValueError):
                    relative = Path(entries["medium"]).relative_to(Path(path).absolute().parent)
                    entries["medium"] = f"./{relative.as_posix()}"
        parts.append(tomli_w.dumps({"scene": [table]}))
    write_text(path, "\n".join(parts))
