"""`sierpinski curve`: report the exact mean squared displacement and its fit."""

from argparse import Namespace
from pathlib import Path

from sierpinski.engine.charts.exact import exact_figure
from sierpinski.engine.commands.options import check_exports, medium_from, save_figure_as_asked
from sierpinski.engine.commands.report import is_listed
from sierpinski.engine.commands.terminal import print_json, print_table, progress_bar
from sierpinski.engine.errors import InputError
from sierpinski.engine.exact.curve import ExactCurve, exact_curve
from sierpinski.engine.files import figures
from sierpinski.engine.files.exports import export_exact_curve
from sierpinski.engine.measurement.estimate import Estimate


def _print_report(curve: ExactCurve) -> None:
    source = "" if curve.highest_level is None else f", extrapolated from level {curve.highest_level}"
    print(f"{curve.medium.title}: exact, under the attempt rule{source}. Each ± is a bound.\n")
    points = zip(curve.t.tolist(), curve.msd, curve.msd_err, strict=True)
    rows = [[f"{t:,}", str(Estimate(msd, error))] for t, msd, error in points if is_listed(t, curve.t[-1])]
    print_table([["t", "⟨R²⟩"], *rows])
    if curve.d_w:
        start, end = curve.window
        caveat = f": {curve.behaviour}, so this is no walk dimension" if curve.behaviour else ""
        print(f"\nFit over {start:,.10g} ≤ t ≤ {end:,.10g}, as walkers would find it{caveat}")
        print_table([["d_w", curve.d_w], ["D0", curve.D0]], "<<")
    if curve.d_w_limit:
        print(f"\nThe limit at long times, from the last whole period of the ripple\n  d_w   {curve.d_w_limit}")
    # A picture's notes were printed when it was read.
    notes = [note for note in curve.notes if not (curve.medium.size and note in curve.medium.notes)]
    for remark in filter(None, (curve.warning, *notes)):
        print(f"\n{remark}")


def run_command(options: Namespace) -> int:
    if options.rule == "residence":
        raise InputError("the exact curve is for the attempt rule; from t = 100 on, the residence rule's is the same")
    check_exports(options.export)
    medium = medium_from(options)
    with progress_bar("solving") as update:
        curve = exact_curve(medium, options.fit, options.threads, update)
    if options.json:
        print_json(curve.to_dict())
    else:
        _print_report(curve)
    for path in options.export:
        if Path(path).suffix.lower() in figures.SUFFIXES:
            save_figure_as_asked(path, exact_figure(curve, options.panels), options)
        else:
            export_exact_curve(path, curve)
    return 0
