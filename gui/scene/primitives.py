"""The four things that GL draws. Call them only inside `Canvas.capture`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from vispy import gloo

from sierpinski import resources
from sierpinski.gui.scene.camera import Camera

NO_GROUND = -1e30  # a height that nothing lies below
SectionPrograms = dict[tuple[str, ...], gloo.Program]  # by their defines
_TRIANGLES_OF_A_QUAD = np.array([0, 1, 2, 0, 2, 3], np.uint32)
_CORNERS_OF_A_RIBBON = (-1, -1), (1, -1), (1, 1), (-1, 1)  # along it and across it


def _program(name: str, *defines: str) -> gloo.Program:
    """From resources/shaders."""
    head = "#version 120\n" + "".join(f"#define {define}\n" for define in defines)
    return gloo.Program(*(head + resources.text(f"shaders/{name}.{part}") for part in ("vert", "frag")))


def _in_3d(points: np.ndarray) -> np.ndarray:
    result = np.zeros((*points.shape[:-1], 3), np.float32)
    result[..., : points.shape[-1]] = points
    return result


def with_alpha(rgb: ArrayLike, alpha: ArrayLike, count: int) -> np.ndarray:
    """Colours (count, 4). Either part may be one value for all."""
    colours = np.empty((count, 4), np.float32)
    colours[:, :3], colours[:, 3] = rgb, alpha
    return colours


def set_blending(additive: bool = False, depth_test: bool = False) -> None:
    """The picture's own alpha stays 1."""
    gloo.set_state(blend=True, depth_test=depth_test, cull_face=False)
    gloo.set_blend_func("src_alpha", "one" if additive else "one_minus_src_alpha", "zero", "one")


class _Vertices:
    """A program whose attributes live in one buffer, which is kept between frames. It draws points, or quads."""

    def __init__(self, name: str, attributes: dict[str, int], quads: bool) -> None:
        """`attributes` has the number of floats in each."""
        self._program = _program(name)
        self._dtype = np.dtype([(attribute, np.float32, size) for attribute, size in attributes.items()])
        self._buffer = gloo.VertexBuffer(np.zeros(0, self._dtype))
        self._indices = gloo.IndexBuffer(_TRIANGLES_OF_A_QUAD) if quads else None
        self._count = 0

    def _upload(self, *attributes: np.ndarray) -> None:
        """Each is (n, size) for points. For quads it is (n, 4, size), or broadcasts to that."""
        self._count = len(attributes[0])
        if not self._count:
            return
        vertices = np.empty((self._count, 4) if self._indices is not None else self._count, self._dtype)
        for name, values in zip(self._dtype.names or (), attributes, strict=True):
            vertices[name] = values
        self._buffer.set_data(vertices.reshape(-1))
        self._program.bind(self._buffer)
        if self._indices is not None and self._indices.size != len(_TRIANGLES_OF_A_QUAD) * self._count:
            first_vertices = 4 * np.arange(self._count, dtype=np.uint32)
            self._indices.set_data((first_vertices[:, None] + _TRIANGLES_OF_A_QUAD).ravel())

    def _draw(self, camera: Camera, **uniforms: ArrayLike) -> None:
        if not self._count:
            return
        for name, value in {"matrix": camera.matrix, **uniforms}.items():
            self._program[name] = value
        self._program.draw("points" if self._indices is None else "triangles", self._indices, check_error=False)


class Ribbons(_Vertices):
    """Thick lines with round ends."""

    def __init__(self) -> None:
        super().__init__("ribbon", {"start": 3, "end": 3, "colour": 4, "corner": 2}, quads=True)

    def set(self, start: np.ndarray, end: np.ndarray, colours: np.ndarray) -> None:
        """`start` and `end` are (n, d), and `colours` (n, 4)."""
        self._upload(_in_3d(start)[:, None], _in_3d(end)[:, None], colours[:, None], np.array(_CORNERS_OF_A_RIBBON))

    def draw(self, camera: Camera, width: float, ground: float = NO_GROUND) -> None:
        """`width` is in pixels. Whatever lies below the height `ground` is faint."""
        self._draw(camera, viewport=(camera.width, camera.height), radius=width / 2, ground=ground)


