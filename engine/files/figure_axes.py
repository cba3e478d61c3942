"""Draws one chart on matplotlib axes. figures.py arranges them on a page."""

import itertools
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from sierpinski.engine.charts.chart import SUBSCRIPT, SUPERSCRIPT, Chart, Mark, y_range_clear_of_legend
from sierpinski.engine.charts.end_labels import EndLabel, label_x, labelled_ends, spread_apart
from sierpinski.engine.files.legible import legible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Annotation


# Keyword arguments or rcParams. Each of matplotlib's has a type of its own.
Settings: TypeAlias = dict[Any, Any]
_Key: TypeAlias = list[tuple[Any, str]]  # the entries of a legend: whatever was drawn, and its label

POINTS_TO_AN_INCH = 72
_BAND_ALPHA, _LABEL_BACKING_ALPHA = 0.09, 0.85
_LABEL_OFFSET_POINTS = (4, 3)  # from a mark's line
_LABEL_INDENT = 0.02  # of a horizontal mark's label, as a share of the plot's width
_MARKERS = "os^DvPXh*"  # one for each colour of points in turn, so that they differ in black and white too
_END_LABEL_GAP, _LONGEST_END_LABEL = 0.6, 26  # in units of the font size; and in characters to a line
_STYLES: dict[str, Settings] = {
    "points": {"fmt": "o", "markersize": 4.5},
    "rings": {"fmt": "o", "markersize": 9, "markerfacecolor": "none", "markeredgewidth": 1.5},
    "head": {"fmt": "o", "markersize": 7.5},
    "line": {"fmt": "-", "linewidth": 1.8},
    "thin": {"fmt": "-", "linewidth": 1},
    "dashed": {"fmt": "--", "linewidth": 1.4},
}


def mathtext(plain: str) -> str:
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
    """The mathtext superscript for a matched ^(x), if x is a plain number or α.

    Anything else is left as it is, since mathtext might fail on a piece of a file's name.
    """
    return rf"$\mathregular{{^{{{found[1]}}}}}$" if re.fullmatch(r"[\d./α]+", found[1]) else found[0]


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
        mathtext(mark.label),
        position,
        xycoords=coordinates,
        xytext=_LABEL_OFFSET_POINTS,
        textcoords="offset points",
        color=colour,
    )


def markers_for(charts: Sequence[Chart]) -> dict[str, str]:
    """A marker for each colour that points have."""
    roles = dict.fromkeys(series.colour for chart in charts for series in chart.series if series.style == "points")
    return dict(zip(roles, itertools.cycle(_MARKERS)))


def _draw_axes(axes: "Axes", chart: Chart, colours: Mapping[str, str]) -> None:
    for axis, ticks in ((axes.xaxis, chart.x_ticks), (axes.yaxis, chart.y_ticks)):
        if ticks is not None:
            axis.set_ticks([at for at, _ in ticks], [mathtext(label) for _, label in ticks])
    axes.set(xlim=chart.x_range, ylim=chart.y_range, xlabel=mathtext(chart.x_label), ylabel=mathtext(chart.y_label))
    axes.tick_params(labelbottom=not chart.shares_x_axis, labelleft=not chart.shares_y_axis)
    if chart.title:
        axes.set_title(mathtext(chart.title), color=colours[chart.series[0].colour], fontsize="medium")
    if chart.is_a_picture:
        axes.set_aspect(1)
        axes.set_axis_off()
    if chart.top_ticks:
        axes.secondary_xaxis("top").set_ticks([at for at, _ in chart.top_ticks], [text for _, text in chart.top_ticks])
    axes.grid(color=colours["grid"], linewidth=0.6)


def draw_chart(
    axes: "Axes", chart: Chart, colours: Mapping[str, str], markers: Mapping[str, str], boldness: float
) -> _Key:
    key: _Key = []
    for series in chart.series:
        style: Settings = {
            name: value if isinstance(value, str) else boldness * value for name, value in _STYLES[series.style].items()
        }
        if series.style == "points":
            style["fmt"] = markers[series.colour]
        drawn = axes.errorbar(
            series.x, series.y, yerr=series.y_err, xerr=series.x_err, color=colours[series.colour], **style
        )
        if series.label:
            key.append((drawn, mathtext(series.label)))
    if chart.band:
        band = axes.axvspan(*chart.band, color=colours["accent"], alpha=_BAND_ALPHA, linewidth=0, zorder=0)
        if chart.band_label:
            key.append((band, chart.band_label))
    for mark in chart.marks:
        _draw_mark(axes, mark, colours[mark.colour])
    _draw_axes(axes, chart, colours)
    return key


def label_ends(axes: "Axes", chart: Chart, colours: Mapping[str, str], points: float) -> list["Annotation"]:
    """Write each curve's label beside its last point. The layout then leaves room for those that stick out."""
    if chart.legend == "ends":
        axes.spines["right"].set_visible(False)
    return [
        axes.annotate(
            "\n".join(map(mathtext, textwrap.wrap(legible(series.label), _LONGEST_END_LABEL))),
            (label_x(series, chart), np.clip(series.y[-1], *chart.y_range)),
            xytext=(_END_LABEL_GAP * points, 0),
            textcoords="offset points",
            va="center",
            color=colours[series.colour],
            fontsize=points,
            annotation_clip=False,
            bbox={"facecolor": colours["background"], "alpha": _LABEL_BACKING_ALPHA, "linewidth": 0, "pad": 1},
        )
        for series in labelled_ends(chart)
    ]


def part_end_labels(axes: "Axes", labels: Sequence["Annotation"]) -> None:
    """Move the end labels apart. Call it after the figure has been laid out."""
    extents = [label.get_window_extent() for label in labels]
    boxes = [EndLabel(box.x0, (box.y0 + box.y1) / 2, box.width, box.height) for box in extents]
    for label, box, middle in zip(labels, boxes, spread_apart(boxes, axes.bbox.y0, axes.bbox.y1), strict=True):
        label.xyann = label.xyann[0], (middle - box.middle) * POINTS_TO_AN_INCH / axes.figure.dpi


def clear_the_legend(axes: "Axes", chart: Chart) -> None:
    """Widen the y range so that the legend covers no data. Call it after the figure has been laid out."""
    if legend := axes.get_legend():
        box = legend.get_window_extent().transformed(axes.transAxes.inverted())
        axes.set_ylim(y_range_clear_of_legend(chart, box.width + _LABEL_INDENT, box.height + _LABEL_INDENT))
