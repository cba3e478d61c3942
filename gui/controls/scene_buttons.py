"""The buttons in the top right corner of the scene. Only those that apply are shown."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from sierpinski.gui.controls.scene_actions import SceneActions
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.display import Space
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import Choice, button, signals_blocked, slider
from sierpinski.gui.widgets.layout import fill, row, tight_column

_CUTOUT_NAMES = {"none": "Whole", "half": "Half cut", "quarter": "Quarter cut"}
_CUT_NOTCHES = 100
_MARGIN, _SPACING = 10, 4


class SceneButtons(QWidget):
    """The column of camera, dye, viewpoint and cut controls that floats over the scene."""

    def __init__(self, model: Model, scene: SceneWidget, actions: SceneActions) -> None:
        super().__init__(scene)
        self._model, self._scene, self._actions = model, scene, actions
        self._buttons = {each: each.make_button() for each in (actions.zoom_to_walkers, actions.dye, actions.follow)}
        self.fit, self.dye, self.follow = self._buttons.values()
        tip = "Look from within the medium, with its holes drawn as obstacles (I)"
        self.inside = button("Inside", tip, lambda: actions.set_viewpoint("inside"), checkable=True)
        tip = "Look from outside, with the conducting sites as a solid block, coloured by any released walkers (I)"
        self.solid = button("Solid", tip, lambda: actions.set_viewpoint("solid"), checkable=True)
        tip = "The part that is cut out of the block (C)"
        self.cutout = Choice(tip, lambda cutout: model.change_view(cutout=cutout), _CUTOUT_NAMES)
        self.cut = slider(
            "The position of the cut", _CUT_NOTCHES, lambda notch: model.change_view(cut=notch / _CUT_NOTCHES)
        )
        self._viewpoints = row(self.inside, self.solid)
        column = tight_column(self)
        column.setSpacing(_SPACING)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        fill(column, *self._buttons.values(), self._viewpoints, self.cutout, self.cut)
        model.changed.connect(self._follow_model)
        scene.resized.connect(self._follow_model)
        self._follow_model()

    def _follow_model(self) -> None:
        view, space = self._model.view, self._model.display.space
        for action, its_button in self._buttons.items():
            action.update_button(its_button)
        self._viewpoints.setVisible(self._model.display.has_viewpoints)
        self.inside.setEnabled(self._actions.has_both_viewpoints())
        self.inside.setChecked(space is Space.INSIDE)
        self.solid.setChecked(space is Space.SOLID)
        self.cutout.setVisible(space is Space.SOLID)
        self.cutout.pick(view.cutout)
        self.cut.setVisible(space is Space.SOLID and view.cutout != "none")
        with signals_blocked(self.cut):
            self.cut.setValue(round(_CUT_NOTCHES * view.cut))
        self.adjustSize()
        self.move(self._scene.width() - self.width() - _MARGIN, _MARGIN)
        self._scene.covered = self.geometry()
