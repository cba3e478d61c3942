"""The buttons in the top right corner of the scene. Only those that apply are shown."""

from PySide6.QtWidgets import (
    QVBoxLayout,
    QWidget,
)

from sierpinski.engine.simulation.scene import CUTOUTS
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.display import Space, needs_the_solid, resolve
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import (
    Choice,
    button,
    signals_blocked,
    slider,
)
from sierpinski.gui.widgets.layout import fill, row, tight_column

_CUTOUT_NAMES = {"none": "Whole", "half": "Half cut", "quarter": "Quarter cut"}
_CUT_NOTCHES = 100
_MARGIN, _SPACING = 10, 4


class SceneButtons(QWidget):
    def __init__(self, model: Model, scene: SceneWidget) -> None:
        super().__init__(scene)
        self._model, self._scene = model, scene
        self.fit = button("Zoom to walkers", "Let the camera keep all the walkers in view (F)", scene.zoom_to_walkers)
        self.dye = button("Dye", "Show the crowd's density, in place of its dots (D)", self.toggle_dye, checkable=True)
        tip = "Among the holes, which are drawn solid (I)"
        self.inside = button("Inside", tip, lambda: self._set_viewpoint("inside"), checkable=True)
        tip = "The medium itself as a block. A release dyes it. (I)"
        self.solid = button("Solid", tip, lambda: self._set_viewpoint("solid"), checkable=True)
        self.ride = button("Ride along", "Go along with one walker (A)", self.toggle_ride, checkable=True)
        self.cutout = Choice("What is cut out of the block (C)", self._set_cutout, _CUTOUT_NAMES)
        self.cut = slider("Where the cut is", _CUT_NOTCHES, self._move_cut)
        self._viewpoints = row(self.inside, self.solid)
        column = tight_column(self)
        column.setSpacing(_SPACING)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        fill(column, self.fit, self.dye, self.ride, self._viewpoints, self.cutout, self.cut)
        model.changed.connect(self._follow_model)
        scene.resized.connect(self._follow_model)
        self._follow_model()

    def _set_viewpoint(self, viewpoint: str) -> None:
        self._model.change_view(viewpoint=viewpoint, centre=None, span=None)

    def toggle_viewpoint(self) -> None:
        self._set_viewpoint("solid" if self._model.view.viewpoint == "inside" else "inside")

    def toggle_ride(self) -> None:
        self._model.change_view(ride=not self._model.view.ride, centre=None, span=None)

    def toggle_dye(self) -> None:
        self._model.change_view(dye=not self._model.view.dye)

    def _set_cutout(self, cutout: str) -> None:
        self._model.change_view(cutout=cutout)

    def next_cutout(self) -> None:
        """From the inside view, it first goes to the solid one."""
        view = self._model.view
        if view.viewpoint == "inside":
            self._set_viewpoint("solid")
        else:
            self._set_cutout(CUTOUTS[(CUTOUTS.index(view.cutout) + 1) % len(CUTOUTS)])

    def _move_cut(self, notch: int) -> None:
        self._model.change_view(cut=notch / _CUT_NOTCHES)

    def _follow_model(self) -> None:
        view, experiment = self._model.view, self._model.experiment
        is_3d, released = experiment.medium.dim == 3, experiment.mode == "release"
        inspecting = self._model.inspection is not None
        is_solid = resolve(experiment, view, inspecting, False, 0).space is Space.SOLID
        self.dye.setVisible(released and not is_3d)
        self.dye.setChecked(view.dye)
        self.ride.setVisible(is_3d and (inspecting or not released))
        self.ride.setChecked(view.ride)
        self._viewpoints.setVisible(is_3d)
        self.inside.setEnabled(not needs_the_solid(view, inspecting))
        self.inside.setChecked(not is_solid)
        self.solid.setChecked(is_solid)
        self.cutout.setVisible(is_solid)
        self.cutout.pick(view.cutout)
        self.cut.setVisible(is_solid and view.cutout != "none")
        with signals_blocked(self.cut):
            self.cut.setValue(round(_CUT_NOTCHES * view.cut))
        self.adjustSize()
        self.move(self._scene.width() - self.width() - _MARGIN, _MARGIN)
        self._scene.covered = self.geometry()
