"""The commands that the window sends to the worker. They are frozen, so the threads share no mutable state."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from sierpinski.engine.simulation.inspection import Inspection
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.simulation.surveyor import Surveyed


class Command(ABC):
    """A request from the GUI thread, which the worker thread applies to the simulation."""

    replaces_its_kind: ClassVar[bool] = False  # of several waiting in a row, only the last need be carried out

    @abstractmethod
    def apply(self, simulation: Simulation) -> None:
        """Carry out the command on the simulation. Called in the worker thread."""

    def supersedes(self, earlier: "Command") -> bool:
        return self.replaces_its_kind and type(earlier) is type(self)


@dataclass(frozen=True, eq=False)
class Start(Command):
    """Start a scene, with the shown walkers at their origin.

    The ensembles continue from the scene's runs, or start empty.
    """

    scene: Scene
    replaces_its_kind = True

    def apply(self, simulation: Simulation) -> None:
        simulation.start(self.scene)


@dataclass(frozen=True, eq=False)
class Adjust(Command):
    """Change the pace or the fit window, without restarting the walkers."""

    experiment: Experiment
    replaces_its_kind = True

    def apply(self, simulation: Simulation) -> None:
        simulation.adjust(self.experiment)


@dataclass(frozen=True, eq=False)
class Play(Command):
    """Play or pause the simulation."""

    playing: bool

    def apply(self, simulation: Simulation) -> None:
        simulation.play(self.playing)


@dataclass(frozen=True, eq=False)
class Measure(Command):
    """Set whether the ensembles keep walking while the scene plays."""

    is_measuring: bool

    def apply(self, simulation: Simulation) -> None:
        simulation.measure(self.is_measuring)


@dataclass(frozen=True, eq=False)
class Hop(Command):
    """Advance the shown walkers by one move."""

    def apply(self, simulation: Simulation) -> None:
        simulation.hop()


@dataclass(frozen=True, eq=False)
class WalkOn(Command):
    """Fast-forward the shown walkers to a later time."""

    time: float

    def apply(self, simulation: Simulation) -> None:
        simulation.walk_on_to(self.time)


@dataclass(frozen=True, eq=False)
class Survey(Command):
    """Set whose paths' statistics are worked out."""

    surveyed: Surveyed

    def apply(self, simulation: Simulation) -> None:
        simulation.surveyed = self.surveyed


@dataclass(frozen=True, eq=False)
class Inspect(Command):
    """Set which walker is inspected, and at which moment. None ends the inspection."""

    inspection: Inspection | None
    replaces_its_kind = True

    def apply(self, simulation: Simulation) -> None:
        simulation.inspect(self.inspection)
