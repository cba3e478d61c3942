"""Compile or load kernels ahead of need."""

import importlib
from collections.abc import Callable

from sierpinski.engine.exact.spectrum import spectrum_of
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW
from sierpinski.engine.media.presets import preset
from sierpinski.engine.simulation.crowd import Crowd
from sierpinski.engine.simulation.path_statistics import Question, finished, statistics_of
from sierpinski.engine.simulation.replay import Replay
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.transport.kirchhoff import exact
from sierpinski.engine.walk.ensemble import prepare
from sierpinski.engine.walk.settings import WalkSettings

# One medium for each compiled form of the walk
_FORMS = (("sponge", 0.0), ("carpet", 0.0), ("vicsek", 0.0), ("menger", 0.0), ("carpet", 0.5), ("sponge", 0.5))
_LEVEL_WITH_MULTIGRID = 5


def prepare_inspecting(replay: Replay) -> None:
    """Compile or load the kernels that read a path, some of which are called in the drawing thread."""
    path = replay.upto(1, 0)
    path.bonds(path.bounds)
    path.cells(path.bounds, 10)
    path.heat_map(path.bounds, 10, is_time=False)
    finished(statistics_of(replay, Question(0, 2, 2, DEFAULT_WINDOW), with_squares=False))


def prepare_experiment(experiment: Experiment) -> None:
    """Do an experiment's one-time slow work in advance: kernels, tables, connectivity and imports.

    Then neither reading the fit nor drawing has to wait for it.
    """
    for settings in experiment.all_settings:
        prepare(settings)
        _ = settings.medium.problem
    if experiment.medium.dim == 3 or experiment.mode == "release":
        importlib.import_module("scipy.ndimage")  # for surfaces and dye


def fill_cache(progress: Callable[[float], object] = lambda _: None) -> None:
    for name, holes in _FORMS:
        prepare(WalkSettings(preset(name, 1, holes)))
    exact(preset("carpet", _LEVEL_WITH_MULTIGRID), [0])
    spectrum_of(preset("carpet", 1), 10, 1, lambda _: None)
    replay = Crowd(WalkSettings(preset("free3d")), 1, None, trails=False).replay(0)
    prepare_inspecting(replay)
