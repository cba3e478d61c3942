"""Formatting of numbers for display."""

import math

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SMALLEST_IN_FULL, _LARGEST_IN_FULL = 1e-3, 1e7
_WHOLE_MEAN_SQUARES_FROM = 100


def power_of_ten(exponent: int) -> str:
    """Ten to this power as text, such as "1", "100" or "10⁻³"."""
    if 0 <= exponent <= 2:
        return str(10**exponent)
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def short_number(value: float) -> str:
    """Format a power of ten with an exponent, as in "10⁴", and any other number as `plain_number` does."""
    exponent = round(math.log10(value))
    return power_of_ten(exponent) if value == 10**exponent else plain_number(value)


def plain_number(value: float, figures: int = 6) -> str:
    """Format a number to at most `figures` significant figures, as "72,000", "0.25" or "7.2×10⁹": never "7.2e+04"."""
    mantissa, _, exponent = f"{value:.{figures - 1}e}".partition("e")
    if not exponent:  # it is not finite
        return mantissa
    rounded = float(f"{mantissa}e{exponent}")
    if rounded == 0 or _SMALLEST_IN_FULL <= abs(rounded) < _LARGEST_IN_FULL:
        return f"{rounded:,.15g}"
    power = power_of_ten(int(exponent))
    return power if float(mantissa) == 1 else f"{float(mantissa):.15g}×{power}"


def mean_square_in_words(value: float) -> str:
    """A crowd's ⟨R²⟩, as both the scene and the plot write it, so that an audience sees the same number in each."""
    return f"{value:.1f}" if value < _WHOLE_MEAN_SQUARES_FROM else f"{value:,.0f}"
