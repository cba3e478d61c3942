"""The walk geometry of any medium, as layers of lookup tables.

The finest layer is a tile of sites. Each layer above is a tile whose cells are whole tiles of the
layer below, and the top one repeats or is mirrored. A walker reads one entry at each step, and
climbs to the layers above only when it crosses a tile's edge.

An entry has a bit for each kept neighbour (0 to 5), one for the cell itself (6), and a bit for each
direction that leaves the tile (8 to 13).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sierpinski.engine.kernels import walk
from sierpinski.engine.kernels.jit import inline, kernel, method
from sierpinski.engine.kernels.lanes import Lanes, any_lane, gather, load, store, where, words
from sierpinski.engine.kernels.walk import ByDirection

# The bits of an entry. A heading is one of the first six.
_PLUS_X, _MINUS_X, _PLUS_Y, _MINUS_Y, _PLUS_Z, _MINUS_Z = (1 << direction for direction in range(6))
_SELF = 1 << 6
_EDGE_SHIFT = 8  # from a direction's bit to the bit which says that it leaves the tile
_ALONG_X = _PLUS_X | _MINUS_X
_ALONG_Y = _PLUS_Y | _MINUS_Y
_ALONG_Z = _PLUS_Z | _MINUS_Z
_PLUS = _PLUS_X | _PLUS_Y | _PLUS_Z
_MINUS = _MINUS_X | _MINUS_Y | _MINUS_Z
_ALL_KEPT = _PLUS | _MINUS | _SELF
_WITH_EDGE_BIT = 1 | 1 << _EDGE_SHIFT  # a factor that adds to each direction's bit its edge bit

# This geometry's rows of a block
_FLIPS = walk.PLACE
_STRIDES = walk.PLACE + 1  # three rows
_LAYERS = walk.PLACE + 4  # two rows for each layer: the index in the table, and what is kept above


class Tiles(NamedTuple):
    """The lookup tables that describe any medium to the walk kernel."""

    table: np.ndarray  # uint16: every distinct layer, end to end
    offsets: np.ndarray  # (layers,) where each layer starts in the table
    strides: np.ndarray  # (layers, 4): 1, nx, nx*ny, nx*ny*nz
    mirror: bool
    axes: tuple[int, ...]  # only its length matters, and is known when compiling


class _Place(NamedTuple):
    """Where walkers stand in the finest layer. The layers above stay in the block."""

    entry_index: Lanes  # in the table
    above: Lanes  # the kept bits of this tile, as a cell of the layer above
    flips: Lanes  # the + bit and its edge bit, for each axis along which this copy of the tile is mirrored
    strides: tuple[Lanes, Lanes, Lanes]  # what a move along +x, +y or +z adds to the index; negative if mirrored


@inline
def _neighbour(x: int, y: int, z: int, direction: int) -> tuple[int, int, int]:
    axis = direction // 2
    step = -1 if direction % 2 else 1
    if axis == 0:
        return x + step, y, z
    if axis == 1:
        return x, y + step, z
    return x, y, z + step


@kernel
def _fill(cells: np.ndarray, mirror: bool, table: np.ndarray) -> None:
    """Write an entry for each of the `cells` [z, y, x], which are 0 or 1."""
    nz, ny, nx = cells.shape
    for z in range(nz):
        for y in range(ny):
            for x in range(nx):
                entry = _SELF * cells[z, y, x]  # a branch here is slow on a noisy scan
                for direction in range(6):
                    i, j, k = _neighbour(x, y, z, direction)
                    if not (0 <= i < nx and 0 <= j < ny and 0 <= k < nz):
                        entry |= 1 << (_EDGE_SHIFT + direction)
                        i, j, k = (x, y, z) if mirror else (i % nx, j % ny, k % nz)
                    entry |= cells[k, j, i] << direction
                table[(z * ny + y) * nx + x] = entry


def _strides(layer: np.ndarray) -> list[int]:
    ny, nx = layer.shape[-2:]
    return [1, nx, nx * ny, layer.size]


def build(layers: Sequence[np.ndarray], mirror: bool) -> Tiles:
    """Tables for boolean layers indexed [z,] y, x, finest first. Only a single layer may be mirrored."""
    # A deep fractal gives the same array for one layer after another. They share a table, to stay in the cache.
    distinct: list[tuple[int, np.ndarray]] = []
    offsets = []
    size = 0
    for number, layer in enumerate(layers):
        if number == 0 or layer is not layers[number - 1]:
            offset = size
            distinct.append((offset, layer))
            size += layer.size
        offsets.append(offset)

    table = np.zeros(size + 1, np.uint16)  # `gather` needs a spare entry
    for offset, layer in distinct:
        cells = np.ascontiguousarray(layer).reshape((-1, *layer.shape[-2:])).view(np.uint8)
        cells.flags.writeable = False  # one compiled signature, whatever the caller holds
        _fill(cells, mirror, table[offset:])
    return Tiles(
        table=table,
        offsets=np.array(offsets, np.int64),
        strides=np.array([_strides(layer) for layer in layers], np.int64),
        mirror=mirror,
        axes=(0,) * layers[0].ndim,
    )


def encode(tiles: Tiles, sites: np.ndarray) -> np.ndarray:
    """Encode sites (n, d) as this geometry's rows (4 + 2 layers, n) of a block."""
    count, dim = sites.shape
    rows = np.zeros((_LAYERS + 2 * len(tiles.offsets), count), np.int64)  # numbered as in a block
    tile = sites
    for layer, strides in enumerate(tiles.strides):
        shape = (strides[1:] // strides[:-1])[:dim]
        tile, cell = np.divmod(tile, shape)
        if layer == 0:
            flipped = (tile % 2 == 1) & tiles.mirror
            cell = np.where(flipped, shape - 1 - cell, cell)
            rows[_FLIPS] = (flipped @ np.array([_PLUS_X, _PLUS_Y, _PLUS_Z])[:dim]) * _WITH_EDGE_BIT
            rows[_STRIDES : _STRIDES + dim] = np.where(flipped, -strides[:dim], strides[:dim]).T
        rows[_LAYERS + 2 * layer] = tiles.offsets[layer] + cell @ strides[:dim]
    rows[-1] = _ALL_KEPT  # above the top layer
    return rows[walk.PLACE :].astype(np.uint32)


@inline
def _kept_bits(entry: Lanes, above: Lanes) -> Lanes:
    """The kept bits of `entry`, given those of its tile in the layer above."""
    leaving = entry >> _EDGE_SHIFT
    return entry & ((leaving & above) | where(above & _SELF != 0, ~leaving & _ALL_KEPT, 0))


@inline
def _descend(tiles: Tiles, block: np.ndarray, top: int) -> Lanes:
    """Recompute each layer's kept bits from layer `top` downwards, and return those of the finest tile."""
    above = load(block[_LAYERS + 2 * top + 1])
    for layer in range(top, 0, -1):
        above = _kept_bits(gather(tiles.table, load(block[_LAYERS + 2 * layer])), above)
        store(block[_LAYERS + 2 * (layer - 1) + 1], above)
    return above


@inline
def _signed(heading: Lanes, x: int, y: int, z: int) -> Lanes:
    """Plus or minus x, y or z, for the one direction bit that is set in `heading`."""
    size = where(heading & _ALONG_X != 0, x, where(heading & _ALONG_Y != 0, y, where(heading != 0, z, 0)))
    return where(heading & _MINUS != 0, 0 - size, size)


@inline
def _step_offset(heading: Lanes, strides: np.ndarray) -> Lanes:
    """The change of index from one cell to the next."""
    return _signed(heading, strides[0], strides[1], strides[2])


@inline
def _wrap_offset(heading: Lanes, strides: np.ndarray) -> Lanes:
    """The change of index across a whole tile."""
    return _signed(heading, strides[1], strides[2], strides[3])


@inline
def _climb(tiles: Tiles, block: np.ndarray, heading: Lanes) -> Lanes:
    """Carry a crossing of the finest tile up through the layers. Returns what is now kept above the finest."""
    layer = 0
    while layer + 1 < len(tiles.offsets) and any_lane(heading != 0):
        layer += 1
        strides = tiles.strides[layer]
        index = load(block[_LAYERS + 2 * layer])
        leaving = heading & (gather(tiles.table, index) >> _EDGE_SHIFT)
        index = index + _step_offset(heading, strides) - _wrap_offset(leaving, strides)
        store(block[_LAYERS + 2 * layer], index)
        heading = leaving
    return _descend(tiles, block, layer)


@method(walk.enter, Tiles)
def _enter(tiles: Tiles, block: np.ndarray) -> _Place:
    return _Place(
        entry_index=load(block[_LAYERS]),
        above=_descend(tiles, block, len(tiles.offsets) - 1),
        flips=load(block[_FLIPS]),
        strides=(load(block[_STRIDES]), load(block[_STRIDES + 1]), load(block[_STRIDES + 2])),
    )


@method(walk.leave, Tiles)
def _leave(tiles: Tiles, block: np.ndarray, place: _Place) -> None:
    store(block[_LAYERS], place.entry_index)
    store(block[_FLIPS], place.flips)
    for axis in range(3):
        store(block[_STRIDES + axis], place.strides[axis])


@method(walk.look, Tiles)
def _look(tiles: Tiles, place: _Place, never_in_hole: bool) -> tuple[ByDirection, Lanes, Lanes]:
    entry = gather(tiles.table, place.entry_index)
    swap = (entry ^ (entry >> 1)) & place.flips  # a mirrored axis has its two directions exchanged
    entry = entry ^ swap ^ (swap << 1)
    edges = entry >> _EDGE_SHIFT
    # A walker that is never in a hole is never in a tile that is one, which saves a test.
    bits = entry & (~edges | place.above) if never_in_hole else _kept_bits(entry, place.above)
    if len(tiles.axes) == 2:
        bits = bits & (_SELF | _ALONG_X | _ALONG_Y)
    kept = bits & 1, bits >> 1 & 1, bits >> 2 & 1, bits >> 3 & 1, bits >> 4 & 1, bits >> 5 & 1
    return kept, bits & _SELF != 0, edges


@inline
def _heading(going: ByDirection) -> Lanes:
    """The bit of the direction that each walker takes, or 0 if it stays."""
    along_y = where(going[2], _PLUS_Y, where(going[3], _MINUS_Y, words(0)))
    in_plane = where(going[0], _PLUS_X, where(going[1], _MINUS_X, along_y))
    return where(going[4], _PLUS_Z, where(going[5], _MINUS_Z, in_plane))


@method(walk.move, Tiles)
def _move(tiles: Tiles, block: np.ndarray, place: _Place, edges: Lanes, going: ByDirection) -> _Place:
    start, above, flips, (x, y, z) = place
    index = where(going[0], start + x, where(going[1], start - x, start))
    index = where(going[2], start + y, where(going[3], start - y, index))
    index = where(going[4], start + z, where(going[5], start - z, index))
    leaving = _heading(going) & edges
    if any_lane(leaving != 0):
        if tiles.mirror:  # the neighbour is this same cell, in a copy that runs the other way
            index = where(leaving != 0, start, index)
            crossed_axis = (leaving | (leaving >> 1)) & _PLUS
            flips = flips ^ (crossed_axis * _WITH_EDGE_BIT)
            x = where(leaving & _ALONG_X != 0, 0 - x, x)
            y = where(leaving & _ALONG_Y != 0, 0 - y, y)
            z = where(leaving & _ALONG_Z != 0, 0 - z, z)
        else:
            index = index - _wrap_offset(leaving, tiles.strides[0])
            above = _climb(tiles, block, leaving)
    return _Place(index, above, flips, (x, y, z))
