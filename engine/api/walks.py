"""The public functions that measure ⟨R²⟩, keep runs and give paths."""

from pathlib import Path
from typing import Unpack

from sierpinski.engine.api.arguments import MediumOptions, MediumSource, check_callback, checked_progress
from sierpinski.engine.errors import InputError, file_path
from sierpinski.engine.exact.curve import ExactCurve, exact_curve
from sierpinski.engine.files import runs
from sierpinski.engine.files.disk import Pathlike
from sierpinski.engine.files.media import make_medium
from sierpinski.engine.measurement import measure as measuring
from sierpinski.engine.measurement.measure import Watcher
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.presets import TITLES
from sierpinski.engine.modes import Clock, Mode, Rule
from sierpinski.engine.progress import Progress
from sierpinski.engine.simulation.path_request import request_for
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.trajectories import Trajectories, trajectories_for
from sierpinski.engine.walk.settings import WalkSettings


def _checked_run(run: object) -> Run:
    if not isinstance(run, Run):
        raise InputError(f"the run must be one that measure or load_run returned, not {type(run).__name__}")
    return run


def measure(
    medium: MediumSource,
    *,
    rule: Rule = "residence",
    clock: Clock = "time",
    fit: tuple[float, float] | None = None,
    seed: int = 1,
    seconds: float | None = None,
    steps: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
    **options: Unpack[MediumOptions],
) -> Run:
    """Walk an ensemble, and fit d_w and D0 to its mean squared displacement.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        rule: "residence", in which every draw moves, or "attempt".
        clock: "time", or "steps" to count moves.
        fit: (start, end) of the fit window. Walks stop at its end. By default (10, 1e4), or (10, 1e5) for steps.
        seed: The same seed and `steps` give the same numbers on any machine.
        seconds: How long to walk. By default, 5.
        steps: In place of `seconds`: walk to the first whole batch past this many moves.
        threads: By default, one for each core.
        scheduler: The address of a Dask scheduler to send the batches to.
        watcher: Called as `watcher(run, share_done)` about ten times a second. Returning True stops the walk.

    Returns:
        The run. Its `fit` is None if there is no d_w to give, and `warning` then says why.
    """
    run = measuring.new_run(WalkSettings(make_medium(medium, options), rule, clock, seed), fit)
    return extend(run, seconds=seconds, steps=steps, threads=threads, scheduler=scheduler, watcher=watcher)


def extend(
    run: Run,
    *,
    seconds: float | None = None,
    steps: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    watcher: Watcher | None = None,
) -> Run:
    """Continue a run with more walks. The result is the same as if the run had never stopped.

    Args:
        run: From `measure`, `extend` or `load_run`. It is not changed.
        seconds: How much longer to walk. By default, 5.
        steps: In place of `seconds`: the new total of moves.
        threads, scheduler, watcher: As for `measure`.

    Returns:
        The longer run.
    """
    check_callback("watcher", watcher)
    if scheduler is not None and not isinstance(scheduler, str):
        raise InputError(f"the scheduler must be an address, not {scheduler!r}")
    return measuring.extend(
        _checked_run(run), seconds=seconds, steps=steps, threads=threads, scheduler=scheduler, watcher=watcher
    )


def save_run(path: Pathlike, run: Run) -> None:
    """Write a run file, which the window and `sierpinski measure` also open.

    Args:
        path: A file that is already there is replaced only once the new one is whole.
        run: From `measure`, `extend` or `load_run`.
    """
    runs.save_run(file_path("the file", path), _checked_run(run))


def load_run(path: Pathlike) -> Run:
    """Read a run file.

    Args:
        path: A file that `save_run`, the window or `sierpinski measure --save` wrote.

    Returns:
        The run. Of two media side by side, that of the first.
    """
    return runs.load_run(file_path("the file", path))


def curve(
    medium: MediumSource,
    *,
    fit: tuple[float, float] | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> ExactCurve:
    """Compute ⟨R²⟩(t) exactly, with no walkers, under the attempt rule; and fit it as `measure` does.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        fit: The fit window, (10, 1e4) by default. The curve runs to its end, which is at most 1e6.
        threads: By default, one for each core.
        progress: Called with the share done, from 0 to 1. On an infinite fractal it may end early.

    Returns:
        `t`, `msd` and `msd_err`, and the fit's `d_w` and `D0`. Each error is a bound.
    """
    return exact_curve(make_medium(medium, options), fit, threads, checked_progress(progress))


def _scene_of_a_run(source: object) -> Scene | None:
    """The scene of a run or a run file, or None if `source` is neither."""
    if isinstance(source, Run):
        return Scene.of_run(source)
    is_a_file = isinstance(source, str | Path) and source not in TITLES
    return runs.load(str(source)) if is_a_file and runs.is_run_file(str(source)) else None


def trajectories(
    medium: MediumSource | Run,
    *,
    walkers: int | None = None,
    until: float | None = None,
    every: float | None = None,
    absolute: bool = False,
    mode: Mode | None = None,
    rule: Rule | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> Trajectories:
    """Walk the very walkers that the window shows for a seed, and return their paths as arrays.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`; or a run, or a run file.
        walkers: How many, up to 50,000. By default, as many as the mode or the run file shows.
        until: The time at which the paths end. By default, a run file's own time, or else 1,000.
        every: The time between samples, from t = 0, as trackpy and napari assume. None gives a row for each hop.
        absolute: Give the medium's own coordinates, unwrapped, and not displacements from each start.
        mode: "follow" or "release", from one site; or "ensemble", from all over the medium.
        rule: "residence" (the default) or "attempt". A run has its own.
        seed: By default, 1. A run has its own.
        progress: Called with the share done, from 0 to 1.

    Returns:
        `t`, `positions` and `starts`, with `table()`, `time_averaged_msd()` and `plot()`. At most 30 million rows.
    """
    settings = {key: value for key, value in {"rule": rule, "seed": seed}.items() if value is not None}
    scene = _scene_of_a_run(medium)
    if scene is None:
        scene = Scene(Experiment(WalkSettings(make_medium(medium, options), **settings)))  # type: ignore[arg-type]
    elif refused := [*settings, *options]:
        raise InputError(f"{refused[0]} cannot be changed: a run has its own settings")
    return trajectories_for(request_for(scene, mode, walkers, until, every, absolute), checked_progress(progress))


def reproduce(
    out: Pathlike, seconds: float = 220.0, seed: int = 1, threads: int | None = None, progress: Progress | None = None
) -> str:
    """Regenerate the paper's figures and tables from our own walks.

    Args:
        out: The folder for the figures, the CSV tables and report.md. It is made if need be.
        seconds: How long to walk, in all.
        seed, threads: As for `measure`.
        progress: Called with the share done, from 0 to 1.

    Returns:
        The report, as Markdown.
    """
    from sierpinski.engine.commands import reproduce as reproducing

    return reproducing.reproduce(file_path("the folder", out), seconds, seed, threads, checked_progress(progress))
