"""The large numbers."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QPainter, QPaintEvent, QTextDocument
from PySide6.QtWidgets import QSizePolicy, QWidget

from sierpinski.engine.analysis.estimate import count_in_words
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import rich
from sierpinski.engine.charts.diffusion import COLOURS, short_title
from sierpinski.gui.theme import Theme, font

_HEIGHT, _MARGIN = 142, 12


def paint_text(painter: QPainter, html: str, box: QRectF, pixels: float, colour: str, wrap: bool = False) -> None:
    """Shrinks the type until it fits `box`, so that nothing is ever clipped."""
    document = QTextDocument()
    document.setDocumentMargin(0)
    document.setHtml(f'<div style="color: {colour}">{html}</div>')
    while True:
        document.setDefaultFont(font(pixels))
        document.setTextWidth(box.width() if wrap else -1)
        size = document.size()
        if pixels <= 7 or (size.width() <= box.width() + 1 and size.height() <= box.height() + 2):
            break
        pixels = min(pixels - 1, pixels * box.width() / size.width())
    painter.save()
    painter.translate(box.topLeft() + QPointF(0, 0 if wrap else (box.height() - size.height()) / 2))
    document.drawContents(painter)
    painter.restore()


def _numbers(run: Run) -> list[tuple[str, str, str]]:
    """(ours, whose it is beside, theirs) for d_w and D₀."""
    return [
        (
            f"{rich(symbol)} = <b>{getattr(run.fit, key) if run.fit else '…'}</b>",
            run.published["source"] if key in run.published else "",
            run.published.get(key, ""),
        )
        for key, symbol in (("d_w", "d_w"), ("D0", "D₀" if run.settings.clock == "time" else "D₀ per step"))
    ]


class Readout(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.runs: Sequence[Run] = ()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setToolTip(
            "<p>The walk dimension d<sub>w</sub> is 2 for normal diffusion, and larger when the medium slows "
            "walkers at every scale. Errors are one standard error.</p>"
        )
        self.restyle(theme, 1.0)

    def restyle(self, theme: Theme, scale: float) -> None:
        self._theme, self._scale = theme, scale
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(400, round(_HEIGHT * self._scale))

    def show_runs(self, runs: Sequence[Run]) -> None:
        self.runs = runs
        self.update()

    def remark(self) -> tuple[str, str]:
        """The lines under the numbers, and their colour."""
        for run in self.runs:
            if run.warning:
                whose = f"{short_title(run.settings.medium.title)}: " * (len(self.runs) > 1)
                return whose + run.warning, "warning"
        walks = count_in_words(min(run.tally.walks for run in self.runs))
        text = f"The points come from an unseen ensemble of {walks} walks"
        if len(self.runs) == 1 and (fit := self.runs[0].fit):
            return f"{text}. Between the halves of the fit, d_w moves by {fit.drift}.".replace(
                " ± ", "\xa0±\xa0"
            ), "muted"
        return f"{text} on each medium.", "muted"

    def _put(
        self, painter: QPainter, text: str, box: tuple[float, ...], size: float, role: str, wrap: bool = False
    ) -> None:
        """`box` and `size` are at scale 1."""
        place = QRectF(*(self._scale * side for side in box))
        paint_text(painter, text, place, size * self._scale, self._theme.hex[role], wrap)

    def _paint_one(self, painter: QPainter, run: Run, width: float) -> None:
        self._put(painter, "The walk dimension, 2 for normal diffusion", (_MARGIN, 4, width, 17), 13, "muted")
        rows = ((20, 44, 33, "first"), (64, 37, 25, "text"))
        for (ours, source, theirs), (top, height, size, role) in zip(_numbers(run), rows, strict=True):
            self._put(painter, ours, (_MARGIN, top, width - 98 * bool(run.published), height), size, role)
            self._put(painter, f"{source}<br><b>{theirs}</b>", (_MARGIN + width - 88, top, 88, height), 15, "muted")

    def _paint_column(self, painter: QPainter, run: Run, left: float, width: float, role: str) -> None:
        (d_w, source, their_d_w), (d0, _, their_d0) = _numbers(run)
        theirs = rich(f"{source}: d_w {their_d_w}" + f", D₀ {their_d0}" * bool(their_d0)) if source else ""
        title, top = rich(short_title(run.settings.medium.title)), 4.0
        for text, size, colour in ((title, 14, role), (d_w, 21, role), (d0, 17, "text"), (theirs, 13, "muted")):
            self._put(painter, text, (left, top, width - 8, 1.45 * size), size, colour)
            top += 1.45 * size

    def paintEvent(self, _: QPaintEvent) -> None:
        if not self.runs:
            return
        width = self.width() / self._scale - 2 * _MARGIN
        with QPainter(self) as painter:
            if len(self.runs) == 1:
                self._paint_one(painter, self.runs[0], width)
            else:
                for column, (run, role) in enumerate(zip(self.runs, COLOURS, strict=True)):
                    self._paint_column(painter, run, _MARGIN + column * width / 2, width / 2, role)
            text, role = self.remark()
            self._put(painter, rich(text), (_MARGIN, 105, width, 36), 13, role, wrap=True)
