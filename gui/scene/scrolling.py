"""Tells two fingers on a touchpad from a mouse's wheel. Both come as wheel events."""

import math

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QInputDevice, QWheelEvent

UNITS_A_NOTCH = 120  # of a wheel event's angle
_FINEST_WHEEL_STEP = UNITS_A_NOTCH // 8  # of the usual high-resolution wheels
_PIXELS_A_UNIT = 0.5  # as Qt has it on macOS
_GAP_BETWEEN_GESTURES_MS = 400


class Scrolling:
    """Follows a widget's wheel events, to tell which of them come from a touchpad.

    Windows gives no device, phase or pixels, but only an angle. A wheel turns in whole steps about one axis, and
    fingers move by any amount. So the first event that no wheel would send marks the rest of its gesture.
    """

    def __init__(self) -> None:
        self._last_fingers_ms = -math.inf  # the timestamp, which wraps round

    def dragged_by(self, event: QWheelEvent) -> QPointF | None:
        """How far two fingers have moved, in pixels, or None if the event comes from a wheel."""
        pixels, angle = QPointF(event.pixelDelta()), event.angleDelta()
        has_a_phase = event.phase() != Qt.ScrollPhase.NoScrollPhase
        if not pixels.isNull():
            return pixels if has_a_phase or event.deviceType() == QInputDevice.DeviceType.TouchPad else None
        is_like_a_wheel = not has_a_phase and angle.x() == 0 and angle.y() % _FINEST_WHEEL_STEP == 0
        if is_like_a_wheel and abs(event.timestamp() - self._last_fingers_ms) > _GAP_BETWEEN_GESTURES_MS:
            return None
        self._last_fingers_ms = event.timestamp()
        return QPointF(angle) * _PIXELS_A_UNIT
