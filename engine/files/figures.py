"""Charts as PNG, SVG or PDF files, drawn by matplotlib with no display."""

import io
import math
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sierpinski.engine.charts.chart import SUBSCRIPT, SUPERSCRIPT, Figure, grid_places
from sierpinski.engine.charts.colours import theme_entries
from sierpinski.engine.errors import choice
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.files.figure_axes import (
    POINTS_TO_AN_INCH,
    Settings,
    clear_the_legend,
    draw_chart,
    label_ends,
    markers_for,
    mathtext,
    part_end_labels,
)
from sierpinski.engine.files.legible import legible

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure as Page


SUFFIXES = (".png", ".svg", ".pdf")
_TRUETYPE = 42  # PDF's code for fonts that stay text, which journals ask for
_SVG_TEXT = re.compile(r"(<text[^>]*>)([^<]*)")
_LINE_SPACING, _CHARACTER_WIDTH = 1.45, 0.56  # in units of the font size
_SMALL_TYPE = 0.8  # the notes' font size, relative to the rest
_BOTTOM_LINES, _PADDING_LINES = 0.6, 0.4
_KEY_SPACING, _MOST_BELOW = (
    1.12,
    0.5,
)  # of a legend's rows, in lines; and the most of the page that goes below the charts
_PAPER_BASE_INCHES, _PAPER_CHART_INCHES = 2.6, 2.0  # a paper figure's height: a base, plus so much for each chart
_CELLS_INCHES, _AXES_INCHES = (4.4, 4.6), (6.4, 5.4)


class _Shape(NamedTuple):
    width: float  # inches
    height: float | None  # None grows with the charts
    dpi: int
    font_points: float
    title_points: float
    boldness: float  # scales lines and markers
    legend_columns: int


SHAPES = {"paper": _Shape(6.4, None, 250, 11, 11, 1.0, 1), "slide": _Shape(16, 9, 120, 23, 30, 2.0, 2)}


def _with_svg_scripts(found: re.Match[str]) -> str:
    raised = SUPERSCRIPT.sub(r'<tspan baseline-shift="super" font-size="70%">\1</tspan>', found[2])
    return found[1] + SUBSCRIPT.sub(r'\1<tspan baseline-shift="sub" font-size="70%">\2</tspan>', raised)


def _wrapped(text: str, shape: _Shape, size: float = 1.0) -> list[str]:
    characters = shape.width * POINTS_TO_AN_INCH / (_CHARACTER_WIDTH * size * shape.font_points)
    return textwrap.wrap(legible(text), int(characters))


def _lay_out(figure: Figure, shape: _Shape, colours: Mapping[str, str]) -> "Page":
    """Build the matplotlib figure: from the top, the title, the charts, any outside legend, and the notes."""
    from matplotlib.figure import Figure as Page

    charts, line = figure.charts, _LINE_SPACING * shape.font_points / POINTS_TO_AN_INCH
    keyed = [chart for chart in charts if chart.legend == "outside"]
    entries = sum(bool(series.label) for chart in keyed for series in chart.series) + any(chart.band for chart in keyed)
    notes = [part for note in figure.notes for part in _wrapped(note, shape, _SMALL_TYPE)]
    key_rows = math.ceil(entries / shape.legend_columns)
    below = line * _SMALL_TYPE * (key_rows * _KEY_SPACING + len(notes) + _BOTTOM_LINES)
    height = (
        shape.height or _PAPER_BASE_INCHES + _PAPER_CHART_INCHES * sum(chart.column == 0 for chart in charts) + below
    )
    page = Page((shape.width, height), layout="constrained")
    title_size = shape.title_points / shape.font_points
    is_long = len(_wrapped(figure.title, shape, title_size)) > 1
    title = [
        part
        for clause in (figure.title.split(": ") if is_long else [figure.title])
        for part in _wrapped(clause, shape, title_size)
    ]
    if title:
        page.suptitle("\n".join(map(mathtext, title)), fontsize=shape.title_points)
    bottom, padding = min(below / height, _MOST_BELOW), _PADDING_LINES * line
    page.set_layout_engine("constrained", rect=(0, bottom, 1, 1 - bottom), w_pad=padding, h_pad=padding)
    if any(chart.column for chart in charts):
        places = grid_places(charts)
        grid = page.subplots(*(np.max(places, axis=0) + 1), squeeze=False)
        all_axes = np.array([grid[place] for place in places])
    elif shape.height and not charts[0].shares_x_axis:  # a slide is wide
        all_axes = page.subplots(1, len(charts), squeeze=False).ravel()
    else:
        all_axes = page.subplots(len(charts), squeeze=False, height_ratios=[chart.height for chart in charts]).ravel()
    small = _SMALL_TYPE * shape.font_points
    end_labels = []
    for axes, chart in zip(all_axes, charts, strict=True):
        key = draw_chart(axes, chart, colours, markers_for(charts), shape.boldness)
        end_labels.append(label_ends(axes, chart, colours, small))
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
        elif key and chart.legend not in ("none", "ends"):
            axes.legend(handles, labels, loc=chart.legend, edgecolor="none", framealpha=0.9, fontsize=small)
    page.text(
        0.5,
        padding / height,
        "\n".join(map(mathtext, notes)),
        ha="center",
        va="bottom",
        fontsize=small,
        color=colours["muted"],
    )
    page.draw_without_rendering()
    if any(end_labels):  # the axes must now stay where they are, since the labels are about to be fitted to them
        page.set_layout_engine("none")
    for axes, chart, its_labels in zip(all_axes, charts, end_labels, strict=True):
        clear_the_legend(axes, chart)
        part_end_labels(axes, its_labels)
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


