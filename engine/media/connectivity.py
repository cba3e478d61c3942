"""Which kept sites are joined, and which clusters reach from one copy of a medium to the next."""

from functools import cached_property

import numpy as np


def count_pieces(cells: np.ndarray) -> int:
    from scipy import ndimage

    return int(ndimage.label(cells)[1])


class Clusters:
    """The face-connected clusters of a boolean array that is mirrored or repeated without end."""

    def __init__(self, cells: np.ndarray, mirror: bool) -> None:
        from scipy import ndimage

        self._pieces, count = ndimage.label(cells)
        self._root = np.arange(count + 1)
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
            self._join_across(faces)
        self._spans[:, 0] = False

    def _join_across(self, faces: list[tuple[np.ndarray, np.ndarray]]) -> None:
        """Place each piece in a copy of the period. A cluster that meets itself in another copy spans."""
        links: dict[int, list[tuple[int, np.ndarray]]] = {}
        for step, (far, near) in zip(np.eye(len(faces), dtype=int), faces, strict=True):
            for a, b in np.unique(np.stack([far, near], 1)[(far > 0) & (near > 0)], axis=0).tolist():
                links.setdefault(a, []).append((b, step))
                links.setdefault(b, []).append((a, -step))
        copy: dict[int, np.ndarray] = {}
        for root in links:
            if root in copy:
                continue
            copy[root], waiting = np.zeros(len(faces), int), [root]
            while waiting:
                piece = waiting.pop()
                self._root[piece] = root
                for other, step in links[piece]:
                    if other in copy:
                        self._spans[:, root] |= copy[other] != copy[piece] + step
                    else:
                        copy[other] = copy[piece] + step
                        waiting.append(other)
        self._spans = self._spans[:, self._root]

    @property
    def open_axes(self) -> tuple[bool, ...]:
        return tuple(bool(row.any()) for row in self._spans)

    def spanning(self, axis: int | None = None) -> np.ndarray:
        """The sites of clusters that span `axis` (0 is x), or any axis."""
        return np.asarray(self._spans.any(axis=0) if axis is None else self._spans[axis])[self._pieces]

    @cached_property
    def labels(self) -> np.ndarray:
        """Each site's cluster, with 0 for holes."""
        return self._root.astype(np.int32)[self._pieces]

    def largest(self) -> np.ndarray:
        sizes = np.bincount(self.labels.ravel())
        sizes[0] = 0
        return (self.labels == sizes.argmax()) & (self.labels > 0)
