"""`sierpinski reproduce`: the paper's Figures 1 to 4 and Tables I and II, from our own walks."""

import math
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sierpinski.engine.analysis.estimate import Estimate, count_in_words
from sierpinski.engine.analysis.measure import measure
from sierpinski.engine.analysis.published import published
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.charts.diffusion import delta_chart, fit_charts
from sierpinski.engine.commands.terminal import progress_bar, say
from sierpinski.engine.errors import InputError, cause, positive
from sierpinski.engine.files.disk import Pathlike, check_writable, write_text
from sierpinski.engine.files.exports import export_points, write_csv
from sierpinski.engine.files.figures import save_cells, save_charts
from sierpinski.engine.media.presets import preset

# Shares of the time. The sponge's δ(10⁵) has the tightest published deviation and the longest walks.
_PLAN = (("carpet", "time", 0.07), ("sponge", "time", 0.07), ("carpet", "steps", 0.29), ("sponge", "steps", 0.57))
_SEQUENCES = 40  # Table II's deviations are those of 40 sequences, not of their mean


def _row(name: str, quantity: str, ours: Estimate, paper: str, deviation: str = "") -> dict[str, Any]:
    combined = math.hypot(ours.error, float(deviation or 0) / math.sqrt(_SEQUENCES))
    row = {"medium": name, "quantity": quantity, "ours": ours.value, "ours_err": ours.error, "paper": float(paper)}
    return row | {
        "paper_sd": float(deviation) if deviation else None,
        "standard_errors": (ours.value - float(paper)) / combined,
    }


def _table_one(name: str, run: Run) -> list[dict[str, Any]]:
    assert run.fit
    ours = {"d_w": run.fit.d_w, "D0": run.fit.D0, "t_over_nu": run.exponents["t_over_nu"].estimate}
    return [_row(name, key, value, published(run.settings.medium)[key]) for key, value in ours.items()]


def _table_two(name: str, run: Run) -> list[dict[str, Any]]:
    ours = {p["t"]: Estimate(p["delta"], p["delta_err"]) for p in run.points()}
    return [_row(name, f"delta({n})", ours[n], *rest) for n, *rest in published(run.settings.medium)["delta"]]


def _markdown(rows: list[dict[str, Any]]) -> str:
    lines = ["| Medium | Quantity | Ours | Paper | Difference, in standard errors |", "|---|---|---|---|---|"]
    for r in rows:
        paper = f"{r['paper']:.5f} (s.d. {r['paper_sd']:.5f})" if r["paper_sd"] else f"{r['paper']}"
        ours = Estimate(r["ours"], r["ours_err"])
        lines.append(f"| {r['medium']} | {r['quantity']} | {ours} | {paper} | {r['standard_errors']:+.1f} |")
    return "\n".join(lines)


def reproduce(
    out: Pathlike,
    seconds: float = 220.0,
    seed: int = 1,
    threads: int | None = None,
    progress: Callable[[float], object] = lambda _: None,
) -> str:
    """Write figures, CSV tables and report.md into the folder `out`. Returns the report."""
    seconds, folder = positive("the number of seconds", seconds), Path(out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {out}: {cause(error)}") from None
    check_writable(folder / "report.md")
    runs, done = {}, 0.0
    for name, clock, share in _PLAN:

        def watch(_: Run, part: float, done: float = done, share: float = share) -> None:
            progress(done + share * part)

        run = measure(preset(name), clock=clock, seconds=share * seconds, seed=seed, threads=threads, watcher=watch)
        if not run.fit:
            raise InputError(f"{seconds:g} s is too short. {run.warning}")
        runs[name, clock], done = run, done + share

    one, two = [], []
    for suffix in (".png", ".pdf"):
        save_cells(folder / f"figure1{suffix}", preset("carpet", 1).cells(), "The carpet's generator")
        save_cells(folder / f"figure2{suffix}", preset("carpet", 3).cells(), "The carpet at level 3")
    for number, name in ((3, "carpet"), (4, "sponge")):
        timed, counted = runs[name, "time"], runs[name, "steps"]
        assert timed.fit
        title = f"{timed.settings.medium.title}: d_w = {timed.fit.d_w}, D₀ = {timed.fit.D0}"
        for suffix in (".png", ".pdf"):
            save_charts(folder / f"figure{number}{suffix}", fit_charts([timed]), title)
        export_points(folder / f"figure{number}.csv", timed)
        chart = delta_chart(timed.settings.medium, counted.curve, timed.fit.d_w)
        save_charts(folder / f"table2-{name}.png", [chart], timed.settings.medium.title)
        one += _table_one(name, timed)
        two += _table_two(name, counted)
    write_csv(folder / "table1.csv", one)
    write_csv(folder / "table2.csv", two)
    report = (
        "# Van Siclen, arXiv:1706.03410, reproduced\n\n"
        f"Seed {seed}; {count_in_words(sum(run.tally.steps for run in runs.values()))} steps in {seconds:g} s.\n\n"
        f"## Table I\n\n{_markdown(one)}\n\n"
        "Our fit is over 10 ≤ t ≤ 10⁴. The paper gives no errors here, so the differences are in ours alone.\n\n"
        f"## Table II\n\n{_markdown(two)}\n\n"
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
