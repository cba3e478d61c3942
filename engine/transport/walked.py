"""Conductivity from walkers: σ = ⟨σ(r)⟩ D_w, the paper's Eq. 2."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sierpinski.engine.errors import positive
from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.measurement.estimate import Estimate, jackknife, spread
from sierpinski.engine.measurement.fit import FEWEST_WALKS
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium, in_words
from sierpinski.engine.notation import plain_number
from sierpinski.engine.transport.kirchhoff import Progress, check_finite
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.walk.ensemble import work_done
from sierpinski.engine.walk.settings import LARGEST_SEED, WalkSettings

_RELAXATIONS = 5  # how many times the slowest mode should decay before the slope is taken
_WANTED_ERROR = 0.004  # relative
_MOST_PILOTS = 3
_PILOT_SHARE = 0.06  # of the budget, for each pilot run
# These lags and their doubles are all in the walk's schedule
_LAGS = [n * 10**k for k in range(1, 7) for n in (1, 2, 5)]
_WIDEST_LAG_RATIO = 2.5  # between one of _LAGS and the next
_WALK_LAGS = 10  # the length of a walk, in lags
_SLOPE_VARIANCE = 5.3  # the slope's relative variance is about this many lags over the total time walked
_WORTHWHILE_STRETCH = 3  # the factor by which the lag may exceed the longest precise one, if that reaches the crossover
_LONGEST_STRETCH = 100.0  # the most by which it may do so otherwise
# The slope's remaining fall, as a fraction of its fall over the last decade, if it decays as 1/t.
_FALL_TO_COME = 1 / 8
_SETTLED_SHARE = 0.7  # of the crossover's time, which is itself only an estimate
_SETTLED_STANDARD_ERRORS = 4  # the most by which a settled slope may still change
_RESOLVED_STANDARD_ERRORS = 5  # a slope that is nearer to 0 than this is lost in noise
_BOUND_STANDARD_ERRORS = 5  # the margin that an upper bound leaves for noise; rare long jumps make the tails heavy
_WALKS_MISSED_BY_CHANCE = 10  # a kind of walk that should come up this often is nearly sure to be seen
_FREE_DIFFUSIVITY = 1.0  # no medium has a higher D_w
_BLOCKED = Estimate(0.0, 0.0)


def _slopes(curve: Curve, start: int, end: int) -> np.ndarray:
    """D_w along each axis between two lags, as (1 + groups, d)."""
    first, last = np.searchsorted(curve.t, (start, end))
    return (curve.by_axis[:, last] - curve.by_axis[:, first]) / (2 * (curve.t[last] - curve.t[first]))


def _crossover_time(medium: Medium, run: Run, lag: int, axes: Sequence[int]) -> float:
    """The time by which the slowest diffusion mode of one period has decayed, at `run`'s diffusivity at `lag`."""
    period = np.array(medium.size)[axes] * (2 if medium.mirror else 1)
    diffusivity = np.maximum(_slopes(run.curve, lag, 2 * lag)[0, axes], 1e-9)
    decay_time = period**2 / (4 * math.pi**2 * diffusivity)
    return float(_RELAXATIONS * decay_time.max())


def _fall_over_last_decade(curve: Curve, lag: int, axes: Sequence[int]) -> float:
    """The fraction by which the slope of ⟨x²⟩ has fallen since a tenth of `lag`, less one standard error."""
    earlier_lag = lag // 10
    earlier = _slopes(curve, earlier_lag, 2 * earlier_lag)[:, axes].sum(axis=1)
    latest = _slopes(curve, lag, 2 * lag)[:, axes].sum(axis=1)
    fall = jackknife(1 - latest / np.maximum(earlier, 1e-12))
    return max(fall.value - fall.error, 0)


def _next_lag(medium: Medium, pilot: Run, lag: int, axes: Sequence[int]) -> int:
    """Choose the lag for the next run from a pilot run: past the crossover, if that costs little precision.

    Otherwise, choose the lag at which the statistical error matches the fall in the slope that is still to come.
    """
    crossover = _crossover_time(medium, pilot, lag, axes)
    needed = min([t for t in _LAGS if t >= crossover], default=_LAGS[-1])
    time_in_budget = pilot.tally.walks * _WALK_LAGS * lag / _PILOT_SHARE
    longest_precise = time_in_budget * _WANTED_ERROR**2 / _SLOPE_VARIANCE
    if needed <= _WORTHWHILE_STRETCH * longest_precise:
        return needed
    if lag < longest_precise / _WIDEST_LAG_RATIO:
        return max(t for t in _LAGS if t <= longest_precise)
    tolerated_error = _FALL_TO_COME * _fall_over_last_decade(pilot.curve, lag, axes)
    stretch = min(_LONGEST_STRETCH, (tolerated_error / _WANTED_ERROR) ** 2)
    return max([t for t in _LAGS if t <= min(needed, stretch * longest_precise)], default=lag)


def _upper_bound(curve: Curve, axis: int) -> Estimate:
    """An upper bound on D_w: the lowest ⟨x²⟩/2t, with a margin for statistical error.

    In the steady state ⟨x²⟩ ≥ 2 D_w t at every t, whereas under the residence rule a slope can dip below D_w.
    The margin is multiplicative, since a mean of squares that is too low also has too low an error.
    """
    chosen = curve.t >= curve.t[-1] // _WALK_LAGS
    ratios = curve.by_axis[:, chosen, axis] / (2 * curve.t[chosen])
    values, errors = ratios[0], spread(ratios[1:])
    shares = np.divide(errors, values, out=np.zeros_like(values), where=values > 0)
    bounds = values * np.exp(_BOUND_STANDARD_ERRORS * shares)
    bound = min(float(bounds.min()), _FREE_DIFFUSIVITY)
    return Estimate(bound, bound * float(shares[bounds.argmin()]))


