"""Asks before quitting cancels a film or an export."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.widgets.layout import label


class QuitDialog(Dialog):
    """Asks whether to quit although the listed jobs are unfinished."""

    def __init__(self, parent: QWidget, unfinished: Sequence[str], quit_anyway: Callable[[], object]) -> None:
        super().__init__(parent, "Quit?")
        self.column.addWidget(label(f"Not finished yet: {', '.join(unfinished).lower()}. Quitting will cancel it."))
        self.add_buttons("Quit anyway", quit_anyway, cancel="Keep going")
        self.confirm.setDefault(False)
