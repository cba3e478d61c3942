"""Independent random generators from one seed, one for each purpose."""

from enum import IntEnum

import numpy as np


class Purpose(IntEnum):
    """What random numbers are for. Run files depend on these values, so a new purpose takes the next one."""

    ENSEMBLE = 0
    SHOWN_WALKERS = 1
    DISTRIBUTION = 2
    ESCAPE = 3
    RETURNS = 4
    LOOK_ALIKES = 5


def generator_for(seed: int, purpose: Purpose, *part: int) -> np.random.Generator:
    """The generator for a purpose, or for a numbered part of it."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(int(purpose), *part)))
