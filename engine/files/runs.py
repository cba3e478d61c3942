"""Run files: a zip of JSON and raw arrays, laid out in docs/formats.md."""

import contextlib
import json
import math
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import NotRequired, TypedDict, cast

import numpy as np

from sierpinski.engine.errors import InputError, cause, whole
from sierpinski.engine.files import media, scenes, tallies
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.files.inputs import files_of, refuse_replacing
from sierpinski.engine.files.scenes import Table
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import GENERATORS
from sierpinski.engine.media.voxels import MOST_SITES, Voxels, check_extent
from sierpinski.engine.simulation.scene import Scene, View, suited_view
from sierpinski.engine.walk.tally import Tally

FORMAT, VERSION, SUFFIX = "sierpinski-run", 1, ".sierpinski"
_HEADER_NAME = "run.json"  # the first member
_MOST_HEADER_BYTES = 2**20
_ZIP_SIGNATURE = b"PK"
_FIRST_NAME_OFFSET = 30  # where a zip has the name of its first member


# The layout of run.json. A damaged file may hold anything, so `load` catches the errors that another layout raises.
class _CellsEntry(TypedDict):
    member: str
    size: tuple[int, ...]  # x, y[, z]
    boundary: str
    name: str
    title: str
    notes: NotRequired[tuple[str, ...]]


class _Header(TypedDict):
    format: str
    version: int
    scene: Table
    tallies: list[tallies.Counts]


def is_run_file(path: Pathlike) -> bool:
    """Whether a path is a run file, judged by its suffix or else by its content, since `--save` takes any name."""
    if Path(path).suffix.lower() == SUFFIX:
        return True
    try:
        with open(path, "rb") as stream:
            stream.seek(_FIRST_NAME_OFFSET)
            return stream.read(len(_HEADER_NAME)) == _HEADER_NAME.encode()
    except (OSError, ValueError):
        return False


def _squares_name(index: int) -> str:
    return f"squares{index}.f64"


def _cells_entry(medium: Medium, member: str) -> _CellsEntry:
    return {
        "member": member,
        "size": medium.cells().shape[::-1],
        "boundary": "mirror" if medium.mirror else "periodic",
        "name": medium.name,
        "title": medium.family,
        "notes": medium.notes,
    }


def _run_for_each_medium(scene: Scene) -> list[Run]:
    """The scene's runs in the order of its media. A medium that has not been walked on yet gets an empty one."""
    walked = {run.settings: run for run in scene.runs}
    return [
        walked.get(settings) or Run(settings, Tally.empty(settings), scene.experiment.window)
        for settings in scene.experiment.all_settings
    ]


def _table_that_opens(scene: Scene) -> Table:
    """The scene as a table that is sure to load again.

    If the reader would reject its view, the default view is saved instead, so that the runs are not lost.
    """
    table, experiment = scenes.to_table(scene), scene.experiment
    made = (settings.medium for settings in experiment.all_settings)
    try:
        scenes.from_run_table(json.loads(json.dumps(table)), lambda _: next(made))
    except InputError:
        return scenes.to_table(Scene(experiment, suited_view(experiment, View())))
    return table


def save(path: Pathlike, scene: Scene) -> None:
    """Write a scene with its runs."""
    table = _table_that_opens(scene)
    members = {}
    counts = []
    for index, (run, entries) in enumerate(zip(_run_for_each_medium(scene), scenes.media_tables(table), strict=True)):
        members[_squares_name(index)] = tallies.squares_of(run)
        counts.append(tallies.counts_of(run))
        medium = run.settings.medium
        if medium.generator is None:  # its file may be gone when the run is opened
            name = f"cells{index}.bits"
            members[name] = np.packbits(medium.cells()).tobytes()
            entries["cells"] = _cells_entry(medium, name)
    header: _Header = {"format": FORMAT, "version": VERSION, "scene": table, "tallies": counts}
    with (
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_HEADER_NAME, json.dumps(header, indent=1))
        for name, data in members.items():
            archive.writestr(name, data)


