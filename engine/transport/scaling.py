"""Conductivity against size: the paper's Eq. 11, and what exact levels say of d_w."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from sierpinski.engine.analysis.estimate import Estimate, jackknife
from sierpinski.engine.analysis.fit import Fit
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.kirchhoff import MOST_SITES, check_size, exact, sites_of, unknowns


class Level(NamedTuple):
    level: int
    L: int
    sigma: float  # exact, averaged over the axes
    d_w: float | None  # from this level and the one before


def scaling_sigma(medium: Medium, fit: Fit, level: int) -> Estimate:
    """σ = D₀ L^(−t/ν), from a fit on the infinite fractal."""
    d_w, d0 = fit.replicas
    assert medium.hausdorff is not None
    return jackknife(d0 * float(medium.base**level) ** -(medium.dim - medium.hausdorff + d_w - 2))


def exact_levels(medium: Medium, highest: int) -> Iterator[Level]:
    """Levels 1 to `highest`, each as soon as it is solved."""
    check_size(medium.at_level(highest))
    return _solve_levels(medium, highest)


def _solve_levels(medium: Medium, highest: int) -> Iterator[Level]:
    previous = 1.0
    for level in range(1, highest + 1):
        sigma = sum(exact(medium.at_level(level), range(medium.dim)).sigma.values()) / medium.dim
        d_w = None
        if sigma > 0 and medium.hausdorff is not None and not medium.hole_sigma:
            d_w = medium.hausdorff + 2 - medium.dim + math.log(previous / sigma) / math.log(medium.base)
        yield Level(level, medium.base**level, sigma, d_w)
        previous = sigma


def crossover(medium: Medium, diffusivity: float) -> tuple[int, float]:
    """(ξ, t_ξ) of a finite level, from its long-time diffusivity D_w."""
    xi = medium.base ** (medium.level or 0)
    return xi, xi**2 / (2 * medium.dim * diffusivity)


def is_quick(medium: Medium, most_unknowns: float) -> bool:
    return unknowns(medium) <= most_unknowns and sites_of(medium) <= min(MOST_SITES, 8 * most_unknowns)


def quick_diffusivity(medium: Medium, most_unknowns: float) -> float | None:
    """The exact D_w, if the medium is small enough to solve without being asked."""
    return exact(medium, range(medium.dim)).diffusivity if is_quick(medium, most_unknowns) else None


def highest_level(medium: Medium, most_unknowns: float) -> int:
    """The last level with no more unknowns than this that the exact method accepts; at least 1."""
    levels = (medium.at_level(level) for level in range(1, medium.deepest + 1))
    return max(1, sum(is_quick(level, most_unknowns) for level in levels))
