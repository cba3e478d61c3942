"""The whole program, from outside: starting in odd places, and stopping."""

import signal
import sys
from pathlib import Path

import pytest
from PIL import Image

from support import command

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="X11 and POSIX signals")

# main.py, which also says when the window has reached a state, and closes it on SIGUSR1
WATCHED = """
import signal, sys
from sierpinski import main
from sierpinski.gui import launch
tune = launch.tune_interpreter
def watch():
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication
    (window,) = (w for w in QApplication.topLevelWidgets() if hasattr(w, "scene_widget"))
    def tell(*_):
        if {ready}:
            window.model.ticked.disconnect(tell)
            print("ready", flush=True)
    window.model.ticked.connect(tell)
    signal.signal(signal.SIGUSR1, lambda *_: QTimer.singleShot(0, window.close))  # a handler may run mid-frame
    tune()
launch.tune_interpreter = watch
sys.exit(main.main())
"""

# main.py, with a measurement that is short unless it is told otherwise
BRIEF = """
import sys
from sierpinski import main
from sierpinski.engine.measurement import measure
measure.DEFAULT_SECONDS = 1.0
sys.exit(main.main())
"""


def stopped_by(number, folder, ready="window.scene_widget.frames_drawn > 3", **environment):
    (script := folder / "watched.py").write_text(WATCHED.format(ready=ready))
    with command.start(main=script, **environment) as process:
        assert process.stdout.readline() == "ready\n", process.stderr.read()
        process.send_signal(number)
        return process.communicate(timeout=60)[1], process.returncode


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1])
def test_it_ends_with_no_warning(number, tmp_path):
    assert stopped_by(number, tmp_path) == ("", 0)


def test_it_says_that_it_is_compiling_and_can_be_stopped_meanwhile(tmp_path):
    ready = "'Compiling' in window.model.notice and window.isVisible()"
    assert stopped_by(signal.SIGTERM, tmp_path, ready, NUMBA_CACHE_DIR=str(tmp_path)) == ("", 0)


@pytest.mark.parametrize(
    "damage",
    [bytes(range(256)), b"[General]\ntheme=pink\ngeometry=@ByteArray(\\x1\\xd9)\nsplitter=7\nrecent=a,b\n", None],
    ids=["noise", "values", "no home"],
)
def test_damaged_or_unwritable_settings(damage, tmp_path):
    (settings := tmp_path / "home/sierpinski/window.ini").parent.mkdir(parents=True)
    settings.write_bytes(damage or b"")
    home = str(tmp_path / "home" if damage else settings)  # a file, since permissions do not stop root
    environment = {"HOME": home, "XDG_CONFIG_HOME": home, "XDG_CACHE_HOME": home, "LC_ALL": "de_DE.UTF-8"}
    environment["SIERPINSKI_HOME"] = None  # so that the platform's own places are used
    err, status = stopped_by(signal.SIGUSR1, tmp_path, **environment)
    assert status == 0 and "Traceback" not in err


@pytest.mark.parametrize("display", [None, ":9876"])
def test_with_no_display_it_measures_instead(display, tmp_path):
    (script := tmp_path / "brief.py").write_text(BRIEF)
    status, out, err = command.run(main=script, DISPLAY=display, QT_QPA_PLATFORM=None)
    assert status == 0 and "no display" in err and "Van Siclen: 2.09675" in out


def test_render_needs_no_display(tmp_path):
    arguments = "render", "sponge", "--out", tmp_path / "a.png", "--size", "320x240", "--seconds", 0.1
    assert command.run(*arguments, DISPLAY=None, QT_QPA_PLATFORM=None)[0] == 0
    assert Image.open(tmp_path / "a.png").size == (320, 240)


def test_missing_opengl_is_explained():
    status, _, err = command.run(QT_XCB_GL_INTEGRATION="none")
    assert status == 1 and "OpenGL" in err and "driver" in err and "Traceback" not in err


def test_a_missing_library_is_explained(tmp_path):
    Path(tmp_path, "libxcb-cursor.so.0").write_text("not a library")
    status, _, err = command.run(LD_LIBRARY_PATH=str(tmp_path))
    assert status == 1 and "libxcb-cursor" in err and "scripts/run" in err
