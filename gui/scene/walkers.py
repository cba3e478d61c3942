"""Walkers, their trails, and the inspected walker's path."""

from typing import Any

import numpy as np

from sierpinski.engine.simulation.trajectory import Trajectory
from sierpinski.gui.scene.camera import Camera
from sierpinski.gui.scene.flat import draw_flat
from sierpinski.gui.scene.frame import Frame
from sierpinski.gui.scene.layers import Dots, Ribbons, Section, blend, tinted

MOST_SEGMENTS = 10_000
_DIMMED = 0.2


class CrowdLayer:
    def __init__(self) -> None:
        self._trails, self._dots = Ribbons(), Dots()

    def draw(self, frame: Frame, pane: int, camera: Camera, scale: float, ground: float) -> None:
        crowd, theme, path = frame.snapshot.crowds[pane], frame.theme, frame.snapshot.trajectory
        count, site = len(crowd.heads), camera.pixels_per_site
        strength = np.full(count, _DIMMED if path else 1.0, np.float32)
        if path and pane == 0:
            strength[path.walker] = 0  # the path layer draws it
        if frame.released:
            radius = scale * float(np.clip(19 * count**-0.27, 1.1, 5))
            self._dots.set(crowd.heads, tinted(theme.rgb(("first", "second")[pane]), 0.9 * strength, count))
            self._dots.draw(camera, max(radius, min(0.15 * site, 2 * radius)), ground=ground)
            return
        colours = theme.rgb("walkers")[np.arange(count) % len(theme.hex["walkers"])]
        if trails := crowd.trails:
            alpha = np.clip(1.25 * (1 - trails.age), 0, 1) ** 1.6 * strength[trails.owner]
            self._trails.set(trails.start, trails.end, tinted(colours[trails.owner], alpha, len(alpha)))
            self._trails.draw(camera, float(np.clip(0.45 * site, 2 * scale, 7 * scale)), ground)
        self._dots.set(crowd.heads, tinted(colours, strength, count))
        self._dots.draw(camera, float(np.clip(0.3 * site, 7 * scale, 14 * scale)), theme.rgb("head"), ground)


class PathLayer:
    """`legend` is (title, ramp, low, high) for whatever was last drawn."""

    def __init__(self, programs: dict[Any, Any]) -> None:
        self._line, self._head, self._cloud, self._map = Ribbons(), Dots(), Dots(), Section(programs)
        self._key: Any = None
        self._box = np.zeros((2, 2))
        self._grid: tuple[np.ndarray, int] = (np.zeros(2), 1)
        self.legend = ("", "ramp", "", "")

    def _set_line(self, frame: Frame, path: Trajectory, step: int, t: float) -> None:
        line = path.line(step, self._box, MOST_SEGMENTS)
        thinned = f", thinned to {line.gap} sites" if line.gap > 1 else ""
        if frame.view.path == "time":
            shares, self.legend = line.t / max(t, 1e-9), (f"time{thinned}", "ramp", "0", f"{t:,.0f}")
        else:
            high = line.residence.max(initial=0.5 / (frame.dim - 1))
            low = min(1 / (2 * frame.dim), line.residence.min(initial=1))
            shares = (line.residence - low) / (high - low)
            self.legend = (f"residence time{thinned}", "ramp", f"{low:.2g}", f"{high:.2g}")
        self._line.set(line.start, line.end, tinted(frame.theme.ramp("ramp", shares), 1, len(shares)))

    def _set_heat(self, frame: Frame, path: Trajectory, step: int) -> None:
        bounds = path.bounds()
        box = np.clip(self._box, bounds[0], bounds[1])
        visits, corner, cell = path.visits(step, box, 400 if frame.dim == 2 else 40)
        shares = np.log1p(visits) / np.log1p(max(visits.max(), 2))
        if frame.dim == 2:
            self._map.set(np.ones(visits.shape, bool), None, (255 * shares).astype(np.uint8), visits > 0)
        else:
            order = np.argsort(visits[visits > 0])[-25_000:]
            points, heat = (
                np.argwhere(visits)[order, ::-1] * cell + corner + (cell - 1) / 2,
                shares[visits > 0][order],
            )
            self._cloud.set(points, tinted(frame.theme.ramp("heat", heat), 0.35 + 0.65 * heat, len(heat)))
        self._grid = corner - 0.5, cell
        self.legend = (
            "visits" + f" to each {'×'.join([str(cell)] * frame.dim)} block" * (cell > 1),
            "heat",
            "1",
            f"{visits.max():,}",
        )

    def draw(self, frame: Frame, camera: Camera, scale: float, ground: float) -> None:
        path, moment, subject, theme = frame.snapshot.trajectory, frame.moment, frame.subject, frame.theme
        assert path and moment and subject is not None
        step, view, site = int(moment.step[0]), camera.visible(), camera.pixels_per_site
        key = frame.snapshot.number, path.walker, step, frame.view.path, theme.name
        fits = key == self._key and (self._box[0] <= view[0]).all() and (view[1] <= self._box[1]).all()
        if not fits or (self._box[1] - self._box[0]).max() > 1.5 * (view[1] - view[0]).max():
            self._key, self._box = key, view + 0.08 * (view[1] - view[0]) * np.array([[-1], [1]])
            self._set_heat(frame, path, step) if frame.view.path == "heat" else self._set_line(
                frame, path, step, moment.t[0]
            )
        blend()
        corner, cell = self._grid
        if frame.view.path != "heat":
            self._line.draw(camera, float(np.clip(0.3 * site, 1.8 * scale, 7 * scale)), ground)
        elif frame.dim == 2:
            box = np.stack([corner, corner + cell * np.array(self._map.shape)])
            draw_flat(self._map, camera, corner, cell, box, heat=theme.rgb("heat"), solid=None, hole=theme.rgb("hole"))
        else:
            self._cloud.draw(camera, float(np.clip(0.5 * cell * site, scale, 20 * scale)), ground=ground)
        self._head.set(subject[None], tinted(theme.rgb("first"), 1, 1))
        self._head.draw(camera, float(np.clip(0.3 * site, 8 * scale, 15 * scale)), theme.rgb("head"))
