"""Where a walker got stuck: the longest times that it spent within a square or cube of a given side."""

import math
from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import stays
from sierpinski.engine.kernels.stays import END, FIRST, LAST, START, STEP, TIME
from sierpinski.engine.simulation.trajectory import Trajectory

MOST_STAYS = 5
USUAL_STAY_WIDTH, WIDEST_STAY = 9, 100_000  # sites
_STEPS_SLICED = 50_000
_ROUNDING = 6  # decimals of a duration, so that equal ones tie, and the earlier wins


class Stay(NamedTuple):
    first: int  # the numbers of its first and last steps
    last: int
    start: float  # when the walker made the first step
    end: float  # when it left; or if it has not, when it made the last step
    box: np.ndarray  # (2, d): the lowest and highest site that it reached, from the origin

    @property
    def duration(self) -> float:
        return self.end - self.start


def step_to_show(path: Trajectory, stay: Stay) -> int:
    """The step of a stay at which to show the walker. In 2D it is the last.

    In 3D it is the one whose three slices hold the most of the stay's late steps, among those of which one slice
    holds the way out too.
    """
    if path.medium.dim == 2:
        return stay.last
    first = max(stay.first, stay.last - _STEPS_SLICED)
    _, sites = path.every_step(first, stay.last)
    before, after = path.at([stay.last, stay.last + 1]).shift
    has_the_way_out = ((sites == before) & (before == after)).any(axis=1)
    planes = (sites - sites.min(axis=0)).T
    in_its_slices = sum(np.sqrt(np.bincount(plane))[plane] for plane in planes)  # roots, so that no slice is bare
    return stay.last - int((in_its_slices * has_the_way_out)[::-1].argmax())


def _durations(rows: np.ndarray) -> np.ndarray:
    return np.round(rows[:, END] - rows[:, START], _ROUNDING)


def _longest_apart(rows: np.ndarray, count: int) -> np.ndarray:
    """Choose up to `count` stays that do not overlap: the longest, then the longest that shares no step, and so on."""
    chosen: list[np.ndarray] = []
    while len(rows) and len(chosen) < count:
        best = rows[_durations(rows).argmax()]
        chosen.append(best)
        rows = rows[(rows[:, LAST] < best[FIRST]) | (rows[:, FIRST] > best[LAST])]
    return np.reshape(chosen, (-1, stays.STAY_COLUMNS))


class StayFinder:
    """Finds the longest stays in a growing path, which it reads once, a piece at a time, from the path's first step.

    A stay lies within `width` sites along every axis.
    """

    def __init__(self, path: Trajectory, width: int) -> None:
        self.width, self.first = width, path.first
        self.steps_read, self._time_read = path.first, float(path.ends.t[0])
        self._left = np.zeros((path.medium.dim, 2 ** math.ceil(math.log2(2 * width)), 2))
        self._began = np.array([self.steps_read, self._time_read])
        self._candidates = np.zeros((0, stays.STAY_COLUMNS))
        self._shortest = 0.0  # the shortest duration that may yet be among the longest
        self._known: dict[tuple[int, int], Stay] = {}  # by first and last step

    def read(self, path: Trajectory, most_steps: int) -> None:
        last = min(path.steps, self.steps_read + most_steps)
        if last > self.steps_read:
            self.take(*path.every_step(self.steps_read, last))

    def take(self, times: np.ndarray, sites: np.ndarray) -> None:
        """Read the next piece of the path, which starts with the last step that was read."""
        found = np.empty((len(times), stays.STAY_COLUMNS))
        count = stays.find(times, sites, self.steps_read, self.width, self._shortest, self._left, self._began, found)
        self.steps_read, self._time_read = self.steps_read + len(times) - 1, times[-1]
        candidates = np.concatenate([self._candidates, found[:count]])
        # A later stay can overlap, and so displace, at most two that lie apart.
        spare = _longest_apart(candidates, 2 * MOST_STAYS)
        if len(spare) == 2 * MOST_STAYS:
            self._shortest = float(_durations(spare)[-1]) - 10.0**-_ROUNDING
        self._candidates = candidates[_durations(candidates) >= self._shortest]

    def _described(self, path: Trajectory, row: np.ndarray) -> Stay:
        first, last = int(row[FIRST]), int(row[LAST])
        known = self._known.get((first, last))
        box = known.box if known else path.part(first, last).bounds
        return Stay(first, last, float(row[START]), float(row[END]), box)

    @property
    def _all_candidates(self) -> np.ndarray:
        under_way = [self._began[STEP], self.steps_read, self._began[TIME], self._time_read]
        return np.vstack([self._candidates, under_way])

    @property
    def longest_duration(self) -> float:
        return float(_durations(self._all_candidates).max())

    def longest(self, path: Trajectory) -> tuple[Stay, ...]:
        """The longest stays in the part of the path read so far, longest first. No two share a step."""
        rows = _longest_apart(self._all_candidates, MOST_STAYS)
        found = tuple(self._described(path, row) for row in rows[_durations(rows) > 0])
        self._known = {(stay.first, stay.last): stay for stay in found}
        return found
