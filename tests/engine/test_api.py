"""The public functions take what a user would try, and answer anything else with InputError."""

import contextlib
import inspect

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import sierpinski
from sierpinski.engine.files import media

CELLS = np.random.default_rng(1).random((6, 8)) < 0.75


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (CELLS.tolist(), {}),
        (tuple(map(tuple, CELLS * 255)), {}),
        (CELLS * np.float16(0.5), {}),
        (pd.DataFrame(CELLS), {}),
        (np.where(CELLS, -3, 7).astype(">i2"), {"phase": np.int16(-3)}),
        (np.where(CELLS, np.arange(8) % 2, 2), {"phase": np.array([0, 1])}),
        (CELLS + np.linspace(0, 0.4, 8), {"threshold": [0.5, 9]}),
        (np.ma.masked_array(np.ones((6, 8)), ~CELLS), {"phase": 1}),
        (~CELLS, {"invert": True}),
        (~CELLS, {"phase": False}),
        (CELLS.ravel(), {"shape": (8, 6)}),
    ],
)
def test_arrays_and_lists_of_any_kind(source, options):
    assert np.array_equal(sierpinski.medium(source, **options).cells(), CELLS)


def test_the_other_functions_take_whatever_medium_does(tmp_path):
    Image.fromarray(~CELLS).save(path := tmp_path / "a.png")
    made = sierpinski.medium(CELLS)
    for source, options in ((CELLS.tolist(), {}), (path, {"invert": True}), (str(path), {"phase": 0})):
        assert sierpinski.conductivity(source, **options).sigma == sierpinski.conductivity(made).sigma
        assert sierpinski.measure(source, steps=1, fit=(1, 10), **options).settings.medium == made
        assert np.array_equal(sierpinski.current_density(source, **options), sierpinski.current_density(made))
    assert sierpinski.conductivity("carpet", level=1).sigma["x"] == pytest.approx(5 / 7)
    assert next(sierpinski.exact_levels("carpet", 1)).sigma == pytest.approx(5 / 7)


def test_the_options_are_the_same_everywhere():
    from sierpinski.engine.api.arguments import MediumOptions

    assert set(inspect.signature(sierpinski.medium).parameters) - {"source"} == set(media.OPTIONS)
    assert set(MediumOptions.__annotations__) == set(media.OPTIONS)


def test_an_axis_is_a_letter_or_a_number():
    both = sierpinski.conductivity(CELLS)
    assert both.sigma["x"] != both.sigma["y"]
    for number, letter in enumerate("xy"):
        assert sierpinski.conductivity(CELLS, axis=number).sigma == {letter: both.sigma[letter]}
        assert both.sigma[number] == both.along(number).value == both.sigma[letter]
        assert both.tortuosity(number) == both.tortuosity(letter)
        assert np.array_equal(sierpinski.current_density(CELLS, letter), sierpinski.current_density(CELLS, number))
    for ask in (both.along, both.tortuosity, lambda axis: sierpinski.current_density(CELLS, axis)):
        for axis in ("z", 2, -1, "xy", None, 0.5, True):
            with pytest.raises(sierpinski.InputError, match=r"axis|along"):
                ask(axis)


NONSENSE = (object(), "nonsense", "", b"x", [], [[1, 0], [1]], [["a"]], {"a": 1}, -1, np.nan, 1j, 10**400, np.ones(3))


def calls(folder):
    """For each public function, arguments with which it succeeds quickly."""
    run = sierpinski.measure("carpet", steps=1, fit=(1, 10))
    sierpinski.save_run(folder / "run", run)
    return {
        "medium": {"source": CELLS},
        "measure": {"medium": "carpet", "steps": 1, "fit": (1, 10)},
        "extend": {"run": run, "steps": 1},
        "save_run": {"path": folder / "run", "run": run},
        "load_run": {"path": folder / "run"},
        "conductivity": {"medium": CELLS, "method": "walk", "seconds": 0.001},
        "current_density": {"medium": CELLS},
        "exact_levels": {"medium": "carpet", "highest": 1},
        "curve": {"medium": "free2d", "fit": (1, 10)},
        "distribution": {"medium": "carpet", "t": 5, "walks": 1000},
        "escape": {"medium": "carpet", "walks": 128, "farthest": 9},
        "returns": {"medium": "carpet", "walks": 128, "until": 100},
        "look_alikes": {"medium": "carpet", "walks": 128},
        "trajectories": {"medium": "carpet", "until": 5},
        "rock": {"D": 2.5, "d_w": 2.5, "D0": 1, "xi0": 1, "L": 10},
        "reproduce": {"out": folder, "seconds": 1e-9},
    }


@pytest.mark.parametrize("name", sorted(set(sierpinski.__all__) - {"InputError"}))
def test_a_bad_argument_is_an_input_error(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    function, good = getattr(sierpinski, name), calls(tmp_path)[name]
    for parameter in inspect.signature(function).parameters:
        for value in NONSENSE:
            is_a_name = isinstance(value, str) and parameter in ("path", "out", "scheduler")
            is_a_value = parameter in ("phase", "label") and isinstance(value, np.ndarray)
            are_times = parameter == "earlier" and isinstance(value, list | np.ndarray) and len(value) in (0, 3)
            if not is_a_name and not is_a_value and not are_times:
                with contextlib.suppress(sierpinski.InputError):
                    function(**good | {parameter: value})
                    pytest.fail(f"{parameter}={value!r} was accepted")
