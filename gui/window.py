"""The main window. It builds the parts and connects them."""

from pathlib import Path

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QDialog, QMainWindow, QSplitter, QVBoxLayout, QWidget

from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui import faults, memory
from sierpinski.gui.dialogs.generator import GeneratorDialog
from sierpinski.gui.documents import Documents
from sierpinski.gui.jobs import Errands, Job
from sierpinski.gui.menus import build_menus
from sierpinski.gui.model import Model
from sierpinski.gui.panels.banner import Banner
from sierpinski.gui.panels.controls import Controls, SceneButtons
from sierpinski.gui.panels.tabs import Tabs
from sierpinski.gui.scene.view import SceneView
from sierpinski.gui.talk.caption import Caption, caption_height
from sierpinski.gui.talk.curtain import Curtain
from sierpinski.gui.talk.editor import TourEditor
from sierpinski.gui.talk.presenter import Presenter
from sierpinski.gui.theme import THEMES

_SHARES = (600, 400)  # of the width, for the scene and the plot


class Window(QMainWindow):
    def __init__(self, opening: Scene, theme: str | None = None) -> None:
        super().__init__()
        theme = theme or memory.recall("theme", "dark")
        self.model = model = Model(opening, theme if theme in THEMES else "dark")
        model.setParent(self)
        model.theme.apply()
        self.stopped_cleanly = self._closed = False
        self.errands, self.scene, self.tabs = Errands(self), SceneView(model), Tabs(model)
        self.buttons, self.banner = SceneButtons(self.scene), Banner(self.scene)
        self.controls, self.caption = Controls(model, self.errands), Caption(model.theme)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=2)
        for index, part in enumerate((self.scene, self.tabs)):
            self._splitter.addWidget(part)
            self._splitter.setStretchFactor(index, 1)
        self.setCentralWidget(central := QWidget())
        column = QVBoxLayout(central)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for widget in (self._splitter, self.caption, self.controls):
            column.addWidget(widget, widget is self._splitter)
        self.curtain = Curtain(self, model)
        self.presenter = Presenter(self, model, self.caption, self.curtain, self.errands)
        self.documents = Documents(self, self.scene, self.tabs, self.banner, self.errands)
        build_menus(self)

        faults.reports.failed.connect(self.banner.warn)
        model.restyled.connect(self._restyle)
        model.changed.connect(self._retitle)
        self.controls.edit_generator.connect(self.edit_generator)
        self.controls.open_picture.connect(self.documents.ask_open_picture)
        self.controls.present.connect(self.presenter.start)
        self.presenter.toggled.connect(self._present)
        self.documents.tour_opened.connect(self._use_tour)
        self.setAcceptDrops(True)
        self._restore_layout()
        self.scene.setFocus()
        model.play(not opening.runs)
        model.start()

    def _restore_layout(self) -> None:
        room = self.screen().availableGeometry()
        if not self.restoreGeometry(memory.recall("geometry", QByteArray())):
            height = min(room.height() - 40, max(760, room.height() * 5 // 6))  # with room for a title bar
            self.resize(min(room.width(), max(1280, room.width() * 5 // 6)), height)
        if not self._splitter.restoreState(memory.recall("splitter", QByteArray())):
            self._splitter.setSizes([10 * share for share in _SHARES])

    def _retitle(self) -> None:
        self.setWindowTitle(self.model.experiment.medium.title.replace("[*]", "[*][*]"))

    def _restyle(self) -> None:
        self.model.theme.apply()
        memory.remember("theme", self.model.theme.name)

    def _present(self, presenting: bool) -> None:
        for part in (self.menuBar(), self.controls, self.buttons):
            part.setVisible(not presenting)
        for dialog in self.findChildren(QDialog) if presenting else ():
            dialog.close()
        self.scene.boost = 1.3 if presenting else 1.0
        self.tabs.present(presenting)
        self.scene.setFocus()

    def _use_tour(self, tour: list[Scene]) -> None:
        self.edit_tour().set_tour(tour)

    def edit_generator(self) -> None:
        (self.findChild(GeneratorDialog) or GeneratorDialog(self, self.model)).show()

    def edit_tour(self) -> TourEditor:
        editor = self.findChild(TourEditor) or TourEditor(self, self.presenter)
        editor.show()
        return editor

    def escape(self) -> None:
        """Undo the nearest thing."""
        if self.curtain.showing:
            self.curtain.draw("")
        elif self.presenter.active:
            self.presenter.stop()
        else:
            self.banner.dismiss()
            self.model.select(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.caption.setFixedHeight(caption_height(self.width(), self.height()))
        self.curtain.setGeometry(self.rect())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            self.documents.open(Path(paths[0]))

    def closeEvent(self, event: QCloseEvent) -> None:
        """The one way out, for the close button, Ctrl+C and SIGTERM alike (napari 7633)."""
        if self._closed:
            return
        self._closed = True
        if not self.presenter.active:
            memory.remember("geometry", self.saveGeometry())
            memory.remember("splitter", self._splitter.saveState())
        for dialog in self.findChildren(QDialog):
            dialog.close()
        self.hide()
        self.presenter.keep_tour()
        stopped = self.model.stop(0.7)
        for job in self.findChildren(Job):
            job.join()
        self.stopped_cleanly = self.errands.join() and stopped
        self.scene.stage.canvas.close()
        event.accept()
