"""The column of tabs beside the scene. engine/analyses/catalogue.py says which there are."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QTabWidget

from sierpinski.engine.analyses.catalogue import ANALYSES, TABS
from sierpinski.engine.charts.chart import rich
from sierpinski.gui.state.model import Model
from sierpinski.gui.tabs.inspect import InspectTab
from sierpinski.gui.tabs.page_tab import PageTab

_NARROWEST_PIXELS = 440
_LOW_WINDOW_PIXELS, _LOW_WINDOW_SCALE = 560, 0.9


class TabWidget(QTabWidget):
    """The set of tabs beside the scene. It keeps the open tab in step with the view's `plot`."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model = model
        self._tabs = [
            (InspectTab if "inspect" in keys else PageTab)(model, title, keys) for title, keys in TABS.items()
        ]
        self.by_key = {key: tab for tab in self._tabs for key in tab.keys}  # the tab that each page is on
        self.inspect = next(tab for tab in self._tabs if isinstance(tab, InspectTab))
        for title, tab in zip(TABS, self._tabs, strict=True):
            tab.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            tips = "".join(f"<p>{rich(ANALYSES[key].tip)}</p>" for key in tab.keys)
            self.setTabToolTip(self.addTab(tab, title), tips)
        self.setMinimumWidth(_NARROWEST_PIXELS)
        self.setDocumentMode(True)
        self.tabBar().setDrawBase(False)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.currentChanged.connect(self._opened)
        model.changed.connect(self._follow_model)
        model.theme_changed.connect(self._restyle)
        model.venue_changed.connect(self._restyle)
        self._follow_model()

    @property
    def open_tab(self) -> PageTab:
        return self._tabs[self.currentIndex()]

    def _opened(self) -> None:
        self._restyle()
        self.tabBar().setFocus()  # not the tab's first field, which would swallow the shortcuts
        if self._model.view.plot not in self.open_tab.keys:
            self._model.change_view(plot=self.open_tab.key)

    def _follow_model(self) -> None:
        self.setCurrentWidget(self.by_key[self._model.view.plot])

    def _restyle(self) -> None:
        """Restyle the open tab for the current size. Restyling a plot is slow, so the scale changes in steps of 0.1."""
        self.tabBar().setVisible(self._model.venue.has_controls)
        scale = math.floor(10 * self._model.venue.page_scale(self.width(), self.height())) / 10
        smallest = _LOW_WINDOW_SCALE if self.height() < _LOW_WINDOW_PIXELS else 1.0
        self.open_tab.restyle(max(smallest, scale))
        self._model.request_redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._restyle()
