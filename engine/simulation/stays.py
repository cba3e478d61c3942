"""Where a walker got stuck: the longest times that it spent within a small square or cube."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import stays
from sierpinski.engine.kernels.stays import END, FIRST, LAST, START, STEP, TIME
from sierpinski.engine.simulation.trajectory import Trajectory

MOST_STAYS = 5
_STEPS_FOR_THE_BOX = 20_000  # only so many of a stay's last steps give its box. Only a sealed-in walker stays longer.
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
    """Finds the longest stays in a growing path, which it reads once, a slice at a time.

    A stay lies within `width` sites along every axis.
    """

    def __init__(self, dim: int, width: int) -> None:
        self.width = width
        self.steps_read = 0
        self._time_read = 0.0
        self._left, self._began = np.zeros((dim, stays.REMEMBERED, 2)), np.zeros(2)
        self._candidates = np.zeros((0, stays.STAY_COLUMNS))
        self._shortest = 0.0  # the shortest duration that may yet be among the longest
        self._known: dict[tuple[int, int], Stay] = {}  # by first and last step

    def read(self, path: Trajectory, most_steps: int) -> None:
        last = min(path.steps, self.steps_read + most_steps)
        if last <= self.steps_read:
            return
        times, sites = path.every_step(self.steps_read, last)
        found = np.empty((len(times), stays.STAY_COLUMNS))
        count = stays.find(times, sites, self.steps_read, self.width, self._shortest, self._left, self._began, found)
        self.steps_read, self._time_read = last, times[-1]
        candidates = np.concatenate([self._candidates, found[:count]])
        # A later stay can overlap, and so displace, at most two that lie apart.
        spare = _longest_apart(candidates, 2 * MOST_STAYS)
        if len(spare) == 2 * MOST_STAYS:
            self._shortest = float(_durations(spare)[-1]) - 10.0**-_ROUNDING
        self._candidates = candidates[_durations(candidates) >= self._shortest]

    def _described(self, path: Trajectory, row: np.ndarray) -> Stay:
        first, last = int(row[FIRST]), int(row[LAST])
        if (first, last) in self._known:
            box = self._known[first, last].box
        else:
            _, sites = path.every_step(max(first, last - _STEPS_FOR_THE_BOX), last)
            box = np.stack([sites.min(axis=0), sites.max(axis=0)])
        return Stay(first, last, float(row[START]), float(row[END]), box)

    def longest(self, path: Trajectory) -> tuple[Stay, ...]:
        """The longest stays in the part of the path read so far, longest first. No two share a step."""
        under_way = [self._began[STEP], self.steps_read, self._began[TIME], self._time_read]
        rows = _longest_apart(np.vstack([self._candidates, under_way]), MOST_STAYS)
        found = tuple(self._described(path, row) for row in rows[_durations(rows) > 0])
        self._known = {(stay.first, stay.last): stay for stay in found}
        return found
