"""The four things that GL draws. Call them only inside `Canvas.capture`."""

from typing import Any

import numpy as np
from vispy import gloo

from sierpinski import resources
from sierpinski.gui.scene.camera import Camera

NO_GROUND = -1e30
_QUAD = np.array([0, 1, 2, 0, 2, 3], np.uint32)


def _program(name: str, *defines: str) -> Any:
    head = "#version 120\n" + "".join(f"#define {define}\n" for define in defines)
    return gloo.Program(*(head + resources.text(f"shaders/{name}.{part}") for part in ("vert", "frag")))


def _in_3d(points: np.ndarray) -> np.ndarray:
    result = np.zeros((*points.shape[:-1], 3), np.float32)
    result[..., : points.shape[-1]] = points
    return result


def tinted(rgb: Any, alpha: Any, count: int) -> np.ndarray:
    colours = np.empty((count, 4), np.float32)
    colours[:, :3], colours[:, 3] = rgb, alpha
    return colours


def blend(additive: bool = False, depth: bool = False) -> None:
    """The picture's own alpha stays 1."""
    gloo.set_state(blend=True, depth_test=depth, cull_face=False)
    gloo.set_blend_func("src_alpha", "one" if additive else "one_minus_src_alpha", "zero", "one")


class _Vertices:
    """A program whose attributes live in one buffer, which is kept between frames."""

    def __init__(self, name: str, *fields: tuple[str, int]) -> None:
        self._program = _program(name)
        self._dtype = np.dtype([(field, np.float32, size) for field, size in fields])
        self._buffer = gloo.VertexBuffer(np.zeros(0, self._dtype))
        self._indices, self._count = gloo.IndexBuffer(_QUAD), 0

    def _upload(self, rows: np.ndarray, quads: bool = False) -> None:
        """`rows` is float32, with each vertex's fields on its last axis."""
        self._count = len(rows)
        if self._count:
            self._buffer.set_data(np.ascontiguousarray(rows).reshape(-1).view(self._dtype))
            self._program.bind(self._buffer)
            if quads and self._indices.size != 6 * self._count:
                self._indices.set_data((4 * np.arange(self._count, dtype=np.uint32)[:, None] + _QUAD).ravel())

    def _draw(self, camera: Camera, quads: bool, **uniforms: Any) -> None:
        if self._count:
            for name, value in {"matrix": camera.matrix, **uniforms}.items():
                self._program[name] = value
            self._program.draw(*(("triangles", self._indices) if quads else ("points",)), check_error=False)


class Ribbons(_Vertices):
    def __init__(self) -> None:
        super().__init__("ribbon", ("start", 3), ("end", 3), ("colour", 4), ("corner", 2))

    def set(self, start: np.ndarray, end: np.ndarray, colours: np.ndarray) -> None:
        rows = np.empty((len(start), 4, 12), np.float32)
        rows[..., :10] = np.concatenate([_in_3d(start), _in_3d(end), colours], axis=1)[:, None]
        rows[..., 10:] = (-1, -1), (1, -1), (1, 1), (-1, 1)
        self._upload(rows, quads=True)

    def draw(self, camera: Camera, width: float, ground: float = NO_GROUND) -> None:
        """Whatever lies below the height `ground` is faint."""
        self._draw(camera, True, viewport=(camera.width, camera.height), radius=width / 2, ground=ground)


class Dots(_Vertices):
    def __init__(self) -> None:
        super().__init__("dot", ("position", 3), ("colour", 4))

    def set(self, points: np.ndarray, colours: np.ndarray) -> None:
        self._upload(np.concatenate([_in_3d(points), colours], axis=1))

    def draw(self, camera: Camera, radius: float, core: Any = None, ground: float = NO_GROUND) -> None:
        self._draw(camera, False, radius=radius, core=(0, 0, 0, 0) if core is None else (*core, 1), ground=ground)


class Quads(_Vertices):
    def __init__(self) -> None:
        super().__init__("mesh", ("position", 3), ("colour", 4))

    def set(self, corners: np.ndarray, colours: np.ndarray) -> None:
        """`corners` (n, 4, 3); `colours` (n, 1, 4) or (n, 4, 4)."""
        rows = np.empty((len(corners), 4, 7), np.float32)
        rows[..., :3], rows[..., 3:] = corners, colours
        self._upload(rows, quads=True)

    def draw(self, camera: Camera) -> None:
        self._draw(camera, True)


class Section:
    """A slice of the medium on a quad. See section.frag for the channels."""

    def __init__(self, programs: dict[tuple[str, ...], Any]) -> None:
        self._programs = programs  # shared among sections, since each takes a while to compile
        self._texture = gloo.Texture2D(np.zeros((1, 1, 4), np.uint8), interpolation="linear")
        self._defines: tuple[str, ...] = ()
        self.shape = (1, 1)  # cells across and down

    def set(self, kept: np.ndarray, coarse: Any = None, shades: Any = None, present: Any = None) -> None:
        """Boolean arrays, but for `shades`, which is uint8."""
        texels = kept * np.uint32(0xFF)
        texels |= (kept if coarse is None else coarse) * np.uint32(0xFF00)
        texels |= np.uint32(0xFF000000) if present is None else present * np.uint32(0xFF000000)
        if shades is not None:
            texels |= shades * np.uint32(0x10000)
        self._texture.set_data(np.ascontiguousarray(texels, "<u4").view(np.uint8).reshape(*kept.shape, 4))
        self._defines = ("CURRENT",) * (shades is not None) + ("OPENINGS",) * (present is not None)
        self.shape = kept.shape[::-1]

    def draw(
        self, matrix: np.ndarray, corners: np.ndarray, texels: np.ndarray, heat: np.ndarray, **uniforms: Any
    ) -> None:
        """`corners` (4, d) go round the quad, and `texels` (4, 2) are the cell coordinates there."""
        if self._defines not in self._programs:
            self._programs[self._defines] = _program("section", *self._defines)
        program = self._programs[self._defines]
        values = {
            "matrix": matrix,
            "cells": self._texture,
            "shape": self.shape,
            "finest": 1.0,
            "grid": 0.0,
            "opacity": 1.0,
        }
        values |= {"position": _in_3d(corners), "texel": np.ascontiguousarray(texels, np.float32), **uniforms}
        if "CURRENT" in self._defines:
            del values["solid"]
            values |= {f"heat{i}": colour for i, colour in enumerate(heat)}
        for name, value in values.items():
            program[name] = value
        program.draw("triangle_fan", check_error=False)
