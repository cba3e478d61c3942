"""Shader programs, and vertices to draw with them. Use them only inside `Canvas.capture`."""

import re

import numpy as np
from numpy.typing import ArrayLike
from vispy import gloo

from sierpinski import resources

TRIANGLES_OF_A_QUAD = np.array([0, 1, 2, 0, 2, 3], np.uint32)
_CORNERS_OF_A_QUAD = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], np.float32)
_INCLUDE = re.compile(r"^#include (\S+)$", re.MULTILINE)


def _source(file: str) -> str:
    """A shader file's source, with its #include lines expanded, since GLSL 120 has no #include."""
    return _INCLUDE.sub(lambda found: _source(found[1]), resources.text(f"shaders/{file}"))


class Program:
    """A shader program that passes only changed values on to vispy, which is slow to set each one."""

    def __init__(self, vertex_source: str, fragment_source: str) -> None:
        self._program = gloo.Program(vertex_source, fragment_source)
        self._values: dict[str, bytes | gloo.Texture2D] = {}

    def set(self, **values: ArrayLike | gloo.Texture2D) -> None:
        """Set uniforms, or attributes that have no buffer, skipping those that are unchanged."""
        for name, value in values.items():
            content = value if isinstance(value, gloo.Texture2D) else np.asarray(value, np.float32).tobytes()
            if self._values.get(name) != content:
                self._values[name], self._program[name] = content, value

    def draw(self, mode: str, buffer: gloo.VertexBuffer | None = None, indices: gloo.IndexBuffer | None = None) -> None:
        if buffer is not None:  # each time, since new data of another length makes vispy's views of it stale
            self._program.bind(buffer)
        self._program.draw(mode, indices, check_error=False)


class Programs:
    """A cache of the programs in resources/shaders. Compiling is slow, so it is done once for each set of defines."""

    def __init__(self) -> None:
        self._compiled: dict[tuple[str, ...], Program] = {}

    def get(self, name: str, *defines: str) -> Program:
        if (name, *defines) not in self._compiled:
            head = "#version 120\n" + "".join(f"#define {define}\n" for define in defines)
            self._compiled[name, *defines] = Program(head + _source(f"{name}.vert"), head + _source(f"{name}.frag"))
        return self._compiled[name, *defines]


def ramp_uniforms(colours: np.ndarray) -> dict[str, np.ndarray]:
    """The uniforms of ramp.glsl for a colour map of five colours."""
    return {f"ramp{index}": colour for index, colour in enumerate(colours)}


def in_3d(points: np.ndarray) -> np.ndarray:
    result = np.zeros((*points.shape[:-1], 3), np.float32)
    result[..., : points.shape[-1]] = points
    return result


def with_alpha(rgb: ArrayLike, alpha: ArrayLike, count: int) -> np.ndarray:
    """Combine `rgb` and `alpha` into RGBA colours (count, 4). Either may be a single value for all."""
    colours = np.empty((count, 4), np.float32)
    colours[:, :3], colours[:, 3] = rgb, alpha
    return colours


def set_state(blend: bool, depth: str | None = None, write_depth: bool = True, once: bool = False) -> None:
    """Set OpenGL's blending, depth and stencil state.

    `depth` is the test that a fragment must pass, such as "less". The picture's own alpha stays 1. With `once`, only
    the first fragment to pass at each pixel is drawn, until the stencil buffer is cleared.
    """
    gloo.set_state(
        blend=blend, depth_test=depth is not None, depth_mask=write_depth, cull_face=False, stencil_test=once
    )
    if once:
        gloo.set_state(stencil_func=("equal", 0, 0xFF), stencil_op=("keep", "keep", "incr"))
    gloo.set_depth_func(depth or "always")
    gloo.set_blend_func("src_alpha", "one_minus_src_alpha", "zero", "one")


class Vertices:
    """A vertex buffer of points or quads, with interleaved attributes, which is reused between frames."""

    def __init__(self, attributes: dict[str, int], quads: bool) -> None:
        """Make an empty buffer. `attributes` maps each attribute's name to its number of floats."""
        self.count = 0
        self._dtype = np.dtype([(attribute, np.float32, size) for attribute, size in attributes.items()])
        self._buffer = gloo.VertexBuffer(np.zeros(0, self._dtype))
        self._indices = gloo.IndexBuffer(TRIANGLES_OF_A_QUAD) if quads else None

    def upload(self, rows: np.ndarray) -> None:
        """Replace the buffer's data with `rows` (n, floats), each holding the attributes of one point or quad.

        A quad's last attribute, its corner, is added here.
        """
        self.count = len(rows)
        if not self.count:
            return
        if self._indices is None:
            floats = np.ascontiguousarray(rows, np.float32)
        else:
            floats = np.empty((self.count, 4, rows.shape[1] + 2), np.float32)
            floats[..., :-2], floats[..., -2:] = rows[:, None], _CORNERS_OF_A_QUAD
        self._buffer.set_data(floats.view(self._dtype).reshape(-1))
        if self._indices is not None and self._indices.size != len(TRIANGLES_OF_A_QUAD) * self.count:
            first_vertices = 4 * np.arange(self.count, dtype=np.uint32)
            self._indices.set_data((first_vertices[:, None] + TRIANGLES_OF_A_QUAD).ravel())

    def draw(self, program: Program, **uniforms: ArrayLike) -> None:
        if self.count:
            program.set(**uniforms)
            program.draw("points" if self._indices is None else "triangles", self._buffer, self._indices)
