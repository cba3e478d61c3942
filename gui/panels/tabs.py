"""The column beside the scene. A new tab needs a line here, and its key in engine.simulation.scene.PLOTS."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QTabWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.gui.model import Model
from sierpinski.gui.panels.conductivity import ConductivityPanel
from sierpinski.gui.panels.distribution import DistributionPanel
from sierpinski.gui.panels.exponents import ExponentsPanel
from sierpinski.gui.panels.fit import FitPanel
from sierpinski.gui.panels.inspect import InspectPanel
from sierpinski.gui.panels.rock import RockPanel
from sierpinski.gui.panels.steps import StepsPanel

_PANELS = (FitPanel, InspectPanel, ExponentsPanel, StepsPanel, ConductivityPanel, DistributionPanel, RockPanel)


class Tabs(QTabWidget):
    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model, self._presenting = model, False
        self.panels: dict[str, Any] = {kind.key: kind(model) for kind in _PANELS}
        for panel in self.panels.values():
            panel.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self.setTabToolTip(self.addTab(panel, panel.title), f"<p>{rich(panel.tip)}</p>")
        self.setMinimumWidth(440)
        self.setDocumentMode(True)
        self.tabBar().setDrawBase(False)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.currentChanged.connect(self._chosen)
        model.changed.connect(self._follow_model)
        model.restyled.connect(self._restyle)
        self._follow_model()

    @property
    def panel(self) -> Any:
        return self.currentWidget()

    def _chosen(self) -> None:
        self._restyle()
        self.tabBar().setFocus()  # not the tab's first field, which would swallow the shortcuts
        if self._model.view.plot != self.panel.key:
            self._model.look(plot=self.panel.key)

    def _follow_model(self) -> None:
        plot = self._model.view.plot
        if plot in self.panels:
            self.setCurrentWidget(self.panels[plot])
        if self.parent():
            self.setVisible(plot in self.panels)

    def present(self, presenting: bool) -> None:
        self._presenting = presenting
        self.tabBar().setVisible(not presenting)
        self._restyle()

    def _restyle(self) -> None:
        """Only the tab in view, and in steps, since restyling a plot is slow."""
        roomy = (410, 500) if self._presenting else (490, 620)
        scale = min(self.width() / roomy[0], self.height() / roomy[1])
        self.panel.restyle(max(0.9 if self.height() < 560 else 1.0, int(scale * 10) / 10), self._presenting)
        self._model.touch()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._restyle()
