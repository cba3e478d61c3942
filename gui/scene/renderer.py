"""Turns frames into pictures, for the window, a still or a film."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import (
    QImage,
    QPainter,
)
from vispy import gloo

from sierpinski.gui.scene.annotations import annotate
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.camera_control import CameraControl
from sierpinski.gui.scene.canvas import Canvas
from sierpinski.gui.scene.labels import Labels
from sierpinski.gui.scene.medium_2d import Medium2D
from sierpinski.gui.scene.medium_3d import Medium3D, cut_layer
from sierpinski.gui.scene.primitives import NO_GROUND, SectionPrograms, set_blending
from sierpinski.gui.scene.walkers import CrowdLayer, PathLayer
from sierpinski.gui.state.frame import Frame

_MOST_PANES = 2
_SMALLEST_SIDE = 16  # pixels
_GAPS_TO_A_HEIGHT = 200  # for the gap between panes
_SIZE_AT_SCALE_1 = QSize(640, 620)


def scale_for(width: float, height: float) -> float:
    """The size of lines and type that suits a scene of so many pixels, seen from a desk."""
    return min(width / _SIZE_AT_SCALE_1.width(), height / _SIZE_AT_SCALE_1.height())


class Pane(NamedTuple):
    """The part of the picture for one medium, in pixels from the top left."""

    left: int
    top: int
    camera: Camera  # sized to the pane


def _pane_boxes(width: int, height: int, count: int) -> list[QRect]:
    """Beside or above each other, whichever leaves the panes squarer."""
    width, height = max(width, _SMALLEST_SIDE), max(height, _SMALLEST_SIDE)
    gap = max(2, height // _GAPS_TO_A_HEIGHT)
    if count == 1:
        return [QRect(0, 0, width, height)]
    if width >= height:
        return [QRect(left, 0, (width - gap) // 2, height) for left in (0, (width + gap) // 2)]
    return [QRect(0, top, width, (height - gap) // 2) for top in (0, (height + gap) // 2)]


class SceneRenderer:
    """Call `set_frame`, and then `render` at any size. It belongs to the GUI thread."""

    def __init__(self) -> None:
        self.frame: Frame | None = None
        self.camera_control = CameraControl()
        self._canvas = Canvas()
        programs: SectionPrograms = {}
        self._media_2d = [Medium2D(programs) for _ in range(_MOST_PANES)]
        self._media_3d = [Medium3D(programs) for _ in range(_MOST_PANES)]
        self._crowd, self._path = CrowdLayer(), PathLayer(programs)

    def close(self) -> None:
        self._canvas.close()

    def set_frame(self, frame: Frame, width: int, height: int, seconds: float) -> None:
        """Take the next frame, `seconds` after the last, and move the cameras on. No GL is touched."""
        box = _pane_boxes(width, height, len(frame.media))[0]
        self.camera_control.follow(frame, box.width() / box.height(), seconds)
        self.frame = frame

    def panes(self, width: int, height: int) -> list[Pane]:
        """For a picture of this size. There are none before the first frame."""
        cameras = self.camera_control.cameras
        return [
            Pane(box.left(), box.top(), replace(camera, width=box.width(), height=box.height()))
            for camera, box in zip(cameras, _pane_boxes(width, height, len(cameras)), strict=False)
        ]

    def render(self, width: int, height: int, scale: float) -> QImage:
        """The frame as a picture. `scale` is the size of lines and type; see `scale_for`."""
        frame, panes = self.frame, self.panes(width, height)
        assert frame

        def draw_panes() -> None:
            gloo.clear(color=(*frame.theme.rgb("background"), 1), depth=frame.dim == 3 and frame.view.cutaway)
            for index, (left, top, camera) in enumerate(panes):
                gloo.set_viewport(left, height - top - camera.height, camera.width, camera.height)
                self._draw_pane(frame, index, camera, scale)

        image = self._canvas.capture(width, height, draw_panes)
        with QPainter(image) as painter:
            for index, pane in enumerate(panes):
                self._annotate_pane(painter, frame, index, pane, scale)
        return image

    def _draw_pane(self, frame: Frame, index: int, camera: Camera, scale: float) -> None:
        ground = NO_GROUND
        if frame.dim == 2:
            self._media_2d[index].draw(frame, index, camera, scale)
        else:
            region = self.camera_control.regions[index]
            self._media_3d[index].draw(frame, index, camera, scale, region)
            if frame.view.cutaway:
                ground = region.corner[2] + cut_layer(frame, index, region) - 0.5
        if frame.walkers_shown:
            set_blending()
            self._crowd.draw(frame, index, camera, scale, ground)
            if frame.subject is not None and index == 0:
                self._path.draw(frame, camera, scale, ground)

    def _annotate_pane(self, painter: QPainter, frame: Frame, index: int, pane: Pane, scale: float) -> None:
        painter.save()
        painter.translate(pane.left, pane.top)
        painter.setClipRect(0, 0, int(pane.camera.width), int(pane.camera.height))
        labels = Labels(painter, frame.theme, pane.camera.width, scale)
        region = self.camera_control.regions[index] if frame.dim == 3 else None
        annotate(labels, frame, index, pane.camera, region, self._path.legend)
        painter.restore()
