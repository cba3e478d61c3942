"""A path's timeline: a playhead, two handles for the range that is shown, and flags for the longest stays."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from sierpinski.gui.style.theme import Theme, font
from sierpinski.gui.widgets.inputs import set_tip

# In pixels
_HEIGHT, _SIDE_MARGIN = 44, 12
_FLAG, _FLAG_TYPE = 15, 11
_GROOVE_Y, _GROOVE_THICKNESS, _PLAYHEAD_RADIUS = 24, 4, 7
_HANDLES_FROM_Y, _HANDLE_WIDTH, _HANDLE_REACH = 32, 11, 14
_PAGES_TO_A_TIMELINE = 20
_ROOM_BY_THE_FOCUS = 0.1  # of its length


class Marks(NamedTuple):
    """The positions that a timeline shows, all in steps: its path's length, playhead, range and stays."""

    steps: int = 0
    playhead: int = 0
    first: int = 0  # of the range
    last: int = 0
    stays: Sequence[int] = ()  # the longest first
    focus: tuple[int, int] = (0, 0)  # the part that it zooms to: the range, or a stay

    @property
    def ends(self) -> tuple[int, int]:
        """The steps at the timeline's two ends. There is room around the focus, so that a range can be widened."""
        first, last = self.focus
        room = math.ceil(_ROOM_BY_THE_FOCUS * (last - first)) + 1
        return max(0, first - room), max(1, min(self.steps, last + room))


class _Grip(Enum):
    """The part of the timeline that is being dragged."""

    PLAYHEAD = auto()
    FIRST = auto()
    LAST = auto()


class Timeline(QWidget):
    """A slider for scrubbing through a path and choosing a range of it.

    Dragging only emits signals: the widget shows whatever `show_marks` is then given.
    """

    scrubbed = Signal(int)  # a step
    range_moved = Signal(int, int)  # the first step and the last
    stay_chosen = Signal(int)  # its rank, from 1

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.marks, self._theme = Marks(), theme
        self._grip: _Grip | None = None
        self.setFixedHeight(_HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        set_tip(
            self, "Drag the dot to rewind, or the handles below it to show a range. Click a flag to go to that stay."
        )

    def show_marks(self, marks: Marks, theme: Theme) -> None:
        if self._grip:  # zooming would move the handle from under the mouse
            marks = marks._replace(focus=self.marks.focus)
        if (marks, theme) != (self.marks, self._theme):
            self.marks, self._theme = marks, theme
            self.update()

    def x_of(self, step: int) -> float:
        low, high = self.marks.ends
        return _SIDE_MARGIN + (self.width() - 2 * _SIDE_MARGIN) * (min(max(step, low), high) - low) / max(1, high - low)

    def _step_at(self, x: float) -> int:
        share = (x - _SIDE_MARGIN) / (self.width() - 2 * _SIDE_MARGIN)
        low, high = self.marks.ends
        return min(self.marks.steps, low + round((high - low) * min(1.0, max(0.0, share))))

    def flags(self) -> dict[int, QRectF]:
        """The rectangle of the flag of each stay that is in view, by rank. Those that would overlap are moved apart."""
        low, high = self.marks.ends
        in_order = sorted((step, rank) for rank, step in enumerate(self.marks.stays, 1) if low <= step <= high)
        flags, free_from = {}, 0.0
        for place, (step, rank) in enumerate(in_order):
            room_for_the_rest = self.width() - (len(in_order) - place) * _FLAG
            left = min(max(self.x_of(step) - _FLAG / 2, free_from), room_for_the_rest)
            flags[rank], free_from = QRectF(left, 0, _FLAG - 1, _FLAG), left + _FLAG
        return flags

    # Painting

    def _paint_groove(self, painter: QPainter, first: int, last: int, role: str) -> None:
        painter.setPen(QPen(self._theme.colour(role), _GROOVE_THICKNESS, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(QPointF(self.x_of(first), _GROOVE_Y), QPointF(self.x_of(last), _GROOVE_Y))

    def _paint_flags(self, painter: QPainter) -> None:
        painter.setFont(font(_FLAG_TYPE, bold=True))
        for rank, box in self.flags().items():
            step = self.marks.stays[rank - 1]
            painter.setPen(self._theme.colour("stay"))
            painter.drawLine(QPointF(box.center().x(), box.bottom()), QPointF(self.x_of(step), _GROOVE_Y))
            painter.fillRect(box, self._theme.colour("stay"))
            painter.setPen(self._theme.colour("background"))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(rank))

    def paintEvent(self, _: QPaintEvent) -> None:
        marks = self.marks
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_groove(painter, 0, max(1, marks.steps), "border")
            if not self.isEnabled():
                return
            self._paint_groove(painter, marks.first, marks.last, "frame")
            if marks.focus != (marks.first, marks.last):
                self._paint_groove(painter, *marks.focus, "stay")
            self._paint_flags(painter)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(self._theme.colour("muted"))
            for step, outwards in ((marks.first, -_HANDLE_WIDTH), (marks.last, _HANDLE_WIDTH)):
                if not marks.ends[0] <= step <= marks.ends[1]:
                    continue
                x = self.x_of(step)
                painter.drawPolygon(
                    QPolygonF([QPointF(x, _GROOVE_Y), QPointF(x, _HEIGHT), QPointF(x + outwards, _HEIGHT)])
                )
            painter.setBrush(self._theme.colour("text" if self.hasFocus() else "accent"))
            painter.drawEllipse(QPointF(self.x_of(marks.playhead), _GROOVE_Y), _PLAYHEAD_RADIUS, _PLAYHEAD_RADIUS)

    # The mouse and the keys

    def _grip_at(self, point: QPointF) -> _Grip:
        first, last = self.x_of(self.marks.first), self.x_of(self.marks.last)
        nearest, its_x = (_Grip.FIRST, first) if point.x() < (first + last) / 2 else (_Grip.LAST, last)
        return nearest if point.y() >= _HANDLES_FROM_Y and abs(point.x() - its_x) <= _HANDLE_REACH else _Grip.PLAYHEAD

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for rank, flag in self.flags().items():
            if flag.contains(event.position()):
                self.stay_chosen.emit(rank)
                return
        self._grip = self._grip_at(event.position())
        if self._grip is _Grip.PLAYHEAD:
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, marks = self._step_at(event.position().x()), self.marks
        if self._grip is _Grip.PLAYHEAD:
            self.scrubbed.emit(step)
        elif self._grip is _Grip.FIRST:
            self.range_moved.emit(min(step, marks.last), marks.last)
        elif self._grip is _Grip.LAST:
            self.range_moved.emit(marks.first, max(step, marks.first))

    def mouseReleaseEvent(self, _: QMouseEvent) -> None:
        self._grip = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        (first, last), playhead = self.marks.focus, self.marks.playhead
        page = max(1, (last - first) // _PAGES_TO_A_TIMELINE)
        keys = Qt.Key
        moves = {keys.Key_Left: -1, keys.Key_Right: 1, keys.Key_PageDown: -page, keys.Key_PageUp: page}
        moves |= {keys.Key_Home: first - playhead, keys.Key_End: last - playhead}
        if (move := moves.get(keys(event.key()))) is not None:
            self.scrubbed.emit(playhead + move)
        else:
            super().keyPressEvent(event)
