"""The time-averaged mean squared displacement of one path."""

import numpy as np

from sierpinski.engine.kernels.jit import summing_kernel


@summing_kernel
def time_averaged_squares(coordinates: np.ndarray, dim: int, lags: np.ndarray, means: np.ndarray) -> None:
    """Set `means` to the mean of |r(i + lag) − r(i)|² over every sample i, for each lag, which counts samples.

    `coordinates` is float32 (samples × dim,), with each sample's together.
    """
    for index in range(len(lags)):
        later = coordinates[lags[index] * dim :]
        total = 0.0
        for at in range(len(later)):
            total += np.float64(later[at] - coordinates[at]) ** 2
        means[index] = total * dim / len(later)
