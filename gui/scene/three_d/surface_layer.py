"""Draws a surface mesh: the medium as a block in the solid view, or its holes as ground in the inside view."""

import math
from typing import NamedTuple

import numpy as np
from vispy import gloo

from sierpinski.engine.geometry.fields import Field
from sierpinski.engine.geometry.lighting import TO_THE_SUN
from sierpinski.engine.geometry.mesh import VERTEX
from sierpinski.engine.geometry.surfaces import LARGEST_BLOCKY_GROUND, Surface
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.colouring import Paint
from sierpinski.gui.scene.common.gl import TRIANGLES_OF_A_QUAD, Program, Programs, ramp_uniforms, set_state
from sierpinski.gui.style.theme import Theme

_EYE_SLACK = 0.08  # the eye may move this share of its distance before the faces are sorted again
_CELLS_TO_A_SQUARE = 4  # the spacing of the grid lines on the ground's cross-section


class Look(NamedTuple):
    """The colours of a surface and of its cross-section, and its opacity if it is transparent."""

    colour: str  # a role in themes.toml
    cut_colour: str
    glass_opacity: float | None = None  # Only the nearest transparent layer shows; it hides nothing drawn later.


def _atlas_tiles(grid: np.ndarray) -> tuple[int, int]:
    """How many of a 3D grid's slices go across its atlas, and how many down.

    The atlas is about square, since one column of a hundred slices would exceed some drivers' largest texture.
    """
    width, height, depth = grid.shape
    across = min(depth, math.ceil(math.sqrt(depth * height / width)))
    return across, math.ceil(depth / across)


def _as_atlas(grid: np.ndarray) -> np.ndarray:
    """Pack a 3D grid of values from 0 to 1, indexed x, y, z, into the 2D texture that surface.frag reads."""
    (width, height, depth), (across, down) = grid.shape, _atlas_tiles(grid)
    slices = np.rint(255 * grid.T).astype(np.uint8)
    tiles = np.zeros((down * across, height, width, 4), np.uint8)
    tiles[:depth, ..., 0] = slices
    tiles[: depth - 1, ..., 1] = slices[1:]
    rows_of_tiles = tiles.reshape(down, across, height, width, 4)
    return rows_of_tiles.swapaxes(1, 2).reshape(down * height, across * width, 4)


class SurfaceLayer:
    """Draws one surface mesh. The vertices are uploaded once, and after that only the order of the visible faces."""

    def __init__(self, programs: Programs) -> None:
        self._programs = programs
        self._vertices = gloo.VertexBuffer(np.zeros(0, VERTEX))
        self._indices = gloo.IndexBuffer(TRIANGLES_OF_A_QUAD)
        self._field_texture = gloo.Texture2D(np.zeros((1, 1, 4), np.uint8), interpolation="linear")
        self._generator_texture = gloo.Texture2D(np.zeros((1, 1, 4), np.uint8))
        self._surface: Surface | None = None
        self._field: Field | None = None
        self._sorted_for: np.ndarray | None = None  # the eye's position when the faces were last sorted
        self._face_count = 0

    def _upload(self, surface: Surface) -> None:
        self._surface, self._sorted_for = surface, None
        if len(surface.mesh.vertices):
            self._vertices.set_data(surface.mesh.vertices)
        if surface.finer is not None:
            self._generator_texture.set_data(_as_atlas(surface.finer))

    def _sort_faces(self, surface: Surface, eye: np.ndarray, slack: float) -> None:
        """Cull the back faces and sort the rest nearest first, so that hidden pixels are never shaded."""
        mesh = surface.mesh
        to_eye = eye.astype(np.float32) - mesh.centres
        facing = np.flatnonzero(np.einsum("ij,ij->i", to_eye, mesh.normals) > -2 * slack)
        distances = np.sqrt(np.einsum("ij,ij->i", to_eye[facing], to_eye[facing]))
        coarse = (distances * (255 / distances.max(initial=1))).astype(np.uint8)  # these sort in linear time
        quads = mesh.quads[facing[np.argsort(coarse, kind="stable")]]
        self._sorted_for, self._face_count = eye, len(quads)
        if len(quads):
            self._indices.set_data(quads[:, TRIANGLES_OF_A_QUAD].ravel())

    def _program(self, surface: Surface, paint: Paint | None, corner: np.ndarray, theme: Theme) -> Program:
        """The shader program for this surface and paint, with its textures set."""
        wanted = {"FIELD": paint is not None, "PAINTED": surface.finer is not None, "SQUARED": surface.order.is_ground}
        program = self._programs.get("surface", *(define for define in wanted if wanted[define]))
        if paint:
            if paint.field is not self._field:
                self._field = paint.field
                self._field_texture.set_data(_as_atlas(paint.field.shares))
            program.set(
                field=self._field_texture,
                field_corner=paint.field.corner - corner,
                field_cells=paint.field.shares.shape,
                field_tiles=_atlas_tiles(paint.field.shares),
                field_cell=paint.field.cell,
                field_is_opaque=paint.opaque,
                **ramp_uniforms(theme.rgb(paint.ramp)),
            )
        if surface.finer is not None:
            base = len(surface.finer)
            program.set(
                generator=self._generator_texture,
                generator_tiles=_atlas_tiles(surface.finer),
                base=base,
                fine_cell=surface.cell / base,
                pit_floor=theme.rgb("pit_floor"),
            )
        if surface.order.is_ground:
            is_close_up = max(surface.order.block.size) <= LARGEST_BLOCKY_GROUND
            square = 1 if is_close_up else _CELLS_TO_A_SQUARE * surface.cell
            offset = np.remainder(surface.order.block.corner[:2], square)
            program.set(square=square, square_offset=offset, line_colour=theme.rgb("ground_line"))
        return program

    def draw(
        self,
        surface: Surface,
        paint: Paint | None,
        origin: np.ndarray,
        camera: Camera,
        theme: Theme,
        look: Look,
    ) -> None:
        if surface is not self._surface:
            self._upload(surface)
        corner = surface.order.block.bounds(origin)[0]
        eye, slack = camera.eye - corner, _EYE_SLACK * camera.distance * camera.span
        if self._sorted_for is None or np.linalg.norm(eye - self._sorted_for) > slack:
            self._sort_faces(surface, eye, slack)
        if not self._face_count:
            return
        program = self._program(surface, paint, corner, theme)
        program.set(
            sun=TO_THE_SUN,
            eye=eye,
            plain_colour=theme.rgb(look.colour),
            cut_colour=theme.rgb(look.cut_colour),
            opacity=1.0 if look.glass_opacity is None else look.glass_opacity,
            shadow_colour=theme.rgb("shadow"),
            **camera.lens(corner),
        )
        is_glass = look.glass_opacity is not None
        set_state(blend=is_glass, depth="less", write_depth=not is_glass, once=is_glass)
        gloo.set_state(cull_face=True)
        gloo.set_cull_face("front")  # x, y, z is left-handed on screen, so that a slice seen from above is as in 2D
        program.draw("triangles", self._vertices, self._indices)
        if is_glass:
            gloo.clear(color=False, depth=False, stencil=True)
