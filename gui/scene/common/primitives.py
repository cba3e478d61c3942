"""Drawing primitives for the 2D scene: lines, dots and grids of cells. Use them only inside `Canvas.capture`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from vispy import gloo

from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.gl import Programs, Vertices, in_3d, ramp_uniforms

_LARGEST_POINT = 63  # pixels across (genome-spy 141)


class Ribbons:
    """Thick lines with round ends."""

    def __init__(self, programs: Programs) -> None:
        self._programs = programs
        self._vertices = Vertices({"start": 2, "end": 2, "colour": 4, "corner": 2}, quads=True)

    def set(self, start: np.ndarray, end: np.ndarray, colours: np.ndarray) -> None:
        """Upload the line segments. `start` and `end` are (n, 2), and `colours` (n, 4)."""
        self._vertices.upload(np.hstack([start, end, colours]))

    def draw(self, camera: Camera, width: float) -> None:
        """Draw the segments, `width` pixels wide."""
        viewport = camera.width, camera.height
        self._vertices.draw(self._programs.get("ribbon"), matrix=camera.matrix, viewport=viewport, radius=width / 2)


class Dots:
    """Round dots, drawn as GL points, which are fastest, or as quads if they exceed Apple's limit on point size."""

    def __init__(self, programs: Programs) -> None:
        self._programs = programs
        self._points = Vertices({"position": 3, "colour": 4}, quads=False)
        self._quads = Vertices({"position": 3, "colour": 4, "corner": 2}, quads=True)

    def draw(
        self, places: np.ndarray, colours: np.ndarray, camera: Camera, radius: float, core: np.ndarray | None = None
    ) -> None:
        """Draw a dot at each position.

        `places` are (n, d), and `colours` (n, 4). `radius` is in pixels; `core` colours the middle of each.
        """
        rows = np.hstack([in_3d(places), colours])
        uniforms: dict[str, ArrayLike] = {"matrix": camera.matrix, "radius": radius}
        uniforms["core"] = (0, 0, 0, 0) if core is None else (*core, 1)
        if 2 * radius + 1 <= _LARGEST_POINT:
            self._points.upload(rows)
            self._points.draw(self._programs.get("dot"), **uniforms)
        else:
            self._quads.upload(rows)
            self._quads.draw(self._programs.get("dot", "QUAD"), viewport=(camera.width, camera.height), **uniforms)


class SectionDye(NamedTuple):
    """The texture of walker density that is drawn over a `Section`, and where it lies."""

    shares: gloo.Texture2D
    corner: np.ndarray  # in the section's cells
    size: np.ndarray


class SectionStyle(NamedTuple):
    """The colours and options with which a `Section` is drawn."""

    kept: np.ndarray  # a colour
    hole: np.ndarray
    ramp: np.ndarray  # five colours, for shades or dye
    finest: float = 1.0  # how strongly the finest level's holes are drawn
    grid: float = 0.0  # and the lines between cells
    dye: SectionDye | None = None


class Section:
    """A 2D grid of cells, drawn as a texture on one quad."""

    def __init__(self, programs: Programs) -> None:
        self.shape = (1, 1)  # cells across and down
        self._programs = programs
        self._texture = gloo.Texture2D(np.zeros((1, 1, 4), np.uint8), interpolation="linear")
        self._defines: tuple[str, ...] = ()

    def set(
        self,
        kept: np.ndarray,
        coarse: np.ndarray | None = None,
        shades: np.ndarray | None = None,
        present: np.ndarray | None = None,
    ) -> None:
        """Upload the cells. Each array has one value for each cell; `shades` is uint8, and the others are boolean.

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

    def draw(self, corners: np.ndarray, texels: np.ndarray, style: SectionStyle) -> None:
        """Draw the grid on a quad.

        `corners` (4, 2) go round it in clip coordinates, and `texels` are the cell coordinates at those corners.
        """
        defines = (*self._defines, "DYE") if style.dye else self._defines
        program = self._programs.get("section", *defines)
        program.set(position=np.ascontiguousarray(corners, np.float32), texel=np.ascontiguousarray(texels, np.float32))
        program.set(cells=self._texture, shape=self.shape, hole=style.hole, finest=style.finest, grid=style.grid)
        if "SHADES" not in defines:
            program.set(kept=style.kept)
        if "SHADES" in defines or style.dye:
            program.set(**ramp_uniforms(style.ramp))
        if style.dye:
            program.set(dye=style.dye.shares, dye_corner=style.dye.corner, dye_size=style.dye.size)
        program.draw("triangle_fan")
