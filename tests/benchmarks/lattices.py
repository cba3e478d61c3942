"""How far the fit differs between lattices at the percolation threshold: `lattices [PRESET [COUNT]]`.

It gives the `d_w_scatter` and `D0_scatter` of resources/presets.toml.
"""

import numpy as np

import sierpinski
from sierpinski.engine.media.presets import CLUSTERS, dimension

WINDOW = (1e3, 1e5)


def fitted(name, seed):
    """From the exact curve in 2D. In 3D that takes too long, and the walkers' own error is small beside the scatter."""
    if dimension(name) == 2:
        return sierpinski.curve(name, fit=WINDOW, lattice_seed=seed)
    return sierpinski.measure(name, fit=WINDOW, lattice_seed=seed, seed=seed, steps=1e9).fit


def main(only=None, count="24"):
    for name in [only] if only else CLUSTERS:
        fits = [fitted(name, seed) for seed in range(1, int(count) + 1)]
        d_w, d_w_err, d0 = np.array([(*fit.d_w, fit.D0.value) for fit in fits]).T
        print(f"{name}: d_w {np.round(d_w, 3).tolist()}, each ± {d_w_err.mean():.2g}")
        print(f"  d_w: mean {d_w.mean():.3f}, standard deviation {d_w.std(ddof=1):.3f}")
        print(f"  D0: mean {d0.mean():.3f}, standard deviation {d0.std(ddof=1) / d0.mean():.1%} of that", flush=True)
