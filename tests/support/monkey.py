"""A seeded monkey at the real window. It finds the controls for itself, so new ones are shaken too."""

import math
import random

import numpy as np
import tifffile
from PIL import Image
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QListWidget,
    QMessageBox,
    QPlainTextEdit,
    QSlider,
    QSpinBox,
    QWidget,
)

import sierpinski
from sierpinski.engine.analyses.conductivity import ConductivityAnalysis
from sierpinski.engine.files import runs
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.studies import QUICK_UNKNOWNS
from sierpinski.gui.background.jobs import Job
from sierpinski.gui.dialogs.size import DeckDialog, FilmDialog
from sierpinski.gui.system import preferences
from sierpinski.gui.widgets.timeline import Timeline
from support.driver import (
    answer,
    click,
    drag,
    file_dialog,
    painted,
    pinch,
    press,
    scroll_with_two_fingers,
    settle,
    spin,
    study_of,
    type_in,
    until,
)

_KEYS = "Space . , R [ ] M V F + - C I A D Esc Esc H T F5 Shift+F5 PgDown PgDown PgUp Home End B ? G"
_OF_A_TALK = "O O Down Return Return 1 2 7 Backspace Shift+Esc"
KEYS = [*_KEYS.split(), *_OF_A_TALK.split(), "K", "Shift+K", "X", "W", "E", "L", "S", "Z", "Ctrl+Return"]
TEXTS = ("0", "1", "3", "0.5", "0,6", "10", "1e3", "-1", "1e999", "nan", "", "x", "<b>", "9" * 24, "2,3,4", "1:3,0:2")


def make_files(folder):
    rng = np.random.default_rng(0)
    Image.fromarray(rng.random((30, 40)) < 0.7).save(folder / "pores.png")
    Image.fromarray(np.eye(5, dtype=bool)).save(folder / "islands.png")
    Image.linear_gradient("L").save(folder / "ramp.jpg")
    tifffile.imwrite(folder / "stack.tif", rng.integers(3, size=(6, 9, 12), dtype=np.uint8))
    rng.integers(2, size=24, dtype=np.uint8).tofile(folder / "scan.raw")
    np.savez(folder / "two.npz", a=rng.random((4, 5, 6)), b=rng.random((7, 8)) < 0.7)
    (folder / "generator.txt").write_text("1 1\n1 0\n")
    (folder / "broken.sierpinski").write_bytes(b"PK")


def is_ours(widget):
    """Not a part of one of Qt's own."""
    is_a_part = widget.objectName().startswith(("qt_", "Scroll")) and not isinstance(widget.parent(), QSpinBox)
    return not is_a_part and not isinstance(widget.window(), QFileDialog | QMessageBox)


def name_of(widget):
    """The attribute that holds it, or else its words."""
    widget = widget.parent() if isinstance(widget.parent(), QSpinBox) else widget
    owner = widget.parent()
    while owner:
        for name, value in vars(owner).items():
            if value is widget:
                return f"{type(owner).__name__}.{name}"
        owner = owner.parent()
    words = widget.text() if isinstance(widget, QAbstractButton) else widget.toolTip()[:40]
    return f"{type(widget.window()).__name__}: {type(widget).__name__} {words}"


