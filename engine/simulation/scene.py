"""A scene as plain, frozen data: what runs, and how it is looked at."""

from dataclasses import dataclass, field, replace
from typing import Annotated, TypeVar

import numpy as np

from sierpinski.engine.declared import (
    NOT_A_SETTING,
    RESETS_WITH_THE_MEDIUM,
    AtMost,
    Between,
    Called,
    Declared,
    SavedAs,
    Stored,
)
from sierpinski.engine.errors import InputError, concerning, whole
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW, PERCOLATION_WINDOW, FitWindow, checked_window
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import is_cluster
from sierpinski.engine.modes import (
    LONGEST_SECONDS,
    SHORTEST_SECONDS,
    Cutout,
    Layout,
    Mode,
    Motion,
    PathColouring,
    Viewpoint,
)
from sierpinski.engine.simulation.inspection import Inspection
from sierpinski.engine.walk.settings import WalkSettings

MOST_WALKERS = {"follow": 12, "release": 50_000, "ensemble": 50_000}  # by mode
USUAL_WALKERS = {"follow": 4, "release": 3000, "ensemble": 20_000}
SLOWEST, FASTEST = 0.25, 250_000.0  # the pace, in units of time in a second
HOP_SPAN = 16.0  # sites: in a narrower 3D view, single hops are being watched
LAST_TIME = 5e6  # where the scene's clock ends, which bounds the memory of an inspected path
LONGEST_CAPTION, LONGEST_NOTES, LONGEST_QUESTION, LONGEST_WORDS = 200, 2000, 100, 600
HEAT_MAPS = ("heat", "time_spent")

Options = TypeVar("Options", bound=Declared)
_COORDINATE = Between(-(2**52), 2**52)
_CORNER_LEVELS = 10  # a release starts at the corner of a block of so many levels, which it never outgrows
_WALKERS_FOR_DYE = 20_000
_ELEVATION_OVER_GROUND = 36.0
_USUAL_HORIZON, _LONG_HORIZON = 10_000, 100_000
_PERIODS_FOR_LONG_WALKS = range(51, 300)  # in sites. Shorter ones cross over sooner, and longer ones far too late.


def usual_horizon(medium: Medium) -> int:
    """The length of the ensemble's walks: enough to show a finite level's crossover, where that is affordable."""
    return _LONG_HORIZON if (medium.crossover_length or 0) in _PERIODS_FOR_LONG_WALKS else _USUAL_HORIZON


def suited_fit(medium: Medium) -> tuple[int, FitWindow]:
    """The default walk length and fit window for a medium in the GUI.

    For percolation the window lies past the transient. It is the same at every p, so that the curves can be compared.
    """
    if is_cluster(medium):
        return _LONG_HORIZON, PERCOLATION_WINDOW
    return usual_horizon(medium), DEFAULT_WINDOW


def usual_walkers(mode: str, dim: int) -> int:
    """The GUI's default number of shown walkers.

    A release in 3D is drawn as a density (dye), which takes more walkers to be smooth.
    """
    return _WALKERS_FOR_DYE if (mode, dim) == ("release", 3) else USUAL_WALKERS[mode]


def is_open_fractal(medium: Medium) -> bool:
    """Whether a medium is a 3D fractal whose holes can be seen from outside, such as Menger's. It is shown uncut."""
    return medium.dim == 3 and medium.is_self_similar and not medium.has_only_sealed_cavities


