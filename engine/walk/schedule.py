"""The times at which a walk is sampled, and which pieces of it count towards each lag.

Walkers start in their steady state, so any piece of a walk is as good as its beginning. Cutting many
pieces for the short lags makes every step count at every scale, at no cost in steps.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

_PER_DECADE = (10, 15, 20, 30, 40, 50, 70)  # nearly even in ln t, and all on one coarse grid
_MOST_PIECES = 24
_MOST_PIECES_IN_FIRST_DECADE = 8


@dataclass(frozen=True, eq=False)
class Schedule:
    """The sampling times of a walk, and the pieces of it that count towards each lag.

    It is the same for every walk of one length. Run files depend on it.
    """

    lags: np.ndarray  # (lags,)
    stops: np.ndarray  # (stops,) times, from 0
    pieces: np.ndarray  # (pieces, 3): the indices of the first stop, the last stop and the lag
    repeats: np.ndarray  # (lags,) pieces that one walk gives


def _lags(horizon: int) -> list[int]:
    decades = len(str(horizon))
    grid = {tenths * 10**power // 10 for power in range(decades) for tenths in _PER_DECADE}
    return [*sorted(lag for lag in grid if lag < horizon), horizon]


def _piece_starts(lag: int, horizon: int) -> range:
    decade = 10 ** (len(str(lag)) - 1)
    stride = decade * max(1, lag // (2 * decade))  # about half the lag: closer pieces add little
    most = _MOST_PIECES if lag >= 10 else _MOST_PIECES_IN_FIRST_DECADE
    return range(0, horizon - lag + 1, stride)[:most]


@lru_cache(maxsize=16)
def schedule_for(horizon: int) -> Schedule:
    """The schedule of walks that last `horizon` units of time, or steps."""
    lags = _lags(horizon)
    spans = [(start, start + lag, index) for index, lag in enumerate(lags) for start in _piece_starts(lag, horizon)]
    starts, ends, lag_indices = np.array(spans).T
    stops = np.union1d(starts, ends)
    pieces = np.stack([np.searchsorted(stops, starts), np.searchsorted(stops, ends), lag_indices], axis=1)
    return Schedule(
        lags=np.array(lags), stops=stops, pieces=np.ascontiguousarray(pieces), repeats=np.bincount(lag_indices)
    )
