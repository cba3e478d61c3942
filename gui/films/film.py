"""Simulates and draws one scene frame by frame, on the simulation's clock, so a slow machine makes the same frames."""

import contextlib
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, cast

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QImage, QPainter

from sierpinski.engine.analyses.catalogue import ANALYSES, studies_of
from sierpinski.engine.simulation.exits import Exits
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.studies import CurrentMap, Study, current_study, exits_study
from sierpinski.engine.walk.ensemble import work_done
from sierpinski.engine.walk.pools import Threads
from sierpinski.gui.films.page_board import PageBoard
from sierpinski.gui.scene.renderer import SceneRenderer, scale_for
from sierpinski.gui.scene.resolution import FULL
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.state.venue import SCENE_SHARE_OF_A_SLIDE, TALK
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.widgets.caption import caption_height, paint_caption
from sierpinski.gui.widgets.words import paint_words

FRAMES_TO_A_STUDY = 100  # a study's weight on the progress bar, in frames
_SCENE_SHARES = {"scene": 1.0, "both": SCENE_SHARE_OF_A_SLIDE, "plot": 0.0}  # of the width, by layout
# The ensemble's total of steps grows exponentially at first, so that even a short film shows the fit settle.
_FIRST_STEPS, _GROWTH_A_SECOND, _LARGEST_EXPONENT = 4e6, 2.5, 50
_MOST_STEPS_A_SECOND = 3e8  # ensemble steps per second of film

Results = Mapping[Study[object], object]


