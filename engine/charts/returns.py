"""The chart and words of the return probability."""

import numpy as np

from sierpinski.engine.charts.chart import Chart, Figure, Series, decades, padded
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.measurement.returns import Returns
from sierpinski.engine.media.presets import short_name
from sierpinski.engine.notation import plain_number


def notes_on(found: Returns) -> list[str]:
    if found.window is None:
        return []
    start, end = map(plain_number, found.window)
    notes = [f"The fit is over {start} ≤ t ≤ {end}, from {found.walks:,} walks under the attempt rule."]
    if found.d_s_from_d_w:
        notes.append("The two values meet only at long times; their errors leave that out.")
    return notes


def returns_chart(found: Returns) -> Chart:
    """A chart of the chance of being on the same site against time, with its fit, beside a lattice with no holes."""
    medium, seen = found.settings.medium, found.p > found.p_err
    (colour,), ln_t = colours_of([medium.name]), np.log(found.t)
    free = -medium.dim / 2 * np.log(4 * np.pi * found.t)  # the peak of a Gaussian with D = 1
    series = [Series("dashed", ln_t, free, "normal", "no holes")]
    if found.d_s and found.window and found.prefactor and not found.warning:
        ends = np.log(found.window)
        series.append(Series("line", ends, np.log(found.prefactor) - found.d_s.value / 2 * ends, colour))
    errors = found.p_err[seen] / found.p[seen]
    series.append(Series("points", ln_t[seen], np.log(found.p[seen]), colour, short_name(medium), errors))
    x_range, y_range = padded([ln_t], 0.04, 0.04), padded([drawn.y for drawn in series])
    return Chart(
        x_label="time t",
        y_label="chance of being on the same site",
        x_range=x_range,
        y_range=y_range,
        series=tuple(series),
        x_ticks=decades(*x_range),
        y_ticks=decades(*y_range),
        legend="ends",
    )


def returns_figure(found: Returns) -> Figure:
    numbers = [f"The slope gives d_s = {found.d_s}."] if found.d_s and not found.warning else []
    numbers += [f"2H/d_w = {found.d_s_from_d_w}."] if found.d_s_from_d_w else []
    notes = (*numbers, *notes_on(found), *filter(None, [found.warning]))
    return Figure(f"{found.settings.medium.title}: returns", (returns_chart(found),), notes)
