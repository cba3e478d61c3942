"""Tours: lists of scenes in a TOML file."""

import contextlib
import copy
import os
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes

from sierpinski import resources
from sierpinski.engine.declared import Value
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import scenes, tallies
from sierpinski.engine.files.disk import Pathlike, read_unicode, replacing
from sierpinski.engine.files.inputs import files_of, refuse_replacing
from sierpinski.engine.files.legible import as_unicode, is_unicode
from sierpinski.engine.files.scenes import Table
from sierpinski.engine.media.presets import GENERATORS, TITLES
from sierpinski.engine.simulation.scene import Scene

FORMAT, VERSION = "sierpinski-tour", 1
_HEADING = f'format = "{FORMAT}"\nversion = {VERSION}\n'
MOST_SCENES = 200
_MOST_BYTES = 2**23  # which holds the most scenes, each with the most kept curves
BUILT_IN = resources.FOLDER / "tour.toml"


def _read_toml(path: Path) -> Table:
    try:
        text = read_unicode(path, _MOST_BYTES)
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}") from None
    except InputError:  # InputError is also a ValueError, which is caught below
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


def _table_of(scene: Scene) -> Table:
    """A scene as a table for a tour. A paused scene includes its tallies, so that its fit appears at once."""
    table = scenes.to_table(scene)
    if scene.paused and scene.runs:
        table["tallies"] = [tallies.to_table(run) for run in scene.runs]
    return table


@dataclass
class _Outcome:
    """The result of the last attempt to make a slide's scene: the scene, or the error message."""

    scene: Scene | None = None
    problem: str = ""


@dataclass(frozen=True, eq=False)
class Slide:
    """One scene of a tour, loaded lazily.

    Its script (the fields of `Scene` that are repeated here) is available at once, but a picture or a percolation
    cluster is made only when `scene` is called.
    """

    table: Table  # as in a file, with absolute paths to the files that are there
    folder: Path = Path()  # of the tour
    where: str = ""  # the file and scene number, for error messages
    caption: str = ""
    notes: str = ""
    question: str = ""
    words: str = ""
    seconds: float | None = None
    _outcome: _Outcome = field(default_factory=_Outcome)  # shared by copies that differ only in their script

    @classmethod
    def of(cls, scene: Scene) -> "Slide":
        script = {key: getattr(scene, key) for key in scenes.SCRIPT_KEYS}
        return cls(scenes.to_table(scene), **script, _outcome=_Outcome(scene))

    @property
    def script(self) -> dict[str, Value]:
        return {key: getattr(self, key) for key in scenes.SCRIPT_KEYS}

    @property
    def is_a_backup(self) -> bool:
        return bool(self.question.strip())

    @property
    def is_made(self) -> bool:
        return self._outcome.scene is not None

    @property
    def problem(self) -> str:
        """The error message from the last attempt to make the scene. Empty unless an attempt has failed."""
        return self._outcome.problem

    @property
    def can_be_saved(self) -> bool:
        """Whether a tour can name its media. An array that was given in Python has no file to name."""
        made = self._outcome.scene
        recipes = [settings.medium.recipe for settings in made.experiment.all_settings] if made else []
        return all("medium" in recipe or "generator" in recipe for recipe in recipes)

    @property
    def title(self) -> str:
        """The first that the slide has of its question, its heading, its caption and its medium's name."""
        made = self._outcome.scene
        medium = made.experiment.medium.title if made else Path(str(self.table.get("medium", "carpet"))).name
        heading = self.words.strip().partition("\n")[0]
        return self.question.strip() or heading or self.caption or f"({medium})"

    def scene(self) -> Scene:
        """The slide's scene, which is made on the first call and then cached.

        Any thread may call it. An error names the scene and the key at fault.
        """
        outcome = self._outcome
        if outcome.scene is None:
            try:
                scene = scenes.from_tour_table(self.table, self.folder)
                runs = tallies.from_tables(self.table.get("tallies", []), scene.experiment)
            except InputError as error:
                outcome.problem = str(error)
                raise InputError(f"{self.where}, {error}") from None
            outcome.scene, outcome.problem = replace(scene, runs=runs), ""
        return replace(outcome.scene, **self.script)


def _file_called(name: str, folder: Path) -> Path | None:
    """The file that a tour names, or None if it is missing.

    TOML cannot hold a path that is not UTF-8, so such a path is stored with %-escapes.
    """
    spellings = [name]
    with contextlib.suppress(UnicodeError):
        spellings.append(os.fsdecode(unquote_to_bytes(name)))
    return next((folder / spelling for spelling in spellings if os.path.exists(folder / spelling)), None)


