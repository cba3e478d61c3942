"""The keys in a pane's lower corners: a scale bar, and a ramp of colours. Lengths are in pixels at scale 1."""

import math
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import (
    QLinearGradient,
)

from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.labels import BOTTOM_LEFT, BOTTOM_RIGHT, LEGEND_TYPE, SMALL_TYPE, TOP_LEFT, USUAL_TYPE, Labels

_LONGEST_BAR, _LONGEST_BAR_SHARE = 170, 0.35  # the second is of the pane's width
_BAR_BOX_HEIGHT, _BAR_THICKNESS = 35, 4
_BAR_RISE, _BAR_TEXT_RISE = 8, 11  # above the bottom of its box
_LEGEND_WIDTH, _LEGEND_HEIGHT, _LEGEND_TITLE_PADDING = 150, 52, 14
_ABOVE_THE_RAMP, _BELOW_THE_RAMP = 23, 21
_MOST_SITES_IN_FULL = 1e7


class Legend(NamedTuple):
    title: str
    ramp: str  # a role in themes.toml
    low: str
    high: str


def sites_in_words(count: float) -> str:
    if count == 1:
        return "1 site"
    if count < _MOST_SITES_IN_FULL:
        return f"{count:,.0f} sites"
    return f"{count:.1e} sites".replace("e+", "e")


def draw_scale_bar(labels: Labels, camera: Camera, base: int) -> None:
    """Its length is a power of `base`, so that it matches the fractal's blocks."""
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


def draw_legend(labels: Labels, camera: Camera, legend: Legend) -> None:
    scale, right, bottom = labels.scale, camera.width - labels.margin, camera.height - labels.margin
    width = max(_LEGEND_WIDTH * scale, labels.text_width(legend.title, LEGEND_TYPE) + _LEGEND_TITLE_PADDING * scale)
    box = QRectF(right - width, bottom - _LEGEND_HEIGHT * scale, width, _LEGEND_HEIGHT * scale)
    labels.backing(box)
    gradient, stops = QLinearGradient(box.left(), 0, right, 0), labels.theme.colours(legend.ramp)
    for index, colour in enumerate(stops):
        gradient.setColorAt(index / (len(stops) - 1), colour)
    ramp = box.adjusted(labels.padding, _ABOVE_THE_RAMP * scale, -labels.padding, -_BELOW_THE_RAMP * scale)
    labels.painter.fillRect(ramp, gradient)
    labels.put(legend.title, box.left(), box.top(), TOP_LEFT, LEGEND_TYPE, backed=False)
    labels.put(legend.low, box.left(), bottom, BOTTOM_LEFT, SMALL_TYPE, "muted", backed=False)
    labels.put(legend.high, right, bottom, BOTTOM_RIGHT, SMALL_TYPE, "muted", backed=False)
