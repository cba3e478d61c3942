"""The actions that change how the scene is drawn. Each is in the View menu, and most have a button over the scene."""

from collections.abc import Callable
from typing import get_args

import numpy as np

from sierpinski.engine.modes import Cutout, Viewpoint
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.display import Aim, Space, Walkers, needs_the_solid
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.actions import Action

_SMALLEST_FOLLOWING_SPAN = 40.0  # sites, in 2D


def view_switch(
    model: Model, setting: str, text: str, keys: str = "", applies: Callable[[], bool] = lambda: True, tip: str = ""
) -> Action:
    """An action that turns a boolean field of `View` on and off."""

    def is_on() -> bool:
        return bool(getattr(model.view, setting))

    return Action(text, keys, lambda: model.change_view(**{setting: not is_on()}), applies, is_on, tip)


class SceneActions:
    """The actions for the camera, dye, viewpoint and cut, shared by the View menu and the scene's buttons."""

    def __init__(self, model: Model, scene: SceneWidget) -> None:
        self._model = model
        self.zoom_to_walkers = Action(
            "&Zoom to walkers",
            "F",
            scene.zoom_to_walkers,
            self._can_be_reframed,
            tip="Let the camera keep all the walkers in view",
        )
        self.dye = view_switch(
            model,
            "dye",
            "D&ye",
            "D",
            self._is_a_flat_release,
            "Draw the walkers' density as a colour map, instead of dots",
        )
        self.follow = Action(
            "Camera &follows",
            "A",
            self._toggle_following,
            self._has_a_walker_to_follow,
            is_on=lambda: model.display.aim is Aim.WALKER and model.view.centre is None,
            tip="Keep the camera centred on the inspected walker, or else on the first walker",
        )
        self.other_viewpoint = Action("I&nside or solid", "I", self._toggle_viewpoint, self.has_both_viewpoints)
        self.next_cutout = Action("&Cut the solid open", "C", self._next_cutout, self._is_3d)
        self.build = Action(
            "&Build the fractal",
            "",
            model.toggle_build,
            lambda: model.experiment.medium.is_self_similar,
            is_on=lambda: model.view.motion == "build",
        )

    def _can_be_reframed(self) -> bool:
        return self._model.display.space is not Space.GATHERED or self._model.view.span is not None

    def _is_3d(self) -> bool:
        return self._model.display.has_viewpoints

    def has_both_viewpoints(self) -> bool:
        """Whether the user can switch between the inside view and the solid view."""
        return self._is_3d() and not needs_the_solid(self._model.view, self._model.inspection is not None)

    def _is_a_flat_release(self) -> bool:
        return self._model.display.space is Space.FLAT and self._model.display.aim is Aim.CROWD

    def _has_a_walker_to_follow(self) -> bool:
        walkers = self._model.display.walkers
        if self._model.inspection:
            return walkers is not Walkers.HIDDEN
        return self._is_3d() and walkers is Walkers.TRAILS

    def set_viewpoint(self, viewpoint: Viewpoint) -> None:
        self._model.change_view(viewpoint=viewpoint, centre=None, span=None)

    def _toggle_viewpoint(self) -> None:
        self.set_viewpoint("solid" if self._model.display.space is Space.INSIDE else "inside")

    def _next_cutout(self) -> None:
        """Cycle to the next kind of cut. From the inside view, switch to the solid view instead."""
        cutouts = get_args(Cutout)
        if self._model.display.space is Space.INSIDE:
            self.set_viewpoint("solid")
        else:
            self._model.change_view(cutout=cutouts[(cutouts.index(self._model.view.cutout) + 1) % len(cutouts)])

    def _toggle_following(self) -> None:
        model, frame = self._model, self._model.frame()
        if model.display.aim is Aim.WALKER and model.view.centre is None:
            model.change_view(ride=False, span=None)
            return
        model.change_view(ride=self._is_3d(), centre=None, span=model.view.span if model.inspection else None)
        if model.display.aim is not Aim.WALKER:  # in 2D, and over a heat map, the camera follows if its span is fixed
            reach = float(np.ptp(frame.path.bounds, axis=0).max()) if frame and frame.path else 0.0
            model.change_view(span=max(_SMALLEST_FOLLOWING_SPAN, reach / 2))
