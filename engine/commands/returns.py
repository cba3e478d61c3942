"""`sierpinski returns`: report the chance of being on the same site a time later, and the spectral dimension."""

from argparse import Namespace
from functools import partial

from sierpinski.engine.charts.returns import notes_on, returns_figure
from sierpinski.engine.commands.further import deliver, measured, print_remarks
from sierpinski.engine.commands.report import is_listed
from sierpinski.engine.commands.terminal import print_table
from sierpinski.engine.errors import InputError
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.returns import Returns, return_chances


def _print_report(found: Returns) -> None:
    medium = found.settings.medium
    print(f"{medium.title}: the chance p of being on the same site a time t later\n")
    points = zip(found.t.tolist(), map(Estimate, found.p, found.p_err), strict=True)
    print_table([["t", "p"], *([f"{t:,}", p] for t, p in points if is_listed(t, found.t[-1]))])
    rows = [["d_s", found.d_s]] if found.d_s and not found.warning else []
    if rows := rows + ([["2H/d_w", found.d_s_from_d_w]] if found.d_s_from_d_w else []):
        print()
        print_table(rows, "<<")
    print_remarks([" ".join(notes_on(found)), found.warning, *found.notes[len(medium.notes) :]])


def run_command(options: Namespace) -> int:
    if options.rule == "residence":
        raise InputError("returns use the attempt rule: under the residence rule, a walker keeps the lattice's parity")
    found = measured(
        options, lambda settings, budget, progress: return_chances(settings, budget, options.until, progress)
    )
    return deliver(options, found, partial(_print_report, found), returns_figure(found))
