"""Which block of the medium the solid view shows, and where it is cut."""

import math

import numpy as np

from sierpinski.engine.geometry.block import Block, block_about, cut_position, levels_for, period_around, whole_block
from sierpinski.engine.geometry.surfaces import SurfaceOrder
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.scene import is_open_fractal
from sierpinski.gui.scene.three_d.subject import leading_site, ride_span
from sierpinski.gui.state.display import Aim, PathAs, Space, Walkers
from sierpinski.gui.state.frame import Frame

_FRACTAL_BLOCK, _SPARSE_BLOCK, _PICTURE_BLOCK = 50, 36, 96  # the least side, in sites
_RMS_TO_A_BLOCK, _RMS_TO_AN_OPEN_FRACTAL = 2.3, 1.7  # an open fractal is dyed from a corner
_RIDE_SPANS_TO_A_BLOCK, _STAYS_TO_A_BLOCK = 1.0, 2.5
_LARGEST_RESUMED = 10**6  # sites. No walk needs a larger block, whatever a file says.
_STRAY = 0.03  # of its side: how far a walker may leave a whole block before the next is shown
_NEAR_THE_SIDE = 0.1  # of its side: how near a walker may come to the face of a block that was centred on it
_PATH_SLACK = 0.12  # of its side: how far the middle of a growing path may move before the cut follows it
_LEAST_LEFT = 1 / 3  # the least fraction of a side that the default cut leaves
_MOST_CUT_OUT = 0.36  # of the block. If the usual quarter would take more, the smallest is taken.
_NEAR_THE_MIDDLE = 1 / 6  # of a side
_ROOM_FOR_DYE = 0.12  # of a side, between the release site and the face of a sponge's whole block
_WALKER_SLACK = 0.22  # of a side: how far a walker may go before the cut follows it
_CUT_AXES = {"none": (), "half": (2,), "quarter": (1, 2)}  # the top; or the front of the top


def _side_to_hold(medium: Medium, sites: float) -> int:
    if medium.is_self_similar:
        return medium.base ** levels_for(medium, max(sites, _FRACTAL_BLOCK))
    assert medium.size
    smallest = _SPARSE_BLOCK if medium.is_sparse else min(_PICTURE_BLOCK, max(medium.size))
    return smallest * 2 ** max(0, math.ceil(math.log2(max(sites, 1) / smallest)))


def _least_side(frame: Frame) -> float:
    """The smallest side, in sites, that the block needs. Side by side, both panes use the first medium's."""
    medium = frame.media[0]
    if frame.display.construction:
        return medium.base**frame.display.construction.block_levels
    if frame.display.path is PathAs.HEAT_MAP and frame.snapshot.findings:
        # Of the whole path, so that choosing a range does not change the block
        needed = float(np.ptp(frame.snapshot.findings.path.bounds, axis=0).max())
    elif frame.stay:
        needed = _STAYS_TO_A_BLOCK * float(np.ptp(frame.stay.box, axis=0).max())
    elif frame.display.aim is Aim.WALKER:
        needed = _RIDE_SPANS_TO_A_BLOCK * ride_span(frame)
    else:
        widest = max(crowd.rms for crowd in frame.snapshot.crowds)
        needed = widest * (_RMS_TO_AN_OPEN_FRACTAL if is_open_fractal(medium) else _RMS_TO_A_BLOCK)
    return _side_to_hold(medium, needed)


def _quarter(medium: Medium, through: np.ndarray) -> dict[int, float]:
    """The two planes of a quarter cut that exposes the point `through` (3,), as {axis: position}.

    All positions are fractions of the block's sides.
    """
    upright, level = _CUT_AXES["quarter"]
    if medium.has_only_sealed_cavities:  # by one plane near the middle, which opens the largest cavity as well
        off_centre = np.maximum(abs(through - 0.5), _NEAR_THE_MIDDLE)
        nearest = min((upright, level, 0), key=lambda axis: off_centre[axis])
        other = upright if nearest == level else level
        return {nearest: through[nearest], other: min(through[other], 0.5)}
    takes_too_much = (1 - through[upright]) * (1 - through[level]) > _MOST_CUT_OUT
    return {int(axis): through[axis] for axis in (np.argsort(-through)[:2] if takes_too_much else (upright, level))}


def _with_cut(block: Block, medium: Medium, site: np.ndarray, cutout: str, share: float) -> Block:
    """A copy of `block` with its cut through `site`, or as near to it as leaves enough of the block."""
    through = np.clip((site - block.corner + 0.5) / block.size, _LEAST_LEFT, 1)
    planes = _quarter(medium, through) if cutout == "quarter" else {axis: through[axis] for axis in _CUT_AXES[cutout]}
    cut: list[int | None] = [None, None, None]
    for axis, place in planes.items():
        cut[axis] = cut_position(medium, block.size[axis], int(place * block.size[axis]), share)
    return block._replace(cut=tuple(cut))


def _opens_at_the_walker(frame: Frame) -> bool:
    """Whether the cut should pass through the followed walker.

    A sponge is cut through its middle instead, where its cross-section is a carpet.
    """
    return frame.display.aim in (Aim.WALKER, Aim.STAY) and not frame.media[0].has_only_sealed_cavities


