"""`sierpinski levels`."""

from argparse import Namespace
from typing import Any

from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.analysis.measure import measure
from sierpinski.engine.commands.options import given, medium_from
from sierpinski.engine.commands.terminal import print_json, print_table, progress_bar
from sierpinski.engine.errors import InputError
from sierpinski.engine.transport.kirchhoff import check_size
from sierpinski.engine.transport.scaling import exact_levels, highest_level, scaling_sigma


def run_command(options: Namespace) -> int:
    medium = medium_from(options)
    if medium.level == 0:
        raise InputError("--level must be at least 1 here")
    highest, fit = medium.level or highest_level(medium, 500_000), None
    check_size(medium.at_level(highest))
    rows: list[dict[str, Any]] = []
    with progress_bar("working") as update:
        if not medium.hole_sigma:
            choices = given(options, "seconds", "rule", "seed", "threads")
            fit = measure(medium.at_level(None), watcher=lambda _, share: update(share / 2), **choices).fit
        for entry in exact_levels(medium, highest):
            formula = scaling_sigma(medium, fit, entry.level) if fit else (None, None)
            rows.append(entry._asdict() | {"scaling": formula[0], "scaling_err": formula[1]})
            update(0.5 + 0.5 * entry.level / highest)
    if options.json:
        print_json({"medium": medium.name, "hole_sigma": medium.hole_sigma, "levels": rows})
        return 0
    table: list[list[Any]] = [["level", "L", "exact σ", "Eq. 11", "off by", "d_w from exact σ"]]
    for row in rows:
        cells = (
            [Estimate(row["scaling"], row["scaling_err"]), f"{row['scaling'] / row['sigma'] - 1:+.1%}"]
            if fit
            else ["", ""]
        )
        table.append([row["level"], row["L"], f"{row['sigma']:.9f}", *cells, f"{row['d_w']:.6f}" if row["d_w"] else ""])
    print(f"{medium.family}" + (f": Eq. 11 uses the walkers' d_w = {fit.d_w} and D0 = {fit.D0}\n" if fit else "\n"))
    print_table(table)
    return 0
