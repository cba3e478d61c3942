"""The buttons in the top right corner of the scene. Only those that apply are shown."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from sierpinski.engine.modes import Viewpoint
from sierpinski.gui.controls.scene_actions import SceneActions
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.display import Space
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import Choice, signals_blocked, slider
from sierpinski.gui.widgets.layout import fill, tight_column

_VIEWPOINT_NAMES = {
    "inside": "Inside",
    "solid": "Solid",
    "see_through": "See-through",
    "walls": "Nearby walls",
    "hidden": "No medium",
}
_VIEWPOINT_TIP = (
    "How the medium is drawn: from inside, with its holes as obstacles; as a solid or see-through block of its "
    "conducting sites; as only the walls near the path; or not at all (I)"
)
_COLOURINGS = {"time": "By time", "residence": "By residence", "heat": "Map of visits", "time_spent": "Map of time"}
_CUTOUT_NAMES = {"none": "Whole", "half": "Half cut", "quarter": "Quarter cut"}
_CUT_NOTCHES = 100
_MARGIN, _SPACING = 10, 4


class SceneButtons(QWidget):
    """The column of camera and display controls that floats over the scene."""

    def __init__(self, model: Model, scene: SceneWidget, actions: SceneActions) -> None:
        super().__init__(scene)
        self._model, self._scene, self._actions = model, scene, actions
        shown = (actions.zoom_to_walkers, actions.zoom_to_hops, actions.dye, actions.follow, actions.slices)
        self._buttons = {action: action.make_button() for action in shown}
        self.fit, self.hops, self.dye, self.follow, self.slices = self._buttons.values()
        self.viewpoint: Choice[Viewpoint] = Choice(_VIEWPOINT_TIP, actions.set_viewpoint)
        self.colouring = Choice("How the path is drawn", lambda way: model.change_view(path=way), _COLOURINGS)
        tip = "The part that is cut out of the block (C)"
        self.cutout = Choice(tip, lambda cutout: model.change_view(cutout=cutout), _CUTOUT_NAMES)
        self.cut = slider(
            "The position of the cut", _CUT_NOTCHES, lambda notch: model.change_view(cut=notch / _CUT_NOTCHES)
        )
        column = tight_column(self)
        column.setSpacing(_SPACING)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        fill(column, *self._buttons.values(), self.viewpoint, self.cutout, self.cut, self.colouring)
        model.changed.connect(self._follow_model)
        scene.resized.connect(self._follow_model)
        self._follow_model()

    def _follow_model(self) -> None:
        view, space = self._model.view, self._model.display.space
        for action, its_button in self._buttons.items():
            action.update_button(its_button)
        possible = self._actions.viewpoints
        self.viewpoint.setVisible(len(possible) > 1)
        self.viewpoint.offer({viewpoint: _VIEWPOINT_NAMES[viewpoint] for viewpoint in possible}, space.viewpoint)
        self.colouring.setVisible(self._model.inspection is not None)
        self.colouring.pick(view.path)
        self.cutout.setVisible(space is Space.SOLID)
        self.cutout.pick(view.cutout)
        self.cut.setVisible(space is Space.SOLID and view.cutout != "none")
        with signals_blocked(self.cut):
            self.cut.setValue(round(_CUT_NOTCHES * view.cut))
        self.adjustSize()
        self.move(self._scene.width() - self.width() - _MARGIN, _MARGIN)
        self._scene.covered = self.geometry()
