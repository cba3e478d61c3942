"""What Windows and macOS do differently, as far as it can be imitated."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from sierpinski.gui.system import clipboard_keeper, macos
from sierpinski.gui.talk import filling, stage
from support import command
from support.driver import camera, press, settle, until

AS_ON_A_MAC = """
import json
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget
from sierpinski.gui.system import macos
from sierpinski.gui.talk.stage import Stage
app, window, bars, seen = QApplication([]), QWidget(), [], []
QGuiApplication.platformName = lambda: "cocoa"
macos.hide_menu_bar_and_dock = bars.append
window.setGeometry(60, 70, 500, 400)
window.show()
stage = Stage(window)
def undo_the_move():
    window.setGeometry(60, 70, 500, 400)
    while window.width() == 500:
        QTest.qWait(10)
for step in (stage.enter, stage.displays.swap, undo_the_move, stage.leave):
    step()
    app.processEvents()
    shown = [window, stage.speaker_view] if stage.speaker_view else [window]
    assert all(each.isVisible() and not each.isFullScreen() for each in shown)
    has_a_frame = not window.windowFlags() & Qt.WindowType.FramelessWindowHint
    seen.append([[each.geometry().getRect() for each in shown], has_a_frame, bars[-1]])
print(json.dumps(seen))
"""


def test_on_a_mac_a_talk_moves_between_displays_with_no_full_screen(tmp_path):
    laptop, projector = [0, 0, 1512, 982], [1512, 0, 1920, 1080]
    screens = [
        {"name": name, **dict(zip(("x", "y", "width", "height"), box, strict=True))}
        for name, box in (("Built-in Retina Display", laptop), ("EPSON PJ", projector))
    ]
    (tmp_path / "screens.json").write_text(json.dumps({"screens": screens, "windowFrameMargins": False}))
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen:configfile=screens.json"}
    printed = subprocess.check_output([sys.executable, "-c", AS_ON_A_MAC], env=environment, cwd=tmp_path, timeout=90)
    places, has_a_frame, hides_the_bars = zip(*json.loads(printed), strict=True)
    assert places == ([projector, laptop], [laptop, projector], [laptop, projector], [[60, 70, 500, 400]])
    assert has_a_frame == (False, False, False, True) and hides_the_bars == (True, True, True, False)


@pytest.mark.usefixtures("no_ensemble")
def test_the_frameless_window_still_draws_and_takes_keys(launch, monkeypatch):
    monkeypatch.setattr(stage, "filling_for_this_desktop", filling.Frameless)
    monkeypatch.setattr(macos, "hide_menu_bar_and_dock", lambda _: None)
    window = launch(size=(1024, 700))
    press(window, "Shift+F5")
    settle(window)
    assert window.geometry() == window.screen().geometry() and not window.isFullScreen()
    press(window, "Esc")
    settle(window)
    until(lambda: window.size().toTuple() == (1024, 700))
    assert not window.presenter.is_on


def scroll_as_on_windows(window, angle, milliseconds, modifier=Qt.KeyboardModifier.NoModifier):
    """Send an event with an angle alone. Returns the pixels that the scene moved by, and the factor it grew by."""
    before, at = camera(window), QPointF(window.scene_widget.width(), window.scene_widget.height()) / 2
    no_phase = Qt.ScrollPhase.NoScrollPhase
    event = QWheelEvent(at, at, QPoint(), QPoint(*angle), Qt.MouseButton.NoButton, modifier, no_phase, False)
    event.setTimestamp(milliseconds)
    QApplication.sendEvent(window.scene_widget, event)
    settle(window)
    after = camera(window)
    return [*(before.centre - after.centre) * before.pixels_per_site, before.span / after.span]


@pytest.mark.usefixtures("no_ensemble")
def test_on_windows_two_fingers_drag_and_a_wheel_or_a_pinch_zooms(launch):
    window = launch()
    window.model.play(False)
    window.model.change_view(centre=(0.0, 0.0), span=80.0)
    settle(window)
    for angle, milliseconds, expected in [
        ((0, 120), 1000, [0, 0, 1.25]),  # a notch
        ((0, -30), 1100, [0, 0, 1.25**-0.25]),  # a high-resolution wheel
        ((0, 14), 3000, [0, 7, 1]),
        ((0, 120), 3020, [0, 60, 1]),  # the same fingers, by chance a notch's worth
        ((-60, 0), 3040, [-30, 0, 1]),
        ((0, 120), 5000, [0, 0, 1.25]),
    ]:
        assert scroll_as_on_windows(window, angle, milliseconds) == pytest.approx(expected, abs=0.01)
    pinched = scroll_as_on_windows(window, (0, 14), 7000, Qt.KeyboardModifier.ControlModifier)
    assert pinched == pytest.approx([0, 0, 1.25 ** (14 / 120)], abs=0.01)


# main.py, which copies and quits at once, with Windows's clipboard library imitated
COPYING = """
import sys
from types import SimpleNamespace
from sierpinski import main
from sierpinski.gui import launch
def copy_and_quit():
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication
    from sierpinski.gui.system import clipboard_keeper
    ole32 = SimpleNamespace(OleFlushClipboard=lambda: print(QApplication.clipboard().text(), flush=True))
    clipboard_keeper.sys = SimpleNamespace(platform="win32")
    clipboard_keeper.ctypes = SimpleNamespace(CDLL={"ole32": ole32}.get)
    QApplication.clipboard().setText("d_w")
    QTimer.singleShot(0, QApplication.exit)
launch.tune_interpreter = copy_and_quit
sys.exit(main.main())
"""


def test_on_windows_quitting_hands_the_clipboard_over(tmp_path):
    (script := tmp_path / "copying.py").write_text(COPYING)
    assert command.run(main=script) == (0, "d_w\n", "")


def test_on_a_mac_every_format_of_a_copy_is_delivered(monkeypatch):
    board, formats, png, tiff = 1, 2, 3, 4
    answers = {
        ("NSPasteboard", "generalPasteboard"): board,
        (board, "types"): formats,
        (formats, "count"): 2,
        (formats, "objectAtIndex:", 0): png,
        (formats, "objectAtIndex:", 1): tiff,
    }
    other_messages = []
    monkeypatch.setattr(macos, "_send", lambda *message: answers.get(message) or other_messages.append(message))
    monkeypatch.setattr(clipboard_keeper, "sys", SimpleNamespace(platform="darwin"))
    keeper = clipboard_keeper.ClipboardKeeper(QApplication.clipboard())
    keeper.hand_over()
    assert not other_messages
    QApplication.clipboard().setText("d_w")
    keeper.hand_over()
    assert other_messages == [(board, "dataForType:", png), (board, "dataForType:", tiff)]
