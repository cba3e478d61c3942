"""The sweeps of an aggregation multigrid, on a network of resistors."""

from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels.jit import inline, kernel

_STRONG = 0.2  # a link is strong if it has this fraction of the highest conductance at each of its ends


class Graph(NamedTuple):
    """A resistor network in compressed sparse row form.

    The links of node i are those from `starts[i]` to before `starts[i + 1]`. Each is listed from both its ends.
    """

    starts: np.ndarray  # uint32 (nodes + 1,)
    links: np.ndarray  # uint32: the node at the far end
    weights: np.ndarray  # the conductance; empty if every one is 1, which saves most of the memory
    grounding: np.ndarray  # (nodes,) the conductance to wherever the potential is held at 0


@inline
def _weight(graph: Graph, link: int) -> float:
    weight: float = graph.weights[link] if len(graph.weights) else 1.0
    return weight


@inline
def _outflow(graph: Graph, u: np.ndarray, node: int) -> float:
    """The net current out of a node at the potentials `u`.

    It is summed from potential differences, which keeps its precision however much the conductances differ.
    """
    flow: float = graph.grounding[node] * u[node]
    for link in range(graph.starts[node], graph.starts[node + 1]):
        flow += _weight(graph, link) * (u[node] - u[graph.links[link]])
    return flow


@kernel
def outflows(graph: Graph, u: np.ndarray, out: np.ndarray) -> None:
    """Write to `out` the net current out of each node: the Laplacian of the potentials `u`."""
    for node in range(np.uint64(len(u))):
        out[node] = _outflow(graph, u, node)


@inline
def _relax(graph: Graph, source: np.ndarray, u: np.ndarray, node: int) -> None:
    inflow, total = source[node], graph.grounding[node]
    for link in range(graph.starts[node], graph.starts[node + 1]):
        inflow += _weight(graph, link) * u[graph.links[link]]
        total += _weight(graph, link)
    u[node] = inflow * (1 / total)


@kernel
def descend(graph: Graph, source: np.ndarray, u: np.ndarray, aggregate: np.ndarray, coarse_source: np.ndarray) -> None:
    """Do a forward Gauss-Seidel sweep, then add each node's residual current to its aggregate's `coarse_source`."""
    for node in range(np.uint64(len(u))):
        _relax(graph, source, u, node)
    for node in range(np.uint64(len(u))):
        coarse_source[aggregate[node]] += source[node] - _outflow(graph, u, node)


@kernel
def ascend(graph: Graph, source: np.ndarray, u: np.ndarray, aggregate: np.ndarray, correction: np.ndarray) -> None:
    """Add to each node's potential its aggregate's `correction`, then do a backward Gauss-Seidel sweep."""
    for node in range(np.uint64(len(u))):
        u[node] += correction[aggregate[node]]
    for node in range(len(u) - 1, -1, -1):
        _relax(graph, source, u, np.uint64(node))


@inline
def _root(parent: np.ndarray, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@inline
def _best_link(graph: Graph, node: int) -> int:
    """The index of a node's link with the highest conductance. The node must have links."""
    best: int = graph.starts[node]
    for link in range(graph.starts[node], graph.starts[node + 1]):
        if _weight(graph, link) > _weight(graph, best):
            best = link
    return best


@kernel
def aggregate_nodes(
    graph: Graph, block: np.ndarray, best: np.ndarray, parent: np.ndarray, aggregate: np.ndarray
) -> int:
    """Group the nodes into aggregates, and return how many there are. `best` and `parent` are scratch arrays.

    An aggregate is the nodes of one `block` that strong links join. A node with no such link joins the neighbour to
    which it has the highest conductance.
    """
    nodes = len(block)
    for node in range(nodes):
        parent[node], aggregate[node] = node, 1  # until the end, an aggregate of 1 marks a node that is not yet joined
        best[node] = _weight(graph, _best_link(graph, node)) if graph.starts[node + 1] > graph.starts[node] else 0
    for node in range(nodes):
        for link in range(graph.starts[node], graph.starts[node + 1]):
            other = np.int64(graph.links[link])
            if (
                other < node
                and block[other] == block[node]
                and _weight(graph, link) >= _STRONG * max(best[node], best[other])
            ):
                one, another = _root(parent, node), _root(parent, other)
                parent[max(one, another)] = min(one, another)
                aggregate[node] = aggregate[other] = 0
    for node in range(nodes):
        if aggregate[node] and best[node]:
            other = np.int64(graph.links[_best_link(graph, node)])
            parent[node] = _root(parent, other)
            aggregate[node] = aggregate[other] = 0
    count = 0
    for node in range(nodes):
        if parent[node] == node:
            aggregate[node] = count
            count += 1
    for node in range(nodes):
        aggregate[node] = aggregate[_root(parent, node)]
    return count


@kernel
def merge_links(graph: Graph, aggregate: np.ndarray, members: np.ndarray, place: np.ndarray, coarse: Graph) -> int:
    """Write the links between aggregates, and their grounding. Returns how many links there are.

    `members` is the nodes in order of their aggregate. `place` starts as -1 for each aggregate.
    """
    count = 0
    for node in members:
        own = aggregate[node]
        coarse.grounding[own] += graph.grounding[node]
        for link in range(graph.starts[node], graph.starts[node + 1]):
            other = aggregate[graph.links[link]]
            if other == own:
                continue
            if place[other] < coarse.starts[own]:  # the first link between the two
                place[other], coarse.links[count], coarse.weights[count] = count, other, 0.0
                count += 1
            coarse.weights[place[other]] += _weight(graph, link)
        coarse.starts[own + 1] = count
    return count
