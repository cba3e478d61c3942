"""Where the camera goes when the user leaves it alone."""

import math
from dataclasses import replace

import numpy as np

from sierpinski.engine.simulation.region import Region, region_around
from sierpinski.gui.scene.camera import FARTHEST, NEAREST, Camera
from sierpinski.gui.state.frame import Frame

_EASE_SECONDS = 0.45
_ORBIT_DEGREES_A_SECOND = 9.0
_LOST_AT = 0.4  # of the span: a followed walker that is farther from the centre is jumped to
_SMALLEST_RELEASE_RADIUS, _MOST_RMS_IN_VIEW = 6.0, 4
_OLDEST_TRAIL_IN_VIEW, _TRAIL_SAMPLING = 0.7, 7  # by its age, from 0 to 1; and every so many segments
# In 2D, the span over what must be in view, and the least span in sites
_ROOM_FOR_WALKERS, _ROOM_FOR_A_CONSTRUCTION, _ROOM_FOR_THE_CURRENT = 1.5, 1.45, 1.15
_LEAST_SPAN, _LEAST_SPAN_FOR_A_PATH = 110, 40
_HOLD_WITHIN, _HOLD_WHILE_WIDER_BY = 0.42, 1.6  # of the span from the centre; and of the span that is needed
# In 3D
_SMALLEST_REGION, _SMALLEST_CLOSE_REGION = 50, 5.0  # sites
_ROOM_FOR_A_REGION, _ROOM_FOR_A_CROWD = 1.09, 2.6


def _follows_a_walker(frame: Frame) -> bool:
    """A fixed span, while a walker is inspected, keeps that walker in the middle."""
    return frame.subject is not None and bool(frame.view.span)


def _shows_a_crowd(frame: Frame) -> bool:
    return frame.released and frame.walkers_shown and not frame.snapshot.trajectory


def _box_of_interest(frame: Frame) -> np.ndarray:
    """The lowest and highest corner (2, d) of what should be in view. Side by side, it is the same for both."""
    snapshot, medium = frame.snapshot, frame.media[0]
    if frame.construction:
        return frame.block(0, frame.construction.block_levels)
    if frame.current is not None and medium.size:
        corner = -(frame.origin(0) % medium.size)
        return np.stack([corner, corner + medium.size - 1])
    if frame.subject is not None and frame.view.span:
        reach = frame.view.span / 8
        return np.stack([frame.subject - reach, frame.subject + reach])
    if snapshot.trajectory:
        return snapshot.trajectory.bounds()
    if frame.released:
        largest_rms = max(crowd.rms for crowd in snapshot.crowds)
        radius = max(_SMALLEST_RELEASE_RADIUS, min(frame.free_radius, _MOST_RMS_IN_VIEW * largest_rms))
        return np.stack([np.full(frame.dim, -radius), np.full(frame.dim, radius)])
    points = [crowd.heads for crowd in snapshot.crowds]
    for trails in (crowd.trails for crowd in snapshot.crowds if crowd.trails):
        points.append(trails.end[trails.age < _OLDEST_TRAIL_IN_VIEW][::_TRAIL_SAMPLING])
    together = np.concatenate(points)
    return np.stack([together.min(axis=0), together.max(axis=0)]).astype(float)


def _with_the_users_choices(camera: Camera, frame: Frame) -> Camera:
    view = frame.view
    turned = _ORBIT_DEGREES_A_SECOND * frame.seconds if view.motion == "orbit" else 0
    camera = replace(camera, azimuth=view.azimuth + turned, elevation=view.elevation)
    if view.span:
        camera = replace(camera, span=float(np.clip(view.span, NEAREST, FARTHEST)))
    if view.centre is not None and len(view.centre) == frame.dim:
        camera = replace(camera, centre=np.array(view.centre))
    return camera


def _least_region(frame: Frame) -> float:
    """In sites across."""
    medium = frame.media[0]
    least: float = medium.base ** math.ceil(math.log(_SMALLEST_REGION, medium.base))
    if frame.view.span and _follows_a_walker(frame):
        least = max(_SMALLEST_CLOSE_REGION, frame.view.span / 3)
    if medium.level and medium.size:
        return medium.size[0] if frame.current is not None else min(least, medium.base * medium.size[0])
    return least


