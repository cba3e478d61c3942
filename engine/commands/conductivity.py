"""`sierpinski conductivity`: report the effective conductivity of a finite level or a picture."""

from argparse import Namespace

from sierpinski.engine.commands.options import given, medium_from, walk_settings
from sierpinski.engine.commands.terminal import print_json, print_table, progress_bar
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.conductivity import conductivity
from sierpinski.engine.transport.result import Conductivity


def _print_report(medium: Medium, result: Conductivity, seconds: float) -> None:
    print(f"{medium.title}: {result.method} method")
    connected = "" if result.connected_fraction is None else f", connected {result.connected_fraction:.6g}"
    print(f"Porosity (the share of kept sites) {result.fraction:.6g}{connected}\n")
    rows = [["axis", "σ", "tortuosity"]]
    for axis, sigma in result.sigma.items():
        rounded, tortuosity = result.in_words(axis)
        rows.append([axis, rounded if result.sigma_err else f"{sigma:.9g}", tortuosity])
    print_table(rows, "<<<")
    for note in result.notes:
        if note not in medium.notes:  # the medium's notes were printed when it was read
            print(f"\n{note}")
    if result.settled is False:
        print(f"To walk for longer, give more than --seconds {seconds:g}.")


def run_command(options: Namespace) -> int:
    medium = medium_from(options)
    with progress_bar("solving" if options.method == "exact" else "walking") as update:
        choices = given(options, "axis", "seconds", "threads")
        result = conductivity(walk_settings(options, medium), options.method, progress=update, **choices)
    if options.json:
        print_json({"medium": medium.name, "level": medium.level, "hole_sigma": medium.hole_sigma, **result.to_dict()})
    else:
        _print_report(medium, result, options.seconds)
    return 0
