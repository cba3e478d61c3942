"""A medium as a network of resistors, in a unit field along one axis.

Neighbours are joined by the conductance 2σᵢσⱼ/(σᵢ + σⱼ). The potential falls by 1 for each site along
the chosen axis, plus a correction φ that is solved for. φ repeats with a periodic medium. In a
mirrored one it is 0 half a site outside the two end faces, and no current crosses the others.
A region that symmetry has cut from the period is bounded in the same way.
"""

from dataclasses import dataclass

import numpy as np

from sierpinski.engine.kernels import resistors
from sierpinski.engine.kernels.resistors import ELECTRODE, NO_NODE, Lattice
from sierpinski.engine.progress import Progress
from sierpinski.engine.transport import multigrid
from sierpinski.engine.transport.region import Region

_NO_DENSITY = np.zeros((0, 0, 0), np.float32)


@dataclass(frozen=True, eq=False)
class Network:
    """The resistor network of a region of a medium. Its nodes are the sites that can carry current."""

    region: Region
    lattice: Lattice
    nodes: int
    # If the region repeats along the field, φ is free up to a constant on each cluster, so one node of each is grounded
    grounded: np.ndarray

    def potential(self, progress: Progress) -> np.ndarray:
        """Solve for the potential correction φ at each node."""
        lattice, nodes = self.lattice, self.nodes
        bonds_differ = bool(self.region.medium.hole_sigma) or lattice.folded or any(lattice.ends_mid_site)
        graph = multigrid.empty_graph(nodes, 2 * lattice.dim * nodes, weighted=bonds_differ)
        source = np.zeros(nodes)
        resistors.link(lattice, *graph, source)
        if not source.any():
            return source
        graph.grounding[self.grounded] = lattice.conductances.max()  # no current flows there
        sites = np.flatnonzero(lattice.node_at >= 0).astype(np.int32)
        return multigrid.solve(graph, sites, lattice.node_at.shape, source, self._power, progress)

    def _power(self, phi: np.ndarray) -> float:
        return float(resistors.power(self.lattice, phi, _NO_DENSITY))

    def conductivity(self, phi: np.ndarray) -> float:
        """The conductivity σ, which in a unit field is the power dissipated per site.

        Its error is second order in that of φ.
        """
        return self._power(phi) / self.region.volume

    def current_density(self, phi: np.ndarray) -> np.ndarray:
        """The current density |J|, as float32 [z,] y, x. The region must be the whole period.

        Each component is the mean of the currents into and out of the site.
        """
        density = np.zeros(self.lattice.node_at.shape, np.float32)
        resistors.power(self.lattice, phi, density)
        return density if self.lattice.dim == 3 else density[0]


def _for_three_axes(flags: list[bool]) -> tuple[bool, bool, bool]:
    x, y, *others = flags
    return x, y, any(others)


def network_of(region: Region) -> Network | None:
    """Build the resistor network of a region. None if no path crosses it along the field."""
    cells, sigma, axis = region.cells(), region.medium.hole_sigma, region.axis
    # The other sites carry no current, and would make the equations singular
    is_node, clusters = region.live_sites(np.ones_like(cells) if sigma else cells)
    if not is_node.any():
        return None
    node_at = np.full(cells.shape, NO_NODE, np.int32)
    if region.ends_mid_site[axis]:
        far_nodes, far_is_node = (np.moveaxis(array, -1 - axis, 0)[-1] for array in (node_at, is_node))  # views
        far_nodes[far_is_node] = ELECTRODE
        far_is_node[:] = False
    nodes = int(np.count_nonzero(is_node))
    node_at[is_node] = np.arange(nodes, dtype=np.int32)
    grounded = np.zeros(0, int) if clusters is None else np.unique(clusters[is_node], return_index=True)[1]
    shape = (-1, *cells.shape[-2:])
    lattice = Lattice(
        node_at=node_at.reshape(shape),
        kept=np.array(cells, np.uint8, order="C").reshape(shape),
        conductances=np.array([sigma, 2 * sigma / (1 + sigma), 1.0]),
        dim=region.medium.dim,
        axis=axis,
        repeats=_for_three_axes(region.repeats),
        ends_mid_site=_for_three_axes(region.ends_mid_site),
        folded=region.folded,
    )
    return Network(region, lattice, nodes, grounded)
