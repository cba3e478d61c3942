"""Walkers that start only where they can go on without limit, for measurements that a sealed pocket would spoil."""

import math

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media import connectivity
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.walkers import Walkers, random_streams

_MOST_SITES_LABELLED = 2**28


def _spanning_sites(medium: Medium) -> np.ndarray | None:
    """Whether each site of one period, [z,] y, x, is in a cluster that spans. None if every conducting site is."""
    is_in_one_piece = medium.generator is not None and connectivity.count_pieces(medium.generator) == 1
    if medium.hole_sigma or (is_in_one_piece and not medium.problem):
        return None
    if medium.size is None or not any(medium.open_axes()) or math.prod(medium.size) > _MOST_SITES_LABELLED:
        raise InputError(medium.problem or "this level is too large to be searched for sealed pockets: try a lower one")
    spanning = connectivity.Clusters(medium.cells(), medium.mirror).spanning()
    return None if np.array_equal(spanning, medium.cells()) else spanning


class Roaming:
    """Makes walkers in the steady state of a medium's spanning clusters. Raises InputError if it has none.

    Attributes:
        notes: A sentence on any sealed pockets that are left out.
    """

    def __init__(self, settings: WalkSettings) -> None:
        self._settings, medium = settings, settings.medium
        self.notes: tuple[str, ...] = ()
        spanning = _spanning_sites(medium)
        self._sites = None if spanning is None else np.flatnonzero(spanning)
        if self._sites is not None:
            sealed = 1 - len(self._sites) / np.count_nonzero(medium.cells())
            share = f"{100 * sealed:.2g} %" if sealed < 0.1 else f"{100 * sealed:.0f} %"
            self.notes = (f"Sealed pockets hold {share} of the conducting sites. No walker starts in them.",)

    def walkers(self, rng: np.random.Generator, count: int) -> Walkers:
        medium = self._settings.medium
        if self._sites is None or medium.size is None:
            sites = medium.starts(rng, count)
        else:
            sites = np.stack(np.unravel_index(rng.choice(self._sites, count), medium.size[::-1])[::-1], axis=1)
        return Walkers(medium, self._settings.rule, sites, random_streams(rng, count), phases=rng.random(count))
