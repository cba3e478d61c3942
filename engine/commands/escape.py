"""`sierpinski escape`: report the mean time to get each distance from the start."""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from sierpinski.engine.charts.escape import escape_figure, notes_on
from sierpinski.engine.commands.further import deliver, measured, print_remarks
from sierpinski.engine.commands.terminal import print_table
from sierpinski.engine.measurement.escape import Escape, escape_times, radii_asked_for
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.sampling import Budget
from sierpinski.engine.progress import Progress
from sierpinski.engine.walk.settings import WalkSettings


def _print_report(found: Escape) -> None:
    medium, ratios = found.settings.medium, dict(enumerate(found.ratios, 1))
    print(f"{medium.title}: the mean time to first get r sites from the start, along some axis\n")
    rows = [
        [
            r,
            f"{'≥ ' if found.unescaped[index] else ''}{Estimate(found.time[index], found.time_err[index])}",
            ratios.get(index, ""),
        ]
        for index, r in enumerate(found.r)
    ]
    print_table([["r", "time", "over the one before"], *rows])
    if found.ratio:
        print(f"\nratio {found.ratio} ({found.base**2} for normal diffusion)")
    if found.ratio and not found.warning:
        print(f"d_w   {found.d_w}")
    print_remarks([" ".join(notes_on(found)), found.warning, *found.notes[len(medium.notes) :]])


def run_command(options: Namespace) -> int:
    def measure(settings: WalkSettings, budget: Budget, progress: Progress) -> Iterator[Escape]:
        return escape_times(settings, budget, radii_asked_for(settings.medium, options.farthest), progress)

    found = measured(options, measure)
    return deliver(options, found, partial(_print_report, found), escape_figure(found))
