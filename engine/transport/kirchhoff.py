"""The exact conductivity of the lattice that the walkers walk on, by solving its network of resistors."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sierpinski.engine.analysis.estimate import Estimate
from sierpinski.engine.errors import InputError
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.network import Network, network_of
from sierpinski.engine.transport.result import Conductivity

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MOST_UNKNOWNS = 10_000_000
MOST_SITES = 2**25
_TOLERANCE = 1e-7  # of the residual. σ is taken from the power dissipated, whose error is second order.
_FEWEST_FOR_MULTIGRID = 3000  # unknowns; fewer are solved directly
_COARSEST_UNKNOWNS = 500
_MOST_ITERATIONS = 1000
# The share of a solution's time that has passed by each stage
_NETWORK_BUILT = 0.05
_MULTIGRID_BUILT = 0.4

Progress = Callable[[float], object]


def sites_of(medium: Medium) -> float:
    """How many sites one period has."""
    return float(np.prod(medium.size, dtype=float)) if medium.size else np.inf


def unknowns(medium: Medium) -> float:
    """How many sites of one period conduct."""
    if medium.hole_sigma or medium.size is None:
        return sites_of(medium)
    return sites_of(medium) * medium.fraction


def check_finite(medium: Medium) -> None:
    if medium.size is None:
        raise InputError("an infinite fractal has no conductivity: give a level (--level N)")


def check_size(medium: Medium) -> None:
    """Refuse a medium that is too large to solve exactly."""
    check_finite(medium)
    if unknowns(medium) > MOST_UNKNOWNS or sites_of(medium) > MOST_SITES:
        raise InputError(
            f"{medium.title} has {unknowns(medium):,.0f} conducting sites of {sites_of(medium):,.0f}; the exact "
            f"method's limit is {MOST_UNKNOWNS:,} of {MOST_SITES:,} (carpet level 7, sponge level 4). "
            "Walkers can go further."
        )


def _solve_by_multigrid(matrix: "csr_array", source: np.ndarray, progress: Progress) -> np.ndarray:
    """Conjugate gradients, with a cycle of algebraic multigrid as the preconditioner."""
    import pyamg
    from scipy.sparse import linalg

    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)  # for PyAMG
    hierarchy = pyamg.ruge_stuben_solver(
        matrix,
        max_coarse=_COARSEST_UNKNOWNS,
        coarse_solver="splu",
        presmoother=("gauss_seidel", {"sweep": "forward"}),
        postsmoother=("gauss_seidel", {"sweep": "backward"}),
    )
    cycle = hierarchy.aspreconditioner()
    residual_norms = []

    def precondition(residual: np.ndarray) -> np.ndarray:
        residual_norms.append(np.linalg.norm(residual))
        converged = np.log(min(residual_norms) / residual_norms[0]) / np.log(_TOLERANCE)
        progress(_MULTIGRID_BUILT + (1 - _MULTIGRID_BUILT) * min(1.0, converged))
        return cycle @ residual

    preconditioner = linalg.LinearOperator(matrix.shape, precondition, dtype=float)
    solution, failed = linalg.cg(matrix, source, rtol=_TOLERANCE, maxiter=_MOST_ITERATIONS, M=preconditioner)
    if failed:
        raise InputError("the exact solver did not converge on this medium: try walkers")
    return solution


def _potential(network: Network, progress: Progress) -> np.ndarray:
    """φ at each node."""
    from scipy.sparse import linalg

    source = network.source()
    progress(_NETWORK_BUILT)
    if not source.any():
        return np.zeros(network.nodes)
    if network.nodes < _FEWEST_FOR_MULTIGRID:
        return np.atleast_1d(linalg.spsolve(network.laplacian().tocsc(), source))
    return _solve_by_multigrid(network.laplacian(), source, progress)


def _sigma_along(medium: Medium, axis: int, progress: Progress) -> float:
    network = network_of(medium, axis)
    if network is None:
        return 0.0
    return network.conductivity(_potential(network, progress))


def _part_of(progress: Progress, part: int, parts: int) -> Progress:
    return lambda share: progress((part + share) / parts)


def exact(medium: Medium, axes: Sequence[int], progress: Progress = lambda _: None) -> Conductivity:
    """σ along each of `axes`. Two axes that the medium is symmetric in are solved once."""
    check_size(medium)
    cells = medium.cells().T  # x, y[, z]
    values: dict[int, Estimate] = {}
    for done, axis in enumerate(axes):
        twin = next((solved for solved in values if np.array_equal(cells, cells.swapaxes(solved, axis))), None)
        if twin is None:
            values[axis] = Estimate(_sigma_along(medium, axis, _part_of(progress, done, len(axes))), 0.0)
        else:
            values[axis] = values[twin]
    return Conductivity.of(medium, "exact", values)


def current_density(medium: Medium, axis: int = 0, progress: Progress = lambda _: None) -> np.ndarray:
    """|J| at each site, as float32 [z,] y, x, for a unit field along `axis` (0 is x)."""
    check_size(medium)
    network = network_of(medium, axis)
    if network is None:
        return np.zeros(medium.cells().shape, np.float32)
    return network.current_density(_potential(network, progress))
