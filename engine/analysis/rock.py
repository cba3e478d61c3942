"""The paper's closing relations for isotropic porous rock."""

from typing import NamedTuple

from sierpinski.engine.errors import InputError, number, positive


class Rock(NamedTuple):
    porosity: float
    sigma: float  # in the units of sigma_e
    formation_factor: float
    t_over_nu: float


def rock(D: float, d_w: float, D0: float, xi0: float, L: float, sigma_e: float = 1.0) -> Rock:
    """Pore space of mass dimension `D` between the lengths `xi0` and `L`, filled with an electrolyte."""
    D, d_w = number("D", D, 1, 3), number("d_w", d_w, 2, 10)
    ratio = positive("L", L) / positive("ξ₀", xi0)
    if not 1 <= ratio <= 1e15:
        raise InputError(f"L must be from 1 to 1e15 times ξ₀, not {ratio:g} times")
    porosity = ratio ** (D - 3)
    relative = porosity * number("D₀", D0, 1e-9, 1e9) * ratio ** (2 - d_w)
    return Rock(porosity, positive("σ_e", sigma_e) * relative, 1 / relative, 3 - D + d_w - 2)
