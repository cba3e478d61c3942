"""Keeping curves, exporting figures and films, and not losing work."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import sierpinski
from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.simulation.scene import Scene, View
from sierpinski.gui.actions import unsaved
from sierpinski.gui.background.jobs import Job
from sierpinski.gui.dialogs.figure import FigureDialog
from sierpinski.gui.dialogs.quit import QuitDialog
from sierpinski.gui.dialogs.size import FilmDialog
from sierpinski.gui.films import page_board, recorder
from sierpinski.gui.system import preferences
from support.driver import (
    A_WHILE,
    answer,
    choose,
    click,
    idle,
    page_shown,
    painted,
    press,
    settle,
    study_of,
    ticks,
    until,
    use_menu,
)


def test_curves_are_kept_compared_exported_and_forgotten(launch, tmp_path):
    window = launch()
    model, tab, fits = window.model, window.tabs.open_tab, {}
    for name in ("sponge", "percolation", "vicsek"):
        choose(window.controls.medium, name)
        settle(window)
        until(lambda: model.runs[0].fit)
        if name != "vicsek":
            use_menu(window, "Plot", "Keep this curve")
            fits[model.experiment.medium.title] = model.view.options_of(FitAnalysis).kept[-1].quotable.d_w
    assert (
        model.view.options_of(FitAnalysis).kept[1].window == (1e3, 1e5)
        and not model.view.options_of(FitAnalysis).kept[1].warning
    )
    press(window, "Space")
    until(lambda: len(tab.view.readout.headline.readings) == 3)
    assert sum(series.style == "points" for series in tab.view.plots.charts[1].series) == 3

    use_menu(window, "File", "Export the plot")
    dialog = window.findChild(FigureDialog)
    choose(dialog.panels, "upper")
    choose(dialog.shape, "slide")
    click(dialog.confirm)
    answer(tmp_path / "slide.svg")
    idle(window)
    svg = (tmp_path / "slide.svg").read_text("utf-8")
    assert 'viewBox="0 0 1152 648"' in svg and ">time t<" not in svg
    assert all(title in svg and str(d_w) in svg for title, d_w in fits.items())

    use_menu(window, "Plot", "Forget a curve", "Sierpinski sponge")
    until(lambda: len(tab.view.readout.headline.readings) == 2)
    press(window, "Shift+K")
    until(lambda: tab.view.readout.headline.layout == "single")


@pytest.mark.parametrize(
    ("tab", "y_label"), [("fit", "ln ⟨R²⟩"), ("inspect", "R²"), ("distribution", "probability density"), ("rock", "")]
)
def test_a_film_goes_on_from_the_fit_and_shows_the_open_tab(tab, y_label, tmp_path, monkeypatch):
    run, shown = sierpinski.measure("carpet", steps=5e7), []
    show = page_board.PageBoard.show_snapshot

    def spy(board, snapshot):
        show(board, snapshot)
        shown.append((snapshot.runs[0], board.plots.charts[0].y_label))

    monkeypatch.setattr(page_board.PageBoard, "show_snapshot", spy)
    recorder.record(tmp_path / "film.gif", replace(Scene.of_run(run), view=View(plot=tab)), (480, 270), 0.3)
    walks, reads_the_fit = shown[-1][0].tally.walks, tab in ("fit", "inspect")
    assert walks > run.tally.walks if reads_the_fit else walks == run.tally.walks
    assert shown[0][0].fit and shown[0][1] == y_label
    assert np.asarray(Image.open(tmp_path / "film.gif").convert("RGB"))[150:, 300:].std() > 5


def test_quitting_asks_before_it_cancels_a_film(launch, tmp_path):
    window = launch()
    until(lambda: window.model.runs[0].fit)
    use_menu(window, "File", "Record a film")
    dialog = window.findChild(FilmDialog)
    dialog.seconds.setValue(600)
    click(dialog.confirm)
    answer(tmp_path / "film")
    (job,) = window.messages.findChildren(Job)
    assert job._work.args[1].runs[0].fit
    press(window, "Ctrl+Q")
    click(window.findChild(QuitDialog).cancel)
    until(lambda: not window.findChild(QuitDialog))
    ticks(window, A_WHILE)
    assert window.isVisible() and job.unfinished
    window.close()
    click(window.findChild(QuitDialog).confirm)
    assert not window.isVisible() and not job.unfinished and not list(tmp_path.iterdir())


def test_a_long_unsaved_run_is_kept_and_offered(launch, monkeypatch, tmp_path):
    monkeypatch.setattr(unsaved, "LONG_SECONDS", 0.5)
    monkeypatch.setattr(unsaved, "OFFERED_SECONDS", 0.5)
    window = launch("vicsek")
    until(lambda: window.model.runs[0].walk_seconds > 0.6)
    press(window, "M")  # which goes on with the same run
    settle(window)
    assert not preferences.recent_files()
    choose(window.controls.medium, "sponge")
    settle(window)
    assert sierpinski.load_run(preferences.recent_files()[0]).settings.medium.name == "vicsek"
    until(lambda: window.model.runs[0].walk_seconds > 0.6)
    press(window, "Space")  # so that it has a definite number of walks
    settle(window)
    press(window, "F5")  # which puts it aside
    walks = window.presenter.own_scene().runs[0].tally.walks
    settle(window)
    window.close()

    window = launch()
    window.opener.offer_unsaved_run()
    click(window.messages.accept)
    settle(window)
    assert (window.model.experiment.medium.name, window.model.runs[0].tally.walks) == ("sponge", walks)
    window.close()
    assert unsaved.UnsavedRuns.take_offer() is None  # it has not walked on since


@pytest.mark.parametrize("name", ["seed", "walkers"])
def test_a_number_field_gives_the_keyboard_back(name, launch):
    window = launch()
    click(window.controls.more)
    painted(window)
    field, model = getattr(window.controls.settings, name), window.model
    for ending, number in ((Qt.Key.Key_Return, 7), (None, 9)):
        until(lambda: window.isActiveWindow() or window.activateWindow())
        click(field, (10, 10))
        assert QApplication.focusWidget() is field
        field.selectAll()
        QTest.keyClick(window.windowHandle(), str(number))
        if ending:
            QTest.keyClick(window.windowHandle(), ending)
        was_playing = model.playing
        QTest.keyClick(window.windowHandle(), Qt.Key.Key_Space)
        assert model.playing != was_playing and field.text() == str(number)
        assert number == (model.experiment.settings.seed if name == "seed" else model.experiment.walkers)


def test_the_exact_curve_goes_under_the_points_and_is_remembered(launch):
    window = launch("vicsek", "--level", 4)
    model, tab = window.model, window.tabs.open_tab
    use_menu(window, "Plot", "Exact curve")
    until(lambda: model.runs[0].fit and any(series.label == "exact" for series in tab.view.plots.charts[0].series))
    _, exact, points, *_ = tab.view.plots.charts[0].series
    late = points.x > np.log(100)
    assert (abs(np.interp(points.x, exact.x, exact.y) - points.y) < 5 * points.y_err)[late].all()
    assert "for the attempt rule" in tab.analysis.plot(model.inputs()).rule_note
    press(window, "W")
    until(lambda: "t^(" in tab.view.plots.charts[1].y_label)
    curve = model.studies.result(study_of(tab))
    for _ in range(2):
        press(window, "X")
        page_shown(window)
    assert model.studies.result(study_of(tab)) is curve
