"""Presenter mode: full screen, no controls, and a tour under the clicker's keys."""

import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from sierpinski.engine.files.tours import Slide
from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.state.model import Model
from sierpinski.gui.state.venue import DESK, TALK
from sierpinski.gui.system import error_reports
from sierpinski.gui.talk.overlay import Cover, Overlay
from sierpinski.gui.talk.overview import Overview
from sierpinski.gui.talk.preparation import Preparation, made
from sierpinski.gui.talk.route import Bookmark, onwards, prompts, running_order
from sierpinski.gui.talk.stage import Stage
from sierpinski.gui.talk.thumbnails import Thumbnails
from sierpinski.gui.talk.tour import Tour

_SCENES_PREPARED = 3  # ahead of the one on show
_BACKUPS_PREPARED = 12


class _PutAside(NamedTuple):
    """The scene and playback state that the window had before the tour, to be restored afterwards."""

    scene: Scene
    playing: bool


class Presenter(QObject):
    """Runs a talk: it steps through the tour, and keeps its place while the speaker steps out.

    The rest of the window sees the venue that this hands to the model, and `slide_on_show`.
    """

    changed = Signal()  # the place, the slide on show, or what has been typed
    stepped_out = Signal()

    def __init__(self, window: QWidget, model: Model, overlay: Overlay, tasks: TaskRunner) -> None:
        super().__init__(window)
        self.tour, self.stage, self.thumbnails = Tour(self, tasks), Stage(window), Thumbnails(self)
        self.overview = Overview(window, model, self.thumbnails)
        self.is_on = False
        self.index: int | None = None  # in a talk, of the scene that was asked for; None at the speaker's own view
        self.typed = ""  # the digits of a scene's number, so far
        self._on_show: int | None = None  # the scene on screen: an earlier one, while `index` is being made
        self._place: Bookmark | None = None  # the last scene that was shown, until the talk is ended
        self._way_back: Bookmark | None = None  # the last one of them in the running order
        self._began = 0.0  # the talk, by the monotonic clock
        self._window, self._model, self._overlay, self._tasks = window, model, overlay, tasks
        self._put_aside: _PutAside | None = None
        self._preparation = Preparation(self, tasks, model.studies)
        self._preparation.progressed.connect(self._announce)
        self.overview.chosen.connect(self.jump_to)
        self.overview.changed.connect(self.changed)
        self.tour.replaced.connect(self._forget_the_place)
        self.tour.changed.connect(self.changed)
        model.changed.connect(self._rest_an_unseen_ensemble)

    # What the window reads

    @property
    def slide_on_show(self) -> Slide | None:
        """The slide whose caption or words the audience should see. It changes only with the picture."""
        slides, shown = self.tour.slides, self._on_show
        return slides[shown] if self.is_on and shown is not None and shown < len(slides) else None

    @property
    def counter(self) -> str:
        """The corner of the caption: the place, such as 3/9, or a number that is being typed."""
        order = running_order(self.tour.slides)
        if self.typed and not self._has_a_speakers_display:
            return f"{self.typed}…"
        return f"{self._on_show + 1}/{order[-1] + 1}" if self._on_show is not None and self._on_show in order else ""

    @property
    def resumes_at(self) -> int | None:
        """The index of the scene that Present will go back to, or None if it will start the tour."""
        return self._place.index_in(self.tour.slides) if self._place and self.tour.slides else None

    def can_start(self) -> bool:
        return not self.is_on

    def can_stop(self) -> bool:
        return self.is_on or self._put_aside is not None

    def own_scene(self) -> Scene:
        """The user's own scene, with its runs: the one that a tour has put aside, or else the one on screen.

        After stepping out, it is whichever of them has walked for longer.
        """
        scenes = [self._put_aside.scene] if self._put_aside else []
        if not (scenes and self.is_on):
            scenes.append(self._model.scene_now())
        return max(scenes, key=lambda scene: sum(run.walk_seconds for run in scene.runs))

    @property
    def _has_a_speakers_display(self) -> bool:
        return self.stage.speaker_view is not None and self.stage.speaker_view.isVisible()

    @property
    def _destination_of_a_backup(self) -> int | None:
        """At a backup or at the speaker's own view, the scene of the running order that the talk was at."""
        slides = self.tour.slides
        if not slides or self.index in running_order(slides):
            return None
        if self._way_back:
            return self._way_back.index_in(slides)
        return None if self.index is None else running_order(slides)[0]

    def _announce(self) -> None:
        if view := self.stage.speaker_view:
            told = prompts(self.tour.slides, self.tour.name, self.index, self._destination_of_a_backup)
            view.show_words(f"Return goes to scene {self.typed}" if self.typed else told.place, *told[1:])
        self.changed.emit()

    # Starting, stepping out and ending

    def start(self, tour: bool = True, at: int | None = None) -> None:
        """Present the tour from the scene `at`, or from where it was left; or without `tour`, the present view.

        Clickers send F5 by accident, so in a talk it does nothing.
        """
        if self.is_on:
            return
        resumes_at, slides = self.resumes_at, self.tour.slides
        self.index = self._on_show = None
        self._set_on(True)
        self.stage.enter()
        if self._place is None:
            self._began = time.monotonic()
        if view := self.stage.speaker_view:
            view.began = self._began
        if tour and slides:
            self.thumbnails.make_soon(slides)
            if at is None and resumes_at is not None and self._is_unchanged(slides[resumes_at]):
                self.index = resumes_at
                self._note_on_show(resumes_at)
                self._prepare_round(resumes_at)
            else:
                self.show_scene(
                    next(index for index in (at, resumes_at, running_order(slides)[0]) if index is not None)
                )
        self._announce()

    def _is_unchanged(self, slide: Slide) -> bool:
        """Whether the window still shows the slide's scene, so that its caption is true and it need not start again."""
        scene, model = slide.scene() if slide.is_made else None, self._model
        return scene is not None and (scene.experiment, scene.view) == (model.experiment, model.view)

    def _set_on(self, is_on: bool) -> None:
        self.is_on, self.typed = is_on, ""
        self._model.set_venue(TALK if is_on else DESK)
        self._announce()

    def _leave_the_stage(self) -> None:
        self._overlay.dismiss()
        self.overview.dismiss()
        self._model.wait_for(None)
        self._set_on(False)
        self._preparation.stop()
        self.stage.leave()

    def _tell_of_broken_scenes(self) -> None:
        if self._put_aside and self.tour.problem:
            self.tour.changed.emit()
            error_reports.warn(self.tour.problem)

    def step_out(self) -> None:
        """Bring back the normal window, with the scene still in it. Present will go back to the same place."""
        if self.is_on:
            self._leave_the_stage()
            if (place := self.resumes_at) is not None:
                self.tour.place = place
                self.tour.changed.emit()
                self.stepped_out.emit()
            self._tell_of_broken_scenes()

    def stop(self) -> None:
        """End the talk, restoring the normal window and the run that the tour put aside."""
        if self._put_aside:
            self._model.wait_for(None)
            self._model.play(self._put_aside.playing)
            self._model.open(self._put_aside.scene)
        if self.is_on:
            self._leave_the_stage()
            self._tell_of_broken_scenes()
        self._put_aside = None
        self._forget_the_place()

    def _forget_the_place(self) -> None:
        self._place = self._way_back = None
        self._announce()

    def _rest_an_unseen_ensemble(self) -> None:
        """Pause the ensemble while a talk shows no plot, to free the processor for drawing and for the next scenes."""
        slide = self.slide_on_show
        self._model.set_measuring(not self.is_on or (self._model.view.shows_a_page and not (slide and slide.words)))

    # Going from scene to scene

    def show_scene(self, index: int, direction: int = 1) -> None:
        """Open the tour's scene at `index`. In a talk, one that cannot be made is skipped, in `direction` 1 or -1."""
        if not 0 <= index < len(self.tour.slides):
            return
        if self.is_on and self._put_aside is None:
            self._put_aside = _PutAside(self._model.scene_now(), self._model.playing)
        self.index, self.typed, slide = index, "", self.tour.slides[index]
        if slide.is_made:
            self._open(index, slide.scene())
        else:
            then = partial(self._open_or_skip, index, direction)
            self._model.wait_for(self._tasks.run(self, "making the scene", partial(made, slide), then))
        if self.is_on:
            self._prepare_round(index)
        self._announce()

    def _prepare_round(self, index: int) -> None:
        slides, way_back = self.tour.slides, self._destination_of_a_backup
        coming = onwards(slides, index if way_back is None else way_back - 1, 1)[:_SCENES_PREPARED]
        backups = [other for other, slide in enumerate(slides) if slide.is_a_backup][:_BACKUPS_PREPARED]
        if len(coming) < _SCENES_PREPARED:  # the questions are near
            coming += backups
        others = onwards(slides, index, -1)[:1] + backups
        self._preparation.prepare(slides[index], [slides[each] for each in coming], [slides[each] for each in others])

    def _open_or_skip(self, index: int, direction: int, scene: Scene | None) -> None:
        self.tour.changed.emit()  # the slide has gained or lost a problem
        slides = self.tour.slides
        if index >= len(slides):  # it has been deleted meanwhile
            return
        if scene:
            self._open(index, scene)
        elif self.is_on:
            self.index = self._on_show  # where the talk stays, if there is no scene beyond
            if index in running_order(slides) and (beyond := onwards(slides, index, direction)):
                self.show_scene(beyond[0], direction)
        else:
            error_reports.warn(self.tour.problem)
        self._announce()

    def _note_on_show(self, index: int) -> None:
        self._on_show = index
        if self.is_on:
            self._place = Bookmark.at(self.tour.slides, index)
            if index in running_order(self.tour.slides):
                self._way_back = self._place

    def _open(self, index: int, scene: Scene) -> None:
        self._note_on_show(index)
        self._model.wait_for(None)
        self._model.play(not scene.paused)  # first, or a paused scene would move on for a moment
        self._model.open(scene, keep_tallies=not (scene.experiment.gradual or scene.paused))

    def turn_page(self, by: int) -> None:
        """Go to the next scene, or with -1 the previous; from a backup, back to where the talk was.

        If the overlay covers the screen, this only dismisses it.
        """
        if self._overlay.cover:
            self._overlay.dismiss()
        elif (way_back := self._destination_of_a_backup) is not None:
            self.jump_to(way_back)
        elif beyond := onwards(self.tour.slides, -1 if self.index is None else self.index, by):
            self.jump_to(beyond[0], by)

    def jump_to(self, index: int, direction: int = 1) -> None:
        """Show the scene at `index`, if there is one, in place of anything that covers the screen."""
        self._overlay.dismiss()
        self.overview.dismiss()
        self.show_scene(index, direction)

    def go_to_an_end(self, direction: int) -> None:
        """Go to the last scene of the running order, or with -1 to the first."""
        if order := running_order(self.tour.slides):
            self.jump_to(order[-1] if direction > 0 else order[0], -direction)

    def restart(self) -> None:
        """Show the scene as it opened, with its motion and its inspected walker."""
        scene = self._model.requested
        self._model.open(scene if scene.paused else replace(scene, runs=()))

    def show_typed(self, digits: str) -> None:
        self.typed = digits
        self._announce()

    def toggle_blank(self) -> None:
        self._overlay.toggle(Cover.BLANK)

    def toggle_overview(self) -> None:
        """Open or close the overview: on the speaker's display if there is one, and otherwise over the talk."""
        if self.overview.is_open():
            self.overview.dismiss()
        elif self.tour.slides:
            view = self.stage.speaker_view
            host = view if view and self._has_a_speakers_display else self._window
            self.thumbnails.make(self.tour.slides)
            self.overview.open_over(host, self.tour.slides, self.index)
