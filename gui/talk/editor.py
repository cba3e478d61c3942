"""The speaker's own tour: add, caption, reorder and delete scenes."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from sierpinski.engine.files import tours
from sierpinski.engine.files.scenes import LONGEST_CAPTION
from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui import memory
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.dialogs.files import ask_open, ask_save
from sierpinski.gui.talk.presenter import Presenter
from sierpinski.gui.widgets import button, label, row

_ADVICE = "F5 presents this tour. Save it to keep it."


class TourEditor(Dialog):
    """Edits the presenter's tour in place. Not modal, so the next view can be set up behind it."""

    def __init__(self, parent: QWidget, presenter: Presenter) -> None:
        super().__init__(parent, "Tour")
        self._presenter, self._earlier = presenter, list[list[Scene]]()
        self.scenes, self.caption = (QListWidget(), QLineEdit(maxLength=LONGEST_CAPTION, placeholderText="Caption"))
        self.scenes.currentRowChanged.connect(self._selected)
        self.scenes.itemDoubleClicked.connect(lambda _: self._show())
        self.caption.textEdited.connect(self._recaption)
        self.add = button("Add this view", "Add what the window shows now, after the selected scene", self._add)
        self.up, self.down = (button("Up", "", lambda: self._move(-1)), button("Down", "", lambda: self._move(1)))
        self.remove, self.undo = button("Delete", "", self._delete), button("Undo", "", self._undo)
        show = button("Show", "Put this scene in the window", self._show)
        kinds = ["Tour (*.toml)"]
        files = (
            button("Empty", "Start a tour from nothing", lambda: self.set_tour([])),
            button(
                "Built-in", "Go back to the tour that ships with the program", lambda: self.set_tour(tours.load_tour())
            ),
            button(
                "Open…", "", lambda: ask_open(self, "Open a tour", kinds, lambda p: self.set_tour(tours.load_tour(p)))
            ),
            button("Save…", "", lambda: ask_save(self, "Save the tour", "tour", kinds, self.save)),
        )
        self._state = label(_ADVICE, "muted")
        self.column.addWidget(self.scenes)
        self.column.addWidget(self.caption)
        self.column.addWidget(row(self.add, show, None, self.up, self.down, self.remove, self.undo))
        self.column.addWidget(self._state)
        self.column.addWidget(
            row(*files, None, button("Present", "(F5)", presenter.start), button("Close", "", self.accept))
        )
        self.resize(600, 420)
        self._list(0)

    def _line(self, index: int) -> str:
        scene = self._presenter.tour[index]
        return f"{index + 1}.  {scene.caption or f'({scene.experiment.medium.title})'}"

    def _list(self, select: int) -> None:
        self.scenes.clear()
        self.scenes.addItems([self._line(index) for index in range(len(self._presenter.tour))])
        self.scenes.setCurrentRow(min(select, self.scenes.count() - 1))
        self.undo.setEnabled(bool(self._earlier))
        self._selected(self.scenes.currentRow())

    def _use(self, tour: list[Scene], select: int) -> None:
        self._earlier.append(self._presenter.tour)
        self._presenter.tour = tour
        self._list(select)

    def set_tour(self, tour: list[Scene]) -> None:
        """Another tour altogether."""
        self._presenter.keep_tour()
        self._use(tour, 0)

    def _edited(self) -> None:
        self._presenter.unsaved = True
        self._state.setText(_ADVICE)

    def _edit(self, tour: list[Scene], select: int) -> None:
        self._edited()
        self._use(tour, select)

    def _undo(self) -> None:
        self._edited()
        self._presenter.tour = self._earlier.pop()
        self._list(max(0, self.scenes.currentRow()))

    def _selected(self, index: int) -> None:
        valid = 0 <= index < len(self._presenter.tour)
        self.caption.setText(self._presenter.tour[index].caption if valid else "")
        for widget in (self.caption, self.up, self.down, self.remove):
            widget.setEnabled(valid)

    def _recaption(self, text: str) -> None:
        index, tour = self.scenes.currentRow(), self._presenter.tour
        tour[index] = replace(tour[index], caption=text)
        self._edited()
        self.scenes.item(index).setText(self._line(index))

    def _show(self) -> None:
        self._presenter.show_scene(self.scenes.currentRow())

    def _add(self) -> None:
        tour, at = self._presenter.tour, self.scenes.currentRow() + 1
        self._edit([*tour[:at], self._presenter.this_view(""), *tour[at:]], at)
        self.caption.setFocus()

    def _move(self, by: int) -> None:
        tour, at = list(self._presenter.tour), self.scenes.currentRow()
        if 0 <= at + by < len(tour):
            tour[at], tour[at + by] = tour[at + by], tour[at]
            self._edit(tour, at + by)

    def _delete(self) -> None:
        tour, at = self._presenter.tour, self.scenes.currentRow()
        self._edit([*tour[:at], *tour[at + 1 :]], at)

    def save(self, path: Path) -> None:
        tours.save_tour(path, self._presenter.tour)
        memory.note_recent(str(path.absolute()))
        self._presenter.unsaved = False
        self._state.setText("Saved.")
