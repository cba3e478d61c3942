"""The base class of the app's dialogs."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from sierpinski.gui.widgets.inputs import button
from sierpinski.gui.widgets.layout import STRETCH, row


class Dialog(QDialog):
    """A dialog with a vertical layout, which is deleted when it closes.

    Open it with `open` or `show`, never `exec`, which would nest event loops.
    """

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.column = QVBoxLayout(self)

    def add_buttons(self, verb: str, action: Callable[[], object], cancel: str = "Cancel") -> None:
        """Add a Cancel button, and a `confirm` button labelled `verb` that closes the dialog, then calls `action`."""

        def confirm() -> None:
            self.accept()
            action()

        self.confirm = button(verb, "", confirm)
        self.confirm.setDefault(True)
        self.cancel = button(cancel, "", self.reject)
        self.column.addWidget(row(STRETCH, self.cancel, self.confirm))
