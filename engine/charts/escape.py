"""The charts and words of escape times."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sierpinski.engine.charts.chart import Chart, Figure, Series, decades, padded
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.measurement.escape import Escape
from sierpinski.engine.media.presets import short_name
from sierpinski.engine.notation import plain_number

_CHANGING_BY, _STANDARD_ERRORS = 0.03, 3  # by which the last two ratios must differ, to be still changing
_ROOM_AT_THE_SIDES = 0.25  # in ln r


def claim_of(found: Escape) -> str:
    """What a greater distance costs, such as "3× as far takes 10.0× as long"."""
    return f"{found.base}× as far takes {found.ratio.value:.1f}× as long" if found.ratio else "No ratio yet"


def times_in_words(found: Escape) -> str:
    """The mean times, such as "3.56 → 37.9 → 381". One that is only a lower bound says so."""
    bounds = ["over " if unescaped else "" for unescaped in found.unescaped]
    return " → ".join(bound + plain_number(time, 3) for bound, time in zip(bounds, found.time.tolist(), strict=True))


def notes_on(found: Escape) -> list[str]:
    """Sentences on what the ratio is of, and whether it has settled."""
    if found.ratio is None:
        return []
    nearer, farther = found.r[len(found.ratios) - 1 : len(found.ratios) + 1]
    notes = [f"The ratio is of r = {farther} to r = {nearer}, from {found.walks:,} walks."]
    if len(found.ratios) > 1 and not found.warning:
        (before, its_error), (last, error) = found.ratios[-2:]
        if abs(last - before) > max(_CHANGING_BY * last, _STANDARD_ERRORS * np.hypot(its_error, error)):
            notes.append("It is still changing with r, so this d_w is short of its limit.")
    return notes


class _Plotted(NamedTuple):
    found: Escape
    colour: str
    name: str


def _x_range(ln_r: np.ndarray) -> tuple[float, float]:
    return ln_r[0] - _ROOM_AT_THE_SIDES, ln_r[-1] + _ROOM_AT_THE_SIDES


def _times_chart(plotted: Sequence[_Plotted]) -> Chart:
    series, radii = [], plotted[0].found.r
    for found, colour, name in plotted:
        ln_r, ln_time = np.log(found.r), np.log(found.time)
        series.append(Series("thin", ln_r, ln_time, colour))
        series.append(Series("points", ln_r, ln_time, colour, name, found.time_err / found.time))
    y_range = padded([drawn.y for drawn in series])
    return Chart(
        x_label="distance r, in sites",
        y_label="mean time to get there",
        x_range=_x_range(np.log(radii)),
        y_range=y_range,
        series=tuple(series),
        x_ticks=tuple((math.log(r), str(r)) for r in radii.tolist()),
        y_ticks=decades(*y_range),
        legend="ends",
    )


def _ratios_chart(plotted: Sequence[_Plotted]) -> Chart:
    """Each mean time over the one before, for the media that have the first one's radii, beside normal diffusion's."""
    radii, base = plotted[0].found.r, plotted[0].found.base
    comparable = [each for each in plotted if each.found.ratio and each.found.base == base]
    x_range, series = _x_range(np.log(radii[1:])), []
    for found, colour, name in comparable:
        values, errors = np.array(found.ratios).T
        ln_r = np.log(found.r[1 : len(values) + 1])
        series.append(Series("line", ln_r, values, colour))
        series.append(Series("points", ln_r, values, colour, f"{name} {values[-1]:.1f}×", errors))
    is_named_already = any(found.settings.medium.is_free for found, _, _ in comparable)
    ends, label = np.array([x_range[0], math.log(radii[-1])]), "" if is_named_already else f"no holes {base**2}×"
    series.insert(0, Series("dashed", ends, np.full(2, base**2), "normal", label))
    return Chart(
        x_label="distance, in sites",
        y_label="times as long",
        x_range=x_range,
        y_range=padded([drawn.y for drawn in series], below=0.3, above=0.2, least=1.0),
        series=tuple(series),
        x_ticks=tuple((math.log(r), f"{r // base} → {r}") for r in radii[1:].tolist()),
        legend="ends",
    )


def escape_charts(results: Sequence[Escape]) -> tuple[Chart, Chart]:
    """The mean times against r, and each time over the one before, for one medium or two."""
    media = [found.settings.medium for found in results]
    plotted = list(map(_Plotted, results, colours_of([medium.name for medium in media]), map(short_name, media)))
    return _times_chart(plotted), _ratios_chart(plotted)


def escape_figure(found: Escape) -> Figure:
    numbers = (
        [f"The ratio is {found.ratio}, which gives d_w = {found.d_w}."] if found.ratio and not found.warning else []
    )
    notes = (*numbers, *notes_on(found), *filter(None, [found.warning]))
    return Figure(f"{found.settings.medium.title}: {claim_of(found)}", escape_charts([found]), notes)
