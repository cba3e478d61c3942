"""Draws walkers in 3D: balls with tubes for trails, an inspected path, and the hops open to its walker."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sierpinski.engine.geometry.block import Block
from sierpinski.engine.geometry.fields import Field
from sierpinski.engine.kernels.paths import SHIFTS
from sierpinski.engine.simulation.trails import Trails
from sierpinski.engine.simulation.trajectory import Footprint, Trajectory, hop_odds
from sierpinski.gui.scene.common.camera import Camera, smoothstep
from sierpinski.gui.scene.common.gl import Programs, set_state, with_alpha
from sierpinski.gui.scene.common.path_marks import PathMarks
from sierpinski.gui.scene.common.primitives import Dots
from sierpinski.gui.scene.three_d.subject import LEADERS_HOPS, NEARBY, latest_hops, leading_walker
from sierpinski.gui.scene.three_d.tubes import Girth, Tubes
from sierpinski.gui.state.display import Aim, PathAs, Space, Walkers
from sierpinski.gui.state.frame import Frame

_TRAIL, _HEAD = Girth(0.24, 2.3, 6.5), Girth(0.72, 11, 19)
_TRAIL_BALL = Girth(0, 3.8, 3.8)
_WAY_OUT, _NEIGHBOUR = Girth(0.06, 2, 4), Girth(0.17, 5, 11)
_SHEATH, _SHEATHED_HEAD = Girth(0.46, 2.3, 16), Girth(0.95, 8, 26)  # round a cluster's strands, which they light up
_RELEASE_MARK, _PLUMB_LINE, _PLUMB_FOOT = Girth(0.5, 4, 8), Girth(0, 1.2, 1.2), Girth(0, 4, 4)
_WIRE, _HEAD_ON_A_WIRE = Girth(0.11, 1.6, 5), Girth(0.42, 8, 17)  # thin, so that the walls show between them
_BALL_TO_A_CELL, _CELL_BALL = 0.42, (2.3, 7)  # the radius of a visited cell's ball: in cells; and its range in pixels
_MOST_TRAIL_SEGMENTS = 700
_HOPS_FROM = 3.0  # pixels to a site, at scale 1. Further out, a trail is of balls, and reaches further back.
_BALLS_TO_A_HOP = 3  # so many balls take the place of each hop then
_AROUND_A_STAY, _FAINT_TAPER = 1, 0.4  # how far out the rest of the path is drawn, in sites; and how thick
_THINNEST_TAIL, _TAIL = 0.3, 0.35  # a trail tapers to this fraction of its radius, over this fraction of its length
_PATH_OVER_HEAT_TAPER, _HEAD_OUTSIDE_TAPER = 0.7, 0.5
_GONE_OUTSIDE = 0.06  # of the block's side
_MARKED_UNTIL_RMS = 5  # sites
_CROWD_RADIUS, _CROWD_ALPHA, _MOST_CROWD_DOTS = 2.0, 0.9, 6000
_PLAIN_ALPHA, _FAINT_ALPHA = 0.92, 0.6  # of balls and rods where they are hidden
_TO_THE_WALL = 0.5  # of a hop


class _Segments(NamedTuple):
    """The line segments of a trail or path, each with a colour and a factor for its radius."""

    start: np.ndarray  # (n, 3)
    end: np.ndarray
    colours: np.ndarray  # (n, 3)
    taper: np.ndarray  # (n,)


def _one_trail(trails: Trails, walker: int, colour: np.ndarray, most: int, from_afar: bool) -> _Segments:
    """A walker's latest hops, the newest first; or `from_afar`, balls on sites spaced along its whole trail."""
    newest_first = latest_hops(trails, walker)
    start, end = trails.start[newest_first[:most]], trails.end[newest_first[:most]]
    if from_afar:
        earlier = trails.earlier.owner == walker
        sites = np.vstack([trails.end[newest_first], trails.earlier.sites[earlier][::-1]])
        ages = np.concatenate([trails.age[newest_first], trails.earlier.age[earlier][::-1]])
        evenly_in_time = np.linspace(0, ages.max(initial=0), _BALLS_TO_A_HOP * most, endpoint=False)
        start = end = sites[np.unique(np.searchsorted(ages, evenly_in_time))] if len(sites) else sites
    from_the_tail = np.arange(len(start), 0, -1) / max(_TAIL * len(start), 1)
    taper = _THINNEST_TAIL + (1 - _THINNEST_TAIL) * np.minimum(from_the_tail, 1)
    return _Segments(start, end, np.broadcast_to(colour, start.shape), taper)


