"""The charts and words of three walks with one law: a path of each, above its time averages."""

import numpy as np

from sierpinski.engine.charts.chart import Chart, Figure, Series, decades, log_ticks, padded
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.measurement.look_alikes import LookAlikes

_TITLES = {"geometry": "Holes", "traps": "Traps (ringed)", "memory": "Memory"}
_ROOM = 0.06  # around a path, as a share of its extent
_LOWEST_RATIO = 0.03  # to the law. One path that hardly moved would squeeze all the others.
_AGREE_WITHIN = 0.02  # the scatter of paths that are said to agree
_SLIGHT_ABOVE = 0.9  # an α


def law_of(found: LookAlikes) -> str:
    return f"⟨R²⟩ ∝ t^({found.alpha:.2f})"


def notes_on(found: LookAlikes) -> list[str]:
    notes = [
        f"Points are ⟨R²⟩ over {found.walks:,} paths, and lines are single paths' time averages, both over the law, so "
        "that level means obeying it. "
        "Traps is a continuous-time random walk, with its longest waits ringed. Memory is fractional Brownian motion."
    ]
    if found.settings.medium.dim == 3:
        notes.append("The paths are seen along z.")
    if found.alpha > _SLIGHT_ABOVE:
        notes.append("So near α = 1 the differences are slight: try the Vicsek cross or percolation.")
    return notes


def _line_of(path: np.ndarray, is_on_a_lattice: bool) -> np.ndarray:
    """The x and y (2, n) of a line through a path. On a lattice it has each bond once, with NaN between them."""
    flat = path[:, :2] * (1, -1)  # y runs down, as in the scene
    if not is_on_a_lattice:
        return flat.T
    bonds = np.unique(np.hstack([np.minimum(flat[:-1], flat[1:]), np.maximum(flat[:-1], flat[1:])]), axis=0)
    return np.hstack([bonds, np.full((len(bonds), 2), np.nan)]).reshape(-1, 2).T


def _picture(found: LookAlikes, name: str, colour: str, column: int) -> Chart:
    """One path of a cause, at a scale of its own."""
    xs, ys = _line_of(found.causes[name].path, is_on_a_lattice=name != "memory")
    series = [Series("thin", xs, ys, colour)]
    if name == "traps":
        series.append(Series("rings", found.longest_waits[:, 0], -found.longest_waits[:, 1], "text"))
    ranges = padded([xs], _ROOM, _ROOM, least=1), padded([ys], _ROOM, _ROOM, least=1)
    return Chart("", "", *ranges, tuple(series), legend="none", title=_TITLES[name], column=column, is_a_picture=True)


def look_alike_charts(found: LookAlikes) -> tuple[Chart, ...]:
    """For each cause a picture of one path, above its ⟨R²⟩ and its single paths' time averages over the law."""
    (own,) = colours_of([found.settings.medium.name])
    colours = [own, *[role for role in ("first", "second", "green") if role != own][:2]]
    ln_t, ln_lags = np.log(found.t), np.log(found.lags)
    ln_law = np.log(found.K) + found.alpha * ln_t
    columns = []
    for cause, colour in zip(found.causes.values(), colours, strict=True):
        moved = cause.single_paths[(cause.single_paths > 0).all(axis=1)]
        singles = [Series("thin", ln_lags, np.log(path) - ln_law[: len(path)], colour) for path in moved]
        means = Series(
            "points", ln_t[::2], (np.log(cause.msd) - ln_law)[::2], "text", "", (cause.msd_err / cause.msd)[::2]
        )
        columns.append((*singles, means))
    heights = [series.y.clip(min=np.log(_LOWEST_RATIO)) for column in columns for series in column]
    x_range, y_range = padded([ln_t], 0.05, 0.05), padded(heights, least=1)
    charts = []
    for column, (name, colour, series) in enumerate(zip(found.causes, colours, columns, strict=True)):
        averages = Chart(
            x_label="time or lag",
            y_label="" if column else f"MSD / t^({found.alpha:.2f})",
            x_range=x_range,
            y_range=y_range,
            series=series,
            x_ticks=decades(*x_range)[::2],
            y_ticks=log_ticks(*y_range),
            legend="none",
            title="paths agree" if found.causes[name].scatter.value < _AGREE_WITHIN else "paths differ",
            column=column,
            shares_y_axis=column > 0,
        )
        charts += [_picture(found, name, colour, column), averages]
    return tuple(charts)


def look_alike_figure(found: LookAlikes) -> Figure:
    title = f"{found.settings.medium.title}: three causes of {law_of(found)}"
    return Figure(title, look_alike_charts(found), tuple(notes_on(found)))
