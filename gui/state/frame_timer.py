"""The timer that paces drawing: quick while anything moves, and slow at rest to spare the battery."""

import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

_QUICK_MS, _SLOW_MS = 16, 250
_SLOW_DOWN_AFTER_SECONDS = 0.5
_LONGEST_TICK_SECONDS = 0.2  # after a stall, animations do not leap to catch up
_LATE_SECONDS = 0.03


class FrameTimer(QObject):
    """Emits `ticked` about 60 times a second while anything moves, and 4 times a second at rest."""

    ticked = Signal(float)  # seconds since the last tick

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._last_tick = self._last_needed = time.perf_counter()
        self._timer = QTimer(self, interval=_QUICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    def start(self) -> None:
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()

    @property
    def is_late(self) -> bool:
        """Whether the current tick has overrun, so that any work that can wait should be left for the next."""
        return time.perf_counter() - self._last_tick > _LATE_SECONDS

    def keep_quick(self) -> None:
        """Keep the timer at its fast rate, because something is moving."""
        self._last_needed = time.perf_counter()
        if self._timer.interval() != _QUICK_MS:
            self._timer.setInterval(_QUICK_MS)
            self._last_tick = self._last_needed

    def _tick(self) -> None:
        now = time.perf_counter()
        seconds = min(now - self._last_tick, _LONGEST_TICK_SECONDS)
        self._last_tick = now
        self._timer.start()  # restart: a late timer would catch up with two frames in a row, blocking all else
        self.ticked.emit(seconds)
        if now - self._last_needed > _SLOW_DOWN_AFTER_SECONDS:
            self._timer.setInterval(_SLOW_MS)
