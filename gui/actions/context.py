"""The parts of the window that the File and Edit menus work with."""

from dataclasses import dataclass, replace

from PySide6.QtGui import (
    QImage,
)
from PySide6.QtWidgets import (
    QWidget,
)

from sierpinski.engine.errors import InputError
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.walk.ensemble import work_done
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.controls.message_bar import MessageBar
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.model import Model
from sierpinski.gui.tabs.page_tab import PageTab
from sierpinski.gui.tabs.tab_widget import TabWidget


@dataclass(frozen=True)
class Context:
    """The parts of the main window that menu actions need, with helpers to read their state."""

    window: QWidget  # the parent of dialogs, and the owner of tasks
    model: Model
    scene_widget: SceneWidget
    tabs: TabWidget
    messages: MessageBar
    tasks: TaskRunner

    def running_scene(self) -> Scene:
        """The scene on screen, with its runs. Raises InputError while the walkers are starting."""
        self.model.inputs()  # raises InputError while the walkers are starting
        return self.model.scene_now()

    def view_as_scene(self) -> Scene:
        """The current view as a scene for a tour.

        If the walkers are paused, it opens at this moment; otherwise it plays from their start.
        """
        scene = self.model.scene_now()
        if self.model.playing or self.model.starting:
            return replace(scene, time=0.0, runs=(), paused=False, held_camera=None, held_block=None)
        run = scene.runs[0]
        return replace(scene, paused=True, fit_steps=int(work_done(run.settings, run.tally)))

    def shows_a_plot(self) -> bool:
        """Whether the tabs are shown."""
        return self.model.view.shows_a_page

    def visible_tab(self) -> PageTab:
        """The open tab. Raises InputError if the tabs are hidden, since a hidden tab may be out of date."""
        if not self.tabs.isVisible():
            raise InputError("the plot is hidden: press H to show it first")
        return self.tabs.open_tab

    def shows_the_scene(self) -> bool:
        return self.model.view.shows_the_scene

    def picture_of_scene(self, width: int, height: int, labels: bool = True) -> QImage:
        """The scene as an image. Raises InputError if it is hidden, since it is then not kept up to date."""
        self.running_scene()
        if not self.shows_the_scene():
            raise InputError("the scene is hidden: press L to show it first")
        return self.scene_widget.picture(width, height, labels)
