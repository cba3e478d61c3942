"""Presenter mode: full screen, no controls, and a tour under the clicker's keys."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from sierpinski.engine.analyses.catalogue import studies_of
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.tours import Slide
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.warmup import prepare_experiment
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.state.model import Model
from sierpinski.gui.state.venue import DESK, TALK
from sierpinski.gui.system import error_reports
from sierpinski.gui.talk.overlay import Cover, Overlay
from sierpinski.gui.talk.stage import Stage
from sierpinski.gui.talk.tour import Tour
from sierpinski.gui.widgets.actions import Action
from sierpinski.gui.widgets.caption import Caption

_SCENES_PREPARED = 3  # ahead of the one on show


class _PutAside(NamedTuple):
    """The scene and playback state that the window had before the tour, to be restored afterwards."""

    scene: Scene
    playing: bool


def _made(slide: Slide) -> Scene | None:
    """A slide's scene, or None if it cannot be made. The slide then records the problem, unseen by the audience."""
    try:
        return slide.scene()
    except InputError:
        return None


def _prepare(slide: Slide) -> None:
    if scene := _made(slide):
        prepare_experiment(scene.experiment)


class Presenter(QObject):
    """Runs a talk: it steps through the tour, and prepares the coming scenes.

    The rest of the window sees only the venue that this hands to the model, and the talk's keys.
    """

    def __init__(self, window: QWidget, model: Model, caption: Caption, overlay: Overlay, tasks: TaskRunner) -> None:
        super().__init__(window)
        self.tour, self.stage = Tour(self, tasks), Stage(window)
        self.is_on = False
        self.index: int | None = None  # of the scene that was asked for
        self._on_show: int | None = None  # the scene on screen: an earlier one, while `index` is being made
        self._window, self._model, self._caption, self._overlay, self._tasks = window, model, caption, overlay, tasks
        self._put_aside: _PutAside | None = None
        self._being_prepared: set[Slide] = set()
        model.changed.connect(self._rest_an_unseen_ensemble)
        model.theme_changed.connect(self._show_words)
        model.studies.changed.connect(self._want_studies)

    def actions(self) -> list[Action]:
        """The keyboard actions of a talk. During one, they take precedence over others with the same keys."""

        def is_on() -> bool:
            return self.is_on

        return [
            Action("Next scene", "PgDown Right Down Return N", lambda: self.turn_page(1), is_on),
            Action("Previous scene", "PgUp Left Up Backspace P", lambda: self.turn_page(-1), is_on),
            Action("First scene", "Home", lambda: self.show_scene(0), is_on),
            Action("Last scene", "End", lambda: self.show_scene(len(self.tour.slides) - 1, direction=-1), is_on),
            Action("Start the scene again", "R", self._restart, is_on),
            Action("Blank the screen", "B", self.toggle_blank, is_on),
            # Many clickers send a full stop from their blank-screen button. While paused, that key makes one hop.
            Action("Blank (while playing)", ".", self.toggle_blank, lambda: self.is_on and self._model.playing),
            Action("Swap the displays", "S", self.stage.displays.swap, is_on),
            Action("End the talk", "Esc", self.stop, is_on),
        ]

    def can_start(self) -> bool:
        return not self.is_on

    def _set_on(self, is_on: bool) -> None:
        self.is_on = is_on
        self._model.set_venue(TALK if is_on else DESK)
        self._show_words()

    def _rest_an_unseen_ensemble(self) -> None:
        """Pause the ensemble while a talk shows no plot, to free the processor for drawing and for the next scenes."""
        self._model.set_measuring(not self.is_on or self._model.view.shows_a_page)

    def _restart(self) -> None:
        """Show the scene as it opened, with its motion and its inspected walker."""
        scene = self._model.requested
        self._model.open(scene if scene.paused else replace(scene, runs=()))

    def _show_words(self) -> None:
        """Update the audience's caption and the speaker's notes. A caption changes only with the picture above it."""
        slides, shown = self.tour.slides, self._on_show if self.is_on else None
        if shown is None or shown >= len(slides):
            self._caption.set_text("", "", self._model.theme)
        else:
            self._caption.set_text(slides[shown].caption, f"{shown + 1}/{len(slides)}", self._model.theme)
        if view := self.stage.speaker_view:
            view.show_words(*self._speakers_words())

    def _speakers_words(self) -> tuple[str, str, str]:
        """The three texts of the speaker's view: the position in the tour, the notes, and what comes next."""
        slides, number = self.tour.slides, 0 if self.index is None else self.index + 1
        place, notes = "This view", ""
        if 0 < number <= len(slides):
            place = f"Scene {number} of {len(slides)}, in {self.tour.name or 'the standard tour'}"
            notes = slides[number - 1].notes
        following: list[str] = []
        for later, slide in enumerate(slides[number:], number + 1):
            if not slide.problem:
                return place, notes, " ".join([*following, f"Next: {slide.title}"])
            following.append(f"Scene {later} cannot be shown.")
        return place, notes, " ".join([*following, "This is the last scene."])

    def _want_studies(self) -> None:
        """Request the studies of the current and nearby scenes, so that those scenes open complete.

        They run one at a time, to keep the animation smooth.
        """
        if not self.is_on or self.index is None:
            return
        cache, slides = self._model.studies, self.tour.slides
        near = slides[self.index : self.index + 1 + _SCENES_PREPARED] + slides[max(0, self.index - 1) : self.index]
        wanted = []
        for study in (study for slide in near if slide.is_made for study in studies_of(slide.scene())):
            wanted.append(study)
            job = cache.job(study)
            if job is None or job.unfinished:
                break
        cache.want(self, wanted)

    def _prepare_ahead(self, index: int) -> None:
        """Make the next scenes' media, and load their kernels."""
        for slide in self.tour.slides[index + 1 : index + 1 + _SCENES_PREPARED]:
            if slide not in self._being_prepared:
                self._being_prepared.add(slide)
                self._tasks.run(self, "preparing the tour", partial(_prepare, slide), self._prepared)
        self._want_studies()

    def _prepared(self, _: None) -> None:
        self._want_studies()
        self._show_words()

    def start(self, tour: bool = True) -> None:
        """Present the tour, or else the present view. Clickers send F5 by accident, so in a talk it does nothing."""
        if self.is_on:
            return
        self.index = self._on_show = None
        self._set_on(True)
        self.stage.enter()
        self._show_words()
        if tour:
            self.show_scene(0)

    def show_scene(self, index: int, direction: int = 1) -> None:
        """Open the tour's scene at `index`. In a talk, one that cannot be made is skipped, in `direction` 1 or -1."""
        if not 0 <= index < len(self.tour.slides):
            return
        if self.is_on and self._put_aside is None:
            self._put_aside = _PutAside(self._model.scene_now(), self._model.playing)
        self.index, slide = index, self.tour.slides[index]
        if slide.is_made:
            self._open(index, slide.scene())
        else:
            then = partial(self._open_or_skip, index, direction)
            self._model.wait_for(self._tasks.run(self, "making the scene", partial(_made, slide), then))
        if self.is_on:
            self._prepare_ahead(index)
        self._show_words()

    def _open_or_skip(self, index: int, direction: int, scene: Scene | None) -> None:
        self.tour.changed.emit()  # the slide has gained or lost a problem
        if scene:
            self._open(index, scene)
        elif self.is_on:
            self.index = self._on_show  # where the talk stays, if there is no scene beyond
            self.show_scene(index + direction, direction)
        else:
            error_reports.warn(self.tour.problem)
        self._show_words()

    def _open(self, index: int, scene: Scene) -> None:
        self._on_show = index
        self._model.wait_for(None)
        self._model.play(not scene.paused)  # first, or a paused scene would move on for a moment
        self._model.open(scene, keep_tallies=not (scene.experiment.gradual or scene.paused))

    def turn_page(self, by: int) -> None:
        """Go `by` scenes forwards or backwards. If the overlay covers the screen, this only dismisses it."""
        if self._overlay.cover:
            self._overlay.dismiss()
        else:
            self.show_scene(0 if self.index is None else self.index + by, direction=by)

    def toggle_blank(self) -> None:
        self._overlay.toggle(Cover.BLANK)

    def stop(self) -> None:
        """End the talk, restoring the normal window and the run that the tour put aside."""
        if not self.is_on:
            return
        self._overlay.dismiss()
        if self._put_aside:
            self._model.wait_for(None)
            self._model.play(self._put_aside.playing)
            self._model.open(self._put_aside.scene)
            self._put_aside = None
        self._set_on(False)
        self._model.studies.want(self, [])
        self._being_prepared.clear()
        self.stage.leave()
        if self.index is not None and self.tour.problem:
            self.tour.changed.emit()
            error_reports.warn(self.tour.problem)

    def own_scene(self) -> Scene:
        """The user's own scene, with its runs: the one on screen, unless a tour has put it aside."""
        return self._put_aside.scene if self._put_aside else self._model.scene_now()
