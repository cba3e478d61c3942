"""Everything that one picture of the scene depends on."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.scene import View
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.simulation.trajectory import Moments
from sierpinski.engine.studies import CurrentMap
from sierpinski.gui.style.theme import Theme

_SECONDS_A_LEVEL = {"build": 1.6, "pullback": 2.4}
_BUILT_SIDE = {2: 243, 3: 81}  # by dimension: sites, roughly, across the block that is built
_PULLBACK_LEVELS = 12  # and then it starts again


class Construction(NamedTuple):
    """One moment of a motion that shows how a fractal is made, in place of walkers."""

    motion: str  # "build" adds finer and finer holes; "pullback" frames larger and larger blocks
    block_levels: int  # of the block that fills the view
    levels_drawn: int  # of that block, from the coarsest
    seconds_at_level: float  # since the finest of those appeared


@dataclass(frozen=True, eq=False)
class Frame:
    """A pane is the part of the picture for one medium: 0 for the first, and 1 for its rival."""

    snapshot: Snapshot
    view: View
    theme: Theme
    seconds: float = 0.0  # played since the scene opened, which drives the view's motion
    timeline_step: int | None = None  # None keeps up with the live walker
    current: CurrentMap | None = None  # of the first medium

    @property
    def media(self) -> list[Medium]:
        return [settings.medium for settings in self.snapshot.experiment.all_settings]

    @property
    def dim(self) -> int:
        return self.snapshot.experiment.medium.dim

    @property
    def released(self) -> bool:
        return self.snapshot.experiment.mode == "release"

    @property
    def free_radius(self) -> float:
        """The RMS distance, in sites, that free diffusion would have reached."""
        return (2 * self.dim * self.snapshot.time) ** 0.5

    def origin(self, pane: int) -> np.ndarray:
        """The site (d,) that the shown walkers started from. All drawing is relative to it."""
        return self.snapshot.crowds[pane].origin

    def current_in(self, pane: int) -> CurrentMap | None:
        return self.current if pane == 0 else None

    @cached_property
    def construction(self) -> Construction | None:
        medium, motion = self.media[0], self.view.motion
        if motion not in _SECONDS_A_LEVEL or not medium.is_self_similar or (motion == "pullback" and self.dim == 3):
            return None
        levels_passed = int(self.seconds / _SECONDS_A_LEVEL[motion])
        block_levels = round(np.log(_BUILT_SIDE[self.dim]) / np.log(medium.base))
        if motion == "build":
            block_levels = min(block_levels, medium.level or block_levels)
            drawn = min(levels_passed, block_levels)
            return Construction(motion, block_levels, drawn, self.seconds - drawn * _SECONDS_A_LEVEL[motion])
        block_levels += levels_passed % _PULLBACK_LEVELS - 1
        return Construction(motion, block_levels, block_levels, self.seconds)

    @property
    def walkers_shown(self) -> bool:
        return self.construction is None and self.current is None

    def shows_path_in(self, pane: int) -> bool:
        """Whether this pane has an inspected walker's path."""
        return pane == 0 and self.subject is not None and self.walkers_shown

    @property
    def shows_heat_map(self) -> bool:
        is_wanted = self.walkers_shown and self.snapshot.trajectory is not None and self.view.path == "heat"
        return is_wanted and (self.dim == 2 or self.is_solid)

    @property
    def is_solid(self) -> bool:
        """Whether this is the solid view of a 3D medium."""
        return self.dim == 3 and self.view.is_solid(inspecting=self.snapshot.trajectory is not None)

    @property
    def shows_dye(self) -> bool:
        """Whether a release is drawn as its density."""
        as_dye = self.is_solid if self.dim == 3 else self.view.dye
        return as_dye and self.released and self.walkers_shown and self.snapshot.trajectory is None

    def block(self, pane: int, levels: int) -> np.ndarray:
        """The lowest and highest corner (2, d) of the fractal's block of so many levels that holds the origin."""
        side = self.media[pane].base ** levels
        corner = -(self.origin(pane) % side) - 0.5
        return np.stack([corner, corner + side])

    @cached_property
    def moment(self) -> Moments | None:
        """The inspected walker, at the timeline's step."""
        path = self.snapshot.trajectory
        if path is None:
            return None
        return path.at([path.steps if self.timeline_step is None else self.timeline_step])

    @property
    def subject(self) -> np.ndarray | None:
        """Where (d,) the inspected walker is drawn. While it is live, that may be part-way through a hop."""
        path = self.snapshot.trajectory
        if path is None or self.moment is None:
            return None
        if self.timeline_step is None and not self.released:
            return self.snapshot.crowds[0].heads[path.walker].astype(float)
        return self.moment.shift[0].astype(float)
