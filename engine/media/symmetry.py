"""The symmetries that every level of a fractal has from its generator. Other media are taken to have none."""

import itertools

import numpy as np

from sierpinski.engine.media.medium import Medium


def has_mirror_plane(medium: Medium, axis: int) -> bool:
    """Whether a finite medium's period is two halves along `axis` (0 is x), each the mirror image of the other."""
    assert medium.size
    generator = medium.generator
    return generator is not None and medium.size[axis] > 1 and np.array_equal(generator.T, np.flip(generator.T, axis))


def can_swap(medium: Medium, one: int, other: int) -> bool:
    """Whether the medium is the same with two of its axes exchanged."""
    generator = medium.generator
    return generator is not None and np.array_equal(generator.T, generator.T.swapaxes(one, other))


def has_quarter_turns(medium: Medium) -> bool:
    """Whether the medium is the same after a quarter turn in the plane of any two axes, as a pinwheel is."""
    generator, planes = medium.generator, itertools.combinations(range(medium.dim), 2)
    return generator is not None and all(np.array_equal(generator, np.rot90(generator, axes=plane)) for plane in planes)
