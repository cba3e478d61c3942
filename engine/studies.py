"""The long computations behind the window's tabs. Each reports `progress(share, result so far)`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.analysis.fit import Fit
from sierpinski.engine.analysis.measure import measure
from sierpinski.engine.charts.chart import Chart
from sierpinski.engine.files.figures import save_charts
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.kirchhoff import current_density
from sierpinski.engine.transport.scaling import Level, exact_levels
from sierpinski.engine.transport.walked import walked

Progress = Callable[..., Any]


@dataclass(frozen=True)
class Sizes:
    """Conductivity against size, three ways."""

    levels: tuple[Level, ...] = ()
    fit: Fit | None = None  # on the infinite fractal, for Eq. 11
    walked: dict[int, Estimate] = field(default_factory=dict)
    unsettled: tuple[int, ...] = ()  # levels at which the walkers did not wait out the crossover


def step_exponent(medium: Medium, seed: int, seconds: float, progress: Progress) -> Curve:
    return measure(
        medium, clock="steps", seed=seed, seconds=seconds, watcher=lambda run, share: bool(progress(share, run.curve))
    ).curve


def sizes(medium: Medium, highest: int, rule: str, seed: int, effort: int, progress: Progress) -> Sizes:
    """`effort` multiplies the number of moves that the walkers make on each finite level."""
    result, quick = Sizes(), min(highest, 3)
    levels = exact_levels(medium, highest)
    for _ in range(quick):
        progress(0.05, result := replace(result, levels=(*result.levels, next(levels))))
    if not medium.hole_sigma:
        fit = measure(medium.at_level(None), rule=rule, seed=seed, steps=1e9).fit
        progress(0.2, result := replace(result, fit=fit))
    for level in levels:
        progress(0.2 + 0.4 * level.level / highest, result := replace(result, levels=(*result.levels, level)))
    for number in range(1, quick + 1):
        found = walked(medium.at_level(number), range(medium.dim), 0, rule, seed, steps=1.5e8 * number**2 * effort)
        values, errors = np.array([found.along(axis) for axis in found.sigma]).T
        means = result.walked | {number: Estimate(values.mean(), float(np.linalg.norm(errors)) / medium.dim)}
        result = replace(result, walked=means, unsettled=result.unsettled + (number,) * (not found.settled))
        progress(0.6 + 0.4 * number / quick, result)
    return result


def current_map(medium: Medium, progress: Progress = lambda _: None) -> np.ndarray:
    """The current along the first open axis, as uint8 shades. The top half percent share the brightest."""
    density = current_density(medium, int(np.argmax(medium.open_axes())), progress)
    top = np.percentile(density[density > 0], 99.5) if density.any() else 1.0
    return (255 * np.minimum(density / top, 1)).astype(np.uint8)


def figure(path: str, charts: Sequence[Chart], title: str, progress: Progress) -> None:
    save_charts(path, charts, title)
