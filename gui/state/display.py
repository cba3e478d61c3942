"""What a picture of the scene consists of, decided once from the settings. Drawing code only reads the answers."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, get_args

from sierpinski.engine.media.medium import Medium
from sierpinski.engine.modes import Viewpoint
from sierpinski.engine.simulation.inspection import Inspection
from sierpinski.engine.simulation.scene import HEAT_MAPS, HOP_SPAN, Experiment, View

_SECONDS_A_LEVEL = {"build": 1.6, "pullback": 2.4}
_BUILT_SIDE = {2: 243, 3: 81}  # by dimension: sites, roughly, across the block that is built
_PULLBACK_LEVELS = 12  # and then it starts again


class Space(Enum):
    """How the medium is drawn."""

    FLAT = auto()  # in 2D
    INSIDE = auto()  # in 3D, from among the holes, which are drawn as obstacles
    SOLID = auto()  # in 3D, as a block of the conducting sites
    SEE_THROUGH = auto()  # as that block, transparent, with the walls near the path
    WALLS = auto()  # as those walls alone
    HIDDEN = auto()  # not at all, in 3D
    GATHERED = auto()  # in Ensemble mode: only in small views, beside all the displacements gathered at one origin

    @property
    def viewpoint(self) -> Viewpoint:
        """The setting that asks for this way of drawing a 3D medium."""
        return next((viewpoint for viewpoint, space in _SPACES.items() if space is self), "inside")

    @property
    def has_a_block(self) -> bool:
        return self in (Space.SOLID, Space.SEE_THROUGH)

    @property
    def has_near_walls(self) -> bool:
        return self in (Space.SEE_THROUGH, Space.WALLS)


_SPACES: dict[Viewpoint, Space] = {
    "inside": Space.INSIDE,
    "solid": Space.SOLID,
    "see_through": Space.SEE_THROUGH,
    "walls": Space.WALLS,
    "hidden": Space.HIDDEN,
}


class Walkers(Enum):
    """How the shown walkers are drawn, apart from any that is being inspected."""

    HIDDEN = auto()  # a construction or the current is shown in their place
    TRAILS = auto()
    DOTS = auto()
    DYE = auto()  # as their density
    ELSEWHERE = auto()  # not drawn, since in Ensemble mode they are far from the one that is inspected


class PathAs(Enum):
    """How the inspected walker's path is drawn."""

    NONE = auto()
    LINE = auto()
    HEAT_MAP = auto()


class Aim(Enum):
    """What the camera keeps in view, unless the user has placed it."""

    CONSTRUCTION = auto()  # the block that is being built, or pulled back from
    CURRENT = auto()  # one period of the medium
    WALKER = auto()  # the inspected one or else the first, which the camera follows
    PATH = auto()  # the whole of the inspected path
    STAY = auto()  # one of its stays
    BOXES = auto()  # the smallest of the Escape page's nested boxes that the first walker has not left
    CROWD = auto()  # a release, and the ring of free diffusion
    TRAILS = auto()  # all the walkers and their recent trails


class Construction(NamedTuple):
    """One moment of an animation that shows how a fractal is made, in place of walkers."""

    motion: str  # "build" adds finer and finer holes; "pullback" frames larger and larger blocks
    block_levels: int  # of the block that fills the view
    levels_drawn: int  # of that block, from the coarsest
    seconds_at_level: float  # since the finest of those appeared


@dataclass(frozen=True)
class Display:
    """The decisions that one picture is drawn from: how the medium, walkers and path appear, and the camera's aim.

    Attributes:
        space, walkers, path, aim: See their types.
        construction: The animation of the fractal's making, if one is shown.
        has_rings: Whether a crowd's RMS distance is drawn as a ring, beside free diffusion's.
        has_slices: Whether three cross-sections through the leading walker are shown below the medium.
        has_boxes: Whether the Escape page's nested boxes are drawn round the start.
        click_releases: Whether a click starts the crowd afresh from that site, and does not pick a walker.
    """

    space: Space
    walkers: Walkers
    path: PathAs
    aim: Aim
    construction: Construction | None
    has_rings: bool
    click_releases: bool
    has_slices: bool = False
    has_boxes: bool = False

    @property
    def has_viewpoints(self) -> bool:
        """Whether a 3D medium fills the scene, so that there is a choice of how it is drawn."""
        return self.space not in (Space.FLAT, Space.GATHERED)

    @property
    def colours_the_medium(self) -> bool:
        """Whether dye or a heat map is painted on the medium."""
        return self.walkers is Walkers.DYE or self.path is PathAs.HEAT_MAP


