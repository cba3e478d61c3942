"""Opening the real window, and using it as a person would."""

import time

import numpy as np
from PySide6.QtCore import QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QImage, QKeySequence, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from sierpinski.engine.commands.options import opening
from sierpinski.engine.commands.parser import parse
from sierpinski.gui.widgets.layout import finish_layouts
from sierpinski.gui.window import Window

A_WHILE = 20  # ticks, for a check that nothing happens
_LONGER_THAN_ANY_EASING = 100.0  # seconds


def spin(seconds):
    """Handle events for so long: for polling, the monkey and benchmarks. A test waits for a condition instead.

    Unlike QTest.qWait, this lets go of the GIL, as the real event loop does.
    """
    loop = QEventLoop()
    timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer, timeout=loop.quit)
    timer.start(round(1000 * seconds))
    loop.exec()


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        spin(0.005)


def settle(window):
    """Wait until every request has been carried out and drawn."""
    until(lambda: not window.tasks.busy and window.model.up_to_date and not window.model.starting)
    if not window.model.view.shows_the_scene or window.words.text:
        return
    drawn = window.scene_widget.frames_drawn
    window.model.request_redraw()
    until(lambda: window.scene_widget.frames_drawn > drawn)


def ticks(window, count):
    """Wait for so many more ticks of the frame timer, at its quick pace."""
    timer, passed = window.model.timer, []

    def note(seconds):
        passed.append(seconds)
        timer.keep_quick()

    timer.keep_quick()
    timer.ticked.connect(note)
    until(lambda: len(passed) >= count)
    timer.ticked.disconnect(note)


def painted(window):
    """Wait until whatever has changed has been laid out and painted. Qt paints between one tick and the next."""
    finish_layouts()
    ticks(window, 2)


def page_shown(window):
    """Wait until the open page has been made for the present state, laid out and painted.

    The tab's next look at the model is brought forward, but it still decides for itself whether anything has changed.
    """
    settle(window)
    tab = window.tabs.open_tab
    tab._next_refresh = 0.0
    until(lambda: tab._next_refresh > 0)
    painted(window)


def camera_arrived(window):
    """Put a paused scene's camera where it is easing to, which would take seconds, and wait until that is drawn."""
    scene = window.scene_widget
    settle(window)
    scene.renderer.set_frame(window.model.frame(), scene.width(), scene.height(), _LONGER_THAN_ANY_EASING)
    settle(window)
    until(lambda: scene.renderer.settled)


def open_window(*arguments, size=(1280, 720)):
    window = Window(opening(parse(arguments))[0], "dark")
    window.setGeometry(0, 0, *size)
    window.show()
    window.activateWindow()
    settle(window)
    return window


def press(window, keys):
    """With no window manager, focus must be asked for, and a dialog that is just opening may take it back."""
    until(lambda: window.isActiveWindow() or QApplication.activeModalWidget() or window.activateWindow(), 30)
    QTest.keySequence(window, QKeySequence(keys))


def click(widget, at=None, modifier=Qt.KeyboardModifier.NoModifier):
    """Through the native window, so that Qt decides which widget is hit."""
    top, point = widget.window(), widget.rect().center() if at is None else QPoint(*map(round, at))
    QTest.mouseClick(top.windowHandle(), Qt.MouseButton.LeftButton, modifier, widget.mapTo(top, point))


def drag(widget, start, end, button=Qt.MouseButton.LeftButton):
    """A whole frame passes between moves, as with a hand. pyqtgraph drops moves that come more quickly."""
    top = main_window = widget.window()
    while main_window.parentWidget():
        main_window = main_window.parentWidget()
    points = [widget.mapTo(top, QPoint(*map(round, point))) for point in np.linspace(start, end, 5)]
    QTest.mouseMove(top.windowHandle(), points[0])
    painted(main_window)
    QTest.mousePress(top.windowHandle(), button, pos=points[0])
    for point in points[1:]:
        painted(main_window)
        QTest.mouseMove(top.windowHandle(), point)
    QTest.mouseRelease(top.windowHandle(), button, pos=points[-1])


def scroll_with_two_fingers(widget, by):
    at, nothing = QPointF(widget.rect().center()), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(widget, QWheelEvent(at, at, by, by * 2, *nothing, Qt.ScrollPhase.ScrollUpdate, False))


def pinch(widget, magnification):
    at, device = QPointF(widget.rect().center()), QPointingDevice.primaryPointingDevice()
    kind, amount = Qt.NativeGestureType.ZoomNativeGesture, float(np.log(magnification))
    QApplication.sendEvent(widget, QNativeGestureEvent(kind, device, 2, at, at, at, amount, QPointF()))


def choose(combo, value):
    combo.pick(value)
    combo.activated.emit(combo.currentIndex())


def type_in(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)


def file_dialog():
    return next((w for w in QApplication.topLevelWidgets() if isinstance(w, QFileDialog) and w.isVisible()), None)


def answer(path):
    """Type a name into the file dialog that is open."""
    until(file_dialog, 5)
    dialog = file_dialog()
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
    dialog.accept()


def pixels(image):
    """uint8 (height, width, 3)."""
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4)[..., :3].copy()


def camera(window):
    return window.scene_widget.renderer.panes(window.scene_widget.width(), window.scene_widget.height())[0].camera


def shown_step(window):
    """Of the inspected walker."""
    return window.model.frame().path.steps


def idle(window):
    """Wait for files to be written."""
    until(lambda: not window.tasks.busy and not window.messages.unfinished)


def use_menu(window, *path):
    """Click through the menus, by the start of each entry's text."""
    menu = window.menuBar()
    for text in path:
        (action,) = [action for action in menu.actions() if action.text().replace("&", "").startswith(text)]
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        if action.menu():
            menu = action.menu()
            until(menu.isVisible, 5)


def study_of(tab):
    """The first study of the tab's page that has a progress bar."""
    return next(study for study in tab.analysis.studies(tab.model.requested) if study.title)


def control(window, name):
    """The widget of a control on the open page, by the start of its label or tip, once the page has been filled."""
    widgets = window.tabs.open_tab.view.controls

    def found():
        return next((widget for key, widget in widgets.widgets.items() if key.startswith(name)), None)

    until(lambda: found() and found().isVisible())
    return found()
