"""`sierpinski measure`: walk an ensemble or continue a run file, and report the fit of d_w and D₀."""

import contextlib
import shutil
import time
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_figure import fit_figure
from sierpinski.engine.commands.options import (
    check_exports,
    given,
    medium_from,
    names_run_file,
    refuse_settings,
    save_figure_as_asked,
    walk_settings,
)
from sierpinski.engine.commands.outputs import backup_path
from sierpinski.engine.commands.report import Crossover, print_report
from sierpinski.engine.commands.terminal import SIGNAL_STATUS, interruptible, print_json, progress_bar, say
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import figures, runs
from sierpinski.engine.files.disk import KeptElsewhere, check_writable, past_locked_files, replacing
from sierpinski.engine.files.exports import export_points, export_several
from sierpinski.engine.measurement.fit import checked_window
from sierpinski.engine.measurement.kept import MOST_KEPT, KeptCurve
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.transport.scaling import crossover, quick_diffusivity
from sierpinski.engine.walk.ensemble import prepare

CHECKPOINT_SECONDS = 5.0
_FIRST_CHECKPOINT_SECONDS = 1.0
_RETRY_SECONDS = 60.0  # added to the wait after a checkpoint fails
_MOST_UNKNOWNS_UNASKED = 100_000  # for the exact D_w beside a finite level's run


class _Outcome(NamedTuple):
    run: Run
    signal: int | None = None  # the number of the signal that stopped the walk
    failure: Exception | None = None  # to be raised once the run has been reported


def _refitted(options: Namespace, path: str) -> Scene:
    """A run file's scene, with any fit window that was asked for."""
    refuse_settings(options, "run file")
    scene = runs.load(path)
    window = checked_window(options.fit or scene.experiment.window, scene.experiment.settings.horizon)
    refitted = tuple(replace(run, window=window) for run in scene.runs)
    return replace(scene, experiment=replace(scene.experiment, window=window), runs=refitted)


def _starting_point(options: Namespace) -> Scene:
    """The scene of the run file that was named, or a new one with no walks."""
    if names_run_file(options):
        return _refitted(options, options.medium)
    return Scene.of_run(new_run(walk_settings(options, medium_from(options)), options.fit))


class _RunFile:
    """Writes checkpoints to the --save file, if one was given.

    While that file is locked, one spare file has the latest checkpoint.
    """

    def __init__(self, path: str | None, scene: Scene) -> None:
        self._path, self._scene = path, scene
        self._spare: Path | None = None

    def save(self, run: Run) -> InputError | None:
        """Write the scene with `run` as its first run. A failure is returned, not raised."""
        if not self._path:
            return None
        outdated, failure = self._spare, None
        try:
            with past_locked_files():  # so that a locked file is reported now, and not when the command ends
                runs.save(self._path, replace(self._scene, runs=(run, *self._scene.runs[1:])))
            self._spare = None
        except KeptElsewhere as error:
            self._spare, failure = error.spare, error
        except InputError as error:
            return error
        if outdated:
            with contextlib.suppress(OSError):
                outdated.unlink()
        return failure


def _keep_a_copy(options: Namespace) -> None:
    """Back up an existing --save file before it is overwritten.

    Otherwise, repeating a command in order to resume it would lose the run that it saved.
    """
    path, backup = options.save, backup_path(options)
    if not backup:
        return
    if not runs.is_run_file(path):
        raise InputError(f"--save would overwrite {path}, which is not a run file")
    with past_locked_files(), replacing(backup) as temporary:
        shutil.copyfile(path, temporary)
    say(f"The run that was in {path} is now in {backup}")


def _walk(options: Namespace, saved: Scene) -> _Outcome:
    """Extend the first run of `saved`. With --save, it is written along the way and at the end."""
    run, run_file = saved.runs[0], _RunFile(options.save, saved)
    failure: Exception | None = None
    prepare(run.settings)  # before the signal handlers are set: there is nothing to save yet
    next_checkpoint = time.monotonic() + _FIRST_CHECKPOINT_SECONDS
    with interruptible() as caught, progress_bar("walking") as update:

        def watch(latest: Run, share: float) -> bool:
            nonlocal next_checkpoint, run
            run = latest
            update(share, f"d_w = {run.fit.d_w}" if run.fit else "")
            if time.monotonic() > next_checkpoint:
                next_checkpoint = time.monotonic() + CHECKPOINT_SECONDS
                if error := run_file.save(run):
                    say(f"sierpinski: {error}; walking on")
                    next_checkpoint += _RETRY_SECONDS
            return bool(caught)

        try:
            run = extend(run, watcher=watch, **given(options, "seconds", "steps", "threads", "scheduler"))
        except Exception as error:
            if run is saved.runs[0]:
                raise
            failure = error  # a lost cluster, say: what has been walked is still good
        if unsaved := run_file.save(run):
            if failure:
                say(f"sierpinski: {failure}")
            failure = unsaved
    return _Outcome(run, signal=caught[0] if caught else None, failure=failure)


