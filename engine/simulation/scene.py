"""A scene as plain, frozen data: what runs, and how it is looked at."""

from dataclasses import dataclass, field, replace

from sierpinski.engine.analysis.fit import DEFAULT_WINDOW, FitWindow, checked_window
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.errors import InputError, choice, number, whole
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.walk.settings import WalkSettings

MOST_WALKERS = {"follow": 12, "release": 50_000}
USUAL_WALKERS = {"follow": 4, "release": 3000}
SLOWEST, USUAL_PACE, FASTEST = 0.25, 16.0, 250_000.0  # units of time in a second
LAST_TIME = 5e6  # where the scene's clock ends, which bounds the memory of an inspected path
MOTIONS = ("none", "build", "pullback", "orbit")
PATHS = ("time", "residence", "heat")
TABS = ("fit", "inspect", "exponents", "steps", "conductivity", "distribution", "rock")
NO_TAB = "none"


def usual_horizon(medium: Medium) -> int:
    """Long enough to show a finite level's crossover, where that is affordable."""
    side = medium.crossover_length or 0
    return 100_000 if 50 < side < 300 else 10_000


def opens_cut_away(medium: Medium) -> bool:
    """A scan has no nested cavities to show, so it is seen cut open."""
    return not medium.is_self_similar


@dataclass(frozen=True)
class Experiment:
    settings: WalkSettings
    window: FitWindow = DEFAULT_WINDOW
    versus: Medium | None = None  # a second medium, on the same clock
    mode: str = "follow"
    walkers: int = USUAL_WALKERS["follow"]
    origin: tuple[int, ...] | None = None  # None lets the seed choose
    pace: float = USUAL_PACE
    gradual: bool = False  # hold the ensemble back, so that an audience can watch the fit settle

    def __post_init__(self) -> None:
        dim = self.settings.medium.dim
        whole("the number of walkers", self.walkers, 1, MOST_WALKERS[choice("the mode", self.mode, MOST_WALKERS)])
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
        return (self.settings, replace(self.settings, medium=self.versus)) if self.versus else (self.settings,)

    def same_walkers(self, other: "Experiment") -> bool:
        """Whether going from one to the other leaves the shown walkers on their way."""
        return all(
            getattr(self, name) == getattr(other, name) for name in ("settings", "versus", "mode", "walkers", "origin")
        )

    def on(self, medium: Medium) -> "Experiment":
        """The same on another medium, less whatever belonged to the old one."""
        versus = self.versus if self.versus and self.versus.dim == medium.dim else None
        moved = replace(
            self,
            settings=replace(self.settings, medium=medium, clock="time"),
            versus=versus,
            origin=None,
            gradual=False,
        )
        was_usual = self.settings.horizon == usual_horizon(self.medium)
        return moved.lasting(usual_horizon(medium)) if was_usual else moved

    def lasting(self, horizon: int) -> "Experiment":
        """With walks of another length, and a fit window that lies within it."""
        end = min(self.window[1], horizon)
        window = self.window if end == self.window[1] else (max(1.0, min(self.window[0], end / 10)), end)
        return replace(self, settings=replace(self.settings, horizon=horizon), window=window)

    def watching(self, mode: str) -> "Experiment":
        return self if mode == self.mode else replace(self, mode=mode, walkers=USUAL_WALKERS[mode])


@dataclass(frozen=True)
class View:
    centre: tuple[float, ...] | None = None  # relative to the origin; None follows the walkers
    span: float | None = None  # sites across the view's shorter side; None fits the walkers
    azimuth: float = 32.0
    elevation: float = 24.0
    cutaway: bool = False
    cut: float = 0.5  # the height of the cutting plane, from 0 to 1
    current: bool = False  # colour the medium by the exact current density
    path: str = "time"  # how an inspected path is coloured
    motion: str = "none"
    plot: str = "fit"


@dataclass(frozen=True)
class Scene:
    experiment: Experiment
    view: View = field(default_factory=View)
    caption: str = ""
    time: float = 0.0  # of the shown walkers, when the scene opens
    selected: int | None = None  # the walker under inspection
    runs: tuple[Run, ...] = field(default=(), compare=False)  # tallies to go on from, as a run file has

    @classmethod
    def of_run(cls, run: Run) -> "Scene":
        return cls(Experiment(run.settings, run.window), runs=(run,))
