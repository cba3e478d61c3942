"""The actions that change how the scene is drawn. Each is in the View menu, and most have a button over the scene."""

from collections.abc import Callable
from typing import get_args

import numpy as np

from sierpinski.engine.modes import Cutout, Viewpoint
from sierpinski.gui.scene.widget import SceneWidget
from sierpinski.gui.state.display import Aim, Space, Walkers, has_a_path, viewpoints
from sierpinski.gui.state.model import Model
from sierpinski.gui.widgets.actions import Action

_SMALLEST_FOLLOWING_SPAN = 40.0  # sites, in 2D
_ZOOMED_TO_HOPS_SPAN = 11.0  # sites across the view. It must be under the engine's HOP_SPAN.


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
        self.other_viewpoint = Action(
            "&Next way to draw the medium", "I", self._next_viewpoint, lambda: len(self.viewpoints) > 1
        )
        self.slices = view_switch(
            model, "slices", "&Slices", "Z", self._has_a_path_in_3d, "Show three cross-sections through the walker"
        )
        self.zoom_to_hops = Action(
            "Zoom to &hops",
            "",
            self._zoom_to_hops,
            lambda: model.inspection is not None,
            tip="Show the probability of hopping to each neighbouring site",
        )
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

    @property
    def viewpoints(self) -> tuple[Viewpoint, ...]:
        """The ways in which the medium can now be drawn, if it is 3D."""
        model = self._model
        return viewpoints(model.experiment, model.view, model.inspection is not None) if self._is_3d() else ()

    def _has_a_path_in_3d(self) -> bool:
        return self._is_3d() and has_a_path(self._model.experiment, self._model.inspection is not None)

    def _is_a_flat_release(self) -> bool:
        return self._model.display.space is Space.FLAT and self._model.display.aim is Aim.CROWD

    def _has_a_walker_to_follow(self) -> bool:
        walkers = self._model.display.walkers
        if self._model.inspection:
            return walkers is not Walkers.HIDDEN and self._model.inspection.stay is None
        return self._is_3d() and walkers is Walkers.TRAILS

    def set_viewpoint(self, viewpoint: Viewpoint) -> None:
        self._model.change_view(viewpoint=viewpoint, centre=None, span=None)

    def _next_viewpoint(self) -> None:
        possible = self.viewpoints
        self.set_viewpoint(possible[(possible.index(self._model.display.space.viewpoint) + 1) % len(possible)])

    def _zoom_to_hops(self) -> None:
        self._model.play(False)
        self._model.change_view(centre=None, span=_ZOOMED_TO_HOPS_SPAN)

    def _next_cutout(self) -> None:
        """Cycle to the next kind of cut. From any other view, switch to the solid view instead."""
        cutouts = get_args(Cutout)
        if self._model.display.space is not Space.SOLID:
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
