"""The controls, the tabs and the files, in the real window."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QGuiApplication
from PySide6.QtWidgets import QDialog

import sierpinski
from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.readers.phases import PhaseChoice
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.transport.walked import walked
from sierpinski.gui.actions import clipboard
from sierpinski.gui.background.jobs import JobState
from sierpinski.gui.controls.generator import GeneratorEditor
from sierpinski.gui.dialogs.figure import FigureChoices
from sierpinski.gui.dialogs.picture import PictureDialog
from sierpinski.gui.scene.renderer import SceneRenderer
from sierpinski.gui.system import error_reports, preferences
from support.driver import (
    A_WHILE,
    answer,
    choose,
    click,
    control,
    drag,
    idle,
    page_shown,
    painted,
    pixels,
    press,
    settle,
    study_of,
    ticks,
    type_in,
    until,
)


@pytest.mark.parametrize(("name", "d_w"), [("carpet", 2.09675), ("sponge", 2.02026)])
def test_it_walks_and_fits_with_no_click(name, d_w, launch):
    window = launch(name)
    first, readout = pixels(window.scene_widget.grab().toImage()), window.tabs.open_tab.view.readout
    until(lambda: readout.headline and window.model.runs[0].tally.walks > 5000 and window.model.running.time > 3)
    assert (first != pixels(window.scene_widget.grab().toImage())).any()
    window.model.play(False)
    settle(window)
    run = window.model.runs[0]
    assert abs(run.fit.d_w.value - d_w) < 4 * run.fit.d_w.error and "unseen ensemble" in readout.headline.remark
    expected = [("d_w", str(run.fit.d_w)), ("D₀", str(run.fit.D0))]
    until(lambda: [quantity[:2] for quantity in readout.headline.readings[0].quantities] == expected)
    assert np.array_equal(run.tally.squares, sierpinski.measure(name, steps=run.tally.steps).tally.squares)
    assert window.tabs.open_tab.view.plots.charts[0].series[1].y == pytest.approx(np.log(run.curve.msd))


def test_every_control_works_mid_run(launch):
    window = launch()
    model, controls = window.model, window.controls

    def running():
        settle(window)
        return model.running.experiment

    click(controls.more)
    painted(window)
    choose(controls.level, 2)
    type_in(controls.settings.holes, "0,1")
    type_in(controls.settings.seed, "12")
    choose(controls.settings.rule, "attempt")
    choose(controls.settings.horizon, 1000)
    click(controls.release)
    controls.settings.walkers.setValue(500)
    click(controls.versus)
    experiment = running()
    assert experiment.medium == sierpinski.medium("carpet", 2, hole_sigma=0.1) and experiment.versus.name == "free2d"
    assert (experiment.settings.seed, experiment.settings.rule, experiment.window) == (12, "attempt", (10, 1000))
    assert [len(crowd.shifts) for crowd in model.running.crowds] == [500, 500]
    until(lambda: FitAnalysis().plot(model.inputs()).diffusivity)
    assert FitAnalysis().plot(model.inputs()).diffusivity == pytest.approx(0.645502265 / (64 / 81 + 1.7 / 81))
    until(lambda: len(window.tabs.open_tab.view.plots.charts[0].marks) == 2)

    type_in(controls.settings.seed, "-3")
    assert "seed" in window.messages.message and controls.settings.seed.text() == "12" and running() == experiment
    controls.pace.setValue(0)
    assert running().pace == 0.25 and controls.pace_number.text() == "0.25"
    type_in(controls.pace_number, "0,5")
    assert running().pace == 0.5
    window.scene_widget.setFocus()
    press(window, "Space")
    running()
    moves, paused = model.running.crowds[0].moves[0], model.running
    ticks(window, A_WHILE)
    assert model.running is paused and controls.play.text() == "Play"
    click(controls.hop)
    running()
    assert model.running.crowds[0].moves[0] == moves + 1
    click(controls.reset)
    running()
    assert model.running.time == 0 and "Too little data" in model.runs[0].warning


def test_dragging_the_fit_window_refits_the_same_data(launch):
    window = launch()
    until(lambda: window.model.runs[0].fit)
    window.model.play(False)
    page_shown(window)
    plot, walks = window.tabs.open_tab.view.plots.plots[0], window.model.runs[0].tally.walks
    start, end = (plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(np.log(t), 3))) for t in (10, 100))
    drag(plot.viewport(), start.toTuple(), end.toTuple())
    settle(window)
    assert (window.model.runs[0].window, window.model.runs[0].tally.walks) == ((100, 10_000), walks)


def test_the_tabs(launch):
    window = launch("vicsek")
    model, tabs = window.model, window.tabs.by_key
    until(lambda: model.runs[0].fit)
    model.change_view(plot="exponents")
    until(lambda: "1.46497" in tabs["exponents"].view.table.text())
    model.change_view(plot="rock")
    until(lambda: f"{1000**-0.2:.5g}" in tabs["rock"].view.table.text())
    model.play(False)  # which leaves the cores to the studies
    model.change_view(plot="conductivity")
    until(lambda: "0.037037" in tabs["conductivity"].view.table.text())
    click(tabs["conductivity"].job_bars[0].button)
    assert model.studies.job(study_of(tabs["conductivity"])).state is JobState.CANCELLED
    click(control(window, "Show the current"), (8, 8))
    until(lambda: window.scene_widget.renderer.frame.current is not None)
    assert np.array_equal(
        window.scene_widget.renderer.frame.current.shades.any(axis=1), np.arange(243) == 121
    )  # the backbone alone
    model.set_medium(sierpinski.medium("free2d"))
    model.change_view(plot="distribution")
    until(lambda: "kurtosis" in tabs["distribution"].view.notes.text())
    model.change_view(plot="steps")
    until(lambda: "±" in tabs["steps"].view.table.text())
    delta, error = model.studies.result(study_of(tabs["steps"])).delta()
    assert (abs(delta - 2) < 5 * error)[6:].all()


def test_save_and_open(launch, tmp_path):
    window = launch("sponge", "--pace", 100, "--versus")
    model = window.model
    until(lambda: model.runs[1].fit and model.running.time > 30)
    model.select(WalkerId(1))
    model.change_view(azimuth=100.0, span=70.0, viewpoint="solid", cutout="half", cut=0.3, ride=False)
    model.play(False)
    settle(window)
    before, view = model.running, model.view
    press(window, "Ctrl+S")
    answer(tmp_path / "моя губка")
    idle(window)
    choose(window.controls.medium, "vicsek")
    settle(window)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path := tmp_path / "моя губка.sierpinski")])
    window.dropEvent(
        QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    )
    settle(window)
    until(lambda: model.running.time == before.time)
    assert (model.view, model.inspection, model.experiment) == (
        view,
        before.findings.inspection,
        before.experiment,
    ) and preferences.recent_files() == [str(path)]
    for then, now in zip(before.crowds, model.running.crowds, strict=True):
        assert np.array_equal(then.shifts, now.shifts) and np.array_equal(then.trails.end, now.trails.end)
    assert [run.fit for run in model.runs] == [run.fit for run in before.runs]
    assert sierpinski.load_run(path).fit == before.runs[0].fit


def test_bad_files_and_folders_leave_the_run_alone(launch, tmp_path):
    window = launch()
    number = window.model.running.number
    for name, data in {"a.sierpinski": b"PK\3\4", "<b>.png": b"\x89PNG\r\n\x1a\n", "c.toml": b"= ="}.items():
        (tmp_path / name).write_bytes(data)
        window.opener.open(tmp_path / name)
        idle(window)
        assert name in window.messages.message.lower() and window.messages.property("error")
    window.saver.save_run(tmp_path / "no/such/folder")
    idle(window)
    assert "Cannot write" in window.messages.message
    assert window.model.running.number == number and window.model.playing


def test_exports(launch, tmp_path):
    window = launch("--pace", 200)
    until(lambda: window.model.runs[0].fit and window.model.running.time > 20)
    window.model.play(False)
    settle(window)
    files = window.saver
    files.ask_export_scene()
    choose((dialog := window.findChild(QDialog)).presets, (3840, 2160))
    click(dialog.confirm)
    answer(tmp_path / "scene")
    files.export_points(tmp_path / "points.json")
    files.export_plot(tmp_path / "plot.svg", FigureChoices())
    files.export_trajectories(tmp_path / "paths.csv")
    idle(window)
    scene = np.asarray(Image.open(tmp_path / "scene.png").convert("RGB"))
    solid = (abs(scene / 255 - window.model.theme.rgb("kept")).max(axis=2) < 0.01).reshape(2, 1080, 2, 1920)
    assert (solid.mean(axis=(1, 3)) > 0.1).all()  # the medium fills every quarter
    assert json.loads((tmp_path / "points.json").read_text())["d_w"] == window.model.runs[0].fit.d_w.value
    assert "<svg" in (tmp_path / "plot.svg").read_text("utf-8")
    last = pd.read_csv(tmp_path / "paths.csv").groupby("particle").last()
    assert np.array_equal(last[["x", "y"]], window.model.running.crowds[0].shifts)
    press(window, "Ctrl+C")
    assert QGuiApplication.clipboard().image().size() == window.scene_widget.size() * 2
    clipboard.copy_fit(window.context)
    assert str(window.model.runs[0].fit.d_w) in QGuiApplication.clipboard().text()
    QGuiApplication.clipboard().clear()

    window.model.select(WalkerId(2))
    settle(window)
    files.export_trajectories(tmp_path / "one.csv")
    idle(window)
    assert pd.read_csv(tmp_path / "one.csv").groupby("particle").last().equals(last.loc[[2]])
    press(window, "H")
    with pytest.raises(sierpinski.InputError, match="hidden"):
        files.export_plot(tmp_path / "stale.svg", FigureChoices())
    press(window, "H")
    assert window.model.view.plot == "inspect"


def test_the_generator_editor(launch, tmp_path):
    window = launch()
    press(window, "G")
    settle(window)
    editor = window.findChild(GeneratorEditor)

    def toggle(*cells):
        for cell in cells:
            click(editor.grid, editor.grid.cell_box(cell).center().toTuple())
        settle(window)

    toggle((1, 1), (0, 0), (0, 2), (2, 0), (2, 2))
    assert window.model.running.experiment.medium.name == "vicsek" and "1.4650" in editor.verdict.text()
    editor.save(tmp_path / "g.txt")
    assert (tmp_path / "g.txt").read_text() == "0 1 0\n1 1 1\n0 1 0\n"
    toggle((0, 1), (2, 1))
    assert "along x only" in editor.verdict.text() and window.model.runs[0].fit is None
    toggle((1, 0), (1, 1), (1, 2))
    assert "empty" in editor.verdict.text()
    for _ in range(5):
        click(editor.undo)
    assert window.model.experiment.medium.name == "vicsek"
    choose(editor.shape, (5, 5, 5))
    toggle((4, 0, 1))
    assert not window.model.running.experiment.medium.pattern[4, 0, 1]
    editor.load(tmp_path / "g.txt")
    assert window.model.experiment.medium.name == "vicsek"


@pytest.mark.usefixtures("no_ensemble")
def test_opening_a_labelled_stack(launch, tmp_path):
    window, labels = launch(), np.random.default_rng(1).choice([0, 85, 170], (10, 12, 14), p=[0.2, 0.7, 0.1])
    np.save(tmp_path / "rock.npy", labels)
    press(window, "Ctrl+O")
    answer(tmp_path / "rock.npy")
    idle(window)
    dialog = window.findChild(PictureDialog)
    choose(dialog.phase, PhaseChoice(phase=(0,)))
    click(dialog.invert, (8, 8))
    assert f"{(labels[5] != 0).mean():.1%}" in dialog.verdict.text()
    click(dialog.confirm)
    settle(window)
    assert window.model.running.experiment.medium == sierpinski.medium(labels != 0)
    window.model.play(False)  # which leaves the cores to the studies
    window.model.change_view(plot="conductivity")
    exact = sierpinski.conductivity(window.model.experiment.medium)
    until(lambda: str(exact.along("z")) in window.tabs.open_tab.view.table.text())
    assert "x0.0" not in window.tabs.open_tab.view.plots.plots[0].getAxis("left").labelString()  # no hidden factor


@pytest.mark.usefixtures("no_ensemble")
def test_a_raw_file_with_no_shape_opens_through_the_dialog(launch, tmp_path):
    window, volume = launch(), (np.random.default_rng(1).random((6, 10, 12)) < 0.7) * np.uint16(300)
    volume.astype(">u2").tofile(tmp_path / "scan.raw")
    window.opener.open(tmp_path / "scan.raw")
    idle(window)
    dialog = window.findChild(PictureDialog)
    assert "Shape" in dialog.about.text() and "--" not in dialog.about.text() and not dialog.confirm.isEnabled()
    type_in(dialog.fields.shape, "12,10,7")
    until(lambda: "has 1,440" in dialog.about.text())
    type_in(dialog.fields.shape, "12 x 10 x 6")
    choose(dialog.fields.dtype, "uint16be")
    until(lambda: "the value 300" in dialog.verdict.text())
    preview = pixels(dialog.views[0].pixmap().toImage())[12::25, 12::25, 0]
    assert np.array_equal(preview > 0, volume[3] > 0)
    type_in(dialog.fields.crop, "2:9,:,1:5")
    until(dialog.confirm.isEnabled)
    click(dialog.confirm)
    settle(window)
    assert window.model.running.experiment.medium == sierpinski.medium(volume[1:5, :, 2:9])


@pytest.mark.usefixtures("no_ensemble")
def test_the_dialog_offers_datasets_and_labels(launch, tmp_path):
    window, labels = launch(), np.random.default_rng(1).integers(3, size=(9, 11), dtype=np.uint8)
    image = Image.fromarray(labels).convert("P")
    image.putpalette([255, 0, 0, 0, 130, 0, 0, 0, 0])  # the first two are equally bright
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        for name in ("a/labels.png", "b/other.png"):
            with archive.open(name, "w") as member:
                image.save(member, "PNG")
    window.opener.open(tmp_path / "both.zip")
    idle(window)
    dialog = window.findChild(PictureDialog)
    choose(dialog.fields.dataset, "a/labels.png")
    until(dialog.confirm.isEnabled)
    choose(dialog.phase, PhaseChoice(label=(1,)))
    click(dialog.confirm)
    settle(window)
    assert window.model.running.experiment.medium == sierpinski.medium(labels == 1)


@pytest.mark.usefixtures("no_ensemble")
def test_the_walk_for_conductivity_can_be_given_more_time(launch):
    window = launch("percolation")
    window.model.change_view(plot="conductivity")
    tab = window.tabs.open_tab
    until(lambda: window.model.studies.job(study_of(tab)))
    job = window.model.studies.job(first := study_of(tab))
    job.cancel()
    job.result = walked(window.model.experiment.settings, [0, 1], 0, steps=2e7)  # sooner than the tab's own walk
    until(lambda: "upper bound" in tab.view.notes.text() and "≤" in tab.view.table.text())
    click(control(window, "Walk longer"))
    until(lambda: window.model.studies.job(study_of(tab)))
    assert dict(study_of(tab).arguments)["seconds"] == 4 * dict(first.arguments)["seconds"]


@pytest.mark.parametrize(
    ("owner", "method"), [(Simulation, "advance"), (Simulation, "start"), (SceneRenderer, "unlabelled")]
)
def test_an_unexpected_error_is_shown_logged_and_survived(owner, method, launch, monkeypatch):
    window, logged = launch(), []
    with monkeypatch.context() as patch:
        patch.setattr(error_reports.log, "error", lambda *parts, **_: logged.append(parts))
        patch.setattr(owner, method, lambda *_: {}[method])
        window.model.change_experiment(walkers=2)
        until(lambda: "Something went wrong while" in window.messages.message)
        until(lambda: window.model.up_to_date)
        ticks(window, A_WHILE)
    assert [parts[2] for parts in logged] == [f"KeyError: '{method}'"] and "KeyError" not in window.messages.message
    window.model.play(True)
    window.model.change_experiment(walkers=3)
    settle(window)
    until(lambda: window.model.running.time > 1)
    assert len(window.scene_widget.renderer.frame.snapshot.crowds[0].shifts) == 3


def test_nothing_is_drawn_while_minimised_and_the_layout_is_remembered(launch):
    window = launch(size=(1100, 650))
    window.showMinimized()
    drawn = window.scene_widget.frames_drawn
    ticks(window, A_WHILE)
    assert window.scene_widget.frames_drawn == drawn or not window.isMinimized()
    window.showNormal()
    settle(window)
    window.close()
    assert window.stopped_cleanly
    again = type(window)(window.model.scene_now())
    again.close()
    assert again.size().toTuple() == (1100, 650) and again.model.worker.wait(60_000)
