"""The size of a picture or film to export."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from sierpinski.engine.files.video import LARGEST, LONGEST_SECONDS
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.widgets import Choice, check, row, spin

_SIZES = {(960, 540): "Small", (1280, 720): "720p", (1920, 1080): "1080p", (3840, 2160): "4K", (2160, 2160): "Square"}


class SizeDialog(Dialog):
    """`then` gets the size, and for a film its seconds and whether the plot is in it."""

    def __init__(self, parent: QWidget, film: bool, then: Callable[..., Any]) -> None:
        super().__init__(parent, "Record a film" if film else "Export the scene")
        self.across = spin("Width in pixels", 160, LARGEST, lambda _: None)
        self.down = spin("Height in pixels", 120, LARGEST, lambda _: None)
        self.presets = Choice("Usual sizes", self._use, _SIZES)
        self.presets.pick((1920, 1080))
        self._use((1920, 1080))
        self.column.addWidget(row(self.presets, self.across, "×", self.down, "pixels", None))
        if film:
            self.seconds = spin("The film's length", 1, LONGEST_SECONDS, lambda _: None)
            self.seconds.setValue(10)
            self.plot = check("With the plot", "", lambda _: None)
            self.plot.setChecked(True)
            self.column.addWidget(row(self.seconds, "seconds, from the start of this scene", None, self.plot))

        def confirm() -> None:
            size = self.across.value(), self.down.value()
            then(size, self.seconds.value(), self.plot.isChecked()) if film else then(size)

        self.add_buttons("Choose a file…", confirm)

    def _use(self, size: tuple[int, int]) -> None:
        self.across.setValue(size[0])
        self.down.setValue(size[1])
