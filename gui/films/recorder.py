"""Records films and stills. They are stepped on the simulation's clock, so a slow machine makes the same ones."""

import contextlib
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import cast

import numpy as np
from PySide6.QtCore import QBuffer, QPoint, QRect, QSize
from PySide6.QtGui import (
    QImage,
    QPainter,
)

from sierpinski.engine.analyses.catalogue import studies_of
from sierpinski.engine.errors import whole
from sierpinski.engine.files import video
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.progress import ignore_progress
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.studies import CurrentMap, Study, current_study
from sierpinski.engine.walk.ensemble import work_done
from sierpinski.engine.walk.pools import Threads
from sierpinski.gui.films import timing
from sierpinski.gui.films.page_board import PageBoard
from sierpinski.gui.scene.renderer import SceneRenderer, scale_for
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.state.venue import SCENE_SHARE_OF_A_SLIDE, TALK
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.system.startup import application
from sierpinski.gui.widgets.caption import caption_height, paint_caption

_SCENE_SHARES = {"scene": 1.0, "both": SCENE_SHARE_OF_A_SLIDE, "plot": 0.0}  # of the width, by layout
_MOST_FPS = {".gif": 50, ".mp4": 120, ".png": 120}
# The ensemble's total of steps grows exponentially at first, so that even a short film shows the fit settle.
_FIRST_STEPS, _GROWTH_A_SECOND, _LARGEST_EXPONENT = 4e6, 2.5, 50
_MOST_STEPS_A_SECOND = 3e8  # ensemble steps per second of film
_FRAMES_TO_A_STUDY = 100  # a study's weight on the progress bar, in frames

Results = Mapping[Study[object], object]


def save_png(path: Pathlike, image: QImage) -> None:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    with replacing(path) as temporary:
        temporary.write_bytes(buffer.data().data())


def _as_rgb(image: QImage) -> np.ndarray:
    """The image's pixels as a uint8 RGB array (height, width, 3)."""
    packed = image.convertToFormat(QImage.Format.Format_RGB888)
    rows = np.frombuffer(packed.constBits(), np.uint8).reshape(packed.height(), -1)  # each is padded to 4 bytes
    return rows[:, : 3 * packed.width()].reshape(packed.height(), packed.width(), 3).copy()


class _Film:
    """Simulates and draws one scene, frame by frame. Whatever must be closed afterwards is added to `resources`."""

    def __init__(
        self,
        scene: Scene,
        size: tuple[int, int],
        fps: int,
        theme: Theme,
        results: Results,
        resources: contextlib.ExitStack,
    ) -> None:
        self._scene, self._size, self._fps, self._theme = scene, size, fps, theme
        width, height = size
        medium, has_plots = scene.experiment.medium, scene.view.shows_a_page
        self._scene_width = round(_SCENE_SHARES[scene.view.layout] * width)
        self._scene_height = height - caption_height(width, height) if scene.caption else height
        board_size = QSize(width - self._scene_width, self._scene_height)
        self._board = PageBoard(scene, results, theme, board_size) if has_plots else None
        self._steps_before = max((work_done(run.settings, run.tally) for run in scene.runs), default=0)
        self._current = cast(CurrentMap, results[current_study(medium)]) if scene.view.current else None
        self._renderer = resources.enter_context(contextlib.closing(SceneRenderer(in_background=False)))
        self._simulation = Simulation(resources.enter_context(contextlib.closing(Threads())))
        resources.callback(self._simulation.abandon_batches)
        self._simulation.surveyed = "sample" if scene.view.shows_path_statistics else "none"
        self._simulation.start(scene)

    @property
    def frames_behind(self) -> float:
        """The work left to fast-forward to the scene's start time, in slices that each take about a frame's time."""
        return self._simulation.slices_behind

    def step_to(self, index: int, time: float | None, meanwhile: Callable[[], object]) -> None:
        """Advance the simulation to frame `index`: to the walkers' `time`, or with None, at the scene's pace.

        Call it for each frame in turn, from 0. During long waits, it keeps calling `meanwhile`.
        """
        seconds, interval = index / self._fps, 1 / self._fps
        if time is not None:
            self._simulation.advance_to(time, interval)
        elif index and not self._scene.paused:
            self._simulation.advance(interval)
        while self._simulation.catch_up() or self._simulation.survey_on():
            meanwhile()
        if self._board:
            growing = _FIRST_STEPS * math.exp(min(_GROWTH_A_SECOND * seconds, _LARGEST_EXPONENT))
            self._simulation.collect_until(
                self._steps_before + min(growing, _MOST_STEPS_A_SECOND * (index + 1) / self._fps), meanwhile
            )
        self._snapshot = self._simulation.snapshot()
        if self._scene.view.shows_the_scene:
            frame = Frame(self._snapshot, self._scene.view, self._theme, seconds, current=self._current)
            # In a film that is hurried to its end time, the camera hurries too, or the crowd would outgrow the view.
            hurry = 1.0 if time is None else max(1.0, self._scene.experiment.pace / Experiment.pace)
            self._renderer.set_frame(frame, self._scene_width, self._scene_height, hurry * interval)

    def draw(self, labels: bool) -> QImage:
        (width, height), left, bottom = self._size, self._scene_width, self._scene_height
        image = QImage(width, height, QImage.Format.Format_RGB32)
        image.fill(self._theme.colour("background"))
        with QPainter(image) as painter:
            if self._scene.view.shows_the_scene:
                scale = TALK.scene_magnification * scale_for(left, bottom)
                painter.drawImage(0, 0, self._renderer.render(left, bottom, scale, labels))
            if self._board:
                self._board.show_snapshot(self._snapshot)
                self._board.render(painter, QPoint(left, 0))
            paint_caption(painter, QRect(0, bottom, width, height - bottom), self._scene.caption, "", self._theme)
        return image


