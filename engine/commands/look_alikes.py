"""`sierpinski look-alikes`: report a medium's walkers beside two other walks with the same ⟨R²⟩."""

from argparse import Namespace
from functools import partial

from sierpinski.engine.charts.look_alikes import look_alike_figure
from sierpinski.engine.commands.further import deliver, measured, print_remarks
from sierpinski.engine.commands.terminal import print_table
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.look_alikes import LookAlikes, look_alikes

_LISTED_TIME = 100
_MEANING = (
    "Traps is a continuous-time random walk, and memory is fractional Brownian motion. The scatter is the variance of "
    "single paths' time averages over their mean squared: it is near 0 where one path tells as much as many."
)


def _print_report(found: LookAlikes) -> None:
    print(f"{found.settings.medium.title}: three walks with ⟨R²⟩ = {found.K:.4g} t^{found.alpha:.4f}")
    print(f"{found.walks:,} paths of each, to t = {found.settings.horizon:,}\n")
    at = found.t.tolist().index(_LISTED_TIME)
    rows = [
        [
            name,
            Estimate(cause.msd[at], cause.msd_err[at]),
            Estimate(cause.time_averaged_msd[at], cause.time_averaged_msd_err[at]),
            cause.scatter,
        ]
        for name, cause in found.causes.items()
    ]
    print_table([["cause", f"⟨R²⟩ at t = {_LISTED_TIME}", "time average at that lag", "scatter"], *rows], "<")
    print_remarks([_MEANING])


def run_command(options: Namespace) -> int:
    found = measured(options, look_alikes)
    return deliver(options, found, partial(_print_report, found), look_alike_figure(found))
