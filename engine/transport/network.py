"""A medium as a network of resistors, in a unit field along one axis.

Neighbours are joined by the conductance 2σᵢσⱼ/(σᵢ + σⱼ). The potential falls by 1 for each site along
the chosen axis, plus a correction φ that is solved for. φ repeats with a periodic medium. In a
mirrored one it is 0 half a site outside the two end faces, and no current crosses the others.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.medium import Medium

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_NO_NODE = -1


class Bonds(NamedTuple):
    """Those along one axis, each from the node `tail` to the node `head` in the positive direction."""

    tail: np.ndarray
    head: np.ndarray
    conductance: np.ndarray


@dataclass(frozen=True, eq=False)
class Network:
    """Its nodes are the sites that can carry current. Arrays are (nodes,) unless they say otherwise."""

    axis: int  # of the field; 0 is x
    is_node: np.ndarray  # for each site of one period, [z,] y, x
    bonds: list[Bonds]  # along x, y[, z]
    inlet: np.ndarray  # conductances to the two electrodes of a mirrored medium
    outlet: np.ndarray
    grounding: np.ndarray  # conductances to wherever φ is held at 0

    @property
    def nodes(self) -> int:
        return len(self.grounding)

    def _sum_at(self, nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.bincount(nodes, values, minlength=self.nodes)

    def laplacian(self) -> "csr_array":
        """The matrix of Kirchhoff's current law: laplacian @ φ = source."""
        from scipy import sparse

        shape = (self.nodes, self.nodes)
        diagonal = self.grounding.copy()
        links = sparse.csr_array(shape)
        for tail, head, conductance in self.bonds:
            diagonal += self._sum_at(tail, conductance) + self._sum_at(head, conductance)
            links = links + sparse.csr_array((-conductance, (tail, head)), shape)
        return sparse.csr_array(links + links.T + sparse.diags_array(diagonal))

    def source(self) -> np.ndarray:
        """The current that the field alone would pile up on each node."""
        tail, head, conductance = self.bonds[self.axis]
        return self._sum_at(head, conductance) - self._sum_at(tail, conductance) + (self.inlet - self.outlet) / 2

    def _drops(self, phi: np.ndarray, axis: int) -> np.ndarray:
        """The fall in potential across each of the bonds along `axis`."""
        bonds = self.bonds[axis]
        field = 1.0 if axis == self.axis else 0.0
        return field + phi[bonds.tail] - phi[bonds.head]

    def conductivity(self, phi: np.ndarray) -> float:
        """The power dissipated for each site, which in a unit field is σ. Its error is second order in that of φ."""
        power = self.inlet @ (0.5 - phi) ** 2 + self.outlet @ (0.5 + phi) ** 2
        for axis, bonds in enumerate(self.bonds):
            power += bonds.conductance @ self._drops(phi, axis) ** 2
        return float(power / self.is_node.size)

    def current_density(self, phi: np.ndarray) -> np.ndarray:
        """|J| as float32 [z,] y, x. Each component is the mean of the currents into and out of the site."""
        squared = np.zeros(self.nodes)
        for axis, bonds in enumerate(self.bonds):
            current = bonds.conductance * self._drops(phi, axis)
            in_and_out = self._sum_at(bonds.tail, current) + self._sum_at(bonds.head, current)
            if axis == self.axis:
                in_and_out = in_and_out + (self.inlet * (0.5 - phi) + self.outlet * (0.5 + phi))
            squared += (in_and_out / 2) ** 2
        density = np.zeros(self.is_node.shape, np.float32)
        density[self.is_node] = np.sqrt(squared)
        return density


def _slices_along(node_at: np.ndarray, axis: int) -> np.ndarray:
    """A view of an array indexed [z,] y, x in which `axis` (0 is x) comes first."""
    return np.moveaxis(node_at, node_at.ndim - 1 - axis, 0)


def _bonds(node_at: np.ndarray, sigma: np.ndarray, axis: int, periodic: bool) -> Bonds:
    slices = _slices_along(node_at, axis)
    if periodic:
        tail, head = slices, np.roll(slices, -1, axis=0)
    else:
        tail, head = slices[:-1], slices[1:]
    joined = (tail != _NO_NODE) & (head != _NO_NODE)
    tail, head = tail[joined], head[joined]
    return Bonds(tail, head, 2 * sigma[tail] * sigma[head] / (sigma[tail] + sigma[head]))


def _electrode(face: np.ndarray, sigma: np.ndarray) -> np.ndarray:
    """Each node's conductance to a plate half a site outside `face`."""
    touching = face[face != _NO_NODE]
    conductance = np.zeros(len(sigma))
    conductance[touching] = 2 * sigma[touching]
    return conductance


def network_of(medium: Medium, axis: int) -> Network | None:
    """One period of `medium`, in a field along `axis`. None if no path crosses it that way."""
    cells = medium.cells()
    conducts = np.ones_like(cells) if medium.hole_sigma else cells
    clusters = Clusters(conducts, medium.mirror)
    is_node = clusters.spanning(axis)  # the rest carry no current, and would make the matrix singular
    nodes = int(np.count_nonzero(is_node))
    if not nodes:
        return None
    node_at = np.full(cells.shape, _NO_NODE, np.int32)
    node_at[is_node] = np.arange(nodes, dtype=np.int32)
    sigma = np.where(cells[is_node], 1.0, medium.hole_sigma)
    bonds = [_bonds(node_at, sigma, along, periodic=not medium.mirror) for along in range(medium.dim)]

    if medium.mirror:
        slices = _slices_along(node_at, axis)
        inlet, outlet = _electrode(slices[0], sigma), _electrode(slices[-1], sigma)
        grounding = inlet + outlet
    else:  # φ is free up to a constant on each cluster, so one node of each is grounded; no current flows there
        inlet, outlet, grounding = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes)
        _, first_of_each_cluster = np.unique(clusters.labels[is_node], return_index=True)
        grounding[first_of_each_cluster] = 1.0
    return Network(axis=axis, is_node=is_node, bonds=bonds, inlet=inlet, outlet=outlet, grounding=grounding)
