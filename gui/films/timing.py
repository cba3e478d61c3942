"""How long a film lasts, and the walkers' time in each of its frames. It needs no Qt."""

from dataclasses import replace

import numpy as np

from sierpinski.engine.errors import InputError, number
from sierpinski.engine.modes import LONGEST_SECONDS
from sierpinski.engine.simulation.clock import seconds_to_reach, time_after
from sierpinski.engine.simulation.scene import FASTEST, SLOWEST, Scene

USUAL_SECONDS = 10.0
_HOLD_SECONDS = 2.0  # at the end of a film of Ensemble mode


def seconds_until(scene: Scene, until: float) -> float:
    """The seconds that the scene takes to reach a time, at its own pace."""
    mode = scene.experiment.mode
    return (seconds_to_reach(mode, until) - seconds_to_reach(mode, scene.time)) / scene.experiment.pace


def usual_seconds(scene: Scene) -> float:
    """A film's default length: the scene's own, if it has one. In Ensemble mode it is the whole measurement's."""
    if scene.seconds is not None:
        return scene.seconds
    if scene.experiment.mode != "ensemble" or scene.paused:
        return USUAL_SECONDS
    return float(np.clip(round(seconds_until(scene, scene.experiment.last_time) + _HOLD_SECONDS), 1, LONGEST_SECONDS))


def frame_count(seconds: float, fps: int) -> int:
    return max(1, round(seconds * fps))


def check_until(scene: Scene, until: float) -> None:
    """Refuse a time that the scene's walkers cannot reach, or have reached already."""
    last_time = scene.experiment.last_time
    if scene.experiment.mode == "ensemble" and until > last_time:
        raise InputError(f"Ensemble mode stops at the end of the fit window, t = {last_time:,g}, before {until:,g}")
    if until <= scene.time:
        raise InputError(f"the film must end after t = {scene.time:,g}, where the scene starts")
    number("the time at which the film ends", until, scene.time, last_time)


def paced_to_end_at(scene: Scene, until: float, seconds: float) -> Scene:
    """A copy of the scene that plays, at the pace that takes it to the time `until` in so many seconds."""
    check_until(scene, until)
    pace = float(np.clip(scene.experiment.pace * seconds_until(scene, until) / seconds, SLOWEST, FASTEST))
    inspection = scene.inspection.live() if scene.inspection else None
    return replace(scene, experiment=replace(scene.experiment, pace=pace), inspection=inspection, paused=False)


def times_of_frames(scene: Scene, until: float, count: int) -> list[float]:
    """The walkers' time in each of `count` frames, of which the last is at exactly `until`."""
    mode = scene.experiment.mode
    played = np.linspace(seconds_to_reach(mode, scene.time), seconds_to_reach(mode, until), count)
    return [*(time_after(mode, seconds) for seconds in played[:-1].tolist()), until]
