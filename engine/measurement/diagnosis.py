"""Whether a curve is a power law over its fit window, and if it is not, what the walkers are doing instead."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.measurement.curve import Curve
from sierpinski.engine.measurement.estimate import Estimate, jackknife
from sierpinski.engine.media.medium import AXES, Medium, in_words
from sierpinski.engine.media.presets import is_above_threshold, is_critical_cluster
from sierpinski.engine.notation import plain_number

# A change of d_w within the window counts when it exceeds all three of these.
_DRIFT_STANDARD_ERRORS = 4
_SMALLEST_DRIFT = 0.003
_RIPPLE_SHARE = 0.08  # of d_w - 2: an infinite fractal's log-periodic ripple moves the halves by less than this
_UNEQUAL_AXES = 1.2  # the ratio of the largest mean square along an axis to the smallest

# What walkers may be doing, where there is no power law
TRAPPED = "trapped"
NEARLY_TRAPPED = "nearly trapped"
TURNS_NORMAL = "turns normal"
NORMAL = "normal at this scale"
STILL_SLOWING = "still slowing"
NO_POWER_LAW = "no power law"


class Diagnosis(NamedTuple):
    """Why there is no d_w to quote.

    Attributes:
        behaviour: A few words to show in place of d_w, such as "turns normal". Empty if there is only too little data.
        warning: The reason, as a sentence.
    """

    behaviour: str
    warning: str


def drift_in_words(drift: Estimate) -> str:
    way = "higher" if drift.value >= 0 else "lower"
    return (
        f"late times in the window give a d_w that is {Estimate(abs(drift.value), drift.error)} {way} than early ones"
    )


def diagnose_geometry(medium: Medium) -> Diagnosis | None:
    """The diagnosis of a medium that has no d_w however long it is walked on."""
    if not medium.problem:
        return None
    blocked = [axis for axis, is_open in enumerate(medium.open_axes()) if not is_open]
    is_partly_blocked = 0 < len(blocked) < medium.dim
    return Diagnosis(f"blocked along {in_words(blocked)}" if is_partly_blocked else TRAPPED, medium.problem)


def unequal_axes(curve: Curve, window_end: float) -> str | None:
    """A note on anisotropy, if by the end of the fit window walkers have spread far more along one axis; or None."""
    last = np.searchsorted(curve.t, window_end, side="right") - 1
    squares = curve.by_axis[:, last]  # (replicas, d)
    fast, slow = int(squares[0].argmax()), int(squares[0].argmin())
    if not (squares[:, slow] > 0).all():
        return None
    ratio = jackknife(squares[:, fast] / squares[:, slow])
    if ratio.value - _DRIFT_STANDARD_ERRORS * ratio.error < _UNEQUAL_AXES:
        return None
    return (
        f"The axes differ: ⟨{AXES[fast]}²⟩ is {plain_number(ratio.value, 2)} times ⟨{AXES[slow]}²⟩ by the end of the "
        f"window. The fit is to their sum, so it is mostly of {AXES[fast]}."
    )


def _is_significant(change: Estimate, d_w: Estimate) -> bool:
    tolerated = max(_DRIFT_STANDARD_ERRORS * change.error, _SMALLEST_DRIFT, _RIPPLE_SHARE * abs(d_w.value - 2))
    return abs(change.value) > tolerated


def diagnose_fit(medium: Medium, msd: np.ndarray, d_w: Estimate, drift: Estimate, bend: Estimate) -> Diagnosis | None:
    """Diagnose why the points `msd` of the fit window are not a power law, or return None if they are one.

    `drift` is d_w in the later half of the window less that in the earlier half. `bend` is d_w in the last third
    less that of the whole window: it finds a curve that slows and then recovers, whose two halves may agree.
    """
    if medium.is_uniform:
        return None
    period = medium.crossover_length
    has_a_largest_hole = medium.size is not None and not is_critical_cluster(medium)
    if period and msd[0] > period**2:
        warning = "This window lies past the crossover: it measures normal diffusion, not the fractal's d_w."
        return Diagnosis(NORMAL, warning)
    if period and msd[-1] > (period / 2) ** 2:
        crossing = f"walkers in this window cross the period of {period:,} sites"
        return Diagnosis(TURNS_NORMAL, f"Not a power law: {crossing}, and diffusion turns normal.")
    if is_above_threshold(medium):
        reason = "above the percolation threshold the holes have a largest size, past which diffusion is normal"
        return Diagnosis(TURNS_NORMAL, f"Not a power law: {reason}.")
    if has_a_largest_hole and bend.value < 0 and _is_significant(bend, d_w) and not _is_significant(drift, d_w):
        return Diagnosis(TURNS_NORMAL, "Not a power law: walkers slow down within the window, and recover by its end.")
    if not _is_significant(drift, d_w):
        return None
    speeding_up = TURNS_NORMAL if has_a_largest_hole else NO_POWER_LAW
    behaviour = STILL_SLOWING if drift.value > 0 else speeding_up
    return Diagnosis(behaviour, f"Not a power law: {drift_in_words(drift)}.")
