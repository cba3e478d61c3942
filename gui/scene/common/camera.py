"""The camera, which projects sites to pixels.

Positions are relative to the walkers' origin, since float32 cannot hold absolute site coordinates.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

NEAREST, FARTHEST = 4.0, 1e13  # spans, in sites
_NEAR_PLANE, _FAR_PLANE = 0.2, 40.0  # from the eye, in spans
_LEAST_DEPTH = 0.05  # as a fraction of the centre's depth. A point nearer than this counts as behind the eye,
_FAR_OFF_SCREEN = 1e4  # and is put this many half-widths away.
_UNSEEN_ZOOM, _UNSEEN_PAN = 2e-3, 5e-4  # in the logarithm of the span; and in spans
_FAR_ZOOM = 0.5


def contains(outer: np.ndarray, inner: np.ndarray) -> bool:
    """Whether the box `outer` contains the box `inner`. Each is its lowest and highest corner (2, d)."""
    return bool((outer[0] <= inner[0]).all() and (inner[1] <= outer[1]).all())


def smoothstep(low: float | np.ndarray, high: float | np.ndarray, value: float | np.ndarray) -> np.ndarray:
    """A smooth ramp from 0 at `low` to 1 at `high`, with zero slope at both ends."""
    share = np.clip((value - low) / (high - low), 0, 1)
    return share * share * (3 - 2 * share)


@dataclass(frozen=True, eq=False)
class Camera:
    """An immutable viewpoint and viewport size, which maps between sites and pixels.

    In 2D, y runs down the screen as a picture's rows do. In 3D, z is up, and a slice seen from above looks as it does
    in 2D.
    """

    centre: np.ndarray  # (d,), in sites
    span: float  # sites across the shorter side
    azimuth: float = 0.0  # degrees
    elevation: float = 0.0
    width: float = 1.0  # pixels
    height: float = 1.0
    distance: float = 2.1  # from the eye to the centre, in spans. The nearer, the stronger the perspective.

    @property
    def pixels_per_site(self) -> float:
        return min(self.width, self.height) / self.span

    @cached_property
    def basis(self) -> np.ndarray:
        """The camera's axes, as the rows of a (3, 3) array: right, up, and towards the eye."""
        if len(self.centre) == 2:
            return np.diag([1.0, -1.0, 0.0])
        azimuth, elevation = math.radians(self.azimuth), math.radians(self.elevation)
        right = np.array([math.cos(azimuth), -math.sin(azimuth), 0])
        level = np.array([math.sin(azimuth), math.cos(azimuth), 0])  # towards the eye, along the ground
        vertical = np.array([0.0, 0.0, 1.0])
        up = vertical * math.cos(elevation) - level * math.sin(elevation)
        return np.stack([right, up, level * math.cos(elevation) + vertical * math.sin(elevation)])

    @property
    def eye(self) -> np.ndarray:
        return self.centre + self.distance * self.span * self.basis[2]

    @cached_property
    def matrix(self) -> np.ndarray:
        """The (4, 4) view-projection matrix: clip coordinates are [x, y, z, 1] @ matrix."""
        view = np.eye(4)
        view[:3, :3] = self.basis.T / self.span
        view[3, :3] = -self.centre @ view[: len(self.centre), :3]
        x, y = 2 * min(self.width, self.height) / np.array([self.width, self.height])
        near, far = _NEAR_PLANE, _FAR_PLANE
        projection = np.diag([x, y, -(far + near) / (far - near) / self.distance, 1.0])
        projection[2, 3] = -1 / self.distance
        projection[3, 2] = ((far + near) - 2 * far * near / self.distance) / (far - near)
        return view @ projection

    def lens(self, local_origin: np.ndarray) -> dict[str, np.ndarray | float]:
        """The uniforms of lens.glsl, for vertices that are given relative to `local_origin`, and so stay small."""
        view = np.eye(4)
        view[:3, :3] = self.basis.T / self.span
        view[3, :3] = (local_origin - self.centre) @ view[:3, :3]
        zoom = 2 * min(self.width, self.height) / np.array([self.width, self.height])
        return {"view": view, "zoom": zoom, "eye_distance": self.distance}

    def in_view(self, points: np.ndarray) -> np.ndarray:
        """Transform points (n, 3) to view space: right, up and towards the eye, in spans from the centre."""
        return (points - self.centre) @ (self.basis.T / self.span)

    def sees(self, points: np.ndarray, radii: np.ndarray | float) -> np.ndarray:
        """Whether each sphere may be at least partly on screen, for frustum culling. Points and radii are in sites."""
        view = self.basis / self.span
        right, up, near = view @ points.T - (view @ self.centre)[:, None]
        margin = 1.5 * np.asarray(radii) / self.span  # more than its radius, since the view's sides slope
        half_view = (self.distance - near) / self.distance / (2 * min(self.width, self.height))
        return (abs(right) < half_view * self.width + margin) & (abs(up) < half_view * self.height + margin)

    def project(self, points: np.ndarray) -> np.ndarray:
        """Project points, in sites, to pixels (n, 2) from the top left. Points behind the eye land far off screen."""
        clip = np.atleast_2d(points) @ self.matrix[: len(self.centre)] + self.matrix[3]
        depth = clip[:, 3:]
        on_screen = np.where(depth > _LEAST_DEPTH, clip[:, :2] / np.maximum(depth, _LEAST_DEPTH), _FAR_OFF_SCREEN)
        return (on_screen * (1, -1) + 1) * (self.width / 2, self.height / 2)

    def unproject(self, x: float, y: float) -> np.ndarray:
        """The point under a pixel, in the plane through the centre that faces the eye."""
        across = np.array([x - self.width / 2, self.height / 2 - y]) / self.pixels_per_site
        return self.centre + (across @ self.basis[:2])[: len(self.centre)]

    def visible(self) -> np.ndarray:
        """The bounding box (2, d), in sites, of the region in view about the centre."""
        half = np.array([self.width, self.height]) / 2 / self.pixels_per_site
        half = half if len(self.centre) == 2 else half.max()
        return np.stack([self.centre - half, self.centre + half])

    def approaching(self, goal: "Camera", share: float) -> "Camera":
        """A camera moved the fraction `share` of the way to `goal`, or `goal` itself once the two look the same."""
        zoom, away = math.log(goal.span / self.span), goal.centre - self.centre
        if share >= 1 or (abs(zoom) < _UNSEEN_ZOOM and abs(away).max() < _UNSEEN_PAN * goal.span):
            return goal
        span = self.span * math.exp(share * zoom)
        # While zooming far, pan in step with the span, so that neither end flies out of sight.
        pan = (span - self.span) / (goal.span - self.span) if abs(zoom) > _FAR_ZOOM else share
        distance = self.distance * (goal.distance / self.distance) ** share
        return replace(goal, centre=self.centre + pan * away, span=span, distance=distance)
