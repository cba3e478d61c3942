"""The long computations behind the window's tabs. Each reports `progress(share, result so far)`."""

from dataclasses import dataclass, replace

import numpy as np

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.distribution import Distribution, distribution
from sierpinski.engine.analysis.fit import FitWindow
from sierpinski.engine.analysis.kept import KeptCurve
from sierpinski.engine.analysis.measure import measure
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.exact.curve import ExactCurve, closer_and_closer
from sierpinski.engine.files.figures import save_figure
from sierpinski.engine.jobs import Progress, ignore_progress
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import preset
from sierpinski.engine.simulation.scene import suited_fit
from sierpinski.engine.transport.kirchhoff import current_density
from sierpinski.engine.transport.scaling import exact_levels, why_no_formula
from sierpinski.engine.transport.sizes import Sizes as Sizes
from sierpinski.engine.transport.walked import walked
from sierpinski.engine.walk.pools import cores

_HIGHEST_WALKED_LEVEL = 3
# Budgets for walkers are work, as `work_done` counts it. One of moves might never be spent.
_WORK_FOR_THE_FIT = 1e9
_WORK_FOR_LEVEL_1 = 1.5e8  # and level n gets n² times as much
_WORK_TO_COMPARE = 1e9
# The progress bar after the first exact levels, after the fit, and after the other exact levels
_FIRST_LEVELS_DONE, _FIT_DONE, _LEVELS_DONE = 0.05, 0.2, 0.6
_QUICK_WORK = 2e9  # for each level of an exact curve
_SMALLEST_PROGRESS = 0.01
_BRIGHTEST_PERCENTILE = 99.5  # of the current density. Sites above it share the brightest shade.


@dataclass(frozen=True, eq=False)
class CurrentMap:
    shades: np.ndarray  # uint8 for each site of one period, indexed [z,] y, x
    axis: int  # of the field; 0 is x


def step_exponent(medium: Medium, seed: int, seconds: float, progress: Progress) -> Curve:
    """⟨R²⟩ against the number of steps."""

    def report(run: Run, share: float) -> None:
        progress(share, run.curve)

    return measure(medium, clock="steps", seed=seed, seconds=seconds, watcher=report).curve


def _with_walked_level(result: Sizes, medium: Medium, level: int, rule: str, seed: int, effort: int) -> Sizes:
    work = _WORK_FOR_LEVEL_1 * level**2 * effort
    found = walked(medium.at_level(level), range(medium.dim), 0, rule, seed, steps=work)
    return replace(result, walked=result.walked | {level: found})


def sizes(medium: Medium, highest: int, rule: str, seed: int, effort: int, progress: Progress) -> Sizes:
    """Levels 1 to `highest` of a fractal, with the quick parts first. `effort` multiplies the walkers' work."""
    result = Sizes(why_no_formula=why_no_formula(medium))
    highest_walked = min(highest, _HIGHEST_WALKED_LEVEL)
    levels = exact_levels(medium, highest)
    for _ in range(highest_walked):
        result = replace(result, levels=(*result.levels, next(levels)))
        progress(_FIRST_LEVELS_DONE, result)
    if not result.why_no_formula:
        fit = measure(medium.at_level(None), rule=rule, seed=seed, work=_WORK_FOR_THE_FIT).fit
        result = replace(result, fit=fit)
        progress(_FIT_DONE, result)
    for solved in levels:
        result = replace(result, levels=(*result.levels, solved))
        progress(_FIT_DONE + (_LEVELS_DONE - _FIT_DONE) * solved.level / highest, result)
    for level in range(1, highest_walked + 1):
        result = _with_walked_level(result, medium, level, rule, seed, effort)
        progress(_LEVELS_DONE + (1 - _LEVELS_DONE) * level / highest_walked, result)
    return result


def current_map(medium: Medium, progress: Progress = ignore_progress) -> CurrentMap:
    """The exact current density for a field along the first open axis."""
    axis = int(np.argmax(medium.open_axes()))
    density = current_density(medium, axis, progress)
    brightest = np.percentile(density[density > 0], _BRIGHTEST_PERCENTILE) if density.any() else 1.0
    return CurrentMap((255 * np.minimum(density / brightest, 1)).astype(np.uint8), axis)


def measured_presets(names: tuple[str, ...], progress: Progress) -> tuple[KeptCurve, ...]:
    """Each with the fit window that the window would give it."""
    curves: tuple[KeptCurve, ...] = ()
    for name in names:
        medium = preset(name)
        _, window = suited_fit(medium)
        curves = (*curves, KeptCurve.of(measure(medium, fit=window, work=_WORK_TO_COMPARE, threads=1)))
        progress(len(curves) / len(names), curves)
    return curves


def spread(medium: Medium, t: int, walks: int, rule: str, seed: int, progress: Progress) -> Distribution:
    return distribution(medium, t, walks=walks, rule=rule, seed=seed, progress=progress, preview=progress)


def quick_exact_curve(medium: Medium, window: FitWindow, progress: Progress) -> ExactCurve:
    """Within a few seconds for an infinite fractal, and leaving a core for the window."""
    share = 0.0

    def note(done: float) -> None:
        nonlocal share
        if done >= share + _SMALLEST_PROGRESS:
            share = done
            progress(share)

    for curve in closer_and_closer(medium, window, max(1, cores() - 1), _QUICK_WORK, note):
        progress(share, curve)
    return curve


def write_figure(path: str, figure: Figure, shape: str, theme: str, progress: Progress) -> None:
    """`save_figure`, in the form of a job."""
    save_figure(path, figure, shape, theme)
