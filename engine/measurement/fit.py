"""The power-law fit: a straight line through ln⟨R²⟩ against ln t."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError, number
from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.measurement.diagnosis import NEARLY_TRAPPED, Diagnosis, diagnose_fit, diagnose_geometry
from sierpinski.engine.measurement.estimate import Estimate, jackknife
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.notation import plain_number
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import LONGEST

FitWindow = tuple[float, float]
DEFAULT_WINDOW = (10.0, 10_000.0)
PERCOLATION_WINDOW = (1000.0, 100_000.0)  # past its long transient
FEWEST_WALKS = 100  # with fewer, the errors are themselves too noisy to quote
FEWEST_POINTS = 4
_EDGE_SLACK = 1e-9  # relative, so that rounding does not push a lag out of a window that ends on it
_LOWEST_SLOPE = 0.05  # below it, the walkers are taken to be confined


class NoFit(Exception):
    """The error raised when a curve gives no d_w. The message says why, and `behaviour` is as in a `Diagnosis`."""

    def __init__(self, warning: str, behaviour: str = "") -> None:
        super().__init__(warning)
        self.diagnosis = Diagnosis(behaviour, warning)


@dataclass(frozen=True)
class Fit:
    """The power law ⟨R²⟩ = (2 d D0 t)^(2/d_w) that best fits a run, within its fit window.

    Attributes:
        d_w: The walk dimension, with its error. It is 2 for normal diffusion.
        D0: The diffusion coefficient at the scale of one site, with its error. It is 1 on a free lattice.
        drift: d_w in the later half of the window, less d_w in the earlier half. It is 0 for a true power law.
        diagnosis: Why the curve is not a power law, or None if it is one.
        replicas: d_w and D0 as (2, 1 + groups): from all groups of walks, then with each in turn left out.
    """

    d_w: Estimate
    D0: Estimate
    drift: Estimate
    diagnosis: Diagnosis | None
    replicas: np.ndarray = field(repr=False, compare=False)

    @property
    def warning(self) -> str | None:
        """Why d_w should not be trusted, or None."""
        return self.diagnosis.warning if self.diagnosis else None

    @property
    def slope(self) -> Estimate:
        """The slope of ln⟨R²⟩ against ln t: 2 / d_w."""
        d_w, _ = self.replicas
        return jackknife(2 / d_w)

    def msd(self, t: np.ndarray, dim: int) -> np.ndarray:
        """The fitted ⟨R²⟩ at the times `t`, for a medium of `dim` dimensions."""
        return power_law(t, dim, self.d_w.value, self.D0.value)


def power_law(t: np.ndarray, dim: int, d_w: float, d0: float) -> np.ndarray:
    """⟨R²⟩ = (2 d D₀ t)^(2/d_w)."""
    return (2 * dim * d0 * t) ** (2 / d_w)


def inside(t: np.ndarray, window: FitWindow) -> np.ndarray:
    """Whether each of `t` lies in the window, ends included."""
    start, end = window
    return (t >= start * (1 - _EDGE_SLACK)) & (t <= end * (1 + _EDGE_SLACK))


def checked_window(window: object, horizon: int | None = None) -> FitWindow:
    """Return a fit window as two floats. Raises InputError unless it holds enough lags of walks of length `horizon`."""
    if isinstance(window, np.ndarray):
        window = window.tolist()
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise InputError(f"the fit window must be two times, not {window!r}")
    start, end = (number("each end of the fit window", edge, 1, LONGEST) for edge in window)
    if start >= end:
        raise InputError(f"the fit window must start before it ends, not {start:.10g}:{end:.10g}")
    if horizon is not None and end > horizon:
        raise InputError(f"the fit window ends at {plain_number(end)}, but the walks end at {horizon:,}")
    if inside(schedule_for(horizon or int(end)).lags, (start, end)).sum() < FEWEST_POINTS:
        raise InputError(f"the fit window {start:.10g}:{end:.10g} holds fewer than {FEWEST_POINTS} points: widen it")
    return start, end


class _Lines(NamedTuple):
    slope: np.ndarray
    intercept: np.ndarray


def least_squares(x: np.ndarray, y: np.ndarray) -> _Lines:
    """Fit a least-squares line through each row of `y` (replicas, points).

    Weights are equal. Weighting by variance would put the fit on the first decade and its ripple.
    """
    centred = x - x.mean()
    slope = (y * centred).sum(axis=1) / (centred**2).sum()
    return _Lines(slope, y.mean(axis=1) - slope * x.mean())


def _fit_rows(t: np.ndarray, msd: np.ndarray, dim: int) -> np.ndarray:
    """d_w, D₀, the drift and the bend as (4, replicas), from the rows of `msd` (replicas, points)."""
    x, y = np.log(t), np.log(msd)
    half, third = (len(x) + 1) // 2, max(2, len(x) // 3)
    slope, intercept = least_squares(x, y)
    early_slope = least_squares(x[:half], y[:, :half]).slope
    late_slope = least_squares(x[-half:], y[:, -half:]).slope
    last_slope = np.maximum(least_squares(x[-third:], y[:, -third:]).slope, _LOWEST_SLOPE)
    if min(slope.min(), early_slope.min(), late_slope.min()) < _LOWEST_SLOPE:
        raise NoFit("⟨R²⟩ hardly grows in this window: the walkers are confined, or too few.", NEARLY_TRAPPED)
    d_w, d0 = 2 / slope, np.exp(intercept / slope) / (2 * dim)
    return np.stack([d_w, d0, 2 / late_slope - 2 / early_slope, 2 / last_slope - d_w])


def _refuse_a_blocked_medium(medium: Medium) -> None:
    if found := diagnose_geometry(medium):
        raise NoFit(found.warning, found.behaviour)


def fit_curve(curve: Curve, window: FitWindow, medium: Medium) -> Fit:
    """Fit ln⟨R²⟩ = (2/d_w) ln t + (2/d_w) ln(2 d D₀), the paper's Eq. 20. Raises NoFit if there is no d_w to give."""
    _refuse_a_blocked_medium(medium)
    if curve.walks < FEWEST_WALKS:
        raise NoFit(f"Too little data: {curve.walks} of the {FEWEST_WALKS} walks that a fit needs.")
    chosen = inside(curve.t, window)
    if chosen.sum() < FEWEST_POINTS:
        raise NoFit(f"Too few points in the fit window: it needs {FEWEST_POINTS}.")
    if not (curve.replicas[:, chosen] > 0).all():
        raise NoFit("Too little data: hardly any walker has moved.")
    rows = _fit_rows(curve.t[chosen], curve.replicas[:, chosen], medium.dim)
    d_w, d0, drift, bend = map(jackknife, rows)
    return Fit(d_w, d0, drift, diagnose_fit(medium, curve.msd[chosen], d_w, drift, bend), replicas=rows[:2])


def fit_exact_curve(
    t: np.ndarray, msd: np.ndarray, bound: np.ndarray, window: FitWindow, medium: Medium
) -> tuple[Estimate, Estimate, Diagnosis | None]:
    """Fit the exact curve as `fit_curve` fits walkers, and return d_w, D₀ and the diagnosis.

    Each error is the most that the points' own bounds allow.
    """
    _refuse_a_blocked_medium(medium)
    chosen = inside(t, window)
    if not (msd[chosen] > bound[chosen]).all():
        raise NoFit("⟨R²⟩ is too small in this window to be fitted.")
    # After the first row, each has one point moved by its bound.
    replicas = np.vstack([msd[chosen], msd[chosen] + np.diag(bound[chosen])])
    d_w, d0, drift, bend = (
        Estimate(float(row[0]), float(abs(row[1:] - row[0]).sum()))
        for row in _fit_rows(t[chosen], replicas, medium.dim)
    )
    return d_w, d0, diagnose_fit(medium, msd[chosen], d_w, drift, bend)
