"""The media that have names."""

from typing import Any

import numpy as np

from sierpinski.engine.errors import InputError, concerning, number, whole
from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.voxels import Voxels


def _middles(dim: int) -> np.ndarray:
    """How many of its coordinates are 1, for each cell of a base-3 generator."""
    return (np.indices((3,) * dim) == 1).sum(axis=0)


GENERATORS = {
    "carpet": ("Sierpinski carpet", _middles(2) < 2),
    "sponge": ("Sierpinski sponge", _middles(3) < 3),
    "free2d": ("Free lattice, 2D", _middles(2) >= 0),
    "free3d": ("Free lattice, 3D", _middles(3) >= 0),
    "menger": ("Menger sponge", _middles(3) < 2),
    "vicsek": ("Vicsek cross", _middles(2) > 0),
}
# title, shape, and the site-percolation threshold of that lattice
CLUSTERS = {
    "percolation": ("Percolation, 2D", (1024, 1024), 0.592746),
    "percolation3d": ("Percolation, 3D", (128, 128, 128), 0.311608),
}
TITLES = {name: str(entry[0]) for name, entry in (*GENERATORS.items(), *CLUSTERS.items())}


def from_pattern(pattern: Any, level: object = None, hole_sigma: object = 0.0) -> Fractal:
    """A generator's fractal, under its usual name if it has one."""
    for name, (title, known) in GENERATORS.items():
        if np.array_equal(pattern, known):
            return Fractal(known, level, hole_sigma, name, title)
    return Fractal(pattern, level, hole_sigma)


def percolation(name: str, p: object, seed: object) -> Voxels:
    """The largest cluster of one random periodic lattice.

    At threshold, the largest cluster often fails to wrap every axis. Up to 40 lattices are drawn
    until one does, so that walkers are not confined; failing that, the last is used as it is.
    """
    title, shape, threshold = CLUSTERS[name]
    with concerning("p"):
        p = threshold if p is None else number("p", p, 0.01, 1.0)
    with concerning("lattice_seed"):
        seed = whole("the seed", seed, 0, 2**63 - 1)
    rng = np.random.default_rng([seed, len(shape)])
    for _ in range(40 if p > threshold - 0.004 else 1):
        clusters = Clusters(rng.random(shape, np.float32) < p, mirror=False)
        if all(clusters.open_axes):
            break
    recipe = {"medium": name, "p": p, "lattice_seed": seed}
    note = "This is one lattice: errors do not include the scatter between lattices."
    return Voxels(clusters.largest(), "periodic", 0.0, name, f"{title}, p = {p:.4g}", recipe, (note,))


def preset(name: str, level: object = None, hole_sigma: object = 0.0, p: object = None, seed: object = 1) -> Medium:
    if name in CLUSTERS:
        if level is not None:
            raise InputError("a percolation cluster has no levels: set p instead", key="level")
        return percolation(name, p, seed).with_holes(hole_sigma)
    if p is not None:
        raise InputError(f"p applies to percolation, not to {name}", key="p")
    return from_pattern(GENERATORS[name][1], level, hole_sigma)


def free_lattice(dim: int) -> Medium:
    return preset(f"free{dim}d")


def dimension(name: str) -> int:
    return len(CLUSTERS[name][1]) if name in CLUSTERS else GENERATORS[name][1].ndim
