"""Which display the audience sees, and which the speaker. A projector may come and go at any time."""

import re
from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QGuiApplication, QScreen

_BUILT_IN = re.compile(r"^(eDP|LVDS|DSI)|built-in|color lcd|integrated", re.IGNORECASE)
_SETTLE_MS = 300  # plugging in comes as a burst of changes


def laptop_among(names: Sequence[str], seen_alone: str | None, with_the_window: str) -> int:
    """The index in `names` of the speaker's own display.

    The primary display is no guide, since a projector may be made primary.
    """
    built_in = [name for name in names if _BUILT_IN.search(name)]
    for name in (*built_in, seen_alone, with_the_window):
        if name in names:
            return names.index(name)
    return 0


class Displays(QObject):
    """Tracks the connected displays, and assigns one to the audience and one to the speaker."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.chosen: str | None = None  # the name of the audience's display; None prefers a projector
        self.home = ""  # the name of the display that the window was on before the talk
        self._seen_alone: str | None = None
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self._settled)
        app = QGuiApplication.instance()
        assert isinstance(app, QGuiApplication)
        for signal in (app.screenAdded, app.screenRemoved, app.primaryScreenChanged):
            signal.connect(self._unsettled)
        self._settled()

    def _unsettled(self) -> None:
        self._settle.start()

    def _settled(self) -> None:
        screens = QGuiApplication.screens()
        if len(screens) == 1:
            self._seen_alone = screens[0].name()
        for screen in screens:
            screen.geometryChanged.connect(self._unsettled, Qt.ConnectionType.UniqueConnection)
        self.changed.emit()

    def _laptop(self) -> QScreen:
        screens = QGuiApplication.screens()
        return screens[laptop_among([screen.name() for screen in screens], self._seen_alone, self.home)]

    @property
    def audience(self) -> QScreen:
        screens, laptop = QGuiApplication.screens(), self._laptop()
        chosen = [screen for screen in screens if screen.name() == self.chosen]
        others = [screen for screen in reversed(screens) if screen is not laptop]
        return [*chosen, *others, laptop][0]

    @property
    def speaker(self) -> QScreen | None:
        """The display for the speaker's view, or None if there is only one display."""
        audience = self.audience
        return next((screen for screen in (self._laptop(), *QGuiApplication.screens()) if screen is not audience), None)

    def choose(self, name: str | None) -> None:
        """Choose the audience's display, or with None prefer a projector.

        It is identified by name, since a new primary display changes their order.
        """
        self.chosen = name
        self.changed.emit()

    def swap(self) -> None:
        if speaker := self.speaker:
            self.choose(speaker.name())
