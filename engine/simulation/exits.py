"""When and where the followed walkers first leave each of the nested boxes round their start."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.measurement.escape import FARTHEST, base_of, radii_up_to
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.simulation.scene import LAST_TIME, Experiment
from sierpinski.engine.simulation.simulation import crowd_of


class Exits(NamedTuple):
    """One pane's exits. A time is infinite if the walker is still inside when the scene's clock ends."""

    times: np.ndarray  # (walkers, boxes)
    sites: np.ndarray  # (walkers, boxes, d), from the origin


def box_radii(medium: Medium) -> list[int]:
    """The distances from the start to the walls of the boxes that the scene draws."""
    return radii_up_to(base_of(medium), FARTHEST)


def exits_of(experiment: Experiment, progress: Progress = ignore_progress) -> tuple[Exits, ...]:
    """Walk the followed walkers again, and find their exits in each pane."""
    found = []
    for pane, settings in enumerate(experiment.all_settings):
        walkers = crowd_of(experiment, pane, trails=False).walkers_at_their_start(slice(None))
        ticks, sites, _ = walkers.exits(box_radii(settings.medium), LAST_TIME)
        found.append(Exits(ticks / TICKS, sites[..., : settings.medium.dim]))
    return tuple(found)
