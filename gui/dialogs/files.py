"""File dialogs that do not block, so the simulation keeps running behind them."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from sierpinski.gui.system import preferences
from sierpinski.gui.system.error_reports import errors_reported


def _dialog(parent: QWidget, title: str, kinds: Sequence[str], then: Callable[[Path], object]) -> QFileDialog:
    dialog = QFileDialog(parent, title, preferences.load("folder", ""), ";;".join(kinds))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def chosen(name: str) -> None:
        preferences.store("folder", str(Path(name).parent))
        with errors_reported(title.lower()):
            then(Path(name))

    dialog.fileSelected.connect(chosen)
    return dialog


def ask_open(parent: QWidget, title: str, kinds: Sequence[str], then: Callable[[Path], object]) -> None:
    """Show an Open dialog, and call `then` with the chosen path. With no `kinds` of file, it asks for a folder."""
    dialog = _dialog(parent, title, kinds, then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile if kinds else QFileDialog.FileMode.Directory)
    dialog.open()


def ask_save(parent: QWidget, title: str, name: str, kinds: Sequence[str], then: Callable[[Path], object]) -> None:
    """Show a Save dialog, and call `then` with the chosen path.

    `kinds` are filters such as "PNG (*.png)". The chosen one gives the suffix, unless one is typed.
    """
    dialog = _dialog(parent, title, kinds, then)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def use(kind: str) -> None:
        dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", kind)[0])

    dialog.filterSelected.connect(use)
    use(kinds[0])
    dialog.selectFile(re.sub(r"[^\w-]+", "-", name))
    dialog.open()
