"""The sortable list of shown walkers."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from sierpinski.engine.simulation.crowd import Positions

_HEADINGS = ("Walker", "Distance")


class _Rows(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.order, self._distances = np.zeros(0, int), np.zeros(0)
        self._by = 1, Qt.SortOrder.DescendingOrder

    def rowCount(self, _: Any = None) -> int:
        return len(self.order)

    def columnCount(self, _: Any = None) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        return _HEADINGS[section] if role == 0 and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Any, role: int = 0) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        walker = self.order[index.row()]
        return f"{self._distances[walker]:,.1f}" if index.column() else str(walker)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._by = column, order
        self.fill(self._distances, resort=True)

    def fill(self, distances: np.ndarray, resort: bool) -> None:
        resized = len(distances) != len(self.order)
        if resized:
            self.beginResetModel()
        self._distances = distances
        if resort or resized:
            order = np.argsort(distances, kind="stable") if self._by[0] else np.arange(len(distances))
            self.order = order[::-1] if self._by[1] == Qt.SortOrder.DescendingOrder else order
        if resized:
            self.endResetModel()


class Roster(QTableView):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.rows, self._selected = _Rows(self), -1
        self.setModel(self.rows)
        self.setSortingEnabled(True)
        self.sortByColumn(1, Qt.SortOrder.DescendingOrder)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setAutoScroll(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(22)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().sortIndicatorChanged.connect(self._mark)
        self.setToolTip("<p>Click a walker to inspect it, or a heading to put the farthest or nearest first.</p>")
        for signal in (self.clicked, self.activated):
            signal.connect(lambda index: self.chosen.emit(int(self.rows.order[index.row()])))

    def _mark(self) -> None:
        self.clearSelection()
        for found in np.flatnonzero(self.rows.order == self._selected):
            self.selectRow(int(found))
        self.viewport().update()

    def show_crowd(self, crowd: Positions, selected: int | None) -> None:
        """Rows hold still under the mouse, so that one can be clicked."""
        self.rows.fill(np.linalg.norm(crowd.shifts, axis=1), resort=not self.underMouse())
        self._selected = -1 if selected is None else selected
        self._mark()
