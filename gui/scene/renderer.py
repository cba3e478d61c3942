"""Turns frames into pictures, for the window, a still or a film."""

import math
from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QImage,
    QPainter,
)
from vispy import gloo

from sierpinski.engine.simulation.trajectory import HeatMap
from sierpinski.gui.scene.camera_control import CameraControl
from sierpinski.gui.scene.canvas import Backdrop, Canvas
from sierpinski.gui.scene.common.annotations import annotate, at_hop_scale
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.gl import Programs, set_state
from sierpinski.gui.scene.common.labels import Labels, scale_in_a_pane
from sierpinski.gui.scene.ensemble.pane import EnsemblePane, arrange
from sierpinski.gui.scene.resolution import FULL
from sierpinski.gui.scene.three_d.pane import Pane3D
from sierpinski.gui.scene.three_d.slices import paint_slices, strip_height
from sierpinski.gui.scene.two_d.pane import Pane2D
from sierpinski.gui.state.display import Space
from sierpinski.gui.state.frame import Frame

_MOST_PANES = 2
_STEADY_AFTER_FRAMES = 6  # enough to judge the cost of drawing the medium
_BUILDING_THREADS = 2  # so that dye does not wait for a surface
_MOST_PIXELS = 20e6  # that are drawn for one picture, which bounds the memory
_SMALLEST_SIDE = 16  # pixels
_GAPS_TO_A_HEIGHT = 200  # the picture's height, divided by the gap between panes
_SIZE_AT_SCALE_1 = QSize(640, 620)


def scale_for(width: float, height: float) -> float:
    """The scale factor for lines and text that suits a scene of this size in pixels, seen from a desk."""
    return min(width / _SIZE_AT_SCALE_1.width(), height / _SIZE_AT_SCALE_1.height())


class Pane(NamedTuple):
    """The part of the picture for one medium, in pixels from the top left."""

    left: int
    top: int
    camera: Camera  # sized to the pane, less any slices
    slices_height: int = 0  # below that


