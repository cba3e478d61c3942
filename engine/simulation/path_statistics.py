"""What a tracker asks of one path: its time-averaged MSD and exponent, sites seen, returns and longest stay.

All are taken over a range of time, from the site that the walker was on at the range's start.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import visited
from sierpinski.engine.kernels.time_average import time_averaged_squares
from sierpinski.engine.measurement.fit import FitWindow
from sierpinski.engine.simulation.replay import Replay
from sierpinski.engine.simulation.stays import StayFinder
from sierpinski.engine.walk.schedule import schedule_for

_STEPS_A_SLICE = 150_000
_SAMPLES_A_SLICE = 10_000_000  # summed over the lags
_FULLEST_TABLE = 0.8  # the share of the hash table of visited sites that may be in use
_TIME_SLACK = 1e-6  # for the rounding in a hop's time
NOISY_PAST = 0.1  # of the path's length: the lag past which its time average is not fitted
_FEWEST_LAGS = 4  # for an exponent
# R²(t) keeps its lowest and highest value between each two of these times. They are about a pixel apart on a plot.
_THINNING_TIMES = np.exp(np.arange(-3, 16, 1 / 30))


class Question(NamedTuple):
    """All that decides a path's statistics, besides the walker."""

    start: float
    end: float
    stay_width: int
    window: FitWindow  # the ensemble's, which the path's own exponent keeps to as far as it can

    @property
    def fitted_lags(self) -> tuple[float, float]:
        """The least and greatest lag that a path's exponent is fitted over. They are a decade apart, if they can be."""
        greatest = min(self.window[1], NOISY_PAST * (self.end - self.start))
        return min(self.window[0], greatest / 10), greatest


class PathStatistics(NamedTuple):
    """One path's statistics. Times count from the start of the range."""

    first_site: np.ndarray  # (d,), from the origin
    distance: float  # from there to the last site
    exponent: float  # α, where the time-averaged MSD grows as the lag to that power. NaN if the path is too short.
    sites_seen: int  # the first is one of them
    returns: int  # to the first site
    longest_stay: float
    lags: np.ndarray  # whole times, seven to a decade
    time_averaged_msd: np.ndarray  # at each lag
    sites_seen_by: np.ndarray  # by each of those times
    hops_by: np.ndarray
    squares: np.ndarray  # (2, n): times and R², thinned so that the extremes are kept. Empty unless they are asked for.


class _VisitedSites:
    """The sites that a path has been on."""

    def __init__(self) -> None:
        self._bricks = np.zeros((1, visited.BRICK_COLUMNS), np.uint64)
        self._bricks_used = 0

    def add(self, sites: np.ndarray) -> np.ndarray:
        """Add the next sites (n, d) of the path, and return whether each is new."""
        needed = (self._bricks_used + len(sites)) / _FULLEST_TABLE
        if needed > len(self._bricks):
            larger = np.zeros((2 ** math.ceil(math.log2(needed)), visited.BRICK_COLUMNS), np.uint64)
            visited.rehash(self._bricks, larger)
            self._bricks = larger
        is_new = np.empty(len(sites), bool)
        self._bricks_used += visited.visit(sites, self._bricks, is_new)
        return is_new


def _extremes(times: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """The indices of the lowest and highest square between each two thinning times, and of the last, in order."""
    edges = np.unique([0, *np.searchsorted(times, _THINNING_TIMES), len(times)])
    kept = {len(times) - 1}
    for low, high in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        kept |= {low + int(squares[low:high].argmin()), low + int(squares[low:high].argmax())}
    return np.array(sorted(kept))


def _exponent(lags: np.ndarray, msd: np.ndarray, question: Question) -> float:
    least, greatest = question.fitted_lags
    fitted = (least <= lags) & (lags <= greatest) & (msd > 0)
    if np.count_nonzero(fitted) < _FEWEST_LAGS:
        return math.nan
    slope, _ = np.polyfit(np.log(lags[fitted]), np.log(msd[fitted]), 1)
    return float(slope)


def _time_average(samples: np.ndarray, lags: np.ndarray) -> Generator[None, None, np.ndarray]:
    msd, at_once = np.empty(len(lags)), max(1, _SAMPLES_A_SLICE // samples.size)
    for first in range(0, len(lags), at_once):
        if first:
            yield
        part = slice(first, first + at_once)
        time_averaged_squares(samples.ravel(), samples.shape[1], lags[part], msd[part])
    return msd


def statistics_of(replay: Replay, question: Question, with_squares: bool) -> Generator[None, None, PathStatistics]:
    """Work out a walker's statistics. It yields after each slice of work, and returns them at the end."""
    while (whole_path := replay.until(question.end, _STEPS_A_SLICE)) is None:
        yield
    path, length = whole_path.between(question.start, None), int(question.end - question.start + _TIME_SLACK)
    first_site, last_site = path.ends.shift
    lags = schedule_for(length).lags if length else np.zeros(0, np.int64)
    samples = np.empty((length + 1, path.medium.dim), np.float32)  # the walker's site at each whole time
    sites_seen_by, hops_by = np.zeros((2, len(lags)), np.int64)
    sites_visited, stay_finder = _VisitedSites(), StayFinder(path, question.stay_width)
    sites_seen = returns = sampled = 0
    curve = [np.zeros((2, 0))]

    for first in range(path.first, max(path.steps, path.first + 1), _STEPS_A_SLICE):
        if first > path.first:
            yield
        last = min(first + _STEPS_A_SLICE, path.steps)
        times, sites = path.every_step(first, last)
        stay_finder.take(times, sites)
        times, sites = times - question.start, sites - first_site
        squares, seen = np.einsum("ij,ij->i", sites, sites), sites_seen + np.cumsum(sites_visited.add(sites))
        sites_seen, returns = int(seen[-1]), returns + int(np.count_nonzero(squares[1:] == 0))
        if with_squares:
            kept = _extremes(times, squares)
            curve.append(np.stack([times[kept], squares[kept]]))

        whole_times = np.arange(sampled, (length if last == path.steps else min(length, int(times[-1]))) + 1)
        step_at = np.searchsorted(times, whole_times + _TIME_SLACK) - 1
        samples[sampled : sampled + len(whole_times)] = sites.take(step_at, axis=0)
        are_passed = (sampled <= lags) & (lags < sampled + len(whole_times))
        steps_at_lags = step_at[lags[are_passed] - sampled]
        sites_seen_by[are_passed], hops_by[are_passed] = seen[steps_at_lags], first - path.first + steps_at_lags
        sampled += len(whole_times)

    msd = yield from _time_average(samples, lags)
    return PathStatistics(
        first_site=first_site,
        distance=float(np.linalg.norm(last_site - first_site)),
        exponent=_exponent(lags, msd, question),
        sites_seen=sites_seen,
        returns=returns,
        longest_stay=stay_finder.longest_duration,
        lags=lags,
        time_averaged_msd=msd,
        sites_seen_by=sites_seen_by,
        hops_by=hops_by,
        squares=np.hstack(curve),
    )


def finished(work: Generator[None, None, PathStatistics]) -> PathStatistics:
    """The result of `statistics_of`, with no pauses."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        statistics: PathStatistics = end.value
        return statistics
