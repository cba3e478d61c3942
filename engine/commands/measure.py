"""`sierpinski measure`."""

import os
import shutil
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from sierpinski.engine.analysis.estimate import Estimate, count_in_words
from sierpinski.engine.analysis.fit import checked_window
from sierpinski.engine.analysis.measure import extend, new_run
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import fit_charts
from sierpinski.engine.commands.options import given, medium_from, names_run_file, refuse_settings
from sierpinski.engine.commands.terminal import interruptible, print_json, print_table, progress_bar, say
from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.files import figures, runs
from sierpinski.engine.files.disk import check_writable, replacing
from sierpinski.engine.files.exports import export_points
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.transport.scaling import crossover, quick_diffusivity
from sierpinski.engine.walk.ensemble import prepare

CHECKPOINT_SECONDS = 5.0


def _report(run: Run, marks: dict[str, float] | None) -> None:
    settings, tally, name = run.settings, run.tally, "t" if run.settings.clock == "time" else "n"
    print(f"{settings.medium.title}: {settings.rule} rule, seed {settings.seed}")
    print(f"{tally.walks:,} walks, {count_in_words(tally.steps)} steps in {run.walk_seconds:.1f} s\n")
    rows = [[name, "⟨R²⟩", "δ(n)" if name == "n" else "⟨R²⟩/2dt"]]
    for p in run.points():
        if str(p["t"]).rstrip("0") in ("1", "3") or p["t"] == settings.horizon:
            free = 2 * settings.medium.dim * p["t"]
            last = (p["delta"], p["delta_err"]) if name == "n" else (p["msd"] / free, p["msd_err"] / free)
            rows.append(
                [f"{p['t']:,}", str(Estimate(p["msd"], p["msd_err"])), "" if None in last else str(Estimate(*last))]
            )
    if len(rows) > 1:
        print_table(rows)
    if fit := run.fit:
        print(f"\nFit over {run.window[0]:,g} ≤ {name} ≤ {run.window[1]:,g}")
        beside = {key: f"{run.published['source']}: {value}" for key, value in run.published.items()}
        rows = [
            ["d_w", str(fit.d_w), beside.get("d_w", "")],
            ["D0", str(fit.D0), beside.get("D0", "per step, not per unit of time" * (name == "n"))],
        ]
        rows.append(["drift", str(fit.drift), "d_w in the later half of the window, less the earlier"])
        rows += [[e.symbol, str(e.estimate), e.meaning] for e in run.exponents.values()]
        print_table(rows, "<<<")
    if marks:
        print(f"\nCrossover: ξ = {marks['xi']:,}, t_ξ = {marks['t_xi']:,.1f}, exact D_w = {marks['D_w']:.6f}")
    if run.warning:
        print(f"\n{run.warning}")


def _starting_point(options: Namespace) -> Scene:
    if not names_run_file(options):
        return Scene.of_run(new_run(medium_from(options), **given(options, "rule", "clock", "fit", "seed")))
    refuse_settings(options, "run file")
    scene = runs.load(options.medium)
    window = checked_window(options.fit or scene.experiment.window, scene.experiment.settings.horizon)
    refitted = tuple(replace(run, window=window) for run in scene.runs)
    return replace(scene, experiment=replace(scene.experiment, window=window), runs=refitted)


def _save(path: str | None, saved: Scene, run: Run) -> InputError | None:
    try:
        if path:
            runs.save(path, replace(saved, runs=(run, *saved.runs[1:])))
    except InputError as error:
        return error
    return None


def _keep_a_copy(options: Namespace) -> None:
    """Repeating a command in order to resume it must not cost the run that it saved."""
    path = options.save
    if not (path and os.path.isfile(path) and os.path.getsize(path)):
        return
    if not runs.is_run_file(path):
        raise InputError(f"--save would overwrite {path}, which is not a run file")
    if not (os.path.exists(options.medium) and os.path.samefile(path, options.medium)):
        with replacing(f"{path}.bak") as temporary:
            shutil.copyfile(path, temporary)
        say(f"The run that was in {path} is now in {path}.bak")


def _walk(options: Namespace, saved: Scene) -> tuple[Run, int, InputError | None]:
    """The longer run, saved if that was asked for; the signal that stopped it, or 0; and any failure."""
    run, failure = saved.runs[0], None
    prepare(run.settings)  # before the handlers: there is nothing to keep yet
    due = time.monotonic() + 1
    with interruptible() as caught, progress_bar("walking") as update:

        def watch(latest: Run, share: float) -> bool:
            nonlocal due, run
            run = latest
            update(share, f"d_w = {run.fit.d_w}" if run.fit else "")
            if options.save and time.monotonic() > due:
                due = time.monotonic() + CHECKPOINT_SECONDS
                if error := _save(options.save, saved, run):
                    say(f"sierpinski: {error}; walking on")
                    due += 12 * CHECKPOINT_SECONDS
            return bool(caught)

        try:
            run = extend(run, watcher=watch, **given(options, "seconds", "steps", "threads", "scheduler"))
        except InputError as error:
            if run is saved.runs[0]:
                raise
            failure = error  # a lost cluster, say: what has been walked is still good
        failure = _save(options.save, saved, run) or failure
    return run, caught[0] if caught else 0, failure


def run_command(options: Namespace) -> int:
    for path in options.export:
        choice("the type of --export", Path(path).suffix.lower(), (".csv", ".json", *figures.SUFFIXES))
    for path in filter(None, (options.save, *options.export)):
        check_writable(path)
    saved = _starting_point(options)
    _keep_a_copy(options)
    if names_run_file(options) and not given(options, "seconds", "steps"):
        run, stopped, failure = saved.runs[0], 0, _save(options.save, saved, saved.runs[0])
    else:
        run, stopped, failure = _walk(options, saved)
        if stopped:
            say("Stopped early; this is the run so far.")
        elif names_run_file(options) and not options.save:
            say(f"{options.medium} is unchanged: add --save to keep the longer run.")
    medium, marks = run.settings.medium, None
    diffusivity = quick_diffusivity(medium, 100_000) if medium.is_self_similar and not stopped else None
    if diffusivity:
        marks = dict(zip(("xi", "t_xi", "D_w"), (*crossover(medium, diffusivity), diffusivity), strict=True))
    print_json(run.to_dict() | {"crossover": marks}) if options.json else _report(run, marks)
    if failure:  # only now, so that a full disk does not lose the result
        raise failure
    for path in options.export:
        if Path(path).suffix.lower() in figures.SUFFIXES:
            figures.save_charts(path, fit_charts([run], diffusivity), medium.title)
        else:
            export_points(path, run)
    return 128 + stopped if stopped else 0
