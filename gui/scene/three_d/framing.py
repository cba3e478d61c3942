"""What one 3D pane shows: which part of the medium, and where the camera would best be."""

import math
from dataclasses import replace

import numpy as np

from sierpinski.engine.geometry.surfaces import SurfaceOrder, ground_around
from sierpinski.engine.simulation.scene import HOP_SPAN
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.three_d.block_choice import BlockChoice
from sierpinski.gui.scene.three_d.subject import (
    Ride,
    leading_walker,
    ride_span,
    widening,
)
from sierpinski.gui.state.display import Aim, Space, Walkers
from sierpinski.gui.state.frame import Frame

_DISTANCE_AMONG_CAVITIES, _SOLID_DISTANCE = 1.35, 2.1  # of the eye, in spans
_ROOM_FOR_WALKERS, _ROOM_FOR_A_PATH, _ROOM_FOR_A_STAY, _LEAST_SPAN = 1.25, 1.3, 1.9, 26.0
_LEAST_SPAN_FOR_A_STAY, _ROOM_FOR_A_CUBE = 10.0, 1.75
# The solid view
_ROOM_FOR_A_BLOCK, _ROOM_FOR_A_CLUSTER = 1.07, 0.8  # the span over the block's diagonal
# The span around walkers: at least this fraction of the whole block's, and otherwise this multiple of the inside view's
_CLOSEST, _WIDER_THAN_INSIDE = 0.4, 1.3
_WIDER_IN_GLASS = 1.6  # than the inside view, in a see-through block
_CLOSING_IN_SECONDS = 3.0  # into a run: the whole block is shown first, and then the walkers in it
_MOST_ZOOM = 8
_HOLD_WITHIN, _HOLD_ZOOM = 0.25, 0.2  # of the span; and in its logarithm
# The inside view
_GROUND_SLACK_ACROSS, _GROUND_SLACK_UP = 0.18, 0.1  # in spans: how far the subject may go before the ground follows
_GROUND_SPAN_STEP = 1.3
_ANY_PURPOSE = "that of a saved scene"


def _solid_distance(whole: float, span: float) -> float:
    """The eye's distance in spans, which keeps it outside a block that a span of `whole` would hold."""
    return _SOLID_DISTANCE * float(np.clip(whole / span, 1, _MOST_ZOOM))