def _walk_if_asked(options: Namespace, saved: Scene) -> _Outcome:
    """Walk a new run, or continue a run file if --seconds or --steps is given.

    Otherwise a run file's run is returned as it is.
    """
    if names_run_file(options) and not given(options, "seconds", "steps"):
        run = saved.runs[0]
        return _Outcome(run, failure=_RunFile(options.save, saved).save(run))
    outcome = _walk(options, saved)
    if outcome.signal:
        say("Stopped early; this is the run so far.")
    elif names_run_file(options) and not options.save:
        say(f"{options.medium} is unchanged: add --save to keep the longer run.")
    return outcome


def _exact_crossover(medium: Medium) -> Crossover | None:
    """The crossover to normal diffusion of a fractal's finite level.

    None unless the level conducts and is quick to solve.
    """
    diffusivity = quick_diffusivity(medium, _MOST_UNKNOWNS_UNASKED) if medium.is_self_similar else None
    if not diffusivity:
        return None
    xi, t_xi = crossover(medium, diffusivity)
    return Crossover(xi, t_xi, diffusivity)


def _export(options: Namespace, plot: FitPlot, measured: Sequence[Run]) -> None:
    """Write each --export file: a figure of the `plot`, or a table of the runs that were `measured`."""
    for path in options.export:
        if Path(path).suffix.lower() in figures.SUFFIXES:
            save_figure_as_asked(path, fit_figure(plot, options.panels, options.proportions == "slide"), options)
        elif len(measured) > 1:
            export_several(path, measured)
        else:
            export_points(path, plot)


def _runs_to_compare(options: Namespace) -> list[Run]:
    paths = [options.medium, *options.others]
    if walking := list(given(options, "seconds", "steps", "save", "scheduler")):
        raise InputError(f"--{walking[0]} takes one run: several run files are only reported and plotted")
    if len(paths) > MOST_KEPT:
        raise InputError(f"at most {MOST_KEPT} run files go on one plot, not {len(paths)}")
    for path in paths:
        if not runs.is_run_file(path):
            raise InputError(f"{path} is not a run file: to compare media, measure each with --save first")
    compared = [_refitted(options, path).runs[0] for path in paths]
    if len({run.settings.clock for run in compared}) > 1:
        raise InputError("runs that count time and runs that count steps cannot go on one plot")
    return compared


def _compare(options: Namespace) -> int:
    """Report several run files and export them on one plot, with all but the last as kept curves."""
    compared = _runs_to_compare(options)
    if options.json:
        print_json({"runs": [run.to_dict() for run in compared]})
    else:
        for run in compared:
            print_report(run, None)
            print()
    *earlier, last = compared
    # With no fingerprint, a curve is drawn even if another is of the same medium.
    kept = [replace(KeptCurve.of(run), fingerprint="") for run in earlier]
    _export(options, FitPlot([last], kept), compared)
    return 0


def _print_result(options: Namespace, run: Run, exact: Crossover | None) -> None:
    if options.json:
        print_json(run.to_dict() | {"crossover": exact._asdict() if exact else None})
    else:
        print_report(run, exact)


def run_command(options: Namespace) -> int:
    check_exports(options.export)
    if options.save:
        check_writable(options.save)
    if options.others:
        return _compare(options)
    saved = _starting_point(options)
    _keep_a_copy(options)
    run, signal, failure = _walk_if_asked(options, saved)
    exact = None if signal else _exact_crossover(run.settings.medium)
    try:
        _print_result(options, run, exact)
    except OSError as error:  # a closed terminal or pipe must not prevent the exports
        failure = failure or (None if signal else error)
    try:
        _export(
            options,
            FitPlot((run, *saved.runs[1:]), saved.view.options_of(FitAnalysis).kept, exact.D_w if exact else None),
            [run],
        )
    except InputError as error:
        if not failure:
            raise
        say(f"sierpinski: {error}")
    if failure:  # only now, so that a full disk or a lost cluster does not lose the result
        raise failure
    return SIGNAL_STATUS + signal if signal else 0
