"""Finite-size scaling of conductivity: the paper's Eq. 11, and the d_w that exact levels imply."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from sierpinski.engine.measurement.estimate import Estimate, jackknife
from sierpinski.engine.measurement.fit import Fit
from sierpinski.engine.media.medium import AXES, Medium
from sierpinski.engine.notation import plain_number
from sierpinski.engine.transport.kirchhoff import MOST_SITES, MOST_UNKNOWNS, check_size, exact, largest_region
from sierpinski.engine.transport.limit import d_w_limit
from sierpinski.engine.transport.region import Region

_SITES_PER_UNKNOWN = 8  # the most sites per unknown in a quick solution, since holes take time and memory too
_SOLVER_SLACK = 1e-6  # relative: two exact σ that are closer than this are the same
_FORMULA_SLACK = 0.01  # relative: one formula may stand for axes that are closer than this
_UNKNOWNS_TO_COMPARE_AXES = 20_000  # which takes any generator to level 2 or beyond


class _LevelTuple(NamedTuple):
    level: int
    L: int
    sigma: float
    d_w: float | None


class Level(_LevelTuple):
    """One finite level of a fractal, solved exactly. It unpacks as (level, L, sigma, d_w).

    Attributes:
        level: How many times the generator is iterated.
        L: The side of its period in sites, b**level.
        sigma: The mean of `sigma_by_axis`. It is the conductivity only if the axes conduct alike.
        d_w: The value that all of `d_w_by_axis` share. None if they differ.
        sigma_by_axis: The conductivity along "x", "y" and "z", where that of the kept sites is 1.
        d_w_by_axis: The walk dimension that the fall in σ from the level before implies, likewise. None if the holes
            conduct, or if the infinite fractal has no d_w.
        d_w_limit: The infinite fractal's d_w, extrapolated from the levels up to this one, with an error that is meant
            as a bound. None below level 3, if the fractal is anisotropic, or if d_w is not settling quickly.
    """

    sigma_by_axis: dict[str, float]
    d_w_by_axis: dict[str, float | None]
    d_w_limit: Estimate | None = None

    @classmethod
    def of(cls, level: int, L: int, sigmas: dict[str, float], d_ws: dict[str, float | None]) -> Self:
        """Build a level from its σ and d_w along each axis."""
        first, *others = d_ws.values()
        is_shared = first and all(d_w and math.isclose(d_w, first, rel_tol=_SOLVER_SLACK) for d_w in others)
        made = cls(level, L, sum(sigmas.values()) / len(sigmas), first if is_shared else None)
        made.sigma_by_axis, made.d_w_by_axis = sigmas, d_ws
        return made


def alike_axes(levels: Sequence[Level]) -> list[str]:
    """The axes, grouped where they conduct alike at every one of `levels`: such as ["xy"], or ["xz", "y"]."""

    def are_alike(one: str, other: str) -> bool:
        sigmas = (entry.sigma_by_axis for entry in levels)
        return all(math.isclose(sigma[one], sigma[other], rel_tol=_SOLVER_SLACK) for sigma in sigmas)

    groups: dict[str, str] = {}  # by their first axis
    for axis in levels[0].sigma_by_axis if levels else ():
        first = next((first for first in groups if are_alike(first, axis)), axis)
        groups[first] = groups.get(first, "") + axis
    return list(groups.values())


def why_no_formula(medium: Medium) -> str | None:
    """A sentence on why Eq. 11 does not apply to this medium, or None if it does. Its first few levels are solved."""
    if medium.hausdorff is None or medium.hole_sigma:
        return "The scaling formula is for fractals with insulating holes."
    if problem := medium.at_level(None).problem:
        return problem
    for entry in _solve_levels(medium, highest_level(medium, _UNKNOWNS_TO_COMPARE_AXES)):
        sigmas = entry.sigma_by_axis
        best, worst = max(sigmas, key=sigmas.__getitem__), min(sigmas, key=sigmas.__getitem__)
        if not math.isclose(sigmas[best], sigmas[worst], rel_tol=_FORMULA_SLACK):
            return (
                "The scaling formula does not apply: it has one σ for all axes, and this generator is anisotropic. "
                f"At level {entry.level}, σ is {plain_number(sigmas[best], 3)} along {best} "
                f"and {plain_number(sigmas[worst], 3)} along {worst}."
            )
    return None


def scaling_sigma(medium: Medium, fit: Fit, level: int) -> Estimate:
    """The scaling formula σ = D₀ L^(−t/ν) at one level, from a fit on the infinite fractal."""
    d_w, d0 = fit.replicas
    assert medium.hausdorff is not None
    t_over_nu = medium.dim - medium.hausdorff + d_w - 2
    return jackknife(d0 * float(medium.base**level) ** -t_over_nu)


def exact_levels(medium: Medium, highest: int) -> Iterator[Level]:
    """Solve levels 1 to `highest` exactly, yielding each as soon as it is solved."""
    # Checked here, since a Python generator would not raise until it was first iterated
    check_size(medium.at_level(highest))
    return _solve_levels(medium, highest)


def _d_w_from_fall(medium: Medium, before: float, after: float) -> float | None:
    """The walk dimension that σ at two successive levels implies."""
    if not after or medium.hausdorff is None:
        return None
    return medium.hausdorff + 2 - medium.dim + math.log(before / after) / math.log(medium.base)


def _solve_levels(medium: Medium, highest: int) -> Iterator[Level]:
    has_d_w = not medium.hole_sigma and not medium.at_level(None).problem
    previous = dict.fromkeys(AXES, 1.0)  # σ of level 0, which has no holes
    shared_d_ws = []
    for level in range(1, highest + 1):
        sigmas = exact(medium.at_level(level), range(medium.dim)).sigma
        d_ws = {axis: _d_w_from_fall(medium, previous[axis], sigmas[axis]) if has_d_w else None for axis in sigmas}
        solved = Level.of(level, medium.base**level, sigmas, d_ws)
        shared_d_ws.append(solved.d_w)
        solved.d_w_limit = d_w_limit(medium, shared_d_ws)
        yield solved
        previous = sigmas


def crossover(medium: Medium, diffusivity: float) -> tuple[int, float]:
    """The crossover length and time (ξ, t_ξ) of a finite level, from its long-time diffusivity D_w."""
    xi = medium.base ** (medium.level or 0)
    return xi, xi**2 / (2 * medium.dim * diffusivity)


def _is_within(region: Region, most_unknowns: float) -> bool:
    most_sites = min(MOST_SITES, _SITES_PER_UNKNOWN * most_unknowns)
    return region.unknowns <= min(MOST_UNKNOWNS, most_unknowns) and region.sites <= most_sites


def is_quick(medium: Medium, most_unknowns: float) -> bool:
    """Whether the exact method accepts the medium, and has no more unknowns than this to solve for."""
    return medium.size is not None and _is_within(largest_region(medium), most_unknowns)


def quick_diffusivity(medium: Medium, most_unknowns: float) -> float | None:
    """The exact long-time diffusivity D_w, or None if the medium is too large to solve automatically."""
    return exact(medium, range(medium.dim)).diffusivity if is_quick(medium, most_unknowns) else None


def highest_level(medium: Medium, most_unknowns: float) -> int:
    """The last level with no more unknowns than this that the exact method accepts; at least 1."""
    levels = (medium.at_level(level) for level in range(1, medium.deepest + 1))
    return max(1, sum(is_quick(level, most_unknowns) for level in levels))


def highest_level_for_current(medium: Medium, most_unknowns: float) -> int:
    """The last level whose whole period has no more unknowns than this; at least 1."""
    periods = (Region.whole(medium.at_level(level), 0) for level in range(1, medium.deepest + 1))
    return max(1, sum(_is_within(period, most_unknowns) for period in periods))
