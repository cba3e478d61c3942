"""Kept curves as tables of plain values, in tours and run files."""

from collections.abc import Sequence
from typing import get_args

from sierpinski.engine.errors import InputError, choice, number, whole
from sierpinski.engine.measurement.diagnosis import NO_POWER_LAW, NORMAL, STILL_SLOWING, TRAPPED, TURNS_NORMAL
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.fit import checked_window
from sierpinski.engine.measurement.identifiers import Identifier
from sierpinski.engine.measurement.kept import MOST_KEPT, KeptCurve
from sierpinski.engine.modes import Clock
from sierpinski.engine.walk.settings import LONGEST

_MOST_POINTS, _LONGEST_TEXT, _MOST_WALKS = 1000, 500, 2**62
_SMALLEST, _LARGEST = 1e-30, 1e30  # of a value whose logarithm is drawn
_LOWEST_D_W, _HIGHEST_D_W = 0.1, 100
_MOST_IDENTIFIERS = 50
_BEHAVIOURS = {
    "turns normal": TURNS_NORMAL,
    "past the crossover": NORMAL,
    "higher than early": STILL_SLOWING,
    "trapped": TRAPPED,
    "islands": TRAPPED,
    "confined": TRAPPED,
}


def to_table(curve: KeptCurve) -> dict[str, object]:
    table: dict[str, object] = {
        "title": curve.title,
        "fingerprint": curve.fingerprint,
        "dim": curve.dim,
        "clock": curve.clock,
        "walks": curve.walks,
        "fit": list(curve.window),
        "warning": curve.warning,
        "behaviour": curve.behaviour,
        "identifiers": dict(curve.identifiers),
        "t": list(curve.t),
        "msd": list(curve.msd),
        "msd_err": list(curve.msd_err),
        "slope_err": list(curve.slope_err),
    }
    if curve.d_w and curve.D0:
        table |= {"d_w": list(curve.d_w), "D0": list(curve.D0)}
    if curve.lattice_errors:
        table["lattice_errors"] = list(curve.lattice_errors)
    return table


def _text(table: dict[str, object], key: str) -> str:
    value = table.get(key, "")
    if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
        raise InputError(f"a curve's {key} must be text of at most {_LONGEST_TEXT} characters")
    return value


def _numbers(table: dict[str, object], key: str, low: float, high: float) -> tuple[float, ...]:
    values = table.get(key)
    if not isinstance(values, list) or len(values) > _MOST_POINTS:
        raise InputError(f"a curve's {key} must be a list of at most {_MOST_POINTS} numbers")
    return tuple(number(f"each of a curve's {key}", value, low, high) for value in values)


def _estimate(table: dict[str, object], key: str, low: float, high: float) -> Estimate:
    values = _numbers(table, key, 0, _LARGEST)
    if len(values) != len(Estimate._fields):
        raise InputError(f"a curve's {key} must be a value and its error")
    value, error = values
    return Estimate(number(f"a curve's {key}", value, low, high), error)


def _behaviour(table: dict[str, object]) -> str:
    """A saved curve's behaviour, such as "turns normal". If none was saved, it is inferred from the warning's words."""
    warning = _text(table, "warning")
    if "behaviour" in table or not warning:
        return _text(table, "behaviour")
    return next((behaviour for words, behaviour in _BEHAVIOURS.items() if words in warning), NO_POWER_LAW)


def _lattice_errors(table: dict[str, object]) -> tuple[float, float] | None:
    if "lattice_errors" not in table:
        return None
    errors = _numbers(table, "lattice_errors", 0, _LARGEST)
    if len(errors) != 2:
        raise InputError("a curve's lattice_errors must be those of d_w and D0")
    return errors


def _identifiers(table: dict[str, object]) -> tuple[tuple[str, Identifier], ...]:
    given = table.get("identifiers", {})
    if not isinstance(given, dict) or len(given) > _MOST_IDENTIFIERS:
        raise InputError(f"a curve's identifiers must be a table of at most {_MOST_IDENTIFIERS} entries")
    for key, value in given.items():
        if not isinstance(value, str):
            number(f"a curve's {key}", value)
    return tuple(given.items())


def _from_table(table: object) -> KeptCurve:
    if not isinstance(table, dict):
        raise InputError("each curve must be a table")
    has_fit = "d_w" in table
    curve = KeptCurve(
        title=_text(table, "title"),
        fingerprint=_text(table, "fingerprint"),
        dim=whole("a curve's dim", table.get("dim"), 2, 3),
        clock=choice("a curve's clock", table.get("clock", "time"), get_args(Clock)),
        walks=whole("a curve's walks", table.get("walks", 0), 0, _MOST_WALKS),
        t=_numbers(table, "t", 1, LONGEST),
        msd=_numbers(table, "msd", _SMALLEST, _LARGEST),
        msd_err=_numbers(table, "msd_err", 0, _LARGEST),
        window=checked_window(table.get("fit")),
        d_w=_estimate(table, "d_w", _LOWEST_D_W, _HIGHEST_D_W) if has_fit else None,
        D0=_estimate(table, "D0", 0, _LARGEST) if has_fit else None,
        warning=_text(table, "warning"),
        behaviour=_behaviour(table),
        lattice_errors=_lattice_errors(table),
        identifiers=_identifiers(table),
        slope_err=_numbers(table, "slope_err", 0, _LARGEST) if "slope_err" in table else (),
    )
    if not len(curve.t) == len(curve.msd) == len(curve.msd_err):
        raise InputError("a curve's t, msd and msd_err must be of one length")
    return curve


def to_tables(curves: Sequence[KeptCurve]) -> list[dict[str, object]]:
    return [to_table(curve) for curve in curves]


def from_tables(tables: object) -> tuple[KeptCurve, ...]:
    if not isinstance(tables, list) or len(tables) > MOST_KEPT:
        raise InputError(f"it must be a list of at most {MOST_KEPT} curves")
    return tuple(map(_from_table, tables))
