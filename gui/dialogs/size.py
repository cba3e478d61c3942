"""The size of a picture or film to export."""

from collections.abc import Callable

from PySide6.QtWidgets import (
    QWidget,
)

from sierpinski.engine.files.video import LARGEST, LONGEST_SECONDS
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.widgets.inputs import (
    Choice,
    check_box,
    spin_box,
)
from sierpinski.gui.widgets.layout import STRETCH, row

Size = tuple[int, int]  # width and height in pixels
_SIZES = {(960, 540): "Small", (1280, 720): "720p", (1920, 1080): "1080p", (3840, 2160): "4K", (2160, 2160): "Square"}
_USUAL_SIZE, _SMALLEST = (1920, 1080), (160, 120)
_USUAL_SECONDS = 10


class _SizeDialog(Dialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.across = spin_box("Width in pixels", _SMALLEST[0], LARGEST)
        self.down = spin_box("Height in pixels", _SMALLEST[1], LARGEST)
        self.presets = Choice("Usual sizes", self._use, _SIZES)
        self.presets.pick(_USUAL_SIZE)
        self._use(_USUAL_SIZE)
        self.column.addWidget(row(self.presets, self.across, "×", self.down, "pixels", STRETCH))

    def _use(self, size: Size) -> None:
        self.across.setValue(size[0])
        self.down.setValue(size[1])

    @property
    def chosen_size(self) -> Size:
        return self.across.value(), self.down.value()


class StillDialog(_SizeDialog):
    def __init__(self, parent: QWidget, then: Callable[[Size], object]) -> None:
        super().__init__(parent, "Export the scene")
        self.add_buttons("Choose a file…", lambda: then(self.chosen_size))


class FilmDialog(_SizeDialog):
    """`then` gets the size, the seconds, and whether the plot is in it."""

    def __init__(self, parent: QWidget, then: Callable[[Size, float, bool], object]) -> None:
        super().__init__(parent, "Record a film")
        self.seconds = spin_box("The film's length", 1, LONGEST_SECONDS)
        self.seconds.setValue(_USUAL_SECONDS)
        self.plot = check_box("With the plot", "")
        self.plot.setChecked(True)
        self.column.addWidget(row(self.seconds, "seconds, from the start of this scene", STRETCH, self.plot))
        self.add_buttons("Choose a file…", lambda: then(self.chosen_size, self.seconds.value(), self.plot.isChecked()))
