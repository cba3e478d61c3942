"""Automatic camera movement: what is kept in view when the user has not placed the camera."""

import math
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from sierpinski.gui.scene.common.camera import FARTHEST, NEAREST, Camera
from sierpinski.gui.scene.three_d.framing import Framing
from sierpinski.gui.state.display import Aim, Space, Walkers
from sierpinski.gui.state.frame import Frame, Held

_EASE_SECONDS = 0.45
_ORBIT_DEGREES_A_SECOND = 9.0
_LOST_AT = 0.4  # of the span: the camera jumps to a followed walker that is farther than this from the centre
_SMALLEST_RELEASE_RADIUS, _MOST_RMS_IN_VIEW = 6.0, 4
_SMALLEST_CLOUD_RADIUS, _ROOM_FOR_THE_CLOUD = 2.5, 1.22
_CLOUD_FOLLOWED_BELOW = 0.2  # of free diffusion's RMS distance
_OLDEST_TRAIL_IN_VIEW, _TRAIL_SAMPLING = 0.7, 7  # an age from 0 to 1; and a stride, in segments
# In 2D: the span as a multiple of the extent that must be in view, and the minimum span in sites
_ROOM_FOR_WALKERS, _ROOM_FOR_A_CONSTRUCTION, _ROOM_FOR_THE_CURRENT = 1.5, 1.45, 1.15
_LEAST_SPAN, _LEAST_SPAN_FOR_A_PATH = 110, 40
_ROOM_FOR_A_BOX, _SMALLEST_BOX = 1.3, 9.0
_ROOM_FOR_A_STAY, _LEAST_SPAN_FOR_A_STAY = 2.0, 26
_HOLD_WITHIN, _HOLD_WHILE_WIDER_BY = 0.42, 1.6  # of the span from the centre; and of the span that is needed
_LOWEST_OVER_GROUND = 35.0  # degrees. From lower down, the ground hides all that is in it.


def _box_of_interest(frame: Frame) -> np.ndarray:
    """The bounding box (2, d) of what should be in view. Side by side, both panes share it."""
    snapshot, medium, display = frame.snapshot, frame.media[0], frame.display
    if display.construction:
        return frame.block(0, display.construction.block_levels)
    if display.aim is Aim.CURRENT and medium.size:
        corner = -(frame.origin(0) % medium.size)
        return np.stack([corner, corner + medium.size - 1])
    if display.aim is Aim.WALKER:  # the camera tracks the walker itself, and needs no box
        return np.zeros((2, frame.dim))
    if frame.paths_box is not None:
        return frame.paths_box
    if display.aim is Aim.BOXES:
        radius = max(_SMALLEST_BOX, frame.box_around_the_leader)
        return np.stack([np.full(frame.dim, -radius), np.full(frame.dim, radius)])
    if display.aim is Aim.CROWD:
        largest_rms = max(crowd.rms for crowd in snapshot.crowds)
        radius = max(_SMALLEST_RELEASE_RADIUS, min(frame.free_radius, _MOST_RMS_IN_VIEW * largest_rms))
        return np.stack([np.full(frame.dim, -radius), np.full(frame.dim, radius)])
    points = [crowd.heads for crowd in snapshot.crowds]
    for trails in (crowd.trails for crowd in snapshot.crowds if crowd.trails):
        for sites, ages in ((trails.end, trails.age), (trails.earlier.sites, trails.earlier.age)):
            points.append(sites[::_TRAIL_SAMPLING][ages[::_TRAIL_SAMPLING] < _OLDEST_TRAIL_IN_VIEW])
    together = np.concatenate(points)
    return np.stack([together.min(axis=0), together.max(axis=0)]).astype(float)


def _with_the_users_choices(camera: Camera, frame: Frame) -> Camera:
    view = frame.view
    turned = _ORBIT_DEGREES_A_SECOND * frame.seconds if view.motion == "orbit" else 0
    over_ground = frame.display.space is Space.INSIDE and not frame.media[0].has_only_sealed_cavities
    elevation = max(view.elevation, _LOWEST_OVER_GROUND) if over_ground else view.elevation
    camera = replace(camera, azimuth=view.azimuth + turned, elevation=elevation)
    if view.span:
        camera = replace(camera, span=float(np.clip(view.span, NEAREST, FARTHEST)))
    if view.centre is not None and len(view.centre) == frame.dim:
        camera = replace(camera, centre=np.array(view.centre))
    return camera


def _camera_on_the_cloud(frame: Frame) -> Camera:
    """Ensemble mode's camera, which stays on the origin. It holds free diffusion's ring still, so the crowd's shrinks.

    Once a crowd is so far behind that it would be hard to see, the camera stays with it instead.
    """
    leader = max(frame.snapshot.crowds, key=lambda crowd: crowd.rms)
    share = leader.rms / leader.free_rms if leader.free_rms else 1.0
    radius = max(_SMALLEST_CLOUD_RADIUS, frame.free_radius * min(1.0, share / _CLOUD_FOLLOWED_BELOW))
    camera = _with_the_users_choices(Camera(np.zeros(frame.dim), 2 * _ROOM_FOR_THE_CLOUD * radius), frame)
    return replace(camera, centre=np.zeros(frame.dim))