def _pane_boxes(width: int, height: int, count: int) -> list[QRect]:
    """The rectangles of `count` panes: side by side or stacked, whichever leaves them closer to square."""
    width, height = max(width, _SMALLEST_SIDE), max(height, _SMALLEST_SIDE)
    gap = max(2, height // _GAPS_TO_A_HEIGHT)
    if count == 1:
        return [QRect(0, 0, width, height)]
    if width >= height:
        return [QRect(left, 0, (width - gap) // 2, height) for left in (0, (width + gap) // 2)]
    return [QRect(0, top, width, (height - gap) // 2) for top in (0, (height + gap) // 2)]


class SceneRenderer:
    """Renders frames of the scene to images, in the GUI thread.

    Call `set_frame`, and then once it is `ready`, `render` at any size. With `in_background`, surfaces and dye are
    built in threads, and a picture has the latest that are done.
    """

    def __init__(self, in_background: bool) -> None:
        self.frame: Frame | None = None
        self.camera_control = CameraControl()
        self.pixel_seconds = 0.0  # how much of the last `render` went on its pixels, and not on its geometry
        self.label_boxes: list[QRectF] = []  # in the last picture
        self._canvas = Canvas()
        self._media_key: Hashable = None
        self._frames_alike = 0  # consecutive frames with that key
        self._executor = ThreadPoolExecutor(_BUILDING_THREADS, "geometry") if in_background else None
        programs = Programs()
        self.panes_2d = [Pane2D(pane, programs, self._executor) for pane in range(_MOST_PANES)]
        self.panes_3d = [Pane3D(pane, programs, self._executor) for pane in range(_MOST_PANES)]
        self._ensemble_panes = [EnsemblePane(pane) for pane in range(_MOST_PANES)]

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)
        self._canvas.close()

    @property
    def _in_use(self) -> Sequence[Pane2D | Pane3D]:
        """The panes that OpenGL draws. Ensemble mode has none."""
        if self.frame is None or self.frame.display.space is Space.GATHERED:
            return []
        return (self.panes_2d if self.frame.dim == 2 else self.panes_3d)[: len(self.frame.media)]

    @property
    def ready(self) -> bool:
        """Whether there is a frame, and a medium to draw in each of its panes."""
        return self.frame is not None and all(pane.ready for pane in self._in_use)

    @property
    def settled(self) -> bool:
        """Whether the same frame would give the same picture again."""
        return self.camera_control.settled and not any(pane.busy for pane in self._in_use)

    @property
    def is_steady(self) -> bool:
        """Whether the medium and the camera are still, so the medium's image is cached until its colours change."""
        return self._frames_alike >= _STEADY_AFTER_FRAMES

    @property
    def drew_the_medium(self) -> bool:
        """Whether the last `render` drew the medium, rather than using its cached image."""
        return self._canvas.drew_backdrop

    def heat_map_in(self, pane: int) -> HeatMap | None:
        """The heat map that is shown in this pane, if any."""
        is_shown = self.frame is not None and self.frame.heat_path_in(pane) is not None
        return self._in_use[pane].heat_map if is_shown else None

    def set_frame(self, frame: Frame, width: int, height: int, seconds: float) -> None:
        """Take the next frame, `seconds` after the last, and advance the cameras. It makes no OpenGL calls."""
        box, control = _pane_boxes(width, height, len(frame.media))[0], self.camera_control
        control.follow(frame, box.width() / box.height(), seconds)
        self.frame = frame
        if frame.display.space is Space.GATHERED:
            self._frames_alike = 0
            return
        for index, camera in enumerate(control.cameras):
            if frame.dim == 2:
                self.panes_2d[index].update(frame)
            else:
                self.panes_3d[index].update(frame, control.framings[index].order, camera, seconds)
        self._note_whether_steady(frame)

    def _note_whether_steady(self, frame: Frame) -> None:
        panes = zip(self.panes_3d, self.camera_control.cameras, strict=False)
        keys = tuple(pane.medium_key(frame, camera) for pane, camera in panes) if frame.dim == 3 else (None,)
        self._frames_alike = self._frames_alike + 1 if keys == self._media_key and None not in keys else 0
        self._media_key = keys

    def panes(self, width: int, height: int) -> list[Pane]:
        """The position and camera of each pane in a picture of this size. There are none before the first frame."""
        cameras, panes = self.camera_control.cameras, []
        for camera, box in zip(cameras, _pane_boxes(width, height, len(cameras)), strict=False):
            strip = strip_height(box.width(), box.height()) if self.frame and self.frame.display.has_slices else 0
            panes.append(
                Pane(box.left(), box.top(), replace(camera, width=box.width(), height=box.height() - strip), strip)
            )
        return panes

    def render(self, width: int, height: int, scale: float, labels: bool = True, resolution: float = FULL) -> QImage:
        """Draw the frame as a labelled image of this size. `scale` sizes lines and text; see `scale_for`."""
        image = self.unlabelled(width, height, scale, resolution)
        if image.size() != QSize(width, height):
            image = image.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)
        with QPainter(image) as painter:
            self.paint_slices(painter, width, height, scale)
            if labels:
                self.annotate(painter, width, height, scale)
        return image

    def unlabelled(self, width: int, height: int, scale: float, resolution: float) -> QImage:
        """Draw the frame without labels, at `resolution` times the given size.

        Below 1, the image that is returned stays that much smaller. In 2D, the shaders smooth their own edges, so more
        than 1 is never used.
        """
        frame, size = self.frame, QSize(width, height)
        assert frame
        if frame.display.space is Space.GATHERED:
            self.pixel_seconds = 0.0
            return self._paint_the_ensemble(frame, size * min(1.0, resolution), scale * min(1.0, resolution))
        finest_useful = 1.0 if frame.dim == 2 else max(1.0, math.sqrt(_MOST_PIXELS / (width * height)))
        resolution = min(resolution, finest_useful, self._canvas.largest_side / max(width, height))
        image = self._capture(frame, size, scale, resolution, outgoing=False)
        self.pixel_seconds = self._canvas.seconds_waited
        faded_in = min((pane.faded_in for pane in self._in_use), default=1.0)
        if faded_in < 1:
            outgoing = self._capture(frame, size, scale, resolution, outgoing=True)
            with QPainter(image) as painter:
                painter.setOpacity(1 - faded_in)
                painter.drawImage(0, 0, outgoing)
        return image

    def paint_slices(self, painter: QPainter, width: int, height: int, scale: float) -> None:
        """Paint any slices of a picture of this size."""
        assert self.frame
        for index, (left, top, camera, strip) in enumerate(self.panes(width, height)):
            if strip:
                room = QRectF(left, top + camera.height, camera.width, strip)
                marks, its_scale = self.panes_3d[index].path_marks, scale_in_a_pane(camera.width, camera.height, scale)
                paint_slices(painter, self.frame, index, marks, room, its_scale)

    def annotate(
        self, painter: QPainter, width: int, height: int, scale: float, covered: Sequence[QRectF] = ()
    ) -> None:
        """Paint the labels of a picture of this size. They keep clear of the boxes that are `covered`."""
        assert self.frame
        self.label_boxes = []
        for index, pane in enumerate(self.panes(width, height)):
            self._annotate_pane(painter, self.frame, index, pane, scale, covered)

    def _paint_the_ensemble(self, frame: Frame, size: QSize, scale: float) -> QImage:
        image = QImage(size, QImage.Format.Format_RGB32)
        image.fill(frame.theme.colour("background"))
        with QPainter(image) as painter:
            for drawer, pane in zip(self._ensemble_panes, self.panes(size.width(), size.height()), strict=False):
                painter.resetTransform()
                painter.translate(pane.left, pane.top)
                drawer.paint(painter, frame, pane.camera, scale_in_a_pane(pane.camera.width, pane.camera.height, scale))
        return image

    def _viewports(self, drawn: QSize) -> Iterator[tuple[int, Camera]]:
        """Each pane's number and camera, with GL set to draw in that pane."""
        for index, (left, top, camera, _) in enumerate(self.panes(drawn.width(), drawn.height())):
            gloo.set_viewport(left, drawn.height() - top - camera.height, camera.width, camera.height)
            yield index, camera

    def _capture(self, frame: Frame, size: QSize, scale: float, resolution: float, outgoing: bool) -> QImage:
        drawn, is_3d = size * resolution, frame.dim == 3
        close_up = at_hop_scale(frame, self.panes(size.width(), size.height())[0].camera, scale)

        def draw_media() -> None:
            set_state(blend=False)
            gloo.clear(color=(*frame.theme.rgb("background"), 1), depth=is_3d, stencil=is_3d)
            if is_3d:
                for index, camera in self._viewports(drawn):
                    self.panes_3d[index].draw_medium(frame, camera, scale * resolution, outgoing)

        def draw_the_rest() -> None:
            for index, camera in self._viewports(drawn):
                if is_3d:
                    self.panes_3d[index].draw_walkers(frame, camera, scale * resolution, close_up)
                else:
                    self.panes_2d[index].draw(frame, camera, scale * resolution)

        key = self._media_key, frame.display.has_slices, tuple(pane.paint for pane in self.panes_3d)
        backdrop = Backdrop(draw_media, key if self.is_steady else None)
        return self._canvas.capture(drawn, size, backdrop, draw_the_rest)

    def _annotate_pane(
        self, painter: QPainter, frame: Frame, index: int, pane: Pane, scale: float, covered: Sequence[QRectF]
    ) -> None:
        painter.save()
        painter.translate(pane.left, pane.top)
        camera, is_gathered = pane.camera, frame.display.space is Space.GATHERED
        scale = scale_in_a_pane(camera.width, camera.height, scale)
        room = (
            arrange(camera.width, camera.height, scale).room
            if is_gathered
            else QRectF(0, 0, camera.width, camera.height)
        )
        painter.setClipRect(room)
        labels = Labels(painter, frame.theme, room, scale, [box.translated(-pane.left, -pane.top) for box in covered])
        if is_gathered:
            self._ensemble_panes[index].annotate(labels, frame, camera)
        else:
            annotate(labels, frame, index, camera, self._in_use[index].legend(frame), self._in_use[index].key(frame))
        self.label_boxes += [box.translated(pane.left, pane.top) for box in labels.drawn]
        painter.restore()
