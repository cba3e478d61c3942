"""The tour that Present will give. The speaker's last one is remembered between launches."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from sierpinski.engine.errors import InputError
from sierpinski.engine.files import tours
from sierpinski.engine.files.tours import Slide
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.system import error_reports, kept_files, preferences
from sierpinski.gui.system.kept_files import KeptFile

_LAST_KEY = "last_tour"
_SUFFIX = ".toml"
CHECKPOINT_MS = 3000  # from an edit to the checkpoint that holds it


class Tour(QObject):
    """The current tour's slides and file, with autosaving of unsaved edits."""

    changed = Signal()
    replaced = Signal()  # by another tour

    def __init__(self, parent: QObject, tasks: TaskRunner) -> None:
        super().__init__(parent)
        self.slides = tours.read_slides()
        self.path: Path | None = tours.BUILT_IN  # None for one that has never been saved
        self.is_unsaved = False
        self.place = 0  # the scene that is being edited
        self._tasks = tasks
        self._copy: KeptFile | None = None  # the autosave of unsaved edits
        self._checkpoint_timer = QTimer(self, singleShot=True, interval=CHECKPOINT_MS)
        self._checkpoint_timer.timeout.connect(self._checkpoint)

    @property
    def name(self) -> str:
        """The tour's name for display, or "" for the unedited standard tour."""
        if self.path == tours.BUILT_IN and not self.is_unsaved:
            return ""
        if self.path is None or self.path == tours.BUILT_IN or self.path.parent == preferences.kept_folder():
            return "your tour"
        return self.path.stem

    @property
    def problem(self) -> str:
        """A sentence on the scenes that are known to be broken, or "" if there are none."""
        broken = [(number, slide.problem) for number, slide in enumerate(self.slides, 1) if slide.problem]
        if not broken:
            return ""
        (number, problem), *others = broken
        which = f"Scene {number} and {len(others)} more" if others else f"Scene {number}"
        return error_reports.sentence(f"{which} of the tour cannot be shown, and will be skipped: {problem}")

    def input_files(self) -> Iterator[Path]:
        """The tour's own file, and its scenes' pictures."""
        if self.path:
            yield self.path
        yield from tours.pictures_of(self.slides)

    def recall_the_last(self) -> None:
        """Reopen the last tour used, at start-up. If a crash interrupted a tour's editing, that one is reopened."""
        if cut_off := kept_files.recover(_SUFFIX):
            preferences.store(_LAST_KEY, str(cut_off))
        if last := preferences.load(_LAST_KEY, ""):
            try:
                self.use(tours.read_slides(last), Path(last))
            except InputError as error:
                if not os.path.exists(last):  # otherwise it may yet be mended
                    preferences.store(_LAST_KEY, "")
                error_reports.warn(f"the standard tour will be used, since your last tour cannot be opened: {error}")
            if self.problem:
                error_reports.warn(self.problem)

    def _remember(self, path: Path | None) -> None:
        self.path, self.is_unsaved, self._copy = path, False, None
        self._checkpoint_timer.stop()
        preferences.store(_LAST_KEY, "" if path is None or path == tours.BUILT_IN else str(path.absolute()))
        self.changed.emit()

    def use(self, slides: list[Slide], path: Path | None) -> None:
        """Replace the tour with another, first backing up any unsaved edits."""
        self.back_up_if_unsaved()
        self.slides, self.place = slides, 0
        self.replaced.emit()
        self._remember(path)

    def use_the_standard(self) -> None:
        self.use(tours.read_slides(), tours.BUILT_IN)

    def edit(self, slides: list[Slide], place: int) -> None:
        self.slides, self.place, self.is_unsaved = slides, place, True
        if not self._checkpoint_timer.isActive():
            self._checkpoint_timer.start()
        self.changed.emit()

    def save(self, path: Path) -> None:
        tours.save_slides(path, self.slides)
        preferences.add_recent_file(path)
        if self._copy:
            self._copy.discard()
        self._remember(path)

    def _writer(self, listed: bool) -> Callable[[], None]:
        self._copy = self._copy or KeptFile(self.name, _SUFFIX)
        return self._copy.writer(partial(tours.save_slides, slides=self.slides), listed)

    def _checkpoint(self) -> None:
        if self.slides:
            write = partial(kept_files.quietly, self._writer(listed=False))
            self._tasks.run(self, "keeping the tour", write, lambda _: None, writes=True)

    def back_up_if_unsaved(self) -> None:
        """Write any unsaved edits to an autosave file of their own, and list it among the recent files."""
        self._checkpoint_timer.stop()
        if self.slides and self.is_unsaved:
            try:
                self._writer(listed=True)()
            except InputError as error:
                error_reports.log.error("the edited tour could not be kept: %s", error)  # the window may be closing
                error_reports.warn(f"the edited tour could not be kept: {error}")
                return
            assert self._copy
            self._copy.release()
            self._remember(self._copy.path)
        elif self._copy:  # every scene has been deleted since
            self._copy.discard()
