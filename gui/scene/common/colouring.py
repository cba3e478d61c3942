"""The scalar field that colours a pane's medium: the walkers' density (dye), or in 3D a heat map or the current."""

from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from sierpinski.engine.geometry import fields
from sierpinski.engine.geometry.block import Block
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.trajectory import HeatMap, Trajectory
from sierpinski.gui.background.builder import Builder
from sierpinski.gui.scene.common.legends import Legend, current_legend, dye_legend, heat_legend
from sierpinski.gui.state.display import Walkers
from sierpinski.gui.state.frame import Frame

_PAUSE_SECONDS = 0.06  # between builds, so that dye does not take a whole core
_HEAT_CELLS_ACROSS = 32  # coarse, or a cut would pass between most of the sites visited


class Paint(NamedTuple):
    """A scalar field, and the colour map with which it is drawn on the medium."""

    field: fields.Field
    ramp: str  # a role in themes.toml
    opaque: bool  # whether it is opaque even where the field is 0. Otherwise it fades out there, as dye does.


class _Coloured(NamedTuple):
    """A finished colouring: the paint, its legend, and the heat map that it came from, if any."""

    paint: Paint
    legend: Legend
    heat_map: HeatMap | None = None


def _dye(medium: Medium, origin: np.ndarray, shifts: np.ndarray) -> _Coloured:
    field = fields.dye(medium, origin, shifts)
    return _Coloured(Paint(field, "dye", opaque=False), dye_legend(field.highest / fields.DYE_RANGE, field.highest))


def _heat_map(path: Trajectory, is_time: bool) -> _Coloured:
    heat = path.heat_map(path.bounds, _HEAT_CELLS_ACROSS, is_time)
    field = fields.heat(heat.values, heat.corner, heat.cell)
    return _Coloured(Paint(field, "dye", opaque=False), heat_legend(heat, "dye"), heat)


def _current(frame: Frame, block: Block) -> _Coloured:
    assert frame.current
    field = fields.current(frame.media[0], frame.current.shades, block.corner, frame.origin(0))
    return _Coloured(Paint(field, "heat", opaque=True), current_legend(frame.current.axis))


class Colouring:
    """Keeps one pane's colour field up to date. Fields are built by `executor`, or synchronously if that is None."""

    def __init__(self, pane: int, executor: Executor | None) -> None:
        self._pane = pane
        self._builder: Builder[_Coloured] = Builder(executor, _PAUSE_SECONDS)
        self._kind: object = None

    @property
    def busy(self) -> bool:
        return self._builder.busy

    @property
    def paint(self) -> Paint | None:
        return self._builder.value.paint if self._builder.value else None

    @property
    def legend(self) -> Legend | None:
        return self._builder.value.legend if self._builder.value else None

    @property
    def heat_map(self) -> HeatMap | None:
        return self._builder.value.heat_map if self._builder.value else None

    def update(self, frame: Frame, block: Block | None = None) -> None:
        """Request the field that this frame needs. `block` is the part of the medium that a 3D pane shows."""
        snapshot, pane = frame.snapshot, self._pane
        shows_dye, path = frame.display.walkers is Walkers.DYE, frame.heat_path_in(pane)
        kind = frame.place, shows_dye, path is not None, frame.current
        if kind != self._kind:
            self._kind = kind
            self._builder.clear()
        if shows_dye:
            crowd = snapshot.crowds[pane]
            self._builder.want(snapshot.time, partial(_dye, frame.media[pane], crowd.origin, crowd.shifts))
        elif block and frame.current_in(pane):
            self._builder.want(block.corner, partial(_current, frame, block))
        elif block and path:
            is_time = frame.view.path == "time_spent"
            self._builder.want((path.walker, path.first, path.steps, is_time), partial(_heat_map, path, is_time))
