"""A scene as a table of plain values, as tours and run files hold it."""

import difflib
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from sierpinski.engine.analysis.fit import DEFAULT_WINDOW, checked_window
from sierpinski.engine.errors import InputError, choice, concerning, number, whole
from sierpinski.engine.files import media
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation import scene as limits
from sierpinski.engine.simulation.scene import Experiment, Scene, View, usual_horizon
from sierpinski.engine.transport.kirchhoff import check_size
from sierpinski.engine.walk.settings import CLOCKS, LARGEST_SEED, LONGEST, RULES, WalkSettings

LONGEST_CAPTION = 200


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"it must be true or false, not {value!r}")
    return value


def _caption(value: Any) -> str:
    if not isinstance(value, str) or len(value) > LONGEST_CAPTION:
        raise InputError(f"it must be text of at most {LONGEST_CAPTION} characters")
    return value


def _point(value: Any, dim: int, check: Callable[..., Any]) -> tuple[Any, ...]:
    if not isinstance(value, list) or len(value) != dim:
        raise InputError(f"it must be a list of {dim} numbers, not {value!r}")
    return tuple(check("each coordinate", x, -(2**52), 2**52) for x in value)


def to_table(scene: Scene) -> dict[str, Any]:
    """Every setting is written, so that the scene does not change if a default does."""
    experiment, settings = scene.experiment, scene.experiment.settings
    table = {"caption": scene.caption, **media.describe(experiment.medium)}
    table |= {"rule": settings.rule, "clock": settings.clock, "seed": settings.seed, "horizon": settings.horizon}
    table |= {
        "fit": experiment.window,
        "mode": experiment.mode,
        "walkers": experiment.walkers,
        "origin": experiment.origin,
    }
    table |= {"pace": experiment.pace, "gradual": experiment.gradual, "time": scene.time, "selected": scene.selected}
    table |= asdict(scene.view) | {"versus": experiment.versus and media.describe(experiment.versus)}
    return {key: list(v) if isinstance(v, tuple) else v for key, v in table.items() if v is not None}


def _medium_of(table: dict[str, Any], restore: Callable[[dict[str, Any]], Medium]) -> Medium:
    entries = {key: table[key] for key in media.KEYS if key in table}
    try:
        with concerning("invert"):
            _flag(entries.get("invert", False))
        return restore(entries)
    except InputError as error:
        fallback = "generator" if "generator" in entries else "medium"
        raise InputError(f"key {error.key or fallback!r}: {error}") from None


def from_table(table: dict[str, Any], folder: Path, restore: Callable[[dict[str, Any]], Medium] | None = None) -> Scene:
    """Errors name the key. `restore` makes media, where they are not to be read from `folder`."""
    make = restore or (lambda entries: media.restore(entries, folder))
    read = set(media.KEYS)

    def get(key: str, default: Any, check: Callable[[Any], Any]) -> Any:
        read.add(key)
        try:
            return check(table[key]) if key in table else default
        except InputError as error:
            raise InputError(f"key {key!r}: {error}") from None

    def one_of(key: str, default: str, options: Any) -> str:
        return get(key, default, lambda value: choice("it", value, options))

    def between(key: str, default: Any, low: float, high: float, check: Callable[..., Any] = number) -> Any:
        return get(key, default, lambda value: check("it", value, low, high))

    def rival(value: Any) -> Medium:
        entries = value if isinstance(value, dict) else {"medium": value}
        if unknown := set(entries) - {*media.KEYS, "cells"}:
            raise InputError(f"a medium has no key {min(unknown)!r}")
        if (other := make(entries)).dim != medium.dim:
            raise InputError("two media side by side must have the same dimension")
        return other

    def start(value: Any) -> tuple[int, ...]:
        if not medium.sigma(site := _point(value, medium.dim, whole)):
            raise InputError("that site is a hole")
        return site

    def solvable(value: Any) -> bool:
        if _flag(value):
            check_size(medium)
        return value

    medium = make(table) if restore else _medium_of(table, make)
    window = get("fit", None, checked_window)
    horizon = between("horizon", max(usual_horizon(medium), int(-(-(window or (0, 0))[1] // 1))), 4, LONGEST, whole)
    seed = between("seed", 1, 0, LARGEST_SEED, whole)
    mode = one_of("mode", "follow", limits.MOST_WALKERS)
    usual_window = DEFAULT_WINDOW if horizon >= DEFAULT_WINDOW[1] else (1.0, float(horizon))
    experiment = Experiment(
        WalkSettings(medium, one_of("rule", "residence", RULES), one_of("clock", "time", CLOCKS), seed, horizon),
        get("fit", usual_window, lambda value: checked_window(value, horizon)),
        get("versus", None, rival),
        mode,
        between("walkers", limits.USUAL_WALKERS[mode], 1, limits.MOST_WALKERS[mode], whole),
        get("origin", None, start),
        between("pace", limits.USUAL_PACE, limits.SLOWEST, limits.FASTEST),
        get("gradual", False, _flag),
    )
    view = View(
        get("centre", None, lambda value: _point(value, medium.dim, number)),
        between("span", None, 1, 1e15),
        between("azimuth", View.azimuth, -360, 360),
        between("elevation", View.elevation, -89, 89),
        get("cutaway", False, _flag),
        between("cut", View.cut, 0, 1),
        get("current", False, solvable),
        one_of("path", "time", limits.PATHS),
        one_of("motion", "none", limits.MOTIONS),
        one_of("plot", "fit", (*limits.TABS, limits.NO_TAB)),
    )
    caption, time = get("caption", "", _caption), between("time", 0.0, 0, limits.LAST_TIME)
    scene = Scene(experiment, view, caption, time, between("selected", None, 0, experiment.walkers - 1, whole))
    for key in sorted(set(table) - read - ({"cells"} if restore else set())):
        close = difflib.get_close_matches(key, read, 1)
        raise InputError(f"key {key!r} is unknown" + (f"; did you mean {close[0]!r}?" if close else ""))
    return scene
