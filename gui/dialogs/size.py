"""The dialogs that choose the size of an exported picture, and the size and length of a film."""

from collections.abc import Callable
from typing import NamedTuple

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
    """A base for dialogs that ask for a width and height in pixels, with presets."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.across = spin_box("Width in pixels", _SMALLEST[0], LARGEST)
        self.down = spin_box("Height in pixels", _SMALLEST[1], LARGEST)
        self.presets = Choice("Standard sizes", self._use, _SIZES)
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
    """Asks for the size of an exported picture of the scene, and passes it to `then`."""

    def __init__(self, parent: QWidget, then: Callable[[Size], object]) -> None:
        super().__init__(parent, "Export the scene")
        self.add_buttons("Choose a file…", lambda: then(self.chosen_size))


class FilmChoices(NamedTuple):
    """The options for a recorded film."""

    size: Size
    seconds: float
    plot: bool = True
    afresh: bool = False  # the fit starts from nothing, and not from the one on screen


class FilmDialog(_SizeDialog):
    """Asks for a film's size, length and options, and passes them to `then`."""

    def __init__(self, parent: QWidget, then: Callable[[FilmChoices], object]) -> None:
        super().__init__(parent, "Record a film")
        self.seconds = spin_box("The film's length", 1, LONGEST_SECONDS)
        self.seconds.setValue(_USUAL_SECONDS)
        self.plot = check_box("With the open tab's plot", "")
        self.plot.setChecked(True)
        self.afresh = check_box("Restart the fit", "Start with no data, instead of continuing the fit on screen")
        self.column.addWidget(row(self.seconds, "seconds, from the walkers' start", STRETCH))
        self.column.addWidget(row(self.plot, self.afresh, STRETCH))
        self.add_buttons("Choose a file…", lambda: then(self._choices()))

    def _choices(self) -> FilmChoices:
        return FilmChoices(self.chosen_size, self.seconds.value(), self.plot.isChecked(), self.afresh.isChecked())
