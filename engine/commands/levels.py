"""`sierpinski levels`: report a fractal's conductivity against size, exactly and by the scaling formula."""

from argparse import Namespace

from sierpinski.engine.commands.options import given, medium_from, walk_settings
from sierpinski.engine.commands.terminal import print_json, print_table, progress_bar
from sierpinski.engine.errors import InputError
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.published import PAPER
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.kirchhoff import check_size
from sierpinski.engine.transport.scaling import exact_levels, highest_level, scaling_sigma, why_no_formula
from sierpinski.engine.transport.sizes import Sizes, exact_in_words

_MOST_UNKNOWNS_UNASKED = 1_000_000  # decides the highest level, if --level does not: a few seconds' work
_DECIMALS = 9


def _print_json(medium: Medium, found: Sizes) -> None:
    rows = []
    for entry in found.levels:
        value, error = scaling_sigma(medium, found.fit, entry.level) if found.fit else (None, None)
        by_axis = {"sigma_by_axis": entry.sigma_by_axis, "d_w_by_axis": entry.d_w_by_axis}
        rows.append({**entry._asdict(), **by_axis, "scaling": value, "scaling_err": error})
    notes = [found.why_no_formula] if found.why_no_formula else []
    if found.is_anisotropic:
        notes.append("The axes conduct differently: sigma is only the mean of sigma_by_axis.")
    limit, limit_error = found.d_w_limit or (None, None)
    print_json(
        {
            "medium": medium.name,
            "hole_sigma": medium.hole_sigma,
            "levels": rows,
            "d_w_limit": limit,
            "d_w_limit_err": limit_error,
            "notes": [*notes, *medium.notes],
        }
    )


def _print_report(medium: Medium, found: Sizes) -> None:
    rows, fit = found.rows(), found.fit
    columns = {"level": [str(row.level) for row in rows], "L": [str(row.L) for row in rows]}
    if found.is_anisotropic:
        columns["axis"] = [", ".join(row.axes) for row in rows]
    columns["exact σ"] = [exact_in_words(row.sigma, _DECIMALS) for row in rows]
    if fit:
        columns["formula"] = [str(scaling_sigma(medium, fit, row.level)) for row in rows]
        columns["off by"] = [found.formula_error(medium, row) for row in rows]
        print(f"{medium.family}: the scaling formula is Eq. 11 of {PAPER},")
        print(f"with the walkers' d_w = {fit.d_w} and D0 = {fit.D0}\n")
    else:
        print(f"{medium.family}\n")
    if any(row.d_w for row in rows):
        columns["d_w from exact σ"] = [f"{row.d_w:.6f}" if row.d_w else "" for row in rows]
    print_table([list(columns), *zip(*columns.values(), strict=True)])
    if found.d_w_limit:
        print(f"\nThe limit, extrapolated from these levels: d_w = {found.d_w_limit}")
    elif rows[-1].d_w:
        print("\nNo limit of d_w is given: that needs an isotropic fractal, and three levels over which d_w settles.")
    if found.why_no_formula:
        print(f"\n{found.why_no_formula}")


def run_command(options: Namespace) -> int:
    medium = medium_from(options)
    if medium.level == 0:
        raise InputError("--level must be at least 1 here")
    highest = medium.level or highest_level(medium, _MOST_UNKNOWNS_UNASKED)
    check_size(medium.at_level(highest))
    fit = None
    levels = []
    with progress_bar("working") as update:  # half of it for the walkers, and half for the exact levels
        refusal = why_no_formula(medium)
        if not refusal:
            infinite, budget = (
                new_run(walk_settings(options, medium.at_level(None))),
                given(options, "seconds", "threads"),
            )
            fit = extend(infinite, watcher=lambda _, share: update(share / 2), **budget).fit
        for entry in exact_levels(medium, highest):
            levels.append(entry)
            update(0.5 + 0.5 * entry.level / highest)
    found = Sizes(tuple(levels), fit, why_no_formula=refusal)
    if options.json:
        _print_json(medium, found)
    else:
        _print_report(medium, found)
    return 0
