"""A plot as frozen data. Colours are named by their role in resources/themes.toml."""

import html
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.engine.notation import plain_number, power_of_ten

Ticks = tuple[tuple[float, str], ...]  # each a position and its label
# Where a chart's labels go. "ends" puts each beside its series' last point, and "outside" is for figures only.
Corner = Literal["upper left", "upper right", "lower left", "ends", "outside", "none"]
PANELS = {"both": slice(None), "upper": slice(1), "lower": slice(1, None)}  # which to export, of a figure's two charts
SUPERSCRIPT = re.compile(r"\^\(([^()]*)\)")
# What follows one letter and an underscore, unless it is in a file's name. Labels hold users' names for their media,
# so there it is one character. In a speaker's captions and notes it may be a short word, as in D_eff.
SUBSCRIPT = re.compile(r"(?<![\w.])([^\W\d_])_([^\W_])(?![\w]|\.\w)")
CAPTION_SUBSCRIPT = re.compile(r"(?<![\w.])([^\W\d_])_([^\W_]{1,5}|∞)(?![\w]|\.\w)")
LOW_LABEL = 0.02  # the usual height of a mark's label, as a fraction of the plot's
_SLACK = 1e-9  # so that rounding does not lose a tick at the very end of an axis
_LN_10 = math.log(10)
_ONE_TWO_FIVE = [1, *(digit * 10.0**-decade for decade in range(1, 5) for digit in (5, 2, 1))]
_NARROW_RATIOS = math.log(4)  # a narrower axis has a tick at each tenth
_DECADES_ONLY_ABOVE = 5  # a range in ln y
# For narrower axes: (the range in ln y above which they suit, the ticks in each decade)
_TICKS_IN_A_DECADE = (
    (2.5, (1, 2, 5)),
    (0.8, (1, 1.5, 2, 3, 4, 5, 6, 8)),
    (-math.inf, tuple(halves / 2 for halves in range(2, 20))),
)
_TICK_POWERS = range(-30, 10)
_LONGEST_TITLE = 42
_POINTS_ALONG_A_SERIES = 50  # sampled to test for overlap with the legend
_TALLEST_LEGEND, _ROOM_BY_THE_LEGEND = 0.6, 0.03  # as shares of the plot
_RANGE_STEP = 0.05  # a range is widened in steps of this fraction, so that a live axis holds still


class Series(NamedTuple):
    """One data series of a chart, drawn as points or a line.

    Its arrays are (n,), in the chart's own coordinates: on a log axis, they are logarithms. NaN breaks a line.
    """

    style: str  # points, rings, head (one large point), line, thin or dashed
    x: np.ndarray
    y: np.ndarray
    colour: str = "first"
    label: str = ""  # plain text, in which d_w and the like are subscripted
    y_err: np.ndarray | None = None
    x_err: np.ndarray | None = None


class Mark(NamedTuple):
    """A dotted reference line, vertical or horizontal, across the whole plot."""

    vertical: bool
    at: float
    label: str
    colour: str = "third"
    height: float = LOW_LABEL  # of a vertical mark's label, as a share of the plot's


@dataclass(frozen=True, eq=False)
class Chart:
    """One pair of linear axes, and what is drawn on them. If ticks are None, the plotting library chooses them."""

    x_label: str
    y_label: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    series: tuple[Series, ...]
    marks: tuple[Mark, ...] = ()
    x_ticks: Ticks | None = None
    y_ticks: Ticks | None = None
    top_ticks: Ticks = ()  # the same x in other units, along the top
    shares_x_axis: bool = False  # with the chart below it, which has the ticks' labels
    legend: Corner = "upper left"
    band: tuple[float, float] | None = None  # the fit window
    band_label: str = ""
    shows_the_time: bool = False  # x is ln t, so the scene's time is marked on it
    time_origin: float = 0.0  # the scene's time from which that t counts
    height: float = 1.0  # relative to the other charts in its column
    title: str = ""  # above it, in the colour of its first series
    column: int = 0  # of a page whose charts stand side by side
    shares_y_axis: bool = False  # with the chart on its left, which has the ticks' labels
    is_a_picture: bool = False  # it has no axes, and one scale along both


