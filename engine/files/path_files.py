"""Export of walkers' paths, as CSV, VTK polylines, NumPy arrays or a figure; and of their statistics."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from sierpinski.engine.errors import choice
from sierpinski.engine.files import drawing, figures, vtk
from sierpinski.engine.files.disk import Pathlike, replacing
from sierpinski.engine.files.exports import write_csv
from sierpinski.engine.media.medium import AXES
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.simulation.path_request import PathRequest, PathWalker, Piece
from sierpinski.engine.simulation.path_statistics import Question, finished, statistics_of
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.simulation.simulation import crowd_of
from sierpinski.engine.simulation.trajectories import trajectories_for

SUFFIXES = (".csv", ".vtp", ".npz", *figures.SUFFIXES)


def _in_3d(pieces: Iterable[Piece]) -> Iterator[Piece]:
    """The pieces with three coordinates, of which z is 0 in 2D."""
    return (piece._replace(sites=np.pad(piece.sites, ((0, 0), (0, 3 - piece.sites.shape[1])))) for piece in pieces)


def _write_csv(target: Path, pieces: Iterable[Piece]) -> None:
    with target.open("w", encoding="ascii", newline="\n") as stream:
        stream.write("particle,frame,t,x,y,z\n")
        for walker, first_frame, times, sites in _in_3d(pieces):
            rows = enumerate(zip(times.tolist(), *sites.T.tolist(), strict=True), first_frame)
            stream.writelines(f"{walker},{frame},{t:.12g},{x},{y},{z}\n" for frame, (t, x, y, z) in rows)


def _write_vtp(target: Path, pieces: Iterable[Piece], absolute: bool) -> None:
    with vtk.poly_data_file(target) as stream:
        previous = None
        for piece in _in_3d(pieces):
            times, sites = piece.times, piece.sites
            if previous is not None and previous.walker == piece.walker:  # so that the line has no gap
                times = np.concatenate([previous.times[-1:], times])
                sites = np.concatenate([previous.sites[-1:], sites])
            vtk.write_polyline(stream, sites, times, piece.walker, "Float64" if absolute else "Float32")
            previous = piece


def export_statistics(
    path: Pathlike, experiment: Experiment, pane: int, question: Question, progress: Progress = ignore_progress
) -> None:
    """Write a CSV table with a row for each shown walker on one medium: its start, and its path's statistics."""
    crowd, rows = crowd_of(experiment, pane, trails=False), []
    asked = {"t_start": question.start, "t_end": question.end, "stays_within": question.stay_width}
    for walker, start in enumerate(crowd.starts):
        found = finished(statistics_of(crowd.replay(walker), question, with_squares=False))
        rows.append(
            {
                "particle": walker,
                "distance": found.distance,
                "alpha": None if math.isnan(found.exponent) else found.exponent,
                "sites_seen": found.sites_seen,
                "returns": found.returns,
                "longest_stay": found.longest_stay,
                **{f"start_{axis}": at for axis, at in zip(AXES, (start + found.first_site).tolist(), strict=False)},
                **asked,
            }
        )
        progress(len(rows) / experiment.walkers)
    write_csv(path, rows)


def export_trajectories(path: Pathlike, request: PathRequest, progress: Progress = ignore_progress) -> None:
    """Write the paths that are asked for, in the format that the suffix names. A figure is of the first walker."""
    suffix = choice("the type of a file of trajectories", Path(path).suffix.lower(), SUFFIXES)
    if suffix in figures.SUFFIXES:
        first_path = trajectories_for(replace(request, only=request.particles[0]), progress)
        figures.save_axes(path, lambda axes: drawing.draw(first_path, axes))
        return
    with replacing(path) as temporary:
        if suffix == ".npz":
            paths = trajectories_for(request, progress)
            with temporary.open("wb") as stream:
                np.savez(stream, starts=paths.starts, **paths.table())  # type: ignore[arg-type]
        elif suffix == ".vtp":
            _write_vtp(temporary, PathWalker(request).pieces(progress), request.absolute)
        else:
            _write_csv(temporary, PathWalker(request).pieces(progress))
