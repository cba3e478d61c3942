"""Draws a sponge's cavities as solid boxes.

Small ones shrink away with distance, and any that block the view become transparent ("glass").
"""

import math
from typing import NamedTuple

import numpy as np

from sierpinski.engine.geometry.cavities import Cavities, CavityOrder
from sierpinski.engine.geometry.lighting import TO_THE_SUN
from sierpinski.engine.media.medium import Medium
from sierpinski.gui.scene.common.camera import Camera, smoothstep
from sierpinski.gui.scene.common.gl import Programs, Vertices, set_state
from sierpinski.gui.style.theme import Theme

_FOG_FROM, _FARTHEST = 0.25, 1.75  # in spans from the centre: where the fog begins, and where nothing is left
_REACH = 5.0  # how far from the centre the cavities of a level are drawn, in the blocks that hold them
_FULL_SIZE_WITHIN = 0.88  # of that reach
_SMALLEST_CELL = 1 / 54  # of the span. Finer levels are left out.
_SECONDS_TO_GROW = 0.6  # for a level that comes or goes
_LEAST_SIZE = 0.25  # of its full size. A box that has shrunk further would be a speck.
_SLACK = 0.35  # cavities are listed this much further, so that the list lasts while the camera moves
_LEVELS_PAST_THE_SPAN = 4
# The line of sight is kept clear by spheres along it: (fraction of the way from the centre to the eye, radius in spans)
_CLEAR_BALLS = np.array([(0.2, 0.12), (0.33, 0.24), (0.52, 0.36), (0.75, 0.42), (1.0, 0.5)])
_GLASS_AT, _SOLID_AT = 0.92, 1.08  # distances from the centre of one of those spheres, in its radii
_SMALL, _LARGE = 0.11, 0.22  # sides in spans. A large box in the way turns transparent; a small one shrinks away.
_SMALL_CLEARED_FROM = (-0.07, -0.03)  # spans in front of the centre. The finest boxes there would only hide the trail.
_NARROWER_FOR_THE_LARGE = 0.65  # so that a wall which the walker only skirts stays solid
_FINEST = 0.05  # side in spans
_FAINTEST_GLASS, _OUTLINE, _SMALL_OUTLINE = 0.07, 0.4, 0.22
_GLASS_OUTLINE = 0.4  # as a fraction of an opaque box's outline
_ALPHA_COLUMN = 10  # of a face's row
_LINE_PIXELS = 1.3
_GRID_FROM, _GRID_FULL, _STRONGEST_GRID = 7, 40, 0.16  # pixels to a site, at scale 1; and the lines' strength


def _reach(base: int, level: int | np.ndarray, span: float) -> np.ndarray:
    return np.minimum(_REACH * float(base) ** (level + 1), _FARTHEST * span)


def finest_level(base: int, span: float) -> int:
    return max(0, math.ceil(math.log(_SMALLEST_CELL * span, base)))


def cavity_order(medium: Medium, origin: np.ndarray, camera: Camera, finest: int) -> CavityOrder:
    """The specification of the cavities to list for this camera, from level `finest` up.

    It stays the same through small camera moves, so that the list can be reused.
    """
    span = (1 + _SLACK) ** math.ceil(math.log(camera.span, 1 + _SLACK))
    coarsest = math.ceil(math.log(span, medium.base)) + _LEVELS_PAST_THE_SPAN
    reaches = {level: float(_reach(medium.base, level, span)) for level in range(finest, coarsest + 1)}
    step = math.ceil(_SLACK * reaches[finest] / 2)
    middle = np.rint(camera.centre / step).astype(np.int64) * step
    padded = tuple((level, math.ceil(reach) + 2 * step) for level, reach in reaches.items())
    return CavityOrder(medium, tuple(origin.tolist()), tuple(middle.tolist()), padded)


def _distances(points: np.ndarray, centres: np.ndarray, half_sizes: np.ndarray) -> np.ndarray:
    """The distances (..., n) from each point (..., 3) to the nearest part of each of n boxes."""
    outside = np.maximum(abs(centres - points[..., None].astype(np.float32)) - half_sizes, 0)
    return np.sqrt((outside * outside).sum(axis=-2))


class Boxes(NamedTuple):
    """The cavities to draw, as axis-aligned boxes. They run along each array's last axis, where numpy is fastest."""

    centres: np.ndarray  # (3, n), relative to the camera's centre
    half_sizes: np.ndarray  # (3, n)
    levels: np.ndarray  # (n,)
    solidity: np.ndarray  # (n,): 1 if it is opaque, and 0 if it is fully transparent

    def only(self, indices: np.ndarray) -> "Boxes":
        return Boxes(*(array.take(indices, axis=-1) for array in self))


def _sides(half_sizes: np.ndarray, camera: Camera) -> np.ndarray:
    """The longest side of each box, in spans."""
    return 2 * half_sizes.max(axis=0) / camera.span


def _largeness(half_sizes: np.ndarray, camera: Camera) -> np.ndarray:
    return smoothstep(_SMALL, _LARGE, _sides(half_sizes, camera))


