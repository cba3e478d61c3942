"""Scrubbing a path of 10⁷ steps, from moving the slider to the drawn frame."""

import time

import numpy as np
import psutil

from support.display import isolate


def main():
    isolate("1280x720")
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import choose, open_window, settle, spin, until

    window, process, rng = open_window("--walkers", "1", "--pace", "250000"), psutil.Process(), np.random.default_rng(1)
    tune_interpreter()
    model, tab = window.model, window.tabs.by_key["inspect"]
    painted = {}

    def note(*_):
        if (step := window.scene_widget.renderer.frame.timeline_step) not in painted:
            window.scene_widget.repaint()
            painted[step] = time.perf_counter()

    model.ticked.connect(note)
    for name in ("carpet", "sponge"):
        choose(window.controls.medium, name)
        model.play(True)
        settle(window)
        until(lambda: model.running.crowds[0].moves[0] >= 1e7)
        model.play(False)
        settle(window)
        before, began = process.memory_info().rss, time.perf_counter()
        model.select(0)
        until(lambda: tab.timeline.maximum() == model.running.crowds[0].moves[0])
        print(f"{name}: {tab.path.steps:,} steps replayed in {time.perf_counter() - began:.1f} s")
        most = before
        for look, span in (("time", None), ("time", 1500.0), ("time", 300.0), ("time", 11.0), ("heat", None)):
            choose(tab.colouring, look)
            model.change_view(centre=None, span=span)
            spin(3)
            waits = []
            for step in rng.integers(tab.path.steps, size=30).tolist():
                began = time.perf_counter()
                tab.timeline.setValue(step)
                until(lambda step=step: step in painted)
                waits.append(1000 * (painted.pop(step) - began))
                most = max(most, process.memory_info().rss)
                spin(0.05)
            print(f"  {look}, span {span}: median {np.median(waits):.0f} ms, worst {max(waits):.0f} ms")
        print(f"  memory added: {(most - before) / 1e6:.0f} MB")
    window.close()
