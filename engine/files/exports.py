"""Export of curves as CSV and JSON files."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.errors import InputError
from sierpinski.engine.exact.curve import ExactCurve
from sierpinski.engine.files.disk import Pathlike, write_text
from sierpinski.engine.files.legible import json_text
from sierpinski.engine.measurement.fit import inside, power_law
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.measurement.run import Run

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


def export_measurement(path: Pathlike, summary: Summary, points: Sequence[Mapping[str, object]]) -> None:
    """Write a further measurement: as JSON, or else as a CSV table with the summary's single values on each row."""
    shared = {key: value for key, value in summary.items() if not isinstance(value, list | dict)}
    _write(path, summary, [{**point, **{key: shared[key] for key in shared if key not in point}} for point in points])