def _corner_to_release_from(medium: Medium) -> tuple[int, ...] | None:
    """The default release site on an open 3D fractal: the top front corner of a block.

    Such a fractal is shown uncut, so dye from there is in full view. None for other media.
    """
    if medium.generator is None or not is_open_fractal(medium):
        return None
    if not medium.generator[-1, -1, -2:].all():  # the corner is a hole, or may be cut off
        return None
    side = medium.base**_CORNER_LEVELS
    site = medium.kept_sites(np.random.default_rng(0), 1)[0]  # any kept block will do
    return tuple(((site // side + 1) * side - 1).tolist())


@dataclass(frozen=True)
class Experiment(Declared):
    """The settings of all that a scene simulates: the unseen ensemble and its fit, and the shown walkers."""

    settings: Annotated[WalkSettings, NOT_A_SETTING]
    window: Annotated[FitWindow, SavedAs("fit"), Stored(checked_window, list)] = DEFAULT_WINDOW
    versus: Annotated[Medium | None, NOT_A_SETTING] = None  # a second medium, on the same clock
    mode: Annotated[Mode, Called("the mode")] = "follow"
    walkers: Annotated[int, Called("the number of walkers")] = USUAL_WALKERS["follow"]
    origin: Annotated[tuple[int, ...], _COORDINATE] | None = None  # of the shown walkers; None lets the seed choose
    pace: Annotated[float, Between(SLOWEST, FASTEST), Called("the pace")] = 16.0
    gradual: bool = False  # slow the ensemble down, so that an audience can watch the fit converge

    def __post_init__(self) -> None:
        super().__post_init__()
        with concerning("walkers"):
            whole("the number of walkers", self.walkers, 1, MOST_WALKERS[self.mode])
        with concerning("fit"):
            object.__setattr__(self, "window", checked_window(self.window, self.settings.horizon))
        if self.mode == "ensemble" and self.settings.clock != "time":
            raise InputError("Ensemble mode counts time, and not steps", key="clock")
        if self.versus and self.versus.dim != self.medium.dim:
            raise InputError("two media side by side must have the same dimension", key="versus")
        if self.origin is not None and len(self.origin) != self.medium.dim:
            raise InputError(f"the origin must have {self.medium.dim} coordinates", key="origin")

    @property
    def medium(self) -> Medium:
        return self.settings.medium

    @property
    def last_time(self) -> float:
        """The time at which the shown walkers stop. In Ensemble mode that is the end of the fit window."""
        return min(self.window[1], LAST_TIME) if self.mode == "ensemble" else LAST_TIME

    @property
    def all_settings(self) -> tuple[WalkSettings, ...]:
        """The walk settings for the medium, and for its rival if there is one."""
        if self.versus is None:
            return (self.settings,)
        return self.settings, replace(self.settings, medium=self.versus)

    def same_walkers(self, other: "Experiment") -> bool:
        """Whether two experiments have the same shown walkers, so that changing between them needs no restart."""
        deciding = ("settings", "versus", "mode", "walkers", "origin")
        return all(getattr(self, name) == getattr(other, name) for name in deciding)

    def has_walkers_of(self, inspection: Inspection) -> bool:
        named = [walker for walker in (inspection.walker, inspection.pinned) if walker]
        return all(0 <= number < self.walkers and pane < len(self.all_settings) for number, pane in named)

    def with_medium(self, medium: Medium) -> "Experiment":
        """A copy on another medium, with the settings that were specific to the old medium reset."""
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
        """A copy with walks of another length.

        A fit window that would end later is moved back, and kept a decade wide.
        """
        start, end = self.window
        if end > horizon:
            start, end = max(1.0, min(start, horizon / 10)), horizon
        return replace(self, settings=replace(self.settings, horizon=horizon), window=(start, end))

    def with_mode(self, mode: Mode) -> "Experiment":
        """A copy in another mode, with that mode's default number of walkers."""
        if mode == self.mode:
            return self
        settings = replace(self.settings, clock="time") if mode == "ensemble" else self.settings
        walkers = usual_walkers(mode, self.medium.dim)
        return replace(self, settings=settings, mode=mode, walkers=walkers)._with_suited_origin()

    def _with_suited_origin(self) -> "Experiment":
        """A copy with the default release site for this medium and mode. A site that the user chose is kept."""
        corner = _corner_to_release_from(self.medium)
        if self.origin not in (None, corner):
            return self
        return replace(self, origin=corner if self.mode == "release" else None)


@dataclass(frozen=True)
class View(Declared):
    """The display settings of a scene: the camera, the colouring and the open page.

    Changing it never disturbs a walker. Lengths are in sites, from the origin.
    """

    centre: Annotated[tuple[float, ...], _COORDINATE] | None = None  # of the camera; None follows the walkers
    span: Annotated[float, Between(1, 1e15)] | None = None  # across the view's shorter side; None fits the walkers
    azimuth: Annotated[float, Between(-360, 360)] = 32.0  # degrees
    elevation: Annotated[float, Between(-89, 89)] = 24.0
    viewpoint: Viewpoint = "inside"
    slices: bool = False  # in 3D, three cross-sections through the inspected or first walker
    ride: bool = False  # in 3D, the camera follows one walker
    cutout: Cutout = "none"
    cut: Annotated[float, Between(0, 1)] = 0.5  # where the cut is. At a half it passes through the anchor.
    # The solid block is built around this site; None is the origin
    anchor: Annotated[tuple[int, ...], _COORDINATE] | None = None
    dye: bool = False  # in 2D, a release is drawn as its density and not as dots. In the solid view it always is.
    current: Annotated[bool, RESETS_WITH_THE_MEDIUM] = False  # colour the medium by the exact current density
    path: PathColouring = "time"  # how an inspected path is coloured
    motion: Annotated[Motion, RESETS_WITH_THE_MEDIUM] = "none"
    plot: str = "fit"  # the page that is open, by its name in engine/analyses/catalogue.py
    layout: Layout = "both"  # whether the scene is shown, the open page, or both
    options: Annotated[frozenset[Declared], NOT_A_SETTING] = frozenset()  # the analyses that are not at their defaults

    @property
    def shows_the_scene(self) -> bool:
        return self.layout != "plot"

    @property
    def shows_a_page(self) -> bool:
        return self.layout != "scene"

    @property
    def shows_path_statistics(self) -> bool:
        return self.shows_a_page and self.plot == "inspect"

    @property
    def shows_boxes(self) -> bool:
        """Whether the Escape page's nested boxes are drawn round the start."""
        return self.plot == "escape" and self.shows_the_scene

    def options_of(self, analysis: type[Options]) -> Options:
        """An instance of the analysis class, with the options that it has in this view."""
        return next((options for options in self.options if isinstance(options, analysis)), None) or analysis()

    def with_options(self, *analyses: Declared) -> "View":
        """A copy in which these analyses, with their options, take the place of any of the same classes."""
        by_class = {type(options): options for options in (*self.options, *analyses)}
        return replace(self, options=frozenset(options for kind, options in by_class.items() if options != kind()))

    def on_another_medium(self) -> "View":
        """A copy with the settings that were specific to the last medium reset, such as requests for slow work."""
        return super().on_another_medium().with_options(*(options.on_another_medium() for options in self.options))


def suited_view(experiment: Experiment, view: View) -> View:
    """A copy of `view` with the default framing and kind of 3D view for this medium and mode."""
    medium, released = experiment.medium, experiment.mode == "release"
    view = replace(view, centre=None, span=None, anchor=None, cut=View.cut, slices=False)
    if medium.dim == 2:
        return replace(view, viewpoint=View.viewpoint, ride=False, cutout=View.cutout)
    if experiment.mode == "ensemble":  # these apply once a walker is inspected
        return replace(suited_view(experiment.with_mode("follow"), view), elevation=View.elevation)
    if released:  # cut the block open through the release site, unless its interior is already visible
        cutout: Cutout = "none" if medium.is_sparse or is_open_fractal(medium) else "quarter"
        return replace(view, viewpoint="solid", ride=False, cutout=cutout, elevation=View.elevation)
    if medium.has_only_sealed_cavities:
        return replace(view, viewpoint="inside", ride=True, cutout="quarter", elevation=View.elevation)
    if medium.is_sparse:  # its strands show its shape, and hide little
        return replace(view, viewpoint="solid", ride=True, cutout="none", elevation=View.elevation)
    if medium.is_self_similar:
        return replace(view, viewpoint="see_through", ride=True, cutout="none", elevation=View.elevation)
    return replace(view, viewpoint="walls", ride=True, cutout="quarter", elevation=_ELEVATION_OVER_GROUND)


def for_inspecting(medium: Medium, view: View) -> View:
    """The view to inspect a walker in. Unless a 3D medium is open enough to see into, that has the walls and slices."""
    if medium.dim == 2 or medium.has_only_sealed_cavities:
        return view
    return replace(view, viewpoint="walls", slices=True, ride=True)


def cut_away(view: View) -> View:
    """A copy of `view` that shows the solid block with its upper half removed."""
    return replace(view, viewpoint="solid", cutout="half")


@dataclass(frozen=True)
class Scene(Declared):
    """All that is needed to restore what the window shows: a scene of a tour, or with `runs`, a run file."""

    experiment: Annotated[Experiment, NOT_A_SETTING]
    view: Annotated[View, NOT_A_SETTING] = field(default_factory=View)
    caption: Annotated[str, AtMost(LONGEST_CAPTION)] = ""
    time: Annotated[float, Between(0, LAST_TIME)] = 0.0  # of the shown walkers, when the scene opens
    inspection: Annotated[Inspection | None, NOT_A_SETTING] = None
    paused: bool = False  # whether a tour opens it paused
    fit_steps: Annotated[int, Between(0)] = 0  # while it is paused, the ensembles walk on to so many steps
    taken_over: bool = False  # in Ensemble mode: the crowd has finished, and the unseen ensemble's points are shown
    # The camera and the 3D block move only when they must, so where they are depends on what went before.
    held_camera: Annotated[tuple[float, ...], _COORDINATE, AtMost(4)] | None = None  # its centre, and then its span
    held_block: Annotated[tuple[int, ...], _COORDINATE, AtMost(4)] | None = None  # its anchor, and then its side
    notes: Annotated[str, AtMost(LONGEST_NOTES)] = ""  # for the speaker
    question: Annotated[str, AtMost(LONGEST_QUESTION)] = ""  # that it answers, which makes it a tour's backup scene
    words: Annotated[str, AtMost(LONGEST_WORDS)] = ""  # shown in place of the picture: a heading, and lines under it
    seconds: Annotated[float, Between(SHORTEST_SECONDS, LONGEST_SECONDS)] | None = None  # in a deck or a film
    runs: Annotated[tuple[Run, ...], NOT_A_SETTING] = field(default=(), compare=False)  # the measurements so far

    @classmethod
    def of_run(cls, run: Run) -> "Scene":
        experiment = Experiment(run.settings, run.window)
        return cls(experiment, suited_view(experiment, View()), runs=(run,))
