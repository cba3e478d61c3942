"""Two walks with no medium whose ⟨R²⟩ is K t^α all the same: one that waits in traps, and one that has memory."""

import math
from typing import NamedTuple

import numpy as np

_SPARE_WAITS = 16  # drawn at once, besides the mean number


class PowerLaw(NamedTuple):
    """⟨R²⟩ = K t^α, with α no more than 1."""

    K: float
    alpha: float

    def at(self, t: np.ndarray | float) -> np.ndarray:
        return self.K * np.power(t, self.alpha)


def _mittag_leffler_waits(law: PowerLaw, rng: np.random.Generator, count: int) -> np.ndarray:
    """Waits for which the mean number of hops by the time t is exactly K t^α (Kozubowski and Rachev, 1999)."""
    scale, angle = (law.K * math.gamma(1 + law.alpha)) ** (-1 / law.alpha), math.pi * law.alpha
    share = 1 - rng.random(count)  # never 0
    heavy_tail = np.sin(angle * (1 - share)) / np.sin(angle * share) if law.alpha < 1 else np.ones(count)
    return scale * rng.standard_exponential(count) * heavy_tail ** (1 / law.alpha)


def trap_walk(law: PowerLaw, dim: int, duration: float, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """A continuous-time random walk: unit hops on the free lattice, each after a wait of its own.

    Returns the times (n,) of its start and of each hop within `duration`, and its site (n, dim) after each.
    """
    times = np.zeros(1)
    while times[-1] <= duration:
        waits = _mittag_leffler_waits(law, rng, int(law.at(duration) / 2) + _SPARE_WAITS)
        times = np.concatenate([times, times[-1] + np.cumsum(waits)])
    times = times[: np.searchsorted(times, duration, "right")]
    steps = np.vstack([np.eye(dim, dtype=np.int32), -np.eye(dim, dtype=np.int32)])
    hops = steps.take(rng.integers(2 * dim, size=len(times)), axis=0)
    hops[0] = 0
    return times, np.cumsum(hops, axis=0)


def fractional_brownian_motion(
    law: PowerLaw, dim: int, samples: int, spacing: float, rng: np.random.Generator, count: int
) -> np.ndarray:
    """Paths (count, samples + 1, dim) at times `spacing` apart, with the Hurst exponent α/2 along each axis.

    They are exact: the steps' covariance is embedded in a circulant matrix, which a Fourier transform diagonalises.
    """
    powers = np.arange(samples + 2.0) ** law.alpha
    covariance = (powers[1:] - 2 * powers[:-1] + np.concatenate([[1.0], powers[:-2]])) / 2
    spectrum = np.fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real.clip(min=0)
    noise = rng.standard_normal((count, dim, 2 * samples))
    steps = np.fft.irfft(np.sqrt(spectrum) * np.fft.rfft(noise))[..., :samples]
    paths = np.zeros((count, samples + 1, dim))
    paths[:, 1:] = math.sqrt(law.at(spacing) / dim) * np.cumsum(steps, axis=-1).swapaxes(1, 2)
    return paths
