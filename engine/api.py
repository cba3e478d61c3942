"""The public functions. Each checks its arguments, and leaves the work to the layers below."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from sierpinski.engine.errors import InputError, choice, file_path, whole
from sierpinski.engine.exact.curve import ExactCurve, exact_curve
from sierpinski.engine.files import drawing, runs  # noqa: F401  (importing `drawing` teaches results to draw themselves)
from sierpinski.engine.files.disk import Pathlike
from sierpinski.engine.files.media import make_medium
from sierpinski.engine.measurement import distribution as distributions
from sierpinski.engine.measurement import measure as measuring
from sierpinski.engine.measurement.distribution import Distribution
from sierpinski.engine.measurement.measure import Watcher
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Axis, Medium, axis_number
from sierpinski.engine.media.presets import TITLES
from sierpinski.engine.modes import Clock, Mode, Rule
from sierpinski.engine.progress import Progress
from sierpinski.engine.simulation.path_request import request_for
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.trajectories import Trajectories, trajectories_for
from sierpinski.engine.transport import conductivity as conductivities
from sierpinski.engine.transport import kirchhoff, scaling
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.transport.scaling import Level
from sierpinski.engine.walk.settings import WalkSettings

MediumSource = Medium | Pathlike | ArrayLike
Values = float | Sequence[float]
Crop = str | Sequence[slice | tuple[int | None, int | None]]


class MediumOptions(TypedDict, total=False):
    """The keyword options of `medium`, which the other public functions accept and pass on to it."""

    level: int | None
    hole_sigma: float
    generator: bool
    phase: Values | None
    label: Values | None
    threshold: tuple[float, float] | None
    invert: bool
    boundary: str | None
    shape: str | Sequence[int] | None
    dtype: DTypeLike | None
    fastest: str | None
    dataset: str | None
    crop: Crop | None
    p: float | None
    lattice_seed: int | None


def _checked_run(run: object) -> Run:
    if not isinstance(run, Run):
        raise InputError(f"the run must be one that measure or load_run returned, not {type(run).__name__}")
    return run


def _check_callback(name: str, callback: object) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"the {name} must be a function, not {callback!r}")


def _checked_progress(progress: Progress | None) -> Progress:
    _check_callback("progress", progress)
    return progress or (lambda _: None)


def medium(
    source: MediumSource,
    level: int | None = None,
    *,
    hole_sigma: float | None = None,
    generator: bool = False,
    phase: Values | None = None,
    label: Values | None = None,
    threshold: tuple[float, float] | None = None,
    invert: bool = False,
    boundary: str | None = None,
    shape: str | Sequence[int] | None = None,
    dtype: DTypeLike | None = None,
    fastest: str | None = None,
    dataset: str | None = None,
    crop: Crop | None = None,
    p: float | None = None,
    lattice_seed: int | None = None,
) -> Medium:
    """Make a medium, the lattice that walkers walk on, from a preset, a file or an array.

    Args:
        source: A preset's name, such as "carpet"; the path of a picture, volume or folder of slices; or an array
            or nested lists of numbers, indexed [z,] y, x.
        level: For a fractal, the finite level that repeats. None is infinitely many levels.
        hole_sigma: The holes' conductivity, where that of the kept sites is 1. By default they insulate.
        generator: Take the picture as one iteration of a fractal.
        phase: The value or values that conduct. For colours and palettes, a value is a brightness.
            With no phase, label or threshold, the lighter or higher of two values conducts.
        label: As `phase`, but for a palette these are its stored indices.
        threshold: (low, high), the range of values that conduct, ends included.
        invert: Swap what conducts and what does not.
        boundary: How a picture fills space: "mirror" (the default) or "periodic".
        shape: (X, Y[, Z]) of raw data, or of a list of values.
        dtype: The type of raw data, such as "uint16", or "uint16be" if it is big-endian.
        fastest: The axis that runs fastest in raw data or a list of values: "x" (the default) or "z".
        dataset: Which array to read, in a file that has several.
        crop: The piece to read, as "X0:X1,Y0:Y1[,Z0:Z1]" or as pairs in that order. From 0, end excluded.
        p: For percolation, the share of kept sites. By default, the threshold.
        lattice_seed: For percolation, which lattice. By default, 1.

    Returns:
        The medium. Its `notes` say how a picture was read, what conducts, and any option that was probably meant.
    """
    return make_medium(
        source,
        {
            "level": level,
            "hole_sigma": hole_sigma,
            "generator": generator,
            "phase": phase,
            "label": label,
            "threshold": threshold,
            "invert": invert,
            "boundary": boundary,
            "shape": shape,
            "dtype": dtype,
            "fastest": fastest,
            "dataset": dataset,
            "crop": crop,
            "p": p,
            "lattice_seed": lattice_seed,
        },
    )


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
    _check_callback("watcher", watcher)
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
    return exact_curve(make_medium(medium, options), fit, threads, _checked_progress(progress))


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
    return trajectories_for(request_for(scene, mode, walkers, until, every, absolute), _checked_progress(progress))


def conductivity(
    medium: MediumSource,
    method: str = "exact",
    *,
    axis: Axis | None = None,
    seconds: float = 10.0,
    rule: Rule = "residence",
    seed: int = 1,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> Conductivity:
    """Find the effective conductivity of a finite level or a picture.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        method: "exact" (Kirchhoff's laws), "walk" (from the walkers' diffusivity) or "scaling" (the paper's Eq. 11).
        axis: "x", "y" or "z", or 0, 1 or 2. By default, all.
        seconds, rule, seed, threads: For the walkers, as for `measure`. The exact method ignores them.
        progress: Called with the share done, from 0 to 1.

    Returns:
        σ along each axis, where that of the kept sites is 1. If `settled` is False, it is an upper bound.
    """
    made = make_medium(medium, options)
    is_exact = choice("the method", method, conductivities.METHODS) == "exact"
    return conductivities.conductivity(
        WalkSettings(made) if is_exact else WalkSettings(made, rule, seed=seed),
        method,
        axis=axis,
        seconds=seconds,
        threads=threads,
        progress=_checked_progress(progress),
    )


def current_density(
    medium: MediumSource, axis: Axis = 0, progress: Progress | None = None, **options: Unpack[MediumOptions]
) -> np.ndarray:
    """Solve for the current density under a unit field: a potential drop of 1 for each site.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        axis: The field's direction: "x", "y" or "z", or 0, 1 or 2.
        progress: Called with the share done, from 0 to 1.

    Returns:
        |J| at each site of one period, as float32 indexed [z,] y, x.
    """
    made = make_medium(medium, options)
    return kirchhoff.current_density(made, axis_number(axis, made.dim), _checked_progress(progress))


def exact_levels(medium: MediumSource, highest: int, **options: Unpack[MediumOptions]) -> Iterator[Level]:
    """Solve a fractal's finite levels, one after another.

    Args:
        medium: A fractal, or whatever `medium` takes, with that function's `options`.
        highest: The last level to solve.

    Returns:
        An iterator over (level, L, sigma, d_w) from level 1 on. d_w is from that level and the one before.
        sigma is the mean over the axes; each also has `sigma_by_axis` and `d_w_by_axis`.
    """
    made = make_medium(medium, options).at_level(0)  # at_level raises InputError for a picture
    return scaling.exact_levels(made, whole("the highest level", highest, 0, made.deepest))


def distribution(
    medium: MediumSource,
    t: int = 1000,
    *,
    walks: int = 400_000,
    rule: Rule = "residence",
    seed: int = 1,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> Distribution:
    """Measure how displacements along x are distributed.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        t: The time at which the displacements are sampled.
        walks: The number of walks, from 1000 to 10 million.
        rule, seed: As for `measure`.
        progress: Called with the share done, from 0 to 1.

    Returns:
        The bins `x` with their `density`, `density_err` and `gaussian`, and the `rms` and `excess_kurtosis`.
    """
    settings = WalkSettings(make_medium(medium, options), rule, seed=seed, horizon=t)
    return distributions.distribution(settings, walks, _checked_progress(progress))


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

    return reproducing.reproduce(file_path("the folder", out), seconds, seed, threads, _checked_progress(progress))
