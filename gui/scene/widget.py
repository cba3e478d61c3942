"""The scene as a widget: it paints the renderer's pictures, and passes on the mouse."""

import math
import time

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QImage,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPicture,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QWidget,
)

from sierpinski.gui.scene import mouse
from sierpinski.gui.scene.common.labels import (
    BOTTOM_RIGHT,
    CENTRE,
    SMALL_TYPE,
    TITLE_TYPE,
    Labels,
    Place,
    places_around,
)
from sierpinski.gui.scene.common.legends import heat_in_words
from sierpinski.gui.scene.renderer import SceneRenderer, scale_for
from sierpinski.gui.scene.resolution import FULL, FrameCost, Pacing
from sierpinski.gui.scene.scrolling import UNITS_A_NOTCH, Scrolling
from sierpinski.gui.state.display import PathAs
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.state.model import Model
from sierpinski.gui.system.error_reports import errors_reported

_SMALLEST_SIZE = QSize(320, 240)
_SMALLEST_SCALE, _LARGEST_SCALE = 0.85, 4
_ABOVE_THE_LEGEND = 56  # pixels at scale 1
_DRAG_PIXELS = 5  # a shorter move is part of a click
_ZOOM_A_NOTCH = 1.25
_REST_AFTER_SECONDS = 0.3
_BESIDE_THE_POINTER = 14
_MOST_MOVING_PIXELS, _DENSE_RATIO = 2.4e6, 1.5


