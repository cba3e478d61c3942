"""Everything that one picture of the scene depends on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.scene import View
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.simulation.trajectory import Moments
from sierpinski.gui.theme import Theme

SECONDS_A_LEVEL = {"build": 1.6, "pullback": 2.4}


@dataclass(frozen=True, eq=False)
class Frame:
    snapshot: Snapshot
    view: View
    theme: Theme
    seconds: float = 0.0  # played since the scene opened, which drives the view's motion
    step: int | None = None  # where the timeline stands; None keeps up with the live walker
    current: np.ndarray | None = None  # shades of the first medium's current density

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
        return (2 * self.dim * self.snapshot.time) ** 0.5

    @property
    def lesson(self) -> str | None:
        """The motion, if it is one that shows a flat fractal's construction in place of walkers."""
        flat = self.dim == 2 and isinstance(self.media[0], Fractal)
        return self.view.motion if flat and self.view.motion in SECONDS_A_LEVEL else None

    @property
    def walkers_shown(self) -> bool:
        return not self.lesson and self.current is None

    @property
    def lesson_stage(self) -> tuple[int, int]:
        """(levels in the block that fills the view, levels of it that are drawn)."""
        stage = int(self.seconds / SECONDS_A_LEVEL[self.view.motion])
        usual = round(np.log(243) / np.log(self.media[0].base))
        return (usual, min(stage, usual)) if self.lesson == "build" else (usual - 1 + stage % 12,) * 2

    def block(self, pane: int, levels: int) -> np.ndarray:
        """The outline (2, d) of the block of the fractal that holds the origin."""
        side = self.media[pane].base ** levels
        corner = -(self.snapshot.crowds[pane].origin % side) - 0.5
        return np.stack([corner, corner + side])

    @cached_property
    def moment(self) -> Moments | None:
        """The inspected walker, at the timeline's step."""
        path = self.snapshot.trajectory
        return path.at([path.steps if self.step is None else self.step]) if path else None

    @property
    def subject(self) -> np.ndarray | None:
        """Where the inspected walker is drawn."""
        path = self.snapshot.trajectory
        if path is None or self.moment is None:
            return None
        live = self.step is None and not self.released
        return (self.snapshot.crowds[0].heads[path.walker] if live else self.moment.shift[0]).astype(float)
