"""The widgets for a page's controls."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QWidget

from sierpinski.engine.analyses.page import Button, Control, Number, Pick, Tick
from sierpinski.gui.system.error_reports import errors_reported
from sierpinski.gui.widgets.inputs import Choice, NumberField, button, check_box
from sierpinski.gui.widgets.layout import STRETCH, label, row, tight_column

_ROW_SPACING, _NARROWEST_LABEL, _FIELD_WIDTH = 6, 24, 80  # pixels


def _name(control: Control) -> str:
    return control.label or control.tip


class PageControls(QWidget):
    """The rows of widgets for a page's controls.

    When the user changes one, `act` is called with its `change`, and with its value if it has one. The widgets are made
    again only when the controls themselves change, and not when their values do.
    """

    def __init__(self, act: Callable[..., object]) -> None:
        super().__init__()
        self.widgets: dict[str, QWidget] = {}  # by the control's label, or if it has none by its tip
        self._controls: dict[str, Control] = {}
        self._built_for: object = []
        self._rows: list[QWidget] = []
        self._act = act
        self._column = tight_column(self)
        self._column.setSpacing(_ROW_SPACING)

    def _use(self, name: str, *value: object) -> None:
        if name in self._controls:  # a field that is being removed may still emit editingFinished
            self._act(self._controls[name].change, *value)

    def _use_and_report(self, name: str, *value: object) -> None:
        with errors_reported(f"using “{name}”"):
            self._use(name, *value)

    def _make(self, control: Control) -> list[QWidget]:
        """Create the widgets for one control: its label, if it needs a separate one, and then the input itself."""
        name = _name(control)
        use = partial(self._use_and_report, name)
        match control:
            case Button():
                self.widgets[name] = button(control.label, control.tip, use)
            case Tick():
                self.widgets[name] = check_box(control.label, control.tip, use)
            case Pick():
                self.widgets[name] = Choice(control.tip, use)
            case Number():  # which reports errors itself, and then shows its old value again
                self.widgets[name] = NumberField(control.tip, partial(self._use, name), width=_FIELD_WIDTH)
        if isinstance(control, Button | Tick) or not control.label:
            return [self.widgets[name]]
        words = label(control.label, "muted")
        words.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        words.setMinimumWidth(max(_NARROWEST_LABEL, words.sizeHint().width()))
        return [words, self.widgets[name]]

    def _rebuild(self, rows: Sequence[Sequence[Control]]) -> None:
        for old in self._rows:
            old.hide()
            old.deleteLater()
        self.widgets = {}
        self._rows = [row(*(part for control in each for part in self._make(control)), STRETCH) for each in rows]
        for new in self._rows:
            self._column.addWidget(new)
            new.show()

    def show_controls(self, rows: Sequence[Sequence[Control]]) -> None:
        self._controls = {_name(control): control for each in rows for control in each}
        structure = [[(type(control), control.label, control.tip) for control in each] for each in rows]
        if structure != self._built_for:
            self._built_for = structure
            self._rebuild(rows)
        for name, control in self._controls.items():
            match control, self.widgets[name]:
                case Pick(value=value, options=options), Choice() as choice:
                    choice.offer(options, value)
                case Number(value=number), NumberField() as field:
                    field.set_value(number)
                case Tick(value=is_ticked), QCheckBox() as box:
                    box.setChecked(is_ticked)
        self.setVisible(bool(rows))
