"""Keeps the display from sleeping or locking during a talk."""

import contextlib
import logging
import threading

_WAIT_SECONDS = 0.5

logging.getLogger("wakepy").addHandler(logging.NullHandler())


def _hold_until(released: threading.Event) -> None:
    """Keep the display awake until `released` is set. If the desktop offers no way to, this does nothing."""
    with contextlib.suppress(Exception):
        from wakepy import keep

        with keep.presenting(on_fail="pass"):
            released.wait()


class KeepAwake:
    """Keeps the display awake from its creation until `release`. It uses a thread, since a desktop may be slow."""

    def __init__(self) -> None:
        self._released = threading.Event()
        self._thread = threading.Thread(target=_hold_until, args=(self._released,), name="awake", daemon=True)
        self._thread.start()

    def release(self) -> None:
        self._released.set()
        self._thread.join(_WAIT_SECONDS)
