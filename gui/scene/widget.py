"""The scene as a widget: it paints the renderer's pictures, and passes on the mouse."""

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import (
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QWidget,
)

from sierpinski.gui.scene import mouse
from sierpinski.gui.scene.labels import BOTTOM_RIGHT, CENTRE, SMALL_TYPE, TITLE_TYPE, Labels
from sierpinski.gui.scene.renderer import SceneRenderer, scale_for
from sierpinski.gui.state.model import Model
from sierpinski.gui.system.error_reports import errors_reported

_SMALLEST_SIZE = QSize(320, 240)
_SMALLEST_SCALE, _LARGEST_SCALE = 0.85, 4
_LARGER_FOR_AN_AUDIENCE = 1.3
_DRAG_PIXELS = 5  # a shorter move is part of a click
_ZOOM_A_NOTCH, _WHEEL_UNITS_A_NOTCH = 1.25, 120
_ROOM_FOR_THE_HINT = {2: 370, 3: 600}  # by dimension: the pane's width, at scale 1, that keeps it off the scale


class SceneWidget(QWidget):
    resized = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.renderer = SceneRenderer()
        self.frames_drawn = 0
        self._model = model
        self._image: QImage | None = None
        self._click_start: QPointF | None = None  # None once the press has become a drag
        self._last_position: QPointF | None = None  # None until the mouse is first used here
        self.setMinimumSize(_SMALLEST_SIZE)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        model.ticked.connect(self._tick)

    @property
    def _audience_factor(self) -> float:
        return _LARGER_FOR_AN_AUDIENCE if self._model.presenting else 1.0

    @property
    def scale(self) -> float:
        """The size of lines and type."""
        at_a_desk = np.clip(scale_for(self.width(), self.height()), _SMALLEST_SCALE, _LARGEST_SCALE)
        return self._audience_factor * float(at_a_desk)

    # Drawing

    def _tick(self, seconds: float, needs_drawing: bool) -> None:
        if not self.isVisible() or self.window().isMinimized():
            return
        ratio = self.devicePixelRatioF()  # read each time, since a projector may change it
        size = self.size() * ratio
        wrong_size = self._image is not None and self._image.size() != size
        if not (needs_drawing or wrong_size or not self.renderer.camera_control.settled):
            return
        with errors_reported("drawing the scene"):
            frame = self._model.frame()
            if frame:
                self.renderer.set_frame(frame, self.width(), self.height(), seconds)
            if frame or wrong_size:
                self._image = self.renderer.render(size.width(), size.height(), self.scale * ratio)
                self._image.setDevicePixelRatio(ratio)
                self.frames_drawn += 1
        self._model.timer.keep_quick()
        self.update()

    def _hint(self) -> str:
        """Until the mouse has first been used on the scene, and never before an audience."""
        frame = self.renderer.frame
        if frame is None or self._last_position is not None or self._model.presenting:
            return ""
        has_room = self.width() / len(frame.media) >= _ROOM_FOR_THE_HINT[frame.dim] * self.scale
        if frame.subject is not None or not frame.walkers_shown or not has_room:
            return ""
        return "Click to release from there" if frame.released else "Click a walker to inspect it"

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._image is None or self._image.deviceIndependentSize() != self.size():
                painter.fillRect(self.rect(), self._model.theme.colour("background"))
            if self._image is not None:
                painter.drawImage(0, 0, self._image)
            labels = Labels(painter, self._model.theme, self.width(), self.scale)
            if hint := self._hint():
                right, bottom = self.width() - labels.margin, self.height() - labels.margin
                labels.put(hint, right, bottom, BOTTOM_RIGHT, SMALL_TYPE, "muted")
            if self._model.notice:
                labels.put(self._model.notice, self.width() / 2, self.height() / 2, CENTRE, TITLE_TYPE)

    def picture(self, width: int, height: int) -> QImage:
        """What is on screen, at another size."""
        return self.renderer.render(width, height, self._audience_factor * scale_for(width, height))

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._model.request_redraw()
        self.resized.emit()

    def showEvent(self, _: QShowEvent) -> None:
        self._model.request_redraw()

    # The camera and the mouse

    def zoom_to_walkers(self) -> None:
        self.renderer.camera_control.reframe()
        self._model.change_view(centre=None, span=None)

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        """Widen the view by `factor`, about a point of the widget or else about the middle."""
        if pointer := self._pointer_at(about or QPointF()):
            mouse.zoom(self._model, pointer, factor, about_the_pointer=about is not None)

    def _pointer_at(self, point: QPointF) -> mouse.Pointer | None:
        return mouse.pointer_at(point, self.renderer.panes(self.width(), self.height()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._click_start = self._last_position = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position, pointer = event.position(), self._pointer_at(event.position())
        still_a_click = (
            self._click_start is not None and (position - self._click_start).manhattanLength() < _DRAG_PIXELS
        )
        if still_a_click or self._last_position is None or pointer is None:
            return
        moved = position - self._last_position
        self._click_start, self._last_position = None, position
        is_3d = len(pointer.camera.centre) == 3
        if is_3d and event.buttons() & Qt.MouseButton.LeftButton and not _is_shifted(event):
            mouse.orbit(self._model, moved)
        else:
            mouse.pan(self._model, pointer, moved)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        was_a_click = self._click_start is not None and event.button() == Qt.MouseButton.LeftButton
        self._click_start = None
        frame, pointer = self.renderer.frame, self._pointer_at(event.position())
        if was_a_click and frame and pointer:
            mouse.click(self._model, frame, pointer, self.scale, _is_shifted(event))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(_ZOOM_A_NOTCH ** (-event.angleDelta().y() / _WHEEL_UNITS_A_NOTCH), event.position())


def _is_shifted(event: QMouseEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
