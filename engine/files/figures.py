"""Charts as PNG, SVG or PDF files, drawn by matplotlib with no display."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sierpinski import resources
from sierpinski.engine.charts.chart import SUBSCRIPT, Chart
from sierpinski.engine.errors import choice
from sierpinski.engine.files.disk import Pathlike, replacing

SUFFIXES = (".png", ".svg", ".pdf")
_STYLES: dict[str, dict[str, Any]] = {
    "points": {"fmt": "o", "markersize": 4.5},
    "rings": {"fmt": "o", "markersize": 9, "markerfacecolor": "none", "markeredgewidth": 1.5},
    "line": {"fmt": "-", "linewidth": 1.8},
    "thin": {"fmt": "-", "linewidth": 1},
    "dashed": {"fmt": "--", "linewidth": 1.4},
}


def _text(plain: str) -> str:
    """Subscripts become mathtext. A dollar sign in a file's name does not."""
    return SUBSCRIPT.sub(r"$\\mathregular{\1_\2}$", plain.replace("$", r"\$"))


def _draw(axes: Any, chart: Chart, colours: dict[str, Any]) -> None:
    if chart.band:
        axes.axvspan(*chart.band, color=colours["accent"], alpha=0.07, linewidth=0)
    keys = []
    for series in chart.series:
        drawn = axes.errorbar(
            series.x, series.y, series.y_err, series.x_err, color=colours[series.colour], **_STYLES[series.style]
        )
        keys += [(drawn, _text(series.label))] * bool(series.label)
    for mark in chart.marks:
        colour = colours[mark.colour]
        (axes.axvline if mark.vertical else axes.axhline)(mark.at, color=colour, linestyle=":")
        where, system = (
            ((mark.at, mark.height), ("data", "axes fraction"))
            if mark.vertical
            else ((0.02, mark.at), ("axes fraction", "data"))
        )
        axes.annotate(_text(mark.label), where, (4, 3), system, "offset points", color=colour)
    for axis, ticks in ((axes.xaxis, chart.x_ticks), (axes.yaxis, chart.y_ticks)):
        if ticks is not None:
            axis.set_ticks([at for at, _ in ticks], [_text(label) for _, label in ticks])
    axes.set(xlim=chart.x_range, ylim=chart.y_range, xlabel=_text(chart.x_label), ylabel=_text(chart.y_label))
    axes.grid(color=colours["grid"], linewidth=0.6)
    if keys and chart.legend != "none":
        axes.legend(*zip(*keys, strict=True), loc=chart.legend, frameon=False)


def _write(figure: Any, path: Pathlike) -> None:
    suffix = choice("a figure's type", Path(path).suffix.lower(), SUFFIXES)
    with replacing(path) as temporary:
        figure.savefig(temporary, format=suffix[1:], dpi=250)


def save_charts(path: Pathlike, charts: Sequence[Chart], title: str = "", theme: str = "light") -> None:
    """One above the other."""
    import matplotlib
    from matplotlib.figure import Figure

    colours = resources.table("themes.toml")[theme]
    inks = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    papers = ("figure.facecolor", "axes.facecolor", "savefig.facecolor")
    style: Any = dict.fromkeys(inks, colours["text"]) | dict.fromkeys(papers, colours["background"])
    with matplotlib.rc_context(style | {"font.size": 11, "pdf.fonttype": 42, "axes.axisbelow": True}):
        figure = Figure((6.4, 2.6 + 2.0 * len(charts)), layout="constrained")
        column = figure.subplots(len(charts), squeeze=False, height_ratios=[c.height for c in charts])[:, 0]
        for axes, chart in zip(column, charts, strict=True):
            _draw(axes, chart, colours)
        column[0].set_title(_text(title), fontsize=11)
        _write(figure, path)


def save_cells(path: Pathlike, cells: np.ndarray, title: str) -> None:
    """A 2D medium, with kept sites dark as in the paper."""
    from matplotlib.figure import Figure

    figure = Figure((4.4, 4.6), layout="constrained")
    axes = figure.subplots()
    edges = np.arange(len(cells) + 1)
    axes.pcolormesh(edges, edges, cells, cmap="Blues", vmin=0, vmax=1.1, edgecolors="white", linewidth=4 / len(cells))
    axes.set(aspect=1, title=_text(title), xticks=[], yticks=[])
    _write(figure, path)
