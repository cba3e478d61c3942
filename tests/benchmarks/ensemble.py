"""Ensemble mode against Release, presenting at 1920×1080 in software GL. Its arguments are presets."""

import time

import psutil

from benchmarks.window import Stalls
from support.display import isolate

_SECONDS_OF_RELEASE = 12


def main(*names):
    isolate("1920x1080")
    import sierpinski
    from sierpinski.gui.launch import tune_interpreter
    from support.driver import open_window, press, settle, spin

    window, process, most_memory = open_window(), psutil.Process(), 0
    tune_interpreter()
    press(window, "Shift+F5")
    model, scene, stalls = window.model, window.scene_widget, Stalls()

    def watch(has_finished):
        """The seconds that it took, and the frames a second."""
        nonlocal most_memory
        model.reset()
        settle(window)
        stalls.take()
        frames, began = scene.frames_drawn, time.perf_counter()
        while not has_finished(time.perf_counter() - began):
            spin(0.1)
            most_memory = max(most_memory, process.memory_info().rss)
        seconds = time.perf_counter() - began
        return seconds, (scene.frames_drawn - frames) / seconds

    for name in names or ("carpet", "sponge", "vicsek"):
        model.set_medium(sierpinski.medium(name))
        model.set_mode("release")
        settle(window)
        spin(2)
        _, release_rate = watch(lambda seconds: seconds > _SECONDS_OF_RELEASE)
        print(f"{name}, release: {release_rate:.0f} fps; {stalls.take()}", flush=True)
        model.set_mode("ensemble")
        for walkers in (20_000, 50_000):
            model.change_experiment(walkers=walkers)
            seconds, rate = watch(lambda _: model.running.time >= model.experiment.last_time)
            print(f"{name}, an ensemble of {walkers:,}: {rate:.0f} fps, {rate / release_rate:.0%} of release;", end=" ")
            print(f"{stalls.take()}; t = {model.running.time:,.0f} after {seconds:.1f} s", flush=True)
    print(f"memory: {most_memory / 1e6:.0f} MB at most")
    window.close()
