"""The work behind an inspection: replaying paths, finding stays, and rewinding the crowds."""

from collections.abc import Sequence
from typing import NamedTuple

from sierpinski.engine.simulation.crowd import Crowd, Positions
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.replay import Replay
from sierpinski.engine.simulation.stays import Stay, StayFinder
from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.engine.simulation.warmup import prepare_inspecting

_DRAWS_A_SLICE, _DRAWS_FOR_A_SNAPSHOT = 300_000, 100_000


class Findings(NamedTuple):
    """The results of an inspection: the replayed paths and the longest stays.

    Paths run to the present, whatever the inspection's moment and range are.
    """

    inspection: Inspection
    path: Trajectory
    pinned_path: Trajectory | None
    stays: tuple[Stay, ...]  # within the range
    is_rewinding: bool  # the crowds are not yet at the inspection's moment
    is_complete: bool


class _Past(NamedTuple):
    time: float
    crowds: tuple[Positions, ...]


class Inspector:
    """Replays paths, finds stays and rewinds one set of crowds, a slice of work at a time.

    It runs in the crowds' thread. One slice of rewinding walks them for `time_a_slice`.
    """

    def __init__(self, crowds: Sequence[Crowd], time_a_slice: float) -> None:
        self.inspection: Inspection | None = None
        self._crowds, self._time_a_slice = crowds, time_a_slice
        self._replays: dict[WalkerId, Replay] = {}
        self._stays: StayFinder | None = None
        self._past: _Past | None = None

    def inspect(self, inspection: Inspection | None) -> None:
        """Change the inspection, keeping any cached results that still apply."""
        earlier, self.inspection = self.inspection, inspection
        if inspection is None:
            self._replays, self._stays, self._past = {}, None, None
            return
        wanted = [walker for walker in (inspection.walker, inspection.pinned) if walker]
        self._replays = {walker: self.replay_of(walker) for walker in wanted}
        if earlier is None:
            prepare_inspecting(self._replays[inspection.walker])
        if earlier is None or earlier.stays_asked_for != inspection.stays_asked_for:
            self._stays = None
        if inspection.moment is None:
            self._past = None

    def replay_of(self, walker: WalkerId) -> Replay:
        """A replay of any walker. That of an inspected or pinned one may be well under way."""
        return self._replays.get(walker) or self._new_replay(walker)

    def _new_replay(self, walker: WalkerId) -> Replay:
        return self._crowds[walker.pane].replay(walker.number)

    def _moves(self, walker: WalkerId) -> int:
        return self._crowds[walker.pane].moves(walker.number)

    def _path(self, walker: WalkerId, most_draws: int = 0) -> Trajectory:
        return self._replays[walker].upto(self._moves(walker), most_draws)

    @property
    def _is_rewinding(self) -> bool:
        moment = self.inspection.moment if self.inspection else None
        return moment is not None and (self._past is None or self._past.time != moment)

    @property
    def _is_reading(self) -> bool:
        if self.inspection is None:
            return False
        if any(self._path(walker).steps < self._moves(walker) for walker in self._replays):
            return True
        in_range = self.inspection.in_range(self._path(self.inspection.walker))
        return bool(self.inspection.stay_width) and (self._stays is None or self._stays.steps_read < in_range.steps)

    def _rewind(self, moment: float) -> None:
        crowds = [crowd.past_positions(moment, self._time_a_slice) for crowd in self._crowds]
        if all(crowds):
            self._past = _Past(moment, tuple(filter(None, crowds)))

    def _read(self, inspection: Inspection, most_draws: int) -> None:
        paths = {walker: self._path(walker, most_draws) for walker in self._replays}
        if inspection.stay_width:
            in_range = inspection.in_range(paths[inspection.walker])
            if self._stays is None or self._stays.first != in_range.first:  # the replay may just have reached it
                self._stays = StayFinder(in_range, inspection.stay_width)
            self._stays.read(in_range, most_draws)

    def catch_up(self) -> bool:
        """Do one slice of rewinding or replaying. Returns whether there was any to do."""
        if self.inspection and self._is_rewinding:
            self._rewind(self.inspection.moment or 0.0)
        elif self.inspection and self._is_reading:
            self._read(self.inspection, _DRAWS_A_SLICE)
        else:
            return False
        return True

    @property
    def past_crowds(self) -> tuple[Positions, ...] | None:
        """The crowds' positions at the latest moment that they have been rewound to. None while live."""
        return self._past.crowds if self._past else None

    def findings(self) -> Findings | None:
        inspection = self.inspection
        if inspection is None:
            return None
        self._read(inspection, _DRAWS_FOR_A_SNAPSHOT)
        path = self._path(inspection.walker)
        return Findings(
            inspection=inspection,
            path=path,
            pinned_path=self._path(inspection.compared) if inspection.compared else None,
            stays=self._stays.longest(path) if self._stays else (),
            is_rewinding=self._is_rewinding,
            is_complete=not (self._is_rewinding or self._is_reading),
        )
