"""The exact conductivity of the lattice that the walkers walk on, by solving its network of resistors."""

from collections.abc import Sequence

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.symmetry import can_swap
from sierpinski.engine.notation import plain_number
from sierpinski.engine.progress import Progress, part_of
from sierpinski.engine.transport.network import network_of
from sierpinski.engine.transport.region import Region
from sierpinski.engine.transport.result import Conductivity

MOST_UNKNOWNS = 35_000_000
MOST_SITES = 2**27


def largest_region(medium: Medium) -> Region:
    """The largest of the regions that are solved for a finite medium's σ, of which each axis has one."""
    return max((Region.smallest(medium, axis) for axis in range(medium.dim)), key=lambda region: region.volume)


def check_finite(medium: Medium) -> None:
    if medium.size is None:
        raise InputError("an infinite fractal has no conductivity: give a level (--level N)")


def _is_too_large(region: Region) -> bool:
    return region.unknowns > MOST_UNKNOWNS or region.sites > MOST_SITES


def _size_in_words(region: Region) -> str:
    counts = f"{plain_number(region.unknowns)} conducting sites of {plain_number(region.sites)}"
    return f"{region.medium.title} has {counts}" + (" to solve, even with its symmetry" if any(region.halved) else "")


def check_size(medium: Medium) -> None:
    """Refuse a medium that is too large for its exact σ to be found."""
    check_finite(medium)
    region = largest_region(medium)
    if _is_too_large(region):
        raise InputError(
            f"{_size_in_words(region)}; the exact method's limit is {MOST_UNKNOWNS:,} of {MOST_SITES:,} "
            "(carpet level 9, sponge level 6). Walkers can go further."
        )


def check_size_for_current(medium: Medium) -> None:
    """Refuse a medium that is too large for a map of its current, for which the whole period is solved."""
    check_finite(medium)
    region = Region.whole(medium, 0)
    if _is_too_large(region):
        raise InputError(
            f"{_size_in_words(region)}; for a map of the current, the limit is {MOST_UNKNOWNS:,} of {MOST_SITES:,} "
            "(carpet level 8, sponge level 5)."
        )


def sigma_of(region: Region, progress: Progress = lambda _: None) -> float:
    """The medium's σ along the region's field."""
    network = network_of(region)
    if network is None:
        return 0.0
    return network.conductivity(network.potential(progress))


def _are_twins(medium: Medium, one: int, other: int) -> bool:
    """Whether two axes conduct alike by symmetry."""
    if medium.generator is not None:
        return can_swap(medium, one, other)
    cells = medium.cells().T  # x, y[, z]
    return np.array_equal(cells, cells.swapaxes(one, other))


def exact(medium: Medium, axes: Sequence[int], progress: Progress = lambda _: None) -> Conductivity:
    """Solve Kirchhoff's laws for σ along each of `axes`. Two axes that the medium is symmetric in are solved once."""
    check_size(medium)
    values: dict[int, Estimate] = {}
    for done, axis in enumerate(axes):
        twin = next((solved for solved in values if _are_twins(medium, solved, axis)), None)
        if twin is None:
            sigma = sigma_of(Region.smallest(medium, axis), part_of(progress, done, len(axes)))
            values[axis] = Estimate(sigma, 0.0)
        else:
            values[axis] = values[twin]
    return Conductivity.of(medium, "exact", values)


def current_density(medium: Medium, axis: int = 0, progress: Progress = lambda _: None) -> np.ndarray:
    """|J| at each site, as float32 [z,] y, x, for a unit field along `axis` (0 is x)."""
    check_size_for_current(medium)
    network = network_of(Region.whole(medium, axis))
    if network is None:
        return np.zeros(medium.cells().shape, np.float32)
    return network.current_density(network.potential(progress))