def panels_of(charts: Sequence[Chart], panels: str) -> tuple[Chart, ...]:
    """Of two charts, those that `panels` names: "both", "upper" or "lower". Any other number are all kept."""
    return tuple(charts[PANELS[panels]] if len(charts) == 2 else charts)


def grid_places(charts: Sequence[Chart]) -> list[tuple[int, int]]:
    """The row and column of each chart. Those of one column go from the top down."""
    return [
        (sum(above.column == chart.column for above in charts[:index]), chart.column)
        for index, chart in enumerate(charts)
    ]


class Figure(NamedTuple):
    """Charts with a title and notes, for export to a file."""

    title: str
    charts: tuple[Chart, ...]
    notes: tuple[str, ...] = ()  # sentences, to go below

    def with_only(self, title: bool, notes: bool) -> "Figure":
        """A copy that keeps its title, and its notes, only if they are wanted."""
        return Figure(self.title if title else "", self.charts, self.notes if notes else ())


def rich(text: str, subscript: re.Pattern[str] = SUBSCRIPT) -> str:
    """Convert plain text to HTML, with subscripts as in d_w and superscripts as in ^(x).

    Any markup in it is escaped. Qt cannot nest a subscript in a superscript, so there it is only set in smaller type.
    """

    def raised(power: re.Match[str]) -> str:
        return "<sup>" + subscript.sub(r"\1<small>\2</small>", power[1]) + "</sup>"

    return subscript.sub(r"\1<sub>\2</sub>", SUPERSCRIPT.sub(raised, html.escape(text, quote=False)))


def rich_caption(text: str) -> str:
    """Convert a speaker's own words to HTML."""
    return rich(text, CAPTION_SUBSCRIPT)


def short_title(title: str) -> str:
    """A medium's title, shortened in the middle to fit a legend.

    The end is kept, since it gives the level and holes.
    """
    return (
        title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE // 3]}…{title[-2 * _LONGEST_TITLE // 3 :]}"
    )


def decades(low: float, high: float) -> Ticks:
    """Ticks at the powers of ten, for an axis of natural logarithms."""
    exponents = range(math.ceil(low / _LN_10 - _SLACK), math.floor(high / _LN_10 + _SLACK) + 1)
    return tuple((n * _LN_10, power_of_ten(n)) for n in exponents)


def on_one_time_axis(charts: Sequence[Chart], symbol: str, in_logarithms: bool) -> tuple[Chart, ...]:
    """Charts against ln t, stacked so that they share that axis. `symbol` is t, or n for steps.

    With `in_logarithms` the axis reads in ln t, and the powers of ten run along the top. Otherwise it reads in those.
    """
    *upper, lowest = charts
    powers = decades(*lowest.x_range)
    if in_logarithms:
        lowest = replace(lowest, x_label=f"ln {symbol}")
    else:
        lowest = replace(lowest, x_label="time t" if symbol == "t" else "steps n", x_ticks=powers)
    first, *others = (
        *(replace(chart, x_label="", x_ticks=lowest.x_ticks, shares_x_axis=True) for chart in upper),
        lowest,
    )
    if in_logarithms:
        from_ten = [(at, f"{symbol} = {text}" if text == "10" else text) for at, text in powers if at > 0]
        first = replace(first, top_ticks=tuple(from_ten))
    return first, *others


def at_one_scale(chart: Chart, aspect: float) -> Chart:
    """A copy with one of its ranges widened, so that both have one scale in a plot of this width over height."""
    (left, right), (bottom, top) = chart.x_range, chart.y_range
    half_height = max(top - bottom, (right - left) / aspect) / 2
    x, y = (left + right) / 2, (bottom + top) / 2
    return replace(
        chart, x_range=(x - aspect * half_height, x + aspect * half_height), y_range=(y - half_height, y + half_height)
    )


