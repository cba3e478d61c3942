"""Build media and scenes from parsed command-line options."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.commands.terminal import say
from sierpinski.engine.declared import settings_of
from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.files import decks, figures, media, runs
from sierpinski.engine.files.disk import check_writable
from sierpinski.engine.files.tours import Slide, read_slides, refuse_problems
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import TITLES, free_lattice
from sierpinski.engine.simulation.scene import Experiment, Scene, View, cut_away, suited_fit, suited_view
from sierpinski.engine.walk.settings import WalkSettings

# The value of a parsed option. argparse keeps no types; the function that is given the value checks it.
OptionValue: TypeAlias = Any


def given(options: Namespace, *names: str) -> dict[str, OptionValue]:
    """The named options that the user set, as keyword arguments.

    Unset ones are left out, so that they keep the defaults of the function that is called.
    """
    return {name: getattr(options, name) for name in names if getattr(options, name, None) is not None}


def check_exports(paths: Sequence[str]) -> None:
    """Raise InputError if an --export path has an unknown suffix or cannot be written.

    It is called before the long computation, so that a mistake is found at once.
    """
    for path in paths:
        choice("the type of --export", Path(path).suffix.lower(), (".csv", ".json", *figures.SUFFIXES))
        check_writable(path)


def save_figure_as_asked(path: str, figure: Figure, options: Namespace) -> None:
    """Write a figure with the proportions, theme, title and notes that the options ask for."""
    figure = figure.with_only(title=not options.no_title, notes=not options.no_notes)
    figures.save_figure(path, figure, options.proportions, options.theme or "light")


def names_run_file(options: Namespace) -> bool:
    return options.medium not in TITLES and runs.is_run_file(options.medium)


def names_tour(options: Namespace) -> bool:
    return Path(options.medium).suffix.lower() == ".toml"


def refuse_settings(options: Namespace, kind: str, also: tuple[str, ...] = ("rule", "seed", "clock")) -> None:
    """Refuse the options of a medium, and those in `also`, when a file of that `kind` already decides them."""
    if refused := list(given(options, *media.OPTIONS, *also)):
        raise InputError(f"--{refused[0].replace('_', '-')} cannot be changed: a {kind} has its own settings")


def _say_notes(medium: Medium) -> None:
    if medium.notes and medium.size:
        say(f"{medium.title}: {'×'.join(map(str, medium.size))} sites. {' '.join(medium.notes)}")


def medium_from(options: Namespace) -> Medium:
    """The medium that the options describe, or that of the run file that they name."""
    if names_run_file(options):
        refuse_settings(options, "run file", also=())
        return runs.load_run(options.medium).settings.medium
    medium = media.make_medium(options.medium, given(options, *media.OPTIONS))
    _say_notes(medium)
    return medium


def walk_settings(options: Namespace, medium: Medium) -> WalkSettings:
    """The settings for walks on this medium, with every one that the command line gives."""
    return WalkSettings(medium, **given(options, *(setting.name for setting in settings_of(WalkSettings))))


def _scene_of_tour(options: Namespace, tour: list[Slide]) -> Scene:
    number = given(options, "scene").get("scene", 1)  # only `render` has --scene
    if not 1 <= number <= len(tour):
        raise InputError(f"--scene must be from 1 to {len(tour)}, not {number}")
    return tour[number - 1].scene()


def _new_scene(options: Namespace) -> Scene:
    medium = medium_from(options)
    horizon, window = suited_fit(medium)
    experiment = Experiment(replace(walk_settings(options, medium), horizon=horizon), window)
    return Scene(experiment, suited_view(experiment, View()))


def _with_scene_options(scene: Scene, options: Namespace) -> Scene:
    """A copy of the scene with the command line's scene options applied.

    These options may be changed even in a scene that came from a file.
    """
    experiment = scene.experiment.with_mode(options.mode or scene.experiment.mode)
    experiment = replace(experiment, **given(options, "walkers", "pace"))
    if options.versus:
        rival = free_lattice(experiment.medium.dim) if options.versus == "free" else media.make_medium(options.versus)
        _say_notes(rival)
        experiment = replace(experiment, versus=rival)
    view = scene.view if experiment.mode == scene.experiment.mode else suited_view(experiment, scene.view)
    view = cut_away(view) if options.cutaway else view
    view = replace(view, **given(options, "viewpoint", "cutout", "ride", "dye", "layout"))
    if options.cutout and not options.viewpoint:  # only the solid view has a cut-out
        view = replace(view, viewpoint="solid")
    return replace(scene, experiment=experiment, view=view)


def opening(options: Namespace) -> tuple[Scene, list[Slide] | None]:
    """The scene that the window or a film starts with, and the tour if one was named."""
    tour = None
    if names_run_file(options):
        refuse_settings(options, "run file")
        scene = runs.load(options.medium)
    elif names_tour(options):
        refuse_settings(options, "tour")
        tour = read_slides(options.medium)
        refuse_problems(tour)
        scene = _scene_of_tour(options, tour)
    else:
        scene = _new_scene(options)
    return _with_scene_options(scene, options), tour


def slides_for_a_deck(options: Namespace) -> list[Slide]:
    """Every scene of the tour that the options name, or else the one scene that they describe. All are made."""
    scene, tour = opening(options)
    if tour is None or options.scene is not None:
        return [Slide.of(scene)]
    slides = []
    for number, its_scene in enumerate([slide.scene() for slide in tour], 1):
        with decks.naming_scene(number):
            slides.append(Slide.of(_with_scene_options(its_scene, options)))
    return slides
