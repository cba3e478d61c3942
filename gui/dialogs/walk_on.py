"""The dialog that asks for a time to fast-forward the walkers to."""

from PySide6.QtWidgets import QWidget

from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.state.model import Model
from sierpinski.gui.system.error_reports import errors_reported
from sierpinski.gui.widgets.inputs import NumberField
from sierpinski.gui.widgets.layout import STRETCH, row

_FIELD_PIXELS = 110


class WalkOnDialog(Dialog):
    """Asks for a later time, which is at first the next power of ten, and has the walkers go on to it."""

    def __init__(self, parent: QWidget, model: Model) -> None:
        super().__init__(parent, "Walk on")
        self._model = model
        later = min(10 ** len(str(int(2 * model.inputs().snapshot.time))), model.experiment.last_time)
        self.time = NumberField(
            "A later time, such as 1e5. The walkers pause there.", lambda _: None, later, _FIELD_PIXELS
        )
        self.column.addWidget(row("Walk on to t =", self.time, STRETCH))
        self.add_buttons("Walk on", self._walk_on)
        self.time.setFocus()
        self.time.selectAll()

    def _walk_on(self) -> None:
        with errors_reported("walking on"):
            self._model.walk_on_to(self.time.value)
