"""An analysis is shown by every part of the app, and an action works only where it applies."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from sierpinski.engine.analyses import catalogue
from sierpinski.engine.analyses.base import Analysis
from sierpinski.engine.analyses.page import Page, Pick, Table
from sierpinski.engine.charts.chart import Chart, Series
from sierpinski.engine.errors import InputError
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.engine.studies import Study
from sierpinski.gui.dialogs.figure import FigureChoices
from sierpinski.gui.films import page_board, recorder
from sierpinski.gui.state.display import Aim
from sierpinski.gui.talk.overlay import key_columns
from support.driver import choose, click, control, idle, press, settle, until


@dataclass(frozen=True)
class Power(Analysis):
    title = "Power"
    tip = "A made-up page"

    power: int = 1

    def page(self, inputs):
        x = np.arange(1.0, 5.0)
        chart = Chart("x", f"x to the {self.power}", (0, 5), (0, 20), (Series("line", x, x**self.power),))
        pick = Pick("Power", "Which power", self.setter("power"), self.power, {1: "first", 2: "second"})
        return Page(controls=[[pick]], charts=[chart], table=Table([["medium", inputs.medium.title]]))


def test_an_analysis_in_the_catalogue_is_in_the_window_a_talk_a_film_and_a_figure(launch, monkeypatch, tmp_path):
    monkeypatch.setitem(catalogue.TABS, "Further", [*catalogue.TABS["Further"], "power"])
    monkeypatch.setitem(catalogue.ANALYSES, "power", Power)
    window = launch("vicsek")
    tab = window.tabs.by_key["power"]
    window.tabs.setCurrentWidget(tab)
    settle(window)
    click(tab.page_buttons["power"])
    choose(control(window, "Power"), 2)
    until(lambda: [chart.y_label for chart in tab.view.plots.charts] == ["x to the 2"])
    assert "Vicsek cross" in tab.view.table.text()

    window.saver.export_plot(tmp_path / "figure.svg", FigureChoices())
    idle(window)
    assert ">x to the 2<" in (tmp_path / "figure.svg").read_text("utf-8")

    filmed, show = [], page_board.PageBoard.show_page
    monkeypatch.setattr(
        page_board.PageBoard, "show_page", lambda *given, **how: (filmed.append(given[1]), show(*given, **how))
    )
    recorder.record(tmp_path / "film.png", replace(window.model.scene_now(), time=0.0), (480, 270), 0.1)
    assert filmed[-1].charts[0].y_label == "x to the 2"

    press(window, "Shift+F5")
    until(lambda: not tab.view.controls.isVisible())
    assert tab.view.plots.isVisible() and tab.view.plots.charts[0].y_label == "x to the 2"


def test_each_released_plot_value_opens_its_page_among_five_tabs(launch):
    window = launch("free2d")
    assert [window.tabs.tabText(index) for index in range(window.tabs.count())] == list(catalogue.TABS)
    assert window.tabs.count() == 5
    pages = {"exponents": "Exponents", "steps": "Steps", "rock": "Rock", "escape": "Escape", "fit": "Fit"}
    for key, title in (pages | {"conductivity": "Conductivity", "inspect": "Inspect"}).items():
        window.model.change_view(plot=key)
        assert window.tabs.open_tab.analysis.title == title and window.model.view.plot == key


def test_a_plot_of_one_point_is_dropped():
    point = Series("points", np.ones(1), np.ones(1))
    one, two = (Chart("x", "y", (0, 2), (0, 2), (point,) * count) for count in (1, 2))
    assert Page(charts=[one, two]).charts == (two,)
    with pytest.raises(InputError, match="no plot to export"):
        Page(charts=[one]).figure("", "both")


def enabled(window):
    return {action.text().replace("&", "") for action in window.actions() if action.isEnabled()}


def test_keys_and_menus_of_3d_are_idle_in_2d(launch):
    window = launch("carpet")
    window.model.change_view(centre=(5.0, 5.0), span=300.0)
    view = window.model.view
    for key in "IACD":
        press(window, key)
    assert window.model.view == view
    assert not enabled(window) & {"Inside or solid", "Camera follows", "Cut the solid open", "Dye", "Next scene"}
    press(window, "M")
    press(window, "D")
    assert window.model.view.dye and window.buttons.dye.isVisible()


@pytest.mark.parametrize("name", ["carpet", "sponge"])
def test_one_switch_makes_the_camera_follow_an_inspected_walker(name, launch):
    window = launch(name)
    window.model.select(WalkerId(1))
    press(window, "F")
    for aim in (Aim.WALKER, Aim.PATH):
        settle(window)
        click(window.buttons.follow)
        settle(window)
        assert window.scene_widget.renderer.frame.display.aim is aim
        assert window.buttons.follow.isChecked() == (aim is Aim.WALKER)


def test_escape_does_one_thing_at_a_time(launch):
    window = launch()
    window.model.select(WalkerId(0))
    press(window, "Shift+F5")
    press(window, "?")
    for expected in ((False, True, True), (False, False, True), (False, False, False)):
        press(window, "Esc")
        assert (bool(window.overlay.cover), window.presenter.is_on, bool(window.model.inspection)) == expected


def test_the_list_of_keys_has_every_action_that_has_a_key(launch):
    window = launch()
    listed = {meaning for column in key_columns(window.action_set) for keys, meaning in column if keys}
    for menu in (entry.menu() for entry in window.menuBar().actions()):
        with_keys = [action.text() for action in menu.actions() if not action.shortcut().isEmpty()]
        assert with_keys and {text.replace("&", "").removesuffix("…") for text in with_keys} <= listed
    assert {"Next scene", "End the talk"} <= listed


def test_no_two_menu_entries_share_a_key(launch):
    window = launch()
    menus = [entry.text().replace("&", "") for entry in window.menuBar().actions()]
    keys = [key for menu in menus for action in window.action_set.groups[menu] for key in action.keys.split()]
    assert len(keys) == len(set(keys))


@dataclass(frozen=True)
class Countdown(Analysis):
    title = "Countdown"
    tip = "A made-up page, whose study gives a bare array"

    study = Study("", None, ())

    def studies(self, scene):
        return [self.study]

    def page(self, inputs):
        return Page(table=Table([[str(inputs.result(self.study))]]))


def test_a_study_may_give_a_bare_array(launch, monkeypatch):
    monkeypatch.setitem(catalogue.TABS, "Further", [*catalogue.TABS["Further"], "countdown"])
    monkeypatch.setitem(catalogue.ANALYSES, "countdown", Countdown)
    window = launch("free2d")
    monkeypatch.setattr(window.model.studies, "want", lambda *_: None)
    window.model.change_view(plot="countdown")
    for result in (np.array([3, 2]), np.array([1, 0])):
        monkeypatch.setattr(window.model.studies, "result", {Countdown.study: result}.get)
        until(lambda result=result: str(result) in window.tabs.open_tab.view.table.text())


def test_a_talk_opens_with_no_old_message(launch):
    window = launch()
    window.messages.warn("An earlier mistake")
    press(window, "Shift+F5")
    assert not window.messages.isVisible()
