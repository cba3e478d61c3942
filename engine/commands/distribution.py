"""`sierpinski distribution`: report the distribution of displacements beside the Gaussian."""

from argparse import Namespace
from dataclasses import replace

from sierpinski.engine.commands.options import medium_from, walk_settings
from sierpinski.engine.commands.terminal import print_json, print_table, progress_bar
from sierpinski.engine.measurement.distribution import distribution


def run_command(options: Namespace) -> int:
    medium = medium_from(options)
    with progress_bar("walking") as update:
        result = distribution(replace(walk_settings(options, medium), horizon=options.time), options.walks, update)
    if options.json:
        print_json({"medium": medium.name, **result.to_dict(), "notes": list(medium.notes)})
        return 0
    print(f"{medium.title}: displacements along x of {result.walks:,} walks at t = {result.t:,}\n")
    bins = zip(result.x, result.density, result.gaussian, strict=True)
    rows = [[f"{x:g}", f"{density:.3e}", f"{gaussian:.3e}"] for x, density, gaussian in bins]
    print_table([["x", "density", "Gaussian"], *rows])
    print(f"\nrms {result.rms:.4g}; excess kurtosis {result.excess_kurtosis} (0 for a Gaussian)")
    return 0
