"""Opening runs, tours and pictures. Files are read in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from sierpinski.engine.errors import InputError
from sierpinski.engine.files import runs, tours
from sierpinski.engine.readers.formats import SUFFIXES
from sierpinski.engine.readers.options import ReadOptions
from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui.actions.context import Context
from sierpinski.gui.actions.unsaved import UnsavedRuns
from sierpinski.gui.background.tasks import Task
from sierpinski.gui.dialogs.files import ask_open
from sierpinski.gui.dialogs.picture import Loaded, PictureDialog, load, needs_the_dialog
from sierpinski.gui.system import preferences

T = TypeVar("T")
OPENED_PAUSED = "Opened as it was saved. Press Play to continue the run."


def _file_kind(title: str, *suffixes: str) -> str:
    return f"{title} ({' '.join('*' + suffix for suffix in suffixes)})"


_PICTURES, _ANY_FILE = _file_kind("Picture or volume", *SUFFIXES), "Any file (*)"
_EVERY_KIND = [
    _file_kind("Runs, tours and pictures", runs.SUFFIX, ".toml", *SUFFIXES),
    _file_kind("Run", runs.SUFFIX),
    _file_kind("Tour", ".toml"),
    _PICTURES,
    _ANY_FILE,
]


def _read_picture(path: Path) -> Loaded | InputError:
    found = load(path, ReadOptions())
    if isinstance(found, InputError) and not needs_the_dialog(found):
        raise found
    return found


class Opener(QObject):
    """Carries out the File menu's Open commands, and opens files that are dropped on the window."""

    tour_opened = Signal(list, Path)  # its slides, and its file
    run_opened = Signal(Path)

    def __init__(self, context: Context, unsaved: UnsavedRuns) -> None:
        super().__init__(context.window)
        self._context, self._unsaved = context, unsaved

    def ask_for_any_file(self) -> None:
        ask_open(self._context.window, "Open", _EVERY_KIND, self.open)

    def ask_for_picture(self) -> None:
        ask_open(self._context.window, "Open a picture", [_PICTURES, _ANY_FILE], self.open)

    def ask_for_folder(self) -> None:
        ask_open(self._context.window, "Open a folder of slices", [], self.open)

    def open(self, path: Path) -> None:
        """Open a run, a tour, a picture or a folder of slices. The current run is untouched unless that succeeds."""
        if runs.is_run_file(path):
            self._context.model.wait_for(self._read(path, runs.load, partial(self._use_run, path)))
        elif path.suffix.lower() == ".toml":
            self._read(path, tours.read_slides, lambda slides: self.tour_opened.emit(slides, path))
        else:
            self._read(path, _read_picture, partial(self._preview, path))

    def _read(self, path: Path, read: Callable[[Path], T], use: Callable[[T], object]) -> Task:
        def opened(contents: T) -> None:
            preferences.add_recent_file(path)
            self._context.messages.dismiss()
            use(contents)

        self._context.messages.say(f"Reading {path.name}…")
        return self._context.tasks.run(self, f"reading {path.name}", partial(read, path), opened)

    def _use_run(self, path: Path, scene: Scene) -> None:
        self._context.model.play(False)
        self._context.model.open(scene)
        self._unsaved.note_saved(scene)
        self.run_opened.emit(path)
        self._context.messages.say(OPENED_PAUSED)

    def offer_unsaved_run(self) -> None:
        """At start-up, offer to reopen the run that was autosaved in the last session, if there is one."""
        if path := self._unsaved.take_offer():
            message = "Your last run was not saved, so a copy was kept. It is also under File → Recent."
            self._context.messages.offer(message, "Open it", partial(self.open, path))

    def _preview(self, path: Path, found: Loaded | InputError) -> None:
        PictureDialog(self._context.window, self._context.model, self._context.tasks, path, found).open()
