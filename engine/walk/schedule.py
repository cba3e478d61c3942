"""When a walk is looked at, and which pieces of it count towards each lag.

Walkers start in their steady state, so any piece of a walk is as good as its beginning. Cutting many
pieces for the short lags makes every step count at every scale, at no cost in steps.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

_PER_DECADE = (10, 15, 20, 30, 40, 50, 70)  # nearly even in ln t, and all on one coarse grid
_MOST_PIECES = 24


@dataclass(frozen=True, eq=False)
class Schedule:
    lags: np.ndarray  # (lags,)
    stops: np.ndarray  # (stops,) times, from 0
    pieces: np.ndarray  # (pieces, 3): first stop, last stop, lag
    repeats: np.ndarray  # (lags,) pieces that one walk gives


@lru_cache(maxsize=16)
def schedule_for(horizon: int) -> Schedule:
    grid = {n * 10**k // 10 for k in range(len(str(horizon))) for n in _PER_DECADE}
    lags = np.array(sorted({lag for lag in grid if lag < horizon} | {horizon}))
    spans = []
    for index, lag in enumerate(lags.tolist()):
        decade = 10 ** (len(str(lag)) - 1)
        stride = decade * max(1, lag // (2 * decade))  # about half the lag: closer pieces add little
        most = _MOST_PIECES if lag >= 10 else _MOST_PIECES // 3
        spans += [(start, start + lag, index) for start in range(0, horizon - lag + 1, stride)[:most]]
    pieces = np.array(spans)
    stops = np.unique(pieces[:, :2])
    pieces[:, :2] = np.searchsorted(stops, pieces[:, :2])
    return Schedule(lags, stops, pieces, np.bincount(pieces[:, 2]))
