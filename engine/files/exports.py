"""Export of curves and trajectories as CSV, JSON and VTK files."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.errors import InputError
from sierpinski.engine.exact.curve import ExactCurve
from sierpinski.engine.files import vtk
from sierpinski.engine.files.disk import Pathlike, replacing, write_text
from sierpinski.engine.files.legible import json_text
from sierpinski.engine.measurement.fit import inside, power_law
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.simulation.simulation import crowd_of
from sierpinski.engine.simulation.trajectory import Trajectory

MOST_ROWS = 30_000_000
_ROWS_AT_ONCE = 100_000
_FORMULA_STARTS = ("=", "+", "-", "@")
_KEYS_ON_EVERY_ROW = (
    *("d_w", "d_w_err", "D0", "D0_err", "medium", "level", "rule", "clock", "seed", "walks", "title", "hole_sigma"),
    *("p", "lattice_seed", "generator", "picture_options", "d_w_lattice_err", "D0_lattice_err", "behaviour"),
)
_NOT_OF_AN_EXACT_CURVE = ("msd_fit", "clock", "seed", "walks")

Summary: TypeAlias = dict[str, Any]  # a curve as plain values, with the keys of `measure --json`


def _escape_formula(value: object) -> object:
    """Prefix an apostrophe to text that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def write_csv(path: Pathlike, rows: Sequence[Mapping[str, object]]) -> None:
    """Write rows to a CSV file. The columns are the rows' keys, in the order in which they first appear."""
    text = io.StringIO()
    columns = dict.fromkeys(key for row in rows for key in row)
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _escape_formula(value) for key, value in row.items()} for row in rows)
    write_text(path, text.getvalue())


def _kept_summary(curve: KeptCurve) -> Summary:
    """A kept curve, under the keys of `measure --json` that it has values for."""
    summary: Summary = {"title": curve.title, **dict(curve.identifiers), "dim": curve.dim, "clock": curve.clock}
    summary |= {"fit": list(curve.window), "walks": curve.walks}
    summary["d_w"], summary["d_w_err"] = curve.d_w or (None, None)
    summary["D0"], summary["D0_err"] = curve.D0 or (None, None)
    summary["d_w_lattice_err"], summary["D0_lattice_err"] = curve.lattice_errors or (None, None)
    summary |= {"warning": curve.warning or None, "behaviour": curve.behaviour or None}
    points = zip(curve.t, curve.msd, curve.msd_err, inside(np.array(curve.t), curve.window).tolist(), strict=True)
    summary["points"] = [
        {"t": int(t) if t.is_integer() else t, "msd": msd, "msd_err": error, "in_fit": in_fit}
        for t, msd, error, in_fit in points
    ]
    return summary


def _rows(summary: Summary, source: str) -> list[dict[str, object]]:
    """A row for each point of one curve, with its fit and whatever identifies it repeated on each."""
    shared = {key: summary.get(key) for key in _KEYS_ON_EVERY_ROW}
    shared["fit_start"], shared["fit_end"] = summary["fit"]
    rows = []
    for point in summary["points"]:
        fitted = power_law(point["t"], summary["dim"], summary["d_w"], summary["D0"]) if summary["d_w"] else None
        rows.append({**point, "msd_fit": fitted, **shared, "source": source})
    return rows


def _write(path: Pathlike, as_json: Summary, rows: Sequence[Mapping[str, object]]) -> None:
    if Path(path).suffix.lower() == ".json":
        write_text(path, json_text(as_json, indent=1) + "\n")
    elif rows:
        write_csv(path, rows)
    else:
        raise InputError("there are no points to export yet")


def export_points(path: Pathlike, plot: FitPlot) -> None:
    """Write every curve of the plot: as JSON with the keys of `measure --json`, or else as one flat CSV table."""
    first, *rivals = summaries = [run.to_dict() for run in plot.runs]
    kept = [_kept_summary(entry.curve) for entry in plot.plotted[: -len(plot.runs)]]
    exact = plot.exact.to_dict() if plot.exact else None
    rows = [row for summary in summaries for row in _rows(summary, "run")]
    rows += [row for summary in kept for row in _rows(summary, "kept")]
    rows += _rows(exact, "exact") if exact else []
    others = {"versus": rivals[0] if rivals else None, "kept": kept, "exact": exact}
    _write(path, first | {key: value for key, value in others.items() if value}, rows)


