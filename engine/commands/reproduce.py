"""`sierpinski reproduce`: the paper's Figures 1 to 4 and Tables I and II, from our own walks."""

import math
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from sierpinski.engine.analyses.steps import delta_chart
from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_figure import fit_figure
from sierpinski.engine.commands.terminal import progress_bar, say
from sierpinski.engine.errors import InputError, cause, positive
from sierpinski.engine.exact.curve import closer_and_closer
from sierpinski.engine.files.disk import Pathlike, check_writable, write_text
from sierpinski.engine.files.exports import export_points, write_csv
from sierpinski.engine.files.figures import save_cells, save_figure
from sierpinski.engine.measurement.estimate import Estimate, count_in_words
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.published import published
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.presets import preset
from sierpinski.engine.modes import Clock
from sierpinski.engine.transport.scaling import exact_levels, highest_level
from sierpinski.engine.walk.pools import thread_count
from sierpinski.engine.walk.settings import WalkSettings

# (medium, clock, share of the time). The sponge's δ(10⁵) has the tightest published deviation and the longest walks.
_PLAN: tuple[tuple[str, Clock, float], ...] = (
    ("carpet", "time", 0.07),
    ("sponge", "time", 0.07),
    ("carpet", "steps", 0.29),
    ("sponge", "steps", 0.57),
)
_FIGURE_OF = {"carpet": "figure3", "sponge": "figure4"}
_FIGURE_SUFFIXES = (".png", ".pdf")
_SEQUENCES = 40  # Table II's deviations are those of 40 sequences, not of their mean

_Runs = dict[tuple[str, str], Run]  # by medium and clock
_WORK_A_SECOND, _UNKNOWNS_A_SECOND = 1.5e8, 1e4  # of exact solving, for each second of walking


class _Row(NamedTuple):
    """One of our numbers beside the paper's. The names are the columns of the CSV tables."""

    medium: str
    quantity: str
    ours: float
    ours_err: float
    paper: float
    paper_sd: float | None
    standard_errors: float  # our value minus the paper's, in standard errors


def _compare(name: str, quantity: str, ours: Estimate, paper: float, paper_sd: float | None = None) -> _Row:
    paper_error = 0.0 if paper_sd is None else paper_sd / math.sqrt(_SEQUENCES)
    return _Row(
        medium=name,
        quantity=quantity,
        ours=ours.value,
        ours_err=ours.error,
        paper=paper,
        paper_sd=paper_sd,
        standard_errors=(ours.value - paper) / math.hypot(ours.error, paper_error),
    )


def _table_one(name: str, run: Run) -> list[_Row]:
    assert run.fit
    paper = published(run.settings.medium)
    return [
        _compare(name, "d_w", run.fit.d_w, float(paper["d_w"])),
        _compare(name, "D0", run.fit.D0, float(paper["D0"])),
        _compare(name, "t_over_nu", run.exponents["t_over_nu"].estimate, float(paper["t_over_nu"])),
    ]


def _table_two(name: str, run: Run) -> list[_Row]:
    deltas, errors = run.curve.delta()
    rows = []
    for steps, paper, deviation in published(run.settings.medium)["delta"]:
        index = run.curve.t.tolist().index(steps)
        ours = Estimate(float(deltas[index]), float(errors[index]))
        rows.append(_compare(name, f"delta({steps})", ours, float(paper), float(deviation)))
    return rows


def _markdown(rows: list[_Row]) -> str:
    lines = ["| Medium | Quantity | Ours | Paper | Difference, in standard errors |", "|---|---|---|---|---|"]
    for row in rows:
        paper = f"{row.paper:.5f} (s.d. {row.paper_sd:.5f})" if row.paper_sd else f"{row.paper}"
        ours = Estimate(row.ours, row.ours_err)
        lines.append(f"| {row.medium} | {row.quantity} | {ours} | {paper} | {row.standard_errors:+.1f} |")
    return "\n".join(lines)


