"""Conversion of tallies to and from the form in which run files and tours store them."""

import base64
import zlib
from typing import TypedDict

import numpy as np

from sierpinski.engine.errors import InputError, number, whole
from sierpinski.engine.kernels.lanes import WIDTH
from sierpinski.engine.measurement.fit import FitWindow
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.tally import Tally

_MOST_WALKS = 2**62
_MOST_STEPS = 2**80
_FIRST_SIGNATURE_KEYS = ("rule", "clock", "seed", "horizon")


class Counts(TypedDict):
    """A tally's stored counts and lags, without its sums of squares. A damaged file may hold anything."""

    walks: int
    steps: int
    walk_seconds: float
    lags: list[int]


def counts_of(run: Run) -> Counts:
    lags = schedule_for(run.settings.horizon).lags.tolist()
    return {"walks": run.tally.walks, "steps": run.tally.steps, "walk_seconds": run.walk_seconds, "lags": lags}


def squares_of(run: Run) -> bytes:
    return run.tally.squares.astype("<f8").tobytes()


def size_of_squares(settings: WalkSettings) -> int:
    """The size in bytes of the stored sums of squares, for a tally with these settings."""
    return Tally.empty(settings).squares.nbytes


def restore(counts: Counts, data: bytes, settings: WalkSettings, window: FitWindow) -> Run:
    """Rebuild and validate a run from the output of `counts_of` and `squares_of`."""
    squares = np.frombuffer(data, "<f8").reshape(Tally.empty(settings).squares.shape)
    walks = whole("walks", counts["walks"], 0, _MOST_WALKS)
    steps = whole("steps", counts["steps"], 0, _MOST_STEPS)
    is_possible = np.isfinite(squares).all() and (squares >= 0).all() and walks % WIDTH == 0
    if not is_possible or counts["lags"] != schedule_for(settings.horizon).lags.tolist():
        raise InputError("its tallies do not match its settings")
    tally = Tally(squares.astype(float), walks, steps)
    return Run(settings, tally, window, walk_seconds=number("time", counts["walk_seconds"]))


def _signature(settings: WalkSettings) -> str:
    """A string that identifies the walk settings that a stored tally belongs to.

    A setting from a later release is included only if it is not at its default, so that old signatures still match.
    """
    values = settings.to_table()
    words = [settings.medium.fingerprint, *(str(values.pop(key)) for key in _FIRST_SIGNATURE_KEYS)]
    defaults = type(settings)(settings.medium).to_table()
    return " ".join(words + [f"{key}={value}" for key, value in values.items() if value != defaults.get(key)])


def to_table(run: Run) -> dict[str, object]:
    """A run's tally as a table for a tour. A tour is text, so the sums of squares are compressed and base64-encoded."""
    squares = base64.b64encode(zlib.compress(squares_of(run))).decode()
    return {"of": _signature(run.settings), **counts_of(run), "squares": squares}


def from_tables(tables: object, experiment: Experiment) -> tuple[Run, ...]:
    """Rebuild the runs of a tour's scene from its stored tallies.

    A tally that was walked with other settings is left out, since the scene has been edited.
    """
    runs = []
    try:
        if not isinstance(tables, list):
            raise TypeError
        by_signature = {table["of"]: table for table in tables}
        for settings in experiment.all_settings:
            if table := by_signature.get(_signature(settings)):
                data = zlib.decompressobj().decompress(base64.b64decode(table["squares"]), size_of_squares(settings))
                runs.append(restore(table, data, settings, experiment.window))
    except (KeyError, TypeError, ValueError, zlib.error):
        raise InputError("key 'tallies': they are damaged. Delete them, and the fit will be walked again") from None
    return tuple(runs)