def export_exact_curve(path: Pathlike, curve: ExactCurve) -> None:
    """Write JSON as `curve --json` prints it, or else a CSV table with the fit repeated on each row."""
    summary = curve.to_dict()
    rows = _rows(summary, "exact")
    _write(path, summary, [{key: row[key] for key in row if key not in _NOT_OF_AN_EXACT_CURVE} for row in rows])


def export_several(path: Pathlike, runs: Sequence[Run]) -> None:
    """Write runs that are compared: as JSON, under "runs", or else as one flat CSV table."""
    summaries = [run.to_dict() for run in runs]
    _write(path, {"runs": summaries}, [row for summary in summaries for row in _rows(summary, "run")])


class _Piece(NamedTuple):
    """Consecutive steps of one walker."""

    walker: int
    first_step: int
    times: np.ndarray  # (n,)
    sites: np.ndarray  # (n, 3), from the origin; z is 0 in 2D


def _pieces(trajectories: Iterable[Trajectory], rows: int, progress: Callable[[float], object]) -> Iterator[_Piece]:
    """Yield the trajectories' steps in pieces of bounded size.

    `progress` is called with the fraction of all the `rows` that is done.
    """
    done = 0
    for trajectory in trajectories:
        for first in range(trajectory.first, trajectory.steps + 1, _ROWS_AT_ONCE):
            last = min(first + _ROWS_AT_ONCE - 1, trajectory.steps)
            times, shifts = trajectory.every_step(first, last)
            missing_axes = 3 - trajectory.medium.dim
            yield _Piece(trajectory.walker, first, times, np.pad(shifts, ((0, 0), (0, missing_axes))))
            done += len(times)
            progress(done / rows)


def _pieces_as_csv(target: Path, pieces: Iterable[_Piece]) -> None:
    with target.open("w", encoding="ascii", newline="\n") as stream:
        stream.write("particle,frame,t,x,y,z\n")
        for walker, first_step, times, sites in pieces:
            rows = enumerate(zip(times.tolist(), *sites.T.tolist(), strict=True), first_step)
            stream.writelines(f"{walker},{step},{t:.12g},{x},{y},{z}\n" for step, (t, x, y, z) in rows)


def _pieces_as_vtp(target: Path, pieces: Iterable[_Piece]) -> None:
    with vtk.poly_data_file(target) as stream:
        previous = None
        for piece in pieces:
            times, sites = piece.times, piece.sites
            if (
                previous is not None and previous.walker == piece.walker
            ):  # start where the previous piece ended, so the line has no gap
                times = np.concatenate([previous.times[-1:], times])
                sites = np.concatenate([previous.sites[-1:], sites])
            vtk.write_polyline(stream, sites, times, piece.walker)
            previous = piece


def export_trajectories(
    path: Pathlike,
    experiment: Experiment,
    steps: dict[int, range],
    pane: int = 0,
    progress: Callable[[float], object] = lambda _: None,
) -> None:
    """Write the steps `steps[walker]` of each shown walker named, as .vtp or else as CSV.

    If `pane` is 1, they are the walkers on the rival medium.
    """
    rows = sum(map(len, steps.values()))
    if rows > MOST_ROWS:
        raise InputError(f"that is {rows:,} rows, past the limit of {MOST_ROWS:,}: select one walker to export")
    crowd = crowd_of(experiment, pane, trails=False)
    trajectories = (replace(crowd.replay(walker).upto(its[-1]), first=its[0]) for walker, its in steps.items())
    pieces = _pieces(trajectories, rows, progress)
    with replacing(path) as temporary:
        if temporary.suffix.lower() == ".vtp":
            _pieces_as_vtp(temporary, pieces)
        else:
            _pieces_as_csv(temporary, pieces)
