"""Numbers and trajectories, in forms that other programs read."""

import base64
import csv
import io
import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sierpinski.engine.analysis.run import Run
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import Pathlike, replacing, write_text
from sierpinski.engine.simulation.crowd import Crowd
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.simulation.trajectory import Trajectory

MOST_ROWS = 30_000_000
_ROWS_AT_ONCE = 100_000


def _inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") else value


def write_csv(path: Pathlike, rows: Sequence[dict[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: _inert(value) for key, value in row.items()} for row in rows)
    write_text(path, text.getvalue())


def _point_rows(run: Run) -> list[dict[str, Any]]:
    result, fit, dim = run.to_dict(), run.fit, run.settings.medium.dim
    keys = ("d_w", "d_w_err", "D0", "D0_err", "medium", "level", "rule", "clock", "seed", "walks")
    shared = {key: result[key] for key in keys}
    return [point | {"msd_fit": fit and float(fit.msd(point["t"], dim))} | shared for point in result["points"]]


def export_points(path: Pathlike, run: Run, versus: Run | None = None) -> None:
    """JSON as `measure --json` prints it, or one flat CSV table with the fit repeated on each row."""
    if Path(path).suffix.lower() == ".json":
        result = run.to_dict() | ({"versus": versus.to_dict()} if versus else {})
        return write_text(path, json.dumps(result, indent=1) + "\n")
    if not (rows := _point_rows(run) + (_point_rows(versus) if versus else [])):
        raise InputError("there are no points to export yet")
    write_csv(path, rows)


def _pieces(paths: Iterable[Trajectory]) -> Iterator[tuple[int, int, np.ndarray, np.ndarray]]:
    """(walker, first step, times, sites in 3D)."""
    for path in paths:
        for first in range(0, path.steps + 1, _ROWS_AT_ONCE):
            times, shifts = path.every_step(first, min(first + _ROWS_AT_ONCE - 1, path.steps))
            yield path.walker, first, times, np.pad(shifts, ((0, 0), (0, 3 - shifts.shape[1])))


def _as_csv(target: Path, paths: Iterable[Trajectory], wrote: Callable[[int], None]) -> None:
    with target.open("w", encoding="ascii", newline="\n") as stream:
        stream.write("particle,frame,t,x,y,z\n")
        for walker, first, times, sites in _pieces(paths):
            rows = enumerate(zip(times.tolist(), *sites.T.tolist(), strict=True), first)
            stream.writelines(f"{walker},{step},{t:.12g},{x},{y},{z}\n" for step, (t, x, y, z) in rows)
            wrote(len(times))


def _as_vtp(target: Path, paths: Iterable[Trajectory], wrote: Callable[[int], None]) -> None:
    """VTK's XML PolyData: polylines with the time and the walker at each point."""

    def array(name: str, kind: str, values: Any) -> str:
        data = np.asarray(values, np.dtype(kind.lower()).newbyteorder("<"))
        encoded = base64.b64encode(data.nbytes.to_bytes(4, "little") + data.tobytes()).decode()
        attributes = f'Name="{name}" type="{kind}" NumberOfComponents="{data[0].size}"'
        return f'<DataArray {attributes} format="binary">{encoded}</DataArray>\n'

    with target.open("w", encoding="ascii") as stream:
        stream.write('<?xml version="1.0"?>\n<VTKFile type="PolyData" version="0.1" byte_order="LittleEndian">\n')
        stream.write("<PolyData>\n")
        last: tuple[Any, Any] = (None, None)
        for walker, first, times, sites in _pieces(paths):
            wrote(len(times))
            if first:  # join this piece to the one before
                times, sites = np.concatenate([last[0], times]), np.concatenate([last[1], sites])
            n, last = len(times), (times[-1:], sites[-1:])
            stream.write(
                f'<Piece NumberOfPoints="{n}" NumberOfLines="1">\n<PointData Scalars="t">\n'
                f"{array('t', 'Float64', times)}{array('particle', 'Int32', np.full(n, walker))}</PointData>\n"
                f"<Points>\n{array('site', 'Float32', sites)}</Points>\n<Lines>\n"
                f"{array('connectivity', 'Int32', np.arange(n))}{array('offsets', 'Int32', [n])}</Lines>\n</Piece>\n"
            )
        stream.write("</PolyData>\n</VTKFile>\n")


def export_trajectories(
    path: Pathlike, experiment: Experiment, steps: dict[int, int], progress: Callable[[float], object] = lambda _: None
) -> None:
    """The first `steps[walker]` steps of each shown walker named, as .vtp or else as CSV."""
    total, done = sum(steps.values()) + len(steps), 0
    if total > MOST_ROWS:
        raise InputError(f"that is {total:,} rows, past the limit of {MOST_ROWS:,}: select one walker to export")

    def wrote(rows: int) -> None:
        nonlocal done
        done += rows
        progress(done / total)

    settings = experiment.settings
    crowd = Crowd(settings.medium, settings.rule, settings.seed, experiment.walkers, experiment.origin, trails=False)
    paths = (crowd.replay(walker).upto(count) for walker, count in steps.items())
    with replacing(path) as temporary:
        (_as_vtp if temporary.suffix.lower() == ".vtp" else _as_csv)(temporary, paths, wrote)
