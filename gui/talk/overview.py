"""The overview of a tour: a thumbnail for each scene, to jump to. The backups come last, under their questions."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, QRect, QRectF, Signal
from PySide6.QtGui import QFontMetricsF, QMouseEvent, QPainter, QPaintEvent, QPen, QTextDocument, QWheelEvent
from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import rich_caption
from sierpinski.engine.files.tours import Slide, with_backups_last
from sierpinski.gui.state.model import Model
from sierpinski.gui.style.theme import font
from sierpinski.gui.talk.thumbnails import SIZE, Thumbnails
from sierpinski.gui.widgets.words import paint_words

_FEWEST_COLUMNS, _MOST_COLUMNS = 3, 7  # past the most, it scrolls
_TILE_HEIGHT, _GAP, _TYPE = 0.82, 0.035, 0.062  # as shares of a tile's width
_MARK_PIXELS, _TITLE_LINES = 3, 3


class Overview(QWidget):
    """A grid of thumbnails that covers another window. One is marked, and a click or Return chooses."""

    chosen = Signal(int)  # a scene's index
    changed = Signal()  # it has opened or closed

    def __init__(self, window: QWidget, model: Model, thumbnails: Thumbnails) -> None:
        super().__init__(window)
        self._home, self._model, self._thumbnails = window, model, thumbnails
        self._slides: Sequence[Slide] = []
        self._order: list[int] = []  # the scenes' indices, tile by tile
        self._marked = self._first_row = 0  # a tile; and the row at the top
        thumbnails.changed.connect(self.update)
        self.hide()

    def is_open(self) -> bool:
        return not self.isHidden()

    def open_over(self, host: QWidget, slides: Sequence[Slide], marked: int | None) -> None:
        self._slides, self._first_row = slides, 0
        self._order = with_backups_last(slides)
        self._marked = self._order.index(marked) if marked is not None and marked in self._order else 0
        self.setParent(host)
        host.installEventFilter(self)
        self.setGeometry(host.rect())
        self.move_mark(0)
        self.show()
        self.raise_()
        self.changed.emit()

    def dismiss(self) -> None:
        if self.is_open():
            self.hide()
            self.setParent(self._home)  # a speaker's view is deleted with its children
            self.changed.emit()

    def eventFilter(self, host: QObject, event: QEvent) -> bool:
        if host is self.parent() and isinstance(host, QWidget):
            if event.type() == QEvent.Type.Resize:
                self.setGeometry(host.rect())
            elif event.type() == QEvent.Type.Hide:
                self.dismiss()
        return False

    @property
    def columns(self) -> int:
        """The fewest columns with which every tile is seen."""
        fitting = (
            columns
            for columns in range(_FEWEST_COLUMNS, _MOST_COLUMNS)
            if math.ceil(len(self._order) / columns) <= self._rows_seen(columns)
        )
        return next(fitting, _MOST_COLUMNS)

    def _rows_seen(self, columns: int) -> int:
        return max(1, int(self.height() * columns / (_TILE_HEIGHT * max(1, self.width()))))

    def tile_of(self, index: int) -> QRect:
        """Where the scene at `index` is shown. It may be off the screen."""
        columns = self.columns
        row, column = divmod(self._order.index(index), columns)
        width, rows = self.width() // columns, min(self._rows_seen(columns), math.ceil(len(self._order) / columns))
        height = int(_TILE_HEIGHT * width)
        top = (self.height() - rows * height) // 2 + (row - self._first_row) * height
        return QRect(column * width, top, width, height)

    def move_mark(self, by: int) -> None:
        self._marked = min(max(0, self._marked + by), len(self._order) - 1)
        row, seen = self._marked // self.columns, self._rows_seen(self.columns)
        self._first_row = min(max(self._first_row, row - seen + 1), row)
        self.update()

    def choose(self) -> None:
        self.chosen.emit(self._order[self._marked])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        under = [index for index in self._order if self.tile_of(index).contains(event.position().toPoint())]
        if under:
            self.chosen.emit(under[0])
        else:
            self.dismiss()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if turned := event.angleDelta().y():
            self.move_mark(-self.columns if turned > 0 else self.columns)

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(self.rect(), self._model.theme.colour("panel"))
            for index in self._order:
                if (tile := self.tile_of(index)).intersects(self.rect()):
                    self._paint_tile(painter, tile, index)

    def _paint_tile(self, painter: QPainter, tile: QRect, index: int) -> None:
        theme, slide, gap = self._model.theme, self._slides[index], round(_GAP * tile.width())
        width = tile.width() - 2 * gap
        picture = QRect(tile.left() + gap, tile.top() + gap, width, width * SIZE[1] // SIZE[0])
        if image := self._thumbnails.of(slide):
            painter.drawImage(picture, image)
        else:
            paint_words(painter, picture, "Cannot be shown" if slide.problem else slide.words, theme)
        if index == self._order[self._marked]:
            painter.setPen(QPen(theme.colour("accent"), _MARK_PIXELS))
            painter.drawRect(picture)
        colour, title = theme.hex("accent" if slide.is_a_backup else "text"), QTextDocument()
        title.setDefaultFont(font(_TYPE * tile.width()))
        title.setDocumentMargin(0)
        title.setHtml(f'<div style="color: {colour}"><b>{index + 1}</b>&nbsp; {rich_caption(slide.title)}</div>')
        title.setTextWidth(width)
        painter.save()
        painter.translate(picture.left(), picture.bottom() + gap)
        line = QFontMetricsF(title.defaultFont()).lineSpacing()
        title.drawContents(painter, QRectF(0, 0, width, math.ceil(_TITLE_LINES * line) + _MARK_PIXELS))
        painter.restore()