def _work_out(studies: list[Study[object]], progress: Callable[[float], object]) -> Results:
    """Run the studies, and return their results. `progress` is given the number done, which may be fractional."""
    return {
        study: study.work(progress=lambda share, _=None, done=done: progress(done + share))
        for done, study in enumerate(studies)
    }


def record(
    path: Pathlike,
    scene: Scene,
    size: tuple[int, int],
    seconds: float,
    theme: str = "dark",
    plot: bool = True,
    fps: int | None = None,
    progress: Callable[[float], object] = ignore_progress,
    known: Results | None = None,
    until: float | None = None,
    labels: bool = True,
) -> None:
    """Write an MP4 or a GIF, or as a PNG the film's last frame. If `progress` raises, no file is left.

    `known` has the results of any studies that the window has finished. The others are worked out first.
    `until` is the walkers' time in the last frame, which overrides the scene's pace.
    """
    video.check_film(path, size, seconds)
    suffix = Path(path).suffix.lower()
    fps = video.USUAL_FPS[suffix] if fps is None else whole("the frame rate", fps, 1, _MOST_FPS[suffix])
    count = max(1, round(seconds * fps))
    application()
    colours = Theme(theme)
    colours.apply()
    if not plot:
        scene = replace(scene, view=replace(scene.view, layout="scene"))
    times: Sequence[float | None] = [None] * count
    if until is not None:
        scene = timing.paced_to_end_at(scene, until, seconds)
        times = timing.times_of_frames(scene, until, count)
    missing = [study for study in studies_of(scene) if study not in (known or {})]
    studies_share = len(missing) / (len(missing) + count / _FRAMES_TO_A_STUDY)
    results = {**(known or {}), **_work_out(missing, lambda done: progress(studies_share * done / len(missing)))}
    with contextlib.ExitStack() as resources:
        writer = None if suffix == ".png" else resources.enter_context(video.film_writer(path, size, fps))
        film = _Film(scene, size, fps, colours, results, resources)
        total = film.frames_behind + count

        def report(frames_done: int) -> None:
            progress(1 - (1 - studies_share) * (film.frames_behind + count - frames_done) / total)

        for index, time in enumerate(times):
            film.step_to(index, time, partial(report, index))
            if writer:
                writer.add(_as_rgb(film.draw(labels)))
            elif index == count - 1:
                save_png(path, film.draw(labels))
            report(index + 1)
