"""Random generators that the exact curve covers."""

import numpy as np

import sierpinski


def random_fractal(rng, dim, base, symmetry="none"):
    """A connected infinite fractal. Its `symmetry` is "none", "mirrors", or "full" to swap the axes too."""
    places = np.indices((base,) * dim)
    if symmetry != "none":
        places = np.minimum(places, base - 1 - places)
    if symmetry == "full":
        places = np.sort(places, axis=0)
    while True:
        cells = (rng.random((base,) * dim) < rng.uniform(0.4, 0.95))[tuple(places)]
        if cells.any() and not cells.all() and not (medium := sierpinski.medium(cells, generator=True)).problem:
            return medium
