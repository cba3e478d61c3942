"""The scene and the tabs, side by side or one of them alone."""

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QSplitter, QWidget

from sierpinski.gui.state.model import Model
from sierpinski.gui.state.venue import SCENE_SHARE_OF_A_SLIDE

_SCENE_SHARE_AT_A_DESK = 0.6
_WIDER_THAN_ANY_WINDOW = 10_000  # Qt takes sizes that do not fit as proportions


class Splitter(QSplitter):
    """Shows the parts that the view's `layout` asks for. At a desk, the user may drag the divider."""

    def __init__(self, model: Model, scene: QWidget, tabs: QWidget, saved_state: QByteArray) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=2)
        self._model, self._scene, self._tabs = model, scene, tabs
        for index, part in enumerate((scene, tabs)):
            self.addWidget(part)
            self.setStretchFactor(index, 1)
        if not self.restoreState(saved_state):
            self._divide(_SCENE_SHARE_AT_A_DESK)
        self._state_at_the_desk = self.saveState()
        model.changed.connect(self._follow_layout)
        model.venue_changed.connect(self._follow_venue)
        self._follow_layout()

    def _divide(self, scene_share: float) -> None:
        self.setSizes([round(share * _WIDER_THAN_ANY_WINDOW) for share in (scene_share, 1 - scene_share)])

    def _follow_layout(self) -> None:
        self._scene.setVisible(self._model.view.shows_the_scene)
        self._tabs.setVisible(self._model.view.shows_a_page)

    def _follow_venue(self) -> None:
        if self._model.venue.shows_slides:
            self._state_at_the_desk = self.saveState()
            self._divide_as_a_slide()
        else:
            self.restoreState(self._state_at_the_desk)

    def _divide_as_a_slide(self) -> None:
        """Divide the width as a film does. Qt ignores the size that is given for a hidden part, so both are shown."""
        self._scene.show()
        self._tabs.show()
        self._divide(SCENE_SHARE_OF_A_SLIDE)
        self._follow_layout()
