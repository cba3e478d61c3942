"""A finite medium's exact ⟨R²⟩(t) under the attempt rule.

With τ the time of an attempt, m the mean rate of moves along x, and w(λ) the weight of the drift along x on each
eigenvalue of the Laplacian:  ⟨x²⟩ = m t − 2 Σ w [λt − 1 + (1 − λτ)^(t/τ)] / λ².  The bracket is smooth in λ, so a few
hundred Chebyshev moments of w fix the sum, and bound its error.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from sierpinski.engine.exact.domain import Domain, distinct_axes, sites_to_solve
from sierpinski.engine.kernels import chebyshev
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.progress import Progress, part_of

_MOST_SITES_IN_DOUBLE = 20_000_000  # past this, vectors are float32, which halves the memory and the time
_DOUBLE_ROUNDING, _SINGLE_ROUNDING = 1e-14, 3e-8  # relative to the first moment
_ROUNDINGS_OF_A_RATE = 10  # a rate is rounded the same way at every site, so that does not average out
_DECAY_IN_DOUBLE, _DECAY_IN_SINGLE = 5.0, 1.5  # how far the moments go past ln t, in the exponent of their decay
_SITES_AT_ONCE = 1_000_000
_FEWEST_SITES_TO_A_THREAD = 100_000
_FEWEST_STEPS = 16
_SERIES_BELOW = 1e-3  # λt. There the bracket's terms would cancel.


def _is_single(medium: Medium) -> bool:
    return sites_to_solve(medium) > _MOST_SITES_IN_DOUBLE


def _steps(medium: Medium, horizon: float) -> int:
    """The number of Chebyshev steps that are needed to reach the time `horizon`.

    Each step gives two moments. After n attempts, the k-th moment contributes as t exp(-k²/n).
    """
    attempts = 4 * medium.dim * horizon
    exponent = math.log(horizon) + (_DECAY_IN_SINGLE if _is_single(medium) else _DECAY_IN_DOUBLE)
    return max(_FEWEST_STEPS, math.ceil(math.sqrt(attempts * exponent) / 2))


def work(medium: Medium, horizon: float) -> float:
    """The cost of the exact curve up to `horizon`, in site updates. A core does several hundred million in a second."""
    return float(sites_to_solve(medium)) * _steps(medium, horizon) * len(distinct_axes(medium))


def _memory_kernel(rates: np.ndarray, t: np.ndarray, tau: float) -> np.ndarray:
    """The memory kernel [λt − 1 + (1 − λτ)^(t/τ)] / λ² for the eigenvalues λ in `rates`, as (times, rates)."""
    t = t[:, None]
    exact = (rates * t + np.expm1(t / tau * np.log1p(-rates * tau))) / rates**2
    series = t * (t - tau) / 2 * (1 - rates * (t - 2 * tau) / 3 * (1 - rates * (t - 3 * tau) / 4))
    return np.where(rates * t < _SERIES_BELOW, series, exact)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The Chebyshev moments of the drift's spectral weight, summed over the axes, from which ⟨R²⟩(t) follows."""

    dim: int
    move_rate: float
    moments: np.ndarray
    rounding: float
    axes: tuple["Spectrum", ...] = ()  # each distinct axis by itself

    def _coefficients(self, t: np.ndarray) -> np.ndarray:
        """The Chebyshev coefficients of the memory kernel, as (times, twice the number of moments)."""
        count, tau = 2 * len(self.moments), 1 / (4 * self.dim)
        rates = np.sin(np.pi * (np.arange(count) + 0.5) / (2 * count)) ** 2 / tau
        values = _memory_kernel(rates, t, tau)
        # A cosine transform. SciPy has one, but takes longer to import than this does to run.
        transform = np.fft.rfft(np.hstack([values, values[:, ::-1]]))[:, :count]
        coefficients = (transform * np.exp(-0.5j * np.pi * np.arange(count) / count)).real / count
        coefficients[:, 0] /= 2
        return coefficients

    def msd(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """⟨R²⟩ at the times `t`, and a bound on its error. The bound uses the fact that no moment exceeds the first."""
        used, left_out = np.split(self._coefficients(t), 2, axis=1)
        error = 2 * self.moments[0] * (abs(left_out).sum(axis=1) + self.rounding * abs(used).sum(axis=1))
        free = self.move_rate * t
        return free - 2 * used @ self.moments, error + _ROUNDINGS_OF_A_RATE * self.rounding * free


def _drift(domain: Domain, hole_sigma: float, drift: np.ndarray) -> tuple[float, float]:
    """Write √σ times the drift to `drift`. Returns the weighted sums of σ, and of σ times the rate of moves."""
    kept, sigmas = domain.kept.ravel(), np.array([hole_sigma, 1.0])
    rates = np.array([[1, 2 / (1 + hole_sigma)], [2 * hole_sigma / (1 + hole_sigma), 1]])  # from a phase, to a phase
    total = moves = 0.0
    for sites, weights in domain.pieces(_SITES_AT_ONCE):
        here = kept[sites]
        forwards, backwards = rates[here, kept[sites + 1]], rates[here, kept[sites - 1]]
        drift[sites] = np.sqrt(sigmas)[here] * (forwards - backwards)
        weights *= sigmas[here]
        total += float(weights.sum())
        moves += float((weights * (forwards + backwards)).sum())
    return total, moves


def _along(medium: Medium, axis: int, steps: int, threads: int, progress: Progress) -> tuple[float, np.ndarray]:
    """The mean rate of moves along one axis, and the Chebyshev moments of the drift along it."""
    domain, sigma = Domain(medium, axis), medium.hole_sigma
    kept, dtype = domain.kept, np.float32 if _is_single(medium) else np.float64
    now: np.ndarray = np.zeros(kept.size, dtype)
    other = np.zeros_like(now)
    total, moves = _drift(domain, sigma, now)
    joint, into_hole, out_of_hole = 2 * math.sqrt(sigma) / (1 + sigma), 2 * sigma / (1 + sigma), 2 / (1 + sigma)
    rates = np.array([1, 0, joint, into_hole, out_of_hole, 1 / medium.dim, 6], dtype)
    strides = kept.strides[-2], kept.strides[0] if medium.dim == 3 else 0
    parts = max(1, min(threads, kept.size // _FEWEST_SITES_TO_A_THREAD))
    rows, weights = (np.array_split(array, parts) for array in domain.rows())

    def advance(part: int) -> tuple[float, float]:
        length = domain.extents[-1].sites
        sums: tuple[float, float] = chebyshev.advance(
            kept.ravel(), now, other, rows[part], weights[part], length, strides, rates
        )
        return sums

    sums = np.zeros((steps, 2))
    with ThreadPoolExecutor(parts) as pool:
        for step in range(steps):
            domain.fill_border(now.reshape(kept.shape))
            sums[step] = np.sum(list(pool.map(advance, range(parts))) if parts > 1 else [advance(0)], axis=0)
            if step == 0:  # the recurrence starts with half a step
                other /= 2
                sums[0, 1] /= 2
            now, other = other, now
            progress((step + 1) / steps)
    # From T(2k) = 2 T(k)² - T(0), and T(2k + 1) = 2 T(k) T(k + 1) - T(1)
    return moves / total, (2 * sums - sums[0]).ravel() / total


def spectrum_of(medium: Medium, horizon: float, threads: int, progress: Progress) -> Spectrum:
    """Compute the spectrum of a finite medium, with enough moments for times up to `horizon`."""
    steps, axes = _steps(medium, horizon), distinct_axes(medium)
    rounding = _SINGLE_ROUNDING if _is_single(medium) else _DOUBLE_ROUNDING
    move_rate, moments, by_axis = 0.0, np.zeros(2 * steps), []
    for done, (axis, count) in enumerate(axes.items()):
        its_rate, its_moments = _along(medium, axis, steps, threads, part_of(progress, done, len(axes)))
        by_axis.append(Spectrum(medium.dim, its_rate, its_moments, rounding))
        move_rate += count * its_rate
        moments += count * its_moments
    return Spectrum(medium.dim, move_rate, moments, rounding, tuple(by_axis))
