"""Making media from command-line options or saved settings, and describing media for saving."""

import difflib
import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from sierpinski.engine.errors import InputError, choice, concerning, file_path, flag
from sierpinski.engine.files.disk import Pathlike, write_text
from sierpinski.engine.media.fractal import pattern_from_cells, pattern_from_rows, pattern_rows
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import CLUSTERS, TITLES, from_pattern, preset
from sierpinski.engine.media.voxels import BOUNDARIES, Voxels
from sierpinski.engine.readers.advice import advice_on
from sierpinski.engine.readers.contents import Contents, contents_of
from sierpinski.engine.readers.options import READING_KEYS, ReadOptions
from sierpinski.engine.readers.phases import PhaseChoice, conducting
from sierpinski.engine.readers.picture import Picture
from sierpinski.engine.readers.reading import read_array, read_picture

Options = Mapping[str, object]  # by the names below; None and False stand for "not given"

_PHASE_KEYS = ("phase", "label", "threshold", "invert")
_PICTURE_KEYS = ("generator", "boundary", *_PHASE_KEYS, *READING_KEYS)
_PERCOLATION_KEYS = ("p", "lattice_seed")
OPTIONS = ("level", "hole_sigma", *_PICTURE_KEYS, *_PERCOLATION_KEYS)
KEYS = ("medium", *OPTIONS)  # of a tour or a run file, where `generator` is the pattern itself


def _refuse(options: Options, keys: tuple[str, ...], reason: str) -> None:
    for key in keys:
        if key in options:
            raise InputError(f"{key.replace('_', ' ')} {reason}", key=key)


def _only(options: Options, keys: tuple[str, ...]) -> dict[str, object]:
    return {key: options[key] for key in keys if key in options}


def _given(options: Options) -> dict[str, object]:
    """The options that are set, without those that are None or False. An unknown name raises InputError."""
    for key in sorted(options.keys() - set(OPTIONS)):
        close = difflib.get_close_matches(key, OPTIONS, 1)
        raise InputError(f"there is no option called {key}" + (f"; did you mean {close[0]}?" if close else ""))
    given = {key: value for key, value in options.items() if value is not None}
    for key in ("generator", "invert"):
        with concerning(key):
            if key in given and not flag(key, given[key]):
                del given[key]
    return given


def _existing_path(source: Pathlike) -> Path:
    path = file_path("the medium", source)
    if not os.path.exists(path):
        close = difflib.get_close_matches(str(source).lower(), TITLES, 1)
        hint = f"did you mean {close[0]}?" if close else f"the media are {', '.join(TITLES)}"
        raise InputError(f"there is no medium or file called {str(source)!r}; {hint}", key="medium")
    return path


def _from_preset(name: str, options: Options) -> Medium:
    _refuse(options, _PICTURE_KEYS, f"applies to pictures, not to {name}")
    if name not in CLUSTERS:
        _refuse(options, ("lattice_seed",), "applies to percolation only")
    level, holes, p = options.get("level"), options.get("hole_sigma", 0.0), options.get("p")
    return preset(name, level, holes, p, options.get("lattice_seed", 1))


def _from_picture(source: object, options: Options) -> Medium:
    # The path is checked first, since a misspelt preset comes here too, with options that suit the preset.
    path = _existing_path(source) if isinstance(source, str | os.PathLike) else None
    _refuse(options, _PERCOLATION_KEYS, "applies to percolation only")
    if "generator" in options:
        _refuse(options, ("boundary",), "does not apply to a generator, which always repeats")
    else:
        _refuse(options, ("level",), "applies to fractals; add --generator to iterate this picture")
    with concerning("boundary"):
        boundary = choice("the boundary", options.get("boundary", "mirror"), BOUNDARIES)
    reading = ReadOptions.checked(**_only(options, READING_KEYS))
    phases = PhaseChoice.checked(**_only(options, _PHASE_KEYS))
    holes = options.get("hole_sigma", 0.0)

    picture = read_array(source, reading) if path is None else read_picture(path, reading).picture
    contents = contents_of(picture)
    if "generator" not in options:
        return picture_medium(path, picture, contents, reading, phases, boundary).with_holes(holes)
    if not picture.values.any() and not phases.key:
        raise InputError("the generator is empty: keep at least one cell", key="generator")
    return from_pattern(pattern_from_cells(conducting(picture, contents, phases)[0]), options.get("level"), holes)


def make_medium(source: object, options: Options | None = None) -> Medium:
    """Make a medium from a preset's name, a path, an array, nested lists, or a medium.

    `sierpinski.medium` describes the options.
    """
    given = _given(options or {})
    if isinstance(source, Medium):
        _refuse(given, OPTIONS, "cannot be changed on a medium that is already made")
        return source
    if isinstance(source, str) and source in TITLES:
        return _from_preset(source, given)
    return _from_picture(source, given)


def picture_medium(
    path: Path | None, picture: Picture, contents: Contents, reading: ReadOptions, phases: PhaseChoice, boundary: str
) -> Voxels:
    """Make a medium from a picture's conducting sites, with notes on how it was read.

    `picture` was read from `path` with the options `reading`. An array has no path.
    """
    cells, phase_notes = conducting(picture, contents, phases)
    notes = (*picture.notes, *phase_notes)
    if advice := advice_on(picture, cells, reading, mirror=boundary == "mirror"):
        notes += (advice.note(phases.invert),)
    if path is None:
        return Voxels(cells, boundary, notes=notes)
    recipe = {"medium": str(path.absolute()), "boundary": boundary, **reading.to_table(), **phases.to_table()}
    name = path.absolute().name
    return Voxels(cells, boundary, name=name, title=name, recipe=recipe, notes=notes)


def save_generator(path: Pathlike, pattern: np.ndarray) -> None:
    """Write a generator as rows of 0 and 1, with a blank line between the slices of a 3D pattern."""
    rows, side = [" ".join(row) for row in pattern_rows(pattern)], len(pattern)
    write_text(path, "\n".join("\n".join(rows[i : i + side]) + "\n" for i in range(0, len(rows), side)))


def describe(given: Medium) -> dict[str, object]:
    """Plain values from which `restore` makes the medium again."""
    return given.recipe | ({"hole_sigma": given.hole_sigma} if given.hole_sigma else {})


def restore(entries: Options, folder: Path) -> Medium:
    """Make a medium from the `KEYS` saved in a tour or a run file. `folder` is where relative paths start."""
    options = _only(entries, OPTIONS)
    if "generator" in entries:
        if "medium" in entries:
            raise InputError("give a generator's rows or a medium, not both", key="generator")
        return make_medium(pattern_from_rows(entries["generator"]), options | {"generator": True})
    name = entries.get("medium", "carpet")
    if not isinstance(name, str):
        raise InputError(f"the medium must be a name or a path, not {name!r}", key="medium")
    if name in TITLES:
        return make_medium(name, options)
    return make_medium(folder / name if os.path.exists(folder / name) else name, options)
