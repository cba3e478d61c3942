"""The return probability: the chance of being on the same site a time t later, which falls as t^(−d_s/2)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sierpinski.engine.drawable import Drawable
from sierpinski.engine.errors import whole
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.kernels.returns import count_returns
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.measurement.estimate import Estimate, jackknife, spread
from sierpinski.engine.measurement.fit import FEWEST_POINTS, FitWindow, least_squares
from sierpinski.engine.measurement.identifiers import identifiers
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.sampling import Budget, Sums, batch_size, growing_sums, why_no_exponent
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.walk.roaming import Roaming
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.seeds import Purpose, generator_for
from sierpinski.engine.walk.settings import WalkSettings

USUAL_LONGEST, _SHORTEST, _LONGEST = 1000, 100, 10_000  # the last time. By the longest, none goes 1,024 sites.
_FIT_FROM = 10  # before this, the lattice's own grain shows
_FEWEST_RETURNS = 100  # for a point to be fitted
_LAGS_TO_A_WALK = 4  # a walk is so many times as long as the longest lag
_DRAWS_A_BATCH, _MOST_WALKS_A_BATCH = 2e7, 4096
_WORK_FOR_D_W = 3e8


@dataclass(frozen=True, eq=False)
class Returns(Drawable):
    """The chance that a walker in the steady state is on the same site a time t later, under the attempt rule.

    Attributes:
        settings: The medium and seed.
        t, p, p_err: The times, seven to a decade; the chance at each; and its error.
        d_s: The spectral dimension, from the slope of ln p against ln t. None if there are too few returns.
        window: The times that it was fitted over.
        prefactor: Of the fitted law, p = prefactor × t^(−d_s/2).
        d_s_from_d_w: 2H/d_w, from a separate fit of ⟨R²⟩. None unless the medium is an infinite fractal.
        walks: How many walks were made.
        warning: Why there is no d_s, or why it is no spectral dimension; or None.
        notes: Sentences on the medium, and on where the walkers started.
    """

    settings: WalkSettings
    t: np.ndarray
    p: np.ndarray
    p_err: np.ndarray
    d_s: Estimate | None
    window: FitWindow | None
    prefactor: float | None
    d_s_from_d_w: Estimate | None
    walks: int
    warning: str | None
    notes: tuple[str, ...]

    def points(self) -> list[dict[str, object]]:
        rows = zip(self.t.tolist(), self.p.tolist(), self.p_err.tolist(), strict=True)
        return [{"t": t, "p": p, "p_err": error} for t, p, error in rows]

    def to_dict(self) -> dict[str, object]:
        """The result as plain values, as `returns --json` prints them."""
        settings = self.settings
        summary: dict[str, object] = {**identifiers(settings.medium), "rule": settings.rule, "seed": settings.seed}
        summary["d_s"], summary["d_s_err"] = self.d_s or (None, None)
        summary["d_s_from_d_w"], summary["d_s_from_d_w_err"] = self.d_s_from_d_w or (None, None)
        summary |= {"fit": list(self.window) if self.window else None, "walks": self.walks, "warning": self.warning}
        return summary | {"notes": list(self.notes), "points": self.points()}


def _batch(roaming: Roaming, seed: int, lags: np.ndarray, size: int, number: int, stop: np.ndarray) -> np.ndarray:
    """Each walk's number of returns (walks, lags). Every whole time of a walk is a start."""
    walkers = roaming.walkers(generator_for(seed, Purpose.RETURNS, number), size)
    gaps = np.full(_LAGS_TO_A_WALK * lags[-1], float(TICKS))
    keys, counts = np.empty((len(gaps), WIDTH), np.uint32), np.zeros((walkers.blocks, len(lags), WIDTH), np.uint32)
    for block in range(walkers.blocks):
        (trace,) = walkers.trace(gaps, slice(block, block + 1), stop).view(np.uint32)
        if stop[0]:
            break
        count_returns(trace, lags, keys, counts[block])
    return counts.swapaxes(1, 2).reshape(size, len(lags)).astype(float)


def _result(
    settings: WalkSettings, lags: np.ndarray, from_d_w: Estimate | None, notes: tuple[str, ...], sums: Sums
) -> Returns:
    chances = sums.means / (_LAGS_TO_A_WALK * lags[-1] - lags)
    has_enough = (sums.by_group.sum(axis=0) >= _FEWEST_RETURNS) & (chances > 0).all(axis=0)
    fitted = (lags >= _FIT_FROM) & np.logical_and.accumulate(has_enough)
    warning = why_no_exponent(settings.medium, "d_s")
    found = Returns(
        settings, lags, chances[0], spread(chances[1:]), None, None, None, from_d_w, sums.walks, warning, notes
    )
    if np.count_nonzero(fitted) < FEWEST_POINTS:
        return replace(found, warning="Too few walkers have returned for a fit: walk for longer.")
    slope, intercept = least_squares(np.log(lags[fitted]), np.log(chances[:, fitted]))
    window = float(lags[fitted][0]), float(lags[fitted][-1])
    return replace(found, d_s=jackknife(-2 * slope), window=window, prefactor=float(np.exp(intercept[0])))


def _from_the_walk_dimension(settings: WalkSettings, threads: int | None) -> Estimate | None:
    if not settings.medium.is_limit or settings.medium.hausdorff is None:
        return None
    exponents = extend(new_run(replace(settings, rule="residence")), work=_WORK_FOR_D_W, threads=threads).exponents
    return exponents["d_s"].estimate if exponents else None


def return_chances(
    settings: WalkSettings, budget: Budget, longest: int = USUAL_LONGEST, progress: Progress = ignore_progress
) -> Iterator[Returns]:
    """Measure the return probability up to the time `longest`, and yield it now and then as it settles.

    The rule is always the attempt rule, since the residence rule keeps a lattice's parity. The last result is final.
    """
    budget.limits()
    settings = replace(settings, rule="attempt")
    lags = schedule_for(whole("the longest time", longest, _SHORTEST, _LONGEST)).lags
    roaming, medium = Roaming(settings), settings.medium
    size = batch_size(_LAGS_TO_A_WALK * longest * 4 * medium.dim, _DRAWS_A_BATCH, _MOST_WALKS_A_BATCH)
    from_d_w, batch = _from_the_walk_dimension(settings, budget.threads), partial(_batch, roaming, settings.seed, lags)
    batch(WIDTH, 0, np.zeros(1, np.uint8))  # so that compiling is not counted as walking
    for sums in growing_sums(partial(batch, size), budget, progress):
        yield _result(settings, lags, from_d_w, (*medium.notes, *roaming.notes), sums)
