"""Whether the exact curve's bounds hold on random generators: `curve_bounds [ROUNDS [SEED]]`.

Each level's curve is set against that of the highest. A share is their difference over the lower level's own bound.
"""

from collections import defaultdict

import numpy as np

from sierpinski.engine.exact.curve import closer_and_closer
from sierpinski.engine.exact.spectrum import work
from support.generators import random_fractal

# (dimension, base, symmetry, highest level, fit window)
_CASES = (
    (2, 2, "none", 9, (10, 1e4)),
    (2, 3, "none", 6, (10, 1e4)),
    (2, 3, "none", 7, (1, 10)),
    (2, 3, "none", 5, (10, 1e6)),
    (2, 4, "none", 5, (1, 100)),
    (2, 4, "mirrors", 5, (100, 1e4)),
    (2, 5, "none", 4, (10, 1000)),
    (2, 5, "none", 5, (1, 10)),
    (2, 5, "full", 4, (1000, 1e5)),
    (2, 5, "full", 5, (1, 100)),
    (2, 6, "none", 4, (1, 100)),
    (2, 7, "none", 4, (1, 10)),
    (2, 7, "full", 4, (3, 300)),
    (3, 2, "none", 6, (10, 1000)),
    (3, 3, "none", 4, (1, 100)),
    (3, 3, "mirrors", 5, (1, 30)),
    (3, 4, "mirrors", 4, (1, 30)),
)


def shares(curve, best):
    found = {"points": (abs(curve.msd - best.msd) / curve.msd_err).max()}
    for name in ("d_w", "D0", "d_w_limit"):
        ours, truth = getattr(curve, name), getattr(best, name)
        if ours and truth:
            found[name] = abs(ours.value - truth.value) / ours.error
    return found


def main(rounds="20", seed="1"):
    rng, seen = np.random.default_rng(int(seed)), defaultdict(list)
    for dim, base, symmetry, highest, window in _CASES * int(rounds):
        medium = random_fractal(rng, dim, base, symmetry)
        most_work = work(medium.at_level(highest), window[1])
        *rough, best = closer_and_closer(medium, window, 1, most_work, lambda _: None)
        for curve in rough:
            for name, share in shares(curve, best).items():
                seen[name].append(share)
                if share > 1:
                    print(f"{medium.recipe}, {window}, level {curve.highest_level}: {name} {share:.2f}", flush=True)
    print(f"{len(_CASES) * int(rounds)} generators")
    for name, found in seen.items():
        broken = sum(share > 1 for share in found)
        print(f"{name}: {broken} of {len(found)} broken; median share {np.median(found):.2f}, worst {max(found):.2f}")
