"""Where the camera goes when the user leaves it alone."""

import math
from dataclasses import replace

import numpy as np

from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.simulation.region import Region, region_around
from sierpinski.gui.scene.camera import FARTHEST, NEAREST, Camera
from sierpinski.gui.scene.frame import Frame

_EASE_SECONDS = 0.45
_ORBIT_DEGREES_A_SECOND = 9.0
_SMALLEST_REGION = 50


def _interest(frame: Frame) -> np.ndarray:
    """The box (2, d) that should be in view. Side by side, it is the same for both."""
    snapshot, medium = frame.snapshot, frame.media[0]
    if frame.lesson:
        return frame.block(0, frame.lesson_stage[0])
    if frame.current is not None and medium.size:
        corner = -(snapshot.crowds[0].origin % medium.size)
        return np.stack([corner, corner + medium.size - 1])
    if frame.subject is not None and frame.view.span:
        return frame.subject + np.array([[-1], [1]]) * frame.view.span / 8
    if snapshot.trajectory:
        return snapshot.trajectory.bounds()
    if frame.released:
        radius = max(6.0, min(frame.free_radius, 4 * max(crowd.rms for crowd in snapshot.crowds)))
        return np.array([[-radius], [radius]]).repeat(frame.dim, axis=1)
    points = [crowd.heads for crowd in snapshot.crowds]
    points += [crowd.trails.end[crowd.trails.age < 0.7][::7] for crowd in snapshot.crowds if crowd.trails]
    together = np.concatenate(points)
    return np.stack([together.min(axis=0), together.max(axis=0)]).astype(float)


class Director:
    """Holds a camera for each pane, and in 3D the region that each draws."""

    def __init__(self) -> None:
        self.cameras: list[Camera] = []
        self.regions: list[Region] = []
        self.settled = self._walkers_shown = True
        self._number, self._goal = -1, Camera(np.zeros(2), 1.0)

    def _flat_goal(self, frame: Frame, box: np.ndarray, aspect: float, fresh: bool) -> Camera:
        shape = np.array([max(aspect, 1), max(1 / aspect, 1)])
        needed, middle = ((box[1] - box[0] + 1) / shape).max(), box.mean(axis=0)
        if not frame.walkers_shown:
            return Camera(middle, needed * (1.45 if frame.lesson else 1.15))
        if frame.subject is not None and frame.view.span:
            return Camera(frame.subject, frame.view.span)
        if frame.released and not frame.snapshot.trajectory:
            return Camera(middle, needed * 1.5)
        # Hold still until the walkers near the edge: a camera that always drifts is tiring to watch.
        span = frame.view.span or max(40 if frame.snapshot.trajectory else 110, 1.5 * needed)
        room = 0.42 * self._goal.span * shape
        holds = not fresh and (abs(box - self._goal.centre) < room).all() and self._goal.span < 1.6 * span
        return self._goal if holds and not frame.view.span else Camera(middle, span)

    def _solid_goals(self, frame: Frame, box: np.ndarray) -> list[Camera]:
        close, base = frame.subject is not None and frame.view.span, frame.media[0].base
        least = max(5.0, (frame.view.span or 0) / 3) if close else base ** math.ceil(math.log(_SMALLEST_REGION, base))
        if isinstance(first := frame.media[0], Fractal) and first.size and first.level:
            least = first.size[0] if frame.current is not None else min(least, base * first.size[0])
        before: list[Region | None] = [*self.regions, None, None]
        for _ in frame.media:  # twice when side by side, so that both are drawn at one size
            self.regions = [
                region_around(medium, crowd.origin, box, least, now)
                for medium, crowd, now in zip(frame.media, frame.snapshot.crowds, before, strict=False)
            ]
            least = max(max(region.size) for region in self.regions)
        span = 1.09 * max(math.hypot(*region.size) for region in self.regions)
        if close and frame.subject is not None:
            return [Camera(frame.subject, span)] * len(self.regions)
        crowded = frame.released and frame.walkers_shown and not frame.snapshot.trajectory
        share = min(1.0, 2.6 * (box[1] - box[0]).max() / span) if crowded else 1.0
        return [Camera(share**2 * region.box.mean(axis=0), share * span) for region in self.regions]

    def follow(self, frame: Frame, aspect: float, seconds: float) -> None:
        """Move the cameras on by `seconds`. A new run, or whatever the user has fixed, takes effect at once."""
        view, box = frame.view, _interest(frame)
        fresh, self._number = frame.snapshot.number != self._number, frame.snapshot.number
        if fresh or self._walkers_shown != frame.walkers_shown:
            self.regions, self._walkers_shown = [], frame.walkers_shown
        if frame.dim == 2:
            self._goal = self._flat_goal(frame, box, aspect, fresh)
            goals = [self._goal] * len(frame.media)
        else:
            goals = self._solid_goals(frame, box)
        fixed: dict = {"azimuth": view.azimuth, "elevation": view.elevation}
        if view.motion == "orbit":
            fixed["azimuth"] += _ORBIT_DEGREES_A_SECOND * frame.seconds
        if view.span:
            fixed["span"] = float(np.clip(view.span, NEAREST, FARTHEST))
        if view.centre is not None and len(view.centre) == frame.dim:
            fixed["centre"] = np.array(view.centre)
        goals = [replace(goal, **fixed) for goal in goals]
        share = 1 - math.exp(-seconds / _EASE_SECONDS)
        cameras = []
        for now, goal in zip(goals if fresh else self.cameras, goals, strict=True):
            lost = frame.subject is not None and view.span and abs(goal.centre - now.centre).max() > 0.4 * goal.span
            cameras.append(replace(now, **fixed).approaching(goal, 1.0 if lost else share))
        self.cameras, self.settled = cameras, all(a is b for a, b in zip(cameras, goals, strict=True))

    def refit(self) -> None:
        """Stop holding still, so that the walkers are framed afresh."""
        self._goal = replace(self._goal, span=FARTHEST)
