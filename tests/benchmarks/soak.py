"""Memory over a long run and many resets: `soak [MINUTES]`."""

import psutil

from support.display import isolate


def main(minutes="30"):
    isolate("1280x720")
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import open_window, settle, spin

    window = open_window()
    tune_interpreter()

    def growth(name, warm_up, work):
        warm_up()
        before = psutil.Process().memory_info().rss
        work()
        after = psutil.Process().memory_info().rss
        print(f"{name}: {before / 1e6:.0f} MB to {after / 1e6:.0f} MB, {after / before - 1:+.1%}", flush=True)

    def reset(times):
        for _ in range(times):
            window.model.reset()
            settle(window)
            spin(0.3)

    growth(f"{minutes} minutes of walking", lambda: spin(60), lambda: spin(60 * float(minutes)))
    growth("200 resets", lambda: reset(20), lambda: reset(200))
    window.close()
