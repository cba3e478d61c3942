"""The followed walkers' trails: their latest hops, and a sample of the sites that they were on before those."""

from typing import NamedTuple

import numpy as np

# A bond's key holds the walker's number in its lowest bits, and above them the sum of its two ends along each axis.
_OWNER_BITS = 4
_AXIS_BITS = 18


class Visits(NamedTuple):
    """Sites that walkers were on, the oldest first. No line joins them, since the hops between are not known."""

    sites: np.ndarray  # (n, d) float32
    age: np.ndarray  # (n,) from 0 at the head to 1 at the tail
    owner: np.ndarray  # (n,) the walker's number


class Trails(NamedTuple):
    """The bonds that the walkers have lately crossed, the oldest first, and where they were `earlier`."""

    start: np.ndarray  # (n, d) float32
    end: np.ndarray
    age: np.ndarray  # (n,) from 0 at the head to 1 at the tail
    owner: np.ndarray  # (n,) the walker's number
    earlier: Visits


def _last_occurrences(keys: np.ndarray) -> np.ndarray:
    """The index at which each distinct key last occurs, in order."""
    _, from_the_end = np.unique(keys[::-1], return_index=True)
    return np.sort(len(keys) - 1 - from_the_end)


def _hops_to_draw(history: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(beat, walker) of each hop in a `history` (walkers, beats, d) of consecutive beats, the oldest first.

    A bond that a walker crosses again is drawn once, which in two dimensions halves their number.
    """
    _, beats, dim = history.shape
    site_keys = history @ (1 << (_OWNER_BITS + _AXIS_BITS * np.arange(dim, dtype=np.int64)))
    beat, owner = np.nonzero((site_keys[:, 1:] != site_keys[:, :-1]).T)
    bond_keys = site_keys[owner, beat] + site_keys[owner, beat + 1] + owner
    landed = np.searchsorted(beat, beats - 2)  # a hop that is under way does not yet cover its bond
    drawn = np.concatenate([_last_occurrences(bond_keys[:landed]), np.arange(landed, len(beat))])
    return beat[drawn], owner[drawn]


def trails_of(history: np.ndarray, ages: np.ndarray, exact_beats: int, heads: np.ndarray) -> Trails:
    """The trails of walkers that were at `history` (walkers, samples, d), and are now drawn at `heads`.

    `ages` has each sample's age. The last `exact_beats` samples each follow the one before by a single beat.
    """
    walkers, samples, dim = history.shape
    first_exact = max(0, samples - 1 - exact_beats)
    points, ages = history.astype(np.float32), ages.astype(np.float32)
    points[:, -1] = heads
    beat, owner = _hops_to_draw(history[:, first_exact:])
    beat += first_exact
    earlier = Visits(
        sites=points[:, :first_exact].swapaxes(0, 1).reshape(-1, dim),
        age=np.repeat(ages[:first_exact], walkers),
        owner=np.tile(np.arange(walkers), first_exact),
    )
    return Trails(points[owner, beat], points[owner, beat + 1], ages[beat + 1], owner, earlier)
