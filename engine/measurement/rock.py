"""The paper's closing relations for isotropic porous rock."""

from typing import NamedTuple

from sierpinski.engine.errors import InputError, number, positive

_HIGHEST_D_W = 10
_WIDEST_RANGE = 1e15  # of lengths, L / ξ₀
_LOWEST_D0, _HIGHEST_D0 = 1e-9, 1e9


class RockInputs(NamedTuple):
    """The arguments of `rock`, with an example's values to start from."""

    D: float = 2.8
    d_w: float = 2.2
    D0: float = 0.7
    xi0: float = 1.0
    L: float = 1000.0
    sigma_e: float = 1.0


class Rock(NamedTuple):
    """What the paper's Eqs. 24 and 25 give for a rock whose pore space is fractal.

    Attributes:
        porosity: The share of the volume that is connected pore space, φ = (L/ξ₀)^(D − 3).
        sigma: The rock's conductivity, σ_e φ D₀ (L/ξ₀)^(2 − d_w), in the units of `sigma_e`.
        formation_factor: σ_e / σ.
        t_over_nu: The exponent with which σ falls as L grows, 3 − D + d_w − 2.
    """

    porosity: float
    sigma: float
    formation_factor: float
    t_over_nu: float


def rock(D: float, d_w: float, D0: float, xi0: float, L: float, sigma_e: float = 1.0) -> Rock:
    """Find the porosity and conductivity of a rock whose fractal pore space is filled with an electrolyte.

    Args:
        D: The mass dimension of the connected pore space, from 1 to 3.
        d_w: Its walk dimension, from 2 to 10.
        D0: The diffusion coefficient at the scale `xi0`, where that of the free electrolyte is 1.
        xi0: The smallest length at which the pore space is fractal.
        L: The sample's size, in the units of `xi0`, and no smaller than it.
        sigma_e: The electrolyte's conductivity, in any units.

    Returns:
        (porosity, sigma, formation_factor, t_over_nu), which are also its attributes.
    """
    D = number("D", D, 1, 3)
    d_w = number("d_w", d_w, 2, _HIGHEST_D_W)
    ratio = positive("L", L) / positive("ξ₀", xi0)
    if not 1 <= ratio <= _WIDEST_RANGE:
        raise InputError(f"L must be from 1 to 1e15 times ξ₀, not {ratio:g} times")
    porosity = ratio ** (D - 3)
    relative_sigma = porosity * number("D₀", D0, _LOWEST_D0, _HIGHEST_D0) * ratio ** (2 - d_w)
    return Rock(
        porosity=porosity,
        sigma=positive("σ_e", sigma_e) * relative_sigma,
        formation_factor=1 / relative_sigma,
        t_over_nu=3 - D + d_w - 2,
    )
