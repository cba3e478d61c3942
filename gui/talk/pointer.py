"""The pointer in a talk: hidden while idle, and large enough for the back row when it moves."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer
from PySide6.QtGui import QCursor, QPainter, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QWidget

_IDLE_MS = 2000
_POINTERS_TO_A_HEIGHT = 16
_ARROW = [  # corners, as fractions of its size
    (0.04, 0.04),
    (0.04, 0.82),
    (0.25, 0.63),
    (0.39, 0.95),
    (0.53, 0.89),
    (0.39, 0.58),
    (0.66, 0.58),
]
_OUTLINE = 0.05


def _large_arrow(pixels: int) -> QCursor:
    picture = QPixmap(pixels, pixels)
    picture.fill(Qt.GlobalColor.transparent)
    corners = [QPointF(x, y) * pixels for x, y in _ARROW]
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(Qt.GlobalColor.black, _OUTLINE * pixels, j=Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(Qt.GlobalColor.white)
        painter.drawPolygon(QPolygonF(corners))
    return QCursor(picture, round(corners[0].x()), round(corners[0].y()))


class TalkPointer(QObject):
    """Hides the mouse pointer during a talk, and shows a large arrow while it moves."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._idle = QTimer(self, singleShot=True, interval=_IDLE_MS)
        self._idle.timeout.connect(self._hide)

    def start(self) -> None:
        """Start managing the pointer. Call it again after a change of display, which may change the window's handle."""
        self._window.windowHandle().installEventFilter(self)
        self._hide()

    def stop(self) -> None:
        self._idle.stop()
        self._window.windowHandle().removeEventFilter(self)
        self._window.unsetCursor()

    def _hide(self) -> None:
        self._window.setCursor(Qt.CursorShape.BlankCursor)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseMove:
            if not self._idle.isActive():
                self._window.setCursor(_large_arrow(self._window.height() // _POINTERS_TO_A_HEIGHT))
            self._idle.start()
        return False
