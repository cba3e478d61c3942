"""A lattice's resistors, read straight from its sites.

`node_at` [z, y, x] has each site's node, NO_NODE or ELECTRODE. Directions go +x, -x, +y, -y, +z, -z. A bond's
conductance is `conductances[k]`, where k of its two sites are kept. Each mirror plane that it lies in halves that.
"""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels.jit import inline, kernel
from sierpinski.engine.kernels.paths import SHIFTS

NO_NODE = -1
ELECTRODE = -2  # where φ is held at 0: a site on a mirror plane across the field, or a plate half a site outside a face


class Lattice(NamedTuple):
    node_at: np.ndarray
    kept: np.ndarray  # uint8 [z, y, x]
    conductances: np.ndarray  # (3,)
    dim: int
    axis: int  # of the field
    repeats: tuple[bool, bool, bool]  # along x, y and z
    ends_mid_site: tuple[bool, bool, bool]  # a mirror plane passes through the last sites along x, y and z
    folded: bool  # the diagonal plane that lies along the field is a mirror


@inline
def _share(lattice: Lattice, x: int, y: int, z: int, axis: int) -> float:
    """The share of a site's bond along `axis` that lies on this side of the mirror planes."""
    nz, ny, nx = lattice.node_at.shape
    site, last = (x, y, z), (nx - 1, ny - 1, nz - 1)
    one, other = (axis + 1) % 3, (axis + 2) % 3
    share = 0.5 if lattice.folded and axis == lattice.axis and site[one] == site[other] else 1.0
    for across in (one, other):
        if lattice.ends_mid_site[across] and site[across] == last[across]:
            share *= 0.5
    return share


@inline
def _bond(lattice: Lattice, x: int, y: int, z: int, direction: int) -> tuple[int, float, float]:
    """The bond from a node's site in one direction: its far end, its conductance, and the field's potential drop."""
    nz, ny, nx = lattice.node_at.shape
    axis, step = direction // 2, 1 - 2 * (direction % 2)
    kept, share = lattice.kept[z, y, x], _share(lattice, x, y, z, axis)
    fall = float(step) if axis == lattice.axis else 0.0
    i, j, k = x + SHIFTS[direction, 0], y + SHIFTS[direction, 1], z + SHIFTS[direction, 2]
    if not (0 <= i < nx and 0 <= j < ny and 0 <= k < nz):
        if not lattice.repeats[axis]:
            return ELECTRODE if fall else NO_NODE, 2 * share * lattice.conductances[2 * kept], fall / 2
        i, j, k = i % nx, j % ny, k % nz
    other = lattice.node_at[k, j, i]
    if other == NO_NODE:
        return NO_NODE, 0.0, 0.0
    return other, share * lattice.conductances[kept + lattice.kept[k, j, i]], fall


@kernel
def link(
    lattice: Lattice,
    starts: np.ndarray,
    links: np.ndarray,
    weights: np.ndarray,
    grounding: np.ndarray,
    source: np.ndarray,
) -> int:
    """Write the arrays of a `multigrid.Graph`, and the current that the field alone piles up on each node.

    Returns the number of links. If `weights` is empty, it is left so.
    """
    count = 0
    for z, y, x in np.ndindex(lattice.node_at.shape):
        node = lattice.node_at[z, y, x]
        if node in (NO_NODE, ELECTRODE):
            continue
        for direction in range(2 * lattice.dim):
            other, conductance, fall = _bond(lattice, x, y, z, direction)
            if other != NO_NODE:
                source[node] -= conductance * fall
            if other == ELECTRODE:
                grounding[node] += conductance
            elif other != NO_NODE and other != node:
                links[count] = other
                if len(weights):
                    weights[count] = conductance
                count += 1
        starts[node + 1] = count
    return count


@kernel
def power(lattice: Lattice, phi: np.ndarray, density: np.ndarray) -> float:
    """The power dissipated in all the bonds at the potentials `phi`.

    Unless it is empty, `density` [z, y, x] is filled with the current density |J|.
    """
    total = 0.0
    for z, y in np.ndindex(lattice.node_at.shape[:2]):
        in_row = 0.0  # summed row by row, to limit rounding error
        for x in range(lattice.node_at.shape[2]):
            node = lattice.node_at[z, y, x]
            if node in (NO_NODE, ELECTRODE):
                continue
            squared = 0.0
            for axis in range(lattice.dim):
                through = 0.0  # the mean of the currents into and out of the site
                for side in range(2):
                    other, conductance, fall = _bond(lattice, x, y, z, 2 * axis + side)
                    if other != NO_NODE:
                        fall += phi[node] - (0.0 if other == ELECTRODE else phi[other])
                        # A bond between two nodes is counted from both ends
                        in_row += conductance * fall**2 * (1.0 if other == ELECTRODE else 0.5)
                        through += conductance * fall * (0.5 - side)
                squared += through**2
            if density.size:
                density[z, y, x] = np.sqrt(squared)
        total += in_row
    return total
