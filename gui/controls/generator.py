"""The generator editor, beside the scene. Every click changes the running medium."""

import math
from pathlib import Path

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import (
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QShortcut,
)
from PySide6.QtWidgets import (
    QVBoxLayout,
    QWidget,
)

from sierpinski.engine.errors import InputError
from sierpinski.engine.files import media
from sierpinski.engine.files.inputs import refuse_replacing
from sierpinski.engine.media.fractal import LARGEST_BASE, Fractal
from sierpinski.engine.media.presets import GENERATORS, from_pattern
from sierpinski.gui.dialogs.files import ask_open, ask_save
from sierpinski.gui.state.model import Model
from sierpinski.gui.style.rich_text import coloured
from sierpinski.gui.system import error_reports
from sierpinski.gui.widgets.inputs import (
    Choice,
    button,
)
from sierpinski.gui.widgets.layout import STRETCH, fill, label, row

_SHAPES = {
    (side,) * dim: "×".join([str(side)] * dim) for dim, most in LARGEST_BASE.items() for side in range(2, most + 1)
}
_FILE_KIND = "Rows of 0 and 1 (*.txt *.csv)"
_SLICES_TO_A_ROW = 2
_WIDTH, _LOWEST_GRID = 250, 220  # pixels
_SLICE_MARGIN, _SLICE_TITLE, _TITLE_GAP, _VERDICT_HEIGHT = 6, 18, 5, 84  # pixels


class _Grid(QWidget):
    """A clickable grid of the generator's cells. A 3D pattern is shown as its slices."""

    toggled = Signal(tuple)  # the index of a cell

    def __init__(self, model: Model, pattern: np.ndarray) -> None:
        super().__init__()
        self._model, self.pattern = model, pattern
        self.setMinimumHeight(_LOWEST_GRID)

    def cell_box(self, index: tuple[int, ...]) -> QRectF:
        """The rectangle, in the widget's pixels, of the cell at ([z,] y, x)."""
        side, is_3d = len(self.pattern), self.pattern.ndim == 3
        z, y, x = index if is_3d else (0, *index)
        slices, title = (side, _SLICE_TITLE) if is_3d else (1, 0)
        columns, rows = min(slices, _SLICES_TO_A_ROW), math.ceil(slices / _SLICES_TO_A_ROW)
        slice_width = min(self.width() / columns, self.height() / rows - title)
        slice_height = slice_width + title
        cell = (slice_width - 2 * _SLICE_MARGIN) / side
        its_row, its_column = divmod(z, _SLICES_TO_A_ROW)
        left = (self.width() - columns * slice_width) / 2 + its_column * slice_width + _SLICE_MARGIN
        top = (self.height() - rows * slice_height) / 2 + its_row * slice_height + title + _SLICE_MARGIN
        return QRectF(left + x * cell, top + y * cell, cell, cell)

    def paintEvent(self, _: QPaintEvent) -> None:
        theme = self._model.theme
        with QPainter(self) as painter:
            painter.setPen(theme.colour("frame"))
            for index in np.ndindex(self.pattern.shape):
                box = self.cell_box(index)
                painter.setBrush(theme.colour("kept" if self.pattern[index] else "hole"))
                painter.drawRect(box)
                if index[1:] == (0, 0):  # the first cell of a slice
                    painter.drawText(int(box.left()), int(box.top() - _TITLE_GAP), f"z = {index[0]}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index in np.ndindex(self.pattern.shape):
            if self.cell_box(index).contains(event.position()):
                self.toggled.emit(index)
                return


class GeneratorEditor(QWidget):
    """The side panel in which the user draws a fractal's generator.

    It is not a dialog, which would cover either the medium or the plots that it changes. It is deleted on closing.
    """

    def __init__(self, model: Model) -> None:
        super().__init__()
        self.setObjectName("bar")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFixedWidth(_WIDTH)
        running = model.experiment.medium.generator
        self._model = model
        self._history = [GENERATORS["carpet"] if running is None else running]
        self._position = 0  # in the history
        self.grid = _Grid(model, self._history[0])
        self.grid.toggled.connect(self._toggle)
        self.verdict = label(wrap=True)
        self.verdict.setMinimumHeight(_VERDICT_HEIGHT)
        self.shape = Choice("The pattern's size", self._resize, _SHAPES)
        self.undo = button("Undo", "Undo the last edit (Ctrl+Z)", lambda: self._move_in_history(-1))
        self.redo = button("Redo", "Redo the edit (Ctrl+Shift+Z)", lambda: self._move_in_history(1))
        QShortcut(QKeySequence.StandardKey.Undo, self, self.undo.click)
        QShortcut(QKeySequence.StandardKey.Redo, self, self.redo.click)
        load = button(
            "Load…", "", lambda: ask_open(self, "Load a generator", [_FILE_KIND, "Any picture (*)"], self.load)
        )
        save = button("Save…", "", lambda: ask_save(self, "Save the generator", "generator", [_FILE_KIND], self.save))
        fill(
            QVBoxLayout(self),
            row(self.shape, STRETCH, self.undo, self.redo),
            label("Click a cell to cut it out, or to put it back.", "muted", wrap=True),
            self.grid,
            self.verdict,
            row(load, save, STRETCH, button("Close", "", self.close)),
            growing=self.grid,
        )
        self._show_pattern()

    def _edit(self, pattern: np.ndarray) -> None:
        self._history[self._position + 1 :] = [pattern]
        self._move_in_history(1)

    def _move_in_history(self, by: int) -> None:
        self._position += by
        if fractal := self._show_pattern():
            self._walk_on(fractal)

    def _toggle(self, index: tuple[int, ...]) -> None:
        pattern = self.grid.pattern.copy()
        pattern[index] = not pattern[index]
        self._edit(pattern)

    def _resize(self, shape: tuple[int, ...]) -> None:
        """Replace the pattern with a hollow square or cube of this shape."""
        pattern = np.ones(shape, bool)
        pattern[(slice(1, -1),) * len(shape)] = False
        self._edit(pattern)

    def load(self, path: Path) -> None:
        pattern = media.make_medium(path, {"generator": True}).generator
        assert pattern is not None
        self._edit(pattern)

    def save(self, path: Path) -> None:
        refuse_replacing(path, self._model.input_files(), "the generator")
        media.save_generator(path, self.grid.pattern)

    def _walk_on(self, fractal: Fractal) -> None:
        """Make `fractal` the running medium, keeping the current level and hole conductivity."""
        running = self._model.experiment.medium
        if running.level:
            fractal = fractal.at_level(min(running.level, fractal.deepest)).with_holes(running.hole_sigma)
        self._model.set_medium(fractal)
        self._model.play(True)

    def _show_pattern(self) -> Fractal | None:
        """Display the current pattern and its summary. Returns its fractal, or None if the pattern is invalid."""
        pattern = self.grid.pattern = self._history[self._position]
        self.grid.update()
        self.shape.pick(pattern.shape)
        self.undo.setEnabled(self._position > 0)
        self.redo.setEnabled(self._position < len(self._history) - 1)
        try:
            fractal = from_pattern(pattern)
        except InputError as error:
            problem = f"{error_reports.sentence(str(error))} The previous medium is still running."
            self.verdict.setText(coloured(problem, self._model.theme, "warning"))
            return None
        summary = (
            f"Keeps {pattern.sum()} of {pattern.size} cells: Hausdorff dimension H = <b>{fractal.hausdorff:.4f}</b>."
        )
        caution = fractal.problem or " ".join(fractal.notes)
        self.verdict.setText(f"{summary} {coloured(caution, self._model.theme, 'warning')}")
        return fractal
