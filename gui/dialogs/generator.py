"""The generator editor. Every click changes the running medium."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, QRectF, Signal
from PySide6.QtGui import QKeySequence, QMouseEvent, QPainter, QPaintEvent, QShortcut
from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import media
from sierpinski.engine.media.fractal import LARGEST_BASE, Fractal
from sierpinski.engine.media.presets import GENERATORS, from_pattern
from sierpinski.gui import faults
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.dialogs.files import ask_open, ask_save
from sierpinski.gui.model import Model
from sierpinski.gui.widgets import Choice, button, label, row

_SHAPES = {(b,) * d: "×".join([str(b)] * d) for d, most in LARGEST_BASE.items() for b in range(2, most + 1)}


class _Grid(QWidget):
    """A 3D pattern is shown as its slices, three to a row."""

    toggled = Signal(tuple)

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._model, self.pattern = model, np.ones((3, 3), bool)
        self.setFixedSize(372, 260)

    def cell_box(self, index: tuple[int, ...]) -> QRectF:
        side, (z, y, x) = len(self.pattern), (0, *index)[-3:]
        columns, rows = (1, 1) if self.pattern.ndim == 2 else (min(3, side), -(-side // 3))
        pitch = min(self.width() / columns, self.height() / rows - 18 * (self.pattern.ndim == 3))
        cell, tall = (pitch - 12) / side, pitch + 18 * (self.pattern.ndim == 3)
        left, top = ((self.width() - columns * pitch) / 2 + 6, (self.height() - rows * tall) / 2 + 6 + tall - pitch)
        return QRectF(left + z % 3 * pitch + x * cell, top + z // 3 * tall + y * cell, cell, cell)

    def paintEvent(self, _: QPaintEvent) -> None:
        theme = self._model.theme
        with QPainter(self) as painter:
            painter.setPen(theme.colour("frame"))
            for index in np.ndindex(self.pattern.shape):
                painter.setBrush(theme.colour("solid" if self.pattern[index] else "hole"))
                painter.drawRect(box := self.cell_box(index))
                if index[1:] == (0, 0):
                    painter.drawText(int(box.left()), int(box.top() - 5), f"z = {index[0]}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for index in np.ndindex(self.pattern.shape):
            if self.cell_box(index).contains(event.position()):
                self.toggled.emit(index)
                return


class GeneratorDialog(Dialog):
    def __init__(self, parent: QWidget, model: Model) -> None:
        super().__init__(parent, "Generator")
        self._model, self.grid, self.verdict = model, _Grid(model), label(wrap=True)
        medium = model.experiment.medium
        self._history = [medium.pattern if isinstance(medium, Fractal) else GENERATORS["carpet"]]
        self._at = 0
        self.shape = Choice("The pattern's size", self._resize, _SHAPES)
        self.undo = button("Undo", "(Ctrl+Z)", lambda: self._go(-1))
        self.redo = button("Redo", "(Ctrl+Shift+Z)", lambda: self._go(1))
        QShortcut(QKeySequence.StandardKey.Undo, self, self.undo.click)
        QShortcut(QKeySequence.StandardKey.Redo, self, self.redo.click)
        kinds = ["Rows of 0 and 1 (*.txt *.csv)"]
        load = button("Load…", "", lambda: ask_open(self, "Load a generator", [*kinds, "Any picture (*)"], self.load))
        save = button("Save…", "", lambda: ask_save(self, "Save the generator", "generator", kinds, self.save))
        self.grid.toggled.connect(self._toggle)
        self.verdict.setMinimumHeight(62)
        self.column.addWidget(row(self.shape, None, self.undo, self.redo))
        self.column.addWidget(label("Click a cell to cut it out, or to put it back.", "muted"))
        self.column.addWidget(self.grid)
        self.column.addWidget(self.verdict)
        self.column.addWidget(row(load, save, None, button("Close", "", self.accept)))
        self._show(apply=False)
        size = self.sizeHint()  # over the plots, so that the medium and the readout are both seen to follow
        self.move(
            parent.mapToGlobal(QPoint(parent.width() - size.width(), max(0, parent.height() - size.height() - 40)))
        )

    def _edit(self, pattern: np.ndarray) -> None:
        self._history[self._at + 1 :] = [pattern]
        self._go(1)

    def _go(self, by: int) -> None:
        self._at += by
        self._show(apply=True)

    def _toggle(self, index: tuple[int, ...]) -> None:
        pattern = self.grid.pattern.copy()
        pattern[index] ^= True
        self._edit(pattern)

    def _resize(self, shape: tuple[int, ...]) -> None:
        pattern = np.ones(shape, bool)
        pattern[(slice(1, -1),) * len(shape)] = False
        self._edit(pattern)

    def load(self, path: Path) -> None:
        loaded = media.make_medium(path, {"generator": True})
        assert isinstance(loaded, Fractal)
        self._edit(loaded.pattern)

    def save(self, path: Path) -> None:
        media.save_generator(path, self.grid.pattern)

    def _show(self, apply: bool) -> None:
        pattern = self.grid.pattern = self._history[self._at]
        self.grid.update()
        self.shape.pick(pattern.shape)
        self.undo.setEnabled(self._at > 0)
        self.redo.setEnabled(self._at < len(self._history) - 1)
        try:
            fractal = from_pattern(pattern)
            text, problem = (
                f"Keeps {pattern.sum()} of {pattern.size}, so H = <b>{fractal.hausdorff:.4f}</b>.",
                fractal.problem,
            )
        except InputError as error:
            text, problem = "", f"{faults.sentence(str(error))} The last medium runs on."
        else:
            if apply:
                running = self._model.experiment.medium
                level = min(running.level, fractal.deepest) if isinstance(running, Fractal) and running.level else None
                self._model.use(from_pattern(pattern, level, running.hole_sigma if level else 0.0))
                self._model.play(True)
        self.verdict.setText(
            f'{text} <span style="color: {self._model.theme.hex["warning"]}">{rich(problem or "")}</span>'
        )