class CameraControl:
    """Holds a camera for each pane, and in 3D the region that each draws."""

    def __init__(self) -> None:
        self.cameras: list[Camera] = []
        self.regions: list[Region] = []
        self.settled = True  # the cameras have reached their goals
        self._snapshot_number = -1
        self._walkers_shown = True
        self._held: Camera | None = None  # the last goal in 2D

    def reframe(self) -> None:
        """Stop holding still, so that the walkers are framed afresh."""
        self._held = None

    def _goal_2d(self, frame: Frame, box: np.ndarray, aspect: float) -> Camera:
        view_shape = np.array([max(aspect, 1), max(1 / aspect, 1)])  # in spans
        needed, middle = ((box[1] - box[0] + 1) / view_shape).max(), box.mean(axis=0)
        if not frame.walkers_shown:
            return Camera(middle, needed * (_ROOM_FOR_A_CONSTRUCTION if frame.construction else _ROOM_FOR_THE_CURRENT))
        if frame.view.span:
            return Camera(middle if frame.subject is None else frame.subject, frame.view.span)
        if _shows_a_crowd(frame):
            return Camera(middle, needed * _ROOM_FOR_WALKERS)
        span = max(_LEAST_SPAN_FOR_A_PATH if frame.snapshot.trajectory else _LEAST_SPAN, _ROOM_FOR_WALKERS * needed)
        # Hold still until the walkers near the edge: a camera that always drifts is tiring to watch.
        if held := self._held:
            in_view = (abs(box - held.centre) < _HOLD_WITHIN * held.span * view_shape).all()
            if in_view and held.span < _HOLD_WHILE_WIDER_BY * span:
                return held
        return Camera(middle, span)

    def _goals_3d(self, frame: Frame, box: np.ndarray) -> list[Camera]:
        least, before = _least_region(frame), dict(enumerate(self.regions))
        for _ in frame.media:  # twice when side by side, so that both are drawn at one size
            self.regions = [
                region_around(medium, frame.origin(pane), box, least, before.get(pane))
                for pane, medium in enumerate(frame.media)
            ]
            least = max(max(region.size) for region in self.regions)
        span = _ROOM_FOR_A_REGION * max(math.hypot(*region.size) for region in self.regions)
        if frame.subject is not None and _follows_a_walker(frame):
            return [Camera(frame.subject, span)] * len(self.regions)
        share = min(1.0, _ROOM_FOR_A_CROWD * (box[1] - box[0]).max() / span) if _shows_a_crowd(frame) else 1.0
        return [Camera(share**2 * region.box.mean(axis=0), share * span) for region in self.regions]

    def follow(self, frame: Frame, aspect: float, seconds: float) -> None:
        """Move the cameras on by `seconds`. A new run, or whatever the user has fixed, takes effect at once."""
        is_new_run = frame.snapshot.number != self._snapshot_number
        if is_new_run:
            self.reframe()
        if is_new_run or frame.walkers_shown != self._walkers_shown:
            self.regions = []
        self._snapshot_number, self._walkers_shown = frame.snapshot.number, frame.walkers_shown
        box = _box_of_interest(frame)
        if frame.dim == 2:
            self._held = self._goal_2d(frame, box, aspect)
            goals = [self._held] * len(frame.media)
        else:
            goals = self._goals_3d(frame, box)
        goals = [_with_the_users_choices(goal, frame) for goal in goals]
        starts = goals if is_new_run else self.cameras
        self.cameras = []
        for start, goal in zip(starts, goals, strict=True):
            lost = _follows_a_walker(frame) and abs(goal.centre - start.centre).max() > _LOST_AT * goal.span
            share = 1.0 if lost else 1 - math.exp(-seconds / _EASE_SECONDS)
            self.cameras.append(_with_the_users_choices(start, frame).approaching(goal, share))
        self.settled = all(camera is goal for camera, goal in zip(self.cameras, goals, strict=True))