def _exact_table(seconds: float, threads: int | None) -> str:
    """A Markdown table of d_w from the exact curve and from exact σ.

    The more `seconds` of walking were asked for, the higher the levels that are solved.
    """
    most_work, most_unknowns = _WORK_A_SECOND * seconds, _UNKNOWNS_A_SECOND * seconds
    lines = [
        "| Medium | d_w, fitted over 10 ≤ t ≤ 10⁴ | d_w over the ripple's last period | d_w from exact σ |",
        "|---|---|---|---|",
    ]
    for name in _FIGURE_OF:
        medium = preset(name)
        *_, curve = closer_and_closer(medium, DEFAULT_WINDOW, thread_count(threads), most_work, lambda _: None)
        *_, level = exact_levels(medium, highest_level(medium, most_unknowns))
        lines.append(f"| {name} | {curve.d_w} | {curve.d_w_limit} | {level.d_w:.6f}, at level {level.level} |")
    return "\n".join(lines)


def _make_folder(out: Pathlike) -> Path:
    folder = Path(out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {out}: {cause(error)}") from None
    check_writable(folder / "report.md")
    return folder


def _walk(seconds: float, seed: int, threads: int | None, progress: Callable[[float], object]) -> _Runs:
    runs: _Runs = {}
    done = 0.0
    for name, clock, share in _PLAN:

        def watch(_: Run, part: float, done: float = done, share: float = share) -> None:
            progress(done + share * part)

        settings = WalkSettings(preset(name), clock=clock, seed=seed)
        run = extend(new_run(settings), seconds=share * seconds, threads=threads, watcher=watch)
        if not run.fit:
            raise InputError(f"{seconds:g} s is too short. {run.warning}")
        runs[name, clock] = run
        done += share
    return runs


def _save_figures(folder: Path, runs: _Runs) -> None:
    for suffix in _FIGURE_SUFFIXES:
        save_cells(folder / f"figure1{suffix}", preset("carpet", 1).cells(), "The carpet's generator")
        save_cells(folder / f"figure2{suffix}", preset("carpet", 3).cells(), "The carpet at level 3")
    for name, figure in _FIGURE_OF.items():
        in_time, in_steps = runs[name, "time"], runs[name, "steps"]
        medium, fit = in_time.settings.medium, in_time.fit
        assert fit
        for suffix in _FIGURE_SUFFIXES:
            save_figure(folder / f"{figure}{suffix}", fit_figure(FitPlot([in_time])))
        export_points(folder / f"{figure}.csv", FitPlot([in_time]))
        save_figure(
            folder / f"table2-{name}.png", Figure(medium.title, (delta_chart(medium, in_steps.curve, fit.d_w),))
        )


def reproduce(
    out: Pathlike,
    seconds: float = 220.0,
    seed: int = 1,
    threads: int | None = None,
    progress: Callable[[float], object] = lambda _: None,
) -> str:
    """Write figures, CSV tables and report.md into the folder `out`. Returns the report."""
    seconds = positive("the number of seconds", seconds)
    folder = _make_folder(out)
    runs = _walk(seconds, seed, threads, progress)
    _save_figures(folder, runs)

    table_one: list[_Row] = []
    table_two: list[_Row] = []
    for name in _FIGURE_OF:
        table_one += _table_one(name, runs[name, "time"])
        table_two += _table_two(name, runs[name, "steps"])
    write_csv(folder / "table1.csv", [row._asdict() for row in table_one])
    write_csv(folder / "table2.csv", [row._asdict() for row in table_two])

    steps = sum(run.tally.steps for run in runs.values())
    report = (
        "# Van Siclen, arXiv:1706.03410, reproduced\n\n"
        f"Seed {seed}; {count_in_words(steps)} steps in {seconds:g} s.\n\n"
        f"## Table I\n\n{_markdown(table_one)}\n\n"
        "Our fit is over 10 ≤ t ≤ 10⁴. The paper gives no errors here, so the differences are in ours alone.\n\n"
        f"## The fit is not the limit\n\n{_exact_table(seconds, threads)}\n\n"
        "These are from the exact curve, with no walkers, and each ± is a bound. Table I's d_w is a fit over a window. "
        "The walk dimension proper is the limit at long times.\n\n"
        f"## Table II\n\n{_markdown(table_two)}\n\n"
        f"The paper's deviation is that of its {_SEQUENCES} sequences. The differences combine our standard error "
        f"with that deviation over √{_SEQUENCES}.\n"
    )
    write_text(folder / "report.md", report)
    return report


def run_command(options: Namespace) -> int:
    with progress_bar("walking") as update:
        report = reproduce(options.out, options.seconds, options.seed, options.threads, update)
    print(report, end="")
    say(f"Figures, tables and this report are in {options.out}")
    return 0
