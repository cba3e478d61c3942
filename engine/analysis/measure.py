"""Walk an ensemble without a window."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import replace

from sierpinski.engine.analysis.fit import DEFAULT_WINDOW, FitWindow, checked_window
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.errors import InputError, choice, positive
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.ensemble import Ensemble, prepare
from sierpinski.engine.walk.pools import Cluster, Threads
from sierpinski.engine.walk.settings import CLOCKS, WalkSettings
from sierpinski.engine.walk.tally import Tally

DEFAULT_SECONDS = 5.0
STEPS_WINDOW = (10.0, 100_000.0)  # reaches the last row of the paper's Table II

# Called about ten times a second with the run so far and the share done. Returning True stops the run.
Watcher = Callable[[Run, float], bool | None]


def new_run(
    medium: Medium, rule: str = "residence", clock: str = "time", fit: FitWindow | None = None, seed: int = 1
) -> Run:
    usual_window = STEPS_WINDOW if choice("the clock", clock, CLOCKS) == "steps" else DEFAULT_WINDOW
    window = checked_window(usual_window if fit is None else fit)
    settings = WalkSettings(medium, rule, clock, seed, math.ceil(window[1]))
    return Run(settings, Tally.empty(settings), window)


def extend(
    run: Run,
    *,
    seconds: float | None = None,
    steps: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
) -> Run:
    """Walk on for `seconds` more, or to the first whole batch that brings the total to `steps`."""
    if seconds is not None and steps is not None:
        raise InputError("give seconds or steps, not both")
    goal = math.inf if steps is None else positive("the number of steps", steps)
    limit = math.inf if steps else positive("the number of seconds", DEFAULT_SECONDS if seconds is None else seconds)
    with contextlib.closing(Cluster(scheduler) if scheduler else Threads(threads)) as pool:
        if not scheduler:
            prepare(run.settings)
        ensemble, before = Ensemble(run.settings, pool, run.tally), run.walk_seconds
        began, spent = time.perf_counter(), 0.0
        try:
            while spent < limit and ensemble.tally.steps < goal and not ensemble.immobile:
                ensemble.collect(min(0.1, limit - spent), goal)
                spent = time.perf_counter() - began
                run = replace(run, tally=ensemble.tally, walk_seconds=before + spent)
                if watcher and watcher(run, min(1.0, max(spent / limit, run.tally.steps / goal))):
                    break
        finally:
            ensemble.rest()
    return run


def measure(
    medium: Medium,
    *,
    rule: str = "residence",
    clock: str = "time",
    fit: FitWindow | None = None,
    seed: int = 1,
    seconds: float | None = None,
    steps: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
) -> Run:
    """Measure ⟨R²⟩ up to the end of the `fit` window, and fit it. The same seed and steps repeat exactly."""
    run = new_run(medium, rule, clock, fit, seed)
    return extend(run, seconds=seconds, steps=steps, threads=threads, scheduler=scheduler, watcher=watcher)