def _theme_settings(colours: Mapping[str, str]) -> Settings:
    foregrounds = ("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color")
    backgrounds = ("figure.facecolor", "axes.facecolor", "savefig.facecolor")
    return {
        **dict.fromkeys(foregrounds, colours["text"]),
        **dict.fromkeys(backgrounds, colours["background"]),
        "svg.fonttype": "none",  # so that text stays text
        "pdf.fonttype": _TRUETYPE,
        "axes.axisbelow": True,
    }


@contextmanager
def _laid_out(figure: Figure, shape: str, theme: str, suffix: str) -> Iterator["Page"]:
    """The matplotlib figure, with the settings in force that it must be saved under."""
    import matplotlib

    colours, proportions = theme_entries(theme), SHAPES[shape]
    settings: Settings = {"font.size": proportions.font_points, "savefig.format": suffix.removeprefix(".")}
    with matplotlib.rc_context(_theme_settings(colours) | settings):
        yield _lay_out(figure, proportions, colours)


def save_figure(path: Pathlike, figure: Figure, shape: str = "paper", theme: str = "light") -> None:
    """Write a figure in the format that the path's suffix names. `shape` is a key of SHAPES."""
    with _laid_out(figure, shape, theme, _suffix(path)) as page:
        _write(page, path, SHAPES[shape].dpi)


def preview(figure: Figure, shape: str, theme: str, width: int, progress: object) -> bytes:
    """The figure as a PNG that is `width` pixels wide. It is a background job, which is given a `progress` function."""
    drawn = io.BytesIO()
    with _laid_out(figure, shape, theme, ".png") as page:
        page.savefig(drawn, format="png", dpi=width / SHAPES[shape].width)
    return drawn.getvalue()


def write_figure(path: Pathlike, figure: Figure, shape: str, theme: str, progress: object) -> None:
    """Call `save_figure` as a background job, which is always given a `progress` function."""
    save_figure(path, figure, shape, theme)


def save_axes(path: Pathlike, draw: Callable[["Axes"], object]) -> None:
    """Write a figure of one Axes, on white, which `draw` fills."""
    import matplotlib
    from matplotlib.figure import Figure as Page

    settings: Settings = {"savefig.format": _suffix(path).removeprefix(".")}
    with matplotlib.rc_context(_theme_settings(theme_entries("light")) | settings):
        page = Page(_AXES_INCHES, layout="constrained")
        draw(page.subplots())
        _write(page, path, SHAPES["paper"].dpi)


def save_cells(path: Pathlike, cells: np.ndarray, title: str) -> None:
    """Write a picture of a 2D medium, with kept sites dark as in the paper."""
    from matplotlib.figure import Figure as Page

    page = Page(_CELLS_INCHES, layout="constrained")
    axes = page.subplots()
    edges = np.arange(len(cells) + 1)
    axes.pcolormesh(edges, edges, cells, cmap="Blues", vmin=0, vmax=1.1, edgecolors="white", linewidth=4 / len(cells))
    axes.set(aspect=1, title=mathtext(title), xticks=[], yticks=[])
    _write(page, path, SHAPES["paper"].dpi)
