"""Walk an ensemble without a window."""

import contextlib
import math
import time
from collections.abc import Callable
from dataclasses import replace

from sierpinski.engine.errors import InputError, positive
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW, FEWEST_WALKS, FitWindow, checked_window
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.notation import plain_number
from sierpinski.engine.walk.ensemble import Ensemble, free_steps, prepare
from sierpinski.engine.walk.pools import Cluster, Threads
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally

DEFAULT_SECONDS = 5.0
STEPS_WINDOW = (10.0, 100_000.0)  # reaches the last row of the paper's Table II
_WATCH_SECONDS = 0.1
# A step target is unreachable if, on a lattice with no holes, the walks that it needs would make more steps than both
# of these limits.
_MOST_FREE_STEPS, _MOST_FREE_STEPS_FOR_EACH_STEP = 1e12, 1e4
_STEPS_MISSED_BY_CHANCE = 10  # added to those made, so that a slow start is not taken for the rate

# Called about ten times a second with the run so far and the share done. Returning True stops the run.
Watcher = Callable[[Run, float], bool | None]


def new_run(settings: WalkSettings, fit: FitWindow | None = None) -> Run:
    """A run with no walks yet. Whatever the settings' horizon, its walks will last to the end of the `fit` window."""
    usual_window = STEPS_WINDOW if settings.clock == "steps" else DEFAULT_WINDOW
    start, end = checked_window(usual_window if fit is None else fit)
    settings = replace(settings, horizon=math.ceil(end))
    return Run(settings, Tally.empty(settings), window=(start, end))


def _limits(seconds: float | None, steps: float | None, work: float | None) -> tuple[float, float, float]:
    """The seconds, the steps and the work at which to stop. Only one of them is finite."""
    if seconds is not None and steps is not None:
        raise InputError("give seconds or steps, not both")
    if work is not None:
        return math.inf, math.inf, positive("the amount of work", work)
    if steps is not None:
        return math.inf, positive("the number of steps", steps), math.inf
    return positive("the number of seconds", DEFAULT_SECONDS if seconds is None else seconds), math.inf, math.inf


def _check_within_reach(run: Run, steps: float) -> None:
    """Raise InputError once it is clear that the walkers move too seldom to reach a total of `steps`."""
    tally = run.tally
    may_be_immobile = not tally.steps and not run.settings.medium.hole_sigma  # an immobile run ends with no error
    if tally.walks < FEWEST_WALKS or may_be_immobile:
        return
    times_as_long = steps / (tally.steps + _STEPS_MISSED_BY_CHANCE)
    if times_as_long * free_steps(run.settings, tally) > max(_MOST_FREE_STEPS, _MOST_FREE_STEPS_FOR_EACH_STEP * steps):
        raise InputError(
            f"walkers hardly move on this medium: {tally.walks:,} walks made {tally.steps:,} steps, "
            f"so {plain_number(steps)} steps are out of reach. Give seconds in place of steps."
        )


def extend(
    run: Run,
    *,
    seconds: float | None = None,
    steps: float | None = None,
    work: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
) -> Run:
    """Continue a run for `seconds` more, or to the first whole batch that brings the total to `steps` or to `work`.

    `work` is as `work_done` counts it. It repeats as exactly as `steps`, and is reached on any medium.
    """
    most_seconds, most_steps, most_work = _limits(seconds, steps, work)
    with contextlib.closing(Cluster(scheduler) if scheduler else Threads(threads)) as pool:
        if isinstance(pool, Cluster):  # the clock starts only when the work does
            pool.wait_for_a_worker(run.settings, lambda: watcher and watcher(run, 0.0))
        else:
            prepare(run.settings)
        ensemble = Ensemble(run.settings, pool, run.tally)
        earlier_seconds = run.walk_seconds
        began = time.perf_counter()
        spent = 0.0
        try:
            while spent < most_seconds and ensemble.tally.steps < most_steps and ensemble.work < most_work:
                if ensemble.immobile and not run.settings.medium.hole_sigma:  # conducting holes hold no one for ever
                    break
                if steps is not None:
                    _check_within_reach(run, most_steps)
                ensemble.collect(min(_WATCH_SECONDS, most_seconds - spent), most_steps, most_work)
                spent = time.perf_counter() - began
                run = replace(run, tally=ensemble.tally, walk_seconds=earlier_seconds + spent)
                share_done = max(spent / most_seconds, run.tally.steps / most_steps, ensemble.work / most_work)
                if watcher and watcher(run, min(1.0, share_done)):
                    break
        finally:
            ensemble.rest()
    return run
