"""The legends in a pane's lower corners: a scale bar, axes and a colour bar. Lengths are in pixels at scale 1."""

import math
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import (
    QLinearGradient,
)

from sierpinski.engine.media.medium import AXES
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.trajectory import HeatMap
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.labels import (
    BOTTOM_LEFT,
    BOTTOM_RIGHT,
    CENTRE,
    LEGEND_TYPE,
    SMALL_TYPE,
    TOP_LEFT,
    USUAL_TYPE,
    Labels,
)

_LONGEST_BAR, _LONGEST_BAR_SHARE = 170, 0.35  # the second is of the pane's width
_BAR_BOX_HEIGHT, _BAR_THICKNESS = 35, 4
_BAR_RISE, _BAR_TEXT_RISE = 8, 11  # above the bottom of its box
_LEGEND_WIDTH, _LEGEND_HEIGHT, _LEGEND_TITLE_PADDING = 150, 52, 14
_ABOVE_THE_RAMP, _BELOW_THE_RAMP = 23, 21
_AXES_BOX, _AXES_GAP, _AXIS_LENGTH, _AXIS_NAME_GAP = 62, 4, 16, 8
_MOST_SITES_IN_FULL = 1e7
_WHOLE_FROM = 100


class Legend(NamedTuple):
    """A colour bar's title, colour map, and the labels at its two ends."""

    title: str
    ramp: str  # a role in themes.toml
    low: str
    high: str


def _block_in_words(heat: HeatMap) -> str:
    return "×".join([str(heat.cell)] * heat.values.ndim) + " block" if heat.cell > 1 else "site"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= _WHOLE_FROM or value.is_integer() else f"{value:.2f}"


def heat_legend(heat: HeatMap, ramp: str) -> Legend:
    what = "time spent on" if heat.is_time else "visits to"
    return Legend(f"{what} each {_block_in_words(heat)} (log)", ramp, "0", _amount(float(heat.values.max())))


def heat_in_words(heat: HeatMap, index: tuple[int, ...]) -> str:
    """The hover text for one cell of a heat map: its number of visits, or the time spent there."""
    value = float(heat.values[index])
    if heat.is_time:
        return f"time spent on this {_block_in_words(heat)}: {_amount(value)}"
    return f"visits to this {_block_in_words(heat)}: {_amount(value)}"


def dye_legend(low: float, high: float) -> Legend:
    return Legend("walkers per site (log)", "dye", plain_number(low, 2), plain_number(high, 2))


def current_legend(axis: int) -> Legend:
    return Legend(f"current density, field along {AXES[axis]}", "heat", "0", "high")


def sites_in_words(count: float) -> str:
    if count == 1:
        return "1 site"
    return f"{count:,.0f} sites" if count < _MOST_SITES_IN_FULL else f"{plain_number(count, 2)} sites"


def draw_scale_bar(labels: Labels, camera: Camera, base: int) -> None:
    """Draw the scale bar. Its length is a power of `base`, so that it matches the fractal's blocks."""
    scale, left, bottom = labels.scale, labels.margin, camera.height - labels.margin
    most_sites = min(_LONGEST_BAR * scale, _LONGEST_BAR_SHARE * camera.width) / camera.pixels_per_site
    sites = base ** max(0, math.floor(math.log(most_sites, base)))
    length, text = sites * camera.pixels_per_site, sites_in_words(sites)
    width = max(length, labels.text_width(text, USUAL_TYPE)) + 2 * labels.padding
    labels.backing(QRectF(left, bottom - _BAR_BOX_HEIGHT * scale, width, _BAR_BOX_HEIGHT * scale))
    labels.put(text, left, bottom - _BAR_TEXT_RISE * scale, BOTTOM_LEFT, backed=False)
    labels.set_pen("text", _BAR_THICKNESS)
    start = QPointF(left + labels.padding, bottom - _BAR_RISE * scale)
    labels.painter.drawLine(start, start + QPointF(length, 0))


def draw_axes(labels: Labels, camera: Camera) -> None:
    """Draw the directions of the x, y and z axes, above the scale bar."""
    scale = labels.scale
    side = _AXES_BOX * scale
    box = QRectF(
        labels.margin, camera.height - labels.margin - (_BAR_BOX_HEIGHT + _AXES_GAP) * scale - side, side, side
    )
    labels.backing(box)
    for name, (right, up, _) in zip(AXES, camera.basis.T, strict=True):
        direction = QPointF(right, -up)
        labels.set_pen("muted", 2)
        labels.painter.drawLine(box.center(), box.center() + direction * _AXIS_LENGTH * scale)
        place = (
            box.center()
            + direction * _AXIS_LENGTH * scale
            + direction * _AXIS_NAME_GAP * scale / max(math.hypot(right, up), 0.3)
        )
        labels.put(name, place.x(), place.y(), CENTRE, LEGEND_TYPE, backed=False)


def draw_legend(labels: Labels, camera: Camera, legend: Legend) -> None:
    scale, right, bottom = labels.scale, camera.width - labels.margin, camera.height - labels.margin
    width = max(_LEGEND_WIDTH * scale, labels.text_width(legend.title, LEGEND_TYPE) + _LEGEND_TITLE_PADDING * scale)
    box = QRectF(right - width, bottom - _LEGEND_HEIGHT * scale, width, _LEGEND_HEIGHT * scale)
    if not labels.is_clear(box):  # in a narrow pane, it would overlap the scale bar
        box.moveBottom(bottom - (_BAR_BOX_HEIGHT + _AXES_GAP) * scale)
        bottom = box.bottom()
    labels.backing(box)
    gradient, stops = QLinearGradient(box.left(), 0, right, 0), labels.theme.colours(legend.ramp)
    for index, colour in enumerate(stops):
        gradient.setColorAt(index / (len(stops) - 1), colour)
    ramp = box.adjusted(labels.padding, _ABOVE_THE_RAMP * scale, -labels.padding, -_BELOW_THE_RAMP * scale)
    labels.painter.fillRect(ramp, gradient)
    labels.put(legend.title, box.left(), box.top(), TOP_LEFT, LEGEND_TYPE, backed=False)
    labels.put(legend.low, box.left(), bottom, BOTTOM_LEFT, SMALL_TYPE, "muted", backed=False)
    labels.put(legend.high, right, bottom, BOTTOM_RIGHT, SMALL_TYPE, "muted", backed=False)
