"""Scrubbing a path of 10⁷ steps, changing its range and going to a stay: from the mouse to the drawn frame.

That frame has the other walkers rewound too.
"""

import time

import numpy as np
import psutil

from support.display import isolate

_LOOKS = (("time", None), ("time", 1500.0), ("time", 300.0), ("time", 11.0), ("heat", None), ("time_spent", None))
_TRIALS = 15


def main():
    isolate("1280x720")
    from sierpinski.engine.simulation.inspection import Inspection, WalkerId
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import choose, open_window, settle, spin, until

    window, process, rng = open_window("--pace", "250000"), psutil.Process(), np.random.default_rng(1)
    tune_interpreter()
    model, tab, scene = window.model, window.path_bar, window.scene_widget
    painted = {}

    def note(*_):
        frame = scene.renderer.frame
        findings = frame.snapshot.findings
        if findings and not findings.is_rewinding and findings.inspection not in painted:
            scene.repaint()
            painted[findings.inspection] = time.perf_counter()

    def timed(act):
        waits = []
        for trial in range(_TRIALS):
            painted.clear()
            began = time.perf_counter()
            act(trial)
            until(lambda: model.inspection in painted)
            waits.append(1000 * (painted[model.inspection] - began))
            spin(0.1)
        return f"{np.median(waits):.0f} ms, at worst {max(waits):.0f}"

    def scrub(_):
        tab.timeline.scrubbed.emit(int(rng.integers(tab.path.steps)))

    def change_range(_):
        tab.timeline.range_moved.emit(*np.sort(rng.integers(tab.path.steps, size=2)).tolist())

    model.ticked.connect(note)
    for name in ("carpet", "sponge"):
        choose(window.controls.medium, name)
        model.play(True)
        settle(window)
        until(lambda: model.running.crowds[0].moves[0] >= 1e7)
        model.play(False)
        model.change_view(plot="inspect")
        settle(window)
        before, began = process.memory_info().rss, time.perf_counter()
        model.inspect(whole := Inspection(WalkerId(0), stay_width=9))
        until(lambda: model.running.findings and model.running.findings.is_complete)
        print(f"{name}: {tab.path.steps:,} steps replayed and searched in {time.perf_counter() - began:.1f} s")
        until(lambda: model.running.surveys and 0 in model.running.surveys[0].plotted)
        print(f"  its statistics were plotted after {time.perf_counter() - began:.1f} s")
        for look, span in _LOOKS:
            choose(window.buttons.colouring, look)
            model.inspect(whole)
            model.change_view(centre=None, span=span)
            spin(2)
            print(f"  {look}, span {span}: scrubbing {timed(scrub)}; a range {timed(change_range)}", end="")
            model.inspect(whole)
            until(lambda: model.up_to_date and model.running.findings.is_complete)
            print(
                f"; a stay {timed(lambda trial: tab.timeline.stay_chosen.emit(1 + trial % 5))}" if span is None else ""
            )
        print(f"  memory added: {(process.memory_info().rss - before) / 1e6:.0f} MB")
    window.close()
