"""Draws walls as squares: those near the leading walker's path, and those of a see-through medium."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from sierpinski.engine.geometry.block import Block, levels_for
from sierpinski.engine.geometry.lighting import TO_THE_SUN
from sierpinski.engine.geometry.walls import Walls, walls_near, walls_of_a_block, walls_of_the_parts_visited
from sierpinski.gui.background.builder import Builder
from sierpinski.gui.scene.common.camera import Camera, smoothstep
from sierpinski.gui.scene.common.gl import Programs, Vertices, set_state
from sierpinski.gui.scene.three_d.subject import NEARBY, drawn_sites, leading_bonds, leading_site
from sierpinski.gui.state.frame import Frame

_HOPS_AWAY, _HOPS_AWAY_IN_A_ROCK = 1, 4  # from the path to the farthest walls. A rock's pores are many sites wide.
_FAINTEST = 0.2  # the strength of the farthest
_FARTHEST = 40  # sites, from the camera's centre to the last of the path that has walls
_CENTRE_STEP = 2  # sites. The centre is rounded, so that the walls need not be found again for each move of the camera.
_MOST_BONDS = 2500  # that have walls. They are the nearest to the centre.
_EDGES_FROM, _EDGES_FULL, _STRONGEST_EDGES = 4, 24, 0.45  # pixels to a square, at scale 1; and the edges' strength
_OPACITY_FROM_BEHIND = 0.06
_GLASS_OPACITY, _VISITED_OPACITY = 0.035, 0.16
_PARTS_TO_A_BLOCK = 9
_PAUSE_SECONDS = 0.03  # between builds


def _near_the_path(frame: Frame, pane: int, middle: np.ndarray, reach: int) -> Walls:
    medium, origin = frame.media[pane], frame.origin(pane)
    bonds = leading_bonds(frame, pane, np.stack([middle - reach, middle + reach]))
    sites = np.vstack([bonds.start, bonds.end, leading_site(frame, pane) - origin])
    distances = np.linalg.norm(sites - middle, axis=1)
    nearest = np.argsort(distances)[: 2 * _MOST_BONDS]
    is_a_rock = not (medium.is_self_similar or medium.is_sparse)
    hops_away = _HOPS_AWAY_IN_A_ROCK if is_a_rock and not frame.stay else _HOPS_AWAY
    return walls_near(medium, origin, sites[nearest[distances[nearest] <= reach]], hops_away)


class _Squares:
    """Builds and draws some walls. They are built by `executor`, or synchronously if that is None."""

    def __init__(self, programs: Programs, executor: Executor | None) -> None:
        self.builder: Builder[Walls] = Builder(executor, _PAUSE_SECONDS)
        self._programs = programs
        self._vertices = Vertices({"centre": 3, "normal": 4, "edges": 4, "corner": 2}, quads=True)
        self._uploaded: Walls | None = None

    def _draw(self, frame: Frame, camera: Camera, scale: float, opacity: float, *defines: str) -> None:
        walls, theme = self.builder.value, frame.theme
        if walls is None:
            return
        if walls is not self._uploaded:
            strengths = _FAINTEST + (1 - _FAINTEST) * walls.nearness
            edges = np.ones((len(strengths), 4)) if walls.creases is None else walls.creases
            self._uploaded = walls
            self._vertices.upload(np.column_stack([walls.centres, walls.normals, strengths, edges]))
        square_pixels = walls.cell * camera.pixels_per_site / scale
        set_state(blend=opacity < 1, depth="less", write_depth=opacity == 1)
        self._vertices.draw(
            self._programs.get("wall", *defines),
            eye=camera.eye,
            sun=TO_THE_SUN,
            side=walls.cell,
            colour=theme.rgb("wall"),
            edge_colour=theme.rgb("wall_edge"),
            shadow_colour=theme.rgb("shadow"),
            background=theme.rgb("background"),
            edge_strength=_STRONGEST_EDGES * smoothstep(_EDGES_FROM, _EDGES_FULL, square_pixels),
            opacity=opacity,
            **camera.lens(np.zeros(3)),
        )


class NearWalls(_Squares):
    """The walls near the path, site by site."""

    def update(self, frame: Frame, pane: int, camera: Camera) -> None:
        """Request the walls that this frame needs. It makes no OpenGL calls."""
        middle = _CENTRE_STEP * np.rint(camera.centre / _CENTRE_STEP).astype(np.int64)
        reach = round(min(_FARTHEST, NEARBY * camera.span))
        if frame.stay and frame.path_in(pane):
            middle, reach = frame.stay.box.sum(axis=0) // 2, _FARTHEST
        path = frame.bright_path if frame.path_in(pane) else None
        walked = (path.walker, path.first, path.steps) if path else int(frame.snapshot.crowds[pane].moves[0])
        self.builder.want((walked, tuple(middle), reach), partial(_near_the_path, frame, pane, middle, reach))

    def draw_facing(self, frame: Frame, camera: Camera, scale: float) -> None:
        self._draw(frame, camera, scale, 1.0)

    def draw_from_behind(self, frame: Frame, camera: Camera, scale: float) -> None:
        """Draw the walls that lie between the eye and their passage. They are transparent, and go last."""
        self._draw(frame, camera, scale, _OPACITY_FROM_BEHIND, "BEHIND")


class VisitedParts(_Squares):
    """The parts of a fractal that the leading walker's path passes through, in brighter glass than the rest."""

    def update(self, frame: Frame, pane: int, block: Block) -> None:
        medium, origin = frame.media[pane], frame.origin(pane)
        depth = max(0, levels_for(medium, max(block.size) / _PARTS_TO_A_BLOCK) - 1)
        sites = drawn_sites(frame, pane, block.bounds(origin))
        side = medium.base ** (depth + 1)
        corners = np.unique((origin + sites) // side, axis=0) * side - origin
        self.builder.want(
            (depth, corners.tobytes()), partial(walls_of_the_parts_visited, medium, origin, corners, depth)
        )

    def draw(self, frame: Frame, camera: Camera, scale: float) -> None:
        self._draw(frame, camera, scale, _VISITED_OPACITY, "GLASS")


class GlassBlock(_Squares):
    """A block of the medium, every layer of which is transparent."""

    def update(self, frame: Frame, pane: int, block: Block) -> None:
        self.builder.want(block, partial(walls_of_a_block, frame.media[pane], frame.origin(pane), block))

    def draw(self, frame: Frame, camera: Camera, scale: float) -> None:
        self._draw(frame, camera, scale, _GLASS_OPACITY, "GLASS")
