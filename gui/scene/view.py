"""The scene as a widget: the stage's pictures, and the mouse."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from sierpinski.gui import faults
from sierpinski.gui.model import Model
from sierpinski.gui.scene.annotations import Labels
from sierpinski.gui.scene.camera import FARTHEST, NEAREST
from sierpinski.gui.scene.stage import Pane, Stage

_PICK_PIXELS = 14
_FARTHEST_CENTRE = 1e14  # beyond this, float64 would no longer resolve a site


class SceneView(QWidget):
    resized = Signal()

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.model, self.stage = model, Stage()
        self.boost = 1.0  # of lines and type, for an audience
        self.frames_drawn = 0
        self._image: QImage | None = None
        self._pressed: QPointF | None = None
        self._last = QPointF()
        self.setMinimumSize(320, 240)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        model.ticked.connect(self._tick)

    @property
    def scale(self) -> float:
        return self.boost * float(np.clip(min(self.height() / 620, self.width() / 640), 0.85, 4))

    def _tick(self, seconds: float, changed: bool) -> None:
        if not self.isVisible() or self.window().isMinimized():
            return
        ratio = self.devicePixelRatioF()  # read each time, since a projector may change it
        size = self.size() * ratio
        stale = self._image is not None and self._image.size() != size
        if changed or stale or not self.stage.director.settled:
            with faults.reported("drawing the scene"):
                if frame := self.model.frame():
                    self.stage.show(frame, self.width(), self.height(), seconds)
                if frame or stale:
                    self._image = self.stage.picture(size.width(), size.height(), self.scale * ratio)
                    self._image.setDevicePixelRatio(ratio)
                    self.frames_drawn += 1
            self.model.keep_awake()
            self.update()

    def _hint(self) -> str:
        """Until the mouse has first been used on the scene, and never before an audience."""
        frame = self.stage.frame
        if (
            not frame
            or not self._last.isNull()
            or self.boost > 1
            or frame.subject is not None
            or not frame.walkers_shown
        ):
            return ""
        if self.width() / len(frame.media) < (600 if frame.dim == 3 else 370) * self.scale:
            return ""  # it would run into the note at the bottom left
        return "Click to release from there" if frame.released else "Click a walker to inspect it"

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if self._image is None or self._image.deviceIndependentSize() != self.size():
                painter.fillRect(self.rect(), self.model.theme.colour("background"))
            if self._image is not None:
                painter.drawImage(0, 0, self._image)
            labels = Labels(painter, self.model.theme, self.width(), self.scale)
            if hint := self._hint():
                labels.put(hint, self.width() - labels.margin, self.height() - labels.margin, (1, 1), 12, "muted")
            if notice := self.model.notice:
                labels.put(notice, self.width() / 2, self.height() / 2, (0.5, 0.5), 17)

    def picture(self, width: int, height: int) -> QImage:
        """What is on screen, at another size."""
        return self.stage.picture(width, height, self.boost * min(height / 620, width / 640))

    def fit_walkers(self) -> None:
        self.stage.director.refit()
        self.model.look(centre=None, span=None)

    def resizeEvent(self, _: QResizeEvent) -> None:
        self.model.touch()
        self.resized.emit()

    def showEvent(self, _: QShowEvent) -> None:
        self.model.touch()

    def _pane_at(self, point: QPointF) -> tuple[int, Pane, np.ndarray] | None:
        """(its index, the pane, the point within it)."""
        for index, pane in reversed(list(enumerate(self.stage.panes(self.width(), self.height())))):
            if index == 0 or (point.x() >= pane.left and point.y() >= pane.top):
                return index, pane, np.array([point.x() - pane.left, point.y() - pane.top])
        return None

    def _fix(self, centre: np.ndarray, span: float) -> None:
        self.model.look(centre=tuple(np.clip(centre, -_FARTHEST_CENTRE, _FARTHEST_CENTRE).tolist()), span=span)

    def _current(self, pane: Pane) -> Any:
        """The pane's camera, with any move that has not been drawn yet."""
        view, camera = self.model.view, pane.camera
        fixed = view.centre is not None and len(view.centre) == len(camera.centre)
        return replace(camera, centre=np.array(view.centre) if fixed else camera.centre, span=view.span or camera.span)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and (event.position() - self._pressed).manhattanLength() < 5:
            return
        moved, self._last, self._pressed = event.position() - self._last, event.position(), None
        if not (found := self._pane_at(event.position())):
            return
        camera, view = self._current(found[1]), self.model.view
        turning = (
            event.buttons() & Qt.MouseButton.LeftButton and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        )
        if len(camera.centre) == 3 and turning:
            elevation = float(np.clip(view.elevation + 0.4 * moved.y(), -89, 89))
            self.model.look(azimuth=(view.azimuth - 0.4 * moved.x()) % 360, elevation=elevation)
        else:
            self._fix(camera.unproject(camera.width / 2 - moved.x(), camera.height / 2 - moved.y()), camera.span)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._pressed = (self._pressed is not None and event.button() == Qt.MouseButton.LeftButton, None)
        frame, found = self.stage.frame, self._pane_at(event.position())
        if not (clicked and frame and found and frame.walkers_shown and found[0] == 0) or self.model.waiting:
            return
        _, pane, point = found
        crowd = frame.snapshot.crowds[0]
        distances = np.linalg.norm(pane.camera.project(crowd.heads) - point, axis=1)
        # In a crowd nearly every click is near someone, so there it must land on the dot itself.
        choosing_site = frame.released and self.model.view.plot != "inspect"
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if not shifted and distances.min() <= (2 if choosing_site else _PICK_PIXELS) * self.scale:
            self.model.select(int(distances.argmin()))
        elif self.model.selected is not None and not shifted:
            self.model.select(None)
        elif choosing_site or shifted:
            self.model.release_from(crowd.origin + np.rint(pane.camera.unproject(*point)).astype(np.int64))

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """Widen the view by `factor`, about a point of the widget."""
        if not (found := self._pane_at(at or QPointF())):
            return
        camera = self._current(found[1])
        span = float(np.clip(camera.span * factor, NEAREST, FARTHEST if len(camera.centre) == 2 else 1e6))
        following = self.model.selected is not None and self.model.view.centre is None
        if len(camera.centre) == 3 or following or at is None:
            self.model.look(span=span)
        else:
            point = camera.unproject(*found[2])
            self._fix(point + (camera.centre - point) * span / camera.span, span)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (-event.angleDelta().y() / 120), event.position())
