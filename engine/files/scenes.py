"""A scene as one flat table of plain values, as tours and run files hold it.

Each setting is read and written by its declaration (see engine/declared.py). What is left here is the media, the
defaults that depend on other settings, and the checks that need more than one of them.
"""

import difflib
import math
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from sierpinski.engine.analyses.catalogue import ANALYSES
from sierpinski.engine.declared import Value, read_values, settings_of
from sierpinski.engine.errors import InputError, choice, concerning, number, whole
from sierpinski.engine.files import media
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.modes import Viewpoint
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.scene import (
    USUAL_WALKERS,
    Experiment,
    Scene,
    View,
    cut_away,
    suited_view,
    usual_horizon,
)
from sierpinski.engine.transport.kirchhoff import check_size_for_current
from sierpinski.engine.walk.settings import WalkSettings

Table = dict[str, object]
MakeMedium = Callable[[Table], Medium]

DECLARING = (Scene, WalkSettings, Experiment, Inspection, View, *ANALYSES.values())  # the classes that have settings
_OTHER_KEYS = (*media.KEYS, "versus", "selected", "selected_on_rival", "pinned", "pinned_on_rival", "cutaway")
SCRIPT_KEYS = ("caption", "notes", "question", "words", "seconds")  # what a tour adds to a view
_NO_PAGE = "none"  # a value of `plot` that stands for the layout "scene"
_OPAQUE: dict[Viewpoint, Viewpoint] = {"see_through": "solid", "walls": "inside"}
_TIME_ROUNDING = 1e-3  # by which the time of a step may pass that of its scene


def _known_keys() -> list[str]:
    keys = [*_OTHER_KEYS, *(setting.key for owner in DECLARING for setting in settings_of(owner))]
    if repeated := {key for key in keys if keys.count(key) > 1}:
        raise TypeError(f"two settings are both saved as {min(repeated)!r}: rename the new one")
    return keys


KEYS = _known_keys()


def _walker_table(key: str, walker: WalkerId | None) -> Table:
    return {key: walker.number, f"{key}_on_rival": bool(walker.pane)} if walker else {}


def to_table(scene: Scene) -> Table:
    """Convert a scene to a flat table of plain values.

    Every setting is written, so that the scene does not change if a default does.
    """
    experiment, inspection = scene.experiment, scene.inspection
    table = (
        scene.to_table() | media.describe(experiment.medium) | experiment.settings.to_table() | experiment.to_table()
    )
    if inspection:
        table |= _walker_table("selected", inspection.walker) | _walker_table("pinned", inspection.pinned)
        table |= inspection.to_table()
    table |= scene.view.to_table()
    for analysis in ANALYSES.values():
        table |= scene.view.options_of(analysis).to_table()
    if experiment.versus:
        table["versus"] = media.describe(experiment.versus)
    return table


def media_tables(table: Table) -> list[Table]:
    """The tables that describe a scene's media: its own, and the one under "versus" if there is a rival."""
    rival = table.get("versus")
    return [table, rival] if isinstance(rival, dict) else [table]


@contextmanager
def _naming_the_key() -> Iterator[None]:
    """Starts the message of any InputError with the key that it concerns."""
    try:
        yield
    except InputError as error:
        raise InputError(f"key {error.key!r}: {error}" if error.key else str(error)) from None


def _flag(table: Table, key: str) -> bool:
    value = table.get(key, False)
    if not isinstance(value, bool):
        raise InputError(f"it must be true or false, not {value!r}", key=key)
    return value


def _refuse_unknown_keys(table: Table, also_known: Collection[str]) -> None:
    if unknown := set(table) - {*KEYS, *also_known}:
        key = min(unknown)
        close = difflib.get_close_matches(key, KEYS, n=1)
        raise InputError(f"key {key!r} is unknown" + (f"; did you mean {close[0]!r}?" if close else ""))


def _read_rival(value: object, make: MakeMedium) -> Medium:
    entries = value if isinstance(value, dict) else {"medium": value}
    if unknown := set(entries) - {*media.KEYS, "cells"}:
        raise InputError(f"a medium has no key {min(unknown)!r}", key="versus")
    try:
        return make(entries)
    except InputError as error:
        raise InputError(str(error), key="versus") from None


def _read_experiment(table: Table, medium: Medium, make: MakeMedium) -> Experiment:
    """Read the experiment from a scene's table.

    By default, the walks are long enough for the fit window, and the window lies within the walks.
    """
    given = read_values(Experiment, table)
    _, end = given.get("window", (0, 0))
    settings = WalkSettings(medium, horizon=max(usual_horizon(medium), math.ceil(end)))
    settings = replace(settings, **read_values(WalkSettings, table))
    _, usual_end = DEFAULT_WINDOW
    given.setdefault("window", DEFAULT_WINDOW if settings.horizon >= usual_end else (1.0, float(settings.horizon)))
    given.setdefault("walkers", USUAL_WALKERS[given.get("mode", Experiment.mode)])
    rival = _read_rival(table["versus"], make) if "versus" in table else None
    experiment = Experiment(settings, versus=rival, **given)
    if experiment.origin and not medium.sigma(experiment.origin):
        raise InputError("that site is a hole", key="origin")
    return experiment


