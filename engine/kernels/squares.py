"""Sums of squared displacements over segments of a walk."""

import numpy as np

from sierpinski.engine.kernels.jit import kernel
from sierpinski.engine.kernels.lanes import WIDTH


@kernel
def add_squares(trace: np.ndarray, pieces: np.ndarray, first_block: int, sums: np.ndarray) -> None:
    """Add each piece's x², y² and z² to `sums` (block groups, lags, d, WIDTH).

    `trace` is int32 (blocks, stops, 4, WIDTH). A row of `pieces` is (first stop, last stop, lag).
    """
    for block in range(len(trace)):
        group = sums[(first_block + block) % len(sums)]
        for piece in range(len(pieces)):
            first_stop, last_stop, lag = pieces[piece, 0], pieces[piece, 1], pieces[piece, 2]
            for axis in range(sums.shape[2]):
                start, end = trace[block, first_stop, axis], trace[block, last_stop, axis]
                total = group[lag, axis]
                for lane in range(np.uint64(WIDTH)):
                    shift = np.float64(np.int32(end[lane] - start[lane]))
                    total[lane] += shift * shift
