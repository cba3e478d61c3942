"""From the clicker's key to the next scene on screen, at 1920×1080."""

import time

from support.display import isolate


def main():
    isolate("1920x1080")
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import open_window, press, spin, until

    window = open_window()
    tune_interpreter()
    count, waits = len(window.presenter.tour), []

    def shown():
        frame = window.scene_widget.renderer.frame
        whole = frame.current is not None or not frame.view.current
        return not window.model.starting and frame.snapshot.number == window.model.running.number and whole

    for key in ["F5"] + ["PgDown"] * (count - 1) + ["PgUp"] * (count - 1):
        began = time.perf_counter()
        press(window, key)
        until(shown)
        waits.append(time.perf_counter() - began)
        spin(1.5)
    print("forwards, ms: ", *(f"{1000 * wait:.0f}" for wait in waits[:count]))
    print("backwards, ms:", *(f"{1000 * wait:.0f}" for wait in waits[count:]))
    window.close()