def _with_absolute_paths(table: Table, folder: Path) -> Table:
    table = copy.deepcopy(table)
    if isinstance(table.get("versus"), str):
        table["versus"] = {"medium": table["versus"]}
    for entries in scenes.media_tables(table):
        name = entries.get("medium")
        if isinstance(name, str) and name not in TITLES and (path := _file_called(name, folder)):
            entries["medium"] = str(path)
    return table


def _is_slow_to_make(table: Table) -> bool:
    """Whether a scene needs a percolation cluster, or a picture file that exists.

    Any other scene is made at once, to find its mistakes.
    """
    names = [str(entries.get("medium", "carpet")) for entries in scenes.media_tables(table)]
    is_missing = any(name not in TITLES and not os.path.exists(name) for name in names)
    return not is_missing and any(name not in GENERATORS for name in names)


def _slide(table: Table, folder: Path, where: str) -> Slide:
    try:
        slide = Slide(_with_absolute_paths(table, folder), folder, where, **scenes.script_of(table))
    except InputError as error:
        raise InputError(f"{where}, {error}") from None
    if not _is_slow_to_make(slide.table):
        with contextlib.suppress(InputError):  # the slide keeps it as its problem
            slide.scene()
    return slide


def read_slides(path: Pathlike = BUILT_IN) -> list[Slide]:
    """Read a tour's slides, without making the media that are slow to make.

    A scene that cannot be made does not spoil the others: it has a `problem`.
    """
    path = Path(path)
    tables = enumerate(_scene_tables(_read_toml(path), path.name), 1)
    return [_slide(table, path.absolute().parent, f"{path.name}, scene {number}") for number, table in tables]


def with_backups_last(slides: Sequence[Slide]) -> list[int]:
    """The indices of the slides in the running order, and then those of the backups."""
    return sorted(range(len(slides)), key=lambda index: slides[index].is_a_backup)


def refuse_problems(slides: Sequence[Slide]) -> None:
    for slide in slides:
        if slide.problem:
            raise InputError(f"{slide.where}, {slide.problem}")


def load_tour(path: Pathlike = BUILT_IN) -> list[Scene]:
    """Read a tour, and make all its media."""
    return [slide.scene() for slide in read_slides(path)]


def pictures_of(slides: Sequence[Slide]) -> Iterator[Path]:
    """The files that the scenes' media are read from."""
    return files_of(entries for slide in slides for entries in scenes.media_tables(slide.table))


def _make_path_portable(entries: Table, folder: Path) -> None:
    source = Path(str(entries.get("medium", "")))
    if source.is_absolute() and source.is_relative_to(folder):
        entries["medium"] = f"./{source.relative_to(folder).as_posix()}"
    name = str(entries.get("medium", ""))
    if not is_unicode(name):
        entries["medium"] = quote(os.fsencode(name))


def _table_to_save(slide: Slide, number: int, folder: Path) -> Table:
    if not slide.can_be_saved:
        raise InputError(f"scene {number} shows an array that has no file, so a tour cannot name it")
    table = _table_of(slide.scene()) if slide.is_made else slide.table
    table = {key: value for key, value in (copy.deepcopy(table) | slide.script).items() if value is not None}
    for entries in scenes.media_tables(table):
        _make_path_portable(entries, folder)
    return table


def _scene_text(table: Table) -> str:
    """The TOML text of one [[scene]] table.

    Scenes are written singly: given a list, tomli_w would write a short table inline, and then no other could follow
    it.
    """
    import tomli_w

    return as_unicode(tomli_w.dumps({"scene": table})).replace("[scene]", "[[scene]]", 1)


def save_slides(path: Pathlike, slides: Sequence[Slide]) -> None:
    """Write a tour. Pictures in or below its folder get relative paths, so that the folder can be moved."""
    if not 0 < len(slides) <= MOST_SCENES:
        raise InputError(f"a tour has from 1 to {MOST_SCENES} scenes, not {len(slides)}")
    refuse_replacing(path, pictures_of(slides), "the tour")
    tables = [_table_to_save(slide, number, Path(path).absolute().parent) for number, slide in enumerate(slides, 1)]
    parts = [_scene_text(table) for table in tables]
    for index in reversed(range(len(tables))):
        if len("\n".join([_HEADING, *parts]).encode()) <= _MOST_BYTES:
            break
        tables[index].pop("tallies", None)  # there is no room, so that scene's fit will be walked again
        parts[index] = _scene_text(tables[index])
    with replacing(path) as temporary:
        temporary.write_bytes("\n".join([_HEADING, *parts]).encode())


def save_tour(path: Pathlike, tour: Sequence[Scene]) -> None:
    save_slides(path, [Slide.of(scene) for scene in tour])
