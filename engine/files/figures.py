"""Charts as PNG, SVG or PDF files, drawn by matplotlib with no display."""

import io
import math
import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from sierpinski import resources
from sierpinski.engine.charts.chart import SUBSCRIPT, SUPERSCRIPT, Chart, Figure, Mark, y_range_clear_of_legend
from sierpinski.engine.errors import choice
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.files.legible import legible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Page

# Keyword arguments or rcParams. Each of matplotlib's has a type of its own.
_Settings: TypeAlias = dict[Any, Any]
_Key: TypeAlias = list[tuple[Any, str]]  # the entries of a legend: whatever was drawn, and its label

SUFFIXES = (".png", ".svg", ".pdf")
_TRUETYPE = 42  # PDF's code for fonts that stay text, which journals ask for
_SVG_TEXT = re.compile(r"(<text[^>]*>)([^<]*)")
_LINE_SPACING, _CHARACTER_WIDTH = 1.45, 0.56  # in units of the font size
_POINTS_TO_AN_INCH = 72
_SMALL_TYPE = 0.8  # the notes' font size, relative to the rest
_BAND_ALPHA = 0.09
_BOTTOM_LINES, _PADDING_LINES = 0.6, 0.4
_KEY_SPACING, _MOST_BELOW = (
    1.12,
    0.5,
)  # of a legend's rows, in lines; and the most of the page that goes below the charts
_PAPER_BASE_INCHES, _PAPER_CHART_INCHES = 2.6, 2.0  # a paper figure's height: a base, plus so much for each chart
_CELLS_INCHES = (4.4, 4.6)
_LABEL_OFFSET_POINTS = (4, 3)  # from a mark's line
_LABEL_INDENT = 0.02  # of a horizontal mark's label, as a share of the plot's width
_STYLES: dict[str, _Settings] = {
    "points": {"fmt": "o", "markersize": 4.5},
    "rings": {"fmt": "o", "markersize": 9, "markerfacecolor": "none", "markeredgewidth": 1.5},
    "line": {"fmt": "-", "linewidth": 1.8},
    "thin": {"fmt": "-", "linewidth": 1},
    "dashed": {"fmt": "--", "linewidth": 1.4},
}


class _Shape(NamedTuple):
    width: float  # inches
    height: float | None  # None grows with the charts, which go one above another
    dpi: int
    font_points: float
    boldness: float  # scales lines and markers
    legend_columns: int


SHAPES = {"paper": _Shape(6.4, None, 250, 11, 1.0, 1), "slide": _Shape(16, 9, 120, 23, 2.0, 2)}


def _text(plain: str) -> str:
    """Convert plain text to a matplotlib label, with subscripts and superscripts as mathtext.

    SVG gets no mathtext, which would place each letter separately. Dollar signs are escaped.
    """
    import matplotlib

    escaped = legible(plain).replace("$", r"\$")
    if matplotlib.rcParams["savefig.format"] == "svg":
        return escaped
    raised = SUPERSCRIPT.sub(_raised, escaped)
    return SUBSCRIPT.sub(r"$\\mathregular{\1_\2}$", raised)


def _raised(found: re.Match[str]) -> str:
    """The mathtext superscript for a matched ^(x), if x is a plain number.

    Anything else is left as it is, since mathtext might fail on a piece of a file's name.
    """
    return rf"$\mathregular{{^{{{found[1]}}}}}$" if re.fullmatch(r"[\d./]+", found[1]) else found[0]


def _with_svg_scripts(found: re.Match[str]) -> str:
    raised = SUPERSCRIPT.sub(r'<tspan baseline-shift="super" font-size="70%">\1</tspan>', found[2])
    return found[1] + SUBSCRIPT.sub(r'\1<tspan baseline-shift="sub" font-size="70%">\2</tspan>', raised)


