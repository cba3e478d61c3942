"""Records a tour as a deck, for a computer without the app: PowerPoint slides that play, or the pages of a PDF."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from sierpinski.engine.files import decks, video
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.files.powerpoint import PowerPoint, Shown
from sierpinski.engine.files.tours import Slide
from sierpinski.engine.progress import ignore_progress, part_of
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.gui.films import timing
from sierpinski.gui.films.film import FRAMES_TO_A_STUDY, Film, Look, Results, is_words_alone, studies_to_film, work_out
from sierpinski.gui.films.recorder import as_png, as_rgb, start_drawing

_MOVING_RESOLUTION = 1.4  # of a film's 3D frames: half the pixels of a poster's, which is half the work in software
_PAGE_PIXELS_TO_AN_INCH = 144  # so that 1920×1080 is the usual size of a slide


class _Entry(NamedTuple):
    """A scene of the deck, with its number in the tour and the frames for which it plays."""

    number: int
    scene: Scene
    frames: int


class _Progress:
    """Reports the share done of work that comes in pieces, each measured in frames."""

    def __init__(self, total: int, report: Callable[[float], object]) -> None:
        self._total, self._report, self._done = total + 1, report, 0  # saving the file counts as one more

    def next_piece(self, frames: int) -> Callable[[float], object]:
        """Begin a piece, and return the function to call with the share of it that is done."""
        before, self._done = self._done, self._done + frames
        self._report(before / self._total)
        return part_of(self._report, before, self._total, frames)


def _work_out_all(numbers: dict[Study[object], int], progress: _Progress) -> Results:
    """Run the studies. `numbers` has the first scene that needs each one, which is named if it fails."""
    results: dict[Study[object], object] = {}
    for study, number in numbers.items():
        with decks.naming_scene(number):
            results |= work_out([study], progress.next_piece(FRAMES_TO_A_STUDY))
    return results


class _Recorder:
    """Draws the scenes of a deck, one after another."""

    def __init__(self, look: Look, results: Results, progress: _Progress) -> None:
        self._look, self._results, self._progress = look, results, progress

    @contextlib.contextmanager
    def _playing(self, entry: _Entry) -> Iterator[tuple[Film, Iterator[int]]]:
        """Yield a scene's film at its first frame, and the iterator that steps it through the rest."""
        scene, report = entry.scene, self._progress.next_piece(entry.frames)
        with decks.naming_scene(entry.number), contextlib.ExitStack() as resources:
            was_paused_with_a_fit = scene.paused and bool(scene.runs or scene.fit_steps)
            film = Film(scene, self._look, self._results, resources, holds_the_fit=was_paused_with_a_fit)
            frames = film.frames([None] * entry.frames, report)
            next(frames)
            yield film, frames

    def last_frame(self, entry: _Entry) -> QImage:
        with self._playing(entry) as (film, frames):
            return _drawn_at_the_end(film, frames)

    def shown(self, entry: _Entry, scratch: Path) -> Shown:
        """The scene's last frame, and its film unless nothing moves. The film is encoded in the file `scratch`."""
        size, fps = self._look.picture_size(entry.scene), self._look.fps
        with self._playing(entry) as (film, frames):
            if film.is_a_still():
                return Shown(size, as_png(_drawn_at_the_end(film, frames)))
            with video.encoding(scratch, "mp4", size, fps, video.DECK_RATE_FACTOR) as encoder:
                encoder.add(as_rgb(film.draw(_MOVING_RESOLUTION)))
                for _ in frames:
                    encoder.add(as_rgb(film.draw(_MOVING_RESOLUTION)))
            return Shown(size, as_png(film.draw()), scratch.read_bytes(), entry.frames / fps)


def _drawn_at_the_end(film: Film, frames: Iterator[int]) -> QImage:
    for _ in frames:
        pass
    return film.draw()


def _write_powerpoint(file: Path, entries: Sequence[_Entry], look: Look, recorder: _Recorder) -> None:
    """Write the deck to `file`. Until then each film is encoded there, so that Cancel has no other file to remove."""
    deck = PowerPoint(look.size, look.caption_height, look.theme.name)
    for entry in entries:
        if is_words_alone(entry.scene):
            deck.add_words(entry.scene)
        else:
            deck.add_picture(entry.scene, recorder.shown(entry, file))
    deck.save(file)


def _write_pdf(file: Path, entries: Sequence[_Entry], look: Look, recorder: _Recorder) -> None:
    buffer = QBuffer()  # since Qt would not say why a file could not be written
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setCreator("Sierpinski")
    writer.setResolution(_PAGE_PIXELS_TO_AN_INCH)
    inches = QSizeF(*look.size) / _PAGE_PIXELS_TO_AN_INCH
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "Slide", QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for index, entry in enumerate(entries):
            if index:
                writer.newPage()
            if not is_words_alone(entry.scene):
                painter.drawImage(0, 0, recorder.last_frame(entry))
            look.paint_text(painter, entry.scene)
    file.write_bytes(buffer.data().data())


def record_deck(
    path: Pathlike,
    slides: Sequence[Slide],
    size: tuple[int, int],
    seconds: float | None = None,
    theme: str = "dark",
    fps: int | None = None,
    labels: bool = True,
    progress: Callable[[float], object] = ignore_progress,
) -> None:
    """Write a .pptx or a .pdf, with a slide for each scene and the backups last. If `progress` raises, no file is left.

    `seconds` overrides every scene's own length. All the scenes and their studies are made before any is drawn, so
    that a broken one is named at once.
    """
    decks.check_deck(path, size, seconds)
    scenes = decks.scenes_in_order(slides)
    look = start_drawing(path, size, theme, fps, labels)
    entries = [
        _Entry(number, scene, timing.frame_count(seconds or timing.usual_seconds(scene), look.fps))
        for number, scene in scenes.items()
    ]
    first_needed_by: dict[Study[object], int] = {}
    for number, scene in scenes.items():
        for study in studies_to_film(scene):
            first_needed_by.setdefault(study, number)
    frames = sum(entry.frames for entry in entries if not is_words_alone(entry.scene))
    pieces = _Progress(FRAMES_TO_A_STUDY * len(first_needed_by) + frames, progress)
    recorder = _Recorder(look, _work_out_all(first_needed_by, pieces), pieces)
    write = _write_pdf if Path(path).suffix.lower() == ".pdf" else _write_powerpoint
    with replacing(path) as temporary:
        write(temporary, entries, look, recorder)
    progress(1.0)
