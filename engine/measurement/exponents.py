"""The critical exponents that follow from d_w (the paper's Section III)."""

import math
from typing import NamedTuple

from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.media.medium import Medium

_BOUND_STANDARD_ERRORS = 3  # by which d_w must pass the bound


class Exponent(NamedTuple):
    """One of the exponents that follow from a fractal's d_w.

    Attributes:
        symbol: As the paper writes it, such as "d_s".
        meaning: What it is or what it governs, such as "spectral dimension".
        formula: How it is found, such as "2 H / d_w".
        estimate: Its value, with the error that it inherits from d_w.
    """

    symbol: str
    meaning: str
    formula: str
    estimate: Estimate


def exponents(medium: Medium, d_w: Estimate) -> dict[str, Exponent]:
    """The critical exponents that follow from a fractal's d_w, by JSON key.

    ν and t are left out for a free lattice, where they are infinite.
    """
    h = medium.hausdorff
    if h is None:
        return {}
    codimension = medium.dim - h
    nu = 1 / codimension if codimension else math.inf
    t = Estimate(1 + nu * (d_w.value - 2), nu * d_w.error)
    t_over_nu = Estimate(codimension + d_w.value - 2, d_w.error)
    d_s = Estimate(2 * h / d_w.value, 2 * h * d_w.error / d_w.value**2)
    table = {
        "H": Exponent("H", "Hausdorff dimension", "ln(kept) / ln b", Estimate(h, 0.0)),
        "nu": Exponent("ν", "correlation length", "1 / (d − H)", Estimate(nu, 0.0)),
        "t": Exponent("t", "conductivity", "1 + ν (d_w − 2)", t),
        "t_over_nu": Exponent("t/ν", "finite-size scaling", "d − H + d_w − 2", t_over_nu),
        "d_s": Exponent("d_s", "spectral dimension", "2 H / d_w", d_s),
        "zeta": Exponent("ζ", "resistance", "d_w − H", Estimate(d_w.value - h, d_w.error)),
        "bound": Exponent("d_w <", "the paper's bound", "2 + d − H", Estimate(2 + codimension, 0.0)),
    }
    return {key: exponent for key, exponent in table.items() if math.isfinite(exponent.estimate.value)}


def broken_bound(medium: Medium, d_w: Estimate) -> str | None:
    """A note that a fractal's d_w is significantly above the paper's bound, 2 + d − H, or None if it is not."""
    if medium.hausdorff is None or medium.is_uniform:
        return None
    bound = 2 + medium.dim - medium.hausdorff
    if d_w.value - _BOUND_STANDARD_ERRORS * d_w.error <= bound:
        return None
    return f"This medium breaks the paper's bound, d_w < {bound:.3f}, which is not proved."
