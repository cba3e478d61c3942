"""Shows any analysis's page: in a tab, in a talk, or off screen for a film."""

from collections.abc import Callable

from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from sierpinski.engine.analyses.page import Page, Table
from sierpinski.engine.charts.chart import rich
from sierpinski.gui.plots.page_controls import PageControls
from sierpinski.gui.plots.plot_column import PlotColumn
from sierpinski.gui.plots.readout import Readout
from sierpinski.gui.style.rich_text import cell, table
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.widgets.layout import fill, label, tight_column

MARGINS = (10, 6, 8, 4)  # around the text and controls. Plots and the headline have their own.
_TYPE_PIXELS = 13


def _html(given: Table, muted: str) -> str:
    rows = [[cell(heading, muted) for heading in given.headings]] if given.headings else []
    for texts in given.rows:
        cells = [
            cell(text, muted if column in given.muted_columns else None, bold=column == given.bold_column)
            for column, text in enumerate(texts)
        ]
        rows.append(cells)
    return table(rows)


def _set(widget: QLabel, html: str) -> None:
    widget.setText(html)
    widget.setVisible(bool(html))


def _with_margins(*widgets: QWidget) -> QWidget:
    block = QWidget()
    column = QVBoxLayout(block)
    column.setContentsMargins(*MARGINS)
    fill(column, *widgets)
    return block


class PageView(QWidget):
    """Displays an analysis page: its headline, controls, charts, table and notes.

    `act` is as for `PageControls`. With None, as in a film, the controls are left out.
    """

    def __init__(self, theme: Theme, act: Callable[..., object] | None = None) -> None:
        super().__init__()
        self.page = Page()
        self.readout, self.plots = Readout(theme), PlotColumn(theme)
        self.controls = PageControls(act) if act else None
        self.about, self.table = label(role="muted", wrap=True), label(wrap=True)
        self.warning, self.notes = label(role="warning", wrap=True), label(role="muted", wrap=True)
        self._theme = theme
        self._above = _with_margins(self.about, *filter(None, [self.controls]))
        self._below = _with_margins(self.table, self.warning, self.notes)
        self._column = tight_column(self)
        fill(self._column, self.readout, self._above, self.plots, self._below, growing=self.plots)
        self._column.addStretch(0)  # which takes the spare height only when there is no plot
        self.show_page(self.page)

    def restyle(self, theme: Theme, scale: float) -> None:
        """Apply a new theme and scale. Show the page again afterwards, since its table's HTML holds colours."""
        self._theme = theme
        self.readout.restyle(theme, scale)
        self.plots.restyle(theme, scale)
        for words in (self.about, self.table, self.warning, self.notes):
            words.setStyleSheet(f"font-size: {round(_TYPE_PIXELS * scale)}px")  # setFont would not survive a new theme

    def show_table(self, given: Table | None) -> None:
        _set(self.table, _html(given, self._theme.hex("muted")) if given and given.rows else "")

    def show_page(self, page: Page, as_a_slide: bool = False) -> None:
        self.page = page = page.as_a_slide() if as_a_slide else page
        self.readout.show_headline(page.headline, as_a_slide)
        _set(self.about, rich(page.about))
        if self.controls:
            self.controls.show_controls(page.controls)
        self.plots.setVisible(bool(page.charts))
        self.plots.show_charts(page.charts)
        self.show_table(page.table)
        _set(self.warning, rich(page.warning))
        _set(self.notes, rich(" ".join(page.notes)))
        self._above.setVisible(bool(page.about or (self.controls and page.controls)))
        self._below.setVisible(bool(page.table or page.warning or page.notes))
        self._column.setStretch(self._column.count() - 1, 0 if page.charts else 1)