def _read_member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    with archive.open(name) as stream:
        data = stream.read(most_bytes + 1)
    if len(data) > most_bytes:
        raise InputError(f"{name} is too large")
    return data


def _read_cells(archive: zipfile.ZipFile, entry: _CellsEntry) -> np.ndarray:
    size = [whole("each side", side, 1, MOST_SITES) for side in entry["size"]]
    shape = tuple(reversed(size))
    check_extent(shape)
    sites = math.prod(shape)
    bits = np.frombuffer(_read_member(archive, entry["member"], math.ceil(sites / 8)), np.uint8)
    return np.unpackbits(bits)[:sites].reshape(shape)


def _read_medium(archive: zipfile.ZipFile, entries: Table) -> Medium:
    if "cells" not in entries:
        if "generator" not in entries and entries["medium"] not in GENERATORS:
            raise InputError("its medium is missing")
        return media.restore(entries, Path())
    entry = cast(_CellsEntry, entries["cells"])
    return Voxels(
        _read_cells(archive, entry),
        boundary=entry["boundary"],
        hole_sigma=entries.get("hole_sigma", 0),
        name=str(entry["name"]),
        title=str(entry["title"]),
        recipe={key: entries[key] for key in media.KEYS if key in entries and key != "hole_sigma"},
        notes=tuple(map(str, entry.get("notes", ()))),
    )


def _read_header(archive: zipfile.ZipFile, name: str) -> _Header:
    header = None
    if _HEADER_NAME in archive.namelist():
        header = json.loads(_read_member(archive, _HEADER_NAME, _MOST_HEADER_BYTES))
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError(f"{name} is not a Sierpinski run file")
    if header["version"] > VERSION:
        raise InputError(f"{name} is a version {header['version']} run file, from a newer Sierpinski: please upgrade")
    return cast(_Header, header)


def _read_scene(archive: zipfile.ZipFile, name: str) -> Scene:
    header = _read_header(archive, name)
    runs = []
    try:
        scene = scenes.from_run_table(header["scene"], lambda entries: _read_medium(archive, entries))
        for index, (settings, entry) in enumerate(zip(scene.experiment.all_settings, header["tallies"], strict=True)):
            data = _read_member(archive, _squares_name(index), tallies.size_of_squares(settings))
            runs.append(tallies.restore(entry, data, settings, scene.experiment.window))
    except InputError as error:
        raise InputError(f"{name} is damaged: {error}") from None
    return replace(scene, runs=tuple(runs))


def load(path: Pathlike) -> Scene:
    """Read a scene with its runs. Whatever is wrong with the file, the error is an InputError."""
    name = Path(path).name
    try:
        with open(path, "rb") as stream:
            if stream.read(len(_ZIP_SIGNATURE)) != _ZIP_SIGNATURE:
                raise InputError(f"{name} is not a Sierpinski run file")
            with zipfile.ZipFile(stream) as archive:
                return _read_scene(archive, name)
    except InputError:  # InputError is also a ValueError, which is caught below
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {cause(error)}") from None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise InputError(f"{name} is damaged or cut short") from None
    except (KeyError, TypeError, ValueError, AttributeError, RuntimeError, OverflowError):
        raise InputError(f"{name} is damaged: a part of it is missing, or is not what a run file holds") from None


def recipes_in(path: Pathlike) -> list[Table]:
    """The tables that describe a run file's media, read from its header alone. An unreadable file gives none."""
    with contextlib.suppress(Exception), zipfile.ZipFile(path) as archive:  # `load` says what is wrong with it
        return scenes.media_tables(_read_header(archive, Path(path).name)["scene"])
    return []


def save_run(path: Pathlike, run: Run) -> None:
    """Write a run file for a bare run, with a default scene."""
    refuse_replacing(path, files_of([run.settings.medium.recipe]), "the run")
    save(path, Scene.of_run(run))


def load_run(path: Pathlike) -> Run:
    """Read a run file, and return the run of its first medium."""
    return load(path).runs[0]
