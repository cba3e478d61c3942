"""A run as text, as `sierpinski measure` prints it."""

import math
from typing import NamedTuple

from sierpinski.engine.commands.terminal import print_table
from sierpinski.engine.measurement.estimate import Estimate, count_in_words
from sierpinski.engine.measurement.fit import Fit
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.notation import plain_number


class Crossover(NamedTuple):
    """The length ξ, time t_ξ and diffusivity D_w at which a finite level's diffusion turns normal.

    The names are the keys of `measure --json`.
    """

    xi: int
    t_xi: float
    D_w: float


def _counts_steps(run: Run) -> bool:
    return run.settings.clock == "steps"


def is_listed(lag: int, horizon: int) -> bool:
    """Whether a lag gets a row in the printed table: those are 1, 3, 10, 30 and so on, and the last."""
    return str(lag).rstrip("0") in ("1", "3") or lag == horizon


def _print_curve(run: Run) -> None:
    curve = run.curve
    if _counts_steps(run):
        heading = ["n", "⟨R²⟩", "δ(n)"]
        values, errors = curve.delta()
    else:
        heading = ["t", "⟨R²⟩", "⟨R²⟩/2dt"]
        free_msd = 2 * run.settings.medium.dim * curve.t
        values, errors = curve.msd / free_msd, curve.msd_err / free_msd
    rows = []
    for index, lag in enumerate(curve.t.tolist()):
        if is_listed(lag, run.settings.horizon):
            msd = Estimate(float(curve.msd[index]), float(curve.msd_err[index]))
            derived = Estimate(float(values[index]), float(errors[index]))
            is_defined = math.isfinite(derived.value) and math.isfinite(derived.error)
            rows.append([f"{lag:,}", str(msd), str(derived) if is_defined else ""])
    if rows:
        print_table([heading, *rows])


def _beside_published(run: Run, key: str) -> str:
    return f"{run.published['source']}: {run.published[key]}" if key in run.published else ""


def _print_fit(run: Run, fit: Fit) -> None:
    start, end = run.window
    variable = "n" if _counts_steps(run) else "t"
    caveat = f": {run.behaviour}, so this is no walk dimension" if run.behaviour else ""
    print(f"\nFit over {start:,.10g} ≤ {variable} ≤ {end:,.10g}{caveat}")
    d0_remark = "per step, not per unit of time" if _counts_steps(run) else _beside_published(run, "D0")
    d_w, d0 = KeptCurve.of(run).quotable or (fit.d_w, fit.D0)
    rows = [
        ["d_w", d_w, _beside_published(run, "d_w")],
        ["D0", d0, d0_remark],
        ["drift", fit.drift, "d_w in the later half of the window, minus that in the earlier"],
        *([exponent.symbol, exponent.estimate, exponent.meaning] for exponent in run.exponents.values()),
    ]
    print_table(rows, "<<<")


def print_report(run: Run, crossover: Crossover | None) -> None:
    settings, tally = run.settings, run.tally
    print(f"{settings.medium.title}: {settings.rule} rule, seed {settings.seed}")
    print(f"{tally.walks:,} walks, {count_in_words(tally.steps)} steps in {run.walk_seconds:.1f} s\n")
    _print_curve(run)
    if run.fit:
        _print_fit(run, run.fit)
    if crossover:
        exact = f"exact D_w = {plain_number(crossover.D_w)} (the mean over the axes)"
        print(f"\nCrossover: ξ = {crossover.xi:,}, t_ξ = {crossover.t_xi:,.1f}, {exact}")
    notes = run.notes if settings.medium.is_self_similar else ()  # A picture's notes were printed when it was read.
    for remark in filter(None, (run.warning, KeptCurve.of(run).lattice_note, *notes)):
        print(f"\n{remark}")
