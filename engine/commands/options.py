"""From parsed options to media and scenes."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from sierpinski.engine.commands.terminal import say
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import media, runs
from sierpinski.engine.files.tours import load_tour
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import TITLES, free_lattice
from sierpinski.engine.simulation.scene import Experiment, Scene, View, opens_cut_away, usual_horizon
from sierpinski.engine.walk.settings import WalkSettings


def given(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if getattr(options, name, None) is not None}


def names_run_file(options: Namespace) -> bool:
    return options.medium not in TITLES and runs.is_run_file(options.medium)


def refuse_settings(options: Namespace, kind: str, also: tuple[str, ...] = ("rule", "seed", "clock")) -> None:
    for name in given(options, *media.OPTIONS, *also):
        raise InputError(f"--{name.replace('_', '-')} cannot be changed: a {kind} has its own settings")


def _with_notes_said(medium: Medium) -> Medium:
    if medium.notes and medium.size:
        say(f"{medium.title}: {'×'.join(map(str, medium.size))} sites. {' '.join(medium.notes)}")
    return medium


def medium_from(options: Namespace) -> Medium:
    if names_run_file(options):
        refuse_settings(options, "run file", also=())
        return runs.load_run(options.medium).settings.medium
    medium = media.make_medium(options.medium, given(options, *media.OPTIONS))
    return _with_notes_said(medium)


def opening(options: Namespace) -> tuple[Scene, list[Scene] | None]:
    """What the window or a film starts with, and the tour if one was named."""
    tour = None
    if names_run_file(options):
        refuse_settings(options, "run file")
        scene = runs.load(options.medium)
    elif Path(options.medium).suffix.lower() == ".toml":
        refuse_settings(options, "tour")
        tour, number = load_tour(options.medium), getattr(options, "scene", 1)
        if not 1 <= number <= len(tour):
            raise InputError(f"--scene must be from 1 to {len(tour)}, not {number}")
        scene = tour[number - 1]
    else:
        medium = medium_from(options)
        settings = WalkSettings(medium, horizon=usual_horizon(medium), **given(options, "rule", "seed"))
        scene = Scene(Experiment(settings), View(cutaway=opens_cut_away(medium)))
    experiment = replace(
        scene.experiment.with_mode(options.mode or scene.experiment.mode), **given(options, "walkers", "pace")
    )
    if options.versus:
        rival = free_lattice(experiment.medium.dim) if options.versus == "free" else media.make_medium(options.versus)
        experiment = replace(experiment, versus=_with_notes_said(rival))
    return replace(scene, experiment=experiment, view=replace(scene.view, **given(options, "cutaway"))), tour
