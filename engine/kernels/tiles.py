"""Any medium, as layers of tables.

The finest layer is a tile of sites. Each layer above is a tile whose cells are whole tiles of the
layer below, and the top one repeats or is mirrored. A walker reads one entry at each step, and
climbs to the layers above only when it crosses a tile's edge.

An entry has a bit for each kept neighbour (0 to 5), one for the cell itself (6), and a bit for each
direction that leaves the tile (8 to 13).
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sierpinski.engine.kernels import walk
from sierpinski.engine.kernels.jit import inline, kernel, method
from sierpinski.engine.kernels.lanes import Lanes, any_lane, gather, load, store, where, words

_SELF, _ALL = 64, 127
# Rows: which axes are mirrored, three signed strides, then each layer's index and what is kept above it.
_FLIPS, _STRIDES, _LAYERS = walk.PLACE, walk.PLACE + 1, walk.PLACE + 4


class Tiles(NamedTuple):
    table: np.ndarray  # uint16: every distinct layer, end to end
    offsets: np.ndarray  # (layers,) where each layer starts in the table
    strides: np.ndarray  # (layers, 4): 1, nx, nx*ny, nx*ny*nz
    mirror: bool
    axes: tuple[int, ...]  # only its length matters, and is known when compiling


@kernel
def _fill(cells: np.ndarray, mirror: bool, table: np.ndarray) -> None:
    nz, ny, nx = cells.shape
    for z in range(nz):
        for y in range(ny):
            for x in range(nx):
                entry = _SELF * cells[z, y, x]
                for direction in range(6):
                    step, axis = 1 - 2 * (direction & 1), direction >> 1
                    i, j, k = x + step * (axis == 0), y + step * (axis == 1), z + step * (axis == 2)
                    if not (0 <= i < nx and 0 <= j < ny and 0 <= k < nz):
                        entry |= 256 << direction
                        i, j, k = (x, y, z) if mirror else (i % nx, j % ny, k % nz)
                    entry |= cells[k, j, i] << direction
                table[(z * ny + y) * nx + x] = entry


def build(layers: Sequence[np.ndarray], mirror: bool) -> Tiles:
    """Tables for boolean layers indexed [z,] y, x, finest first. Only a single layer may be mirrored."""
    distinct = {id(layer): layer for layer in layers}
    starts = np.cumsum([0] + [layer.size for layer in distinct.values()])
    offsets = dict(zip(distinct, starts, strict=False))
    table = np.zeros(starts[-1] + 1, np.uint16)
    for key, layer in distinct.items():
        cells = np.ascontiguousarray(layer).reshape((-1, *layer.shape[-2:])).view(np.uint8)
        cells.flags.writeable = False  # one compiled signature, whatever the caller holds
        _fill(cells, mirror, table[offsets[key] :])
    strides = [np.cumprod((1, *layer.shape[::-1], 1)[:4]) for layer in layers]
    return Tiles(
        table,
        np.array([offsets[id(layer)] for layer in layers], np.int64),
        np.array(strides, np.int64),
        mirror,
        (0,) * layers[0].ndim,
    )


def encode(tiles: Tiles, sites: np.ndarray) -> np.ndarray:
    """The geometry's rows for sites (n, d)."""
    dim = sites.shape[1]
    rows = np.zeros((4 + 2 * len(tiles.offsets), len(sites)), np.int64)
    rest = sites
    for layer, strides in enumerate(tiles.strides):
        shape = (strides[1:] // strides[:-1])[:dim]
        rest, cell = np.divmod(rest, shape)
        if layer == 0:
            flipped = (rest & 1) * tiles.mirror
            cell = np.where(flipped, shape - 1 - cell, cell)
            rows[0] = flipped @ (0x101 << 2 * np.arange(dim))
            rows[1 : 1 + dim] = ((1 - 2 * flipped) * strides[:dim]).T
        rows[4 + 2 * layer] = tiles.offsets[layer] + cell @ strides[:dim]
    rows[-1] = _ALL
    return rows.astype(np.uint32)


@inline
def _within(entry: Lanes, above: Lanes) -> Lanes:
    """The kept bits of `entry`, given those of its tile in the layer above."""
    leaving = entry >> 8
    return entry & ((leaving & above) | where(above & _SELF != 0, ~leaving & _ALL, 0))


@inline
def _descend(tiles: Tiles, block: np.ndarray, top: int) -> Lanes:
    """Refresh what is kept above each layer below `top`, and return it for the finest."""
    above = load(block[_LAYERS + 2 * top + 1])
    for layer in range(top, 0, -1):
        above = _within(gather(tiles.table, load(block[_LAYERS + 2 * layer])), above)
        store(block[_LAYERS + 2 * layer - 1], above)
    return above


@inline
def _signed(heading: Lanes, x: Any, y: Any, z: Any) -> Lanes:
    """Plus or minus x, y or z, for the one direction bit that is set in `heading`."""
    size = where(heading & 3 != 0, x, where(heading & 12 != 0, y, where(heading != 0, z, 0)))
    return where(heading & 0b101010 != 0, 0 - size, size)


@inline
def _climb(tiles: Tiles, block: np.ndarray, heading: Lanes) -> Lanes:
    """Carry a crossing of the finest tile up through the layers."""
    layer = 0
    while layer + 1 < len(tiles.offsets) and any_lane(heading != 0):
        layer += 1
        s = tiles.strides[layer]
        index = load(block[_LAYERS + 2 * layer])
        leaving = heading & (gather(tiles.table, index) >> 8)
        index = index + _signed(heading, s[0], s[1], s[2]) - _signed(leaving, s[1], s[2], s[3])
        store(block[_LAYERS + 2 * layer], index)
        heading = leaving
    return _descend(tiles, block, layer)


@method(walk.enter, Tiles)
def _enter(tiles: Tiles, block: np.ndarray) -> Any:
    strides = load(block[_STRIDES]), load(block[_STRIDES + 1]), load(block[_STRIDES + 2])
    return load(block[_LAYERS]), _descend(tiles, block, len(tiles.offsets) - 1), load(block[_FLIPS]), strides


@method(walk.leave, Tiles)
def _leave(tiles: Tiles, block: np.ndarray, place: Any) -> None:
    index, _, flips, strides = place
    store(block[_LAYERS], index)
    store(block[_FLIPS], flips)
    for axis in range(3):
        store(block[_STRIDES + axis], strides[axis])


@method(walk.look, Tiles)
def _look(tiles: Tiles, place: Any, solid: bool) -> Any:
    index, above, flips, _ = place
    entry = gather(tiles.table, index)
    swap = (entry ^ (entry >> 1)) & flips  # a mirrored axis has its two directions exchanged
    entry = entry ^ swap ^ (swap << 1)
    bits = entry & (~(entry >> 8) | above) if solid else _within(entry, above)
    if len(tiles.axes) == 2:
        bits = bits & (_SELF | 15)
    kept = bits & 1, bits >> 1 & 1, bits >> 2 & 1, bits >> 3 & 1, bits >> 4 & 1, bits >> 5 & 1
    return kept, bits & _SELF != 0, entry >> 8


@method(walk.move, Tiles)
def _move(tiles: Tiles, block: np.ndarray, place: Any, edges: Lanes, going: Any) -> Any:
    start, above, flips, (x, y, z) = place
    index = where(going[0], start + x, where(going[1], start - x, start))
    index = where(going[2], start + y, where(going[3], start - y, index))
    index = where(going[4], start + z, where(going[5], start - z, index))
    heading = where(going[0], 1, where(going[1], 2, where(going[2], 4, where(going[3], 8, words(0)))))
    leaving = where(going[4], 16, where(going[5], 32, heading)) & edges
    if any_lane(leaving != 0):
        if tiles.mirror:
            index = where(leaving != 0, start, index)
            flips = flips ^ (((leaving | (leaving >> 1)) & 0b10101) * 0x101)
            x = where(leaving & 3 != 0, 0 - x, x)
            y = where(leaving & 12 != 0, 0 - y, y)
            z = where(leaving & 48 != 0, 0 - z, z)
        else:
            s = tiles.strides[0]
            index = index - _signed(leaving, s[1], s[2], s[3])
            above = _climb(tiles, block, leaving)
    return index, above, flips, (x, y, z)
