"""Extrapolation of ⟨R²⟩ from a fractal's last few finite levels to infinite iteration.

Each level lowers ln⟨R²⟩ at a time t by some drop. A level is b times as large as the one before, and acts b^d_w times
as slowly. So the ratio of one drop to the last, at t, is nearly that ratio a level earlier, at t / b^d_w. At short
times the ratio is a constant: the share of a block's sites that lie on its faces falls by that much at each level.

That constant is known from the generator, but the last levels may not have reached it: each axis's faces and the edges
fall at their own rates. Their mixture can hold the ratio still for a level or two, at a wrong value.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Chebyshev

from sierpinski.engine.exact.spectrum import Spectrum

Smooth = Callable[[np.ndarray], np.ndarray]  # from ln t to one level's ln⟨R²⟩
FEWEST_LEVELS = 4  # counting level 0: three to extrapolate from, and one more to check that against
_LEVELS_ADDED = 80
_LARGEST_RATIO, _LARGEST_SHORT_RATIO = 2.0, 0.85  # so that rounding in a vanishing drop cannot grow
_POINTS_TO_A_DECADE = 12  # nodes of the polynomial that interpolates each level
_POLYNOMIAL_ERROR = 3e-7
# A level more makes the error about b² times smaller, so it is near 1/b² of the change that the level made.
_SAFETY, _LEAST_SHARE_OF_THE_CHANGE = 3.6, 0.3
_SLOWER_EARLY_ON = 3  # multiplies the error with the fewest levels, or where walkers get half-way across the last
_MAGNIFIED = 2  # the factor by which extrapolation magnifies the last level's error
_SAFETY_IN_THE_RATIO = 2
# A symmetric generator's ratio nears its limit about b times over at each level. Then the change already allows for a
# gap of up to this share of the ratio's last step.
_GAP_IN_THE_CHANGE = 0.6


def smooth(level: Spectrum, horizon: float) -> Smooth:
    degree = max(_POINTS_TO_A_DECADE, math.ceil(_POINTS_TO_A_DECADE * math.log10(horizon)))
    return Chebyshev.interpolate(lambda ln_t: np.log(level.msd(np.exp(ln_t))[0]), degree, (0, math.log(horizon)))


def _face_shares(pattern: np.ndarray) -> list[float]:
    """For each axis, the share of kept cells that join one copy of the generator to the next."""
    return [(pattern.take(0, axis) & pattern.take(-1, axis)).sum() / pattern.sum() for axis in range(pattern.ndim)]


def _is_symmetric(pattern: np.ndarray) -> bool:
    """Whether a generator has every symmetry of the square or the cube."""
    images = [np.flip(pattern, 0), *(pattern.swapaxes(0, axis) for axis in range(1, pattern.ndim))]
    return all(np.array_equal(pattern, image) for image in images)


def _ratios(ln_msd: np.ndarray) -> np.ndarray:
    """The ratio of each level's drop in ln⟨R²⟩ to the drop before. `ln_msd` is (levels, ...)."""
    drops = -np.diff(ln_msd, axis=0)
    return np.divide(drops[1:], drops[:-1], out=np.zeros_like(drops[1:]), where=drops[:-1] > 0)


def _error_in_the_ratio(levels: Sequence[Smooth], pattern: np.ndarray) -> float:
    """A bound on how far the drop ratios of higher levels may differ from the last solved one, estimated at t = 1."""
    highest, shares = len(levels) - 1, _face_shares(pattern)
    final = max(shares)
    before, last = _ratios(np.array([level(np.zeros(1)) for level in levels[-4:]]))[:, 0]
    gap = abs(final - last)
    if highest >= FEWEST_LEVELS and _is_symmetric(pattern):
        step_towards_it = max(0.0, (last - before) * np.sign(final - last))
        return float(max(0.0, gap - _GAP_IN_THE_CHANGE * step_towards_it))
    # The gap too may be small by chance, so add the pull of the faces and edges that fall more quickly.
    edge_share = final / len(pattern)
    return float(gap + max((final - share) * (share / final) ** (highest - 1) for share in [*shares, edge_share]))


def _carried_on(levels: Sequence[Smooth], t: np.ndarray, slowing: float, ratio_error: float = 0.0) -> np.ndarray:
    """Extrapolate ln⟨R²⟩ to infinite iteration from the last three of `levels`.

    `ratio_error` is added to every ratio.
    """
    earlier_count = math.ceil(math.log(t.max()) / math.log(slowing)) + 1
    times = np.maximum(t / slowing ** np.arange(earlier_count + 1)[:, None], 1.0)  # the last row is all 1
    ln_msd = np.array([level(np.log(times)) for level in levels[-3:]])
    ratios = np.maximum(_ratios(ln_msd)[0], 0) + ratio_error
    ratios = np.minimum(ratios, np.where(times > 1, _LARGEST_RATIO, _LARGEST_SHORT_RATIO))
    by_level = ratios[np.minimum(np.arange(1, _LEVELS_ADDED), earlier_count)]
    before_last, last = ln_msd[-2:, 0]
    return last - (before_last - last) * np.cumprod(by_level, axis=0).sum(axis=0)


@dataclass(frozen=True, eq=False)
class Limit:
    """The ⟨R²⟩(t) of an infinite fractal, extrapolated from its finite levels.

    `levels` are all those from 0 up. `slowing` is b^d_w, which need only be rough.
    """

    levels: Sequence[Smooth]
    last: Spectrum
    pattern: np.ndarray  # the generator
    slowing: float

    def msd(self, t: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """⟨R²⟩ at the rising times `t`, and a bound on its error."""
        ln_msd = _carried_on(self.levels, t, self.slowing)
        last_msd, last_error = self.last.msd(t)
        from_solving = _MAGNIFIED * last_error / last_msd + _POLYNOMIAL_ERROR
        share = self._from_the_change(t, ln_msd) + self._from_the_ratio(t, ln_msd) + from_solving
        return np.exp(ln_msd), np.exp(ln_msd) * share

    def _from_the_change(self, t: np.ndarray, ln_msd: np.ndarray) -> np.ndarray:
        """The relative error that is implied by how much the last level changed the result."""
        without_the_last = _carried_on(self.levels[:-1], t, self.slowing)
        # A running maximum, since the change may pass through 0
        change = np.maximum.accumulate(abs(np.expm1(without_the_last - ln_msd)))
        base, highest = len(self.pattern), len(self.levels) - 1
        share = max(_LEAST_SHARE_OF_THE_CHANGE, _SAFETY / base**2)
        is_early = (np.sqrt(np.exp(ln_msd) / self.last.dim) > base**highest / 2) | (highest < FEWEST_LEVELS)
        return share * change * np.where(is_early, _SLOWER_EARLY_ON, 1)

    def _from_the_ratio(self, t: np.ndarray, ln_msd: np.ndarray) -> np.ndarray:
        """The relative error from ratios that have yet to reach their limit."""
        strayed = _carried_on(self.levels, t, self.slowing, _error_in_the_ratio(self.levels, self.pattern))
        return _SAFETY_IN_THE_RATIO * np.maximum.accumulate(abs(strayed - ln_msd))
