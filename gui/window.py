"""The main window. It builds the parts and connects them."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSize
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QMainWindow,
    QWidget,
)

from sierpinski.engine.files.legible import legible
from sierpinski.engine.files.tours import Slide
from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui import menus
from sierpinski.gui.actions.context import Context
from sierpinski.gui.actions.opening import Opener
from sierpinski.gui.actions.saving import Saver
from sierpinski.gui.actions.unsaved import UnsavedRuns
from sierpinski.gui.background.jobs import Job
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.controls.control_bar import ControlBar
from sierpinski.gui.controls.generator import GeneratorEditor
from sierpinski.gui.controls.message_bar import MessageBar
from sierpinski.gui.controls.path_bar import PathBar
from sierpinski.gui.controls.scene_actions import SceneActions
from sierpinski.gui.controls.scene_buttons import SceneButtons
from sierpinski.gui.dialogs.quit import QuitDialog
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.model import Model
from sierpinski.gui.style.theme import THEMES
from sierpinski.gui.system import error_reports, preferences
from sierpinski.gui.tabs.splitter import Splitter
from sierpinski.gui.tabs.tab_widget import TabWidget
from sierpinski.gui.talk.overlay import Overlay
from sierpinski.gui.talk.presenter import Presenter
from sierpinski.gui.talk.talk_keys import TalkKeys
from sierpinski.gui.talk.tour_editor import TourEditor
from sierpinski.gui.widgets.actions import Action, ActionSet
from sierpinski.gui.widgets.caption import Caption, caption_height
from sierpinski.gui.widgets.layout import fill, tight_column
from sierpinski.gui.widgets.words import Words

_SHARE_OF_THE_SCREEN = 5 / 6  # at the first launch,
_LEAST_FIRST_SIZE = QSize(1280, 760)  # but no less than this, where it fits
_TITLE_BAR_PIXELS = 72  # with a desktop's panel, which Wayland does not leave out of the room that it reports
_WAIT_FOR_THE_WORKER_SECONDS = 0.7


class Window(QMainWindow):
    """The main window, which owns the model, the scene, the tabs, the controls and the presenter."""

    def __init__(self, scene: Scene, theme: str | None = None) -> None:
        """Build the window and start `scene`, paused if it has runs. With no `theme`, the last one used is applied."""
        super().__init__()
        self.stopped_cleanly = self._closed = self._may_cancel_exports = self._is_cut_off = False
        theme = theme or preferences.load("theme", "dark")
        self.model = Model(scene, theme if theme in THEMES else "dark")
        self.model.setParent(self)
        self.model.theme.apply()
        self._build_parts()
        self._lay_out()
        self._add_actions()
        self._connect()
        self.setAcceptDrops(True)
        self._restore_geometry()
        self.presenter.tour.recall_the_last()
        self.scene_widget.setFocus()
        self.model.play(not (scene.runs or scene.paused))
        self.model.start_threads()

    def _build_parts(self) -> None:
        model = self.model
        self.tasks = TaskRunner(self)
        self.scene_widget = SceneWidget(model)
        self.path_bar = PathBar(model)
        self.tabs = TabWidget(model)
        self.action_set, self._scene_actions = ActionSet(self), SceneActions(model, self.scene_widget)
        self.buttons = SceneButtons(model, self.scene_widget, self._scene_actions)
        self.messages = MessageBar(self.scene_widget)
        self.controls = ControlBar(model, self.tasks)
        self.caption, self.words = Caption(model.theme), Words(model.theme)
        self.overlay = Overlay(self, model, self.action_set)
        self.presenter = Presenter(self, model, self.overlay, self.tasks)
        self.context = Context(self, model, self.scene_widget, self.tabs, self.messages, self.tasks)
        self._unsaved = UnsavedRuns(self.context)
        self.opener = Opener(self.context, self._unsaved)
        self.saver = Saver(self.context, self._unsaved, self.presenter.tour.input_files)

    def _lay_out(self) -> None:
        saved_state = preferences.load("splitter", QByteArray())
        scene_and_bar = QWidget()
        fill(tight_column(scene_and_bar), self.scene_widget, self.path_bar, growing=self.scene_widget)
        self._splitter = Splitter(self.model, scene_and_bar, self.tabs, saved_state)
        central = QWidget()
        self.setCentralWidget(central)
        upper = QWidget()
        self._upper_row = QHBoxLayout(upper)  # the generator editor goes in it too
        self._upper_row.setContentsMargins(0, 0, 0, 0)
        self._upper_row.setSpacing(0)
        self._upper_row.addWidget(self._splitter)
        self._upper_row.addWidget(self.words)
        fill(tight_column(central), upper, self.caption, self.controls, growing=upper)

    def _add_actions(self) -> None:
        """Register the menus and shortcuts, in order of precedence.

        Esc dismisses the overlay, or else steps out of a talk, or else deselects the walker.
        """
        actions, context = self.action_set, self.context
        actions.add("", Action("Uncover", "Esc", self.overlay.dismiss, lambda: self.overlay.cover is not None))
        TalkKeys(self.presenter, self.model).add_to(actions)
        actions.add_menus(
            {
                "&File": menus.file_menu(context, self.opener, self.saver),
                "&Edit": menus.edit_menu(context, self.edit_generator),
                "&Walk": menus.walk_menu(context, self.controls, self.path_bar),
                "&View": menus.view_menu(context, self._scene_actions),
                "&Plot": menus.plot_menu(context),
                "&Talk": menus.talk_menu(self.presenter, self.saver, self.edit_tour),
                "&Help": menus.help_menu(context, self.overlay),
            }
        )
        actions.add("", Action("Close the message", "Esc", self.messages.dismiss))
        actions.update()

    def _connect(self) -> None:
        export_list = Action("Export the list", "", self.saver.ask_export_walker_list)
        error_reports.reporter.reported.connect(self.messages.warn)
        self.model.changed.connect(self._retitle)
        self.model.changed.connect(self._keep_messages_in_view)
        self.model.remarked.connect(self.messages.say)
        self.model.theme_changed.connect(self._use_theme)
        self.model.venue_changed.connect(self._show_or_hide_controls)
        self.model.changed.connect(self.action_set.update)
        self.overlay.changed.connect(self.action_set.update)
        self.controls.generator_requested.connect(self.edit_generator)
        self.controls.picture_requested.connect(self.opener.ask_for_picture)
        self.controls.talk_requested.connect(self.presenter.start)
        self.presenter.changed.connect(self._follow_the_talk)
        self.presenter.stepped_out.connect(self._offer_to_end_the_talk)
        self.model.theme_changed.connect(self._follow_the_talk)
        self.tabs.inspect.export_requested.connect(lambda: export_list.trigger())
        self.opener.tour_opened.connect(self._use_tour)
        self.opener.run_opened.connect(self.saver.note_opened)

    def _restore_geometry(self) -> None:
        if not self.restoreGeometry(preferences.load("geometry", QByteArray())):
            room = self.screen().availableGeometry().size()
            wanted = (room * _SHARE_OF_THE_SCREEN).expandedTo(_LEAST_FIRST_SIZE)
            self.resize(wanted.boundedTo(room - QSize(0, _TITLE_BAR_PIXELS)))

    def _keep_messages_in_view(self) -> None:
        self.messages.lie_over(self.scene_widget if self.model.view.shows_the_scene else self.tabs)

    def _retitle(self) -> None:
        title = legible(self.model.experiment.medium.title)
        self.setWindowTitle(title.replace("[*]", "[*][*]"))  # Qt's mark for "modified"

    def _use_theme(self) -> None:
        self.model.theme.apply()
        preferences.store("theme", self.model.theme.name)

    def _close_dialogs(self) -> None:
        for dialog in (*self.findChildren(QDialog), *self.findChildren(GeneratorEditor)):
            dialog.close()

    def _show_or_hide_controls(self) -> None:
        for part in (self.menuBar(), self.controls, self.buttons):
            part.setVisible(self.model.venue.has_controls)
        if not self.model.venue.has_controls:
            self._close_dialogs()
            self.messages.dismiss()
        self.scene_widget.setFocus()

    def _use_tour(self, slides: list[Slide], path: Path) -> None:
        self.edit_tour().set_tour(slides, path)

    def _follow_the_talk(self) -> None:
        presenter, theme = self.presenter, self.model.theme
        slide = presenter.slide_on_show or Slide({})
        self.caption.set_text(slide.caption, presenter.counter, theme, slide.question)
        self._splitter.setVisible(not slide.words.strip())
        self.words.set_text(slide.words, theme)
        self.controls.name_the_tour(presenter.tour.name, presenter.resumes_at)
        self.action_set.update()

    def _offer_to_end_the_talk(self) -> None:
        message = "The talk is waiting: Resume goes back to it. Ending it brings back the run that you had before."
        self.messages.offer(message, "End the talk", self.presenter.stop)

    def edit_generator(self) -> None:
        if not any(editor.isVisible() for editor in self.findChildren(GeneratorEditor)):
            self._upper_row.insertWidget(0, GeneratorEditor(self.model))

    def edit_tour(self) -> TourEditor:
        editor = self.findChild(TourEditor) or TourEditor(self, self.model, self.presenter, self.context.view_as_scene)
        editor.show()
        return editor

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.caption.setFixedHeight(caption_height(self.width(), self.height()))
        self.overlay.setGeometry(self.rect())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            self.opener.open(Path(paths[0]))

    def quit_now(self) -> None:
        """Close the window without asking, even if that cancels a film."""
        self._may_cancel_exports = True
        self.close()

    def cut_off(self) -> None:
        """Quit because of a signal. Any unsaved run will be offered at the next start."""
        self._is_cut_off = True
        self.quit_now()

    def closeEvent(self, event: QCloseEvent) -> None:
        """Autosave, store the layout and stop all background work.

        It is the only exit path, for the close button and for signals alike (napari 7633).
        """
        if self._closed:
            return
        if self.messages.unfinished and not self._may_cancel_exports:
            event.ignore()
            if not any(dialog.isVisible() for dialog in self.findChildren(QuitDialog)):
                QuitDialog(self, self.messages.unfinished, self.quit_now).open()
            return
        self._closed = True
        with error_reports.errors_reported("keeping the tour"):
            self.presenter.tour.back_up_if_unsaved()
        with error_reports.errors_reported("keeping the run"):
            self._unsaved.keep_for_next_time(self.presenter.own_scene(), self._is_cut_off)
        if not self.presenter.is_on:
            preferences.store("geometry", self.saveGeometry())
            preferences.store("splitter", self._splitter.saveState())
        self._close_dialogs()
        self.hide()
        self.presenter.overview.dismiss()
        self.presenter.thumbnails.stop()
        self.presenter.stage.strike()
        worker_stopped = self.model.stop_threads(_WAIT_FOR_THE_WORKER_SECONDS)
        for job in self.findChildren(Job):
            job.stop_and_wait()
        self.stopped_cleanly = self.tasks.stop_and_wait() and worker_stopped
        self.scene_widget.renderer.close()
        event.accept()
