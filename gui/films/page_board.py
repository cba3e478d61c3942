"""Draws the open tab's page off screen for a film, as a talk shows it."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage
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
        self._picture: QImage | None = None  # None once it is out of date
        self._background = theme.colour("background")
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.setContentsMargins(0, 0, 0, size.height() // _MARGINS_TO_A_HEIGHT)
        self.restyle(theme, TALK.page_scale(size.width(), size.height()))
        self.setFixedSize(size)
        self.show()

    def show_snapshot(self, snapshot: Snapshot) -> None:
        live_part = self._analysis.live_part(snapshot)
        if live_part != self._shown_for:
            self._shown_for, self._picture = live_part, None
            inputs = Inputs(self._scene, snapshot, self._results.get, for_an_audience=True)
            self.show_page(self._analysis.page(inputs), as_a_slide=True)
            finish_layouts()
            QApplication.processEvents()  # pyqtgraph lays itself out by posted events
        cursors = self._cursors()
        self.plots.mark_time(snapshot.time)
        if self._cursors() != cursors:
            self._picture = None

    def _cursors(self) -> list[float | None]:
        return [plot.cursor_line.value() if plot.cursor_line.isVisible() else None for plot in self.plots.plots]

    def picture(self) -> QImage:
        """The page as an image, which is drawn again only when the page has changed."""
        if self._picture is None:
            self._picture = QImage(self.size(), QImage.Format.Format_RGB32)
            self._picture.fill(self._background)
            self.render(self._picture)
        return self._picture
