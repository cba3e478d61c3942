"""Nothing covers anything else, or is cut off: in each tab and theme, from 1024×600 up."""

from dataclasses import replace

import pytest

import sierpinski
from sierpinski.engine.analyses.catalogue import ANALYSES, TABS
from sierpinski.engine.analyses.conductivity import ConductivityAnalysis
from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.gui.scene import mouse
from sierpinski.gui.scene.common.labels import Labels
from support import overlaps
from support.driver import camera_arrived, click, page_shown, press, settle, study_of, until

SIZES = [(1024, 600), (1280, 720), (1920, 1080)]


def faults_at_each_size(window, what, sizes=SIZES):
    found = []
    for size in sizes:
        window.resize(*size)
        page_shown(window)
        assert window.size().toTuple() == size, what
        found += [f"{what}, {size}: {fault}" for fault in overlaps.faults(window)]
    return found


def test_each_tab_in_each_theme(launch):
    window = launch("carpet", "--pace", 300)
    model, found = window.model, []
    until(lambda: model.runs[0].fit and model.running.time > 200)
    model.play(False)
    for key in ANALYSES:
        model.change_view(plot=key)
        if key == "inspect":
            model.inspect(Inspection(WalkerId(0), WalkerId(1), moment=150, start=20, end=180, stay_width=9))
        study = study_of(window.tabs.by_key[key]) if key in ("conductivity", "steps", *TABS["Further"]) else None
        if study:
            until(lambda study=study: model.studies.result(study))
        if key == "conductivity":
            until(lambda study=study: model.studies.result(study).fit)  # which adds to the chart and the notes
        found += faults_at_each_size(window, f"{key}, {model.theme.name}")
        model.set_theme(model.theme.opposite)
        found += faults_at_each_size(window, f"{key}, {model.theme.name}")
        if study:
            model.studies.job(study).cancel()  # or it would go on, and take a core from the other tabs
    assert not found


@pytest.mark.usefixtures("no_ensemble")
def test_a_text_that_grows_is_never_painted_cut_short(launch):
    window = launch("carpet")
    model, watcher = window.model, overlaps.PaintWatcher(window.tabs)
    table = window.tabs.by_key["conductivity"].view.table
    model.change_options(ConductivityAnalysis, highest_level=3)
    model.change_view(plot="conductivity")
    until(lambda: table.text().count("<tr>") == 4)  # the headings, and a row for each level
    settle(window)
    model.change_view(plot="inspect")
    watcher.whole.clear()
    model.inspect(Inspection(WalkerId(0), WalkerId(1)))
    until(lambda: any("Walker 0 starts" in name for name in watcher.whole))
    assert not watcher.cut_short


def test_the_fit_of_a_finite_level(launch):
    window = launch("carpet", "--level", 3)
    model = window.model
    until(
        lambda: model.runs[0].fit and FitAnalysis().plot(model.inputs()).diffusivity
    )  # which adds the asymptote to the legend
    model.play(False)
    assert not faults_at_each_size(window, "level 3")


@pytest.mark.parametrize(
    "arguments",
    [
        ("carpet", "--level", 2, "--hole-sigma", 0.1, "--versus", "--mode", "release"),
        ("sponge", "--versus", "--mode", "release"),
        ("percolation",),
    ],
)
def test_crowded_screens(arguments, launch):
    window = launch(*arguments)
    model = window.model
    until(lambda: model.runs[0].fit and model.running.time > 3)
    model.play(False)
    click(window.controls.more)
    found = faults_at_each_size(window, "with More")
    curve = KeptCurve.of(sierpinski.measure("vicsek", steps=2e7))
    model.change_options(
        FitAnalysis, kept=tuple(replace(curve, title=f"Vicsek cross, level {level}") for level in range(6))
    )
    found += faults_at_each_size(window, "with six curves", SIZES[:1])
    model.inspect(Inspection(WalkerId(0, len(model.runs) - 1), WalkerId(1), stay_width=3))
    model.change_view(plot="inspect", path="heat")
    found += faults_at_each_size(window, "inspecting", SIZES[:2])
    model.change_options(FitAnalysis, kept=())
    model.change_view(plot="fit")
    press(window, "G")
    found += faults_at_each_size(window, "with the generator", SIZES[:2])
    assert not found


@pytest.mark.usefixtures("no_ensemble")
def test_small_rings_are_named_and_the_hint_is_true(launch, monkeypatch):
    window = launch("vicsek", "--versus", "--mode", "release", "--pace", 2000, "--walkers", 100)
    until(lambda: window.model.running.time > 3e4)
    window.model.play(False)
    camera_arrived(window)  # it has drawn back to hold the wider ring
    written, write = [], Labels._write
    monkeypatch.setattr(Labels, "_write", lambda self, text, *rest: (written.append(text), write(self, text, *rest)))
    settle(window)
    assert {f"RMS distance {crowd.rms:,.0f}" for crowd in window.model.running.crowds} <= set(written)
    assert "release" in mouse.hint(window.model.frame())
    window.model.change_view(plot="inspect")
    assert "inspect" in mouse.hint(window.model.frame())
