"""The sites that a path has visited, as a hash table of bricks.

A brick is 4×4×4 sites. Its row in the table is a key, which is 0 in an empty slot, and a bit for each site.
"""

import numpy as np

from sierpinski.engine.kernels.jit import inline, kernel
from sierpinski.engine.kernels.paths import packed

_KEY = 0
_VISITED = 1
BRICK_COLUMNS = 2
_HASH_FACTOR = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio: Fibonacci hashing
_HASH_SHIFT = np.uint64(33)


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


@kernel
def visit(sites: np.ndarray, bricks: np.ndarray, is_new: np.ndarray) -> int:
    """Add `sites` (n, d) to the table, and flag in `is_new` those that were not in it. Returns the bricks added."""
    added = 0
    for step in range(len(sites)):
        x, y = sites[step, 0], sites[step, 1]
        z = sites[step, 2] if sites.shape[1] == 3 else 0
        key = np.uint64(packed(x >> 2, y >> 2, z >> 2))
        bit = np.uint64(1) << np.uint64((x & 3) << 4 | (y & 3) << 2 | (z & 3))
        slot = _slot(bricks, key)
        added += int(bricks[slot, _KEY] == 0)
        is_new[step] = bricks[slot, _VISITED] & bit == 0
        bricks[slot, _KEY] = key
        bricks[slot, _VISITED] |= bit
    return added
