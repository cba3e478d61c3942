"""Draws the open tab's page off screen for a film, as a talk shows it."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QApplication

from sierpinski.engine.analyses.base import Inputs
from sierpinski.engine.analyses.catalogue import ANALYSES
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.studies import Study
from sierpinski.gui.plots.page_view import PageView
from sierpinski.gui.state.venue import TALK
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.widgets.layout import finish_layouts

_MARGINS_TO_A_HEIGHT = 80


class PageBoard(PageView):
    """An off-screen view of the scene's analysis page. `results` must cover every study that the page needs."""

    def __init__(self, scene: Scene, results: Mapping[Study[object], object], theme: Theme, size: QSize) -> None:
        super().__init__(theme)
        self._scene, self._results = scene, results
        self._analysis = scene.view.options_of(ANALYSES[scene.view.plot])
        self._shown_for: object = []
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.setContentsMargins(0, 0, 0, size.height() // _MARGINS_TO_A_HEIGHT)
        self.restyle(theme, TALK.page_scale(size.width(), size.height()))
        self.setFixedSize(size)
        self.show()

    def show_snapshot(self, snapshot: Snapshot) -> None:
        live_part = self._analysis.live_part(snapshot)
        if live_part != self._shown_for:
            self._shown_for = live_part
            inputs = Inputs(self._scene, snapshot, self._results.get, for_an_audience=True)
            self.show_page(self._analysis.page(inputs), as_a_slide=True)
            finish_layouts()
            QApplication.processEvents()  # pyqtgraph lays itself out by posted events
        self.plots.mark_time(snapshot.time)
