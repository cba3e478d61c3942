"""A scene as plain, frozen data: what runs, and how it is looked at."""

from dataclasses import dataclass, field, replace

import numpy as np

from sierpinski.engine.analysis.fit import DEFAULT_WINDOW, FitWindow, checked_window
from sierpinski.engine.analysis.kept import KeptCurve
from sierpinski.engine.analysis.rock import RockInputs
from sierpinski.engine.analysis.run import Run
from sierpinski.engine.errors import InputError, choice, number, whole
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import is_cluster
from sierpinski.engine.simulation.inspection import Inspection
from sierpinski.engine.walk.settings import WalkSettings

MOST_WALKERS = {"follow": 12, "release": 50_000}  # by mode
USUAL_WALKERS = {"follow": 4, "release": 3000}
SLOWEST, USUAL_PACE, FASTEST = 0.25, 16.0, 250_000.0  # units of time in a second
_CORNER_LEVELS = 10  # a release starts at the corner of a block of so many levels, which it never outgrows
HOP_SPAN = 16.0  # sites: in a narrower 3D view, single hops are being watched
LAST_TIME = 5e6  # where the scene's clock ends, which bounds the memory of an inspected path
MOTIONS = ("none", "build", "pullback", "orbit")
VIEWPOINTS = ("inside", "solid")  # in 3D: among the holes, which are drawn solid; or outside a block of the medium
CUTOUTS = ("none", "half", "quarter")  # of that block
HEAT_MAPS = ("heat", "time_spent")  # of visits, and of time
PATHS = ("time", "residence", *HEAT_MAPS)
# In the window's order. The tab "rock" is the class RockTab in gui/tabs/rock.py, and so on.
TABS = ("fit", "inspect", "exponents", "steps", "conductivity", "distribution", "rock")
NO_TAB = "none"
TALK_PANELS = ("auto", "upper", "lower")
SPREAD_TIMES = (10, 100, 1000, 10_000, 100_000)
MOST_EFFORT = 4096

_WALKERS_FOR_DYE = 20_000
_ELEVATION_OVER_GROUND = 36.0
_USUAL_HORIZON, _LONG_HORIZON = 10_000, 100_000
_PERCOLATION_WINDOW = (1000.0, 100_000.0)
_PERIODS_FOR_LONG_WALKS = range(51, 300)  # in sites. Shorter ones cross over sooner, and longer ones far too late.


def usual_horizon(medium: Medium) -> int:
    """The length of the ensemble's walks: enough to show a finite level's crossover, where that is affordable."""
    return _LONG_HORIZON if (medium.crossover_length or 0) in _PERIODS_FOR_LONG_WALKS else _USUAL_HORIZON


def suited_fit(medium: Medium) -> tuple[int, FitWindow]:
    """The length of the walks and the fit window that the window starts a medium with.

    Percolation's lie past its transient. They are the same at every p, so that curves at different p compare.
    """
    if is_cluster(medium):
        return _LONG_HORIZON, _PERCOLATION_WINDOW
    return usual_horizon(medium), DEFAULT_WINDOW


def usual_walkers(mode: str, dim: int) -> int:
    """In the window. A release in 3D is seen as dye, which takes more walkers to be smooth."""
    return _WALKERS_FOR_DYE if (mode, dim) == ("release", 3) else USUAL_WALKERS[mode]


def is_open_fractal(medium: Medium) -> bool:
    """In 3D, such as Menger's: its holes can be seen from outside, so it is shown whole."""
    return medium.dim == 3 and medium.is_self_similar and not medium.has_only_sealed_cavities


