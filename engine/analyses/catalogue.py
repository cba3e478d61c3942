"""Every analysis, and the tab that it is on."""

import importlib

from sierpinski.engine.analyses.base import Analysis
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study, current_study, exits_study

# Each page is named by its module in this folder, which holds one subclass of Analysis. That name is also its `plot`
# in tours and run files, so a name that has been released must not change.
TABS = {
    "Fit": ["fit"],
    "Inspect": ["inspect"],
    "Conductivity": ["conductivity"],
    "Paper": ["exponents", "steps", "rock"],
    "Further": ["escape", "returns", "look_alikes", "distribution"],
}


def _class_in(name: str) -> type[Analysis]:
    module = importlib.import_module(f"{__package__}.{name}")
    (found,) = (kind for kind in Analysis.__subclasses__() if kind.__module__ == module.__name__)
    return found


ANALYSES = {name: _class_in(name) for names in TABS.values() for name in names}


def studies_of(scene: Scene) -> list[Study[object]]:
    """Every study that is needed to show this scene: those of the picture, and those of the open page."""
    view = scene.view
    wanted: list[Study[object]] = [current_study(scene.experiment.medium)] if view.current else []
    wanted += filter(None, [exits_study(scene)])
    if view.shows_a_page:
        wanted += view.options_of(ANALYSES[view.plot]).studies(scene)
    return list(dict.fromkeys(wanted))
