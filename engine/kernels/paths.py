"""One walker's whole path, packed at one byte for each draw.

A byte holds the direction taken (bits 0-2; STAYED if none), the surroundings of the site that it was
drawn on (bits 3-6), and whether it reached a site never visited before (bit 7). Every CHUNK draws
there is a mark with the absolute state, so any moment is a short replay away.
"""

import numpy as np

from sierpinski.engine.kernels.jit import inline, kernel

CHUNK = 256
STAYED = 6
NEW = 128
STEPS, DISTINCT, REACH = 3, 4, 5  # a mark's columns after x, y, z; REACH bounds the chunk that follows
SHIFTS = np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1], [0, 0, 0]], np.int32)
_PACKED = SHIFTS @ (1 << 21 * np.arange(3))


@inline
def _slot(bricks: np.ndarray, key: np.uint64) -> int:
    slot = np.int64((key * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(33)) & (len(bricks) - 1)
    while bricks[slot, 0] != 0 and bricks[slot, 0] != key:
        slot = (slot + 1) & (len(bricks) - 1)
    return int(slot)


@kernel
def rehash(bricks: np.ndarray, larger: np.ndarray) -> None:
    for slot in range(len(bricks)):
        if bricks[slot, 0]:
            new = _slot(larger, bricks[slot, 0])
            larger[new, 0], larger[new, 1] = bricks[slot, 0], bricks[slot, 1]


@kernel
def pack(trace: np.ndarray, bricks: np.ndarray, codes: np.ndarray, marks: np.ndarray) -> int:
    """Encode `trace` (draws + 1, 4), which starts at `marks[0]`, and write the marks that follow.

    `bricks` is the set of visited sites: a hash table of 4×4×4 blocks, each a key and 64 bits.
    Returns how many blocks were added.
    """
    added, steps, distinct, reach = 0, marks[0, STEPS], marks[0, DISTINCT], 0
    for i in range(len(trace)):
        x, y, z = np.int64(trace[i, 0]), np.int64(trace[i, 1]), np.int64(trace[i, 2])
        key = np.uint64(((x >> 2) + 2**20) << 42 | ((y >> 2) + 2**20) << 21 | ((z >> 2) + 2**20))
        bit = np.uint64(1) << np.uint64((x & 3) << 4 | (y & 3) << 2 | (z & 3))
        slot = _slot(bricks, key)
        added += int(bricks[slot, 0] == 0)
        new = int(bricks[slot, 1] & bit == 0)
        bricks[slot, 0] = key
        bricks[slot, 1] |= bit
        if i == 0:
            continue
        direction = STAYED
        for axis in range(3):
            if trace[i, axis] != trace[i - 1, axis]:
                direction = 2 * axis + int(trace[i, axis] < trace[i - 1, axis])
            reach = max(reach, abs(trace[i, axis] - marks[(i - 1) // CHUNK, axis]))
        codes[i - 1] = direction | trace[i - 1, 3] << 3 | NEW * new
        steps += direction != STAYED
        distinct += new
        if i % CHUNK == 0:
            mark = marks[i // CHUNK]
            mark[0], mark[1], mark[2], mark[STEPS], mark[DISTINCT] = x, y, z, steps, distinct
            marks[i // CHUNK - 1, REACH], reach = reach, 0
    return added


@kernel
def thin(
    codes: np.ndarray, marks: np.ndarray, chunks: np.ndarray, end: int, box: np.ndarray, gap: int, out: np.ndarray
) -> int:
    """Segments of the path inside `box` (2, 3), before draw `end`, each at least `gap` sites long.

    A row of `out` is the two ends and the draw that finished it. Returns the count, or -1 if full.
    """
    count, previous = 0, -2
    ax = ay = az = np.int64(0)
    for chunk in chunks:
        x, y, z = np.int64(marks[chunk, 0]), np.int64(marks[chunk, 1]), np.int64(marks[chunk, 2])
        if chunk != previous + 1:
            ax, ay, az = x, y, z
        previous = chunk
        for draw in range(chunk * CHUNK, min((chunk + 1) * CHUNK, end)):
            direction = codes[draw] & 7
            x, y, z = x + SHIFTS[direction, 0], y + SHIFTS[direction, 1], z + SHIFTS[direction, 2]
            if (x - ax) ** 2 + (y - ay) ** 2 + (z - az) ** 2 >= gap * gap or draw == end - 1:
                if box[0, 0] <= x <= box[1, 0] and box[0, 1] <= y <= box[1, 1] and box[0, 2] <= z <= box[1, 2]:
                    if count == len(out):
                        return -1
                    row = out[count]
                    row[0], row[1], row[2], row[3], row[4], row[5], row[6] = ax, ay, az, x, y, z, draw
                    count += 1
                ax, ay, az = x, y, z
    return count


@kernel
def count_visits(
    codes: np.ndarray, marks: np.ndarray, chunks: np.ndarray, end: int, corner: np.ndarray, bits: int, grid: np.ndarray
) -> None:
    """Add the arrivals before draw `end` to `grid` [z, y, x], whose cells are 2**bits sites wide."""
    nz, ny, nx = grid.shape
    inside = np.int64((2**21 - 1) >> bits << bits) * (1 + 2**21 + 2**42)
    for chunk in chunks:
        # All three coordinates in one word, so that a draw is an add, and a compare to see if it left its cell.
        site = 0
        for axis in range(3):
            site += (marks[chunk, axis] - corner[axis] + 2**20) << 21 * axis
        draw, last = chunk * CHUNK, min((chunk + 1) * CHUNK, end)
        while draw < last:
            cell, arrivals = (site + _PACKED[codes[draw] & 7]) & inside, 0
            while draw < last and (site + _PACKED[codes[draw] & 7]) & inside == cell:
                site += _PACKED[codes[draw] & 7]
                arrivals += codes[draw] & 7 != STAYED
                draw += 1
            i, j, k = (
                (cell % 2**21 - 2**20) >> bits,
                (cell // 2**21 % 2**21 - 2**20) >> bits,
                (cell // 2**42 - 2**20) >> bits,
            )
            if 0 <= i < nx and 0 <= j < ny and 0 <= k < nz:
                grid[k, j, i] += arrivals