class Look(NamedTuple):
    """How scenes are drawn. `size` is the width and height in pixels of the whole slide, with any caption."""

    size: tuple[int, int]
    theme: Theme
    fps: int
    labels: bool = True

    @property
    def caption_height(self) -> int:
        """The height in pixels of a caption's strip. It is even, since H.264 needs that of the part above it."""
        return 2 * round(caption_height(*self.size) / 2)

    def picture_size(self, scene: Scene) -> tuple[int, int]:
        """The width and height of the part of the slide that is above any caption."""
        width, height = self.size
        return width, (height - self.caption_height if scene.caption or scene.question else height)

    def paint_text(self, painter: QPainter, scene: Scene) -> None:
        """Paint the scene's caption and question, and its words if it is words alone."""
        width, top = self.picture_size(scene)
        if is_words_alone(scene):
            paint_words(painter, QRect(0, 0, width, top), scene.words, self.theme)
        paint_caption(painter, QRect(0, top, width, self.size[1] - top), scene.caption, "", self.theme, scene.question)

    def whole_slide(self, scene: Scene, picture: QImage | None) -> QImage:
        """The scene's picture, if it has one, with its text."""
        image = QImage(*self.size, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            if picture is not None:
                painter.drawImage(0, 0, picture)
            self.paint_text(painter, scene)
        return image


def is_words_alone(scene: Scene) -> bool:
    return bool(scene.words.strip())


def studies_to_film(scene: Scene) -> list[Study[object]]:
    return [] if is_words_alone(scene) else studies_of(scene)


def work_out(studies: Sequence[Study[object]], progress: Callable[[float], object]) -> Results:
    """Run the studies, and return their results. `progress` is given the number done, which may be fractional."""
    return {
        study: study.work(progress=lambda share, _=None, done=done: progress(done + share))
        for done, study in enumerate(studies)
    }


class Film:
    """The pictures of one scene, without its caption. Whatever must be closed afterwards is added to `resources`.

    `results` must cover the scene's studies. With `holds_the_fit`, no walks are added to those that the scene has.
    """

    def __init__(
        self, scene: Scene, look: Look, results: Results, resources: contextlib.ExitStack, holds_the_fit: bool = False
    ) -> None:
        self._scene, self._look = scene, look
        view, (width, self._height) = scene.view, look.picture_size(scene)
        self._scene_width = round(_SCENE_SHARES[view.layout] * width)
        self._board = None
        if view.shows_a_page:
            self._board = PageBoard(scene, results, look.theme, QSize(width - self._scene_width, self._height))
            resources.callback(self._board.close)
        self._is_measuring = view.shows_a_page and ANALYSES[view.plot].is_live and not holds_the_fit
        self._steps_before = max((work_done(run.settings, run.tally) for run in scene.runs), default=0)
        self._current = cast(CurrentMap, results[current_study(scene.experiment.medium)]) if view.current else None
        study = exits_study(scene)
        self._exits = cast(tuple[Exits, ...], results[study]) if study else None
        self._renderer = resources.enter_context(contextlib.closing(SceneRenderer(in_background=False)))
        self._lasting_picture: QImage | None = None  # of a scene in which nothing moves
        self._simulation = Simulation(resources.enter_context(contextlib.closing(Threads())))
        resources.callback(self._simulation.abandon_batches)
        self._simulation.surveyed = "sample" if view.shows_path_statistics else "none"
        self._simulation.start(scene)

    def frames(self, times: Sequence[float | None], progress: Callable[[float], object]) -> Iterator[int]:
        """Step to each frame in turn, and yield its number from 0, so that it can be drawn.

        `times` has the walkers' time in each frame, or None to go at the scene's pace. `progress` is given the share
        done, which includes fast-forwarding to the scene's start.
        """
        done, total = 0, self._simulation.slices_behind + len(times)  # a slice takes about as long as a frame

        def report() -> None:
            progress(1 - (self._simulation.slices_behind + len(times) - done) / total)

        for index, time in enumerate(times):
            self._step_to(index, time, report)
            yield index
            done += 1
            report()

    def _step_to(self, index: int, time: float | None, meanwhile: Callable[[], object]) -> None:
        seconds, interval = index / self._look.fps, 1 / self._look.fps
        if time is not None:
            self._simulation.advance_to(time, interval)
        elif index and not self._scene.paused:
            self._simulation.advance(interval)
        while self._simulation.catch_up() or self._simulation.survey_on():
            meanwhile()
        if self._is_measuring:
            growing = _FIRST_STEPS * math.exp(min(_GROWTH_A_SECOND * seconds, _LARGEST_EXPONENT))
            steps = min(growing, _MOST_STEPS_A_SECOND * (index + 1) / self._look.fps)
            self._simulation.collect_until(self._steps_before + steps, meanwhile)
        self._snapshot = self._simulation.snapshot()
        if self._scene.view.shows_the_scene:
            view, theme = self._scene.view, self._look.theme
            frame = Frame(self._snapshot, view, theme, seconds, current=self._current, exits=self._exits)
            # In a film that is hurried to its end time, the camera hurries too, or the crowd would outgrow the view.
            hurry = 1.0 if time is None else max(1.0, self._scene.experiment.pace / Experiment.pace)
            self._renderer.set_frame(frame, self._scene_width, self._height, hurry * interval)

    @property
    def _scene_moves(self) -> bool:
        view = self._scene.view
        shows_walkers_moving = not (self._scene.paused or view.current)
        return view.shows_the_scene and (view.motion != "none" or shows_walkers_moving)

    def is_a_still(self) -> bool:
        """Whether nothing moves, in the scene or on its page. Call it once there is a frame."""
        if self._scene_moves or self._is_measuring:
            return False
        if self._board is None or self._scene.paused:
            return True
        self._board.show_snapshot(self._snapshot)
        return not any(chart.shows_the_time for chart in self._board.plots.charts)

    def _draw_the_scene(self, resolution: float) -> QImage:
        if self._lasting_picture is not None:
            return self._lasting_picture
        renderer, size = self._renderer, (self._scene_width, self._height)
        scale = TALK.scene_magnification * scale_for(*size)
        picture = renderer.render(*size, scale, self._look.labels, resolution if self._scene_moves else FULL)
        if not self._scene_moves and renderer.settled:
            self._lasting_picture = picture
        return picture

    def draw(self, resolution: float = FULL) -> QImage:
        """The present frame. A 3D scene that moves is drawn at `resolution` times its size, and shrunk."""
        if self._board is None:
            return self._draw_the_scene(resolution)
        image = QImage(self._look.size[0], self._height, QImage.Format.Format_RGB32)
        self._board.show_snapshot(self._snapshot)
        with QPainter(image) as painter:
            if self._scene.view.shows_the_scene:
                painter.drawImage(0, 0, self._draw_the_scene(resolution))
            painter.drawImage(self._scene_width, 0, self._board.picture())
        return image
