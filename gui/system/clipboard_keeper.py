"""Keeps what was copied on the clipboard after the program has ended."""

import ctypes
import sys

from PySide6.QtGui import QClipboard

from sierpinski.gui.system import macos


class ClipboardKeeper:
    """Hands the clipboard's contents to Windows or macOS, for a process that ends without unwinding.

    Qt only promises them the data, and delivers it when the application is destroyed. That cannot be done here, since
    PySide would also destroy a thread that may still be compiling.
    """

    def __init__(self, clipboard: QClipboard) -> None:
        self._clipboard = clipboard
        self._has_changed = False  # on macOS, Qt never says that it owns the clipboard
        clipboard.dataChanged.connect(self._note_change)

    def _note_change(self) -> None:
        self._has_changed = True

    def hand_over(self) -> None:
        if sys.platform == "win32" and self._clipboard.ownsClipboard():
            ctypes.CDLL("ole32").OleFlushClipboard()
        elif sys.platform == "darwin" and self._has_changed:
            macos.resolve_clipboard_promises()
