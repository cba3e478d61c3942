"""`sierpinski rock`: report the porosity, conductivity and formation factor of fractal rock."""

from argparse import Namespace

from sierpinski.engine.commands.terminal import print_json, print_table
from sierpinski.engine.measurement.rock import rock


def run_command(options: Namespace) -> int:
    result = rock(D=options.D, d_w=options.d_w, D0=options.D0, xi0=options.xi0, L=options.L, sigma_e=options.sigma_e)
    if options.json:
        print_json(result._asdict())
    else:
        names = ("porosity φ", "conductivity σ", "formation factor F", "t/ν")
        print_table([[name, f"{value:.6g}"] for name, value in zip(names, result, strict=True)], "<<")
    return 0
