"""How the shown walkers' time runs in each mode, against the seconds that a scene has played."""

import math

from sierpinski.engine.modes import Mode

# A release starts at this fraction of the pace, and speeds up by the whole pace with each such stretch of time.
_RELEASE_FIRST_SHARE, _RELEASE_STRETCH = 0.25, 50
# In Ensemble, time runs evenly in ln t from t = 1 on. At the default pace of 16, four decades take 15 seconds.
_SECONDS_FOR_EACH_LN_T = 16 * 15 / math.log(1e4)  # at a pace of 1
_LARGEST_EXPONENT = 100


def seconds_to_reach(mode: Mode, time: float) -> float:
    """The seconds that it takes, at a pace of 1, for the walkers' clock to go from 0 to `time`."""
    if mode == "release":
        return _RELEASE_STRETCH * math.log1p(time / (_RELEASE_FIRST_SHARE * _RELEASE_STRETCH))
    if mode == "ensemble":
        return _SECONDS_FOR_EACH_LN_T * (time if time < 1 else 1 + math.log(time))
    return time


def time_after(mode: Mode, seconds: float) -> float:
    """The walkers' time after so many seconds at a pace of 1. It is the inverse of `seconds_to_reach`."""
    if mode == "release":
        return _RELEASE_FIRST_SHARE * _RELEASE_STRETCH * math.expm1(min(seconds / _RELEASE_STRETCH, _LARGEST_EXPONENT))
    if mode == "ensemble":
        stretches = seconds / _SECONDS_FOR_EACH_LN_T
        return stretches if stretches < 1 else math.exp(min(stretches - 1, _LARGEST_EXPONENT))
    return seconds
