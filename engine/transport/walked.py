"""Conductivity from walkers: σ = ⟨σ(r)⟩ D_w, the paper's Eq. 2."""

import math
from collections.abc import Sequence

import numpy as np

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.estimate import Estimate, jackknife
from sierpinski.engine.analysis.fit import FEWEST_WALKS
from sierpinski.engine.analysis.measure import extend, measure
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.errors import positive
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.kirchhoff import Progress, check_finite
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.walk.settings import LARGEST_SEED, WalkSettings

_RELAXATIONS = 5  # how many times the slowest mode should decay before the slope is taken
_WANTED_ERROR = 0.004
_PILOTS, _PILOT_SHARE = 3, 0.06
_LAGS = [n * 10**k for k in range(1, 7) for n in (1, 2, 5)]  # these and their doubles are all sampled


def _slopes(curve: Curve, start: int, end: int) -> np.ndarray:
    """D_w along each axis between two lags, as (1 + groups, d)."""
    first, last = np.searchsorted(curve.t, (start, end))
    return (curve.by_axis[:, last] - curve.by_axis[:, first]) / (2 * (curve.t[last] - curve.t[first]))


def _crossover(medium: Medium, run: Run, lag: int, axes: Sequence[int]) -> float:
    """When the slowest mode of one period has died away, at the diffusivity that `run` has at `lag`."""
    period = np.array(medium.size)[axes] * (2 if medium.mirror else 1)
    slopes = np.maximum(_slopes(run.curve, lag, 2 * lag)[0, axes], 1e-9)
    return float(_RELAXATIONS * (period**2 / (4 * math.pi**2 * slopes)).max())


def _next_lag(medium: Medium, pilot: Run, lag: int, axes: Sequence[int]) -> int:
    """Past the crossover, if that costs little precision.

    Otherwise, as far as leaves an error of an eighth of the slope's fall over the last decade,
    which is about what is still to come of a fall that goes as 1/t.
    """
    crossover = _crossover(medium, pilot, lag, axes)
    needed = min([t for t in _LAGS if t >= crossover], default=_LAGS[-1])
    # The slope's relative variance is about 5.3 t over the total time walked.
    precise = pilot.tally.walks * 10 * lag / _PILOT_SHARE * _WANTED_ERROR**2 / 5.3
    if needed <= 3 * precise:
        return needed
    if lag < precise / 2.5:
        return max(t for t in _LAGS if t <= precise)
    early, late = (_slopes(pilot.curve, t, 2 * t)[:, axes].sum(axis=1) for t in (lag // 10, lag))
    fall = jackknife(1 - late / np.maximum(early, 1e-12))
    stretch = min(100.0, (max(fall.value - fall.error, 0) / 8 / _WANTED_ERROR) ** 2)
    return max([t for t in _LAGS if t <= min(needed, stretch * precise)], default=lag)


def walked(
    medium: Medium,
    axes: Sequence[int],
    seconds: float,
    rule: str = "residence",
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = lambda _: None,
    steps: float | None = None,
) -> Conductivity:
    """The slope of ⟨x²⟩/2 between t and 2t, which the offset left by the anomalous stage does not bias.

    Short pilot runs choose t: past the crossover, unless the time allowed would then leave too few
    walks. The result says which. With `steps`, the budget is that many moves, and the result repeats.
    """
    check_finite(medium)
    seed = WalkSettings(medium, rule, seed=seed).seed
    pilot_seed = (seed + 1) % (LARGEST_SEED + 1)  # pilots must not choose t from the data that is then used
    budget = {"steps": steps} if steps else {"seconds": positive("the number of seconds", seconds)}
    values = dict.fromkeys(axes, Estimate(0.0, 0.0))
    axes = [axis for axis in axes if medium.open_axes()[axis]]
    if not axes:
        return Conductivity.of(medium, "walk", values, settled=True)

    def walk(lag: int, share: float, done: float) -> Run:
        run = measure(
            medium,
            rule=rule,
            fit=(lag, 10 * lag),
            seed=pilot_seed if share == _PILOT_SHARE else seed,
            threads=threads,
            watcher=lambda _, part: bool(progress(done + share * part)),
            **{key: value * share for key, value in budget.items()},  # type: ignore[arg-type]
        )
        while run.tally.walks < FEWEST_WALKS:
            run = extend(run, steps=run.tally.steps + 1, threads=threads)
        return run

    lag = _LAGS[0]
    for attempt in range(_PILOTS):
        pilot = walk(lag, _PILOT_SHARE, _PILOT_SHARE * attempt)
        wanted = _next_lag(medium, pilot, lag, axes)
        if wanted <= lag:
            break
        lag = wanted
    run = walk(lag, 1 - _PILOT_SHARE * (attempt + 1), _PILOT_SHARE * (attempt + 1))
    slopes, later = _slopes(run.curve, lag, 2 * lag), _slopes(run.curve, 2 * lag, 10 * lag)
    values |= {axis: jackknife(medium.mean_sigma * slopes[:, axis]) for axis in axes}
    drift = jackknife(100 * (later[:, axes].sum(axis=1) / slopes[:, axes].sum(axis=1) - 1))
    crossover = _crossover(medium, run, lag, axes)
    settled = lag >= 0.7 * crossover and drift.value > -4 * drift.error
    notes = [f"Slope taken from t = {lag:,} to {2 * lag:,}, over {run.tally.walks:,} walks."]
    if not settled:
        notes.append(
            f"The walkers have not waited out the crossover (about t = {max(crossover, 2 * lag):.1e}), so this σ is "
            "an upper bound. Its ± is statistical only, and the true σ may be much lower. Walking longer tightens it."
        )
    return Conductivity.of(medium, "walk", values, tuple(notes), settled)
