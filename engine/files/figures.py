"""Charts as PNG, SVG or PDF files, drawn by matplotlib with no display."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from sierpinski import resources
from sierpinski.engine.charts.chart import SUBSCRIPT, Chart, Mark
from sierpinski.engine.errors import choice
from sierpinski.engine.files.disk import Pathlike, replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Keyword arguments or rcParams. Each of matplotlib's has a type of its own.
_Settings: TypeAlias = dict[Any, Any]

SUFFIXES = (".png", ".svg", ".pdf")
_DPI = 250
_FONT_POINTS = 11
_TRUETYPE = 42  # PDF's code for fonts that stay text, which journals ask for
_WIDTH_INCHES = 6.4
_BASE_HEIGHT_INCHES = 2.6
_CHART_HEIGHT_INCHES = 2.0  # added for each chart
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


def _text(plain: str) -> str:
    """Subscripts become mathtext. A dollar sign in a file's name does not."""
    return SUBSCRIPT.sub(r"$\\mathregular{\1_\2}$", plain.replace("$", r"\$"))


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


def _draw(axes: "Axes", chart: Chart, colours: Mapping[str, str]) -> None:
    if chart.band:
        axes.axvspan(*chart.band, color=colours["accent"], alpha=0.07, linewidth=0)
    handles, labels = [], []
    for series in chart.series:
        colour = colours[series.colour]
        drawn = axes.errorbar(
            series.x, series.y, yerr=series.y_err, xerr=series.x_err, color=colour, **_STYLES[series.style]
        )
        if series.label:
            handles.append(drawn)
            labels.append(_text(series.label))
    for mark in chart.marks:
        _draw_mark(axes, mark, colours[mark.colour])
    for axis, ticks in ((axes.xaxis, chart.x_ticks), (axes.yaxis, chart.y_ticks)):
        if ticks is not None:
            axis.set_ticks([at for at, _ in ticks], [_text(label) for _, label in ticks])
    axes.set(xlim=chart.x_range, ylim=chart.y_range, xlabel=_text(chart.x_label), ylabel=_text(chart.y_label))
    axes.grid(color=colours["grid"], linewidth=0.6)
    if handles and chart.legend != "none":
        axes.legend(handles, labels, loc=chart.legend, frameon=False)


def _write(figure: "Figure", path: Pathlike) -> None:
    suffix = choice("a figure's type", Path(path).suffix.lower(), SUFFIXES)
    with replacing(path) as temporary:
        figure.savefig(temporary, format=suffix.removeprefix("."), dpi=_DPI)


def _theme_settings(colours: Mapping[str, str]) -> _Settings:
    foregrounds = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    backgrounds = ("figure.facecolor", "axes.facecolor", "savefig.facecolor")
    return {
        **dict.fromkeys(foregrounds, colours["text"]),
        **dict.fromkeys(backgrounds, colours["background"]),
        "font.size": _FONT_POINTS,
        "pdf.fonttype": _TRUETYPE,
        "axes.axisbelow": True,
    }


def save_charts(path: Pathlike, charts: Sequence[Chart], title: str = "", theme: str = "light") -> None:
    """Draw `charts` one above the other, in the format that the path's suffix names."""
    import matplotlib
    from matplotlib.figure import Figure

    colours = resources.table("themes.toml")[theme]
    with matplotlib.rc_context(_theme_settings(colours)):
        height = _BASE_HEIGHT_INCHES + _CHART_HEIGHT_INCHES * len(charts)
        figure = Figure((_WIDTH_INCHES, height), layout="constrained")
        column = figure.subplots(len(charts), squeeze=False, height_ratios=[chart.height for chart in charts])[:, 0]
        for axes, chart in zip(column, charts, strict=True):
            _draw(axes, chart, colours)
        column[0].set_title(_text(title), fontsize=_FONT_POINTS)
        _write(figure, path)


def save_cells(path: Pathlike, cells: np.ndarray, title: str) -> None:
    """A 2D medium, with kept sites dark as in the paper."""
    from matplotlib.figure import Figure

    figure = Figure(_CELLS_INCHES, layout="constrained")
    axes = figure.subplots()
    edges = np.arange(len(cells) + 1)
    axes.pcolormesh(edges, edges, cells, cmap="Blues", vmin=0, vmax=1.1, edgecolors="white", linewidth=4 / len(cells))
    axes.set(aspect=1, title=_text(title), xticks=[], yticks=[])
    _write(figure, path)