class Framing:
    """Chooses one 3D pane's camera target and the part of the medium to draw.

    Make a new one for each run. `order` specifies the surface mesh to build, or is None if cavities are drawn instead.
    """

    def __init__(self, pane: int) -> None:
        self.order: SurfaceOrder | None = None
        self.blocks = BlockChoice(pane)
        self._pane = pane
        self._ride = Ride()
        self._held: Camera | None = None  # the solid view's last goal
        self._held_for: object = None
        self._ground_middle, self._ground_span = np.zeros(3), 0.0
        self._resumed_ground: np.ndarray | None = None  # its middle, until it has been taken up

    @property
    def settled(self) -> bool:
        return self._ride.has_arrived

    def held_block(self, frame: Frame) -> tuple[int, ...] | None:
        """The site that the block or the ground lies about, and its size, as a `Scene` keeps them."""
        if self.order is None or not self.order.is_ground:
            return self.blocks.held
        middle = frame.origin(self._pane) + self._ground_middle.astype(np.int64)
        return (*middle.tolist(), math.ceil(self._ground_span))

    def resume(self, frame: Frame, camera: Camera | None, block: tuple[int, ...] | None) -> None:
        """Take up the camera and block of a saved scene. They are kept for as long as they suit."""
        self._ride.stop()
        self._held, self._held_for = camera, _ANY_PURPOSE
        if block and frame.display.space.has_a_block:
            self.blocks.resume(frame, block)
        elif block:
            self._resumed_ground = np.subtract(block[:-1], frame.origin(self._pane))

    def goal(self, frame: Frame, box: np.ndarray, seconds: float) -> Camera:
        """The camera's target for this frame. `box` (2, 3) is what should be in view, unless it follows a walker."""
        if frame.display.aim is Aim.WALKER:
            span = frame.view.span or ride_span(frame)
            centre = self._ride.follow(leading_walker(frame, self._pane), span, seconds)
        elif frame.display.aim is Aim.STAY:
            self._ride.stop()
            centre = box.mean(axis=0) if frame.path_in(self._pane) else leading_walker(frame, self._pane)
            span = max(_LEAST_SPAN_FOR_A_STAY, _ROOM_FOR_A_STAY * float(np.ptp(box, axis=0).max() + 1))
        else:
            self._ride.stop()
            room = {Aim.PATH: _ROOM_FOR_A_PATH, Aim.BOXES: _ROOM_FOR_A_CUBE}.get(frame.display.aim, _ROOM_FOR_WALKERS)
            span = max(_LEAST_SPAN * widening(frame), room * float(np.ptp(box, axis=0).max()))
            centre = box.mean(axis=0)
        among_cavities = frame.media[0].has_only_sealed_cavities and frame.display.space is Space.INSIDE
        inside = Camera(centre, span, distance=_DISTANCE_AMONG_CAVITIES if among_cavities else _SOLID_DISTANCE)
        return self._solid_goal(frame, inside) if frame.display.space.has_a_block else inside

    def _solid_goal(self, frame: Frame, inside: Camera) -> Camera:
        """The camera's target in the solid view.

        As the span narrows, the centre moves from the block's centre towards that of the `inside` view.
        """
        self.order = self.blocks.order(frame)
        block, medium = self.order.block, self.order.medium
        whole = math.hypot(*block.size) * (_ROOM_FOR_A_CLUSTER if medium.is_sparse else _ROOM_FOR_A_BLOCK)
        span, has_begun = whole, frame.snapshot.time > _CLOSING_IN_SECONDS * frame.snapshot.experiment.pace
        if frame.view.span:
            span = frame.view.span
        elif frame.display.aim in (Aim.STAY, Aim.BOXES):
            span = inside.span
        elif frame.display.space is Space.SEE_THROUGH and frame.display.aim is Aim.WALKER:
            span = _WIDER_IN_GLASS * inside.span
        elif frame.display.walkers in (Walkers.TRAILS, Walkers.DOTS) and has_begun:
            span = float(np.clip(_WIDER_THAN_INSIDE * inside.span, _CLOSEST * whole, whole))
        middle = block.bounds(frame.origin(self._pane)).mean(axis=0)
        closeness = np.clip((1 - span / whole) / (1 - _CLOSEST), 0, 1)
        goal = Camera(middle + (inside.centre - middle) * closeness, span)
        purpose = block.corner, block.size, frame.view.ride, span == whole
        is_placed = frame.view.span or frame.display.aim in (Aim.STAY, Aim.BOXES)
        if is_placed or self._held_for not in (purpose, _ANY_PURPOSE) or not self._can_hold(goal):
            self._held = goal
        self._held_for = purpose
        assert self._held
        self._held = replace(self._held, distance=_solid_distance(whole, self._held.span))
        return self._held

    def _can_hold(self, goal: Camera) -> bool:
        """Whether `goal` is close enough for the camera to stay still, which is calmer and far quicker to draw."""
        if self._held is None or abs(math.log(goal.span / self._held.span)) > _HOLD_ZOOM:
            return False
        return bool(np.linalg.norm(goal.centre - self._held.centre) < _HOLD_WITHIN * goal.span)

    def _has_left_the_ground(self, middle: np.ndarray, span: float) -> bool:
        moved = abs(middle - self._ground_middle)
        slack_up = 0 if span < HOP_SPAN else _GROUND_SLACK_UP * span
        return bool(moved[:2].max() > _GROUND_SLACK_ACROSS * span or moved[2] > slack_up)

    def look_inside(self, frame: Frame, camera: Camera) -> None:
        """Choose the inside view's ground (the cut-away holes under the camera's centre), unless cavities are drawn."""
        medium = frame.media[self._pane]
        if medium.has_only_sealed_cavities:
            self.order = None
            return
        span = _GROUND_SPAN_STEP ** math.ceil(math.log(camera.span, _GROUND_SPAN_STEP))
        middle = np.rint(camera.centre)
        if self._resumed_ground is not None:  # the next frame moves it on, if it does not suit
            middle, self._resumed_ground, self.order = self._resumed_ground, None, None
        if self.order is None or span != self._ground_span or self._has_left_the_ground(middle, span):
            self._ground_middle, self._ground_span = middle, span
            site = frame.origin(self._pane) + middle.astype(np.int64)
            self.order = SurfaceOrder(medium, ground_around(medium, site, span), is_ground=True)
