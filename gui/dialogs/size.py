"""The dialogs that choose the size of an exported picture, and the size and length of a film or a deck."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import (
    QWidget,
)

from sierpinski.engine.files.video import LARGEST
from sierpinski.engine.modes import LONGEST_SECONDS
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.widgets.inputs import (
    Choice,
    check_box,
    spin_box,
)
from sierpinski.gui.widgets.layout import STRETCH, row

Size = tuple[int, int]  # width and height in pixels
_SIZES = {(960, 540): "Small", (1280, 720): "720p", (1920, 1080): "1080p", (3840, 2160): "4K", (2160, 2160): "Square"}
_DECKS = {".pptx": "PowerPoint, with films", ".pdf": "PDF, with stills"}
_USUAL_SIZE, _SMALLEST = (1920, 1080), (160, 120)


class _SizeDialog(Dialog):
    """A base for dialogs that ask for a width and height in pixels, with presets."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.across = spin_box("Width in pixels", _SMALLEST[0], LARGEST)
        self.down = spin_box("Height in pixels", _SMALLEST[1], LARGEST)
        self.presets = Choice("Standard sizes", self._use, _SIZES)
        self.presets.pick(_USUAL_SIZE)
        self._use(_USUAL_SIZE)
        self.labels = check_box("With labels", "Draw the words, rings and scale bar on the scene")
        self.labels.setChecked(True)
        self.column.addWidget(row(self.presets, self.across, "×", self.down, "pixels", STRETCH, self.labels))

    def _use(self, size: Size) -> None:
        self.across.setValue(size[0])
        self.down.setValue(size[1])

    @property
    def chosen_size(self) -> Size:
        return self.across.value(), self.down.value()


class StillDialog(_SizeDialog):
    """Asks for the size of an exported picture of the scene and whether it has labels, and passes both to `then`."""

    def __init__(self, parent: QWidget, then: Callable[[Size, bool], object]) -> None:
        super().__init__(parent, "Export the scene")
        self.add_buttons("Choose a file…", lambda: then(self.chosen_size, self.labels.isChecked()))


class FilmChoices(NamedTuple):
    """The options for a recorded film."""

    size: Size
    seconds: float
    plot: bool = True
    afresh: bool = False  # the fit starts from nothing, and not from the one on screen
    until: float | None = None  # the walkers' time at the end; None keeps the scene's pace
    labels: bool = True


class FilmDialog(_SizeDialog):
    """Asks for a film's size, length and options, and passes them to `then`."""

    def __init__(
        self, parent: QWidget, seconds: float, last_time: float, then: Callable[[FilmChoices], object]
    ) -> None:
        super().__init__(parent, "Record a film")
        self.seconds = spin_box("The film's length", 1, LONGEST_SECONDS)
        self.seconds.setValue(round(seconds))
        self.until = spin_box("The walkers' time at which the film ends, which sets its pace", 0, int(last_time))
        self.until.setPrefix("until t = ")
        self.until.setSpecialValueText("at the present pace")
        self.plot = check_box("With the open tab's plot", "")
        self.plot.setChecked(True)
        self.afresh = check_box("Restart the fit", "Start with no data, instead of continuing the fit on screen")
        self.column.addWidget(row(self.seconds, "seconds from the walkers' start,", self.until, STRETCH))
        self.column.addWidget(row(self.plot, self.afresh, STRETCH))
        self.add_buttons("Choose a file…", lambda: then(self._choices()))

    def _choices(self) -> FilmChoices:
        return FilmChoices(
            size=self.chosen_size,
            seconds=self.seconds.value(),
            plot=self.plot.isChecked(),
            afresh=self.afresh.isChecked(),
            until=self.until.value() or None,
            labels=self.labels.isChecked(),
        )


class DeckChoices(NamedTuple):
    """The options for a tour that is exported as a deck."""

    size: Size
    seconds: float | None = None  # for which every scene plays; None gives each its own length
    labels: bool = True
    suffix: str = ".pptx"


class DeckDialog(_SizeDialog):
    """Asks for a deck's size, kind and length, and passes them to `then`."""

    def __init__(self, parent: QWidget, then: Callable[[DeckChoices], object]) -> None:
        super().__init__(parent, "Export the tour")
        self.kind = Choice("The kind of file", options=_DECKS)
        self.seconds = spin_box("How long each scene plays. A PDF shows its last frame.", 0, LONGEST_SECONDS)
        self.seconds.setSuffix(" seconds")
        self.seconds.setSpecialValueText("its own time")
        self.column.addWidget(row(self.kind, STRETCH, "Each scene plays for", self.seconds))
        self.add_buttons("Choose a file…", lambda: then(self._choices()))

    def _choices(self) -> DeckChoices:
        seconds = self.seconds.value() or None
        return DeckChoices(self.chosen_size, seconds, self.labels.isChecked(), self.kind.value)
