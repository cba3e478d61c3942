"""Where the labels at the ends of curves go, so that none covers another. Both the window and figures use it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sierpinski.engine.charts.chart import Chart, Series

_NEAR_THE_EDGE = 0.15  # of the x range


class EndLabel(NamedTuple):
    """A label's box before it is moved, in any one unit of length. It starts at `left`, and is centred on `middle`."""

    left: float
    middle: float
    width: float
    height: float


def labelled_ends(chart: Chart) -> list[Series]:
    """The series of a chart that have a label at their end."""
    return [series for series in chart.series if chart.legend == "ends" and series.label and len(series.x)]


def label_x(series: Series, chart: Chart) -> float:
    """Where a series' label starts: at its last point, or if that is near the right edge, in the margin."""
    left, right = chart.x_range
    is_near_the_edge = series.x[-1] > right - _NEAR_THE_EDGE * (right - left)
    return right if is_near_the_edge and series.style != "head" else float(series.x[-1])


def _spread(labels: Sequence[EndLabel], low: float, high: float) -> np.ndarray:
    """The middles of labels that stand in one column, in ascending order, moved as little as keeps them apart."""
    heights = np.array([label.height for label in labels])
    packed = heights.cumsum() - heights / 2  # their middles, if they stood one on another from 0
    groups: list[list[float]] = []  # of labels that touch: where each would like the stack's foot to be
    for label, offset in zip(labels, packed, strict=True):
        groups.append([label.middle - offset])
        while len(groups) > 1 and np.mean(groups[-2]) > np.mean(groups[-1]):
            groups[-2:] = [groups[-2] + groups[-1]]
    feet = np.concatenate([np.full(len(group), np.mean(group)) for group in groups])
    return packed + np.maximum(low, np.minimum(feet, high - heights.sum()))


def spread_apart(labels: Sequence[EndLabel], low: float, high: float) -> list[float]:
    """Each label's new middle, between `low` and `high`. Only labels that share some width move each other."""
    columns: list[list[int]] = []
    right = -np.inf
    for index in sorted(range(len(labels)), key=lambda index: labels[index].left):
        if labels[index].left >= right:
            columns.append([])
        columns[-1].append(index)
        right = max(right, labels[index].left + labels[index].width)
    middles = np.zeros(len(labels))
    for column in columns:
        column.sort(key=lambda index: labels[index].middle)
        middles[column] = _spread([labels[index] for index in column], low, high)
    return middles.tolist()
