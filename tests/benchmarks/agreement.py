"""Conductivity by walkers against the exact value, with the default time: `agreement [RULE]`."""

import itertools

import sierpinski


def main(rule="residence"):
    for name, level, hole in itertools.product(("carpet", "sponge"), (1, 2, 3), (0, 0.1, 10)):
        medium = sierpinski.medium(name, level, hole_sigma=hole)
        exact, found = sierpinski.conductivity(medium).sigma["x"], sierpinski.conductivity(medium, "walk", rule=rule)
        misses = (
            f"{(v - exact) / exact:+.2%} ({(v - exact) / found.sigma_err[a]:+.1f} s.e.)" for a, v in found.sigma.items()
        )
        print(f"{name} {level}, holes {hole}: {exact:.6f}", *misses, "" if found.settled else "unsettled", flush=True)
