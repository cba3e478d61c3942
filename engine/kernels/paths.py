"""One walker's whole path, packed at one byte for each draw.

A byte, or code, holds the direction taken (bits 0-2; STAYED if none), the surroundings of the site that it was
drawn on (bits 3-6), and whether it reached a site never visited before (bit 7). Every CHUNK draws
there is a mark with the absolute state, so any moment is a short replay away.

The sites visited so far are a hash table of bricks. A brick is 4×4×4 sites, and its row is a key and a bit for each.
"""

import numpy as np

from sierpinski.engine.kernels.jit import inline, kernel
from sierpinski.engine.kernels.walk import SURROUNDINGS

CHUNK = 256
CODES = 256  # that a byte can hold
SHIFTS = np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1], [0, 0, 0]], np.int32)
STAYED = 6  # the last row of SHIFTS

# The fields of a code
_DIRECTION_MASK = 0b111
_SURROUNDINGS_SHIFT = 3
_SURROUNDINGS_MASK = 0b1111
_NEW_SITE = 1 << 7

# The columns of a mark, after x, y and z
STEPS = 3
DISTINCT = 4  # sites visited
REACH = 5  # how far the chunk that follows strays from the mark, along any axis
MARK_COLUMNS = 6

# The columns of a segment from `thin`
SEGMENT_START = 0  # x, y, z
SEGMENT_END = 3  # x, y, z
SEGMENT_DRAW = 6  # the draw that finished it
SEGMENT_COLUMNS = 7

# The columns of a brick. A key of 0 is an empty slot.
_KEY = 0
_VISITED = 1
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio: Fibonacci hashing
_HASH_SHIFT = np.uint64(33)

# Three coordinates fit in one word, each with a bias that keeps it positive.
_FIELD_BITS = 21
_FIELD_MASK = (1 << _FIELD_BITS) - 1
_BIAS = 1 << (_FIELD_BITS - 1)
_EVERY_FIELD = 1 | 1 << _FIELD_BITS | 1 << (2 * _FIELD_BITS)
_PACKED_SHIFTS = SHIFTS @ (1 << _FIELD_BITS * np.arange(3, dtype=np.int64))


def directions(codes: np.ndarray) -> np.ndarray:
    """The direction of each draw, as an index into SHIFTS."""
    return codes & _DIRECTION_MASK


def moved(codes: np.ndarray) -> np.ndarray:
    """Whether each draw moved the walker."""
    return directions(codes) != STAYED


def surroundings(codes: np.ndarray) -> np.ndarray:
    """The surroundings of the site that each draw was made on, as `kernels.walk` numbers them."""
    return (codes >> _SURROUNDINGS_SHIFT) & _SURROUNDINGS_MASK


def reached_new_site(codes: np.ndarray) -> np.ndarray:
    return codes & _NEW_SITE != 0


@inline
def _packed(x: np.int64, y: np.int64, z: np.int64) -> np.int64:
    return (x + _BIAS) + ((y + _BIAS) << _FIELD_BITS) + ((z + _BIAS) << (2 * _FIELD_BITS))


@inline
def _unpacked(word: int, axis: int) -> int:
    return ((word >> (_FIELD_BITS * axis)) & _FIELD_MASK) - _BIAS


@inline
def _slot(bricks: np.ndarray, key: np.uint64) -> int:
    """The row that holds `key`, or the empty one where it belongs. The table's length is a power of two."""
    last = len(bricks) - 1
    slot = np.int64((key * _HASH_FACTOR) >> _HASH_SHIFT) & last
    while bricks[slot, _KEY] != 0 and bricks[slot, _KEY] != key:
        slot = (slot + 1) & last
    return int(slot)


@kernel
def rehash(bricks: np.ndarray, larger: np.ndarray) -> None:
    """Copy every brick into the empty table `larger`."""
    for slot in range(len(bricks)):
        if bricks[slot, _KEY]:
            new = _slot(larger, bricks[slot, _KEY])
            larger[new, _KEY] = bricks[slot, _KEY]
            larger[new, _VISITED] = bricks[slot, _VISITED]


@inline
def _visit(bricks: np.ndarray, x: np.int64, y: np.int64, z: np.int64) -> tuple[bool, bool]:
    """Add a site to those visited. Returns whether its brick is new, and whether the site is."""
    key = np.uint64(_packed(x >> 2, y >> 2, z >> 2))
    bit = np.uint64(1) << np.uint64((x & 3) << 4 | (y & 3) << 2 | (z & 3))
    slot = _slot(bricks, key)
    new_brick = bricks[slot, _KEY] == 0
    new_site = bricks[slot, _VISITED] & bit == 0
    bricks[slot, _KEY] = key
    bricks[slot, _VISITED] |= bit
    return new_brick, new_site


