"""The dialog that chooses the panels, proportions and theme of an exported figure."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.widgets.inputs import Choice, check_box
from sierpinski.gui.widgets.layout import row

_PANELS = {"both": "Both plots", "upper": "The upper plot", "lower": "The lower plot"}
_SHAPES = {"paper": "For a paper", "slide": "For a slide: 16:9, large type"}


class FigureChoices(NamedTuple):
    """The options for an exported figure: which plots, their proportions, and the theme."""

    panels: str = "both"
    shape: str = "paper"
    theme: str = "light"


class FigureDialog(Dialog):
    """Asks for the options of an exported figure, and passes them to `then`."""

    def __init__(self, parent: QWidget, plot_count: int, then: Callable[[FigureChoices], object]) -> None:
        super().__init__(parent, "Export the plot")
        self.panels = Choice("Which plots go in the figure", options=_PANELS)
        self.shape = Choice("The figure's proportions", options=_SHAPES)
        self.dark = check_box("Dark background", "Use the dark theme's colours instead of a white background")
        self.column.addWidget(row(self.panels, self.shape, self.dark))
        self.panels.setVisible(plot_count > 1)
        self.add_buttons("Choose a file…", lambda: then(self._choices()))

    def _choices(self) -> FigureChoices:
        return FigureChoices(self.panels.value, self.shape.value, "dark" if self.dark.isChecked() else "light")