def _corner_to_release_from(medium: Medium) -> tuple[int, ...] | None:
    """The top front corner of a block of an open 3D fractal, which is shown whole: dye from there is in full view."""
    if medium.generator is None or not is_open_fractal(medium):
        return None
    if not medium.generator[-1, -1, -2:].all():  # the corner is a hole, or may be cut off
        return None
    side = medium.base**_CORNER_LEVELS
    site = medium.kept_sites(np.random.default_rng(0), 1)[0]  # any kept block will do
    return tuple(((site // side + 1) * side - 1).tolist())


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

    def has_walkers_of(self, inspection: Inspection) -> bool:
        named = [walker for walker in (inspection.walker, inspection.pinned) if walker]
        return all(0 <= number < self.walkers and pane < len(self.all_settings) for number, pane in named)

    def with_medium(self, medium: Medium) -> "Experiment":
        """The same on another medium, less whatever belonged to the old one."""
        versus = self.versus if self.versus and self.versus.dim == medium.dim else None
        settings = replace(self.settings, medium=medium, clock="time")
        moved = replace(self, settings=settings, versus=versus, origin=None, gradual=False)._with_suited_origin()
        if self.walkers == usual_walkers(self.mode, self.medium.dim):
            moved = replace(moved, walkers=usual_walkers(self.mode, medium.dim))
        (old_horizon, old_window), (horizon, window) = suited_fit(self.medium), suited_fit(medium)
        if self.settings.horizon != old_horizon:  # the user's own choices are kept
            return moved
        moved = moved.with_horizon(horizon)
        return replace(moved, window=window) if self.window == old_window else moved

    def with_horizon(self, horizon: int) -> "Experiment":
        """With walks of another length. A fit window that would end later is moved back, and kept a decade wide."""
        start, end = self.window
        if end > horizon:
            start, end = max(1.0, min(start, horizon / 10)), horizon
        return replace(self, settings=replace(self.settings, horizon=horizon), window=(start, end))

    def with_mode(self, mode: str) -> "Experiment":
        """A new mode comes with its usual number of walkers."""
        if mode == self.mode:
            return self
        return replace(self, mode=mode, walkers=usual_walkers(mode, self.medium.dim))._with_suited_origin()

    def _with_suited_origin(self) -> "Experiment":
        """Unless one has been chosen."""
        corner = _corner_to_release_from(self.medium)
        if self.origin not in (None, corner):
            return self
        return replace(self, origin=corner if self.mode == "release" else None)


@dataclass(frozen=True)
class View:
    """How an experiment is looked at. Changing it never disturbs a walker."""

    centre: tuple[float, ...] | None = None  # in sites from the origin; None follows the walkers
    span: float | None = None  # sites across the view's shorter side; None fits the walkers
    azimuth: float = 32.0  # degrees
    elevation: float = 24.0
    viewpoint: str = "inside"
    ride: bool = False  # the camera goes along with one walker
    cutout: str = "none"
    cut: float = 0.5  # where the cut is, from 0 to 1. At a half it passes through the anchor.
    anchor: tuple[int, ...] | None = None  # a site of the block, relative to the origin; None is the origin
    dye: bool = False  # in 2D, a release is drawn as its density and not as dots. In the solid view it always is.
    current: bool = False  # colour the medium by the exact current density
    path: str = "time"  # how an inspected path is coloured
    motion: str = "none"
    plot: str = "fit"  # the open tab
    exact: bool = False  # the exact curve is drawn under the points
    ripple: bool = False  # the lower plot is of ⟨R²⟩ over its power law
    panel: str = "auto"  # which of the Fit tab's two plots an audience sees
    compare: tuple[str, ...] = ()  # presets, which are measured and then shown as if they were kept
    kept: tuple[KeptCurve, ...] = ()  # on the Fit tab's plots, beside the running one
    highest_level: int | None = None  # that the Conductivity tab solves; None is the highest that is quick
    effort: int = 1  # of that tab's walkers, against the usual
    solve: bool = False  # that tab also shows an exact solution which is too slow to start unasked
    spread_time: int = 100  # when the Spread tab looks at its walkers
    rock: RockInputs = field(default_factory=RockInputs)

    def on_another_medium(self) -> "View":
        """Without the slow work that was asked for on the last."""
        return replace(self, current=False, motion="none", highest_level=None, effort=View.effort, solve=False)


def suited_view(experiment: Experiment, view: View) -> View:
    """`view`, with the framing and the kind of 3D view that suit this medium and mode."""
    medium, released = experiment.medium, experiment.mode == "release"
    view = replace(view, centre=None, span=None, anchor=None, cut=View.cut)
    if medium.dim == 2:
        return replace(view, viewpoint=View.viewpoint, ride=False, cutout=View.cutout)
    if released:  # cut open through the site of the release, unless it can be seen into as it is
        cutout = "none" if medium.is_sparse or is_open_fractal(medium) else "quarter"
        return replace(view, viewpoint="solid", ride=False, cutout=cutout, elevation=View.elevation)
    if medium.has_only_sealed_cavities:
        return replace(view, viewpoint="inside", ride=True, cutout="quarter", elevation=View.elevation)
    if medium.is_self_similar or medium.is_sparse:  # its shape is the point
        return replace(view, viewpoint="solid", ride=True, cutout="none", elevation=View.elevation)
    return replace(view, viewpoint="inside", ride=True, cutout="quarter", elevation=_ELEVATION_OVER_GROUND)


def for_inspecting(medium: Medium, view: View) -> View:
    """A path within a whole block would seem to lie on its face, so the block is cut open at the walker."""
    return replace(view, cutout="half", ride=True) if is_open_fractal(medium) and view.cutout == "none" else view


def cut_away(view: View) -> View:
    """The solid view with its upper half cut off."""
    return replace(view, viewpoint="solid", cutout="half")


@dataclass(frozen=True)
class Scene:
    """All that is needed to bring a picture back: a scene of a tour, or with `runs`, a run file."""

    experiment: Experiment
    view: View = field(default_factory=View)
    caption: str = ""
    time: float = 0.0  # of the shown walkers, when the scene opens
    inspection: Inspection | None = None
    paused: bool = False  # a tour opens it so
    fit_steps: int = 0  # while it is paused, ensembles that are short of this are walked on to it
    notes: str = ""  # for the speaker
    runs: tuple[Run, ...] = field(default=(), compare=False)  # what the ensembles have measured so far

    @classmethod
    def of_run(cls, run: Run) -> "Scene":
        experiment = Experiment(run.settings, run.window)
        return cls(experiment, suited_view(experiment, View()), runs=(run,))
