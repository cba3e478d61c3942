"""Starts Qt and OpenGL, with checks that explain what a machine lacks. Each workaround names its cause."""

import contextlib
import ctypes
import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtCore import QtMsgType
    from PySide6.QtWidgets import QApplication

_TYPE_PIXELS = 13
_LINUX_ADVICE = (
    "On Debian and Ubuntu, scripts/run installs what is missing; docs/troubleshooting.md lists the packages."
)
_GL_ADVICE = (
    "Update the graphics driver, or use software rendering (on Windows: set QT_OPENGL=software; on Linux: install "
    "libgl1-mesa-dri and set LIBGL_ALWAYS_SOFTWARE=1). `sierpinski measure` needs no display."
)


class CannotStart(Exception):
    """Raised when the window cannot start. The message says what is missing and what to do."""


def _x_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # check_libraries will name it
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return not failed


def has_display() -> bool:
    """Whether a display is available.

    Call it before starting Qt, which aborts without one and blames libxcb-cursor0.
    """
    if sys.platform in ("win32", "darwin") or os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("", "xcb"):
        return True
    if os.environ.get("DISPLAY") and _x_answers():
        os.environ["QT_QPA_PLATFORM"] = "xcb"  # XWayland too: vispy has GL errors on Wayland (napari 8863)
        return True
    return bool(os.environ.get("WAYLAND_DISPLAY"))


@contextlib.contextmanager
def virtual_display(command: str) -> Iterator[None]:
    """Run the block with Xvfb as the display, on behalf of the named command.

    End the process without unwinding afterwards, or Qt will complain of the lost display.
    """
    if not shutil.which("Xvfb"):
        raise CannotStart(f"{command} needs OpenGL, and there is no display. Install Xvfb (Debian: xvfb).")
    xvfb = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-terminate", "-screen", "0", "640x480x24"]
    with subprocess.Popen(xvfb, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True) as server:
        assert server.stdout
        os.environ.update(DISPLAY=f":{server.stdout.readline().decode().strip()}", QT_QPA_PLATFORM="xcb")
        try:
            yield
        finally:
            server.terminate()


def check_libraries() -> None:
    """Raise CannotStart if Qt lacks a system library.

    The X11 plugin is loaded here first, since a failure inside Qt aborts the process.
    """
    spec = importlib.util.find_spec("PySide6")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'PySide6'")
    plugin = Path(spec.origin).parent / "Qt/plugins/platforms/libqxcb.so"
    try:
        if os.environ.get("QT_QPA_PLATFORM") == "xcb" and plugin.exists():
            ctypes.CDLL(str(plugin))
        importlib.import_module("PySide6.QtWidgets")
    except (OSError, ImportError) as error:
        raise CannotStart(f"Qt needs a system library: {str(error).split(':')[0]}. {_LINUX_ADVICE}") from None


def _on_qt_message(kind: "QtMsgType", _: object, message: str) -> None:
    if kind.name == "QtFatalMsg":  # Qt aborts as soon as this returns
        print(f"sierpinski: Qt cannot go on: {message.splitlines()[0]} {_GL_ADVICE}", file=sys.stderr, flush=True)
        os._exit(1)
    if kind.name == "QtCriticalMsg" or os.environ.get("SIERPINSKI_DEBUG"):
        print(message, file=sys.stderr)


def _check_gl() -> None:
    from sierpinski.gui.system import opengl

    try:
        opengl.checked_driver()
    except opengl.Unusable as error:
        raise CannotStart(f"{error}. {_GL_ADVICE}") from None


def application() -> "QApplication":
    """The QApplication, made on first use."""
    os.environ.setdefault("PYQTGRAPH_QT_LIB", "PySide6")
    check_libraries()
    from PySide6.QtCore import QLocale, qInstallMessageHandler
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    from sierpinski import resources

    app = QApplication.instance()
    if not isinstance(app, QApplication):
        qInstallMessageHandler(_on_qt_message)
        app = QApplication(["sierpinski"])
        _check_gl()
    if app.applicationDisplayName() != "Sierpinski":
        app.setApplicationName("sierpinski")
        app.setApplicationDisplayName("Sierpinski")
        app.setWindowIcon(QIcon(str(resources.FOLDER / "icon.svg")))
        app.setStyle("Fusion")
        font = app.font()
        font.setPixelSize(_TYPE_PIXELS)
        app.setFont(font)
        QLocale.setDefault(QLocale.c())  # decimal points throughout, as in the plots and files
    return app
