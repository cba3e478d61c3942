"""Paints a headline: the large numbers above a plot. Lengths and font sizes are in pixels at scale 1."""

import itertools
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent, QTextDocument
from PySide6.QtWidgets import QSizePolicy, QWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.charts.headline import Headline, Quantity, Reading
from sierpinski.gui.style.theme import Theme, font
from sierpinski.gui.widgets.inputs import set_tip


class _Text(NamedTuple):
    """One piece of text in a line of the headline. `start` and `end` are fractions of the width."""

    html: str
    type_size: float
    role: str  # its colour's key in themes.toml
    start: float = 0.0
    end: float = 1.0
    wraps: bool = False


class _Line(NamedTuple):
    """One line of the headline: its height, and the pieces of text on it."""

    height: float
    texts: list[_Text]


_USUAL_WIDTH, _MARGIN, _TOP, _GAP = 400, 12, 4, 8
_SMALLEST_TYPE, _SMALL_TYPE, _REMARK_HEIGHT = 7, 13, 38
_LEADING = 1.3  # a line's height, as a multiple of its font size
_SINGLE_TYPE = (31, 21)  # for the first quantity, and for any others
_PUBLISHED_FROM, _PUBLISHED_TYPE = 0.8, 15
_COLUMN_NAME_TYPE, _COLUMN_TYPE = 14, (22, 18)
_ROW_TYPE, _ROW_TYPE_BESIDE_DETAILS, _ROW_HEIGHT = 16, 14, 22
_VALUES_FROM, _VALUES_BEFORE_DETAILS_FROM, _DETAILS_FROM = 0.55, 0.47, 0.87
_LAW_TYPE = 16
_TALK_TYPE, _TALK_NUMBER_TYPE, _TALK_ROW_TYPE, _TALK_REMARK_TYPE, _TALK_LEADING = 25, 19, 15, 12, 1.4
_TALK_NUMBERS_FROM, _TALK_ROW_COLUMNS = 0.48, (0.0, 0.25, 0.56, 1.0)  # as shares of the width


def _paint_fitted(painter: QPainter, html: str, box: QRectF, pixels: float, colour: str, wrap: bool) -> None:
    """Paint HTML text in `box`, shrinking the font until it fits, so that nothing is ever clipped."""
    document = QTextDocument()
    document.setDocumentMargin(0)
    document.setHtml(f'<div style="color: {colour}">{html}</div>')
    while True:
        document.setDefaultFont(font(pixels))
        document.setTextWidth(box.width() if wrap else -1)
        size = document.size()
        fits = size.width() <= box.width() + 1 and size.height() <= box.height() + 2
        if fits or pixels <= _SMALLEST_TYPE:
            break
        pixels = min(pixels - 1, pixels * box.width() / size.width())
    painter.save()
    painter.translate(box.topLeft() + QPointF(0, 0 if wrap else (box.height() - size.height()) / 2))
    document.drawContents(painter)
    painter.restore()


def _html(quantity: Quantity) -> str:
    value = f"<b>{rich(quantity.value)}</b>"
    return f"{rich(quantity.symbol)} = {value}" if quantity.symbol else value


def _single(reading: Reading) -> list[_Line]:
    """Lay out one reading: each quantity under its description, with any published value on its right."""
    lines = []
    for index, quantity in enumerate(reading.quantities):
        size, role = (_SINGLE_TYPE[1], "text") if index else (_SINGLE_TYPE[0], reading.colour)
        end = _PUBLISHED_FROM if quantity.published else 1.0
        meaning = _Text(rich(quantity.meaning), _SMALL_TYPE, "muted", end=end)
        source = _Text(rich(quantity.source), _SMALL_TYPE, "muted", start=_PUBLISHED_FROM)
        published = _Text(f"<b>{rich(quantity.published)}</b>", _PUBLISHED_TYPE, "muted", start=_PUBLISHED_FROM)
        lines.append(_Line(_LEADING * _SMALL_TYPE, [meaning, source]))
        lines.append(_Line(_LEADING * size, [_Text(_html(quantity), size, role, end=end), published]))
    if reading.law:
        lines.append(
            _Line(
                _TALK_LEADING * _LAW_TYPE, [_Text(rich(f"{reading.law}, with {reading.exponent}"), _LAW_TYPE, "text")]
            )
        )
    return lines


def _published_in_one_line(reading: Reading) -> str:
    known = [quantity for quantity in reading.quantities if quantity.published]
    values = ", ".join(f"{quantity.symbol} {quantity.published}" for quantity in known)
    return rich(f"{known[0].source}: {values}") if known else ""


