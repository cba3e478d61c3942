"""The large numbers above a plot, as frozen data. All text is plain, with d_w and the like subscripted when drawn."""

from typing import Literal, NamedTuple


class Quantity(NamedTuple):
    """One number, such as d_w = 2.097 ± 0.001. With no symbol, `value` is a few words that stand in its place."""

    symbol: str
    value: str
    meaning: str = ""  # a short definition
    source: str = ""  # who published a value for it,
    published: str = ""  # and that value


class Reading(NamedTuple):
    """The numbers of one curve, the most important first."""

    quantities: tuple[Quantity, ...]
    name: str = ""
    colour: str = "first"  # a role in resources/themes.toml
    detail: str = ""  # in small type, such as its fit window
    law: str = ""  # such as ⟨R²⟩ ∝ t^(0.954)
    exponent: str = ""  # the law's exponent, with its definition and error


class Headline(NamedTuple):
    """The block of numbers above a plot: a reading for each curve, and a remark below them.

    Attributes:
        readings: One for each curve.
        layout: "single" shows one reading in large type, "columns" sets readings side by side, and "list" gives each
            a row with its first quantity.
        remark: A sentence or two.
        is_warning: Whether the remark warns against quoting the numbers.
        tip: A longer explanation, for a tool tip.
    """

    readings: tuple[Reading, ...]
    layout: Literal["single", "columns", "list"] = "single"
    remark: str = ""
    is_warning: bool = False
    tip: str = ""


def headline_of(claim: str, remark: str = "", colour: str = "text") -> Headline:
    """A headline that is a few words, and no number with a symbol."""
    return Headline((Reading((Quantity("", claim),), colour=colour),), remark=remark)
