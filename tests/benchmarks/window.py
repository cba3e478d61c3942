"""Frame rates, stalls, start-up, memory and idling, in software GL at 1280×720."""

import subprocess
import sys
import time

import psutil

from support.display import isolate
from support.driver import study_of

_FIRST_MOVE = """
import os
from sierpinski import main
from sierpinski.gui import launch
tune = launch.tune_interpreter
def watch():
    from PySide6.QtWidgets import QApplication
    (window,) = (w for w in QApplication.topLevelWidgets() if hasattr(w, "scene_widget"))
    scene, model = window.scene_widget, window.model
    model.ticked.connect(lambda *_: scene.frames_drawn > 2 and model.running.time and os._exit(0))
    tune()
launch.tune_interpreter = watch
main.main([])
"""


class Stalls:
    """The longest gap between ticks of a 5 ms timer."""

    def __init__(self):
        from PySide6.QtCore import Qt, QTimer

        self.longest, self._last = 0.0, time.perf_counter()
        self._timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer, timeout=self._tick)
        self._timer.start()
        self.stop = self._timer.stop

    def _tick(self):
        now = time.perf_counter()
        self.longest, self._last = max(self.longest, now - self._last), now

    def take(self):
        longest, self.longest, self._last = self.longest, 0.0, time.perf_counter()
        return f"longest stall {1000 * longest:.0f} ms"


def empty_canvas_rate():
    from vispy import app, gloo

    from support.driver import spin

    canvas, frames = app.Canvas(app="pyside6"), []
    canvas.events.draw.connect(lambda _: (gloo.clear(), frames.append(1), canvas.update()))
    canvas.native.resize(1280, 720)
    canvas.show()
    spin(0.5)
    frames.clear()
    spin(2)
    canvas.close()
    return len(frames) / 2


def main():
    isolate("1280x720")
    from sierpinski.engine.simulation.warmup import fill_cache
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import choose, open_window, settle, spin, until

    subprocess.run([sys.executable, "-c", f"from {fill_cache.__module__} import *; fill_cache()"], check=True)
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", _FIRST_MOVE], check=True)
    print(f"walkers move {time.perf_counter() - began:.1f} s after a warm start")
    empty = empty_canvas_rate()
    print(f"empty canvas: {empty:.0f} fps")
    window, process = open_window(), psutil.Process()
    tune_interpreter()
    model, stalls = window.model, Stalls()

    def rate(name, seconds):
        stalls.take()
        frames, began = window.scene_widget.frames_drawn, time.perf_counter()
        spin(seconds)
        fps = (window.scene_widget.frames_drawn - frames) / (time.perf_counter() - began)
        print(f"{name}: {fps:.0f} fps, {fps / empty:.0%} of empty; {stalls.take()}", flush=True)

    def steps_a_second():
        spin(1)
        steps, began = model.runs[0].tally.steps, time.perf_counter()
        spin(4)
        return (model.runs[0].tally.steps - steps) / (time.perf_counter() - began)

    for name in ("sponge", "carpet"):
        model.set_mode("follow")
        choose(window.controls.medium, name)
        model.reset()
        settle(window)
        began = time.perf_counter()
        until(lambda: model.runs[0].fit and model.runs[0].fit.d_w.error <= 0.001)
        print(f"{name}: d_w to ±0.001 in {time.perf_counter() - began:.1f} s")
    busy = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(psutil.cpu_count())]
    loaded = steps_a_second()
    began, spread = time.perf_counter(), window.tabs.by_key["distribution"]
    model.change_view(plot="distribution")
    until(lambda: model.studies.result(study_of(spread)))
    print(f"with every core busy, the Spread tab fills in {time.perf_counter() - began:.1f} s")
    for program in busy:
        program.kill()
        program.wait()
    model.change_view(plot="fit")
    print(f"and the ensemble keeps {loaded / steps_a_second():.0%} of its rate")
    rate("carpet, 4 walkers with trails", 8)
    model.change_experiment(mode="release", walkers=20_000)
    rate("carpet, 20,000 released", 8)
    model.set_mode("follow")
    for name in ("menger", "percolation", "percolation3d", "vicsek", "free3d", "sponge", "carpet"):
        stalls.take()
        choose(window.controls.medium, name)
        settle(window)
        spin(0.7)
        print(f"changing to {name}: {stalls.take()}")
    print(f"memory: {process.memory_info().rss / 1e6:.0f} MB")
    stalls.stop()
    model.play(False)
    spin(4)
    process.cpu_percent()
    spin(3)
    print(f"paused: {process.cpu_percent():.1f} % of a core")
    window.close()
