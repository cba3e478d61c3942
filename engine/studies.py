"""A study is a long computation, named by its function and arguments so that its result can be kept.

The studies here are those that several parts share. An analysis keeps its own beside it.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from sierpinski.engine.media.medium import Medium
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.simulation.exits import Exits, exits_of
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.transport.conductivity import conductivity
from sierpinski.engine.transport.kirchhoff import current_density
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.transport.scaling import is_quick
from sierpinski.engine.walk.settings import WalkSettings

Result = TypeVar("Result", covariant=True)

QUICK_UNKNOWNS = 500_000  # a medium with no more conducting sites than this is solved automatically
_BRIGHTEST_PERCENTILE = 99.5  # of the current density. Sites above it share the brightest shade.


@dataclass(frozen=True)
class Study(Generic[Result]):
    """One call of a function, which the window makes in another process. Two are equal if they compute the same thing.

    Attributes:
        title: The words beside its progress bar, such as "Walking". A study with none has no bar.
        function: A module-level function, so that it can be pickled, as its arguments and result must be.
            It is also given `progress`, to call with the share done and, optionally, the result so far.
        arguments: Its other arguments, by name.
    """

    title: str = field(compare=False)
    function: Callable[..., Result]
    arguments: tuple[tuple[str, Hashable], ...]

    @classmethod
    def of(cls, title: str, function: Callable[..., Result], **arguments: Hashable) -> "Study[Result]":
        """The study that calls `function(**arguments, progress=...)`."""
        return cls(title, function, tuple(arguments.items()))

    @property
    def work(self) -> Callable[..., Result]:
        """The function with its arguments bound, which then takes only `progress`."""
        return partial(self.function, **dict(self.arguments))


@dataclass(frozen=True, eq=False)
class CurrentMap:
    """The exact current density, as shades to draw."""

    shades: np.ndarray  # uint8 for each site of one period, indexed [z,] y, x
    axis: int  # of the field; 0 is x


def current_map(medium: Medium, progress: Progress = ignore_progress) -> CurrentMap:
    """Solve for the current in a field along the first open axis."""
    axis = int(np.argmax(medium.open_axes()))
    density = current_density(medium, axis, progress)
    brightest = np.percentile(density[density > 0], _BRIGHTEST_PERCENTILE) if density.any() else 1.0
    return CurrentMap((255 * np.minimum(density / brightest, 1)).astype(np.uint8), axis)


def current_study(medium: Medium) -> Study[CurrentMap]:
    return Study.of("Finding the current", current_map, medium=medium)


def exits_study(scene: Scene) -> Study[tuple[Exits, ...]] | None:
    """The study of when the followed walkers leave each box, if the scene shows that."""
    experiment = scene.experiment
    if not scene.view.shows_boxes or experiment.mode != "follow":
        return None
    settings, versus = experiment.settings.for_a_study(), experiment.versus
    its_walkers = Experiment(settings, versus=versus, walkers=experiment.walkers, origin=experiment.origin)
    return Study.of("", exits_of, experiment=its_walkers)


def exact_study(medium: Medium, title: str = "Solving exactly") -> Study[Conductivity]:
    """The study of a finite medium's exact conductivity along each axis."""
    return Study.of(title, conductivity, settings=WalkSettings(medium))


def quick_exact_study(medium: Medium) -> Study[Conductivity] | None:
    """The exact conductivity study with no progress bar, or None unless it is quick enough to start automatically."""
    return exact_study(medium, title="") if not medium.is_free and is_quick(medium, QUICK_UNKNOWNS) else None
