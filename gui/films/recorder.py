"""Records one scene as a film or a still."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage

from sierpinski.engine.errors import whole
from sierpinski.engine.files import video
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.progress import ignore_progress
from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui.films import timing
from sierpinski.gui.films.film import FRAMES_TO_A_STUDY, Film, Look, Results, is_words_alone, studies_to_film, work_out
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.system.startup import application

_MOST_FPS, _MOST_GIF_FPS = 120, 50


def as_png(image: QImage) -> bytes:
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def save_png(path: Pathlike, image: QImage) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(as_png(image))


def as_rgb(image: QImage) -> np.ndarray:
    """The image's pixels as a uint8 RGB array (height, width, 3)."""
    packed = image.convertToFormat(QImage.Format.Format_RGB888)
    rows = np.frombuffer(packed.constBits(), np.uint8).reshape(packed.height(), -1)  # each is padded to 4 bytes
    return rows[:, : 3 * packed.width()].reshape(packed.height(), packed.width(), 3).copy()


def start_drawing(path: Pathlike, size: tuple[int, int], theme: str, fps: int | None, labels: bool) -> Look:
    """Start Qt in this theme, and return how the file at `path` is drawn. With no `fps`, it has its kind's usual."""
    suffix = Path(path).suffix.lower()
    most_fps = _MOST_GIF_FPS if suffix == ".gif" else _MOST_FPS
    fps = video.USUAL_FPS[suffix] if fps is None else whole("the frame rate", fps, 1, most_fps)
    application()
    colours = Theme(theme)
    colours.apply()
    return Look(size, colours, fps, labels)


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
    look = start_drawing(path, size, theme, fps, labels)
    count = timing.frame_count(seconds, look.fps)
    if not plot:
        scene = replace(scene, view=replace(scene.view, layout="scene"))
    times: Sequence[float | None] = [None] * count
    if until is not None:
        scene = timing.paced_to_end_at(scene, until, seconds)
        times = timing.times_of_frames(scene, until, count)
    missing = [study for study in studies_to_film(scene) if study not in (known or {})]
    studies_share = len(missing) / (len(missing) + count / FRAMES_TO_A_STUDY)
    results = {**(known or {}), **work_out(missing, lambda done: progress(studies_share * done / len(missing)))}

    def report(share: float) -> None:
        progress(1 - (1 - studies_share) * (1 - share))

    with contextlib.ExitStack() as resources:
        is_a_png = Path(path).suffix.lower() == ".png"
        writer = None if is_a_png else resources.enter_context(video.film_writer(path, size, look.fps))
        film = None if is_words_alone(scene) else Film(scene, look, results, resources)
        for index in film.frames(times, report) if film else range(count):
            if writer:
                writer.add(as_rgb(look.whole_slide(scene, film.draw() if film else None)))
            elif index == count - 1:
                save_png(path, look.whole_slide(scene, film.draw() if film else None))
            if film is None:
                report((index + 1) / count)
