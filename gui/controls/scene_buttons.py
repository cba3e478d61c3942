"""The buttons in the top right corner of the scene."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QVBoxLayout,
    QWidget,
)

from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.inputs import (
    button,
    signals_blocked,
    slider,
)
from sierpinski.gui.widgets.layout import fill

_CUT_NOTCHES = 100
_CUT_SLIDER_SIZE = QSize(22, 150)
_MARGIN = 10


class SceneButtons(QWidget):
    def __init__(self, model: Model, scene: SceneWidget) -> None:
        super().__init__(scene)
        self._model, self._scene = model, scene
        self.fit = button("Zoom to walkers", "Let the camera follow the walkers again (F)", scene.zoom_to_walkers)
        self.cutaway = button("Cut away", "Cut the medium open, or see through it (C)", self.toggle_cut, checkable=True)
        self.cut = slider("The height of the cutting plane", _CUT_NOTCHES, self._move_cut)
        self.cut.setOrientation(Qt.Orientation.Vertical)
        self.cut.setFixedSize(_CUT_SLIDER_SIZE)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        fill(column, self.fit, self.cutaway)
        column.addWidget(self.cut, 0, Qt.AlignmentFlag.AlignRight)
        model.changed.connect(self._follow_model)
        scene.resized.connect(self._follow_model)
        self._follow_model()

    def toggle_cut(self) -> None:
        self._model.change_view(cutaway=not self._model.view.cutaway)

    def _move_cut(self, notch: int) -> None:
        self._model.change_view(cut=notch / _CUT_NOTCHES)

    def _follow_model(self) -> None:
        view, is_3d = self._model.view, self._model.experiment.medium.dim == 3
        self.cutaway.setVisible(is_3d)
        self.cutaway.setChecked(view.cutaway)
        self.cut.setVisible(is_3d and view.cutaway)
        with signals_blocked(self.cut):
            self.cut.setValue(round(_CUT_NOTCHES * view.cut))
        self.move(self._scene.width() - self.sizeHint().width() - _MARGIN, _MARGIN)
