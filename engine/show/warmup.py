"""Compile or load kernels ahead of need."""

import importlib
from collections.abc import Callable, Sequence

from sierpinski.engine.media.presets import preset
from sierpinski.engine.show.crowd import Crowd
from sierpinski.engine.show.setup import Scene, Setup
from sierpinski.engine.show.trajectory import Replay
from sierpinski.engine.walk.ensemble import prepare
from sierpinski.engine.walk.settings import Settings

# One medium for each compiled form of the walk
_FORMS = (("sponge", 0.0), ("carpet", 0.0), ("vicsek", 0.0), ("menger", 0.0), ("carpet", 0.5), ("sponge", 0.5))


def prepare_drawing(replay: Replay) -> None:
    """The kernels that the thread that draws a path will call."""
    path = replay.upto(1, 0)
    path.line(1, path.bounds(), 100)
    path.visits(1, path.bounds(), 10)


def prepare_setup(setup: Setup) -> None:
    """All that is slow only the first time, so that neither the fit's reader nor the drawing pays for it."""
    for settings in setup.all_settings:
        prepare(settings)
        _ = settings.medium.problem
    if setup.medium.dim == 3:
        importlib.import_module("scipy.ndimage")  # for cut-aways


def prepare_scenes(scenes: Sequence[Scene]) -> None:
    for scene in scenes:
        prepare_setup(scene.setup)


def fill_cache(progress: Callable[[float], object] = lambda _: None) -> None:
    for name, holes in _FORMS:
        prepare(Settings(preset(name, 1, holes)))
    replay = Crowd(preset("free3d"), "residence", 1, 1, None, trails=False).replay(0)
    replay.upto(300_000)
    prepare_drawing(replay)
