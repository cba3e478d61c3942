"""Presenter mode: full screen, no controls, and a tour under the clicker's keys."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QByteArray, QObject, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence, QScreen, QShortcut
from PySide6.QtWidgets import QWidget

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.tours import load_tour, save_tour
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.warmup import prepare_scenes
from sierpinski.gui import memory
from sierpinski.gui.jobs import Errands
from sierpinski.gui.model import Model
from sierpinski.gui.results import asymptote_study, current_study, sizes_study
from sierpinski.gui.talk.caption import Caption
from sierpinski.gui.talk.curtain import Curtain


class Presenter(QObject):
    toggled = Signal(bool)

    def __init__(self, window: QWidget, model: Model, caption: Caption, curtain: Curtain, errands: Errands) -> None:
        super().__init__(window)
        self._window, self._model, self._caption, self._curtain = window, model, caption, curtain
        self._errands = errands
        self.tour: list[Scene] = load_tour()
        self.index: int | None = None  # of the scene on show
        self.active = self.unsaved = False
        self.screen_number: int | None = None  # from 1; None prefers a projector
        self._before: tuple[Scene, bool] | None = None
        self._geometry = QByteArray()
        actions = {
            ("PgDown", "Right", "Down", "Return", "N"): lambda: self.turn(1),
            ("PgUp", "Left", "Up", "Backspace", "P"): lambda: self.turn(-1),
            ("Home",): lambda: self.show_scene(0),
            ("End",): lambda: self.show_scene(len(self.tour) - 1),
            ("B",): self.blank,
        }
        self._keys = [QShortcut(QKeySequence(key), window, act) for keys, act in actions.items() for key in keys]
        self._set_active(False)
        model.restyled.connect(self._update_caption)

    def _set_active(self, active: bool) -> None:
        self.active = self._model.presenting = active
        for key in self._keys:
            key.setEnabled(active)
        self._update_caption()
        self.toggled.emit(active)

    def _update_caption(self) -> None:
        shown = self.active and self.index is not None and self.index < len(self.tour)
        text = self.tour[self.index or 0].caption if shown else ""
        self._caption.set(text, f"{(self.index or 0) + 1}/{len(self.tour)}", self._model.theme)

    def _screen(self) -> QScreen:
        screens = QGuiApplication.screens()
        if self.screen_number and self.screen_number <= len(screens):
            return screens[self.screen_number - 1]
        others = [screen for screen in screens if screen is not QGuiApplication.primaryScreen()]
        return others[-1] if others else self._window.screen()

    def _work_ahead(self) -> None:
        """Load the kernels and start the exact solutions now, so that their scenes open at once and whole."""
        self._errands.run("preparing the tour", partial(prepare_scenes, self.tour[:12]), lambda _: None)
        for scene in self.tour[:12]:
            medium, view = scene.experiment.medium, scene.view
            self._model.results.need(asymptote_study(medium) if view.plot == "fit" else None)
            self._model.results.need(current_study(medium) if view.current else None)
            if view.plot == "conductivity" and isinstance(medium, Fractal):
                self._model.results.need(sizes_study(scene.experiment.settings))

    def start(self, tour: bool = True) -> None:
        """Clickers send F5 by accident, so it does nothing once the talk has begun."""
        if self.active:
            return
        self._geometry, self.index, screen = self._window.saveGeometry(), None, self._screen()
        self._set_active(True)
        self._window.setScreen(screen)
        self._window.setGeometry(screen.geometry())
        self._window.showFullScreen()
        self._window.activateWindow()
        if tour:
            self.show_scene(0)

    def show_scene(self, index: int) -> None:
        if not 0 <= index < len(self.tour):
            return
        if self.active and self._before is None:
            self._before = self._model.saved(), self._model.playing
            self._work_ahead()
        self.index, scene = index, self.tour[index]
        self._model.open(scene, keep_tallies=not scene.experiment.gradual)
        self._model.play(True)
        self._update_caption()

    def turn(self, by: int) -> None:
        if self._curtain.showing:
            self._curtain.draw("")
        else:
            self.show_scene(0 if self.index is None else self.index + by)

    def blank(self) -> None:
        self._curtain.draw("blank")

    def stop(self) -> None:
        """Back to the window, and to the run that the tour put aside."""
        if not self.active:
            return
        self._curtain.draw("")
        self._set_active(False)
        self._window.showNormal()
        self._window.restoreGeometry(self._geometry)
        if self._before:
            (saved, playing), self._before = self._before, None
            self._model.play(playing)  # first, or a paused run would move on for a moment
            self._model.open(saved)

    def keep_tour(self) -> None:
        """An edited tour that is dropped without being saved goes among the recent files."""
        if self.tour and self.unsaved:
            with suppress(InputError, OSError):
                memory.folder().mkdir(parents=True, exist_ok=True)
                save_tour(path := memory.folder() / "unsaved-tour.toml", self.tour)
                memory.note_recent(str(path))
        self.unsaved = False

    def this_view(self, caption: str) -> Scene:
        """As a scene. If the walkers are paused, it opens at that moment; otherwise from their start."""
        scene = self._model.saved()
        return replace(scene, caption=caption, time=0.0 if self._model.playing else scene.time, runs=())