class Monkey:
    def __init__(self, window, folder, seed):
        self.window, self.folder, self.random = window, folder, random.Random(seed)
        self.reached = set()  # the names of the controls and menu entries that it has used
        self.met = set()  # and of those that exist
        make_files(folder)

    def _usable(self, top, kind):
        return [w for w in top.findChildren(kind) if w.isVisible() and w.isEnabled() and w.window() is top]

    def _point(self, widget):
        """Where a pointer could be. Until Qt has laid out a new widget, some of it may lie outside the window."""
        seen = widget.visibleRegion().boundingRect()
        across, down = self.random.randrange(max(1, seen.width())), self.random.randrange(max(1, seen.height()))
        return seen.left() + across, seen.top() + down

    def _walker(self):
        experiment = self.window.model.experiment
        return WalkerId(self.random.randrange(experiment.walkers), self.random.randrange(len(experiment.all_settings)))

    def control(self, top):
        kinds = (QAbstractButton, QComboBox, QSlider, QLineEdit, QListWidget, QPlainTextEdit)
        self.met.update(name_of(widget) for kind in kinds for widget in top.findChildren(kind) if is_ours(widget))
        if not (widgets := [w for kind in kinds for w in self._usable(top, kind)]):
            return
        new = [widget for widget in widgets if name_of(widget) not in self.reached]
        widget = self.random.choice(new or widgets)
        self.reached.add(name_of(widget))
        if isinstance(widget, QAbstractButton):
            widget.click()
        elif isinstance(widget, QComboBox) and widget.count():
            widget.setCurrentIndex(self.random.randrange(widget.count()))
            widget.activated.emit(widget.currentIndex())
        elif isinstance(widget, QSlider):
            widget.setValue(self.random.randint(widget.minimum(), widget.maximum()))
        elif isinstance(widget, QPlainTextEdit):
            widget.insertPlainText(self.random.choice(TEXTS))
        elif isinstance(widget, QListWidget):
            widget.setCurrentRow(self.random.randint(-1, widget.count() - 1))
        elif isinstance(spin_box := widget.parent(), QSpinBox):
            spin_box.setValue(self.random.randint(spin_box.minimum(), spin_box.maximum()))
        elif isinstance(widget, QLineEdit):
            type_in(widget, self.random.choice(TEXTS))

    def mouse(self, top):
        areas = [w for w in self._usable(top, QWidget) if w.width() > 150 and w.height() > 100 and not w.layout()]
        areas += 3 * self._usable(top, Timeline)
        areas = [area for area in areas if not area.visibleRegion().isEmpty()]
        widget = self.random.choice([*areas, *[self.window.scene_widget] * 4 * (top is self.window)] or [top])
        if self.random.random() < 0.6:
            click(
                widget,
                self._point(widget),
                self.random.choice([Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier]),
            )
        else:
            drag(widget, self._point(widget), self._point(widget))

    def answer_dialog(self, dialog):
        existing = sorted(p for p in self.folder.iterdir() if not p.name.startswith("."))
        if self.random.random() < 0.3:
            dialog.reject()
        elif dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            answer(self.folder / f"saved {self.random.randrange(2)}ü")
        else:
            answer(self.folder if dialog.fileMode() == QFileDialog.FileMode.Directory else self.random.choice(existing))

    def menu(self):
        actions = [action for action in self.window.actions() if action.text() != "&Quit"]
        self.met.update(action.text() or action.shortcut().toString() for action in actions)
        enabled = [action for action in actions if action.isEnabled()]
        action = self.random.choice([action for action in enabled if action.text() not in self.reached] or enabled)
        self.reached.add(action.text() or action.shortcut().toString())
        action.trigger()

    def touchpad(self):
        by = QPoint(self.random.randint(-80, 80), self.random.randint(-80, 80))
        scroll_with_two_fingers(self.window.scene_widget, by)
        pinch(self.window.scene_widget, 2 ** self.random.uniform(-1, 1))

    def second_display(self):
        """There is only one, so the speaker's view is shown beside the talk."""
        if view := self.window.presenter.stage.speaker_view:
            view.resize(self.random.randint(300, 1500), self.random.randint(200, 900))
            view.show()
            view.preview.refresh()

    def minimise(self):
        if not self.window.presenter.is_on:
            self.window.showMinimized()
            painted(self.window)
            self.window.showNormal()

    def offer_of_a_kept_run(self):
        """As at the start after a long run was left unsaved."""
        runs.save(path := self.folder / "kept.sierpinski", self.window.presenter.own_scene())
        preferences.store("unsaved_run", str(path))
        self.window.opener.offer_unsaved_run()

    def conductivity_of_a_picture(self):
        """A large one offers to be solved. A small one soon has its walkers' result, and offers to walk longer."""
        window, is_large = self.window, self.random.random() < 0.5
        side = math.isqrt(2 * QUICK_UNKNOWNS) if is_large else 30
        window.presenter.stop()
        settle(window)
        window.model.set_medium(sierpinski.medium(np.random.default_rng(0).random((side, side)) < 0.9))
        window.model.change_options(ConductivityAnalysis, effort=1)
        window.model.change_view(plot="conductivity")
        settle(window)
        if not is_large:
            until(lambda: window.model.studies.result(study_of(window.tabs.by_key["conductivity"])))

    def range_of_a_path(self):
        """A drag at random seldom starts on a handle."""
        window, timeline = self.window, self.window.path_bar.timeline
        window.presenter.stop()
        settle(window)
        window.model.select(self._walker())
        window.model.change_view(plot="inspect")
        settle(window)
        if not timeline.visibleRegion().isEmpty():
            first_handle = (timeline.x_of(timeline.marks.first), timeline.height() - 1)
            drag(timeline, first_handle, self._point(timeline))

    def stay_of_a_path(self):
        window = self.window
        settle(window)
        window.model.inspect(Inspection(self._walker(), stay_width=self.random.choice([2, 9, 100])))
        settle(window)
        window.model.show_stay(self.random.randint(1, 5))

    def question_in_a_talk(self):
        """Keys at random seldom make a number and Return, or a choice in the overview."""
        window, chance = self.window, self.random
        press(window, "F5")
        number = str(chance.randrange(len(window.presenter.tour.slides) + 2))
        for key in chance.choice([[*number, "Return"], [*number], ["O", "Down", "Right", "Return"], ["O"]]):
            press(window, key)
        self.menu()
        if window.presenter.overview.is_open():
            click(window.presenter.overview, self._point(window.presenter.overview))

    def export_of_a_deck(self):
        """Its dialog is seldom opened at random, and closes before many of its controls are tried."""
        self.window.presenter.stop()
        next(action for action in self.window.actions() if action.text().replace("&", "") == "Export…").trigger()

    def act(self):
        window, chance = self.window, self.random
        dialogs = [d for d in window.findChildren(QDialog) if d.isVisible()]
        modal = QApplication.activeModalWidget()
        if popup := QApplication.activePopupWidget():
            popup.close()
        elif isinstance(modal, QMessageBox):
            modal.reject()
        elif dialog := file_dialog():
            self.answer_dialog(dialog)
        elif top := modal or (chance.choice(dialogs) if dialogs and chance.random() < 0.5 else None):
            if isinstance(top, DeckDialog | FilmDialog):
                top.seconds.setRange(1, 1)
            chance.choices([self.control, self.mouse, QDialog.close], [6, 3, 1])[0](top)
        else:
            actions = {
                lambda: self.control(window): 30,
                lambda: press(window, chance.choice(KEYS)): 20,
                lambda: self.mouse(window): 12,
                self.menu: 12,
                lambda: window.tabs.setCurrentIndex(chance.randrange(window.tabs.count())): 5,
                lambda: window.model.select(self._walker()): 4,
                lambda: window.scene_widget.zoom(
                    10 ** chance.uniform(-2, 2.5), QPointF(*self._point(window.scene_widget))
                ): 6,
                lambda: window.resize(chance.randint(300, 1500), chance.randint(200, 900)): 3,
                window.presenter.stop: 3,
                self.question_in_a_talk: 1.5,
                self.export_of_a_deck: 0.7,
                self.minimise: 1,
                self.touchpad: 2,
                self.second_display: 2,
                self.range_of_a_path: 0.5,
                self.stay_of_a_path: 1,
                self.offer_of_a_kept_run: 0.3,
                self.conductivity_of_a_picture: 0.2,
            }
            chance.choices(list(actions), list(actions.values()))[0]()
        spin(chance.choice([0, 0, 0.005, 0.02, 0.06]))

    def tidy(self):
        """Back to a plain window, which must then be walking."""
        window = self.window
        for job in window.findChildren(Job):
            job.cancel()
        window.presenter.stop()
        window.overlay.dismiss()
        window.showNormal()
        settle(window)
        for dialog in window.findChildren(QDialog):
            dialog.close()
        window.model.reset()
        window.model.play(True)
        settle(window)
