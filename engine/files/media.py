"""From what a user types or saves to a medium, and back."""

import difflib
import os
from pathlib import Path
from typing import Any

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import Pathlike, write_text
from sierpinski.engine.files.phases import conducting
from sierpinski.engine.files.pictures import Picture, read_picture
from sierpinski.engine.media.fractal import Fractal, checked_pattern
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import CLUSTERS, GENERATORS, TITLES, from_pattern, preset
from sierpinski.engine.media.voxels import Voxels


def _refuse(reason: str, **options: Any) -> None:
    for name, value in options.items():
        if value is not None and value is not False:
            raise InputError(f"{name.replace('_', ' ')} {reason}")


def _as_pattern(cells: np.ndarray) -> np.ndarray:
    """b² rows of b cells are the b slices of a 3D generator."""
    side = cells.shape[-1]
    return checked_pattern(cells.reshape(side, side, side) if cells.shape == (side**2, side) else cells)


def medium(
    source: Pathlike | np.ndarray,
    level: int | None = None,
    *,
    hole_sigma: float = 0.0,
    generator: bool = False,
    phase: Any = None,
    threshold: tuple[float, float] | None = None,
    invert: bool = False,
    boundary: str | None = None,
    p: float | None = None,
    lattice_seed: int | None = None,
) -> Medium:
    """A preset by name, a picture by path, or an array of booleans indexed [z,] y, x.

    With `generator`, the picture or array is one iteration of a fractal.
    """
    choices = {"phase": phase, "threshold": threshold, "invert": invert}
    if isinstance(source, str) and source in TITLES:
        _refuse(f"applies to pictures, not to {source}", generator=generator, boundary=boundary, **choices)
        if source not in CLUSTERS:
            _refuse("applies to percolation only", lattice_seed=lattice_seed)
        return preset(source, level, hole_sigma, p, 1 if lattice_seed is None else lattice_seed)
    _refuse("applies to percolation only", p=p, lattice_seed=lattice_seed)
    if generator:
        _refuse("does not apply to a generator, which always repeats", boundary=boundary)
    else:
        _refuse("applies to fractals; add --generator to iterate this picture", level=level)
    if isinstance(source, np.ndarray):
        _refuse("applies to files; pass an array of booleans", **choices)
        if not np.isin(source, (0, 1)).all():
            raise InputError("the array must hold only 0 and 1, or booleans: compare it with the phase first")
        if generator:
            return from_pattern(_as_pattern(source), level, hole_sigma)
        return Voxels(source, boundary or "mirror", hole_sigma)
    path = Path(source)
    if not os.path.exists(source):
        close = difflib.get_close_matches(str(source).lower(), TITLES, 1)
        hint = f"did you mean {close[0]}?" if close else f"the media are {', '.join(TITLES)}"
        raise InputError(f"there is no medium or file called {str(source)!r}; {hint}")
    picture = read_picture(path)
    if generator and not picture.values.any() and not invert:
        raise InputError("the generator is empty: keep at least one cell")
    if generator:
        return from_pattern(_as_pattern(conducting(picture, **choices)[0]), level, hole_sigma)
    return picture_medium(path, picture, choices, boundary or "mirror").with_holes(hole_sigma)


def picture_medium(path: Path, picture: Picture, choices: dict[str, Any], boundary: str) -> Voxels:
    cells, which = conducting(picture, **choices)
    given = {key: value for key, value in choices.items() if value is not None and value is not False}
    recipe = {"medium": str(path.absolute()), "boundary": boundary, **given}
    name = path.absolute().name
    return Voxels(cells, boundary, 0.0, name, name, recipe, (*picture.notes, which))


def pattern_rows(pattern: np.ndarray) -> list[str]:
    return ["".join("01"[cell] for cell in row) for row in pattern.reshape(-1, len(pattern)).tolist()]


def save_generator(path: Pathlike, pattern: np.ndarray) -> None:
    """Rows of 0 and 1, with a blank line between the slices of a 3D pattern."""
    rows, side = [" ".join(row) for row in pattern_rows(pattern)], len(pattern)
    write_text(path, "\n".join("\n".join(rows[i : i + side]) + "\n" for i in range(0, len(rows), side)))


def describe(given: Medium) -> dict[str, Any]:
    """Plain values from which `restore` makes the medium again."""
    entries: dict[str, Any] = {"hole_sigma": given.hole_sigma} if given.hole_sigma else {}
    if isinstance(given, Fractal):
        what = {"medium": given.name} if given.name in GENERATORS else {"generator": pattern_rows(given.pattern)}
        return what | ({} if given.level is None else {"level": given.level}) | entries
    assert isinstance(given, Voxels)
    return (given.recipe or {}) | entries


KEYS = ("medium", "generator", "level", "hole_sigma", "phase", "threshold", "invert", "boundary", "p", "lattice_seed")


def restore(entries: dict[str, Any], folder: Path) -> Medium:
    """`folder` is where relative paths start."""
    options = {key: entries[key] for key in KEYS[2:] if key in entries}
    if "generator" in entries:
        rows = entries["generator"]
        texts = isinstance(rows, list) and all(isinstance(row, str) and not row.strip("01") for row in rows)
        if not texts or len({len(row) for row in rows}) != 1 or "medium" in entries:
            raise InputError('the generator must be equal rows such as ["111", "101", "111"], with no medium')
        return medium(np.array([[cell == "1" for cell in row] for row in rows]), generator=True, **options)
    name = entries.get("medium", "carpet")
    if not isinstance(name, str):
        raise InputError(f"the medium must be a name or a path, not {name!r}")
    return medium(name if name in TITLES or not os.path.exists(folder / name) else folder / name, **options)
