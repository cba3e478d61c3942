"""Ensemble mode, the three layouts, and films and stills that end when and look as they are asked to."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from sierpinski.engine.commands.options import opening
from sierpinski.engine.commands.parser import parse
from sierpinski.engine.errors import InputError
from sierpinski.gui.dialogs.figure import FigureDialog
from sierpinski.gui.dialogs.size import FilmDialog, StillDialog
from sierpinski.gui.films import page_board, recorder
from sierpinski.gui.scene.common.labels import Labels
from sierpinski.gui.scene.ensemble.pane import arrange, cloud_points
from sierpinski.gui.state.display import Space
from support import overlaps
from support.driver import answer, camera, click, idle, page_shown, pixels, press, settle, until, use_menu


def paused_at(launch, time, *arguments):
    window = launch(*arguments)
    window.model.play(False)
    window.model.open(replace(window.model.requested, time=time))
    until(lambda: not window.model.starting and window.model.running.time >= time)
    settle(window)
    page_shown(window)
    return window


@pytest.fixture
def written(monkeypatch):
    """The text of every label that is painted on the scene."""
    texts, write = [], Labels._write
    monkeypatch.setattr(Labels, "_write", lambda self, text, *rest: (texts.append(text), write(self, text, *rest)))
    return texts


def test_the_cloud_on_screen_is_the_point_on_the_plot(launch, written):
    window = paused_at(launch, 500.0, "carpet", "--mode", "ensemble")
    frame, scene = window.model.frame(), window.scene_widget
    _, room, cloud = arrange(scene.width(), scene.height(), scene.scale)
    from_the_middle = cloud_points(frame, 0, camera(window), cloud) - cloud.center().toTuple()
    sites = np.rint(from_the_middle * camera(window).span / min(cloud.width(), cloud.height()))
    mean_square = (sites**2).sum(axis=1).mean()
    (points,) = (series for series in window.tabs.open_tab.view.plots.charts[0].series if series.style == "points")
    assert np.exp(points.y[-1]) == pytest.approx(mean_square, rel=1e-4)
    assert f"● Point at t = 500: mean R² = {mean_square:,.0f}" in written
    assert f"RMS distance: {100 * np.sqrt(mean_square / 2000):.0f} % as far" in written

    picture = pixels(scene.renderer.render(scene.width(), scene.height(), scene.scale, labels=False)).astype(int)
    x, y = (from_the_middle + cloud.center().toTuple()).astype(int).T
    is_in_view = (x > room.left() + 1) & (x < room.right()) & (y >= 0) & (y < room.bottom())
    is_lit = picture.sum(axis=2) > 100
    assert is_lit[y[is_in_view], x[is_in_view]].mean() > 0.95 and is_lit[:, int(room.left()) :].mean() < 0.1


@pytest.mark.parametrize("arguments", [["sponge", "--versus"], ["percolation"], ["vicsek", "--walkers", "1"]])
def test_it_fits_every_size_and_theme(arguments, launch):
    window = paused_at(launch, 100.0, *arguments, "--mode", "ensemble")
    for size in ((1024, 600), (1920, 1080)):
        window.resize(*size)
        press(window, "T")
        settle(window)
        page_shown(window)
        assert not overlaps.faults(window)
        assert pixels(window.scene_widget.grab().toImage()).std() > 8


@pytest.mark.parametrize("name", ["carpet", "sponge"])
def test_a_click_on_a_small_view_inspects_that_walker_where_it_is(name, launch):
    window = paused_at(launch, 50.0, name, "--mode", "ensemble")
    scene, starts = window.scene_widget, window.model.frame().tracks(0).starts
    click(scene, arrange(scene.width(), scene.height(), scene.scale).insets[2].center().toTuple())
    settle(window)
    frame = scene.renderer.frame
    assert frame.path.walker == 2 and np.array_equal(frame.origin(0), starts[2])
    assert frame.media[0].kept(frame.origin(0) + frame.site)
    press(window, "Esc")
    settle(window)
    assert scene.renderer.frame.display.space is Space.GATHERED


def test_a_race_says_how_far_behind_the_crowd_is_and_marks_earlier_times(launch, written):
    window = paused_at(launch, 300.0, "carpet", "--mode", "release")
    crowd = window.model.running.crowds[0]
    share = np.sqrt((crowd.shifts.astype(float) ** 2).sum(axis=1).mean() / (4 * 300))
    assert {f"{100 * share:.0f} % as far as free diffusion", "t = 100"} <= set(written)


def test_a_key_goes_round_the_layouts_and_the_menu_chooses_the_panels(launch):
    window = launch("carpet", "--layout", "plot")
    seen = []
    for _ in range(3):
        window.messages.say("A message")
        seen.append((window.scene_widget.isVisible(), window.tabs.isVisible(), window.messages.isVisible()))
        press(window, "L")
    assert seen == [(False, True, True), (True, False, True), (True, True, True)]

    def y_labels():
        page_shown(window)
        return [chart.y_label for chart in window.tabs.open_tab.view.plots.charts]

    press(window, "E")
    assert y_labels() == ["ln ⟨R²⟩", "local slope α"]
    upper, lower = (plot.plotItem.vb.geometry() for plot in window.tabs.open_tab.view.plots.plots)
    assert (upper.left(), upper.right()) == (lower.left(), lower.right())
    use_menu(window, "Plot", "Lower panel only")
    assert y_labels() == ["local slope α"]
    use_menu(window, "Plot", "Upper panel only")
    assert y_labels() == ["ln ⟨R²⟩"]


@pytest.mark.parametrize("mode", ["follow", "release", "ensemble"])
def test_a_film_ends_at_the_time_that_is_asked_for_and_shows_the_talks_page(mode, qtbot, monkeypatch, tmp_path):
    times, show = [], page_board.PageBoard.show_snapshot

    def note(board, snapshot):
        show(board, snapshot)
        times.append(snapshot.time)
        assert all(chart.legend == "ends" and chart.band is None for chart in board.plots.charts)

    monkeypatch.setattr(page_board.PageBoard, "show_snapshot", note)
    scene, _ = opening(parse(["--mode", mode, "--walkers", "10", "--layout", "plot"]))
    recorder.record(tmp_path / "film.gif", scene, (320, 180), 0.25, until=700.0)
    assert len(times) == 5 and times[0] == 0 and times[-1] == 700 and times == sorted(set(times))
    with pytest.raises(InputError, match="fit window" if mode == "ensemble" else "film ends"):
        recorder.record(tmp_path / "never.gif", scene, (320, 180), 0.25, until=1e9)


def test_the_dialogs_give_a_preview_an_end_time_and_a_scene_with_no_labels(launch, written, monkeypatch, tmp_path):
    window = paused_at(launch, 20.0, "carpet", "--mode", "ensemble")
    press(window, "Ctrl+E")
    dialog = window.findChild(FigureDialog)
    until(lambda: dialog.previewed)
    with_a_title = pixels(dialog.preview.pixmap().toImage())
    click(dialog.title, at=(8, dialog.title.height() / 2))
    until(lambda: not dialog.previewed.title)
    assert with_a_title.std() > 8 and not np.array_equal(with_a_title, pixels(dialog.preview.pixmap().toImage()))
    dialog.reject()

    press(window, "Ctrl+Shift+E")
    window.findChild(StillDialog).labels.setChecked(False)
    click(window.findChild(StillDialog).confirm)
    answer(tmp_path / "bare.png")
    idle(window)
    bare = np.array(Image.open(tmp_path / "bare.png").convert("RGB"))
    assert np.array_equal(bare, pixels(window.scene_widget.picture(1920, 1080, labels=False)))
    assert not np.array_equal(bare, pixels(window.scene_widget.picture(1920, 1080)))

    chosen = []
    monkeypatch.setattr(window.saver, "record_film", lambda _, choices: chosen.append(choices))
    use_menu(window, "File", "Record a film")
    window.findChild(FilmDialog).until.setValue(300)
    click(window.findChild(FilmDialog).confirm)
    answer(tmp_path / "film.mp4")
    until(lambda: chosen)
    assert chosen[0].until == 300