def _draw_mark(axes: "Axes", mark: Mark, colour: str) -> None:
    if mark.vertical:
        axes.axvline(mark.at, color=colour, linestyle=":")
        position = (mark.at, mark.height)
        coordinates = ("data", "axes fraction")
    else:
        axes.axhline(mark.at, color=colour, linestyle=":")
        position = (_LABEL_INDENT, mark.at)
        coordinates = ("axes fraction", "data")
    axes.annotate(
        _text(mark.label),
        position,
        xycoords=coordinates,
        xytext=_LABEL_OFFSET_POINTS,
        textcoords="offset points",
        color=colour,
    )


def _draw(axes: "Axes", chart: Chart, colours: Mapping[str, str], boldness: float) -> _Key:
    key: _Key = []
    for series in chart.series:
        style: _Settings = {
            name: value if isinstance(value, str) else boldness * value for name, value in _STYLES[series.style].items()
        }
        drawn = axes.errorbar(
            series.x, series.y, yerr=series.y_err, xerr=series.x_err, color=colours[series.colour], **style
        )
        if series.label:
            key.append((drawn, _text(series.label)))
    if chart.band:
        band = axes.axvspan(*chart.band, color=colours["accent"], alpha=_BAND_ALPHA, linewidth=0, zorder=0)
        if chart.band_label:
            key.append((band, chart.band_label))
    for mark in chart.marks:
        _draw_mark(axes, mark, colours[mark.colour])
    for axis, ticks in ((axes.xaxis, chart.x_ticks), (axes.yaxis, chart.y_ticks)):
        if ticks is not None:
            axis.set_ticks([at for at, _ in ticks], [_text(label) for _, label in ticks])
    axes.set(xlim=chart.x_range, ylim=chart.y_range, xlabel=_text(chart.x_label), ylabel=_text(chart.y_label))
    axes.grid(color=colours["grid"], linewidth=0.6)
    return key


def _clear_the_legend(axes: "Axes", chart: Chart) -> None:
    """Widen the y range so that the legend covers no data. Call it after the figure has been laid out."""
    if legend := axes.get_legend():
        box = legend.get_window_extent().transformed(axes.transAxes.inverted())
        axes.set_ylim(y_range_clear_of_legend(chart, box.width + _LABEL_INDENT, box.height + _LABEL_INDENT))


def _wrapped(text: str, shape: _Shape, size: float = 1.0) -> list[str]:
    characters = shape.width * _POINTS_TO_AN_INCH / (_CHARACTER_WIDTH * size * shape.font_points)
    return textwrap.wrap(legible(text), int(characters))


def _lay_out(figure: Figure, shape: _Shape, colours: Mapping[str, str]) -> "Page":
    """Build the matplotlib figure: from the top, the title, the charts, any outside legend, and the notes."""
    from matplotlib.figure import Figure as Page

    charts, line = figure.charts, _LINE_SPACING * shape.font_points / _POINTS_TO_AN_INCH
    keyed = [chart for chart in charts if chart.legend == "outside"]
    entries = sum(bool(series.label) for chart in keyed for series in chart.series) + any(chart.band for chart in keyed)
    notes = [part for note in figure.notes for part in _wrapped(note, shape, _SMALL_TYPE)]
    key_rows = math.ceil(entries / shape.legend_columns)
    below = line * _SMALL_TYPE * (key_rows * _KEY_SPACING + len(notes) + _BOTTOM_LINES)
    height = shape.height or _PAPER_BASE_INCHES + _PAPER_CHART_INCHES * len(charts) + below
    page = Page((shape.width, height), layout="constrained")
    is_long = len(_wrapped(figure.title, shape)) > 1
    title = [
        part for clause in (figure.title.split(": ") if is_long else [figure.title]) for part in _wrapped(clause, shape)
    ]
    page.suptitle("\n".join(map(_text, title)), fontsize=shape.font_points)
    bottom, padding = min(below / height, _MOST_BELOW), _PADDING_LINES * line
    page.set_layout_engine("constrained", rect=(0, bottom, 1, 1 - bottom), w_pad=padding, h_pad=padding)
    if shape.height:
        all_axes = page.subplots(1, len(charts), squeeze=False).ravel()
    else:
        all_axes = page.subplots(len(charts), squeeze=False, height_ratios=[chart.height for chart in charts]).ravel()
    small = _SMALL_TYPE * shape.font_points
    for axes, chart in zip(all_axes, charts, strict=True):
        key = _draw(axes, chart, colours, shape.boldness)
        handles, labels = [handle for handle, _ in key], [label for _, label in key]
        if key and chart.legend == "outside":
            place = (0.5, bottom)
            page.legend(
                handles,
                labels,
                loc="upper center",
                bbox_to_anchor=place,
                borderaxespad=0,
                borderpad=0,
                ncols=shape.legend_columns,
                frameon=False,
                fontsize=small,
            )
        elif key and chart.legend != "none":
            axes.legend(handles, labels, loc=chart.legend, edgecolor="none", framealpha=0.9, fontsize=small)
    page.text(
        0.5,
        padding / height,
        "\n".join(map(_text, notes)),
        ha="center",
        va="bottom",
        fontsize=small,
        color=colours["muted"],
    )
    page.draw_without_rendering()
    for axes, chart in zip(all_axes, charts, strict=True):
        _clear_the_legend(axes, chart)
    return page


