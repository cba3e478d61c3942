"""One step of the Chebyshev recurrence for a medium's Laplacian, with no matrix.

Grids are flat, and have a border of one site. A vector holds √σ times a site's value, which makes the Laplacian
symmetric: two neighbours are joined by 1 if they are of one phase, and otherwise by 2√σ/(1 + σ).
"""

import numpy as np

from sierpinski.engine.kernels.jit import summing_kernel

# The entries of `rates`, which has the vectors' own type
ONE, ZERO, JOINT, INTO_HOLE, OUT_OF_HOLE, SCALE, NEIGHBOURS = range(7)


@summing_kernel
def advance(
    kept: np.ndarray,
    now: np.ndarray,
    other: np.ndarray,
    rows: np.ndarray,
    weights: np.ndarray,
    length: int,
    strides: tuple[int, int],
    rates: np.ndarray,
) -> tuple[float, float]:
    """Do one Chebyshev step in place: overwrite `other`, the vector before `now`, with 2 now - SCALE L now - other.

    `rows` has where each run of `length` sites starts, and `weights` how much it counts. `strides` lead to the next
    row and the next plane; in 2D the second is 0. Returns now·now and now·after.
    """
    one, zero, joint, scale = rates[ONE], rates[ZERO], rates[JOINT], rates[SCALE]
    into_hole, out_of_hole, neighbours = rates[INTO_HOLE], rates[OUT_OF_HOLE], rates[NEIGHBOURS]
    along_y, along_z = strides
    squares = products = 0.0
    for row in range(len(rows)):
        at = rows[row]
        u, phase, result = now[at:], kept[at:], other[at:]
        u0, u1, u2, u3, u4, u5 = (
            now[at + 1 :],
            now[at - 1 :],
            now[at + along_y :],
            now[at - along_y :],
            now[at + along_z :],
            now[at - along_z :],
        )
        p0, p1, p2, p3, p4, p5 = (
            kept[at + 1 :],
            kept[at - 1 :],
            kept[at + along_y :],
            kept[at - along_y :],
            kept[at + along_z :],
            kept[at - along_z :],
        )
        for i in range(np.uint64(length)):
            here = phase[i]
            inflow = (u0[i] if p0[i] == here else joint * u0[i]) + (u1[i] if p1[i] == here else joint * u1[i])
            inflow += (u2[i] if p2[i] == here else joint * u2[i]) + (u3[i] if p3[i] == here else joint * u3[i])
            inflow += (u4[i] if p4[i] == here else joint * u4[i]) + (u5[i] if p5[i] == here else joint * u5[i])
            unlike = (zero if p0[i] == here else one) + (zero if p1[i] == here else one)
            unlike += (zero if p2[i] == here else one) + (zero if p3[i] == here else one)
            unlike += (zero if p4[i] == here else one) + (zero if p5[i] == here else one)
            leaving = neighbours - unlike + unlike * (into_hole if here else out_of_hole)
            result[i] = u[i] + u[i] - scale * (leaving * u[i] - inflow) - result[i]
        row_squares = row_products = 0.0
        for i in range(np.uint64(length)):
            row_squares += np.float64(u[i]) * np.float64(u[i])
            row_products += np.float64(u[i]) * np.float64(result[i])
        squares += weights[row] * row_squares
        products += weights[row] * row_products
    return squares, products