def _columns(readings: tuple[Reading, ...]) -> list[_Line]:
    """Lay out readings side by side, each with its name, its first two quantities, its law and the published values."""
    sizes = (_COLUMN_NAME_TYPE, *_COLUMN_TYPE, _LAW_TYPE, _SMALL_TYPE)
    lines = [_Line(_LEADING * size + 2, []) for size in sizes]
    for index, reading in enumerate(readings):
        first, second, *_ = *map(_html, reading.quantities), ""
        texts = rich(reading.name), first, second, rich(reading.law), _published_in_one_line(reading)
        roles = reading.colour, reading.colour, "text", "text", "muted"
        for line, text, size, role in zip(lines, texts, sizes, roles, strict=True):
            line.texts.append(_Text(text, size, role, index / len(readings), (index + 1) / len(readings)))
    return lines


def _row(reading: Reading) -> _Line:
    values_from, values_to = (_VALUES_BEFORE_DETAILS_FROM, _DETAILS_FROM) if reading.detail else (_VALUES_FROM, 1.0)
    size = _ROW_TYPE_BESIDE_DETAILS if reading.detail else _ROW_TYPE
    name = _Text(rich(f"● {reading.name}"), size, reading.colour, end=values_from)
    value = _Text(_html(reading.quantities[0]), size, reading.colour, values_from, values_to)
    return _Line(_ROW_HEIGHT, [name, value, _Text(rich(reading.detail), _SMALL_TYPE, "muted", start=_DETAILS_FROM)])


def _talk_row(reading: Reading) -> _Line:
    texts = rich(reading.name), rich(reading.law), _html(reading.quantities[0])
    columns = zip(texts, itertools.pairwise(_TALK_ROW_COLUMNS), strict=True)
    return _Line(
        _TALK_LEADING * _TALK_ROW_TYPE, [_Text(html, _TALK_ROW_TYPE, reading.colour, *at) for html, at in columns]
    )


def _talk_lines(headline: Headline) -> list[_Line]:
    """Lay out a slide's headline: any law on the left, the number that it gives on the right, and a remark below."""
    first, remark = headline.readings[0], _Text(rich(headline.remark), _TALK_REMARK_TYPE, "muted")
    large_height, small_height = _TALK_LEADING * _TALK_TYPE, _TALK_LEADING * _TALK_REMARK_TYPE
    if len(headline.readings) > 1:
        return [*map(_talk_row, headline.readings), _Line(small_height, [remark])]
    number = _Text(_html(first.quantities[0]), _TALK_NUMBER_TYPE, first.colour)
    if not first.law:
        return [_Line(large_height, [number]), _Line(small_height, [remark])]
    law = _Text(rich(first.law), _TALK_TYPE, first.colour, end=_TALK_NUMBERS_FROM)
    exponent = _Text(rich(first.exponent), _TALK_REMARK_TYPE, "text", end=_TALK_NUMBERS_FROM)
    return [
        _Line(large_height, [law, number._replace(start=_TALK_NUMBERS_FROM)]),
        _Line(small_height, [exponent, remark._replace(start=_TALK_NUMBERS_FROM)]),
    ]


def _lines(headline: Headline, for_an_audience: bool) -> list[_Line]:
    if for_an_audience:
        return _talk_lines(headline)
    remark = _Text(rich(headline.remark), _SMALL_TYPE, "warning" if headline.is_warning else "muted", wraps=True)
    if headline.layout == "list":
        lines = [_row(reading) for reading in headline.readings]
    elif headline.layout == "columns":
        lines = _columns(headline.readings)
    else:
        lines = _single(headline.readings[0])
    return [*lines, _Line(_TOP, []), _Line(_REMARK_HEIGHT if headline.remark else 0, [remark])]


class Readout(QWidget):
    """The widget that paints a page's headline numbers. It is hidden while it has no headline."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.headline: Headline | None = None
        self._lines: list[_Line] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.restyle(theme, 1.0)

    def restyle(self, theme: Theme, scale: float) -> None:
        self._theme, self._scale = theme, scale
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        height = _TOP + sum(line.height for line in self._lines) if self._lines else 0
        return QSize(_USUAL_WIDTH, round(height * self._scale))

    def show_headline(self, headline: Headline | None, for_an_audience: bool = False) -> None:
        size, lines = self.sizeHint(), _lines(headline, for_an_audience) if headline else []
        is_new = lines != self._lines
        self.headline, self._lines = headline, lines
        set_tip(self, headline.tip if headline else "")
        self.setVisible(headline is not None)
        if self.sizeHint() != size:
            self.updateGeometry()
        if is_new:
            self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        scale, top = self._scale, float(_TOP)
        width = self.width() / scale - 2 * _MARGIN
        with QPainter(self) as painter:
            for line in self._lines:
                for text in (text for text in line.texts if text.html):
                    room = (text.end - text.start) * width - (_GAP if text.end < 1 else 0)
                    box = QRectF(*(scale * length for length in (_MARGIN + text.start * width, top, room, line.height)))
                    colour = self._theme.hex(text.role)
                    _paint_fitted(painter, text.html, box, text.type_size * scale, colour, text.wraps)
                top += line.height