class SceneWidget(QWidget):
    """The widget that displays the scene, redraws it at the model's ticks, and handles the mouse."""

    resized = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.renderer = SceneRenderer(in_background=True)
        self.resolution = 1.0  # of the latest moving frame
        self.frames_drawn = 0
        self.covered = QRect()  # the area under the scene's buttons, which labels avoid
        self.label_boxes: list[QRectF] = []  # in the picture on show
        self._model = model
        self._pacing, self._scrolling = Pacing(), Scrolling()
        self._image: QImage | None = None
        self._labels = QPicture()
        self._drawn_for = QSize(), 1.0  # the size, and the device's pixel ratio
        self._is_coarse = False  # whether the picture is at reduced resolution, and will be redrawn at rest
        self._last_move = 0.0
        self._click_start: QPointF | None = None  # None once the press has become a drag
        self._last_position: QPointF | None = None  # None until the mouse is first used here
        self._hovered: QPointF | None = None
        self.setMouseTracking(True)
        self.setMinimumSize(_SMALLEST_SIZE)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        model.ticked.connect(self._tick)

    @property
    def scale(self) -> float:
        """The scale factor for the scene's lines and text, from the widget's size and the venue."""
        at_a_desk = np.clip(scale_for(self.width(), self.height()), _SMALLEST_SCALE, _LARGEST_SCALE)
        return self._model.venue.scene_magnification * float(at_a_desk)

    # Drawing

    def _tick(self, seconds: float, needs_drawing: bool) -> None:
        if not self.isVisible() or self.window().isMinimized():
            return
        wrong_size = self._image is not None and self._drawn_for != (self.size(), self.devicePixelRatioF())
        with errors_reported("drawing the scene"):
            if needs_drawing or wrong_size or not self.renderer.settled:
                self._draw_moving(seconds, wrong_size)
            elif self._is_coarse and time.perf_counter() > self._last_move + _REST_AFTER_SECONDS:
                self._is_coarse = False
                self._draw(self._pacing.at_rest)

    def _draw_moving(self, seconds: float, wrong_size: bool) -> None:
        """Draw the next frame at a resolution that keeps up the frame rate.

        Until there is a medium to draw, the last picture stays up.
        """
        self._model.timer.keep_quick()
        self.update()
        frame = self._model.frame()
        if frame:
            self.renderer.set_frame(frame, self.width(), self.height(), seconds)
            self._model.held = self.renderer.camera_control.held
        if not (frame or wrong_size) or not self.renderer.ready:
            return
        assert self.renderer.frame
        paced = self._pacing.choose(self.renderer.frame, self.renderer.is_steady)
        self.resolution = min(paced, self._finest_while_moving())
        began = time.perf_counter()
        self._draw(self.resolution)
        self._last_move = time.perf_counter()
        on_pixels = self.renderer.pixel_seconds
        cost = FrameCost(self._last_move - began - on_pixels, on_pixels)
        self._pacing.note_frame(cost, self.resolution, self.renderer.drew_the_medium)
        self._is_coarse = self.resolution < self._pacing.at_rest

    def _draw(self, resolution: float) -> None:
        """Render the scene at `resolution`, and record its labels.

        The labels are painted later at the screen's own resolution, whatever the picture's is.
        """
        ratio = self.devicePixelRatioF()  # read each time, since a projector may change it
        self._drawn_for = self.size(), ratio
        size = self.size() * ratio
        self._image = self.renderer.unlabelled(size.width(), size.height(), self.scale * ratio, resolution)
        self._labels = QPicture()
        with QPainter(self._labels) as painter:
            covered = [QRectF(self.covered)] if self._model.venue.has_controls else []
            self.renderer.paint_slices(painter, self.width(), self.height(), self.scale)
            self.renderer.annotate(painter, self.width(), self.height(), self.scale, covered)
        self.label_boxes = self.renderer.label_boxes
        self.frames_drawn += 1
        self.update()

    def _finest_while_moving(self) -> float:
        """The cap on resolution while things move. On a Retina or 4K screen, even copying every pixel is too slow."""
        ratio = self.devicePixelRatioF()
        pixels = self.width() * self.height() * ratio**2
        return FULL if pixels <= _MOST_MOVING_PIXELS else 1 / math.ceil(math.sqrt(pixels / _MOST_MOVING_PIXELS))

    @property
    def at_rest(self) -> bool:
        """Whether the picture has stopped changing and has been drawn at its final resolution."""
        return self.renderer.settled and not self._is_coarse

    def _put_hint(self, labels: Labels, frame: Frame) -> None:
        """Paint the hint on what a click does, until the mouse is first used on the scene. A talk never shows it."""
        if self._last_position is None and self._model.venue.has_controls and (hint := mouse.hint(frame)):
            last = self.renderer.panes(self.width(), self.height())[-1]
            right, bottom = self.width() - labels.margin, last.top + last.camera.height - labels.margin
            places = [Place(right, bottom - rise * self.scale, BOTTOM_RIGHT) for rise in (0, _ABOVE_THE_LEGEND)]
            labels.put_clear(hint, places, SMALL_TYPE, "muted")

    def value_under_the_pointer(self) -> str:
        """The value of the heat map's cell under the pointer, in words. Empty if there is none."""
        pointer = None if self._hovered is None else self._pointer_at(self._hovered)
        heat = self.renderer.heat_map_in(pointer.pane) if pointer else None
        index = mouse.heat_cell_at(heat, pointer) if heat and pointer else None
        return heat_in_words(heat, index) if heat and index else ""

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._drawn_for[0] != self.size():
                painter.fillRect(self.rect(), self._model.theme.colour("background"))
            if self._image is not None:
                is_dense = self.devicePixelRatioF() >= _DENSE_RATIO  # there, smoothing is slow and hardly shows
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, not is_dense)
                painter.drawImage(QRect(QPoint(), self._drawn_for[0]), self._image)
                painter.drawPicture(0, 0, self._labels)
            labels = Labels(painter, self._model.theme, QRectF(self.rect()), self.scale, self.label_boxes)
            if self.renderer.frame:
                self._put_hint(labels, self.renderer.frame)
            if self._hovered is not None and (value := self.value_under_the_pointer()):
                labels.put_clear(
                    value, places_around((self._hovered.x(), self._hovered.y()), _BESIDE_THE_POINTER, "above")
                )
            if self._model.notice:
                labels.put(self._model.notice, self.width() / 2, self.height() / 2, CENTRE, TITLE_TYPE)

    def picture(self, width: int, height: int, labels: bool = True) -> QImage:
        """Render the current scene as an image of this size."""
        scale = self._model.venue.scene_magnification * scale_for(width, height)
        return self.renderer.render(width, height, scale, labels)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._model.request_redraw()
        self.resized.emit()

    def showEvent(self, _: QShowEvent) -> None:
        self._model.request_redraw()

    # The camera and the mouse

    def zoom_to_walkers(self) -> None:
        self.renderer.camera_control.reframe()
        self._model.change_view(centre=None, span=None, ride=False)

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        """Widen the view by `factor`, about a point of the widget or else about the middle."""
        if pointer := self._pointer_at(about or QPointF()):
            mouse.zoom(self._model, pointer, factor, about_the_pointer=about is not None)

    def _pointer_at(self, point: QPointF) -> mouse.Pointer | None:
        return mouse.pointer_at(point, self.renderer.panes(self.width(), self.height()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._click_start = self._last_position = event.position()

    def _hover(self, position: QPointF | None) -> None:
        self._hovered = position
        if self.renderer.frame and self.renderer.frame.display.path is PathAs.HEAT_MAP:
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(event.position())
        if event.buttons():
            self._drag(event)

    def _drag(self, event: QMouseEvent) -> None:
        position, pointer = event.position(), self._pointer_at(event.position())
        still_a_click = (
            self._click_start is not None and (position - self._click_start).manhattanLength() < _DRAG_PIXELS
        )
        if still_a_click or self._last_position is None or pointer is None:
            return
        moved = position - self._last_position
        self._click_start, self._last_position = None, position
        self._move_camera(pointer, moved, bool(event.buttons() & Qt.MouseButton.LeftButton) and not _is_shifted(event))

    def _move_camera(self, pointer: mouse.Pointer, moved: QPointF, orbits: bool) -> None:
        if orbits and len(pointer.camera.centre) == 3:
            mouse.orbit(self._model, moved)
        else:
            mouse.pan(self._model, pointer, moved)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_a_click = self._click_start is not None and event.button() == Qt.MouseButton.LeftButton
        self._click_start = None
        if was_a_click and (pointer := self._pointer_at(event.position())):
            mouse.click(self._model, self.renderer, pointer, self.scale, _is_shifted(event))

    def leaveEvent(self, _: QEvent) -> None:
        self._hover(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom with a wheel, or drag the scene with two fingers on a touchpad.

        With Ctrl, which is how Windows reports a pinch, two fingers zoom.
        """
        pointer, moved = self._pointer_at(event.position()), self._scrolling.dragged_by(event)
        if moved is None or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(_ZOOM_A_NOTCH ** (-event.angleDelta().y() / UNITS_A_NOTCH), event.position())
        elif pointer and not moved.isNull():
            self._move_camera(pointer, moved, orbits=not _is_shifted(event))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(math.exp(-event.value()), event.position())  # a pinch
            return True
        return super().event(event)


def _is_shifted(event: QMouseEvent | QWheelEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