def _construction(medium: Medium, motion: str, seconds: float) -> Construction | None:
    if motion not in _SECONDS_A_LEVEL or not medium.is_self_similar or (motion == "pullback" and medium.dim == 3):
        return None
    levels_passed = int(seconds / _SECONDS_A_LEVEL[motion])
    block_levels = round(math.log(_BUILT_SIDE[medium.dim], medium.base))
    if motion == "build":
        block_levels = min(block_levels, medium.level or block_levels)
        drawn = min(levels_passed, block_levels)
        return Construction(motion, block_levels, drawn, seconds - drawn * _SECONDS_A_LEVEL[motion])
    block_levels += levels_passed % _PULLBACK_LEVELS - 1
    return Construction(motion, block_levels, block_levels, seconds)


def needs_the_solid(view: View, is_inspecting: bool) -> bool:
    """Whether a 3D medium must be drawn as a block, because it is being coloured or built."""
    return view.current or view.motion == "build" or (is_inspecting and view.path in HEAT_MAPS)


def has_a_path(experiment: Experiment, is_inspecting: bool) -> bool:
    """Whether one walker's path or trail is drawn, so that there can be walls near it, and slices through it."""
    return is_inspecting or experiment.mode == "follow"


def viewpoints(experiment: Experiment, view: View, is_inspecting: bool) -> tuple[Viewpoint, ...]:
    """The ways in which a 3D medium can now be drawn. The last stands in for any other."""
    if needs_the_solid(view, is_inspecting):
        return ("solid",)
    return get_args(Viewpoint) if has_a_path(experiment, is_inspecting) else ("inside", "solid")


def _space(experiment: Experiment, view: View, is_inspecting: bool) -> Space:
    if experiment.medium.dim == 2:
        return Space.FLAT
    possible = viewpoints(experiment, view, is_inspecting)
    space = _SPACES[view.viewpoint if view.viewpoint in possible else possible[-1]]
    watches_hops = is_inspecting and view.span is not None and view.span < HOP_SPAN
    if watches_hops and space is Space.SOLID and not needs_the_solid(view, is_inspecting=False):
        return Space.INSIDE  # an opaque block would hide them
    return space


def _walkers(experiment: Experiment, view: View, space: Space, is_inspecting: bool) -> Walkers:
    if experiment.mode == "follow":
        return Walkers.TRAILS
    if experiment.mode == "ensemble":
        return Walkers.ELSEWHERE
    wants_dye = view.dye if space is Space.FLAT else space is Space.SOLID
    return Walkers.DYE if wants_dye and not is_inspecting else Walkers.DOTS


def _aim(view: View, space: Space, walkers: Walkers, path: PathAs, shows_a_stay: bool) -> Aim:
    rides = view.ride and space is not Space.FLAT
    if shows_a_stay and (view.span is None or view.span >= HOP_SPAN):
        return Aim.STAY
    if path is not PathAs.NONE:
        follows = view.span is not None or (rides and path is PathAs.LINE)  # a heat map is about the whole path
        return Aim.WALKER if follows else Aim.PATH
    if walkers is Walkers.TRAILS and view.shows_boxes:
        return Aim.BOXES
    if walkers is Walkers.TRAILS:
        return Aim.WALKER if rides else Aim.TRAILS
    return Aim.CROWD


def resolve(
    experiment: Experiment, view: View, inspection: Inspection | None, has_current: bool, seconds: float
) -> Display:
    """Decide what is drawn, `seconds` into a scene. `has_current` says whether the current density is ready."""
    is_inspecting = inspection is not None
    space = _space(experiment, view, is_inspecting)
    construction = _construction(experiment.medium, view.motion, seconds)
    if construction or has_current:
        aim = Aim.CONSTRUCTION if construction else Aim.CURRENT
        return Display(space, Walkers.HIDDEN, PathAs.NONE, aim, construction, has_rings=False, click_releases=False)
    if experiment.mode == "ensemble" and not is_inspecting:
        return Display(Space.GATHERED, Walkers.DOTS, PathAs.NONE, Aim.CROWD, None, has_rings=True, click_releases=False)
    walkers = _walkers(experiment, view, space, is_inspecting)
    path = PathAs.NONE
    if is_inspecting:
        path = PathAs.HEAT_MAP if view.path in HEAT_MAPS and space in (Space.FLAT, Space.SOLID) else PathAs.LINE
    aim = _aim(view, space, walkers, path, shows_a_stay=inspection is not None and inspection.stay is not None)
    return Display(
        space,
        walkers,
        path,
        aim,
        construction=None,
        has_rings=aim is Aim.CROWD and space is not Space.SOLID,  # they would seem to lie on the block's face
        click_releases=experiment.mode == "release" and view.plot != "inspect",
        has_boxes=view.shows_boxes and walkers is Walkers.TRAILS,
        has_slices=view.slices and space is not Space.FLAT and has_a_path(experiment, is_inspecting),
    )
