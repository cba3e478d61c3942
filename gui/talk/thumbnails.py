"""Small stills of a tour's scenes, for its overview. The standard tour's come with the program."""

import contextlib
import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage

from sierpinski import resources
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.scenes import SCRIPT_KEYS
from sierpinski.engine.files.tours import Slide
from sierpinski.engine.progress import Progress
from sierpinski.gui.background.jobs import Job
from sierpinski.gui.system import preferences

SIZE = (480, 270)
BUILT_IN = resources.FOLDER / "thumbnails"
_SECONDS_IN, _STEPS_A_SECOND = 5.0, 4  # the moment that is drawn, and how coarsely the scene is played to there
_INTO_A_TALK_MS = 10_000  # so that the talk's first scenes are prepared first
_MOST_KEPT = 500
_NAME_LENGTH = 16


def name_of(slide: Slide) -> str:
    """The stem of a slide's thumbnail. It depends on all that the picture does, and not on the words."""
    pictured = {key: value for key, value in slide.table.items() if key not in SCRIPT_KEYS}
    return hashlib.sha256(json.dumps(pictured, sort_keys=True, default=str).encode()).hexdigest()[:_NAME_LENGTH]


def draw_thumbnails(slides: Sequence[Slide], folder: Path, progress: Progress) -> None:
    """Write a PNG for each slide that can be made, and delete the folder's oldest if it holds too many."""
    from sierpinski.gui.films.recorder import record

    with contextlib.suppress(OSError):  # the overview does without
        folder.mkdir(parents=True, exist_ok=True)
        for old in sorted(folder.glob("*.png"), key=lambda path: path.stat().st_mtime)[:-_MOST_KEPT]:
            old.unlink()
    for done, slide in enumerate(slides):
        with contextlib.suppress(InputError):
            scene = replace(slide.scene(), caption="", question="")
            report = partial(lambda done, _: progress(done / len(slides)), done)
            record(folder / f"{name_of(slide)}.png", scene, SIZE, _SECONDS_IN, fps=_STEPS_A_SECOND, progress=report)


def _cache() -> Path:
    return preferences.log_folder() / "thumbnails"


class Thumbnails(QObject):
    """Finds slides' thumbnails, and has the missing ones drawn by a background process and kept on disk."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._images: dict[str, QImage] = {}
        self._tried: set[str] = set()
        self._job: Job | None = None
        self._wanted_soon: Sequence[Slide] = []
        self._soon = QTimer(self, singleShot=True, interval=_INTO_A_TALK_MS)
        self._soon.timeout.connect(lambda: self.make(self._wanted_soon))

    def of(self, slide: Slide) -> QImage | None:
        """A slide's thumbnail, or None if it has not been drawn or the slide is words alone."""
        if slide.words:
            return None
        name = name_of(slide)
        for path in (BUILT_IN / f"{name}.jpg", _cache() / f"{name}.png"):
            if name not in self._images and not (image := QImage(str(path))).isNull():
                self._images[name] = image
        return self._images.get(name)

    def make_soon(self, slides: Sequence[Slide]) -> None:
        self._wanted_soon = slides
        self._soon.start()

    def make(self, slides: Sequence[Slide]) -> None:
        """Start drawing the missing thumbnails, unless some are being drawn. Each is tried once."""
        pictured = [slide for slide in slides if not slide.words and not slide.problem]
        missing = [slide for slide in pictured if name_of(slide) not in self._tried and self.of(slide) is None]
        if missing and not (self._job and self._job.unfinished):
            if self._job:
                self._job.discard()
            self._tried.update(map(name_of, missing))
            self._job = Job(self, "Drawing thumbnails", partial(draw_thumbnails, missing, _cache()))
            self._job.changed.connect(self.changed)
            self._job.start()

    def stop(self) -> None:
        """Start no more drawing, as the window closes."""
        self._soon.stop()
