"""Every declared setting is checked, saved and read back, with no list of them here."""

import typing
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import pytest

import sierpinski
from sierpinski.engine.analyses.base import Analysis
from sierpinski.engine.declared import Among, Between, Declared, Stored, read_values, settings_of
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import runs, scenes, tallies, tours
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.measurement.rock import RockInputs
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.walk.settings import WalkSettings

EVERY_SETTING = [(owner, setting) for owner in scenes.DECLARING for setting in settings_of(owner)]
IDS = [setting.key for _, setting in EVERY_SETTING]
SPONGE = sierpinski.medium("sponge", 2)
PLAIN = Scene(
    Experiment(WalkSettings(SPONGE, horizon=20), window=(1, 4)),
    time=50.0,
    inspection=Inspection(WalkerId(1), moment=2.0, stay_width=3),
    paused=True,
)


def another_value(setting, present):
    """One that the declaration allows. A setting with a type of its own needs an example here."""
    kind, among = setting.kind, setting.marker(Among)
    if setting.name == "plot":
        return "steps"
    if setting.name.startswith("held_"):
        return 2, 0, 2, 30
    if setting.marker(Stored):
        curve = KeptCurve.of(sierpinski.measure("vicsek", fit=(1, 10), steps=1e4))
        return {"window": (2.0, 20.0), "kept": (curve,), "rock": RockInputs(D=2.5)}[setting.name]
    if typing.get_origin(kind) is tuple:
        return (next(iter(among.values)),) if among else (2, 0, 2)
    if among or typing.get_origin(kind) is Literal:
        return next(value for value in (among.values if among else typing.get_args(kind)) if value != present)
    if kind in (int, float):
        low, high = setting.marker(Between) or Between()
        return next(value for value in (2, 30, 0.75) if low <= value <= high and value != present)
    return not present if kind is bool else "words"


def part_of(scene, owner):
    if issubclass(owner, Analysis):
        return scene.view.options_of(owner)
    parts = scene, scene.experiment, scene.experiment.settings, scene.inspection, scene.view
    return next(part for part in parts if isinstance(part, owner))


def with_part(scene, part):
    match part:
        case Analysis():
            return replace(scene, view=scene.view.with_options(part))
        case WalkSettings():
            return replace(scene, experiment=replace(scene.experiment, settings=part))
        case Scene():
            return part
    return replace(scene, **{{Experiment: "experiment", Inspection: "inspection", View: "view"}[type(part)]: part})


@pytest.mark.parametrize(("owner", "setting"), EVERY_SETTING, ids=IDS)
def test_each_setting_comes_back_from_a_run_file_and_a_tour(owner, setting, tmp_path):
    start = replace(PLAIN, inspection=None) if setting.name == "paused" else PLAIN  # a rewound scene is always paused
    part = part_of(start, owner)
    scene = with_part(start, replace(part, **{setting.name: another_value(setting, getattr(part, setting.name))}))
    assert scene != start
    runs.save(tmp_path / "run", scene)
    tours.save_tour(tmp_path / "tour.toml", [scene])
    assert runs.load(tmp_path / "run") == scene == tours.load_tour(tmp_path / "tour.toml")[0]


@pytest.mark.parametrize(("owner", "setting"), EVERY_SETTING, ids=IDS)
def test_a_value_of_the_wrong_kind_is_refused_by_its_key(owner, setting, tmp_path):
    with pytest.raises(InputError, match=f"^key '{setting.key}': .* must "):
        scenes.from_tour_table(scenes.to_table(PLAIN) | {setting.key: {"no": "such"}}, tmp_path)


def test_a_value_out_of_range_is_refused_when_it_is_set():
    with pytest.raises(InputError, match="cut must be from 0 to 1, not 2"):
        replace(View(), cut=2)


def test_a_field_that_files_cannot_hold_is_not_dropped_in_silence():
    @dataclass(frozen=True)
    class Careless(Declared):
        shade: complex = 1j

    with pytest.raises(TypeError, match="mark it Stored or NOT_A_SETTING"):
        Careless()


def test_a_new_walk_setting_is_saved_and_tells_tallies_apart():
    @dataclass(frozen=True)
    class Biased(WalkSettings):
        bias: Annotated[float, Between(0, 1)] = 0.0

    assert read_values(Biased, Biased(SPONGE, bias=0.5).to_table())["bias"] == 0.5
    assert tallies._signature(Biased(SPONGE)) == f"{SPONGE.fingerprint} residence time 1 10000"
    assert tallies._signature(Biased(SPONGE, bias=0.5)).endswith("10000 bias=0.5")
