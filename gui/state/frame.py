"""Everything that one picture of the scene depends on."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sierpinski.engine.charts.colours import walker_colour
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.crowd import Tracks
from sierpinski.engine.simulation.exits import Exits, box_radii
from sierpinski.engine.simulation.inspection import Inspection
from sierpinski.engine.simulation.scene import View
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.simulation.stays import Stay
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.engine.studies import CurrentMap
from sierpinski.gui.state.display import Display, PathAs, Walkers, resolve
from sierpinski.gui.style.theme import Theme


class Held(NamedTuple):
    """Where the first pane's camera and block have come to rest, in the form that a `Scene` keeps them."""

    start_number: int = 0  # of the walkers that they were chosen for
    camera: tuple[float, ...] | None = None
    block: tuple[int, ...] | None = None


@dataclass(frozen=True, eq=False)
class Frame:
    """Everything needed to draw one picture of the scene: a snapshot, a view and a theme.

    A pane is the part of the picture for one medium: 0 for the first, and 1 for the second (its rival).
    """

    snapshot: Snapshot
    view: View
    theme: Theme
    seconds: float = 0.0  # played since the scene opened, which drives the view's motion
    requested: Inspection | None = None  # its moment and range are drawn at once, ahead of the snapshot
    current: CurrentMap | None = None  # of the first medium
    exits: tuple[Exits, ...] | None = None  # of the followed walkers from the Escape page's boxes, for each pane

    @property
    def media(self) -> list[Medium]:
        return [settings.medium for settings in self.snapshot.experiment.all_settings]

    @property
    def dim(self) -> int:
        return self.snapshot.experiment.medium.dim

    @cached_property
    def display(self) -> Display:
        """What is drawn, and how."""
        return resolve(self.snapshot.experiment, self.view, self.inspection, self.current is not None, self.seconds)

    @property
    def free_radius(self) -> float:
        """The RMS distance, in sites, that free diffusion would have reached."""
        return (2 * self.dim * self.time) ** 0.5

    def origin(self, pane: int) -> np.ndarray:
        """The site (d,) that the shown walkers started from, or in Ensemble mode the inspected or else the first one.

        All drawing is relative to it.
        """
        findings = self.snapshot.findings
        return findings.path.origin if findings and pane == self.inspected_pane else self.snapshot.crowds[pane].origin

    @cached_property
    def place(self) -> Hashable:
        """A key that changes when the walkers restart or an origin moves. Nothing drawn before then is of any use."""
        return self.snapshot.number, *(tuple(self.origin(pane).tolist()) for pane in range(len(self.media)))

    @cached_property
    def colours(self) -> list[str]:
        """The colour of each pane's medium, as its curve has it: a role in themes.toml."""
        return colours_of([medium.name for medium in self.media])

    def tracks(self, pane: int) -> Tracks:
        """Where the walkers of Ensemble mode's small views have been."""
        tracks = self.snapshot.present_crowds[pane].tracks
        assert tracks
        return tracks

    def current_in(self, pane: int) -> CurrentMap | None:
        return self.current if pane == 0 else None

    def path_in(self, pane: int) -> Trajectory | None:
        """The inspected walker's path, if it is drawn in this pane."""
        return self.path if pane == self.inspected_pane and self.display.path is not PathAs.NONE else None

    def heat_path_in(self, pane: int) -> Trajectory | None:
        """The inspected walker's path, if it is drawn in this pane as a heat map."""
        return self.path_in(pane) if self.display.path is PathAs.HEAT_MAP else None

    def pinned_path_in(self, pane: int) -> Trajectory | None:
        """The pinned walker's path, if it is drawn in this pane."""
        is_there = self.inspection is not None and self.inspection.pinned and self.inspection.pinned.pane == pane
        return self.pinned_path if is_there and self.display.path is not PathAs.NONE else None

    def block(self, pane: int, levels: int) -> np.ndarray:
        """The bounding box (2, d) of the fractal's block of `levels` levels that contains the origin."""
        side = self.media[pane].base ** levels
        corner = -(self.origin(pane) % side) - 0.5
        return np.stack([corner, corner + side])

    @property
    def box_around_the_leader(self) -> int:
        """The radius of the smallest of the nested boxes that the first pane's first walker has not yet left."""
        radii = box_radii(self.media[0])
        left = int((self.exits[0].times[0] <= self.time).sum()) if self.exits else 0
        return radii[min(left, len(radii) - 1)]

    # The inspected walker

    @cached_property
    def inspection(self) -> Inspection | None:
        """The inspection that the snapshot was made for, with the moment and range that were last requested."""
        findings = self.snapshot.findings
        return findings.inspection.at_the_times_of(self.requested) if findings else None

    @property
    def inspected_pane(self) -> int | None:
        return self.inspection.walker.pane if self.inspection else None

    @property
    def is_rewound(self) -> bool:
        return self.inspection is not None and self.inspection.moment is not None

    @property
    def time(self) -> float:
        """The simulated time that is shown: the rewound moment, or else the snapshot's time."""
        moment = self.inspection.moment if self.inspection else None
        return self.snapshot.time if moment is None else moment

    @cached_property
    def path(self) -> Trajectory | None:
        """The drawn part of the inspected walker's path: from the start of the range to the moment shown."""
        findings = self.snapshot.findings
        return self.inspection.so_far(findings.path) if findings and self.inspection else None

    @cached_property
    def pinned_path(self) -> Trajectory | None:
        path = self._whole_pinned_path
        return self.inspection.so_far(path) if path and self.inspection else None

    @property
    def _whole_pinned_path(self) -> Trajectory | None:
        """The pinned walker's path, unless it is too far from the inspected one to be drawn."""
        findings = self.snapshot.findings
        return findings.pinned_path if findings and self.display.walkers is not Walkers.ELSEWHERE else None

    @cached_property
    def paths_box(self) -> np.ndarray | None:
        """The bounding box (2, d) of the stay that is shown, or else of the inspected and pinned paths.

        It covers the whole range, so that scrubbing does not move the camera.
        """
        findings, inspection = self.snapshot.findings, self.inspection
        if findings is None or inspection is None:
            return None
        if self.stay:
            return self.stay.box
        corners = np.vstack(
            [inspection.in_range(path).bounds for path in (findings.path, self._whole_pinned_path) if path]
        )
        return np.stack([corners.min(axis=0), corners.max(axis=0)])

    @property
    def stays(self) -> dict[int, Stay]:
        """The longest stays that lie on the drawn part of the path, keyed by their rank from 1."""
        findings, path = self.snapshot.findings, self.path
        if findings is None or path is None:
            return {}
        ranked = enumerate(findings.stays, 1)
        return {rank: stay for rank, stay in ranked if stay.first <= path.steps and stay.last >= path.first}

    @property
    def stay(self) -> Stay | None:
        """The stay that is shown on its own, if any."""
        findings, rank = self.snapshot.findings, self.inspection.stay if self.inspection else None
        return findings.stays[rank - 1] if findings and rank and rank <= len(findings.stays) else None

    @cached_property
    def bright_path(self) -> Trajectory | None:
        """The part of the inspected path that is drawn in colour: `path`, or the whole of the stay that is shown."""
        findings = self.snapshot.findings
        return findings.path.part(self.stay.first, self.stay.last) if findings and self.stay else self.path

    @cached_property
    def faint_path(self) -> Trajectory | None:
        """The whole range of the inspected path, which is drawn faintly around a stay that is shown."""
        findings = self.snapshot.findings
        return self.inspection.in_range(findings.path) if findings and self.inspection and self.stay else None

    def walker_colour(self, pane: int, number: int) -> str:
        return walker_colour(self.snapshot.experiment, pane, number)

    @property
    def site(self) -> np.ndarray | None:
        """The site (d,) that the inspected walker is on, relative to the origin."""
        return self.path.last_site if self.path else None

    @property
    def subject(self) -> np.ndarray | None:
        """The position (d,) at which the inspected walker is drawn. While live, it may be part-way through a hop."""
        if self.path is None or self.inspection is None:
            return None
        if self.is_rewound or self.display.walkers is not Walkers.TRAILS:
            return self.path.last_site.astype(float)
        number, pane = self.inspection.walker
        return self.snapshot.present_crowds[pane].heads[number].astype(float)
