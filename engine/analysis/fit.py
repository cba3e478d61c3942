"""The straight line through ln⟨R²⟩ against ln t."""

from dataclasses import dataclass, field

import numpy as np

from sierpinski.engine.analysis.curve import Curve
from sierpinski.engine.analysis.estimate import Estimate, jackknife
from sierpinski.engine.errors import InputError, number
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import LONGEST

FitWindow = tuple[float, float]
DEFAULT_WINDOW = (10.0, 10_000.0)
FEWEST_WALKS = 100  # with fewer, the errors are themselves too noisy to quote
FEWEST_POINTS = 4


class NoFit(Exception):
    """There is no d_w to give. The message says why."""


@dataclass(frozen=True)
class Fit:
    d_w: Estimate
    D0: Estimate
    drift: Estimate  # d_w in the later half of the window, less d_w in the earlier half
    warning: str | None
    replicas: np.ndarray = field(repr=False, compare=False)  # (2, 1 + groups): d_w and D0, for the jackknife

    @property
    def slope(self) -> Estimate:
        return jackknife(2 / self.replicas[0])

    def msd(self, t: np.ndarray, dim: int) -> np.ndarray:
        return (2 * dim * self.D0.value * t) ** (2 / self.d_w.value)


def inside(t: np.ndarray, window: FitWindow) -> np.ndarray:
    return (t >= window[0] * (1 - 1e-9)) & (t <= window[1] * (1 + 1e-9))


def checked_window(window: FitWindow, horizon: int | None = None) -> FitWindow:
    """`window` as floats, if it holds enough points of walks of length `horizon`."""
    if isinstance(window, np.ndarray):
        window = window.tolist()
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise InputError(f"the fit window must be two times, not {window!r}")
    start, end = (number("each end of the fit window", edge, 1, LONGEST) for edge in window)
    if start >= end:
        raise InputError(f"the fit window must start before it ends, not {start:g}:{end:g}")
    if horizon is not None and end > horizon:
        raise InputError(f"the fit window ends at {end:g}, but the walks end at {horizon:g}")
    if inside(schedule_for(horizon or int(end)).lags, (start, end)).sum() < FEWEST_POINTS:
        raise InputError(f"the fit window {start:g}:{end:g} holds fewer than {FEWEST_POINTS} points: widen it")
    return start, end


def _line(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Equal weights. Weighting by variance would put the fit on the first decade and its ripple."""
    centred = x - x.mean()
    slope = (y * centred).sum(axis=1) / (centred**2).sum()
    return slope, y.mean(axis=1) - slope * x.mean()


def _warning(medium: Medium, d_w: Estimate, drift: Estimate, msd: np.ndarray) -> str | None:
    period = medium.crossover_length
    if period and msd[0] > period**2:
        return "This window lies past the crossover: it measures normal diffusion, not the fractal's d_w."
    if period and msd[-1] > (period / 2) ** 2:
        return (
            f"Not a power law: walkers in this window cross the period of {period:,} sites, and diffusion turns normal."
        )
    # An infinite fractal's log-periodic ripple moves the halves by a small share of d_w - 2.
    if abs(drift.value) > max(4 * drift.error, 0.003, 0.08 * abs(d_w.value - 2)):
        return f"Not a power law: d_w moves by {drift} between the halves of this window."
    return None


def fit_curve(curve: Curve, window: FitWindow, medium: Medium) -> Fit:
    """ln⟨R²⟩ = (2/d_w) ln t + (2/d_w) ln(2 d D₀), the paper's Eq. 20."""
    if medium.problem:
        raise NoFit(medium.problem)
    if curve.walks < FEWEST_WALKS:
        raise NoFit(f"Too little data: {curve.walks} of the {FEWEST_WALKS} walks that a fit needs.")
    chosen = inside(curve.t, window)
    if chosen.sum() < FEWEST_POINTS:
        raise NoFit(f"Too few points in the fit window: it needs {FEWEST_POINTS}.")
    if not (curve.replicas[:, chosen] > 0).all():
        raise NoFit("Too little data: hardly any walker has moved.")
    x, y = np.log(curve.t[chosen]), np.log(curve.replicas[:, chosen])
    half = (len(x) + 1) // 2
    slope, intercept = _line(x, y)
    early, late = _line(x[:half], y[:, :half])[0], _line(x[-half:], y[:, -half:])[0]
    if min(slope.min(), early.min(), late.min()) < 0.05:
        raise NoFit("⟨R²⟩ hardly grows in this window: the walkers are confined, or too few.")
    replicas = np.stack([2 / slope, np.exp(intercept / slope) / (2 * medium.dim)])
    d_w, drift = jackknife(replicas[0]), jackknife(2 / late - 2 / early)
    return Fit(d_w, jackknife(replicas[1]), drift, _warning(medium, d_w, drift, curve.msd[chosen]), replicas)
