"""How results draw themselves on a matplotlib Axes."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sierpinski.engine.charts.chart import Figure, panels_of
from sierpinski.engine.charts.colours import theme_entries
from sierpinski.engine.charts.distribution import distribution_figure
from sierpinski.engine.charts.escape import escape_figure
from sierpinski.engine.charts.exact import exact_figure
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_figure import fit_figure
from sierpinski.engine.charts.returns import returns_figure
from sierpinski.engine.drawable import draw
from sierpinski.engine.exact.curve import ExactCurve
from sierpinski.engine.files.figure_axes import draw_chart, markers_for, mathtext
from sierpinski.engine.measurement.distribution import Distribution
from sierpinski.engine.measurement.escape import Escape
from sierpinski.engine.measurement.returns import Returns
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.trajectories import Trajectories

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = theme_entries("light")
_MARGIN_SITES, _MARGIN_SHARE = 3, 0.06  # of the medium that is drawn round a path
_MOST_CELLS_ACROSS = 4000
_UNDER_THE_AXES = (0.5, -0.12)
_WIDER_THAN_ANY_PATH = 2**32
_MOST_VECTOR_MARKS = 200_000  # a path with more is embedded as a picture, so that the file still opens
_POINTS_ACROSS, _THINNEST, _THICKEST = 140, 0.3, 2.5  # a path's line is the first over the sites across, within these


def _draw_figure(axes: "Axes", figure: Figure) -> None:
    """Draw a figure's one chart. Axes that already hold a curve keep their range, widened to suit."""
    (chart,) = figure.charts
    if axes.has_data():
        x, y = (*axes.get_xlim(), *chart.x_range), (*axes.get_ylim(), *chart.y_range)
        chart = replace(chart, x_range=(min(x), max(x)), y_range=(min(y), max(y)))
    key = draw_chart(axes, replace(chart, top_ticks=()), _COLOURS, markers_for([chart]), boldness=1.0)
    for handle, label in key:
        handle.set_label(label)
    axes.legend(fontsize="small")
    axes.set_title(mathtext(figure.title), fontsize="medium")


@draw.register(Run)
def _draw_run(run: Run, axes: "Axes") -> None:
    _draw_figure(axes, fit_figure(FitPlot([run]), "upper"))


@draw.register(ExactCurve)
def _draw_exact_curve(curve: ExactCurve, axes: "Axes") -> None:
    _draw_figure(axes, exact_figure(curve, "upper"))


@draw.register(Escape)
def _draw_escape(found: Escape, axes: "Axes") -> None:
    figure = escape_figure(found)
    _draw_figure(axes, figure._replace(charts=panels_of(figure.charts, "upper")))


@draw.register(Returns)
def _draw_returns(found: Returns, axes: "Axes") -> None:
    _draw_figure(axes, returns_figure(found))


@draw.register(Distribution)
def _draw_distribution(found: Distribution, axes: "Axes") -> None:
    _draw_figure(axes, distribution_figure(found))


def _draw_medium(axes: "Axes", medium: Medium, start: np.ndarray, box: np.ndarray) -> None:
    """Draw the kept sites of a 2D medium in `box` (2, 2), which is measured from `start`."""
    from matplotlib.colors import ListedColormap

    depth = max(0, math.ceil(math.log(np.ptp(box, axis=0).max() / _MOST_CELLS_ACROSS, medium.base)))
    cell = medium.base**depth
    first, last = (box + start) // cell
    middles = [np.arange(low, high + 1) * cell + cell // 2 for low, high in zip(first, last, strict=True)]
    (left, top), (right, bottom) = np.stack([first, last + 1]) * cell - start - 0.5
    shades = ListedColormap([_COLOURS["hole"], _COLOURS["kept"]])
    kept = medium.sample(middles, depth)
    axes.imshow(kept, cmap=shades, vmin=0, vmax=1, extent=(left, right, bottom, top), interpolation="none")


@draw.register(Trajectories)
def _draw_first_path(paths: Trajectories, axes: "Axes") -> None:
    """Draw the first walker's path, coloured by time: its bonds, or at equal times only the sites that were sampled.

    In 2D it lies over the medium. In 3D it is seen along z, with no medium.
    """
    from matplotlib.collections import Collection, LineCollection
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    start, times = paths.starts[0], paths.t[0]
    shifts = (paths.positions[0] - start if paths.absolute else paths.positions[0])[:, :2]
    margin = _MARGIN_SITES + int(_MARGIN_SHARE * np.ptp(shifts, axis=0).max())
    box = np.stack([shifts.min(axis=0) - margin, shifts.max(axis=0) + margin]).astype(np.int64)
    if paths.medium.dim == 2:
        _draw_medium(axes, paths.medium, start, box)
    # Each site or bond is drawn once, at the last time that it was used. A bond is named by the sum of its ends.
    keys = shifts if paths.every else shifts[:-1] + shifts[1:]
    numbered = keys.astype(np.int64) @ (_WIDER_THAN_ANY_PATH, 1)
    _, from_the_end = np.unique(numbered[::-1], return_index=True)
    rows = np.sort(len(keys) - 1 - from_the_end)
    ramp, norm = LinearSegmentedColormap.from_list("time", _COLOURS["ramp"]), Normalize(times[0], paths.until)
    width = float(np.clip(_POINTS_ACROSS / np.ptp(box, axis=0).max(), _THINNEST, _THICKEST))
    marks: Collection
    if paths.every:
        marks = axes.scatter(
            shifts[rows, 0], shifts[rows, 1], (2 * width) ** 2, times[rows], cmap=ramp, norm=norm, lw=0
        )
    else:
        bonds = np.stack([shifts[rows], shifts[rows + 1]], axis=1)
        marks = LineCollection(list(bonds), array=times[rows + 1], cmap=ramp, norm=norm, lw=width, capstyle="round")
        axes.add_collection(marks)
    marks.set_rasterized(len(rows) > _MOST_VECTOR_MARKS)
    axes.plot(*shifts[0], "o", markerfacecolor=_COLOURS["background"], color=_COLOURS["text"], label="start")
    axes.plot(*shifts[-1], "s", color=_COLOURS["text"], label="end")
    axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=_UNDER_THE_AXES, ncols=2, frameon=False)
    axes.figure.colorbar(marks, ax=axes, label="time t")
    (left, top), (right, bottom) = box
    seen = ", seen along z" if paths.medium.dim == 3 else ""
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect=1, xlabel="x − x₀", ylabel="y − y₀")
    axes.set_title(mathtext(f"{paths.medium.title}: walker {paths.particles[0]}{seen}"), fontsize="medium")