class Dots(_Vertices):
    def __init__(self) -> None:
        super().__init__("dot", {"position": 3, "colour": 4}, quads=False)

    def set(self, points: np.ndarray, colours: np.ndarray) -> None:
        """`points` are (n, d), and `colours` (n, 4)."""
        self._upload(_in_3d(points), colours)

    def draw(self, camera: Camera, radius: float, core: np.ndarray | None = None, ground: float = NO_GROUND) -> None:
        """`radius` is in pixels, and `core` is a colour for the middle of each."""
        self._draw(camera, radius=radius, core=(0, 0, 0, 0) if core is None else (*core, 1), ground=ground)


class Quads(_Vertices):
    def __init__(self) -> None:
        super().__init__("mesh", {"position": 3, "colour": 4}, quads=True)

    def set(self, corners: np.ndarray, colours: np.ndarray) -> None:
        """`corners` are (n, 4, 3), and `colours` (n, 1, 4) or (n, 4, 4)."""
        self._upload(corners, colours)

    def draw(self, camera: Camera) -> None:
        self._draw(camera)


class SectionStyle(NamedTuple):
    kept: np.ndarray  # a colour
    hole: np.ndarray
    heat: np.ndarray  # five colours, which stand in for `kept` where there are shades
    finest: float = 1.0  # how strongly the finest level's holes are drawn
    grid: float = 0.0  # and the lines between cells
    opacity: float = 1.0


class Section:
    """A slice of the medium on a quad."""

    def __init__(self, programs: SectionPrograms) -> None:
        self.shape = (1, 1)  # cells across and down
        self._programs = programs  # shared among sections, since each takes a while to compile
        self._texture = gloo.Texture2D(np.zeros((1, 1, 4), np.uint8), interpolation="linear")
        self._defines: tuple[str, ...] = ()

    def set(
        self,
        kept: np.ndarray,
        coarse: np.ndarray | None = None,
        shades: np.ndarray | None = None,
        present: np.ndarray | None = None,
    ) -> None:
        """All have one value for each cell, and all but `shades`, which is uint8, are boolean.

        `coarse` is what would be kept with no finest level. Cells that are not `present` are not drawn at all.
        """
        red, green, blue_unit, alpha = np.uint32(0xFF), np.uint32(0xFF << 8), np.uint32(1 << 16), np.uint32(0xFF << 24)
        texels = kept * red | (kept if coarse is None else coarse) * green  # whole texels at once, which is quicker
        defines = []
        if shades is not None:
            texels |= shades * blue_unit
            defines.append("SHADES")
        if present is None:
            texels |= alpha
        else:
            texels |= present * alpha
            defines.append("OPENINGS")
        self._texture.set_data(np.ascontiguousarray(texels, "<u4").view(np.uint8).reshape(*kept.shape, 4))
        self._defines, self.shape = tuple(defines), kept.shape[::-1]

    def draw(self, matrix: np.ndarray, corners: np.ndarray, texels: np.ndarray, style: SectionStyle) -> None:
        """`corners` (4, d) go round the quad, and `texels` (4, 2) are the cell coordinates there."""
        if self._defines not in self._programs:
            self._programs[self._defines] = _program("section", *self._defines)
        program = self._programs[self._defines]
        program["matrix"], program["cells"], program["shape"] = matrix, self._texture, self.shape
        program["position"], program["texel"] = _in_3d(corners), np.ascontiguousarray(texels, np.float32)
        for name in ("hole", "finest", "grid", "opacity"):
            program[name] = getattr(style, name)
        if "SHADES" in self._defines:
            for index, colour in enumerate(style.heat):
                program[f"heat{index}"] = colour
        else:
            program["kept"] = style.kept
        program.draw("triangle_fan", check_error=False)
