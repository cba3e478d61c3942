"""Which kept sites are joined, and which clusters reach from one copy of a medium to the next."""

import itertools
from functools import cached_property

import numpy as np

# For each axis: the labels on the period's far face, and on its near face
_Faces = list[tuple[np.ndarray, np.ndarray]]
# For each piece: the pieces that it touches across a face, each with the step (d,) to that copy of the period
_Links = dict[int, list[tuple[int, np.ndarray]]]
_PART_WIDTHS = (32, 128)  # of the bars and slabs that are tried first, in sites
_LARGEST_PART = 0.1  # as a share of the array


def count_pieces(cells: np.ndarray) -> int:
    """How many face-connected pieces a boolean array has, taken by itself."""
    from scipy import ndimage

    _, count = ndimage.label(cells)
    return int(count)


def touches_only_at_corners(cells: np.ndarray) -> bool:
    """Whether two kept sites of a periodic array meet at a corner or an edge, with no kept site between them."""
    axes = tuple(range(cells.ndim))
    for diagonal in itertools.product((-1, 0, 1), repeat=cells.ndim):
        if np.count_nonzero(diagonal) < 2:
            continue
        in_the_box = set(itertools.product(*((0, step) for step in diagonal)))
        is_contact = cells & np.roll(cells, diagonal, axes)
        for between in in_the_box - {diagonal, (0,) * cells.ndim}:
            is_contact &= ~np.roll(cells, between, axes)
        if is_contact.any():
            return True
    return False


def _links_across(faces: _Faces) -> _Links:
    links: _Links = {}
    for step, (far, near) in zip(np.eye(len(faces), dtype=int), faces, strict=True):
        touching = np.stack([far, near], axis=1)[(far > 0) & (near > 0)]
        for far_piece, near_piece in np.unique(touching, axis=0).tolist():
            links.setdefault(far_piece, []).append((near_piece, step))
            links.setdefault(near_piece, []).append((far_piece, -step))
    return links


class Clusters:
    """The face-connected clusters of a boolean array that is mirrored or repeated without end.

    A piece is connected within one period. A cluster is one or more pieces, joined across the period's faces.
    """

    def __init__(self, cells: np.ndarray, mirror: bool) -> None:
        from scipy import ndimage

        self._pieces, count = ndimage.label(cells)
        self._root = np.arange(count + 1)  # the piece that stands for each piece's cluster
        # _spans[axis, piece]: a walker on this piece can travel without limit along x, y or z.
        self._spans = np.zeros((cells.ndim, count + 1), bool)
        faces = [
            (self._pieces.take(-1, axis).ravel(), self._pieces.take(0, axis).ravel())
            for axis in reversed(range(cells.ndim))
        ]
        if mirror:
            for axis, (far, near) in enumerate(faces):
                self._spans[axis, np.intersect1d(far, near)] = True
        else:
            self._join(_links_across(faces))
        self._spans[:, 0] = False  # the holes

    def _join(self, links: _Links) -> None:
        """Merge pieces into clusters across the period's faces, and find the axes that each cluster spans.

        Each piece is placed in a copy of the period. A cluster that meets itself in another copy spans.
        """
        copy_of: dict[int, np.ndarray] = {}
        for root in links:
            if root in copy_of:
                continue
            copy_of[root] = np.zeros(self._pieces.ndim, int)
            waiting = [root]
            while waiting:
                piece = waiting.pop()
                self._root[piece] = root
                for other, step in links[piece]:
                    if other in copy_of:
                        self._spans[:, root] |= copy_of[other] != copy_of[piece] + step
                    else:
                        copy_of[other] = copy_of[piece] + step
                        waiting.append(other)
        self._spans = self._spans[:, self._root]

    @property
    def open_axes(self) -> tuple[bool, ...]:
        """Whether any cluster spans x, y[, z]."""
        return tuple(bool(row.any()) for row in self._spans)

    def spanning(self, axis: int | None = None) -> np.ndarray:
        """A boolean mask of the sites in clusters that span `axis` (0 is x), or any axis."""
        piece_spans = self._spans.any(axis=0) if axis is None else self._spans[axis]
        return np.asarray(piece_spans)[self._pieces]

    @cached_property
    def labels(self) -> np.ndarray:
        """Each site's cluster, with 0 for holes."""
        return self._root.astype(np.int32)[self._pieces]

    def largest(self) -> np.ndarray:
        """A boolean mask of the sites in the largest cluster."""
        sizes = np.bincount(self.labels.ravel())
        sizes[0] = 0
        return (self.labels == sizes.argmax()) & (self.labels > 0)


class Crossings:
    """Finds which axes of a boolean array a path crosses, without labelling all of a large array if possible.

    The answers are those of `Clusters.open_axes`.

    A path along a thin bar settles that there is one, and a thin slab with no path through it that there is none.
    Only if neither does is all of the array labelled.
    """

    def __init__(self, cells: np.ndarray, mirror: bool) -> None:
        self._cells, self.mirror = cells, mirror
        self._known: dict[int, bool] = {}

    @cached_property
    def _open_axes(self) -> tuple[bool, ...]:
        return Clusters(self._cells, self.mirror).open_axes

    def _lengthwise(self, axis: int) -> np.ndarray:
        """The cells, with `axis` (0 is x) as the array's first."""
        return np.moveaxis(self._cells, -1 - axis, 0)

    def _is_small(self, part: np.ndarray) -> bool:
        return part.size <= _LARGEST_PART * self._cells.size

    def _crosses_a_bar(self, axis: int, width: int) -> bool:
        cells = self._lengthwise(axis)
        starts = [max(0, (side - width) // 2) for side in cells.shape[1:]]
        bar = cells[:, *(slice(start, start + width) for start in starts)]
        walls = [(0, 0)] + [(0, 1)] * len(starts)  # or a path could leave by one side and come in by the other
        return self._is_small(bar) and Clusters(np.pad(bar, walls), self.mirror).open_axes[-1]

    def _is_stopped_by_a_slab(self, axis: int, width: int) -> bool:
        """Whether a thin slab across `axis` has no path through it, which proves that the whole array has none.

        Always False for a periodic array, where a path may cross the slab by way of its sides.
        """
        slab = self._lengthwise(axis)[:width]
        return self.mirror and self._is_small(slab) and not Clusters(slab, mirror=True).open_axes[-1]

    def _crosses(self, axis: int) -> bool:
        cells = self._lengthwise(axis)
        if not (cells[0].any() and cells[-1].any()):
            return False
        for width in _PART_WIDTHS:
            if self._crosses_a_bar(axis, width):
                return True
            if self._is_stopped_by_a_slab(axis, width):
                return False
        return self._open_axes[axis]

    def along(self, axis: int) -> bool:
        """Whether a path crosses along `axis`, where 0 is x."""
        if axis not in self._known:
            self._known[axis] = self._crosses(axis)
        return self._known[axis]

    def along_any(self) -> bool:
        return any(self.along(axis) for axis in range(self._cells.ndim))
