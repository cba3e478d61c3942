"""A preview of what will conduct, before a picture becomes the medium."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.phases import Contents, select
from sierpinski.engine.files.pictures import Picture
from sierpinski.gui import faults
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.theme import Theme
from sierpinski.gui.widgets import Choice, Number, check, label, quietly, row, slider

_SIDE = 300
_LIGHT, _RANGE = "light", "range"


class PictureDialog(Dialog):
    """`then` gets the choices for `conducting`, and the boundary."""

    def __init__(
        self, parent: QWidget, theme: Theme, path: Path, picture: Picture, contents: Contents, then: Callable[..., Any]
    ) -> None:
        super().__init__(parent, "What conducts?")
        self._theme, self._picture, self._contents = theme, picture, contents
        values, labels = picture.values, contents.labels or {}
        self._slices = values.reshape(-1, *values.shape[-2:])
        options: dict[Any, str] = {_LIGHT: "What is light"} if contents.two_tone or len(labels) in (1, 2) else {}
        options |= {value: f"The value {value:g} ({share:.1%})" for value, share in labels.items()}
        self.phase = Choice("Which sites conduct", self._preview, options | {_RANGE: "A range of values"})
        self.low = Number("The lowest value that conducts", self._preview, (contents.low + contents.high) / 2)
        self.high = Number("The highest value that conducts", self._preview, contents.high)
        self.level = slider("The lowest value that conducts", 255, self._slide)
        self.invert = check("Invert", "Swap what conducts and what does not", self._preview)
        boundaries = {"mirror": "Mirrored", "periodic": "Repeated"}
        self.boundary = Choice("How the picture is continued past its edges", lambda _: None, boundaries)
        self.slice = slider("Which slice is shown", len(self._slices) - 1, self._preview)
        with quietly(self.slice, self.level):
            self.slice.setValue(len(self._slices) // 2)
            self.level.setValue(128)
        self._views = [QLabel(alignment=Qt.AlignmentFlag.AlignCenter) for _ in range(2)]
        for view in self._views:
            view.setFixedSize(_SIDE, _SIDE)
        self.verdict, self._range = label(wrap=True), row("From", self.low, self.level, "to", self.high)
        about = (
            f"{path.name}: {'×'.join(map(str, values.shape[::-1]))} sites, with {contents}. {' '.join(picture.notes)}"
        )
        self.column.addWidget(label(about, "muted", wrap=True))
        self.column.addWidget(row(*self._views))
        self.column.addWidget(slices := row("Slice", self.slice))
        slices.setVisible(values.ndim == 3)
        self.column.addWidget(row("Conducts", self.phase, self.invert, None, "Edges", self.boundary))
        self.column.addWidget(self._range)
        self.column.addWidget(self.verdict)
        self.add_buttons("Walk on it", lambda: then(self.choices(), self.boundary.value))
        self._preview()

    def choices(self) -> dict[str, Any]:
        chosen = self.phase.value
        threshold = (self.low.value, self.high.value) if chosen == _RANGE else None
        return {
            "phase": None if isinstance(chosen, str) else chosen,
            "threshold": threshold,
            "invert": self.invert.isChecked(),
        }

    def _slide(self, notch: int) -> None:
        self.low.display(self._contents.low + (self._contents.high - self._contents.low) * notch / 255)
        self._preview()

    def _show(self, view: QLabel, rgb: np.ndarray) -> None:
        pixels = np.ascontiguousarray(255 * rgb, np.uint8)
        image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], pixels.strides[0], QImage.Format.Format_RGB888)
        view.setPixmap(QPixmap.fromImage(image.scaled(_SIDE, _SIDE, Qt.AspectRatioMode.KeepAspectRatio)))

    def _preview(self, _: Any = None) -> None:
        self._range.setVisible(self.phase.value == _RANGE)
        stride, contents = -(-max(self._slices.shape[1:]) // _SIDE), self._contents
        shown = self._slices[self.slice.value(), ::stride, ::stride]
        grey = (shown.astype(float) - contents.low) / (contents.high - contents.low or 1)
        grey = np.repeat((1 - grey if self._picture.high_is_dark else grey)[..., None], 3, axis=2)
        self._show(self._views[0], grey)
        try:
            cells, which = select(replace(self._picture, values=shown), contents, **self.choices())
            self.verdict.setText(rich(f"{which} That is {cells.mean():.1%} of this view, in colour on the right."))
        except InputError as error:
            cells, which = np.zeros(shown.shape, bool), ""
            self.verdict.setText(rich(faults.sentence(str(error))))
        self.confirm.setEnabled(bool(which))
        self._show(self._views[1], np.where(cells[..., None], self._theme.rgb("accent"), 0.08))
