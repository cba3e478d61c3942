"""Charts of the exact ⟨R²⟩ curve and of its log-periodic ripple."""

import math

import numpy as np

from sierpinski.engine.charts.chart import PANELS, Chart, Figure, Series, on_one_time_axis, padded
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.exact.curve import ExactCurve
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.media.presets import is_cluster
from sierpinski.engine.notation import plain_number

TIME_MARGIN = 0.3  # in ln t, beside the first and last points
RIPPLE_FROM = 10  # before this time, a transient would dwarf the ripple
_BOUND_WORTH_SAYING = 1e-4


def exact_label(curve: ExactCurve) -> str:
    share = curve.worst_share
    return f"exact, to {plain_number(100 * share, 1)} %" if share > _BOUND_WORTH_SAYING else "exact"


def ripple_d_w(curve: ExactCurve) -> Estimate | None:
    """The d_w that is divided out to show the ripple without a trend: the long-time limit, or else the fit's."""
    return curve.d_w_limit or curve.d_w


def ripple_label(d_w: float) -> str:
    return f"⟨R²⟩ / t^({2 / d_w:.4f})"


def exact_figure(curve: ExactCurve, panels: str) -> Figure:
    """A figure of the exact ln⟨R²⟩ against ln t, with its log-periodic ripple below. `panels` is a key of PANELS."""
    t, msd = curve.line[:, curve.line[1] > 0]
    ends = np.log([1, curve.t[-1]])
    x_range = ends[0] - TIME_MARGIN, ends[1] + TIME_MARGIN
    normal = Series("dashed", ends, ends + math.log(2 * curve.medium.dim), "normal", "free diffusion, slope 1")
    line = Series("line", np.log(t), np.log(msd), colours_of([curve.medium.name])[0], exact_label(curve))
    band = math.log(curve.window[0]), math.log(curve.window[1])
    upper = Chart(
        "", "ln ⟨R²⟩", x_range, padded([normal.y, line.y]), (normal, line), band=band, band_label="fit window"
    )

    d_w = (ripple_d_w(curve) or Estimate(2.0, 0.0)).value
    ripple = line._replace(y=msd / t ** (2 / d_w))
    y_range = padded([ripple.y[t >= min(RIPPLE_FROM, curve.window[0])]], below=0.3, above=0.3)
    lower = Chart("", ripple_label(d_w), x_range, y_range, (ripple,), legend="none")

    result = curve.behaviour or (f"exact fit, d_w = {curve.d_w}" if curve.d_w else "")
    title = f"{curve.medium.title}: {result}" if result else curve.medium.title
    notes = [curve.warning] if curve.warning else []
    if curve.medium.is_self_similar or is_cluster(curve.medium):  # a picture's notes say only how it was read
        notes += curve.notes
    if curve.d_w_limit:
        notes.append(f"Over the last whole period of the ripple, d_w = {curve.d_w_limit}.")
    return Figure(title, on_one_time_axis([upper, lower][PANELS[panels]], "t", panels != "lower"), tuple(notes))