def _suffix(path: Pathlike) -> str:
    return choice("a figure's type", Path(path).suffix.lower(), SUFFIXES)


def _write(page: "Page", path: Pathlike, dpi: int) -> None:
    """Save a matplotlib figure to `path`.

    It is rendered in memory first, since matplotlib's PDF writer hides a full disk behind an error of its own.
    """
    drawn = io.BytesIO()
    page.savefig(drawn, format=_suffix(path).removeprefix("."), dpi=dpi)
    data = drawn.getvalue()
    if _suffix(path) == ".svg":
        data = _SVG_TEXT.sub(_with_svg_scripts, data.decode()).encode()
    with replacing(path) as temporary:
        temporary.write_bytes(data)


def _theme_settings(colours: Mapping[str, str]) -> _Settings:
    foregrounds = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    backgrounds = ("figure.facecolor", "axes.facecolor", "savefig.facecolor")
    return {
        **dict.fromkeys(foregrounds, colours["text"]),
        **dict.fromkeys(backgrounds, colours["background"]),
        "svg.fonttype": "none",  # so that text stays text
        "pdf.fonttype": _TRUETYPE,
        "axes.axisbelow": True,
    }


def save_figure(path: Pathlike, figure: Figure, shape: str = "paper", theme: str = "light") -> None:
    """Write a figure in the format that the path's suffix names. `shape` is a key of SHAPES."""
    import matplotlib

    colours, proportions = resources.table("themes.toml")[theme], SHAPES[shape]
    settings: _Settings = {"font.size": proportions.font_points, "savefig.format": _suffix(path).removeprefix(".")}
    with matplotlib.rc_context(_theme_settings(colours) | settings):
        _write(_lay_out(figure, proportions, colours), path, proportions.dpi)


def write_figure(path: Pathlike, figure: Figure, shape: str, theme: str, progress: object) -> None:
    """Call `save_figure` as a background job, which is always given a `progress` function."""
    save_figure(path, figure, shape, theme)


def save_cells(path: Pathlike, cells: np.ndarray, title: str) -> None:
    """Write a picture of a 2D medium, with kept sites dark as in the paper."""
    from matplotlib.figure import Figure as Page

    page = Page(_CELLS_INCHES, layout="constrained")
    axes = page.subplots()
    edges = np.arange(len(cells) + 1)
    axes.pcolormesh(edges, edges, cells, cmap="Blues", vmin=0, vmax=1.1, edgecolors="white", linewidth=4 / len(cells))
    axes.set(aspect=1, title=_text(title), xticks=[], yticks=[])
    _write(page, path, SHAPES["paper"].dpi)
