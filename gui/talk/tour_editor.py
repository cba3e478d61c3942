"""The speaker's own tour: add, update, caption, reorder and delete scenes."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, QSize
from PySide6.QtWidgets import QLineEdit, QListWidget, QPlainTextEdit, QWidget

from sierpinski.engine.declared import Value
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import tours
from sierpinski.engine.files.inputs import refuse_replacing
from sierpinski.engine.files.tours import Slide
from sierpinski.engine.modes import LONGEST_SECONDS
from sierpinski.engine.simulation.scene import LONGEST_CAPTION, LONGEST_NOTES, LONGEST_QUESTION, LONGEST_WORDS, Scene
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.dialogs.files import ask_open, ask_save
from sierpinski.gui.state.model import Model
from sierpinski.gui.style.rich_text import coloured
from sierpinski.gui.system import error_reports, preferences
from sierpinski.gui.talk.presenter import Presenter
from sierpinski.gui.widgets.inputs import button, signals_blocked, spin_box
from sierpinski.gui.widgets.layout import STRETCH, fill, label, row

_FILE_KINDS = ["Tour (*.toml)"]
_SIZE, _NOTES_HEIGHT = QSize(700, 560), 80
_GEOMETRY_KEY = "tour_editor"
_CANNOT_BE_SHOWN, _BACKUP = "Cannot be shown: ", "Backup: "
_FIRST_WORDS = "A heading\nA line under it"


class TourEditor(Dialog):
    """The dialog for editing the tour's scenes, captions and notes.

    It is not modal, so the next view can be set up behind it. It may hide the message bar, so it shows its own errors.
    """

    def __init__(self, parent: QWidget, model: Model, presenter: Presenter, this_view: Callable[[], Scene]) -> None:
        super().__init__(parent, "Tour")
        self._model, self._this_view = model, this_view
        self._presenter, self._tour = presenter, presenter.tour
        self._earlier: list[tuple[list[Slide], int]] = []  # the slides and the place, for Undo
        self._being_worded: Slide | None = None  # further typing in this slide is one step for Undo
        self.scenes = QListWidget()
        self.scenes.currentRowChanged.connect(self._select)
        self.scenes.itemDoubleClicked.connect(lambda _: self._open_selected())
        self.caption = QLineEdit(
            maxLength=LONGEST_CAPTION, placeholderText="Caption. A subscript is written as in d_w."
        )
        self.caption.textEdited.connect(self._set_words)
        self.notes = QPlainTextEdit(placeholderText="Notes, which only the speaker sees", tabChangesFocus=True)
        self.notes.setFixedHeight(_NOTES_HEIGHT)
        self.notes.textChanged.connect(self._set_words)
        self.words = QPlainTextEdit(placeholderText="A heading, and lines under it", tabChangesFocus=True)
        self.words.setFixedHeight(_NOTES_HEIGHT)
        self.words.textChanged.connect(self._set_words)
        self.question = QLineEdit(
            maxLength=LONGEST_QUESTION, placeholderText="To make it a backup scene, type the question that it answers"
        )
        self.question.textEdited.connect(self._set_words)
        self.seconds = spin_box("How long it plays in a deck or a film", 0, LONGEST_SECONDS, self._set_seconds)
        self.seconds.setSpecialValueText("Usual length")
        self.seconds.setSuffix(" s")
        self.status = label(role="muted", wrap=True)
        self._lay_out()
        if not self.restoreGeometry(preferences.load(_GEOMETRY_KEY, QByteArray())):
            self.resize(_SIZE)
        self.finished.connect(self._remember_geometry)
        self._tour.changed.connect(self._follow_tour)
        self._follow_tour()

    def _lay_out(self) -> None:
        self.add = button("Add this view", "Add what the window shows now, after the selected scene", self._add)
        self.add_words = button("Add words", "Add a scene of words alone, for a title or a summary", self._add_words)
        self.present = button("Present", "Present the tour from the selected scene", self._present)
        self.renew = button(
            "Update this scene", "Replace it with the current view, keeping its caption and notes", self._renew
        )
        self.show_it = button("Show", "Put this scene in the window", self._open_selected)
        self.up = button("Up", "", lambda: self._move(-1))
        self.down = button("Down", "", lambda: self._move(1))
        self.remove = button("Delete", "", self._delete)
        self.undo = button("Undo", "", self._undo)
        tip = "Go back to the tour that ships with the program"
        whole_tour = (
            button("New tour", "Start an empty tour", lambda: self.set_tour([], None)),
            button("Standard tour", tip, lambda: self.load(tours.BUILT_IN)),
            button("Open…", "", lambda: ask_open(self, "Open a tour", _FILE_KINDS, self.load)),
            button(
                "Save…",
                "",
                lambda: ask_save(self, "Save the tour", self._tour.name or "tour", _FILE_KINDS, self.save),
            ),
        )
        fill(
            self.column,
            self.scenes,
            self.words,
            self.caption,
            self.notes,
            row(self.question, self.seconds),
            row(
                self.add, self.add_words, self.renew, self.show_it, STRETCH, self.up, self.down, self.remove, self.undo
            ),
            self.status,
            row(
                *whole_tour,
                STRETCH,
                self.present,
                button("Close", "", self.accept),
            ),
        )

    def _remember_geometry(self) -> None:
        preferences.store(_GEOMETRY_KEY, self.saveGeometry())

    @property
    def _selected(self) -> Slide | None:
        slides, place = self._tour.slides, self._tour.place
        return slides[place] if 0 <= place < len(slides) else None

    def _follow_tour(self) -> None:
        """Update the list of scenes from the tour. Rows are changed in place, to keep the scroll position."""
        tour = self._tour
        with signals_blocked(self.scenes):
            while self.scenes.count() > len(tour.slides):
                self.scenes.takeItem(self.scenes.count() - 1)
            self.scenes.addItems([""] * (len(tour.slides) - self.scenes.count()))
            for index, slide in enumerate(tour.slides):
                warning, kind = _CANNOT_BE_SHOWN if slide.problem else "", _BACKUP if slide.is_a_backup else ""
                self.scenes.item(index).setText(f"{index + 1}.  {warning}{kind}{slide.title}")
            self.scenes.setCurrentRow(tour.place)
        self.undo.setEnabled(bool(self._earlier))
        self._select(tour.place)

    def _warn(self, message: str) -> None:
        self.status.setText(coloured(error_reports.sentence(message), self._model.theme, "warning"))

    def _show_status(self) -> None:
        tour, slide = self._tour, self._selected
        if slide and slide.problem:
            self._warn(f"A talk will skip this scene: {slide.problem}")
        elif tour.problem:
            self._warn(tour.problem)
        elif not tour.slides:
            self.status.setText("Set up a view in the window, and add it.")
        elif tour.is_unsaved:
            self.status.setText("Present starts at the selected scene. It has unsaved changes.")
        else:
            self.status.setText("Present starts at the selected scene.")

    def _select(self, place: int) -> None:
        self._tour.place = place
        slide = self._selected
        script = slide or Slide({})
        with signals_blocked(self.notes, self.words, self.seconds):
            for line, text in ((self.caption, script.caption), (self.question, script.question)):
                if line.text() != text:
                    line.setText(text)
            for box, text in ((self.notes, script.notes), (self.words, script.words)):
                if box.toPlainText() != text:
                    box.setPlainText(text)
            self.seconds.setValue(math.ceil(script.seconds or 0))
        self.words.setVisible(
            bool(script.words) or (slide is not None and slide is self._being_worded and self.words.isVisible())
        )
        for widget in (self.caption, self.notes, self.question, self.seconds, self.up, self.down, self.remove):
            widget.setEnabled(slide is not None)
        for widget in (self.renew, self.show_it):
            widget.setEnabled(slide is not None and not slide.words)
        self._show_status()

    def _present(self) -> None:
        self._presenter.start(at=self._tour.place if self._selected else None)

    def _open_selected(self) -> None:
        self._presenter.show_scene(self._tour.place)

    def _edit(self, slides: list[Slide], place: int) -> None:
        self._earlier.append((self._tour.slides, self._tour.place))
        self._being_worded = None
        self._tour.edit(slides, min(place, len(slides) - 1))

    def _with_selected(self, *slides: Slide) -> list[Slide]:
        """The tour's slides, with `slides` in place of the selected one."""
        return [*self._tour.slides[: self._tour.place], *slides, *self._tour.slides[self._tour.place + 1 :]]

    def _undo(self) -> None:
        self._tour.edit(*self._earlier.pop())

    def _reword(self, **changes: Value) -> None:
        if slide := self._selected:
            worded = replace(slide, **changes)
            if slide is not self._being_worded or not self._tour.is_unsaved:
                self._earlier.append((self._tour.slides, self._tour.place))
            self._being_worded = worded
            self._tour.edit(self._with_selected(worded), self._tour.place)

    def _set_words(self) -> None:
        notes, words = self.notes.toPlainText()[:LONGEST_NOTES], self.words.toPlainText()[:LONGEST_WORDS]
        self._reword(caption=self.caption.text(), question=self.question.text(), notes=notes, words=words)

    def _set_seconds(self, seconds: int) -> None:
        self._reword(seconds=float(seconds) or None)

    def _slide_of_this_view(self) -> Slide | None:
        """A slide of what the window shows, or None, with a warning, if it could not be saved in a tour."""
        slide = Slide.of(replace(self._this_view(), **Slide({}).script))
        if slide.can_be_saved:
            return slide
        self._warn("this view shows an array that has no file, so a tour cannot name it")
        return None

    def _insert(self, slide: Slide, field: QWidget) -> None:
        """Put a slide after the selected one, and go to the field where its words are typed."""
        slides = self._tour.slides
        at = self._tour.place + 1 if self._selected else len(slides)
        if len(slides) >= tours.MOST_SCENES:
            self._warn(f"a tour has at most {tours.MOST_SCENES} scenes: delete one, or start a new tour")
        else:
            self._edit([*slides[:at], slide, *slides[at:]], at)
            field.setFocus()

    def _add(self) -> None:
        if slide := self._slide_of_this_view():
            self._insert(slide, self.caption)

    def _add_words(self) -> None:
        self._insert(Slide({}, words=_FIRST_WORDS), self.words)
        self.words.selectAll()

    def _renew(self) -> None:
        if (slide := self._selected) and (renewed := self._slide_of_this_view()):
            self._edit(self._with_selected(replace(renewed, **slide.script)), self._tour.place)

    def _move(self, by: int) -> None:
        slides, at = list(self._tour.slides), self._tour.place
        if 0 <= at + by < len(slides):
            slides[at], slides[at + by] = slides[at + by], slides[at]
            self._edit(slides, at + by)

    def _delete(self) -> None:
        self._edit(self._with_selected(), self._tour.place)

    def set_tour(self, slides: list[Slide], path: Path | None) -> None:
        """Replace the whole tour, as a step that can be undone."""
        self._earlier.append((self._tour.slides, self._tour.place))
        self._tour.use(slides, path)

    def load(self, path: Path) -> None:
        try:
            self.set_tour(tours.read_slides(path), path)
        except InputError as error:
            self._warn(str(error))

    def save(self, path: Path) -> None:
        try:
            refuse_replacing(path, self._model.input_files(), "the tour")
            self._tour.save(path)
        except InputError as error:
            self._warn(str(error))
