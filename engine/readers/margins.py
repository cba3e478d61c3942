"""Plain margins, frames and outer walls, which belong to a picture and not to the medium that it shows."""

import math
from typing import NamedTuple

import numpy as np

from sierpinski.engine.media.connectivity import Crossings
from sierpinski.engine.readers.options import Box, shape_of, whole_box

_MOST_NESTED = 4  # paper, a frame, padding and an outer wall
_NARROWEST_INSIDE = 3  # sites
_MOST_OPEN_WALL = 0.15  # the largest fraction of an outer wall that may be gaps ("doors")
_MORE_OPEN_INSIDE = 2.5  # the least ratio of each inner layer's open fraction to that of a wall with doors
_THINNEST_LONE_MARGIN = 3  # layers; a thinner one, with none opposite, may be chance
_WIDER_THAN_INSIDE = 2  # the least ratio of a margin's width to that of any plain band in the medium itself
_LEAST_EFFECT = 0.15  # the share of σ that a margin adds or takes away
# The least ratio of the other phase's fraction along a margin to its fraction in the whole interior
_STRAIGHT_EDGE = 0.5
_CHANGES_IN_ONE_SHAPE = 2  # of phase, along a line through a lone grain or channel
_MOST_LINES_SAMPLED = 64  # along each axis


class Margin(NamedTuple):
    """A margin, frame or outer wall around a medium, and the box inside it."""

    inside: Box
    conducts: bool  # whether its outermost part conducts
    is_wall: bool  # whether its outermost part is a wall with a few gaps
    crossings_inside: Crossings


class _Border(NamedTuple):
    """The layers of one phase at a picture's faces."""

    inside: Box
    has_doors: bool
    is_no_accident: bool  # it lies on opposite faces, or is thicker than the medium's own pores or grains
    stands_out: bool  # and the medium has no plain bands like it


def _leading(flags: np.ndarray) -> int:
    """The number of true flags before the first false one."""
    return len(flags) if flags.all() else int(flags.argmin())


def _longest_run(flags: np.ndarray) -> int:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return int((edges[1::2] - edges[::2]).max(initial=0))


def _share_unlike(layer: np.ndarray, conducts: bool) -> float:
    """The share of the sites that are not of the margin's phase."""
    count = np.count_nonzero(layer)
    return (layer.size - count if conducts else count) / layer.size


def _profile(cells: np.ndarray, axis: int, conducts: bool) -> np.ndarray:
    """For each layer across an array's `axis`, the share of its sites that are not of the margin's phase."""
    others = tuple(other for other in range(cells.ndim) if other != axis)
    counts, size = cells.sum(axis=others, dtype=np.int32), cells.size // cells.shape[axis]
    return np.asarray((size - counts if conducts else counts) / size)


def _lines(cells: np.ndarray, axis: int) -> np.ndarray:
    """A sample of the lines along an array's `axis`, which becomes the last."""
    lines = np.moveaxis(cells, axis, -1)
    return lines[tuple(slice(None, None, math.ceil(side / _MOST_LINES_SAMPLED)) for side in lines.shape[:-1])]


def _mean_chord(cells: np.ndarray, axis: int, conducts: bool) -> float:
    """The mean length of a run of this phase along an array's `axis`: the width of a pore, or of a grain."""
    of_the_phase = _lines(cells, axis) == conducts
    runs = int(np.count_nonzero(np.diff(of_the_phase, prepend=False, append=False))) // 2
    return int(np.count_nonzero(of_the_phase)) / max(runs, 1)


def _walls_with_doors(profile: np.ndarray) -> tuple[int, int] | None:
    """The thicknesses of the nearly closed walls at the two ends of a profile.

    None unless both ends have one, and every layer between them is far more open.
    """
    is_wall = profile <= _MOST_OPEN_WALL
    first, last = _leading(is_wall), _leading(is_wall[::-1])
    if not (first and last) or is_wall.all():
        return None
    widest_doors = max(profile[:first].max(), profile[-last:].max())
    return (first, last) if 0 < _MORE_OPEN_INSIDE * widest_doors < profile[first:-last].min() else None


