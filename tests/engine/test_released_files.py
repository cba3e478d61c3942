"""Files that a release saved open whole. Between them, those in fixtures/3f62234 use every key that it wrote."""

import json
import shutil
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.files import runs, tours

RELEASED = Path(__file__).parents[1] / "fixtures" / "3f62234"
# Of each scene's medium, as that release gave them
FINGERPRINTS = [
    "fc4bb5f952af",
    "5740492fc1bd",
    "229d4f4f64d7",
    "eb933901cc43",
    "c19617afbfaa",
    "bee9b9cbbcf2",
    "7bc4980f8ef2",
    "6cf35a282eb9",
    "bee9b9cbbcf2",
]


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "released")


def assert_holds(saved_again, released):
    """Keys may have been added, at any depth, but every one that was there has its value."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(saved_again[key], value)
    elif isinstance(released, list):
        for again, value in zip(saved_again, released, strict=True):
            assert_holds(again, value)
    else:
        assert saved_again == released


def members(path):
    with zipfile.ZipFile(path) as archive:
        found = {name: archive.read(name) for name in archive.namelist()}
    return found | {"run.json": json.loads(found["run.json"])}


def test_a_released_run_loses_nothing_when_it_is_opened_and_saved(folder):
    scene = runs.load(folder / "every-key.sierpinski")
    runs.save(folder / "again.sierpinski", scene)
    assert_holds(members(folder / "again.sierpinski"), members(folder / "every-key.sierpinski"))
    assert [run.fit.d_w.value for run in scene.runs] == pytest.approx([1.9973222641165227, 2.0899383110951706])


def test_a_released_run_is_what_its_settings_walk_today():
    for saved in runs.load(RELEASED / "every-key.sierpinski").runs:
        again = sierpinski.measure(saved.settings.medium, rule="attempt", seed=7, fit=(2, 20), steps=saved.tally.steps)
        assert np.array_equal(again.tally.squares, saved.tally.squares)


def test_a_released_tour_loses_nothing_when_it_is_opened_and_saved(folder):
    scenes = tours.load_tour(folder / "every-key.toml")
    assert [scene.experiment.medium.fingerprint for scene in scenes] == FINGERPRINTS
    assert [run.tally.walks for run in scenes[0].runs] == [208, 304]
    tours.save_tour(folder / "again.toml", scenes)
    again, released = (tomllib.loads((folder / name).read_text("utf-8")) for name in ("again.toml", "every-key.toml"))
    without_a_page = [table for table in released["scene"] if table.get("plot") == "none"]
    for table in without_a_page:  # that value is now the layout's to say
        table.update(plot="fit", layout="scene")
    assert without_a_page
    assert_holds(again, released)
