"""The critical exponents that follow from d_w (the paper's Section III)."""

import math
from typing import NamedTuple

from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.media.medium import Medium

ANALOGY = (
    "Each iteration leaves less conductor (a → 0) and a longer correlation length (ξ → ∞), as a random "
    "medium does on nearing its percolation threshold. The same laws follow: ξ = a^(−ν) and σ ∝ a^(t). "
    "No site is stranded here, so percolation's β is 1. The bound on d_w is argued in the paper, not proved."
)


class Exponent(NamedTuple):
    symbol: str
    meaning: str
    formula: str
    estimate: Estimate


def exponents(medium: Medium, d_w: Estimate) -> dict[str, Exponent]:
    """By JSON key. ν and t are left out for a free lattice, where they are infinite."""
    h, (walk, error) = medium.hausdorff, d_w
    if h is None:
        return {}
    gap = medium.dim - h
    nu = 1 / gap if gap else math.inf
    table = {
        "H": ("H", "Hausdorff dimension", "ln(kept) / ln b", h, 0.0),
        "nu": ("ν", "correlation length", "1 / (d − H)", nu, 0.0),
        "t": ("t", "conductivity", "1 + ν (d_w − 2)", 1 + nu * (walk - 2), nu * error),
        "t_over_nu": ("t/ν", "finite-size scaling", "d − H + d_w − 2", gap + walk - 2, error),
        "d_s": ("d_s", "spectral dimension", "2 H / d_w", 2 * h / walk, 2 * h * error / walk**2),
        "zeta": ("ζ", "resistance", "d_w − H", walk - h, error),
        "bound": ("d_w <", "analytic bound", "2 + d − H", 2 + gap, 0.0),
    }
    return {
        key: Exponent(symbol, meaning, formula, Estimate(value, err))
        for key, (symbol, meaning, formula, value, err) in table.items()
        if math.isfinite(value)
    }
