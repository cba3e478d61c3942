"""Makes the window fill the audience's display for a talk, and restores it afterwards."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject, QRect, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from sierpinski.gui.system.awake import KeepAwake
from sierpinski.gui.talk.displays import Displays
from sierpinski.gui.talk.filling import filling_for_this_desktop
from sierpinski.gui.talk.pointer import TalkPointer
from sierpinski.gui.talk.speaker_view import SpeakerView

_CHECK_AFTER_MS = 300  # a desktop answers late, so each move is checked


def _is_wayland() -> bool:
    return QGuiApplication.platformName().startswith("wayland")


class _Place(NamedTuple):
    """A window's saved position, with its display identified by name.

    Qt's own record numbers the displays, and a new primary one renumbers them.
    """

    display: str
    box: QRect  # from that display's corner
    is_maximised: bool

    @classmethod
    def of(cls, window: QWidget) -> "_Place":
        screen, box = window.screen(), window.normalGeometry()
        has_a_place = window.windowHandle().isExposed() or window.testAttribute(Qt.WidgetAttribute.WA_Moved)
        if not has_a_place:  # it would come back at 0, 0, with its title bar off the screen
            box.moveCenter(screen.availableGeometry().center())
        return cls(screen.name(), box.translated(-screen.geometry().topLeft()), window.isMaximized())

    @property
    def screen(self) -> QScreen:
        """The display that the window was on, or the primary display if that one has been unplugged."""
        alike = (screen for screen in QGuiApplication.screens() if screen.name() == self.display)
        return next(alike, QGuiApplication.primaryScreen())

    @property
    def geometry(self) -> QRect:
        room = self.screen.availableGeometry()
        box = self.box.translated(self.screen.geometry().topLeft())
        return box if room.contains(box.center()) else QRect(room.topLeft(), box.size().boundedTo(room.size()))


class Stage(QObject):
    """Places a talk's windows on their displays, manages its pointer, and keeps the display awake."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.displays, self._pointer = Displays(self), TalkPointer(window)
        self.speaker_view: SpeakerView | None = None  # throughout a talk; it is seen only with two displays
        self._window, self._filling = window, filling_for_this_desktop()
        self._home: _Place | None = None  # the window's position before the talk, until it is back there
        self._awake: KeepAwake | None = None
        self._pending: Callable[[], None] | None = None  # the next delayed step, which a later one replaces
        self._later = QTimer(self, singleShot=True, interval=_CHECK_AFTER_MS)
        self._later.timeout.connect(self._do_pending)
        self.displays.changed.connect(self._place)

    def _do_later(self, step: Callable[[], None]) -> None:
        self._pending = step
        self._later.start()

    def _do_pending(self) -> None:
        step, self._pending = self._pending, None
        if step:
            step()

    def enter(self) -> None:
        self._home = self._home or _Place.of(self._window)
        self.displays.home = self._home.display
        self.speaker_view, self._awake = SpeakerView(self._window), KeepAwake()
        self._place()

    def _place(self) -> None:
        if self.speaker_view is not None:
            self._fill_displays(self.speaker_view)
            self._do_later(lambda: self._check_places(self._filling.checks))

    def _fill_displays(self, speaker_view: SpeakerView) -> None:
        if screen := self.displays.speaker:
            self._filling.fill(speaker_view, screen)
        else:
            speaker_view.hide()
        self._filling.fill(self._window, self.displays.audience)
        self._window.activateWindow()
        self._pointer.start()

    def _check_places(self, checks_left: int) -> None:
        view, speakers = self.speaker_view, self.displays.speaker
        assert view
        is_view_placed = speakers is None or self._filling.fills(view, speakers)
        if not (is_view_placed and self._filling.fills(self._window, self.displays.audience)):
            self._fill_displays(view)
        if checks_left > 1:
            self._do_later(lambda: self._check_places(checks_left - 1))

    def strike(self) -> None:
        """Close the speaker's view, restore the pointer and let the display sleep. The main window is not moved."""
        if self.speaker_view and self._awake:
            self.speaker_view.close()
            self.speaker_view.deleteLater()
            self._awake.release()
            self._pointer.stop()
        self.speaker_view = self._awake = self._pending = None

    def leave(self) -> None:
        self.strike()
        assert self._home
        if _is_wayland() and self._home.screen is not self._window.screen():
            # There, a program can move its window only when it is full screen.
            self._filling.fill(self._window, self._home.screen)
            self._do_later(self._go_home)
        else:
            self._go_home()

    def _go_home(self) -> None:
        assert self._home
        self._filling.show_normal(self._window)
        self._window.setGeometry(self._home.geometry)
        self._window.activateWindow()
        self._do_later(self._settle_at_home)

    def _settle_at_home(self) -> None:
        """Finish restoring the window's position and maximised state.

        By now the window manager has put it back where it went full screen, which may be on the projector.
        """
        home, self._home = self._home, None
        assert home
        if self._window.screen() is not home.screen or self._window.size() == self._window.screen().size():
            self._window.setGeometry(home.geometry)
        if home.is_maximised:
            self._window.showMaximized()
