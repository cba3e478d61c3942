"""One walker's whole path, packed at one byte for each draw.

A byte, or code, holds the direction taken (bits 0-2; STAYED if none) and the surroundings of the site that it was
drawn on (bits 3-6). Every CHUNK draws there is a mark with the absolute state, so any moment is a short replay away.
"""

import numpy as np

from sierpinski.engine.kernels.jit import inline, kernel
from sierpinski.engine.kernels.walk import SURROUNDINGS

CHUNK = 256
CODES = 128  # that there can be
SHIFTS = np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1], [0, 0, 0]], np.int32)
STAYED = 6  # the last row of SHIFTS

# The fields of a code
_DIRECTION_MASK = 0b111
_SURROUNDINGS_SHIFT = 3
_SURROUNDINGS_MASK = 0b1111

# The columns of a mark, after x, y and z
STEPS = 3
REACH = 4  # how far the chunk that follows strays from the mark, along any axis
MARK_COLUMNS = 5

# The columns of a cell from `mark_cells`
LAST_DRAW = 0
LAST_SITE = 1  # for `sites_of`
CELL_COLUMNS = 2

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


@inline
def packed(x: np.int64, y: np.int64, z: np.int64) -> np.int64:
    return (x + _BIAS) + ((y + _BIAS) << _FIELD_BITS) + ((z + _BIAS) << (2 * _FIELD_BITS))


@inline
def _unpacked(word: int, axis: int) -> int:
    return ((word >> (_FIELD_BITS * axis)) & _FIELD_MASK) - _BIAS


def sites_of(words: np.ndarray) -> np.ndarray:
    """The coordinates (n, 3) that are packed in each word."""
    return ((words[:, None] >> _FIELD_BITS * np.arange(3)) & _FIELD_MASK) - _BIAS


@kernel
def pack(trace: np.ndarray, codes: np.ndarray, marks: np.ndarray) -> None:
    """Encode `trace` (draws + 1, 4), which starts at `marks[0]`, and write the marks that follow."""
    steps = marks[0, STEPS]
    for chunk in range((len(trace) - 1) // CHUNK):
        reach = 0
        for draw in range(chunk * CHUNK, (chunk + 1) * CHUNK):
            before, after = trace[draw], trace[draw + 1]
            direction = STAYED
            for axis in range(3):
                change = after[axis] - before[axis]
                direction += abs(change) * (2 * axis + int(change < 0) - STAYED)  # a branch here is mispredicted
                reach = max(reach, abs(after[axis] - marks[chunk, axis]))
            codes[draw] = direction | (before[SURROUNDINGS] << _SURROUNDINGS_SHIFT)
            steps += int(direction != STAYED)
        marks[chunk, REACH] = reach
        for axis in range(3):
            marks[chunk + 1, axis] = trace[(chunk + 1) * CHUNK, axis]
        marks[chunk + 1, STEPS] = steps


@kernel
def unpack(codes: np.ndarray, costs: np.ndarray, ticks: np.ndarray, sites: np.ndarray) -> None:
    """Write the clock (steps + 1,) and the site (steps + 1, d) after each step in `codes`, given the first of each."""
    clock, step = ticks[0], 0
    for code in codes:
        clock += costs[(code >> _SURROUNDINGS_SHIFT) & _SURROUNDINGS_MASK]
        direction = code & _DIRECTION_MASK
        if direction != STAYED:
            step += 1
            ticks[step] = clock
            for axis in range(sites.shape[1]):
                sites[step, axis] = sites[step - 1, axis] + SHIFTS[direction, axis]


@kernel
def widen(codes: np.ndarray, marks: np.ndarray, begin: int, end: int, box: np.ndarray) -> None:
    """Widen `box` (2, d) to hold every site that the draws from `begin` to before `end` reach."""
    for chunk in range(begin // CHUNK, (end + CHUNK - 1) // CHUNK):
        reach = marks[chunk, REACH]
        for axis in range(box.shape[1]):
            at = marks[chunk, axis]
            if box[0, axis] <= at - reach and at + reach <= box[1, axis]:
                continue
            for draw in range(chunk * CHUNK, min((chunk + 1) * CHUNK, end)):
                at += SHIFTS[codes[draw] & _DIRECTION_MASK, axis]
                if draw >= begin:
                    box[0, axis], box[1, axis] = min(box[0, axis], at), max(box[1, axis], at)


@kernel
def mark_bonds(
    codes: np.ndarray,
    marks: np.ndarray,
    chunks: np.ndarray,
    begin: int,
    end: int,
    corner: np.ndarray,
    grid: np.ndarray,
) -> None:
    """Write to `grid` the last draw, from `begin` to before `end`, that crossed each bond.

    `grid` is [z, y, x, axis] from the site `corner` on. It holds the bond from each site to the next along that axis.
    """
    nz, ny, nx, _ = grid.shape
    for chunk in chunks:
        x, y, z = marks[chunk, 0] - corner[0], marks[chunk, 1] - corner[1], marks[chunk, 2] - corner[2]
        for draw in range(chunk * CHUNK, min((chunk + 1) * CHUNK, end)):
            direction = codes[draw] & _DIRECTION_MASK
            to_x, to_y, to_z = x + SHIFTS[direction, 0], y + SHIFTS[direction, 1], z + SHIFTS[direction, 2]
            i, j, k = min(x, to_x), min(y, to_y), min(z, to_z)
            if draw >= begin and direction != STAYED and 0 <= i < nx and 0 <= j < ny and 0 <= k < nz:
                grid[k, j, i, direction // 2] = draw
            x, y, z = to_x, to_y, to_z


@kernel
def mark_cells(
    codes: np.ndarray,
    marks: np.ndarray,
    chunks: np.ndarray,
    begin: int,
    end: int,
    corner: np.ndarray,
    bits: int,
    grid: np.ndarray,
) -> None:
    """Write to `grid` the last draw, from `begin` to before `end`, that ended in each cell, and the site it reached.

    `grid` is [z, y, x, CELL_COLUMNS], and its cells are 2**bits sites wide from `corner` on.
    """
    nz, ny, nx, _ = grid.shape
    for chunk in chunks:
        site = packed(marks[chunk, 0] - corner[0], marks[chunk, 1] - corner[1], marks[chunk, 2] - corner[2])
        for draw in range(np.uint64(chunk * CHUNK), np.uint64(min((chunk + 1) * CHUNK, end))):
            site += _PACKED_SHIFTS[codes[draw] & _DIRECTION_MASK]
            # Unsigned, so that one comparison tests both ends of an axis, and no index is taken to count backwards
            i = np.uint64(_unpacked(site, 0) >> bits)
            j = np.uint64(_unpacked(site, 1) >> bits)
            k = np.uint64(_unpacked(site, 2) >> bits)
            if i < np.uint64(nx) and j < np.uint64(ny) and k < np.uint64(nz) and draw >= np.uint64(begin):
                grid[k, j, i, LAST_DRAW], grid[k, j, i, LAST_SITE] = draw, site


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
        site = packed(marks[chunk, 0] - corner[0], marks[chunk, 1] - corner[1], marks[chunk, 2] - corner[2])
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
