"""A block of a 3D medium, with a part cut out of it.

All of this package indexes arrays x, y, z, as sites are written. A site is a unit cube about its coordinates.
"""

import math
from typing import NamedTuple

import numpy as np

from sierpinski.engine.media.medium import Medium

Site = tuple[int, ...]
_RAY_STEPS = 4000
_ABOUT_AS_LARGE = (0.6, 1.5)
_LEVELS_OF_A_CUT = 2  # a fractal is cut at the sub-blocks that are this many levels below the block


class Block(NamedTuple):
    """A box of sites. A site is cut out if it lies at or past `cut` along every axis that has a cut."""

    corner: Site  # its lowest site
    size: Site
    cut: tuple[int | None, ...] = (None, None, None)  # in sites from the corner

    def bounds(self, origin: np.ndarray) -> np.ndarray:
        """The block's lowest and highest outer corners (2, 3), relative to the site `origin`."""
        low = np.subtract(self.corner, origin)
        return np.stack([low, low + self.size]) - 0.5

    def distance_outside(self, offsets: np.ndarray) -> np.ndarray:
        """The signed distance of each point (..., 3) from the uncut box: negative inside.

        Points count from the corner.
        """
        half = np.subtract(self.size, 1) / 2
        return (abs(offsets - half) - half).max(axis=-1)

    def holds(self, offsets: np.ndarray) -> np.ndarray:
        """Whether each of these sites (..., 3), counted from the corner, is in the box and not cut out."""
        inside = ((offsets >= 0) & (offsets < self.size)).all(axis=-1)
        past = [offsets[..., axis] >= at for axis, at in enumerate(self.cut) if at is not None]
        return inside & ~np.logical_and.reduce(past) if past else np.asarray(inside)


def levels_for(medium: Medium, sites: float) -> int:
    """The lowest fractal level whose block is at least `sites` across."""
    return max(1, math.ceil(math.log(max(sites, 1), medium.base) - 1e-9))


def whole_block(medium: Medium, site: np.ndarray, least: float) -> Block:
    """The smallest block of a fractal that holds `site` and is at least `least` sites across."""
    side = medium.base ** levels_for(medium, least)
    return Block(tuple((site // side * side).tolist()), (side,) * 3)


def block_about(medium: Medium, site: np.ndarray, least: float) -> Block:
    """A cube of at least `least` sites with `site` near its middle. Of a fractal, it is made of whole sub-blocks.

    Where the cube would be about as large as a picture, it is the copy of the picture that holds the site.
    """
    if medium.is_self_similar:
        part = medium.base ** (levels_for(medium, least) - 1)
        return Block(tuple(((site // part - medium.base // 2) * part).tolist()), (part * medium.base,) * 3)
    assert medium.size
    if _ABOUT_AS_LARGE[0] <= least / max(medium.size) <= _ABOUT_AS_LARGE[1]:
        return period_around(medium, site)
    side = 2 * math.ceil(least / 2)
    return Block(tuple((site - side // 2).tolist()), (side,) * 3)


def period_around(medium: Medium, site: np.ndarray) -> Block:
    """The copy of a finite medium that holds `site`."""
    assert medium.size
    return Block(tuple((site // medium.size * medium.size).tolist()), medium.size)


def cut_position(medium: Medium, side: int, through: int, share: float) -> int:
    """The position of the cross-section along a block's side, in sites.

    It is just past the site `through` if `share` is a half, and at the side's ends for 0 and 1.

    A fractal is cut through the middles of its sub-blocks if that opens sealed cavities, and otherwise between them.
    """
    site = min(side - 1, int(np.interp(share, (0, 0.5, 1), (0, through, side - 1))))
    if not medium.is_self_similar:
        return site + 1
    pitch = medium.base ** max(1, levels_for(medium, side) - _LEVELS_OF_A_CUT)
    if medium.has_only_sealed_cavities:
        return site // pitch * pitch + pitch // 2 + 1
    return pitch * max(1, round((site + 1) / pitch))


def first_site_along(medium: Medium, block: Block, start: np.ndarray, direction: np.ndarray) -> np.ndarray | None:
    """The first kept site of the block that a ray meets. `start` (3,) is in sites from the block's corner."""
    heading = np.where(direction == 0, 1e-12, direction)
    crossings = np.sort([(-0.5 - start) / heading, (np.subtract(block.size, 0.5) - start) / heading], axis=0)
    enters, leaves = max(0.0, crossings[0].max()), crossings[1].min()
    if enters >= leaves:
        return None
    offsets = np.rint(start + np.linspace(enters, leaves, _RAY_STEPS)[:, None] * direction).astype(np.int64)
    sites = offsets[block.holds(offsets)] + block.corner
    kept = sites[medium.kept(sites)]
    return kept[0] if len(kept) else None
