"""The sortable list of shown walkers."""

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from sierpinski.engine.simulation.crowd import Positions
from sierpinski.gui.widgets.inputs import set_tip

Index = QModelIndex | QPersistentModelIndex
_HEADINGS = ("Walker", "Distance")
_DISTANCE_COLUMN = 1
_ROW_PIXELS = 22
_TEXT = Qt.ItemDataRole.DisplayRole


class _Rows(QAbstractTableModel):
    """The table model of the walkers' numbers and distances from the origin, in sorted order."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.order = np.zeros(0, int)  # the walker in each row
        self._distances = np.zeros(0)  # by walker
        self._sort_column, self._sort_order = _DISTANCE_COLUMN, Qt.SortOrder.DescendingOrder

    def rowCount(self, _: Index | None = None) -> int:
        return len(self.order)

    def columnCount(self, _: Index | None = None) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> str | None:
        """A column's heading, with our own sort arrow, since Qt's styles differ in which way theirs points."""
        if role != _TEXT or orientation != Qt.Orientation.Horizontal:
            return None
        arrow = " ▾" if self._sort_order == Qt.SortOrder.DescendingOrder else " ▴"
        return _HEADINGS[section] + (arrow if section == self._sort_column else "")

    def data(self, index: Index, role: int = _TEXT) -> str | None:
        if role != _TEXT:
            return None
        walker = self.order[index.row()]
        return f"{self._distances[walker]:,.1f}" if index.column() == _DISTANCE_COLUMN else str(walker)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_column, self._sort_order = column, order
        self._reorder()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(_HEADINGS) - 1)

    def _reorder(self) -> None:
        self.order = np.arange(len(self._distances))
        if self._sort_column == _DISTANCE_COLUMN:
            self.order = np.argsort(self._distances, kind="stable")
        if self._sort_order == Qt.SortOrder.DescendingOrder:
            self.order = self.order[::-1]

    def set_distances(self, distances: np.ndarray) -> None:
        resized = len(distances) != len(self.order)
        if resized:
            self.beginResetModel()
        self._distances = distances
        self._reorder()
        if resized:
            self.endResetModel()


class WalkerList(QTableView):
    """A sortable table of the shown walkers and their distances, in which a click chooses one to inspect."""

    chosen = Signal(int)  # a walker's number

    def __init__(self) -> None:
        super().__init__()
        self.rows = _Rows(self)
        self._selected: int | None = None
        self.setModel(self.rows)
        self.setSortingEnabled(True)
        self.sortByColumn(_DISTANCE_COLUMN, Qt.SortOrder.DescendingOrder)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setAutoScroll(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_PIXELS)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSortIndicatorShown(False)
        self.horizontalHeader().sortIndicatorChanged.connect(self._highlight_selected)
        set_tip(self, "Click a walker to inspect it, or a heading to put the farthest or nearest first.")
        self.clicked.connect(self._choose)
        self.activated.connect(self._choose)

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(int(self.rows.order[index.row()]))

    def _selected_row(self) -> QModelIndex | None:
        found = np.flatnonzero(self.rows.order == self._selected)
        return self.rows.index(int(found[0]), 0) if len(found) else None

    @property
    def shows_the_selected(self) -> bool:
        """Whether the selected walker's row is scrolled into view."""
        row = self._selected_row()
        return row is not None and self.viewport().rect().intersects(self.visualRect(row))

    def _highlight_selected(self) -> None:
        self.clearSelection()
        if row := self._selected_row():
            self.selectRow(row.row())
        self.viewport().update()

    def show_crowd(self, crowd: Positions, selected: int | None, is_moving: bool) -> None:
        """Update the list from a crowd's positions.

        The selected row is kept in view, unless the user has scrolled away from it. Under the mouse, a moving crowd's
        rows and numbers hold still, so that one can be clicked.
        """
        keeps_in_view = selected != self._selected or self.shows_the_selected
        if not (is_moving and self.underMouse() and len(crowd.shifts) == len(self.rows.order)):
            self.rows.set_distances(np.linalg.norm(crowd.shifts, axis=1))
        self._selected = selected
        self._highlight_selected()
        if keeps_in_view and not self.shows_the_selected and (row := self._selected_row()):
            self.scrollTo(row, QTableView.ScrollHint.PositionAtCenter)
