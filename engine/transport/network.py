"""A medium as a network of resistors, in a unit field along one axis.

Neighbours are joined by the conductance 2σᵢσⱼ/(σᵢ + σⱼ). The potential falls by 1 for each site along
the chosen axis, plus a correction φ that is solved for. φ repeats with a periodic medium. In a
mirrored one it is 0 half a site outside the two end faces, and no current crosses the others.
"""

from dataclasses import dataclass

import numpy as np

from sierpinski.engine.kernels import resistors
from sierpinski.engine.kernels.resistors import NO_NODE, Lattice
from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.progress import Progress
from sierpinski.engine.transport import multigrid

_NO_DENSITY = np.zeros((0, 0, 0), np.float32)


@dataclass(frozen=True, eq=False)
class Network:
    """The resistor network of one period of a medium. Its nodes are the sites that can carry current."""

    lattice: Lattice
    # In a periodic medium φ is free up to a constant on each cluster, so one node of each is grounded.
    grounded: np.ndarray

    def potential(self, progress: Progress) -> np.ndarray:
        """Solve for the potential correction φ at each node."""
        lattice, nodes = self.lattice, len(self.lattice.kept)
        graph = multigrid.empty_graph(nodes, 2 * lattice.dim * nodes, weighted=not lattice.kept.all())
        source = np.zeros(nodes)
        resistors.link(lattice, *graph, source)
        if not source.any():
            return source
        graph.grounding[self.grounded] = lattice.conductances.max()  # no current flows there
        sites = np.flatnonzero(lattice.node_at != NO_NODE).astype(np.int32)
        return multigrid.solve(graph, sites, lattice.node_at.shape, source, self._power, progress)

    def _power(self, phi: np.ndarray) -> float:
        return float(resistors.power(self.lattice, phi, _NO_DENSITY))

    def conductivity(self, phi: np.ndarray) -> float:
        """The conductivity σ, which in a unit field is the power dissipated per site.

        Its error is second order in that of φ.
        """
        return self._power(phi) / self.lattice.node_at.size

    def current_density(self, phi: np.ndarray) -> np.ndarray:
        """The current density |J|, as float32 [z,] y, x.

        Each component is the mean of the currents into and out of the site.
        """
        density = np.zeros(self.lattice.node_at.shape, np.float32)
        resistors.power(self.lattice, phi, density)
        return density if self.lattice.dim == 3 else density[0]


def network_of(medium: Medium, axis: int) -> Network | None:
    """Build the resistor network of one period of `medium`, in a field along `axis`.

    None if no path crosses it that way.
    """
    cells, sigma = medium.cells(), medium.hole_sigma
    clusters = Clusters(np.ones_like(cells) if sigma else cells, medium.mirror)
    is_node = clusters.spanning(axis)  # the rest carry no current, and would make the equations singular
    nodes = int(np.count_nonzero(is_node))
    if not nodes:
        return None
    node_at = np.full(cells.shape, NO_NODE, np.int32)
    node_at[is_node] = np.arange(nodes, dtype=np.int32)
    grounded = np.zeros(0, int) if medium.mirror else np.unique(clusters.labels[is_node], return_index=True)[1]
    lattice = Lattice(
        node_at=node_at.reshape(-1, *cells.shape[-2:]),
        kept=cells[is_node].view(np.uint8),
        conductances=np.array([sigma, 2 * sigma / (1 + sigma), 1.0]),
        dim=medium.dim,
        periodic=not medium.mirror,
        axis=axis,
    )
    return Network(lattice, grounded)
