"""The exact conductivity of the lattice that the walkers walk on.

Neighbours are joined by the conductance 2σᵢσⱼ/(σᵢ + σⱼ). The potential falls by 1 for each site along
the chosen axis, plus a correction φ that is solved for. φ repeats with a periodic medium. In a
mirrored one it is 0 half a site outside the two end faces, and no current crosses the others.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.errors import InputError
from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.result import Conductivity

MOST_UNKNOWNS = 10_000_000
MOST_SITES = 2**25
_TOLERANCE = 1e-7  # of the residual. σ is taken from the power dissipated, whose error is second order.

Progress = Callable[[float], object]


class _Bonds(NamedTuple):
    """Those along one axis, each from `tail` to `head` in the positive direction."""

    tail: np.ndarray
    head: np.ndarray
    conductance: np.ndarray


def sites_of(medium: Medium) -> float:
    return float(np.prod(medium.size, dtype=float)) if medium.size else np.inf


def unknowns(medium: Medium) -> float:
    return sites_of(medium) * (1.0 if medium.hole_sigma or not medium.size else medium.fraction)


def check_finite(medium: Medium) -> None:
    if medium.size is None:
        raise InputError("an infinite fractal has no conductivity: give a level (--level N)")


def check_size(medium: Medium) -> None:
    check_finite(medium)
    if unknowns(medium) > MOST_UNKNOWNS or sites_of(medium) > MOST_SITES:
        raise InputError(
            f"{medium.title} has {unknowns(medium):,.0f} conducting sites of {sites_of(medium):,.0f}; the exact "
            f"method's limit is {MOST_UNKNOWNS:,} of {MOST_SITES:,} (carpet level 7, sponge level 4). "
            "Walkers can go further."
        )


def _bonds(index: np.ndarray, sigma: np.ndarray, axis: int, periodic: bool) -> _Bonds:
    lined_up = np.moveaxis(index, index.ndim - 1 - axis, 0)
    tail, head = (lined_up, np.roll(lined_up, -1, 0)) if periodic else (lined_up[:-1], lined_up[1:])
    joined = (tail >= 0) & (head >= 0)
    tail, head = tail[joined], head[joined]
    return _Bonds(tail, head, 2 * sigma[tail] * sigma[head] / (sigma[tail] + sigma[head]))


def _matrix(bonds: Sequence[_Bonds], leak: np.ndarray) -> Any:
    """The network's Laplacian, with each site also tied to ground by `leak`."""
    from scipy import sparse

    n, diagonal = len(leak), leak.copy()
    links = sparse.csr_array((n, n))
    for tail, head, conductance in bonds:
        diagonal += np.bincount(tail, conductance, n) + np.bincount(head, conductance, n)
        links = links + sparse.csr_array((-conductance, (tail, head)), (n, n))
    return sparse.csr_array(links + links.T + sparse.diags_array(diagonal))


def _solve(matrix: Any, source: np.ndarray, progress: Progress) -> np.ndarray:
    from scipy.sparse import linalg

    if len(source) < 3000:
        return np.atleast_1d(linalg.spsolve(matrix.tocsc(), source))
    import pyamg

    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    hierarchy = pyamg.ruge_stuben_solver(
        matrix,
        max_coarse=500,
        coarse_solver="splu",
        presmoother=("gauss_seidel", {"sweep": "forward"}),
        postsmoother=("gauss_seidel", {"sweep": "backward"}),
    )
    cycle, norms = hierarchy.aspreconditioner(), []

    def precondition(residual: np.ndarray) -> np.ndarray:
        norms.append(np.linalg.norm(residual))
        progress(0.4 + 0.6 * min(1.0, np.log(min(norms) / norms[0]) / np.log(_TOLERANCE)))
        return cycle @ residual

    operator = linalg.LinearOperator(matrix.shape, precondition, dtype=float)
    solution, failed = linalg.cg(matrix, source, rtol=_TOLERANCE, maxiter=1000, M=operator)
    if failed:
        raise InputError("the exact solver did not converge on this medium: try walkers")
    return solution


def _along(medium: Medium, axis: int, progress: Progress, map_current: bool = False) -> tuple[float, np.ndarray]:
    """σ along `axis`, and if asked the size of the current density at each site."""
    cells = medium.cells()
    clusters = Clusters(cells | bool(medium.hole_sigma), medium.mirror)
    live = clusters.spanning(axis)  # the rest carry no current, and would make the matrix singular
    density = np.zeros(cells.shape if map_current else 0, np.float32)
    n = int(np.count_nonzero(live))
    if not n:
        return 0.0, density
    index = np.full(cells.shape, -1, np.int32)
    index[live] = np.arange(n, dtype=np.int32)
    sigma = np.where(cells[live], 1.0, medium.hole_sigma)
    bonds = [_bonds(index, sigma, a, not medium.mirror) for a in range(medium.dim)]
    inlet, outlet = np.zeros(n), np.zeros(n)  # conductances to the two electrodes
    if medium.mirror:
        for electrode, end in ((inlet, 0), (outlet, -1)):
            face = np.moveaxis(index, cells.ndim - 1 - axis, 0)[end]
            electrode[face[face >= 0]] = 2 * sigma[face[face >= 0]]
    leak = inlet + outlet
    if not medium.mirror:  # ground one site of each cluster; no current flows there
        leak[np.unique(clusters.labels[live], return_index=True)[1]] = 1.0
    del clusters, index
    tail, head, conductance = bonds[axis]
    source = np.bincount(head, conductance, n) - np.bincount(tail, conductance, n) + (inlet - outlet) / 2
    progress(0.05)
    phi = _solve(_matrix(bonds, leak), source, progress) if source.any() else np.zeros(n)

    power = inlet @ (0.5 - phi) ** 2 + outlet @ (0.5 + phi) ** 2
    squared = np.zeros(n)
    for a, (tail, head, conductance) in enumerate(bonds):
        drop = (a == axis) + phi[tail] - phi[head]
        power += conductance @ drop**2
        if map_current:
            through = np.bincount(tail, conductance * drop, n) + np.bincount(head, conductance * drop, n)
            squared += (through + (a == axis) * (inlet * (0.5 - phi) + outlet * (0.5 + phi))) ** 2 / 4
    if map_current:
        density[live] = np.sqrt(squared)
    return float(power / cells.size), density


def exact(medium: Medium, axes: Sequence[int], progress: Progress = lambda _: None) -> Conductivity:
    check_size(medium)
    cells = medium.cells().T
    values: dict[int, Estimate] = {}
    for done, axis in enumerate(axes):
        twin = next((a for a in values if np.array_equal(cells, cells.swapaxes(a, axis))), None)
        if twin is None:
            sigma, _ = _along(medium, axis, lambda share, done=done: progress((done + share) / len(axes)))  # type: ignore[misc]
        values[axis] = Estimate(sigma, 0.0) if twin is None else values[twin]
    return Conductivity.of(medium, "exact", values)


def current_density(medium: Medium, axis: int = 0, progress: Progress = lambda _: None) -> np.ndarray:
    """|J| at each site, indexed [z,] y, x, for a unit field along `axis` (0 is x)."""
    check_size(medium)
    return _along(medium, axis, progress, map_current=True)[1]
