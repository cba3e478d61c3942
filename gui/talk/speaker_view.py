"""The speaker's view, which the laptop shows while the projector has the talk."""

import time

from PySide6.QtCore import QCoreApplication, QEvent, QRectF, Qt, QTime, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QGraphicsView, QGridLayout, QLabel, QScrollArea, QSizePolicy, QWidget

from sierpinski.engine.charts.chart import rich, rich_caption
from sierpinski.gui.widgets.layout import label

_REFRESH_MS = 400
_LINES_TO_A_HEIGHT = 30
_CLOCK_TYPE, _SMALL_TYPE = 1.7, 0.65  # font sizes, relative to that of the notes
_PREVIEW_SHARE, _NOTES_SHARE = 11, 9
_KEYS = "→ next    ← back    O overview and backups    B blank    Esc step out    ? all keys"


class _Preview(QWidget):
    """A small picture of the audience's window."""

    def __init__(self, shown: QWidget) -> None:
        super().__init__()
        self._shown = shown
        self.image = QImage()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def refresh(self) -> None:
        size = self._shown.size().scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio)
        if size.isEmpty():
            return
        for plot in self._shown.findChildren(QGraphicsView):
            # A plot that is grabbed before it has noted what has moved leaves the old place on the screen.
            QCoreApplication.sendPostedEvents(plot.scene(), QEvent.Type.MetaCall)
        self.image = QImage(size, QImage.Format.Format_RGB32)
        with QPainter(self.image) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawPixmap(self.image.rect(), self._shown.grab())
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawImage(0, 0, self.image)
            painter.drawRect(QRectF(self.image.rect()).adjusted(0, 0, -1, -1))


class SpeakerView(QWidget):
    """A separate window with a preview, the notes, a clock and the next scene.

    It takes the same keys as the audience's window.
    """

    def __init__(self, audience: QWidget) -> None:
        super().__init__()
        self.setWindowTitle("Speaker's view")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.addActions(audience.actions())
        self.began = time.monotonic()  # the talk, which may be before this view
        self.preview = _Preview(audience)
        self.clock, self.place, self._keys = label(), label(role="muted", wrap=True), label(role="muted")
        self._keys.setTextFormat(Qt.TextFormat.PlainText)
        self._keys.setText(_KEYS)
        self.notes, self.next = label(wrap=True), label(role="muted", wrap=True)
        self._lay_out()
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._refresh)
        self._timer.start()

    def _lay_out(self) -> None:
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        scrolling = QScrollArea(widgetResizable=True)
        scrolling.setFrameShape(QScrollArea.Shape.NoFrame)
        scrolling.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scrolling.setWidget(self.notes)
        grid = QGridLayout(self)
        grid.addWidget(self.place, 0, 0)
        grid.addWidget(self.clock, 0, 1)
        grid.addWidget(self.preview, 1, 0)
        grid.addWidget(scrolling, 1, 1, 2, 1)
        grid.addWidget(self.next, 2, 0)
        grid.addWidget(self._keys, 3, 0, 1, 2)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, _PREVIEW_SHARE)
        grid.setColumnStretch(1, _NOTES_SHARE)

    def show_words(self, place: str, notes: str, next_scene: str) -> None:
        self.place.setText(rich(place))
        self.notes.setText(rich_caption(notes).replace("\n", "<br>"))
        self.next.setText(rich_caption(next_scene))

    def _refresh(self) -> None:
        if self.isVisible():
            minutes, seconds = divmod(int(time.monotonic() - self.began), 60)
            self.clock.setText(
                f"<b>{minutes}:{seconds:02}</b> <small>at {QTime.currentTime().toString('HH:mm')}</small>"
            )
            self.preview.refresh()

    def resizeEvent(self, _: QResizeEvent) -> None:
        pixels, layout = self.height() // _LINES_TO_A_HEIGHT, self.layout()
        assert layout
        layout.setContentsMargins(*[pixels] * 4)
        layout.setSpacing(pixels)
        sizes: dict[QLabel, float] = {
            self.clock: _CLOCK_TYPE,
            self.notes: 1,
            self.next: 1,
            self.place: 1,
            self._keys: _SMALL_TYPE,
        }
        for widget, size in sizes.items():
            widget.setStyleSheet(f"font-size: {max(1, round(size * pixels))}px")
