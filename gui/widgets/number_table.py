"""A sortable table of numbers, in which a click chooses a row: the list of walkers, or of stays."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from sierpinski.gui.widgets.inputs import set_tip

Index = QModelIndex | QPersistentModelIndex
ROW_PIXELS = 21
_Role = Qt.ItemDataRole
_DESCENDING = Qt.SortOrder.DescendingOrder
_ON_THE_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Column(NamedTuple):
    heading: str
    form: str  # a format specification for its numbers
    tip: str


class _Rows(QAbstractTableModel):
    """The table's model. The first column numbers the rows, and has a colour beside each if there is `colour_of`."""

    def __init__(self, parent: QTableView, columns: Sequence[Column]) -> None:
        super().__init__(parent)
        self.order = np.zeros(0, int)  # the row of `values` that is shown in each place
        self.values = np.zeros((0, len(columns)))  # NaN is shown as a blank, and sorts last
        self.colour_of: Callable[[int], QColor] | None = None
        self._columns = columns
        self._sort_column, self._sort_order = 0, Qt.SortOrder.AscendingOrder

    def rowCount(self, _: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, _: Index | None = None) -> int:
        return len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        """A column's heading, with our own sort arrow, since Qt's styles differ in which way theirs points."""
        if orientation != Qt.Orientation.Horizontal:
            return None
        heading, _, tip = self._columns[section]
        if section == self._sort_column:
            heading = ("▾" if self._sort_order == _DESCENDING else "▴") + heading
        return {_Role.DisplayRole.value: heading, _Role.ToolTipRole.value: tip}.get(role)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        if role == _Role.DisplayRole:
            value = self.values[self.order[index.row()], index.column()]
            return "" if np.isnan(value) else format(value, self._columns[index.column()].form)
        if role == _Role.DecorationRole and index.column() == 0 and self.colour_of:
            return self.colour_of(int(self.order[index.row()]))
        return _ON_THE_RIGHT if role == _Role.TextAlignmentRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_column, self._sort_order = column, order
        self.set_values(self.values)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self._columns) - 1)

    def set_values(self, values: np.ndarray) -> None:
        resized = len(values) != len(self.order)
        if resized:
            self.beginResetModel()
        keys = values[:, self._sort_column]
        self.values, self.order = values, np.argsort(-keys if self._sort_order == _DESCENDING else keys, kind="stable")
        if resized:
            self.endResetModel()


class NumberTable(QTableView):
    """Rows of numbers. A click on a heading sorts them, and a click on a row chooses it."""

    chosen = Signal(int)  # a row's index in the values

    def __init__(self, columns: Sequence[Column], tip: str) -> None:
        super().__init__()
        self.rows = _Rows(self, columns)
        self._headings = [column.heading for column in columns]
        self._selected: int | None = None
        self.setModel(self.rows)
        self.setSortingEnabled(True)
        self.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setShowGrid(False)
        self.setAutoScroll(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(ROW_PIXELS)
        self.verticalHeader().setDefaultSectionSize(ROW_PIXELS)
        headings = self.horizontalHeader()
        headings.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        headings.setDefaultAlignment(_ON_THE_RIGHT)
        headings.setHighlightSections(False)
        headings.setSortIndicatorShown(False)
        headings.sortIndicatorChanged.connect(self._highlight_selected)
        set_tip(self, tip)
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)

    def height_for(self, rows: int) -> int:
        return self.horizontalHeader().sizeHint().height() + rows * ROW_PIXELS + 2 * self.frameWidth()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Give each column the width of its heading, and an equal share of the rest."""
        super().resizeEvent(event)
        widths = [self.fontMetrics().horizontalAdvance(heading) for heading in self._headings]
        spare = (self.viewport().width() - sum(widths)) // len(widths)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + spare)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(int(self.rows.order[index.row()]))

    def _selected_row(self) -> QModelIndex | None:
        found = np.flatnonzero(self.rows.order == self._selected)
        return self.rows.index(int(found[0]), 0) if len(found) else None

    @property
    def shows_the_selected(self) -> bool:
        """Whether the selected row is scrolled into view."""
        row = self._selected_row()
        return row is not None and self.viewport().rect().intersects(self.visualRect(row))

    def _highlight_selected(self) -> None:
        self.clearSelection()
        if row := self._selected_row():
            self.selectRow(row.row())
        self.viewport().update()

    def show_values(self, values: np.ndarray, selected: int | None, are_changing: bool) -> None:
        """Fill the table from `values` (rows, columns).

        The selected row is kept in view, unless the user has scrolled away from it. Under the mouse, rows that
        `are_changing` hold still, so that one can be clicked.
        """
        keeps_in_view = selected != self._selected or self.shows_the_selected
        if not (are_changing and self.underMouse() and len(values) == len(self.rows.order)):
            self.rows.set_values(values)
        self._selected = selected
        self._highlight_selected()
        if keeps_in_view and not self.shows_the_selected and (row := self._selected_row()):
            self.scrollTo(row, QTableView.ScrollHint.PositionAtCenter)