@kernel
def pack(trace: np.ndarray, bricks: np.ndarray, codes: np.ndarray, marks: np.ndarray) -> int:
    """Encode `trace` (draws + 1, 4), which starts at `marks[0]`, and write the marks that follow.

    Returns how many bricks were added.
    """
    steps, distinct = marks[0, STEPS], marks[0, DISTINCT]
    added = 0
    reach = 0
    for i in range(len(trace)):
        x, y, z = np.int64(trace[i, 0]), np.int64(trace[i, 1]), np.int64(trace[i, 2])
        new_brick, new_site = _visit(bricks, x, y, z)
        added += int(new_brick)
        if i == 0:
            continue
        chunk = (i - 1) // CHUNK
        direction = STAYED
        for axis in range(3):
            if trace[i, axis] != trace[i - 1, axis]:
                direction = 2 * axis + int(trace[i, axis] < trace[i - 1, axis])
            reach = max(reach, abs(trace[i, axis] - marks[chunk, axis]))
        new_site_bit = _NEW_SITE if new_site else 0
        codes[i - 1] = direction | (trace[i - 1, SURROUNDINGS] << _SURROUNDINGS_SHIFT) | new_site_bit
        steps += int(direction != STAYED)
        distinct += int(new_site)
        if i % CHUNK == 0:
            marks[chunk, REACH] = reach
            reach = 0
            mark = marks[chunk + 1]
            mark[0], mark[1], mark[2] = x, y, z
            mark[STEPS] = steps
            mark[DISTINCT] = distinct
    return added


@kernel
def thin(
    codes: np.ndarray,
    marks: np.ndarray,
    chunks: np.ndarray,
    begin: int,
    end: int,
    box: np.ndarray,
    gap: int,
    out: np.ndarray,
) -> int:
    """Write to `out` the segments of the path inside `box` (2, 3), each at least `gap` sites long.

    Only draws from `begin` to before `end`, in the `chunks` named, are looked at.
    Returns the number of segments, or -1 if `out` is too short.
    """
    count = 0
    next_chunk = -1
    x0 = y0 = z0 = np.int64(0)  # where the segment under way began
    for chunk in chunks:
        x, y, z = np.int64(marks[chunk, 0]), np.int64(marks[chunk, 1]), np.int64(marks[chunk, 2])
        if chunk != next_chunk:
            x0, y0, z0 = x, y, z
        next_chunk = chunk + 1
        for draw in range(chunk * CHUNK, min((chunk + 1) * CHUNK, end)):
            direction = codes[draw] & _DIRECTION_MASK
            x, y, z = x + SHIFTS[direction, 0], y + SHIFTS[direction, 1], z + SHIFTS[direction, 2]
            if draw < begin:
                x0, y0, z0 = x, y, z
            elif (x - x0) ** 2 + (y - y0) ** 2 + (z - z0) ** 2 >= gap * gap or draw == end - 1:
                if box[0, 0] <= x <= box[1, 0] and box[0, 1] <= y <= box[1, 1] and box[0, 2] <= z <= box[1, 2]:
                    if count == len(out):
                        return -1
                    row = out[count]
                    row[SEGMENT_START], row[SEGMENT_START + 1], row[SEGMENT_START + 2] = x0, y0, z0
                    row[SEGMENT_END], row[SEGMENT_END + 1], row[SEGMENT_END + 2] = x, y, z
                    row[SEGMENT_DRAW] = draw
                    count += 1
                x0, y0, z0 = x, y, z
    return count


@kernel
def add_up(
    codes: np.ndarray,
    marks: np.ndarray,
    chunks: np.ndarray,
    begin: int,
    end: int,
    weights: np.ndarray,
    corner: np.ndarray,
    bits: int,
    grid: np.ndarray,
) -> None:
    """For each draw from `begin` to before `end`, add `weights[code]` to the cell that it was made in.

    `grid` is [z, y, x], and its cells are 2**bits sites wide from `corner` on.
    """
    nz, ny, nx = grid.shape
    cell_mask = np.int64(_FIELD_MASK >> bits << bits) * _EVERY_FIELD
    for chunk in chunks:
        # All three coordinates in one word, so that a draw is an add, and a compare to see if it left its cell.
        site = _packed(marks[chunk, 0] - corner[0], marks[chunk, 1] - corner[1], marks[chunk, 2] - corner[2])
        draw = chunk * CHUNK
        last = min(draw + CHUNK, end)
        while draw < begin:
            site += _PACKED_SHIFTS[codes[draw] & _DIRECTION_MASK]
            draw += 1
        while draw < last:
            cell = site & cell_mask
            total = 0.0
            while draw < last and site & cell_mask == cell:
                total += weights[codes[draw]]
                site += _PACKED_SHIFTS[codes[draw] & _DIRECTION_MASK]
                draw += 1
            i, j, k = _unpacked(cell, 0) >> bits, _unpacked(cell, 1) >> bits, _unpacked(cell, 2) >> bits
            if 0 <= i < nx and 0 <= j < ny and 0 <= k < nz:
                grid[k, j, i] += total
