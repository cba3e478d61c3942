"""A solver for resistor networks, whose time and memory grow linearly with their size.

It is flexible conjugate gradients, preconditioned by plain aggregation with two Krylov steps on each level (Notay's
K-cycle). PyAMG's solvers need the matrix, and on a 256³ scan took six times the time and four times the memory.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.kernels import multigrid
from sierpinski.engine.kernels.multigrid import Graph
from sierpinski.engine.progress import Progress

_TOLERANCE = 1e-10  # converged when the latest steps lower the dissipated power by less than this fraction
_STEPS_JUDGED = 0.15  # the fraction of all steps so far that count as the latest
_MOST_SOLVED_DIRECTLY = 3000  # nodes
_LEAST_COARSENING = 1.2  # with less, the rest are nodes with no links, and are solved directly
_COARSENING_FOR_TWO_STEPS = 2.2  # with less, two steps on each level would cost more and more
_ENOUGH_IN_ONE_STEP = 0.25  # skip the second step if the first cuts the residual's norm to this fraction
_MOST_STEPS = 1000


class _Level(NamedTuple):
    graph: Graph
    aggregate: np.ndarray  # each node's, on the level below
    aggregates: int


def empty_graph(nodes: int, most_links: int, weighted: bool) -> Graph:
    """Allocate a graph to be filled in.

    Memory pages that are never written cost nothing, so `most_links` may be generous.
    """
    links, weights = np.empty(most_links, np.uint32), np.empty(most_links if weighted else 0)
    return Graph(np.zeros(nodes + 1, np.uint32), links, weights, np.zeros(nodes))


def _halved(sites: np.ndarray, shape: tuple[int, ...]) -> tuple[np.ndarray, tuple[int, ...]]:
    """Map flat indices in a 3D grid to those in a grid with half as many cells along each side, and give its shape."""
    _, rows, columns = shape
    halves = tuple(math.ceil(side / 2) for side in shape)
    row, plane = sites // columns % rows, sites // (columns * rows)
    return (plane // 2 * halves[1] + row // 2) * halves[2] + sites % columns // 2, halves


def _levels(graph: Graph, sites: np.ndarray, shape: tuple[int, ...]) -> tuple[list[_Level], Graph]:
    """Build the multigrid hierarchy: the levels that are smoothed, and the coarsest graph, which is solved directly."""
    levels = []
    while (nodes := len(sites)) > _MOST_SOLVED_DIRECTLY:
        blocks, shape = _halved(sites, shape)
        aggregate = np.empty(nodes, np.uint32)
        count = multigrid.aggregate_nodes(graph, blocks, np.empty(nodes), np.empty(nodes, np.int32), aggregate)
        if count * _LEAST_COARSENING > nodes:
            break
        coarse = empty_graph(count, int(graph.starts[-1]), weighted=True)
        multigrid.merge_links(graph, aggregate, np.argsort(aggregate, kind="stable"), np.full(count, -1), coarse)
        sites = np.empty(count, blocks.dtype)
        sites[aggregate] = blocks
        levels.append(_Level(graph, aggregate, count))
        graph = coarse
    return levels, graph


def _factorised(graph: Graph) -> Callable[[np.ndarray], np.ndarray]:
    from scipy import sparse
    from scipy.sparse.linalg import splu

    count, nodes = graph.starts[-1], len(graph.grounding)
    weights = graph.weights[:count] if len(graph.weights) else np.ones(count)
    links = sparse.csr_array((weights, graph.links[:count].astype(int), graph.starts.astype(int)), (nodes, nodes))
    solve: Callable[[np.ndarray], np.ndarray] = splu(
        (sparse.diags_array(links.sum(axis=1) + graph.grounding) - links).tocsc()
    ).solve
    return solve


def _outflows(graph: Graph, u: np.ndarray) -> np.ndarray:
    out = np.empty_like(u)
    multigrid.outflows(graph, u, out)
    return out


class _Cycle:
    """The multigrid preconditioner: one K-cycle, which gives an approximate solution on any level."""

    def __init__(self, graph: Graph, sites: np.ndarray, shape: tuple[int, ...]) -> None:
        self._levels, coarsest = _levels(graph, sites, shape)
        self._solve_coarsest = _factorised(coarsest)

    def __call__(self, source: np.ndarray, depth: int = 0) -> np.ndarray:
        if depth == len(self._levels):
            return self._solve_coarsest(source)
        graph, aggregate, aggregates = self._levels[depth]
        u, coarse_source = np.zeros_like(source), np.zeros(aggregates)
        multigrid.descend(graph, source, u, aggregate, coarse_source)
        may_step_twice = len(source) > _COARSENING_FOR_TWO_STEPS * aggregates
        multigrid.ascend(graph, source, u, aggregate, self._improved(coarse_source, depth + 1, may_step_twice))
        return u

    def _improved(self, source: np.ndarray, depth: int, may_step_twice: bool) -> np.ndarray:
        """Solve approximately on one level, by one or two preconditioned steps of conjugate gradients."""
        first = self(source, depth)
        if depth == len(self._levels) or not source.any():
            return first
        graph = self._levels[depth].graph
        flows = _outflows(graph, first)
        power = first @ flows
        size = (first @ source) / power
        left = source - size * flows
        if not may_step_twice or left @ left <= _ENOUGH_IN_ONE_STEP**2 * (source @ source):
            return size * first
        second = self(left, depth)
        second -= (second @ flows) / power * first
        second_power = second @ _outflows(graph, second)
        return size * first + (second @ left) / second_power * second if second_power > 0 else size * first


def solve(
    graph: Graph,
    sites: np.ndarray,
    shape: tuple[int, ...],
    source: np.ndarray,
    power_of: Callable[[np.ndarray], float],
    progress: Progress,
) -> np.ndarray:
    """Solve for the node potentials whose net outflows equal `source`, which is overwritten.

    These potentials minimise the dissipated power, `power_of`.

    `sites` has each node's flat index in a grid of `shape` [z, y, x].
    """
    from scipy.linalg.blas import daxpy

    u, left = np.zeros_like(source), source
    cycle, power = _Cycle(graph, sites, shape), power_of(u)
    direction, flows, its_power = np.zeros_like(u), np.zeros_like(u), 1.0
    savings, done = [], 0.0
    for _ in range(_MOST_STEPS):
        rough = cycle(left)
        direction = daxpy(direction, rough, a=-(rough @ flows) / its_power)
        multigrid.outflows(graph, direction, flows)
        its_power, pull = direction @ flows, direction @ left
        if not its_power > 0:
            return u
        daxpy(direction, u, a=pull / its_power)
        daxpy(flows, left, a=-pull / its_power)
        savings.append(pull**2 / its_power)
        # When convergence is slow, one step tells little
        saving = sum(savings[-math.ceil(_STEPS_JUDGED * len(savings)) :])
        if saving <= _TOLERANCE * power and saving <= _TOLERANCE * (power := power_of(u)):
            return u
        done = max(done, min(1.0, math.log(saving / power) / math.log(_TOLERANCE)))
        progress(done)
    raise InputError("the exact solver did not converge on this medium: try walkers")
