"""Films and stills, stepped on the simulation's clock so that a slow machine makes the same ones."""

import contextlib
import math
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QPoint, QRect, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from sierpinski.engine.charts.diffusion import fit_charts
from sierpinski.engine.errors import whole
from sierpinski.engine.files import video
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.simulation import Simulation, Snapshot
from sierpinski.engine.studies import current_map
from sierpinski.engine.transport.scaling import quick_diffusivity
from sierpinski.engine.walk.pools import Threads
from sierpinski.gui.panels.plots import Plots
from sierpinski.gui.panels.readout import Readout
from sierpinski.gui.results import QUICK_UNKNOWNS, asymptote_study
from sierpinski.gui.scene.frame import Frame
from sierpinski.gui.scene.stage import Stage
from sierpinski.gui.startup import application
from sierpinski.gui.talk.caption import caption_height, paint_caption
from sierpinski.gui.theme import Theme

_STEPS_A_SECOND = 3e8  # of the ensemble, for each second of film


def save_png(path: Pathlike, image: QImage) -> None:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    with replacing(path) as temporary:
        temporary.write_bytes(buffer.data().data())


class _Board(QWidget):
    """The readout and plots, off screen."""

    def __init__(self, theme: Theme, width: int, height: int, diffusivity: float | None) -> None:
        super().__init__()
        self._readout, self._plots, self._diffusivity = Readout(theme), Plots(2, theme), diffusivity
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, height // 80)
        for part in (self._readout, self._plots):
            column.addWidget(part, part is self._plots)
            part.restyle(theme, min(width / 440, height / 560))
        for plot in self._plots.plots:
            plot.setMinimumHeight(0)
        self.setFixedSize(width, height)
        self.show()

    def show_snapshot(self, snapshot: Snapshot) -> None:
        if snapshot.runs != self._readout.runs:
            self._readout.show_runs(snapshot.runs)
            self._plots.show_charts(fit_charts(snapshot.runs, self._diffusivity))
            QApplication.processEvents()  # pyqtgraph lays itself out by posted events
        for plot in self._plots.plots:
            plot.set_cursor(math.log(snapshot.time) if snapshot.time else None)


def _frames(
    saved: Scene, size: tuple[int, int], count: int, fps: int, theme: Theme, plot: bool
) -> Iterator[Callable[[], QImage]]:
    """Steps through the film. Calling what it yields draws that frame."""
    scene, (width, height) = saved, size
    medium, bottom = scene.experiment.medium, height - caption_height(width, height) * bool(scene.caption)
    left = round(0.58 * width) if plot and scene.view.plot != "none" else width
    diffusivity = quick_diffusivity(medium, QUICK_UNKNOWNS) if left < width and asymptote_study(medium) else None
    board = _Board(theme, width - left, bottom, diffusivity) if left < width else None
    current = current_map(medium) if scene.view.current else None
    stage = Stage()

    def draw() -> QImage:
        image = QImage(width, height, QImage.Format.Format_RGB32)
        image.fill(theme.colour("background"))
        with QPainter(image) as painter:
            painter.drawImage(0, 0, stage.picture(left, bottom, 1.15 * min(bottom / 620, left / 640)))
            if board:
                board.show_snapshot(snapshot)
                board.render(painter, QPoint(left, 0))
            paint_caption(painter, QRect(0, bottom, width, height - bottom), scene.caption, "", theme)
        return image

    with contextlib.closing(Threads()) as pool, contextlib.closing(stage.canvas):
        simulation = Simulation(pool)
        simulation.start(scene.experiment, scene.time, saved.runs)
        simulation.select(scene.selected)
        try:
            for index in range(count):
                while simulation.catch_up():
                    pass
                if board:
                    # Quickly at first, so that even a short film shows the fit settle.
                    steps = min(4e6 * math.exp(min(2.5 * index / fps, 50)), _STEPS_A_SECOND * (index + 1) / fps)
                    simulation.collect(min(steps, simulation.gradual_steps()) if scene.experiment.gradual else steps)
                snapshot = simulation.snapshot()
                stage.show(Frame(snapshot, scene.view, theme, index / fps, current=current), left, bottom, 1 / fps)
                yield draw
                simulation.advance(1 / fps)
        finally:
            simulation.abandon_batches()


def record(
    path: Pathlike,
    saved: Scene,
    size: tuple[int, int],
    seconds: float,
    theme: str = "dark",
    plot: bool = True,
    fps: int | None = None,
    progress: Callable[[float], object] = lambda _: None,
) -> None:
    """A PNG is the film's last frame. If `progress` raises, no file is left."""
    video.check_film(path, size, seconds)
    suffix = Path(path).suffix.lower()
    fps = video.USUAL_FPS[suffix] if fps is None else whole("the frame rate", fps, 1, 50 if suffix == ".gif" else 120)
    count = max(1, round(seconds * fps))
    application()
    (style := Theme(theme)).apply()
    with contextlib.ExitStack() as stack:
        writer = None if suffix == ".png" else stack.enter_context(video.film_writer(path, size, fps))
        frames = stack.enter_context(contextlib.closing(_frames(saved, size, count, fps, style, plot)))  # type: ignore[type-var]
        for done, draw in enumerate(frames, 1):
            if writer:
                image = draw().convertToFormat(QImage.Format.Format_RGB888)
                rows = np.frombuffer(image.constBits(), np.uint8).reshape(size[1], -1)
                writer.add(rows[:, : 3 * size[0]].reshape(size[1], size[0], 3))
            elif done == count:
                save_png(path, draw())
            progress(done / count)
