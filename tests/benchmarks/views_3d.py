"""Frame rates, stalls and memory of each 3D preset's own scene, in software GL, with the ensemble running.

Its arguments are the screen's size, and then presets or pictures. At 1920x1080, the window is presenting.
"""

import subprocess
import sys
import time

import psutil

from benchmarks.window import Stalls, empty_canvas_rate
from support.display import isolate

_SECONDS_TO_ADAPT, _SECONDS_MEASURED = 4, 8


def main(screen=None, *names):
    if screen is None:
        for size in ("1280x720", "1920x1080"):
            subprocess.run([sys.executable, "-m", "benchmarks", "views_3d", size], check=True)
        return
    isolate(screen)
    import sierpinski
    from sierpinski.engine.media.presets import TITLES, dimension
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import open_window, press, settle, spin

    empty = empty_canvas_rate()
    print(f"{screen}; an empty canvas of 1280x720 draws {empty:.0f} fps")
    window, process, most_memory = open_window("sponge"), psutil.Process(), 0
    tune_interpreter()
    if screen == "1920x1080":
        press(window, "Shift+F5")
    model, scene, stalls = window.model, window.scene_widget, Stalls()
    for name in names or ["carpet", *(name for name in TITLES if dimension(name) == 3)]:
        model.set_medium(sierpinski.medium(name))
        for mode in ("follow", "release"):
            model.set_mode(mode)
            settle(window)
            spin(_SECONDS_TO_ADAPT)
            stalls.take()
            frames, began = scene.frames_drawn, time.perf_counter()
            spin(_SECONDS_MEASURED)
            fps = (scene.frames_drawn - frames) / (time.perf_counter() - began)
            print(f"{name}, {mode}: {fps:.0f} fps, {fps / empty:.0%} of empty; {stalls.take()};", end=" ")
            print(f"{scene.width()}x{scene.height()} at a resolution of {scene.resolution}", flush=True)
            most_memory = max(most_memory, process.memory_info().rss)
    print(f"memory: {most_memory / 1e6:.0f} MB at most")
    window.close()
