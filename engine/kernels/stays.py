"""Finding where a path stays within a square or cube, in one pass.

A walker moves one site at a time. So when it comes to the coordinate x, a stay of `width` sites can have begun no
earlier than when it last left x - width or x + width. That is all that need be remembered, for each axis.
"""

import numpy as np

from sierpinski.engine.kernels.jit import kernel

# A step, as a row of floats
STEP, TIME = 0, 1
# The columns of a stay
FIRST, LAST, START, END = 0, 1, 2, 3
STAY_COLUMNS = 4


@kernel
def find(
    times: np.ndarray,
    sites: np.ndarray,
    first_step: int,
    width: int,
    shortest: float,
    left: np.ndarray,
    began: np.ndarray,
    out: np.ndarray,
) -> int:
    """Write to `out` each stay that ends in this piece, lasts `shortest` or more, and is no part of a longer one.

    `times` (n,) and `sites` (n, d) are from `first_step` on, which was the last of the piece before. Two arrays carry
    over between pieces: `left` (d, remembered, 2), the step that last left each coordinate; and `began` (2,), the
    first step of the stay that is under way. Returns the number of stays.

    `left` is a ring buffer. Its length is a power of two, and at least twice `width`, so an entry that is overwritten
    is too old to matter.
    """
    count = 0
    ring = left.shape[1] - 1
    for i in range(1, len(times)):
        axis = 0
        while sites[i, axis] == sites[i - 1, axis]:
            axis += 1
        old, new = sites[i - 1, axis], sites[i, axis]
        left[axis, old & ring, STEP] = first_step + i
        left[axis, old & ring, TIME] = times[i]
        too_far = (new - width * (new - old)) & ring
        if left[axis, too_far, STEP] > began[STEP]:
            if times[i] - began[TIME] >= shortest:
                out[count, FIRST], out[count, LAST] = began[STEP], first_step + i - 1
                out[count, START], out[count, END] = began[TIME], times[i]
                count += 1
            began[STEP], began[TIME] = left[axis, too_far, STEP], left[axis, too_far, TIME]
    return count
