"""Counting how often walkers are on the same site at two moments."""

import numpy as np

from sierpinski.engine.kernels.jit import kernel
from sierpinski.engine.kernels.lanes import LANES, WIDTH, load, store, words

# A site is one word, with so many bits for x and for y. Two sites then share a word only if they are at least 1,024
# apart along some axis.
_AXIS_BITS = 11


@kernel
def count_returns(trace: np.ndarray, lags: np.ndarray, keys: np.ndarray, counts: np.ndarray) -> None:
    """Set `counts` (lags, WIDTH) to the number of samples that are on the same site as the sample each lag before.

    `trace` is one block's, as uint32. `keys` is a scratch array, uint32 (samples, WIDTH).
    """
    for first in range(0, WIDTH, LANES):
        for sample in range(len(trace)):
            x, y, z = load(trace[sample, 0, first:]), load(trace[sample, 1, first:]), load(trace[sample, 2, first:])
            store(keys[sample, first:], x + (y << _AXIS_BITS) + (z << (2 * _AXIS_BITS)))
        for index in range(len(lags)):
            same = words(0)
            for sample in range(lags[index], len(trace)):
                same = same + words(load(keys[sample, first:]) == load(keys[sample - lags[index], first:]))
            store(counts[index, first:], same)