def _solidity(boxes: Boxes, camera: Camera) -> np.ndarray:
    """Each box's opacity: 0 if it blocks the line of sight to the centre, rising to 1 if it is clear of it."""
    shares, radii = _CLEAR_BALLS.T
    distances = _distances(np.outer(shares, camera.eye - camera.centre), boxes.centres, boxes.half_sizes)
    sides = _sides(boxes.half_sizes, camera)
    narrowing = 1 - _NARROWER_FOR_THE_LARGE * smoothstep(_LARGE, 3 * _LARGE, sides)
    solidity = smoothstep(_GLASS_AT, _SOLID_AT, (distances / (radii[:, None] * camera.span)).min(axis=0) / narrowing)
    is_finest = smoothstep(2 * _FINEST, _FINEST, sides)
    return solidity * (1 - is_finest * smoothstep(*_SMALL_CLEARED_FROM, camera.basis[2] @ boxes.centres / camera.span))


def boxes_in_view(cavities: Cavities, base: int, camera: Camera, finest: float) -> Boxes:
    """The visible cavities as boxes, nearest first. If `finest` is between two levels, the lower is partly grown."""
    centres = np.ascontiguousarray((cavities.centres.T - camera.centre[:, None]), np.float32)
    half_sizes = np.ascontiguousarray(cavities.half_sizes.T, np.float32)
    reach = _reach(base, np.arange(cavities.levels.max(initial=0) + 1), camera.span)[cavities.levels]
    size = smoothstep(reach, _FULL_SIZE_WITHIN * reach, _distances(np.zeros(3), centres, half_sizes))
    size *= smoothstep(finest - 1, finest, cavities.levels)
    shown = np.flatnonzero((size > _LEAST_SIZE) & camera.sees(cavities.centres, math.sqrt(3) * half_sizes.max(axis=0)))
    boxes, size = Boxes(centres, half_sizes, cavities.levels, size).only(shown), size[shown]

    solidity, largeness = _solidity(boxes, camera), _largeness(boxes.half_sizes, camera)
    size *= 1 - (1 - solidity) * (1 - largeness)
    solidity = 1 - (1 - solidity) * smoothstep(0, _LEAST_SIZE, largeness)  # the rest turn transparent
    boxes = Boxes(boxes.centres, boxes.half_sizes * size, boxes.levels, solidity)
    nearest_first = np.argsort(_distances(camera.eye - camera.centre, boxes.centres, boxes.half_sizes))
    return boxes.only(nearest_first[size[nearest_first] > _LEAST_SIZE])


def _faces(boxes: Boxes, camera: Camera, theme: Theme) -> np.ndarray:
    """A row of box.vert's attributes for each face that is turned to the eye, box by box."""
    to_eye = (camera.eye - camera.centre)[:, None] - boxes.centres
    box, axis = np.nonzero((abs(to_eye) > boxes.half_sizes).T)
    largeness, palette = _largeness(boxes.half_sizes, camera), theme.rgb("cavities")
    alpha = np.maximum(boxes.solidity, _FAINTEST_GLASS * largeness)
    outline = _OUTLINE * largeness * np.maximum(boxes.solidity, _GLASS_OUTLINE) + _SMALL_OUTLINE * boxes.solidity * (
        1 - largeness
    )
    per_box = np.vstack([boxes.centres, boxes.half_sizes, outline, palette[boxes.levels % len(palette)].T, alpha])
    return np.hstack([per_box.T[box], np.eye(3)[axis] * np.sign(to_eye[axis, box])[:, None]])


class CavityLayer:
    """Draws a sponge's cavities for the inside view, in an opaque pass and a transparent pass."""

    def __init__(self, programs: Programs) -> None:
        self.finest = 0.0  # the finest level that is drawn; between two while one grows or shrinks
        self._programs = programs
        attributes = {"centre": 3, "extent": 4, "colour": 4, "normal": 3, "corner": 2}
        self._solid, self._glass = Vertices(attributes, quads=True), Vertices(attributes, quads=True)

    def approach_detail(self, base: int, span: float, seconds: float) -> None:
        """Move `finest` towards the level that suits this span. It is never more than one level away."""
        wanted = finest_level(base, span)
        still_to_go = max(0.0, min(1.0, abs(self.finest - wanted)) - seconds / _SECONDS_TO_GROW)
        self.finest = wanted + math.copysign(still_to_go, self.finest - wanted)

    def set(self, cavities: Cavities, base: int, camera: Camera, theme: Theme) -> None:
        faces = _faces(boxes_in_view(cavities, base, camera, self.finest), camera, theme)
        is_solid = faces[:, _ALPHA_COLUMN] == 1
        self._solid.upload(faces[is_solid])
        self._glass.upload(faces[~is_solid][::-1])

    def draw(self, camera: Camera, theme: Theme, lamp: np.ndarray, scale: float, glass: bool) -> None:
        """Draw the opaque boxes, or with `glass` the transparent ones.

        The opaque ones go before the walkers, and the transparent ones after. `lamp` (3,) is the walker's position,
        which lights nearby boxes.
        """
        set_state(blend=glass, depth="less", write_depth=not glass)
        (self._glass if glass else self._solid).draw(
            self._programs.get("box"),
            background=theme.rgb("background"),
            outline=theme.rgb("cavity_outline"),
            shadow_colour=theme.rgb("cavity_shadow"),
            sun=TO_THE_SUN,
            to_eye=camera.basis[2],
            glow=theme.rgb("lamp"),
            lamp=camera.in_view(lamp),
            fog_range=(_FOG_FROM, _FARTHEST),
            line_pixels=max(1.0, _LINE_PIXELS * scale),
            grid=_STRONGEST_GRID * smoothstep(_GRID_FROM, _GRID_FULL, camera.pixels_per_site / scale),
            **camera.lens(camera.centre),
        )
