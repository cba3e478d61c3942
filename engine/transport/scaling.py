"""Conductivity against size: the paper's Eq. 11, and what exact levels say of d_w."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sierpinski.engine.analysis.estimate import Estimate, jackknife
from sierpinski.engine.analysis.fit import Fit
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.kirchhoff import MOST_SITES, check_size, exact, sites_of, unknowns

_SITES_PER_UNKNOWN = 8  # the most in a quick solution, since holes take time and memory too


class Level(NamedTuple):
    """One finite level of a fractal, solved exactly.

    Attributes:
        level: How many times the generator is iterated.
        L: The side of its period in sites, b**level.
        sigma: Its conductivity, averaged over the axes, where that of the kept sites is 1.
        d_w: The walk dimension that the fall in σ from the level before implies. None if no path crosses this level,
            or if its holes conduct.
    """

    level: int
    L: int
    sigma: float
    d_w: float | None


def scaling_sigma(medium: Medium, fit: Fit, level: int) -> Estimate:
    """σ = D₀ L^(−t/ν), from a fit on the infinite fractal."""
    d_w, d0 = fit.replicas
    assert medium.hausdorff is not None
    t_over_nu = medium.dim - medium.hausdorff + d_w - 2
    return jackknife(d0 * float(medium.base**level) ** -t_over_nu)


def exact_levels(medium: Medium, highest: int) -> Iterator[Level]:
    """Levels 1 to `highest`, each as soon as it is solved."""
    check_size(medium.at_level(highest))  # here, since a generator would not refuse until it was first asked
    return _solve_levels(medium, highest)


def _solve_levels(medium: Medium, highest: int) -> Iterator[Level]:
    previous = 1.0  # σ of level 0, which has no holes
    for level in range(1, highest + 1):
        sigma = sum(exact(medium.at_level(level), range(medium.dim)).sigma.values()) / medium.dim
        d_w = None
        if sigma > 0 and medium.hausdorff is not None and not medium.hole_sigma:
            d_w = medium.hausdorff + 2 - medium.dim + math.log(previous / sigma) / math.log(medium.base)
        yield Level(level=level, L=medium.base**level, sigma=sigma, d_w=d_w)
        previous = sigma


def crossover(medium: Medium, diffusivity: float) -> tuple[int, float]:
    """(ξ, t_ξ) of a finite level, from its long-time diffusivity D_w."""
    xi = medium.base ** (medium.level or 0)
    return xi, xi**2 / (2 * medium.dim * diffusivity)


def is_quick(medium: Medium, most_unknowns: float) -> bool:
    """Whether the exact method accepts the medium, and has no more unknowns than this to solve for."""
    return unknowns(medium) <= most_unknowns and sites_of(medium) <= min(MOST_SITES, _SITES_PER_UNKNOWN * most_unknowns)


def quick_diffusivity(medium: Medium, most_unknowns: float) -> float | None:
    """The exact D_w, if the medium is small enough to solve without being asked."""
    return exact(medium, range(medium.dim)).diffusivity if is_quick(medium, most_unknowns) else None


def highest_level(medium: Medium, most_unknowns: float) -> int:
    """The last level with no more unknowns than this that the exact method accepts; at least 1."""
    levels = (medium.at_level(level) for level in range(1, medium.deepest + 1))
    return max(1, sum(is_quick(level, most_unknowns) for level in levels))
