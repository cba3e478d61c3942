"""What is drawn of an inspected or pinned path: the bonds that it crossed, or from farther out the cells it visited."""

import numpy as np

from sierpinski.engine.simulation.trajectory import Footprint, Trajectory
from sierpinski.gui.scene.common.camera import Camera, contains
from sierpinski.gui.scene.common.legends import Legend
from sierpinski.gui.state.display import Aim
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.system.opengl import LARGEST_TEXTURE

_MARGIN, _MOST_ZOOMING_IN = 0.08, 1.3  # the margin around the view; and the zoom factor that forces a rebuild
_SHORTEST_RANGE = 1e-9
# In pixels at scale 1
_BONDS_FROM = {2: 3.0, 3: 5.0}  # to a site, by dimension
_SMALLEST_CELL = {2: 1.2, 3: 4.0}
_CLOSE_UP = 12.0  # to a site. So near in 3D, a tangle's farthest bonds are left out, and its bonds do not become cells.
_MOST_IN_3D = 6000  # bonds or cells
_MOST_ACROSS_IN_3D = 128  # sites or cells
_MOST_ACROSS_IN_2D = LARGEST_TEXTURE - 8  # each is a texel, and the texture has a border


class PathBox:
    """Tracks the region for which a path's drawing was built, to tell when it must be rebuilt."""

    def __init__(self) -> None:
        self.box = np.zeros((2, 2))  # in sites
        self._made_for: object = None
        self._steps = 0

    def update(self, frame: Frame, path: Trajectory, camera: Camera, unseen_steps: int = 0) -> bool:
        """Move the box if the path's drawing must be rebuilt, and return whether it must.

        That is so when the path or its colouring has changed, or the view has left the box or zoomed far into it. The
        path may first grow by `unseen_steps`.
        """
        view = camera.visible()
        size = view[1] - view[0]
        wanted = frame.snapshot.number, path.medium, path.walker, path.first, frame.view.path, frame.theme.name
        is_the_same = wanted == self._made_for and 0 <= path.steps - self._steps <= unseen_steps
        too_coarse = (self.box[1] - self.box[0]).max() > _MOST_ZOOMING_IN * size.max()
        if is_the_same and contains(self.box, view) and not too_coarse:
            return False
        self._made_for, self._steps = wanted, path.steps
        self.box = np.stack([np.floor(view[0] - _MARGIN * size), np.ceil(view[1] + _MARGIN * size)]).astype(np.int64)
        return True


def footprint_for(path: Trajectory, box: np.ndarray, pixels_per_site: float) -> Footprint:
    """The part of a path in `box` (2, d), as bonds if sites can be seen at scale 1, and otherwise as cells."""
    dim, sites_across = path.medium.dim, float(np.ptp(box, axis=0).max())
    cells_across = sites_across * pixels_per_site / _SMALLEST_CELL[dim]
    if dim == 2:
        has_bonds = pixels_per_site >= _BONDS_FROM[dim] and sites_across <= _MOST_ACROSS_IN_2D
        return path.bonds(box) if has_bonds else path.cells(box, min(cells_across, _MOST_ACROSS_IN_2D))
    if np.ptp(np.clip(box, *path.bounds), axis=0).max() <= _MOST_ACROSS_IN_3D and pixels_per_site >= _BONDS_FROM[dim]:
        bonds = path.bonds(box)
        if len(bonds.t) <= _MOST_IN_3D or pixels_per_site >= _CLOSE_UP:
            return bonds.only(np.argsort(np.linalg.norm(bonds.start - box.mean(axis=0), axis=1))[:_MOST_IN_3D])
    cells = path.cells(box, min(cells_across, _MOST_ACROSS_IN_3D))
    while len(cells.t) > _MOST_IN_3D:
        cells = cells.in_larger_cells()
    return cells


class PathMarks:
    """The visible part of a path, and the scale of its colours. `ramp` is their key in themes.toml."""

    def __init__(self, ramp: str) -> None:
        self.footprint = Footprint.empty(3)
        self._is_by_residence, self._low, self._high = False, 0.0, 1.0  # the legend's quantity and ends
        self.legend = Legend("", ramp, "", "")
        self._ramp, self._made_in = ramp, PathBox()

    def update(self, frame: Frame, path: Trajectory, camera: Camera, scale: float) -> bool:
        """Rebuild the marks and legend if they are out of date, and return whether they were."""
        cell = self.footprint.cell
        unseen_steps = cell**2 - 1 if cell and not frame.is_rewound else 0  # fewer seldom reach another cell
        if not self._made_in.update(frame, path, camera, unseen_steps):
            return False
        self.footprint = marks = footprint_for(path, self._made_in.box, camera.pixels_per_site / scale)
        if frame.view.path == "residence":
            # The scale spans at least the residence times of a site with no blocked neighbours and one with two.
            low = marks.residence.min(initial=1 / (2 * frame.dim))
            high = marks.residence.max(initial=1 / (2 * frame.dim - 2))
            self.legend = Legend("residence time", self._ramp, f"{low:,.2f}", f"{high:,.2f}")
        else:
            low, high = path.ends.t
            if frame.display.aim is Aim.WALKER:  # all that is near it may be from the last moments of a long path
                low = marks.t.min(initial=high)
            title = "time of last visit" if marks.cell else "time of last crossing"
            self.legend = Legend(title, self._ramp, f"{low:,.0f}", f"{high:,.0f}")
        self._is_by_residence, self._low, self._high = frame.view.path == "residence", low, high
        return True

    def shares_of(self, marks: Footprint) -> np.ndarray:
        """Each mark's place on the legend's colour map, from 0 to 1."""
        values = marks.residence if self._is_by_residence else marks.t
        return np.clip((values - self._low) / max(self._high - self._low, _SHORTEST_RANGE), 0, 1)
