"""Draws a 2D medium, with sharp edges at every zoom."""

import math
from typing import NamedTuple

import numpy as np
from vispy import gloo

from sierpinski.engine.geometry.fields import Field
from sierpinski.engine.media.medium import Medium
from sierpinski.gui.scene.common.camera import Camera, contains
from sierpinski.gui.scene.common.gl import Programs
from sierpinski.gui.scene.common.primitives import Section, SectionDye, SectionStyle
from sierpinski.gui.state.frame import Frame

_SMALLEST_CELL_PIXELS = 1.4  # of a fractal. Finer levels are left out, or the carpet would fade to its holes' colour.
_MOST_CELLS_ACROSS = 1500
_FADE_IN_ZOOM = 2.2  # the finest level is fully drawn once its cells have grown by this much
_FADE_IN_SECONDS = 0.5  # for each level of the build
_TEXTURE_MARGIN = 0.08  # of the view, on each side
# Lines between sites appear as the sites grow: from this many pixels, gaining their whole strength over so many more
_GRID_FROM, _GRID_OVER, _STRONGEST_GRID = 10, 60, 0.3


class Quad(NamedTuple):
    """A rectangle of a texture on screen. Both arrays are float32 (4, 2), and go round it."""

    corners: np.ndarray  # in clip coordinates
    texels: np.ndarray


def quad_in_view(camera: Camera, corner: np.ndarray, cell: float, box: np.ndarray) -> Quad | None:
    """The visible part of `box` (2, 2), of a grid whose first cell's outer corner is at `corner`; all in sites."""
    view = camera.visible()
    low, high = np.maximum(box[0], view[0]), np.minimum(box[1], view[1])
    if not (low < high).all():
        return None
    points = np.array([low, (high[0], low[1]), high, (low[0], high[1])])  # float64: the view may be 10¹³ sites away
    clip = (points - camera.centre) / (view[1] - camera.centre) * (1, -1)
    return Quad(clip.astype(np.float32), ((points - corner) / cell).astype(np.float32))


def draw_section(
    section: Section, camera: Camera, corner: np.ndarray, cell: float, box: np.ndarray, style: SectionStyle
) -> None:
    """Draw the part of `section` inside `box`. The arguments are those of `quad_in_view`."""
    if quad := quad_in_view(camera, corner, cell, box):
        section.draw(*quad, style)


class _Detail(NamedTuple):
    """The level of detail at which a medium is drawn."""

    depth: int  # how many of the finest levels are left out
    finest: float  # how strongly the finest of the rest is drawn, from 0 to 1


def _detail_for(medium: Medium, camera: Camera) -> _Detail:
    smallest = _SMALLEST_CELL_PIXELS if medium.is_self_similar else 1.0
    smallest = max(smallest, max(camera.width, camera.height) / _MOST_CELLS_ACROSS)
    depth = max(0, math.ceil(math.log(smallest / camera.pixels_per_site, medium.base)))
    growth = camera.pixels_per_site * medium.base**depth / smallest
    return _Detail(depth, min(1.0, (growth - 1) / (min(medium.base, _FADE_IN_ZOOM) - 1)))


class Medium2D:
    """Draws a 2D medium from a cached texture a little larger than the view, rebuilt when the view leaves it."""

    def __init__(self, programs: Programs) -> None:
        self._section = Section(programs)
        self._made_for: object = None
        self._dye: Field | None = None
        self._dye_texture = gloo.Texture2D(np.zeros((1, 1), np.uint8), interpolation="linear")
        self._box = np.zeros((2, 2))  # the region that the texture covers, in sites

    def _update_texture(self, frame: Frame, pane: int, view: np.ndarray, depth: int) -> None:
        medium, origin, current = frame.media[pane], frame.origin(pane), frame.current_in(pane)
        wanted = medium, tuple(origin), depth, current
        if wanted == self._made_for and contains(self._box, view):
            return
        cell = medium.base**depth  # `first` and `last` count cells from the medium's own zero, not from the origin
        margin = _TEXTURE_MARGIN * (view[1] - view[0]) + cell
        first, last = (np.floor([view[0] - margin, view[1] + margin]).astype(np.int64) + origin) // cell
        axes = [np.arange(start, end + 1) * cell + cell // 2 for start, end in zip(first, last, strict=True)]
        kept = medium.sample(axes, depth)
        if current:
            self._section.set(kept | bool(medium.hole_sigma), shades=medium.look_up(current.shades, axes))
        else:
            self._section.set(kept, coarse=medium.sample(axes, depth + 1) if medium.is_self_similar else None)
        self._made_for, self._box = wanted, np.stack([first, last + 1]) * cell - origin - 0.5

    def _placed(self, dye: Field, cell: int) -> SectionDye:
        """Upload the dye's texture and locate it in the section. It has a border of zeros, which extends outwards."""
        if dye is not self._dye:
            self._dye = dye
            self._dye_texture.set_data(np.pad(np.rint(255 * dye.shares.T).astype(np.uint8), 1))
        corner, size = dye.corner - dye.cell, np.add(dye.shares.shape, 2) * dye.cell
        return SectionDye(self._dye_texture, (corner - self._box[0]) / cell, size / cell)

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float, dye: Field | None) -> None:
        medium, box, construction = frame.media[pane], camera.visible(), frame.display.construction
        depth, finest = _detail_for(medium, camera)
        if construction and construction.motion == "build" and pane == 0:
            box = frame.block(pane, construction.block_levels)
            unbuilt = construction.block_levels - construction.levels_drawn
            if unbuilt >= depth:
                depth, finest = unbuilt, min(1.0, construction.seconds_at_level / _FADE_IN_SECONDS)
        self._update_texture(frame, pane, camera.visible(), depth)
        grid = 0.0
        if depth == 0:
            grid = float(np.clip((camera.pixels_per_site / scale - _GRID_FROM) / _GRID_OVER, 0, _STRONGEST_GRID))
        theme = frame.theme
        style = SectionStyle(theme.rgb("kept"), theme.rgb("hole"), theme.rgb("heat"), finest=finest, grid=grid)
        if dye:
            style = style._replace(ramp=theme.rgb("dye"), dye=self._placed(dye, medium.base**depth))
        draw_section(self._section, camera, self._box[0], medium.base**depth, box, style)
