"""A plot as frozen data. Colours are named by their role in resources/themes.toml."""

import html
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

Ticks = tuple[tuple[float, str], ...]
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
SUBSCRIPT = re.compile(r"\b([dDtσ])_([wseξ])\b")


class Series(NamedTuple):
    style: str  # points, rings, line, thin or dashed
    x: Any
    y: Any
    colour: str = "first"
    label: str = ""  # plain text, in which d_w and the like are subscripted
    y_err: Any = None
    x_err: Any = None


class Mark(NamedTuple):
    """A dotted line right across the plot."""

    vertical: bool
    at: float
    label: str
    colour: str = "third"
    height: float = 0.02  # of a vertical mark's label, as a share of the plot's


@dataclass(frozen=True, eq=False)
class Chart:
    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    series: tuple[Series, ...]
    marks: tuple[Mark, ...] = ()
    x_ticks: Ticks | None = None
    y_ticks: Ticks | None = None
    legend: str = "upper left"  # a corner, or "none"
    band: tuple[float, float] | None = None  # the fit window
    height: float = 1.0  # against the other charts in its column


def rich(text: str) -> str:
    """Plain text as HTML, with d_w lowered and ^(x) raised. Nothing in it is taken for markup."""
    raised = re.sub(r"\^\(([^()]*)\)", r"<sup>\1</sup>", html.escape(text, quote=False))
    return SUBSCRIPT.sub(r"\1<sub>\2</sub>", raised)


def power_of_ten(exponent: int) -> str:
    return f"{10.0**exponent:g}" if 0 <= exponent <= 2 else "10" + str(exponent).translate(_SUPERSCRIPTS)


def decades(low: float, high: float) -> Ticks:
    """Ticks at the powers of ten, for an axis of natural logarithms."""
    exponents = range(math.ceil(low / math.log(10) - 1e-9), math.floor(high / math.log(10) + 1e-9) + 1)
    return tuple((n * math.log(10), power_of_ten(n)) for n in exponents)


def round_ticks(low: float, high: float, most: int) -> Ticks:
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= most * 1.001)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return tuple((n * step, f"{n * step:.{decimals}f}") for n in multiples)


def padded(values: Iterable[Any], below: float = 0.08, above: float = 0.08, least: float = 1e-3) -> tuple[float, float]:
    """A range that holds every finite value."""
    flat = np.concatenate([np.zeros(0), *(np.ravel(v) for v in values)])
    flat = flat[np.isfinite(flat)]
    low, high = (float(flat.min()), float(flat.max())) if len(flat) else (0.0, 1.0)
    size = max(high - low, least)
    middle = (low + high) / 2
    return middle - size * (0.5 + below), middle + size * (0.5 + above)
