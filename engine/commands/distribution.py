"""`sierpinski distribution`: report the distribution of displacements beside the Gaussian."""

from argparse import Namespace
from dataclasses import replace
from functools import partial

from sierpinski.engine.charts.distribution import distribution_figure, kurtosis_in_words
from sierpinski.engine.commands.further import deliver
from sierpinski.engine.commands.options import check_exports, medium_from, walk_settings
from sierpinski.engine.commands.terminal import print_table, progress_bar
from sierpinski.engine.measurement.distribution import Distribution, distribution


def _print_report(found: Distribution) -> None:
    print(f"{found.title}: displacements along x of {found.walks:,} walks at t = {found.t:,}\n")
    bins = zip(found.x, found.density, found.gaussian, strict=True)
    rows = [[f"{x:g}", f"{density:.3e}", f"{gaussian:.3e}"] for x, density, gaussian in bins]
    print_table([["x", "density", "Gaussian"], *rows])
    print(f"\nrms {found.rms:.4g}; excess kurtosis {found.excess_kurtosis} (0 for a Gaussian)")
    if found.earlier:
        print(f"\n{kurtosis_in_words(found)}")


def run_command(options: Namespace) -> int:
    check_exports(options.export)
    medium, (*earlier, last) = medium_from(options), sorted(options.time)
    with progress_bar("walking") as update:
        settings = replace(walk_settings(options, medium), horizon=last)
        found = distribution(settings, options.walks, update, earlier=earlier)
    report, figure = partial(_print_report, found), distribution_figure(found)
    return deliver(options, found, report, figure, medium=medium.name, notes=list(medium.notes))