def _border(cells: np.ndarray, conducts: bool) -> _Border | None:
    inside = list(whole_box(cells.shape))
    has_doors = is_no_accident = stands_out = False
    for axis, side in enumerate(cells.shape):
        faces = [_share_unlike(np.moveaxis(cells, axis, 0)[end], conducts) for end in (0, -1)]
        may_be_walled = not conducts and max(faces) <= _MOST_OPEN_WALL
        if min(faces) > 0 and not may_be_walled:
            continue
        profile = _profile(cells, axis, conducts)
        is_plain = profile == 0
        walls = _walls_with_doors(profile) if may_be_walled else None
        first, last = walls or (_leading(is_plain), _leading(is_plain[::-1]))
        if side - first - last < _NARROWEST_INSIDE:
            continue
        inside[axis] = slice(first, side - last)
        has_doors |= walls is not None
        thickest = max(first, last)
        is_thick = thickest >= max(_THINNEST_LONE_MARGIN, _mean_chord(cells, axis, conducts))
        if is_thick or min(first, last) > 0:
            is_no_accident = True
            stands_out |= thickest > _WIDER_THAN_INSIDE * _longest_run(is_plain[inside[axis]])
    if shape_of(tuple(inside)) == cells.shape:
        return None
    return _Border(tuple(inside), has_doors, is_no_accident, stands_out)


def _is_intricate(cells: np.ndarray) -> bool:
    """Whether the cells show more structure than a lone grain or channel, around which any picture is plain."""
    return all(np.diff(_lines(cells, axis)).sum(axis=-1).mean() > _CHANGES_IN_ONE_SHAPE for axis in range(cells.ndim))


def _is_pasted_on(cells: np.ndarray, inside: Box, conducts: bool) -> bool:
    """Whether the margin goes all round, and the medium ends at it in straight edges."""
    if any(part.start == 0 or part.stop == side for part, side in zip(inside, cells.shape, strict=True)):
        return False
    inner = cells[inside]
    least = _STRAIGHT_EDGE * _share_unlike(inner, conducts)
    faces = [np.moveaxis(inner, axis, 0)[end] for axis in range(inner.ndim) for end in (0, -1)]
    return all(_share_unlike(face, conducts) >= least for face in faces)


def _effect(inner: np.ndarray, sites: int, conducts: bool) -> float:
    """Roughly the share of σ that a margin adds or takes away. σ inside is taken as porosity², by Archie's law."""
    margin = 1 - inner.size / sites
    if not conducts:
        return margin
    sigma_inside = (np.count_nonzero(inner) / inner.size) ** 2
    return 1 - sigma_inside / (margin + (1 - margin) * sigma_inside)


def _outermost(cells: np.ndarray, crossings: Crossings, conducts: bool) -> Margin | None:
    """The outermost margin of this phase, if it changes which axes are crossed or changes σ by much; or None."""
    border = _border(cells, conducts)
    if border is None or (conducts and not border.is_no_accident):
        return None
    inner = cells[border.inside]
    if inner.all() or not inner.any():
        return None
    is_intricate = _is_intricate(inner)
    if not (is_intricate or _is_pasted_on(cells, border.inside, conducts)):
        return None
    inside = Crossings(inner, crossings.mirror)
    is_large = is_intricate and border.stands_out and _effect(inner, cells.size, conducts) >= _LEAST_EFFECT
    if conducts:
        decides = is_large or any(crossings.along(axis) and not inside.along(axis) for axis in range(cells.ndim))
    elif is_large or (border.has_doors and is_intricate):
        decides = inside.along_any()
    else:
        decides = any(inside.along(axis) and not crossings.along(axis) for axis in range(cells.ndim))
    return Margin(border.inside, conducts, border.has_doors, inside) if decides else None


def _within(outer: Box, inner: Box) -> Box:
    """Convert the box `inner`, which is relative to the corner of `outer`, to the coordinates that `outer` is in."""
    pairs = zip(outer, inner, strict=True)
    return tuple(slice(around.start + part.start, around.start + part.stop) for around, part in pairs)


def deciding_margin(cells: np.ndarray, crossings: Crossings) -> Margin | None:
    """Find the nested margins that change the result, merged into one, or return None if there are none.

    `crossings` are those of `cells`.
    """
    found = None
    for _ in range(_MOST_NESTED):
        margin = _outermost(cells, crossings, conducts=False) or _outermost(cells, crossings, conducts=True)
        if margin is None:
            break
        cells, crossings = cells[margin.inside], margin.crossings_inside
        if found is None:
            found = margin
        else:
            found = found._replace(inside=_within(found.inside, margin.inside), crossings_inside=crossings)
    return found
