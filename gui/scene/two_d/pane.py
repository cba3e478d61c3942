"""Draws one 2D medium with its walkers."""

from concurrent.futures import Executor

from sierpinski.engine.simulation.trajectory import HeatMap
from sierpinski.gui.scene.common.camera import Camera
from sierpinski.gui.scene.common.colouring import Colouring
from sierpinski.gui.scene.common.gl import Programs, set_state
from sierpinski.gui.scene.common.legends import Legend, current_legend
from sierpinski.gui.scene.two_d.medium import Medium2D
from sierpinski.gui.scene.two_d.path import PathLayer
from sierpinski.gui.scene.two_d.walkers import CrowdLayer
from sierpinski.gui.state.display import Walkers
from sierpinski.gui.state.frame import Frame


class Pane2D:
    """Builds and draws one pane of a 2D scene. Dye is built by `executor`, or synchronously if that is None."""

    ready = True  # nothing that it needs is slow to build
    faded_in = 1.0

    def __init__(self, pane: int, programs: Programs, executor: Executor | None) -> None:
        self._pane = pane
        self._colouring = Colouring(pane, executor)
        self._medium, self._crowd, self._path = Medium2D(programs), CrowdLayer(programs), PathLayer(pane, programs)

    @property
    def busy(self) -> bool:
        """Whether the picture will change even if the frame does not."""
        return self._colouring.busy

    @property
    def heat_map(self) -> HeatMap | None:
        """The most recently drawn heat map, if any."""
        return self._path.heat_map

    def key(self, frame: Frame) -> str:
        """The caption that says what is drawn. A 2D picture needs one only for a stay."""
        return "Blue lines are the walls that it met" if frame.stay and frame.path_in(self._pane) else ""

    def legend(self, frame: Frame) -> Legend | None:
        if current := frame.current_in(self._pane):
            return current_legend(current.axis)
        return self._path.legend if frame.path_in(self._pane) else self._colouring.legend

    def update(self, frame: Frame) -> None:
        """Request the dye that this frame needs, and collect whatever has been built. It makes no OpenGL calls."""
        self._colouring.update(frame)

    def draw(self, frame: Frame, camera: Camera, scale: float) -> None:
        set_state(blend=True)
        paint = self._colouring.paint
        self._medium.draw(frame, self._pane, camera, scale, paint.field if paint else None)
        if frame.display.walkers in (Walkers.TRAILS, Walkers.DOTS) and not (frame.stay and frame.path_in(self._pane)):
            self._crowd.draw(frame, self._pane, camera, scale)
        self._path.draw(frame, camera, scale)
