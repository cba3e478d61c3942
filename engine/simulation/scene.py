"""A scene as plain, frozen data: what runs, and how it is looked at."""

from dataclasses import dataclass, field, replace

from sierpinski.engine.analysis.fit import DEFAULT_WINDOW, FitWindow, checked_window
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.errors import InputError, choice, number, whole
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.settings import WalkSettings

MOST_WALKERS = {"follow": 12, "release": 50_000}  # by mode
USUAL_WALKERS = {"follow": 4, "release": 3000}
SLOWEST, USUAL_PACE, FASTEST = 0.25, 16.0, 250_000.0  # units of time in a second
LAST_TIME = 5e6  # where the scene's clock ends, which bounds the memory of an inspected path
MOTIONS = ("none", "build", "pullback", "orbit")
PATHS = ("time", "residence", "heat")
# In the window's order. The tab "rock" is the class RockTab in gui/tabs/rock.py, and so on.
TABS = ("fit", "inspect", "exponents", "steps", "conductivity", "distribution", "rock")
NO_TAB = "none"

_USUAL_HORIZON, _LONG_HORIZON = 10_000, 100_000
_PERIODS_FOR_LONG_WALKS = range(51, 300)  # in sites. Shorter ones cross over sooner, and longer ones far too late.


def usual_horizon(medium: Medium) -> int:
    """The length of the ensemble's walks: enough to show a finite level's crossover, where that is affordable."""
    return _LONG_HORIZON if (medium.crossover_length or 0) in _PERIODS_FOR_LONG_WALKS else _USUAL_HORIZON


def opens_cut_away(medium: Medium) -> bool:
    """A scan has no nested cavities to show, so it is seen cut open."""
    return not medium.is_self_similar


@dataclass(frozen=True)
class Experiment:
    """What runs: the unseen ensemble and its fit, and the shown walkers."""

    settings: WalkSettings
    window: FitWindow = DEFAULT_WINDOW
    versus: Medium | None = None  # a second medium, on the same clock
    mode: str = "follow"
    walkers: int = USUAL_WALKERS["follow"]
    origin: tuple[int, ...] | None = None  # where the shown walkers start; None lets the seed choose
    pace: float = USUAL_PACE
    gradual: bool = False  # hold the ensemble back, so that an audience can watch the fit settle

    def __post_init__(self) -> None:
        dim = self.settings.medium.dim
        choice("the mode", self.mode, MOST_WALKERS)
        whole("the number of walkers", self.walkers, 1, MOST_WALKERS[self.mode])
        number("the pace", self.pace, SLOWEST, FASTEST)
        object.__setattr__(self, "window", checked_window(self.window, self.settings.horizon))
        if self.versus and self.versus.dim != dim:
            raise InputError("two media side by side must have the same dimension")
        if self.origin is not None and len(self.origin) != dim:
            raise InputError(f"the origin must have {dim} coordinates")

    @property
    def medium(self) -> Medium:
        return self.settings.medium

    @property
    def all_settings(self) -> tuple[WalkSettings, ...]:
        """For the medium, and for its rival if there is one."""
        if self.versus is None:
            return (self.settings,)
        return self.settings, replace(self.settings, medium=self.versus)

    def same_walkers(self, other: "Experiment") -> bool:
        """Whether going from one to the other leaves the shown walkers on their way."""
        deciding = ("settings", "versus", "mode", "walkers", "origin")
        return all(getattr(self, name) == getattr(other, name) for name in deciding)

    def with_medium(self, medium: Medium) -> "Experiment":
        """The same on another medium, less whatever belonged to the old one."""
        versus = self.versus if self.versus and self.versus.dim == medium.dim else None
        settings = replace(self.settings, medium=medium, clock="time")
        moved = replace(self, settings=settings, versus=versus, origin=None, gradual=False)
        had_usual_horizon = self.settings.horizon == usual_horizon(self.medium)
        return moved.with_horizon(usual_horizon(medium)) if had_usual_horizon else moved

    def with_horizon(self, horizon: int) -> "Experiment":
        """With walks of another length. A fit window that would end later is moved back, and kept a decade wide."""
        start, end = self.window
        if end > horizon:
            start, end = max(1.0, min(start, horizon / 10)), horizon
        return replace(self, settings=replace(self.settings, horizon=horizon), window=(start, end))

    def with_mode(self, mode: str) -> "Experiment":
        """A new mode comes with its usual number of walkers."""
        return self if mode == self.mode else replace(self, mode=mode, walkers=USUAL_WALKERS[mode])


@dataclass(frozen=True)
class View:
    """How an experiment is looked at. Changing it never disturbs a walker."""

    centre: tuple[float, ...] | None = None  # in sites from the origin; None follows the walkers
    span: float | None = None  # sites across the view's shorter side; None fits the walkers
    azimuth: float = 32.0  # degrees
    elevation: float = 24.0
    cutaway: bool = False
    cut: float = 0.5  # the height of the cutting plane, from 0 to 1
    current: bool = False  # colour the medium by the exact current density
    path: str = "time"  # how an inspected path is coloured
    motion: str = "none"
    plot: str = "fit"  # the open tab


@dataclass(frozen=True)
class Scene:
    """All that is needed to bring a picture back: a scene of a tour, or with `runs`, a run file."""

    experiment: Experiment
    view: View = field(default_factory=View)
    caption: str = ""
    time: float = 0.0  # of the shown walkers, when the scene opens
    selected: int | None = None  # the walker under inspection
    runs: tuple[Run, ...] = field(default=(), compare=False)  # what the ensembles have measured so far

    @classmethod
    def of_run(cls, run: Run) -> "Scene":
        return cls(Experiment(run.settings, run.window), runs=(run,))