def round_ticks(low: float, high: float, most: int) -> Ticks:
    """Ticks at multiples of 1, 2 or 5 times a power of ten, with no more than `most` intervals."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= most * 1.001)
    decimals = max(0, -math.floor(math.log10(step) + _SLACK))
    multiples = range(math.ceil(low / step - _SLACK), math.floor(high / step + _SLACK) + 1)
    return tuple((n * step, f"{n * step:.{decimals}f}") for n in multiples)


def ratio_ticks(low: float, high: float) -> Ticks:
    """Ticks at round ratios up to 1, for an axis of natural logarithms."""
    is_narrow = high - low < _NARROW_RATIOS
    ratios = [tenths / 10 for tenths in range(10, 0, -1)] if is_narrow else _ONE_TWO_FIVE
    return tuple((math.log(ratio), f"{ratio:g}") for ratio in ratios if low <= math.log(ratio) <= high)


def log_ticks(low: float, high: float) -> Ticks:
    """Ticks at round values, for an axis of natural logarithms. The narrower it is, the closer they are."""
    if high - low > _DECADES_ONLY_ABOVE:
        return decades(low, high)
    digits = next(digits for narrowest, digits in _TICKS_IN_A_DECADE if high - low > narrowest)
    values = [digit * 10.0**power for power in _TICK_POWERS for digit in digits]
    return tuple((math.log(value), plain_number(value, 3)) for value in values if low <= math.log(value) <= high)


def padded(
    values: Iterable[ArrayLike], below: float = 0.08, above: float = 0.08, least: float = 1e-3
) -> tuple[float, float]:
    """An axis range that holds every finite value.

    It is at least `least` wide, plus margins of the fractions `below` and `above`.
    """
    flat = np.concatenate([np.zeros(0), *(np.ravel(part) for part in values)])
    flat = flat[np.isfinite(flat)]
    low, high = (float(flat.min()), float(flat.max())) if len(flat) else (0.0, 1.0)
    size = max(high - low, least)
    middle = (low + high) / 2
    return middle - size * (0.5 + below), middle + size * (0.5 + above)


def points_under_the_legend(chart: Chart, width: float) -> np.ndarray:
    """The y values of the data within the legend's horizontal extent. `width` is a fraction of the plot's."""
    left, right = chart.x_range
    reach = (width + _ROOM_BY_THE_LEGEND) * (right - left)
    low, high = (right - reach, right) if chart.legend.endswith("right") else (left, left + reach)
    heights = [np.zeros(0)]
    for series in (series for series in chart.series if len(series.x)):
        x = np.concatenate([series.x, np.linspace(np.min(series.x), np.max(series.x), _POINTS_ALONG_A_SERIES)])
        order = np.argsort(series.x)
        heights.append(np.interp(x[(low <= x) & (x <= high)], series.x[order], series.y[order]))
    return np.concatenate(heights)


def y_range_clear_of_legend(chart: Chart, width: float, height: float) -> tuple[float, float]:
    """The chart's y range, widened until the legend covers no data.

    The legend's `width` and `height` are fractions of the plot's.
    """
    bottom, top = chart.y_range
    shares = (points_under_the_legend(chart, width) - bottom) / (top - bottom)
    is_above = chart.legend.startswith("upper")
    reached = np.nanmax(shares if is_above else 1 - shares, initial=0)  # measured from the edge opposite the legend
    needed = min(reached, 1) / (1 - min(height, _TALLEST_LEGEND) - _ROOM_BY_THE_LEGEND)
    size = (top - bottom) * max(1.0, math.ceil(needed / _RANGE_STEP) * _RANGE_STEP)
    return (bottom, bottom + size) if is_above else (top - size, top)