def _unresolved_bound(curve: Curve, axis: int) -> Estimate:
    """An upper bound on D_w that also allows for walkers that are free, but too rare to have been drawn."""
    unseen = _FREE_DIFFUSIVITY * _WALKS_MISSED_BY_CHANCE / curve.walks
    bound = min(_upper_bound(curve, axis).value + unseen, _FREE_DIFFUSIVITY)
    return Estimate(bound, bound)


def _has_stopped_changing(curve: Curve, lag: int, axes: Sequence[int]) -> bool:
    """Whether the slope at `lag` agrees with that at later times, along each of `axes` and along all together."""
    changes = (_slopes(curve, 2 * lag, _WALK_LAGS * lag) - _slopes(curve, lag, 2 * lag))[:, axes]
    estimates = map(jackknife, [*changes.T, changes.sum(axis=1)])
    return all(abs(change.value) <= _SETTLED_STANDARD_ERRORS * change.error for change in estimates)


def _notes(run: Run, lag: int, crossover: float | None, unresolved: Sequence[int], has_bounds: bool) -> tuple[str, ...]:
    notes = []
    if unresolved:
        notes.append(
            f"Along {in_words(unresolved)}, σ is unresolved: the medium conducts, but the walkers' spread is lost in "
            f"the noise of {run.tally.walks:,} walks. Walk for longer, or use the exact method."
        )
    if has_bounds:
        when = f" (about t = {plain_number(max(crossover, 2 * lag), 2)})" if crossover else ""
        notes.append(
            f"The walkers have not waited out the crossover{when}, so ≤ marks an upper bound, from "
            f"{run.tally.walks:,} walks to t = {run.settings.horizon:,}. "
            "The true σ may be much lower. Walking longer tightens it."
        )
    return tuple(notes) or (f"Slope taken from t = {lag:,} to {2 * lag:,}, over {run.tally.walks:,} walks.",)


def _result(medium: Medium, run: Run, lag: int, axes: Sequence[int], open_axes: Sequence[int]) -> Conductivity:
    """σ from the slope of `run` at `lag` if that has settled along every axis, and otherwise upper bounds."""
    curve = run.curve
    slopes = {axis: jackknife(_slopes(curve, lag, 2 * lag)[:, axis]) for axis in open_axes}
    unresolved = [axis for axis, slope in slopes.items() if slope.value <= _RESOLVED_STANDARD_ERRORS * slope.error]
    crossover = None if unresolved else _crossover_time(medium, run, lag, open_axes)
    is_past_crossover = crossover is not None and lag >= _SETTLED_SHARE * crossover
    settled = is_past_crossover and _has_stopped_changing(curve, lag, open_axes)
    values = dict.fromkeys(axes, _BLOCKED)
    for axis in open_axes:
        bound = _unresolved_bound if axis in unresolved else _upper_bound
        diffusivity, error = slopes[axis] if settled else bound(curve, axis)
        values[axis] = Estimate(medium.mean_sigma * diffusivity, medium.mean_sigma * error)
    notes = _notes(run, lag, crossover, unresolved, has_bounds=not settled and len(unresolved) < len(open_axes))
    return Conductivity.of(medium, "walk", values, notes=notes, settled=settled, unresolved=unresolved)


def walked(
    settings: WalkSettings,
    axes: Sequence[int],
    seconds: float,
    threads: int | None = None,
    progress: Progress = lambda _: None,
    steps: float | None = None,
) -> Conductivity:
    """Measure σ with walkers, from the slope of ⟨x²⟩/2 between t and 2t.

    The offset that is left by the anomalous stage does not bias this slope.

    Short pilot runs choose t: past the crossover, unless the time allowed would then leave too few
    walks. The result says which. With `steps`, the budget is that much work (see `work_done`), and the result
    repeats.
    """
    medium, seed = settings.medium, settings.seed
    check_finite(medium)
    pilot_seed = (seed + 1) % (LARGEST_SEED + 1)  # pilots must not choose t from the data that is then used
    if not steps:
        seconds = positive("the number of seconds", seconds)
    open_axes = [axis for axis in axes if medium.open_axes()[axis]]
    if not open_axes:
        return Conductivity.of(medium, "walk", dict.fromkeys(axes, _BLOCKED), settled=True)

    def walk(lag: int, seed: int, share: float, spent: float) -> Run:
        """Walk a run that uses the fraction `share` of the budget, of which the fraction `spent` is already used."""
        run = extend(
            new_run(replace(settings, seed=seed), fit=(lag, _WALK_LAGS * lag)),
            seconds=None if steps else seconds * share,
            work=steps * share if steps else None,
            threads=threads,
            watcher=lambda _, part: bool(progress(spent + share * part)),
        )
        while run.tally.walks < FEWEST_WALKS:
            run = extend(run, work=work_done(run.settings, run.tally) + 1, threads=threads)
        return run

    lag = _LAGS[0]
    spent = 0.0
    for _ in range(_MOST_PILOTS):
        pilot = walk(lag, pilot_seed, _PILOT_SHARE, spent)
        spent += _PILOT_SHARE
        wanted = _next_lag(medium, pilot, lag, open_axes)
        if wanted <= lag:
            break
        lag = wanted
    run = walk(lag, seed, 1 - spent, spent)
    return _result(medium, run, lag, axes, open_axes)
