"""Whether the limit of d_w from lower levels holds that from the highest, on random generators: `level_limits [N]`."""

import numpy as np

import sierpinski
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.transport.scaling import highest_level

_SHAPES = [(2, 3), (2, 4), (2, 5), (2, 6), (2, 7), (3, 3), (3, 4)]  # dimension and base
_MOST_UNKNOWNS = 1.5e6
_FEWEST_LEVELS = 4


def random_fractal(rng):
    """A fractal with all the symmetries of a square or cube, or a pinwheel."""
    dim, base = _SHAPES[rng.integers(len(_SHAPES))]
    cell = np.arange(base**dim).reshape((base,) * dim)
    if dim == 2 and rng.random() < 0.5:
        cell = np.min([np.rot90(cell, turns) for turns in range(4)], axis=0)
    else:
        site = np.indices(cell.shape)
        cell = cell[tuple(np.sort(np.minimum(site, base - 1 - site), axis=0))]
    kept = rng.random(cell.size) < rng.uniform(0.5, 0.9)
    return Fractal(kept[cell]) if kept[cell].any() else random_fractal(rng)


def main(count=80):
    rng, seen, shares = np.random.default_rng(1), set(), []
    without_a_limit = 0
    while len(seen) < int(count):
        medium = random_fractal(rng)
        highest = highest_level(medium, _MOST_UNKNOWNS)
        if medium in seen or medium.is_free or medium.problem or highest < _FEWEST_LEVELS:
            continue
        seen.add(medium)
        *lower, best = (level.d_w_limit for level in sierpinski.exact_levels(medium, highest))
        found = [abs(limit.value - best.value) / limit.error for limit in lower if limit and best]
        print(f"{medium.title}: {best}; {' '.join(f'{share:.2f}' for share in found)}", flush=True)
        shares += found
        without_a_limit += best is None
    print(f"Of {len(shares)} limits from lower levels, the farthest is off by {max(shares):.2f} of its error")
    print(f"{without_a_limit} of {count} generators have no limit at their highest level")
