"""From sites to pixels. Positions are relative to the walkers' origin, since float32 cannot hold sites."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

NEAREST, FARTHEST = 4.0, 1e13  # spans, in sites
_DISTANCE = 2.1  # from the eye to the centre, in spans


@dataclass(frozen=True, eq=False)
class Camera:
    """In 2D, y runs down the screen as a picture's rows do. In 3D, z is up and a slice seen from above agrees."""

    centre: np.ndarray
    span: float  # sites across the shorter side
    azimuth: float = 0.0
    elevation: float = 0.0
    width: float = 1.0  # pixels
    height: float = 1.0

    @property
    def pixels_per_site(self) -> float:
        return min(self.width, self.height) / self.span

    @cached_property
    def basis(self) -> np.ndarray:
        """Rows: right, up, and towards the eye."""
        if len(self.centre) == 2:
            return np.diag([1.0, -1.0, 0.0])
        a, e = math.radians(self.azimuth), math.radians(self.elevation)
        level, right = np.array([math.sin(a), math.cos(a), 0]), np.array([math.cos(a), -math.sin(a), 0])
        vertical = np.array([0.0, 0.0, 1.0])
        return np.stack(
            [right, vertical * math.cos(e) - level * math.sin(e), level * math.cos(e) + vertical * math.sin(e)]
        )

    @property
    def eye(self) -> np.ndarray:
        return self.centre + _DISTANCE * self.span * self.basis[2]

    @cached_property
    def matrix(self) -> np.ndarray:
        """Clip coordinates are [x, y, z, 1] @ matrix."""
        view = np.eye(4)
        view[:3, :3] = self.basis.T / self.span
        view[3, :3] = -self.centre @ view[: len(self.centre), :3]
        x, y = 2 * min(self.width, self.height) / np.array([self.width, self.height])
        near, far = 0.2, 40.0
        projection = np.diag([x, y, -(far + near) / (far - near) / _DISTANCE, 1.0])
        projection[2, 3] = -1 / _DISTANCE
        projection[3, 2] = ((far + near) - 2 * far * near / _DISTANCE) / (far - near)
        return view @ projection

    def project(self, points: np.ndarray) -> np.ndarray:
        """Pixels (n, 2) from the top left. Points behind the eye land far away."""
        clip = np.atleast_2d(points) @ self.matrix[: len(self.centre)] + self.matrix[3]
        flat = np.where(clip[:, 3:] > 0.05, clip[:, :2] / np.maximum(clip[:, 3:], 0.05), 1e4)
        return (flat * (1, -1) + 1) * (self.width / 2, self.height / 2)

    def unproject(self, x: float, y: float) -> np.ndarray:
        """The point under a pixel, in the plane through the centre that faces the eye."""
        across = np.array([x - self.width / 2, self.height / 2 - y]) / self.pixels_per_site
        return self.centre + (across @ self.basis[:2])[: len(self.centre)]

    def visible(self) -> np.ndarray:
        """A box (2, d) about the centre that fills the view."""
        half = np.array([self.width, self.height]) / 2 / self.pixels_per_site
        half = half if len(self.centre) == 2 else half.max()
        return np.stack([self.centre - half, self.centre + half])

    def approaching(self, goal: "Camera", share: float) -> "Camera":
        """`share` of the way to `goal`, or the goal itself once the difference cannot be seen."""
        zoom, away = math.log(goal.span / self.span), goal.centre - self.centre
        if share >= 1 or (abs(zoom) < 2e-3 and abs(away).max() < 5e-4 * goal.span):
            return goal
        span = self.span * math.exp(share * zoom)
        # While zooming far, pan in step with the span, so that neither end flies out of sight.
        pan = (span - self.span) / (goal.span - self.span) if abs(zoom) > 0.5 else share
        return replace(goal, centre=self.centre + pan * away, span=span)
