"""The two ways in which a window fills a display: the desktop's own full screen, or on macOS a frameless window."""

from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from sierpinski.gui.system import macos

_FRAMELESS = Qt.WindowType.FramelessWindowHint | Qt.WindowType.NoDropShadowWindowHint


class Filling(Protocol):
    """A way of making a window fill a display."""

    checks: int  # how often to look, after a move, whether the desktop has undone it

    def fills(self, window: QWidget, screen: QScreen) -> bool: ...

    def fill(self, window: QWidget, screen: QScreen) -> None: ...

    def show_normal(self, window: QWidget) -> None: ...


class FullScreen:
    """Fills a display by asking the window manager for full screen."""

    checks = 2  # it answers late, and its answer to one request may undo the next

    def fills(self, window: QWidget, screen: QScreen) -> bool:
        return window.isVisible() and window.isFullScreen() and window.screen() is screen

    def fill(self, window: QWidget, screen: QScreen) -> None:
        if self.fills(window, screen) and window.size() == screen.size():
            return
        if window.isFullScreen():
            window.hide()  # a window manager does not move one that is full screen
            window.setWindowState(Qt.WindowState.WindowNoState)
        window.setScreen(screen)
        window.setGeometry(screen.geometry())
        window.showFullScreen()

    def show_normal(self, window: QWidget) -> None:
        window.showNormal()


class Frameless:
    """Fills a display with a frameless window of its size, which moves at once.

    macOS leaves its own full screen asynchronously, cannot do so while the window is hidden, and keeps such a window
    below a notch.
    """

    checks = 8  # they outlast the animation of a window that the user had made full screen, which ends by moving it

    def fills(self, window: QWidget, screen: QScreen) -> bool:
        return window.isVisible() and _is_frameless(window) and window.geometry() == screen.geometry()

    def fill(self, window: QWidget, screen: QScreen) -> None:
        macos.hide_menu_bar_and_dock(True)  # they would lie over the window
        if self.fills(window, screen):
            return
        if window.windowState() != Qt.WindowState.WindowNoState:
            window.showNormal()
        _set_flags(window, window.windowFlags() | _FRAMELESS)
        window.setGeometry(screen.geometry())
        window.show()
        window.raise_()

    def show_normal(self, window: QWidget) -> None:
        macos.hide_menu_bar_and_dock(False)
        _set_flags(window, window.windowFlags() & ~_FRAMELESS)
        window.showNormal()


def _set_flags(window: QWidget, flags: Qt.WindowType) -> None:
    """Change a window's flags in place. `setWindowFlags` would hide it, and it would lose the keyboard."""
    window.overrideWindowFlags(flags)
    if handle := window.windowHandle():
        handle.setFlags(flags)


def _is_frameless(window: QWidget) -> bool:
    return bool(window.windowFlags() & Qt.WindowType.FramelessWindowHint)


def filling_for_this_desktop() -> Filling:
    return Frameless() if QGuiApplication.platformName() == "cocoa" else FullScreen()
