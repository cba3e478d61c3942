"""A private X server and private settings, so that nothing touches the developer's own."""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile


def isolate(size="1920x1200"):
    """Call before Qt is imported."""
    folder = tempfile.mkdtemp(prefix="sierpinski-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    # The second keeps Qt's own file dialogs from remembering anything, where they are not the platform's.
    os.environ.update(SIERPINSKI_HOME=folder, XDG_CONFIG_HOME=folder, OPENBLAS_NUM_THREADS="1")
    if sys.platform != "linux":
        return
    # -terminate: the server goes when its last client does, which is after Qt has shut down.
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-terminate", "-screen", "0", f"{size}x24"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    os.environ.update(DISPLAY=f":{server.stdout.readline().decode().strip()}", QT_QPA_PLATFORM="xcb")
    os.environ.pop("WAYLAND_DISPLAY", None)

    from sierpinski.gui.system.startup import application

    application()