class CameraControl:
    """Moves each pane's camera smoothly towards its target. In 3D it also holds each pane's `Framing`."""

    def __init__(self) -> None:
        self.cameras: list[Camera] = []
        self.framings: list[Framing] = []
        self.settled = True  # the cameras have reached their goals
        self.held = Held()
        self._resumed = 0  # the number of the last start whose saved camera has been looked for
        self._shows: tuple[Hashable, Space] | None = None  # which place, and in which kind of view
        self._held: Camera | None = None  # the last goal, unless the camera was following a walker

    def reframe(self) -> None:
        """Forget the held camera target, so that the walkers are framed again."""
        self._held = None

    def _goal_2d(self, frame: Frame, box: np.ndarray, aspect: float) -> Camera:
        view_shape = np.array([max(aspect, 1), max(1 / aspect, 1)])  # in spans
        needed, middle = ((box[1] - box[0] + 1) / view_shape).max(), box.mean(axis=0)
        if frame.display.walkers is Walkers.HIDDEN:
            return Camera(
                middle, needed * (_ROOM_FOR_A_CONSTRUCTION if frame.display.construction else _ROOM_FOR_THE_CURRENT)
            )
        if frame.display.aim is Aim.STAY:
            return Camera(middle, max(_LEAST_SPAN_FOR_A_STAY, _ROOM_FOR_A_STAY * needed))
        if frame.view.span:
            return Camera(middle if frame.subject is None else frame.subject, frame.view.span)
        if frame.display.aim is Aim.BOXES:
            return Camera(middle, needed * _ROOM_FOR_A_BOX)
        if frame.display.aim is Aim.CROWD:
            return Camera(middle, needed * _ROOM_FOR_WALKERS)
        span = max(_LEAST_SPAN_FOR_A_PATH if frame.display.aim is Aim.PATH else _LEAST_SPAN, _ROOM_FOR_WALKERS * needed)
        return self._held if self._held and self._can_hold(box, view_shape, span) else Camera(middle, span)

    def _can_hold(self, box: np.ndarray, view_shape: np.ndarray, span: float) -> bool:
        """Whether the camera can stay still, as it does until the walkers near the edge. Constant drift is tiring."""
        if self._held is None:
            return False
        in_view = (abs(box - self._held.centre) < _HOLD_WITHIN * self._held.span * view_shape).all()
        return bool(in_view) and self._held.span < _HOLD_WHILE_WIDER_BY * span

    def _goals_3d(self, frame: Frame, seconds: float) -> list[Camera]:
        box = _box_of_interest(frame)
        goals = [framing.goal(frame, box, seconds) for framing in self.framings]
        if frame.display.space.has_a_block or frame.display.aim in (Aim.WALKER, Aim.STAY):
            self._held = None
            widest = max(goal.span for goal in goals)  # side by side, both have one scale
            return [replace(goal, span=widest) for goal in goals]
        if frame.display.aim in (Aim.CROWD, Aim.BOXES) or not self._can_hold(box, np.ones(3), goals[0].span):
            self._held = goals[0]
        assert self._held
        return [replace(self._held, distance=goals[0].distance)] * len(goals)

    def _resume_a_saved_scene(self, frame: Frame) -> bool:
        """Take up a scene's saved camera and block once its walkers have reached its time, and return whether to."""
        scene, number = frame.snapshot.started_from, frame.snapshot.number
        if number == self._resumed or frame.snapshot.time < scene.time:
            return False
        self._resumed = number
        if scene.held_camera is None:
            return False
        *centre, span = scene.held_camera
        self._held = Camera(np.array(centre), span)
        if self.framings:
            self.framings[0].resume(frame, self._held, scene.held_block)
        return True

    def follow(self, frame: Frame, aspect: float, seconds: float) -> None:
        """Advance the cameras by `seconds`. A new run or view, or whatever the user has fixed, takes effect at once."""
        space, shows = frame.display.space, (frame.place, frame.display.space)
        is_new, self._shows = shows != self._shows, shows
        if space is Space.GATHERED:
            self.cameras, self.settled = [_camera_on_the_cloud(frame)] * len(frame.media), True
            return
        if is_new:
            self.reframe()
            self.framings = [Framing(pane) for pane in range(len(frame.media))] if frame.dim == 3 else []
        is_new |= self._resume_a_saved_scene(frame)
        if frame.dim == 2:
            self._held = self._goal_2d(frame, _box_of_interest(frame), aspect)
            goals = [self._held] * len(frame.media)
        else:
            goals = self._goals_3d(frame, seconds)
        goal_as_held = (*goals[0].centre.tolist(), float(goals[0].span))
        goals = [_with_the_users_choices(goal, frame) for goal in goals]
        starts = goals if is_new else self.cameras
        keeps_a_walker_in_view = frame.display.aim is Aim.WALKER and (not space.has_a_block or frame.view.span)
        self.cameras = []
        for start, goal in zip(starts, goals, strict=True):
            lost = keeps_a_walker_in_view and abs(goal.centre - start.centre).max() > _LOST_AT * goal.span
            share = 1.0 if lost else 1 - math.exp(-seconds / _EASE_SECONDS)
            self.cameras.append(_with_the_users_choices(start, frame).approaching(goal, share))
        if space is Space.INSIDE:
            for framing, camera in zip(self.framings, self.cameras, strict=False):
                framing.look_inside(frame, camera)
        if frame.snapshot.time >= frame.snapshot.goal:
            block = self.framings[0].held_block(frame) if self.framings else None
            self.held = Held(frame.snapshot.number, goal_as_held, block)
        arrived = all(camera is goal for camera, goal in zip(self.cameras, goals, strict=True))
        self.settled = arrived and all(framing.settled for framing in self.framings)
