"""Turns frames into pictures, for the window, a still or a film."""

from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtGui import QImage, QPainter
from vispy import gloo

from sierpinski.gui.scene.annotations import annotate
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.canvas import Canvas
from sierpinski.gui.scene.director import Director
from sierpinski.gui.scene.flat import FlatMedium
from sierpinski.gui.scene.frame import Frame
from sierpinski.gui.scene.layers import NO_GROUND, blend
from sierpinski.gui.scene.solid import SolidMedium, cut_layer
from sierpinski.gui.scene.walkers import CrowdLayer, PathLayer


class Pane(NamedTuple):
    left: int
    top: int
    camera: Camera  # sized to the pane


def _split(width: int, height: int, count: int) -> list[tuple[int, int, int, int]]:
    """Beside or above each other, whichever leaves the panes squarer."""
    gap = max(2, height // 200)
    if count == 1:
        return [(0, 0, width, height)]
    if width >= height:
        return [(left, 0, (width - gap) // 2, height) for left in (0, (width + gap) // 2)]
    return [(0, top, width, (height - gap) // 2) for top in (0, (height + gap) // 2)]


class Stage:
    """`scale` is the size of lines and type, with 1 right for a scene 620 pixels high on a desk."""

    def __init__(self) -> None:
        programs: dict[Any, Any] = {}
        self.canvas, self.director = Canvas(), Director()
        self.frame: Frame | None = None
        self._flat = [FlatMedium(programs) for _ in range(2)]
        self._solid = [SolidMedium(programs) for _ in range(2)]
        self._crowd, self._path = CrowdLayer(), PathLayer(programs)

    def show(self, frame: Frame, width: int, height: int, seconds: float) -> None:
        """Take the next frame, `seconds` after the last. No GL is touched."""
        _, _, across, down = _split(max(width, 16), max(height, 16), len(frame.media))[0]
        self.director.follow(frame, across / down, seconds)
        self.frame = frame

    def panes(self, width: int, height: int) -> list[Pane]:
        cameras = self.director.cameras
        boxes = _split(max(width, 16), max(height, 16), len(cameras))
        return [Pane(x, y, replace(c, width=w, height=h)) for c, (x, y, w, h) in zip(cameras, boxes, strict=False)]

    def _draw(self, width: int, height: int, scale: float) -> None:
        frame = self.frame
        assert frame
        gloo.clear(color=(*frame.theme.rgb("background"), 1), depth=frame.dim == 3 and frame.view.cutaway)
        for index, (left, top, camera) in enumerate(self.panes(width, height)):
            gloo.set_viewport(left, height - top - camera.height, camera.width, camera.height)
            ground = NO_GROUND
            if frame.dim == 2:
                self._flat[index].draw(frame, index, camera, scale)
            else:
                region = self.director.regions[index]
                self._solid[index].draw(frame, index, camera, scale, region)
                ground = region.corner[2] + cut_layer(frame, index, region) - 0.5 if frame.view.cutaway else ground
            if frame.walkers_shown:
                blend()
                self._crowd.draw(frame, index, camera, scale, ground)
                if frame.subject is not None and index == 0:
                    self._path.draw(frame, camera, scale, ground)

    def _annotate(self, painter: QPainter, width: int, height: int, scale: float) -> None:
        assert self.frame
        for index, (left, top, camera) in enumerate(self.panes(width, height)):
            painter.save()
            painter.translate(left, top)
            painter.setClipRect(0, 0, int(camera.width), int(camera.height))
            region = self.director.regions[index] if self.frame.dim == 3 else None
            annotate(painter, self.frame, index, camera, scale, region, self._path.legend)
            painter.restore()

    def picture(self, width: int, height: int, scale: float) -> QImage:
        """The frame at any size."""
        image = self.canvas.capture(width, height, lambda: self._draw(width, height, scale))
        with QPainter(image) as painter:
            self._annotate(painter, width, height, scale)
        return image