def _read_view(table: Table, experiment: Experiment) -> View:
    medium, view = experiment.medium, suited_view(experiment, View())
    if {"cutaway", "cutout", "cut"} & set(table):  # a scene that speaks of a cut means one of the two opaque views
        view = replace(view, viewpoint=_OPAQUE.get(view.viewpoint, view.viewpoint))
    view = replace(cut_away(view) if _flag(table, "cutaway") else view, **read_values(View, table))
    for key, point in (("centre", view.centre), ("anchor", view.anchor)):
        if point is not None and len(point) != medium.dim:
            raise InputError(f"it must be a list of {medium.dim} numbers, not {list(point)}", key=key)
    with concerning("plot"):
        choice("it", view.plot, (*ANALYSES, _NO_PAGE))
    if view.plot == _NO_PAGE:
        view = replace(view, plot=View.plot, layout="scene")
    if view.current:
        with concerning("current"):
            check_size_for_current(medium)
    analyses = [analysis(**read_values(analysis, table)) for analysis in ANALYSES.values()]
    for analysis in analyses:
        analysis.check_against(medium)
    return view.with_options(*analyses)


def _read_walker(table: Table, key: str, experiment: Experiment) -> WalkerId | None:
    on_rival = _flag(table, f"{key}_on_rival")
    if on_rival and experiment.versus is None:
        raise InputError("the scene has no `versus`", key=f"{key}_on_rival")
    if key not in table:
        return None
    with concerning(key):
        return WalkerId(whole("it", table[key], 0, experiment.walkers - 1), pane=int(on_rival))


def _read_inspection(table: Table, experiment: Experiment, time: float) -> Inspection | None:
    """Read the inspection from a scene's table, or return None if no walker is selected.

    The range must lie within the scene's time, and the moment within the range. The moment defaults to the range's end.
    """
    walker, pinned = _read_walker(table, "selected", experiment), _read_walker(table, "pinned", experiment)
    given = read_values(Inspection, table)
    start, latest = given.get("start", 0.0), time + _TIME_ROUNDING
    if "end" in given:
        with concerning("range_end"):
            latest = number("it", given["end"], start, latest)
        given.setdefault("moment", latest)
    if "moment" in given:
        with concerning("rewound_to"):
            number("it", given["moment"], start, latest)
    if "stay" in given and "stay_width" not in given:
        raise InputError("it needs `stays_within`", key="stay")
    return Inspection(walker, pinned, **given) if walker else None


def _read_scene(table: Table, medium: Medium, make: MakeMedium) -> Scene:
    """Read the rest of a scene from its table, given its medium. `make` makes the rival medium."""
    experiment = _read_experiment(table, medium, make)
    scene = Scene(experiment, _read_view(table, experiment), **read_values(Scene, table))
    inspection = _read_inspection(table, experiment, scene.time)
    for key, held in (("held_camera", scene.held_camera), ("held_block", scene.held_block)):
        if held is not None and (len(held) != medium.dim + 1 or held[-1] < 1):
            raise InputError(f"it must be {medium.dim} coordinates and a length, not {list(held)}", key=key)
    is_rewound = inspection is not None and inspection.moment is not None
    return replace(scene, inspection=inspection, paused=scene.paused or is_rewound)


def from_tour_table(table: Table, folder: Path) -> Scene:
    """Read a scene from its table in a tour. Relative paths start at `folder`, and errors name the key."""

    def make(entries: Table) -> Medium:
        return media.restore(entries, folder)

    _refuse_unknown_keys(table, also_known=["tallies"])
    with _naming_the_key():
        _flag(table, "invert")
        with concerning("generator" if "generator" in table else "medium"):
            medium = make({key: table[key] for key in media.KEYS if key in table})
        return _read_scene(table, medium, make)


def script_of(table: Table) -> dict[str, Value]:
    """What a scene's table says under SCRIPT_KEYS, checked, without making its media."""
    with _naming_the_key():
        return read_values(Scene, {key: table[key] for key in SCRIPT_KEYS if key in table})


def from_run_table(table: Table, make: MakeMedium) -> Scene:
    """Read the scene from a run file's table. `make` makes its media, since their "cells" are in the file."""
    _refuse_unknown_keys(table, also_known=["cells"])
    medium = make(table)
    with _naming_the_key():
        return _read_scene(table, medium, make)