def _is_centred(frame: Frame) -> bool:
    """Whether a fractal's block is put together around its subject, and is not one whole block of the fractal."""
    return frame.display.path is PathAs.HEAT_MAP or frame.display.space is Space.SEE_THROUGH


def _purpose(frame: Frame) -> object:
    """A key that changes when the block must be chosen afresh."""
    display = frame.display
    is_riding, is_hidden = display.aim is Aim.WALKER, display.walkers is Walkers.HIDDEN
    return (
        is_riding,
        is_hidden,
        display.path is PathAs.HEAT_MAP,
        frame.snapshot.experiment.pace,
        frame.stay and frame.stay.first,
    )


class BlockChoice:
    """Chooses the block and the cut for one pane's solid view, frame by frame. Make a new one for each run."""

    def __init__(self, pane: int) -> None:
        self.anchor: np.ndarray | None = None  # the site around which the block and its cut are placed
        self._pane = pane
        self._block: Block | None = None
        self._side = 0.0
        self._purpose: object = None

    def lasting_anchor(self, medium: Medium) -> np.ndarray | None:
        """The anchor, if a new run about it would begin with the same block."""
        return None if self._side > _side_to_hold(medium, 1) else self.anchor

    @property
    def held(self) -> tuple[int, ...] | None:
        """The anchor and the side, from which `resume` makes the same block."""
        return None if self.anchor is None else (*self.anchor.tolist(), round(self._side))

    def resume(self, frame: Frame, held: tuple[int, ...]) -> None:
        *anchor, side = held
        self.anchor, self._purpose = np.array(anchor), _purpose(frame)
        self._side = _side_to_hold(frame.media[0], min(side, _LARGEST_RESUMED))
        self._block = self._uncut_block(frame, self.anchor)

    def _has_left_the_block(self, frame: Frame, site: np.ndarray) -> bool:
        medium = frame.media[self._pane]
        if self._block is None:
            return True
        is_centred = _is_centred(frame) if medium.is_self_similar else self._block.size != medium.size
        margin = (-_NEAR_THE_SIDE if is_centred else _STRAY) * self._side
        return bool(self._block.distance_outside(site - self._block.corner) > margin)

    def _anchor_for(self, frame: Frame) -> np.ndarray:
        origin, findings = frame.origin(self._pane), frame.snapshot.findings
        if frame.heat_path_in(self._pane) and findings:
            site = origin + findings.path.middle_site
            if self.anchor is not None and abs(site - self.anchor).max() < _PATH_SLACK * self._side:
                return self.anchor
            return site
        if frame.display.aim in (Aim.WALKER, Aim.STAY):
            site = leading_site(frame, self._pane)
            if self.anchor is None or self._has_left_the_block(frame, site):
                return site
            has_a_cut = _opens_at_the_walker(frame) and frame.view.cutout != "none"
            return site if has_a_cut and abs(site - self.anchor).max() > _WALKER_SLACK * self._side else self.anchor
        return origin + frame.view.anchor if frame.view.anchor and self._pane == 0 else origin

    def _uncut_block(self, frame: Frame, anchor: np.ndarray) -> Block:
        medium = frame.media[self._pane]
        if frame.current_in(self._pane):
            return period_around(medium, anchor)
        if medium.is_self_similar and not _is_centred(frame):
            block = whole_block(medium, anchor, self._side)
            place = (anchor - block.corner) / self._side
            is_at_the_side = place.min() < _LEAST_LEFT or place.max() > 1 - _ROOM_FOR_DYE
            # A whole block shows a fractal's shape. A sponge has little from outside, so its dye matters more.
            if not (frame.display.walkers is Walkers.DYE and medium.has_only_sealed_cavities and is_at_the_side):
                return block
        return block_about(medium, anchor, self._side)

    def order(self, frame: Frame) -> SurfaceOrder:
        medium, view, construction = frame.media[self._pane], frame.view, frame.display.construction
        purpose = _purpose(frame)
        # While a crowd spreads, chance may lower its RMS distance for a moment. The block does not shrink back.
        self._side = max(_least_side(frame), self._side if purpose == self._purpose else 0)
        if purpose != self._purpose:
            self._purpose, self.anchor = purpose, None
        self.anchor = self._anchor_for(frame)
        self._block = self._uncut_block(frame, self.anchor)

        # The view was chosen for the first medium, and may hide the second medium's dye.
        shows_a_rivals_dye = frame.display.walkers is Walkers.DYE and self._pane > 0
        must_be_opened = frame.display.path is PathAs.HEAT_MAP or shows_a_rivals_dye
        must_be_opened |= construction is not None and medium.has_only_sealed_cavities
        cutout = "quarter" if view.cutout == "none" and must_be_opened and not medium.is_sparse else view.cutout
        if frame.display.space is Space.SEE_THROUGH:
            cutout = "none"
        middle = np.add(self._block.corner, np.floor_divide(self._block.size, 2))
        return SurfaceOrder(
            medium,
            _with_cut(
                self._block,
                medium,
                self.anchor if frame.display.colours_the_medium or _opens_at_the_walker(frame) else middle,
                cutout,
                view.cut,
            ),
            unbuilt=construction.block_levels - construction.levels_drawn if construction else 0,
            with_glass=frame.display.walkers in (Walkers.TRAILS, Walkers.DOTS),
            joined_to=tuple(self.anchor.tolist()) if medium.is_sparse and frame.current is None else None,
        )
