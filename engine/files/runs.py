"""Run files: a zip of JSON and raw arrays, laid out in docs/formats.md."""

import json
import math
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.errors import InputError, cause, number, whole
from sierpinski.engine.files import media, scenes
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import GENERATORS
from sierpinski.engine.media.voxels import MOST_SITES, Voxels, check_extent
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally

FORMAT, VERSION, SUFFIX = "sierpinski-run", 1, ".sierpinski"


def is_run_file(path: Pathlike) -> bool:
    """By name, or by content, since `--save` takes any name."""
    try:
        with open(path, "rb") as stream:
            stream.seek(30)
            return stream.read(8) == b"run.json" or Path(path).suffix.lower() == SUFFIX
    except (OSError, ValueError):
        return Path(path).suffix.lower() == SUFFIX


def save(path: Pathlike, scene: Scene) -> None:
    table, members, tallies = scenes.to_table(scene), {}, []
    for index, (run, entries) in enumerate(zip(scene.runs, (table, table.get("versus")), strict=False)):
        medium, tally = run.settings.medium, run.tally
        members[f"squares{index}.f64"] = tally.squares.astype("<f8").tobytes()
        lags = schedule_for(run.settings.horizon).lags.tolist()
        tallies.append({"walks": tally.walks, "steps": tally.steps, "walk_seconds": run.walk_seconds, "lags": lags})
        if medium.generator is None and entries is not None:  # its file may be gone when the run is opened
            boundary = "mirror" if medium.mirror else "periodic"
            members[name := f"cells{index}.bits"] = np.packbits(medium.cells()).tobytes()
            entries["cells"] = {"member": name, "size": medium.size, "boundary": boundary}
            entries["cells"] |= {"name": medium.name, "title": medium.title, "notes": medium.notes}
    header = {"format": FORMAT, "version": VERSION, "scene": table, "tallies": tallies}
    with (
        replacing(path) as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr("run.json", json.dumps(header, indent=1))
        for name, data in members.items():
            archive.writestr(name, data)


def _member(archive: zipfile.ZipFile, name: str, most_bytes: int) -> bytes:
    with archive.open(name) as stream:
        data = stream.read(most_bytes + 1)
    if len(data) > most_bytes:
        raise InputError(f"{name} is too large")
    return data


def _medium(archive: zipfile.ZipFile, entries: dict[str, Any]) -> Medium:
    if "cells" not in entries:
        if "generator" not in entries and entries["medium"] not in GENERATORS:
            raise InputError("its medium is missing")
        return media.restore(entries, Path())
    cells = entries["cells"]
    shape = tuple(whole("each side", side, 1, MOST_SITES) for side in cells["size"])[::-1]
    check_extent(shape)
    bits = np.frombuffer(_member(archive, cells["member"], -(-math.prod(shape) // 8)), np.uint8)
    recipe = {key: entries[key] for key in media.KEYS if key in entries and key != "hole_sigma"}
    array = np.unpackbits(bits)[: math.prod(shape)].reshape(shape)
    name, title, notes = str(cells["name"]), str(cells["title"]), tuple(map(str, cells.get("notes", ())))
    return Voxels(array, cells["boundary"], entries.get("hole_sigma", 0), name, title, recipe, notes)


def _tally(archive: zipfile.ZipFile, index: int, entry: dict[str, Any], settings: WalkSettings) -> Tally:
    like = Tally.empty(settings).squares
    squares = np.frombuffer(_member(archive, f"squares{index}.f64", like.nbytes), "<f8").reshape(like.shape)
    walks, steps = whole("walks", entry["walks"], 0, 2**62), whole("steps", entry["steps"], 0, 2**80)
    sound = np.isfinite(squares).all() and (squares >= 0).all() and walks % WIDTH == 0
    if not sound or entry["lags"] != schedule_for(settings.horizon).lags.tolist():
        raise InputError("its tallies do not match its settings")
    return Tally(squares.astype(float), walks, steps)


def _read(archive: zipfile.ZipFile, name: str) -> Scene:
    header = json.loads(_member(archive, "run.json", 1 << 20)) if "run.json" in archive.namelist() else None
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise InputError(f"{name} is not a Sierpinski run file")
    if header["version"] > VERSION:
        raise InputError(f"{name} is a version {header['version']} run file, from a newer Sierpinski: please upgrade")
    try:
        scene = scenes.from_table(header["scene"], Path(), lambda entries: _medium(archive, entries))
        runs = tuple(
            Run(
                settings,
                _tally(archive, i, entry, settings),
                scene.experiment.window,
                number("time", entry["walk_seconds"]),
            )
            for i, (settings, entry) in enumerate(zip(scene.experiment.all_settings, header["tallies"], strict=True))
        )
    except InputError as error:
        raise InputError(f"{name} is damaged: {error}") from None
    return replace(scene, runs=runs)


def load(path: Pathlike) -> Scene:
    name = Path(path).name
    try:
        with open(path, "rb") as stream:
            if stream.read(2) != b"PK":
                raise InputError(f"{name} is not a Sierpinski run file")
            with zipfile.ZipFile(stream) as archive:
                return _read(archive, name)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {cause(error)}") from None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise InputError(f"{name} is damaged or cut short") from None
    except (KeyError, TypeError, ValueError, AttributeError, RuntimeError, OverflowError):
        raise InputError(f"{name} is damaged: a part of it is missing, or is not what a run file holds") from None


def save_run(path: Pathlike, run: Run) -> None:
    save(path, Scene.of_run(run))


def load_run(path: Pathlike) -> Run:
    return load(path).runs[0]
