"""What is being inspected: which walker, at which moment, and over which range of its path."""

from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from sierpinski.engine.declared import NOT_A_SETTING, Between, Declared, SavedAs
from sierpinski.engine.simulation.stays import MOST_STAYS, WIDEST_STAY
from sierpinski.engine.simulation.trajectory import Trajectory


class WalkerId(NamedTuple):
    number: int
    pane: int = 0  # 1 if it walks on the rival medium


@dataclass(frozen=True)
class Inspection(Declared):
    """The walker that is being inspected, and the part of its path that is shown.

    Times are on the shown walkers' clock, so they hold for any walker.
    """

    walker: Annotated[WalkerId, NOT_A_SETTING]
    pinned: Annotated[WalkerId | None, NOT_A_SETTING] = None  # a second walker, to compare it with
    moment: Annotated[float, SavedAs("rewound_to")] | None = None  # the time that the scene is rewound to; None is live
    start: Annotated[float, SavedAs("range_start"), Between(0)] = 0.0  # of the range that is shown
    end: Annotated[float, SavedAs("range_end")] | None = None  # None is the present
    # Mark the range's longest stays within this many sites
    stay_width: Annotated[int, SavedAs("stays_within"), Between(2, WIDEST_STAY)] | None = None
    stay: Annotated[int, Between(1, MOST_STAYS)] | None = None  # the rank of the one that is shown, if any is

    @property
    def compared(self) -> WalkerId | None:
        """The pinned walker, unless it is the inspected one."""
        return None if self.pinned == self.walker else self.pinned

    @property
    def has_range(self) -> bool:
        return self.start > 0 or self.end is not None

    @property
    def stays_asked_for(self) -> tuple[object, ...]:
        """All that decides which stays are found."""
        return self.walker, self.stay_width, self.start, self.end

    def at_the_times_of(self, other: "Inspection | None") -> "Inspection":
        """A copy with the other's moment, range and stay. Those can be shown before the worker has answered."""
        return replace(self, moment=other.moment, start=other.start, end=other.end, stay=other.stay) if other else self

    def live(self) -> "Inspection":
        return replace(self, moment=None, end=None, stay=None)

    def rewound_to(self, moment: float) -> "Inspection":
        """A copy rewound to `moment`. If the moment lies outside the range, that end of the range is cleared."""
        start = self.start if moment >= self.start else 0.0
        end = self.end if self.end is None or moment <= self.end else None
        stay = self.stay if (start, end) == (self.start, self.end) else None
        return replace(self, moment=moment, start=start, end=end, stay=stay)

    def with_range(self, start: float, end: float | None) -> "Inspection":
        """A copy with this time range, and with the moment moved into the range."""
        moment = self.moment
        if end is not None:
            moment = end if moment in (None, self.end) else min(moment or 0.0, end)
        elif moment == self.end:
            moment = None
        return replace(self, start=start, end=end, moment=None if moment is None else max(moment, start), stay=None)

    def in_range(self, path: Trajectory) -> Trajectory:
        return path.between(self.start, self.end)

    def so_far(self, path: Trajectory) -> Trajectory:
        """The part of a path from the start of the range to the inspected moment."""
        return path.between(self.start, self.end if self.moment is None else self.moment)
