"""The `Analysis` base class, and the `Inputs` from which an analysis builds its page."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, TypeVar, cast

from sierpinski.engine.analyses.page import Page
from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.declared import Declared, Value
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.engine.studies import Study

Result = TypeVar("Result")


@dataclass(frozen=True)
class Inputs:
    """Everything that a page is made from.

    Attributes:
        scene: What is being shown, with all its settings.
        snapshot: The walkers and the ensembles' runs at this moment.
        look_up: Gives a study's result so far, or None. Call `result`, which knows its type.
        for_an_audience: Whether the page is for a slide, which takes fewer words than a tab does.
    """

    scene: Scene
    snapshot: Snapshot
    look_up: Callable[[Study[object]], object]
    for_an_audience: bool = False

    @property
    def medium(self) -> Medium:
        """The scene's medium, or the first if there are two side by side."""
        return self.scene.experiment.medium

    @property
    def run(self) -> Run:
        """The live measurement of ⟨R²⟩ on the scene's first medium."""
        return self.snapshot.plotted_runs[0]

    def result(self, study: Study[Result] | None) -> Result | None:
        """A study's result, which is partial while it runs. None until it has reported any."""
        return None if study is None else cast("Result | None", self.look_up(study))


@dataclass(frozen=True)
class Analysis(Declared, ABC):
    """One question about a medium, and the page that answers it. It knows nothing of Qt.

    A subclass is a frozen dataclass. Its fields are its options, which are saved with runs and tours under their own
    names; `engine/declared.py` says how to declare them. The window, talks, films and figures all show its `page`.

    Attributes:
        title: A word or two, for its tab or button.
        tip: A line that says what it shows.
        is_live: Whether its page reads the live run. If it does not, False saves drawing it again and again.
    """

    title: ClassVar[str]
    tip: ClassVar[str]
    is_live: ClassVar[bool] = True

    def studies(self, scene: Scene) -> list[Study[object]]:
        """The long computations that the page needs. They run in the background once it is in view."""
        return []

    @abstractmethod
    def page(self, inputs: Inputs) -> Page:
        """Build the page for the current inputs.

        It is called several times a second, so anything slow belongs in a study.
        """

    def live_part(self, snapshot: Snapshot) -> object:
        """The part of a snapshot that the page depends on.

        The page is rebuilt when this part, the analysis's options or its studies' results change.
        """
        return snapshot.plotted_runs if self.is_live else None

    def figure(self, inputs: Inputs, panels: str = "both") -> Figure:
        """The page's charts as a figure for export. `panels` is "both", "upper" or "lower", for a page that has two."""
        return self.page(inputs).figure(inputs.medium.title, panels)

    def check_against(self, medium: Medium) -> None:
        """Raise InputError, with the option's name as its key, if a file gives options that this medium cannot have."""

    def changed(self, inputs: Inputs, **options: Value) -> Scene:
        """The scene of `inputs`, with these options of this analysis changed."""
        view = inputs.scene.view
        return replace(inputs.scene, view=view.with_options(replace(view.options_of(type(self)), **options)))

    def setter(self, option: str) -> Callable[[Inputs, Value], Scene]:
        """A control's `change` callback that sets this option to the control's value."""
        return lambda inputs, value: self.changed(inputs, **{option: value})
