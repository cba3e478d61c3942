"""The walk dimension of the infinite fractal, extrapolated from those that successive exact levels imply."""

import itertools
import math
from collections.abc import Sequence

from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.symmetry import has_mirror_plane, has_quarter_turns

_FEWEST_LEVELS = 3
_SIGMA_ACCURACY = 1e-7  # relative, of the exact solver
_LARGEST_RATIO = 0.5  # of one step in d_w to the step before. Steps that shrink more slowly are not extrapolated.
_DOUBTED_SHARE = 0.5  # of the steps still to come, which goes into the error


def _steps(d_ws: Sequence[float]) -> list[float]:
    return [after - before for before, after in itertools.pairwise(d_ws)]


def _geometric_limit(d_ws: Sequence[float]) -> float | None:
    """The limit if the last two steps begin a geometric series (Aitken's Δ²), or None.

    They must go the same way, and shrink quickly.
    """
    if len(d_ws) < _FEWEST_LEVELS:
        return None
    *_, before, last = _steps(d_ws)
    if before * last <= 0 or (ratio := last / before) > _LARGEST_RATIO:
        return None
    return d_ws[-1] + last * ratio / (1 - ratio)


def _extrapolated(d_ws: Sequence[float], base: int) -> Estimate | None:
    """The limit of a series whose steps shrink quickly, with its error. None if they do not."""
    *_, before, last = _steps(d_ws)
    if abs(last) > _LARGEST_RATIO * abs(before):
        return None
    limit, earlier_limit = _geometric_limit(d_ws), _geometric_limit(d_ws[:-1])
    value = limit or d_ws[-1]  # where d_w has just turned back, there is no series to sum
    # Near a turn the last step is small by chance, so with no two limits to compare, the step before counts too
    change = abs(limit - earlier_limit) if limit and earlier_limit else abs(last) + abs(before) / base**2
    return Estimate(value, change + _DOUBTED_SHARE * abs(value - d_ws[-1]))


def _axes_are_principal(medium: Medium) -> bool:
    """Whether symmetry makes a field along any axis drive a mean current along that axis alone.

    If not, the axes may conduct alike while the diagonals do not. Anisotropy fades slowly, and can turn d_w back.
    """
    return has_quarter_turns(medium) or all(has_mirror_plane(medium, axis) for axis in range(medium.dim))


def d_w_limit(medium: Medium, d_ws: Sequence[float | None]) -> Estimate | None:
    """Extrapolate d_w at levels 1, 2… of a fractal to infinitely many levels. The error is meant as a bound.

    None if there are too few levels, if one has no single d_w, or if they cannot be trusted to settle quickly.
    """
    known = [d_w for d_w in d_ws if d_w is not None]
    if len(known) < max(len(d_ws), _FEWEST_LEVELS):
        return None
    solver_error = 2 * _SIGMA_ACCURACY / math.log(medium.base)  # each d_w is from two σ
    if all(abs(step) <= solver_error for step in _steps(known[-_FEWEST_LEVELS:])):
        return Estimate(known[-1], solver_error)
    limit = _extrapolated(known, medium.base) if _axes_are_principal(medium.at_level(1)) else None
    return None if limit is None else Estimate(limit.value, limit.error + solver_error)