class Walkers3D:
    """Draws one 3D pane's walkers, their trails, and the inspected and pinned paths."""

    def __init__(self, pane: int, programs: Programs) -> None:
        self.path, self._faint, self._pinned = (PathMarks("tube_ramp") for _ in range(3))
        self._pane = pane
        self._tubes, self._crowd = Tubes(programs), Dots(programs)
        self._block: Block | None = None  # the block that the solid view shows

    def _fading_outside(self, frame: Frame, points: np.ndarray) -> np.ndarray | float:
        """A factor for each point's radius: 1 inside the solid view's block, falling quickly to 0 outside it.

        Out there, a trail would float in empty space.
        """
        if self._block is None:
            return 1.0
        outside = self._block.distance_outside(points - (self._block.corner - frame.origin(self._pane)))
        return smoothstep(_GONE_OUTSIDE * max(self._block.size), 0, outside)

    def _is_on_strands(self, frame: Frame) -> bool:
        is_sparse_block = frame.display.space is Space.SOLID and frame.media[self._pane].is_sparse
        return is_sparse_block and frame.display.path is not PathAs.HEAT_MAP

    def _add_line(self, frame: Frame, line: _Segments, camera: Camera, girth: Girth | None = None) -> None:
        taper = line.taper * self._fading_outside(frame, line.end)
        longest = float(abs(line.end - line.start).max(initial=0))
        seen = camera.sees(line.end, longest + 1) & (taper > 0)
        on_strands = self._is_on_strands(frame)
        through_a_block = frame.display.space is Space.SOLID and not on_strands  # much of it is then hidden
        alpha = frame.theme.number("buried_trail_alpha" if through_a_block else "hidden_trail_alpha")
        in_the_open = _WIRE if frame.display.space.has_near_walls else _TRAIL
        girth = girth or (_SHEATH if on_strands else in_the_open)
        self._tubes.add(line.start[seen], line.end[seen], line.colours[seen], girth, alpha, taper[seen])

    def _add_heads(self, frame: Frame, heads: np.ndarray, colours: np.ndarray) -> None:
        taper = np.maximum(self._fading_outside(frame, heads), _HEAD_OUTSIDE_TAPER)
        girth = _HEAD_ON_A_WIRE if frame.display.space.has_near_walls else _HEAD
        girth = _SHEATHED_HEAD if self._is_on_strands(frame) else girth
        self._tubes.add_balls(
            heads, colours, girth, _PLAIN_ALPHA if frame.display.space is Space.SOLID else _FAINT_ALPHA, taper
        )

    def _add_plumb_lines(self, frame: Frame, camera: Camera) -> None:
        """Add guide lines from the leading walker to an uncut block's near faces, to show how deep inside it is."""
        if self._block is None or any(self._block.cut) or frame.media[self._pane].is_sparse:
            return
        walker = leading_walker(frame, self._pane)
        low, high = self._block.bounds(frame.origin(self._pane))
        feet = np.where(np.eye(3, dtype=bool), np.where(camera.basis[2] > 0, high, low), walker)
        colour = frame.theme.rgb("ball")
        self._tubes.add(np.tile(walker, (3, 1)), feet, colour, _PLUMB_LINE, _FAINT_ALPHA)
        self._tubes.add_balls(feet, colour, _PLUMB_FOOT, _PLAIN_ALPHA)

    def _add_followed_walkers(self, frame: Frame, camera: Camera, scale: float) -> None:
        crowd, palette = frame.snapshot.crowds[self._pane], frame.theme.rgb("tubes")
        colours = palette[np.arange(len(crowd.heads)) % len(palette)]
        paler = (colours + frame.theme.rgb("head_tint")) / 2  # so that heads stand out from their trails
        self._add_heads(frame, crowd.heads, paler)
        if crowd.trails:
            most = [min(LEADERS_HOPS, _MOST_TRAIL_SEGMENTS // len(colours))] * len(colours)
            is_riding = frame.display.aim is Aim.WALKER
            if is_riding and len(colours) > 1:  # the trails of the others would only hide that of the first
                others = (_MOST_TRAIL_SEGMENTS - LEADERS_HOPS) // (len(colours) - 1)
                most = [LEADERS_HOPS] + [others] * (len(colours) - 1)
            from_afar = camera.pixels_per_site / scale < _HOPS_FROM
            parts = [
                _one_trail(crowd.trails, walker, colour, most[walker], from_afar)
                for walker, colour in enumerate(colours)
            ]
            if is_riding:  # the followed walker's trail is coloured by age, as an inspected path is
                by_age = frame.theme.ramp("tube_ramp", np.linspace(1, 0, len(parts[0].start)))
                parts[0] = parts[0]._replace(colours=by_age)
            together = _Segments(*map(np.concatenate, zip(*parts, strict=True)))
            self._add_line(frame, together, camera, _TRAIL_BALL if from_afar else None)

    def _add_marks(self, frame: Frame, marks: Footprint, colours: np.ndarray, camera: Camera, taper: ArrayLike) -> None:
        """Add a tube for each of a path's bonds, or a ball in each of its cells."""
        line = _Segments(
            marks.start, marks.end, np.broadcast_to(colours, marks.start.shape), np.full(len(marks.t), taper)
        )
        self._add_line(frame, line, camera, Girth(_BALL_TO_A_CELL * marks.cell, *_CELL_BALL) if marks.cell else None)

    def _add_path(self, frame: Frame, camera: Camera, scale: float, heat: Field | None) -> None:
        assert frame.bright_path
        self.path.update(frame, frame.bright_path, camera, scale)
        marks = self.path.footprint
        taper: float | np.ndarray
        if heat:  # a cut would miss most of the path, so that is coloured too
            colours, taper = frame.theme.ramp("dye", heat.shares_at(marks.end)), _PATH_OVER_HEAT_TAPER
        else:
            colours, taper = frame.theme.ramp("tube_ramp", self.path.shares_of(marks)), 1.0
        if frame.display.space is Space.WALLS and frame.display.aim is Aim.WALKER:  # it ends where its walls do
            taper *= smoothstep(1.1 * NEARBY, 0.9 * NEARBY, np.linalg.norm(camera.in_view(marks.end), axis=1))
        self._add_marks(frame, marks, colours, camera, taper)
        if frame.faint_path and frame.stay:
            self._faint.update(frame, frame.faint_path, camera, scale)
            around = self._faint.footprint.within(frame.stay.box + np.array([[-_AROUND_A_STAY], [_AROUND_A_STAY]]))
            self._add_marks(frame, around, frame.theme.rgb("faint_path"), camera, _FAINT_TAPER)

    def _add_pinned_walker(self, frame: Frame, path: Trajectory, camera: Camera, scale: float) -> None:
        self._pinned.update(frame, path, camera, scale)
        self._add_marks(frame, self._pinned.footprint, frame.theme.rgb("pinned"), camera, taper=1.0)
        self._add_heads(frame, path.last_site[None].astype(float), frame.theme.rgb("pinned"))

    def _add_ways_out(self, frame: Frame) -> None:
        """Add a rod to each open neighbour of the inspected walker, and a stub towards each blocked one."""
        assert frame.path
        site = frame.path.last_site
        chances, _ = hop_odds(frame.path.medium, frame.path.origin + site)
        is_open = chances[:, None] > 0
        tips = site + SHIFTS[: len(chances)] * np.where(is_open, 1, _TO_THE_WALL)
        colours = np.where(is_open, frame.theme.rgb("open"), frame.theme.rgb("blocked"))
        self._tubes.add(np.tile(site, (len(tips), 1)), tips, colours, _WAY_OUT, _FAINT_ALPHA)
        self._tubes.add_balls(tips, colours, _NEIGHBOUR, _PLAIN_ALPHA)

    def _draw_release(self, frame: Frame, camera: Camera, scale: float) -> None:
        """Draw a released crowd's dots, if any, and mark the release site until the crowd has spread enough to see."""
        crowd = frame.snapshot.crowds[self._pane]
        if frame.display.walkers is Walkers.DOTS:
            points = crowd.heads[:_MOST_CROWD_DOTS]
            set_state(blend=True, depth="less", write_depth=False)
            self._crowd.draw(
                points,
                with_alpha(frame.theme.rgb(frame.colours[self._pane]), _CROWD_ALPHA, len(points)),
                camera,
                _CROWD_RADIUS * scale,
            )
        if crowd.rms < _MARKED_UNTIL_RMS:
            origin = np.zeros((1, 3))
            self._tubes.add_balls(origin, frame.theme.rgb("ball"), _RELEASE_MARK, _PLAIN_ALPHA)

    def draw(
        self, frame: Frame, camera: Camera, scale: float, at_hop_scale: bool, block: Block | None, field: Field | None
    ) -> None:
        """Draw the walkers and their paths.

        Call it after drawing the medium, whose depth decides what is hidden. `block` and `field` are the solid view's.
        """
        self._block = block
        if pinned := frame.pinned_path_in(self._pane):
            self._add_pinned_walker(frame, pinned, camera, scale)
        if frame.path_in(self._pane):
            self._add_path(frame, camera, scale, field if frame.display.path is PathAs.HEAT_MAP else None)
            self._add_heads(frame, leading_walker(frame, self._pane)[None], frame.theme.rgb("ball"))
            self._add_plumb_lines(frame, camera)
            if at_hop_scale:
                self._add_ways_out(frame)
        elif frame.display.walkers in (Walkers.DOTS, Walkers.DYE):
            self._draw_release(frame, camera, scale)
        elif frame.display.walkers is Walkers.TRAILS and not pinned:
            self._add_followed_walkers(frame, camera, scale)
            self._add_plumb_lines(frame, camera)
        self._tubes.draw(camera, scale, frame.theme)
