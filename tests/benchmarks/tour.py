"""Each scene of the tour at 1920×1080: from the clicker's key to its first frame, and its frame rate.

`tour retina` gives the frame rates of Follow at 1920×1080, and then at 3024×1758 with 2× scaling.
`tour pictures FOLDER` also saves each scene there.
"""

import os
import subprocess
import sys
import time

from support.display import isolate

_SECONDS_TO_ADAPT, _SECONDS_MEASURED = 2, 3


def _frame_rate(window):
    from support.driver import spin

    spin(_SECONDS_TO_ADAPT)
    frames, began = window.scene_widget.frames_drawn, time.perf_counter()
    spin(_SECONDS_MEASURED)
    return (window.scene_widget.frames_drawn - frames) / (time.perf_counter() - began)


def _window(size):
    isolate(size)
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import open_window

    window = open_window()
    tune_interpreter()
    return window


def _on_a_screen(size):
    window = _window(size)
    import sierpinski
    from support.driver import press, settle

    press(window, "Shift+F5")
    for name in ("carpet", "sponge"):
        window.model.set_medium(sierpinski.medium(name))
        settle(window)
        print(f"{size}, {name}: {_frame_rate(window):.0f} fps", flush=True)
    window.close()


def _scenes(folder):
    window = _window("1920x1080")
    from sierpinski.gui.talk.route import running_order
    from support.driver import press, until

    def is_shown():
        frame, renderer = window.model.frame(), window.scene_widget.renderer
        is_whole = frame is not None and (frame.current is not None or not frame.view.current)
        is_this_one = window.model.requested.caption == window.caption.text
        if window.words.text or not window.model.view.shows_the_scene:
            return is_whole and is_this_one
        return is_whole and is_this_one and renderer.frame.snapshot.number == frame.snapshot.number and renderer.ready

    for number in range(1, len(running_order(window.presenter.tour.slides)) + 1):
        began = time.perf_counter()
        press(window, "F5" if number == 1 else "PgDown")
        until(is_shown)
        waited = time.perf_counter() - began
        rate = _frame_rate(window)
        print(f"scene {number}: {1000 * waited:.0f} ms" + (f", {rate:.0f} fps" if rate else ""), flush=True)
        if folder:
            window.grab().save(f"{folder}/scene{number:02}.png")
    window.close()


def main(what=None, argument=None):
    if what == "retina":
        for size, factor in (("1920x1080", "1"), ("3024x1758", "2")):
            command = [sys.executable, "-m", "benchmarks", "tour", "screen", size]
            subprocess.run(command, env=os.environ | {"QT_SCALE_FACTOR": factor}, check=True)
    elif what == "screen":
        _on_a_screen(argument)
    else:
        if argument:
            os.makedirs(argument, exist_ok=True)
        _scenes(argument)
