"""A talk from a laptop: its displays, pointer and touchpad."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from sierpinski.gui.talk.displays import laptop_among
from sierpinski.gui.talk.stage import Stage
from support.driver import camera, pinch, press, scroll_with_two_fingers, settle, until


@pytest.mark.parametrize(
    ("names", "seen_alone", "with_the_window", "laptop"),
    [
        (["HDMI-1", "eDP-1"], None, "HDMI-1", 1),
        (["EPSON PJ", "Built-in Retina Display"], "EPSON PJ", "EPSON PJ", 1),
        (["DISPLAY2", "DISPLAY1"], "DISPLAY1", "DISPLAY2", 1),  # the projector was made the primary one
        (["DISPLAY1", "DISPLAY2"], None, "DISPLAY2", 1),
        (["A", "B"], "gone", "gone too", 0),
    ],
)
def test_which_display_is_the_laptops(names, seen_alone, with_the_window, laptop):
    assert laptop_among(names, seen_alone, with_the_window) == laptop


ON_TWO_DISPLAYS = """
import json
from PySide6.QtWidgets import QApplication, QWidget
from sierpinski.gui.talk.stage import Stage
app, window = QApplication([]), QWidget()
window.setGeometry(60, 70, 500, 400)
window.show()
stage, places = Stage(window), []
for step in (stage.enter, stage.displays.swap, stage.leave):
    step()
    app.processEvents()
    shown = [window, stage.speaker_view] if stage.speaker_view else [window]
    places.append([each.geometry().getRect() for each in shown])
print(json.dumps(places))
"""


def test_the_projector_has_the_talk_and_the_laptop_the_notes(tmp_path):
    laptop, projector = [0, 0, 1440, 900], [1440, 0, 1920, 1080]
    screens = [
        {"name": name, **dict(zip(("x", "y", "width", "height"), box, strict=True))}
        for name, box in (("HDMI-1", projector), ("eDP-1", laptop))
    ]
    (tmp_path / "screens.json").write_text(json.dumps({"screens": screens, "windowFrameMargins": False}))
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen:configfile=screens.json"}
    printed = subprocess.check_output([sys.executable, "-c", ON_TWO_DISPLAYS], env=environment, cwd=tmp_path)
    assert json.loads(printed) == [[projector, laptop], [laptop, projector], [[60, 70, 500, 400]]]


@pytest.mark.usefixtures("no_ensemble")
def test_the_speakers_view_has_the_picture_the_notes_and_what_is_next(launch):
    window = launch()
    press(window, "Ctrl+Return")
    view, slides = window.presenter.stage.speaker_view, window.presenter.tour.slides
    assert not view.isVisible()  # there is one display
    view.resize(1280, 800)
    view.show()
    press(view, "Right")
    settle(window)
    assert view.place.text().startswith(f"Scene 2 of {sum(not slide.question for slide in slides)},")
    assert slides[1].notes.splitlines()[0] in view.notes.text() and slides[2].caption in view.next.text()
    until(lambda: ":" in view.clock.text() and not view.preview.image.isNull())
    image = view.preview.image
    assert image.width() / image.height() == pytest.approx(window.width() / window.height(), rel=0.01)
    press(view, "Esc")
    assert not window.presenter.is_on and window.presenter.stage.speaker_view is None


def test_the_display_is_kept_awake_for_just_the_talk(launch, monkeypatch):
    held = []

    @contextmanager
    def presenting(on_fail):
        held.append(True)
        yield
        held.clear()

    monkeypatch.setattr("wakepy.keep.presenting", presenting)
    window = launch()
    press(window, "Shift+F5")
    until(lambda: held)
    press(window, "Esc")
    until(lambda: not held)


@pytest.mark.usefixtures("no_ensemble")
def test_the_pointer_hides_when_idle_and_is_large_when_it_moves(launch):
    window = launch()
    press(window, "Shift+F5")
    settle(window)
    until(lambda: window.scene_widget.cursor().shape() == Qt.CursorShape.BlankCursor)
    QTest.mouseMove(window.windowHandle(), QPoint(300, 300))
    assert window.scene_widget.cursor().pixmap().height() >= window.height() // 20
    until(lambda: window.scene_widget.cursor().shape() == Qt.CursorShape.BlankCursor)
    press(window, "Esc")
    assert window.scene_widget.cursor().shape() == Qt.CursorShape.ArrowCursor


def test_the_ensemble_rests_while_a_talk_shows_no_plot(launch):
    window = launch()
    model = window.model
    model.change_view(layout="scene")
    press(window, "Shift+F5")
    settle(window)
    run, time = model.runs[0], model.running.time
    until(lambda: model.running.time > time + model.experiment.pace)  # a second's worth of walking
    assert (model.runs[0].tally.steps, model.runs[0].walk_seconds) == (run.tally.steps, run.walk_seconds)
    press(window, "Esc")
    until(lambda: model.runs[0].tally.steps > run.tally.steps)


def test_two_fingers_pan_and_a_pinch_zooms(launch):
    window = launch()
    window.model.play(False)
    settle(window)
    before, scene = camera(window), window.scene_widget
    scroll_with_two_fingers(scene, QPoint(40, 0))
    settle(window)
    assert (before.centre - camera(window).centre) * before.pixels_per_site == pytest.approx([40, 0], abs=1)
    pinch(scene, 2)
    settle(window)
    assert camera(window).span == pytest.approx(before.span / 2, rel=0.02)


def test_two_fingers_turn_a_3d_scene(launch):
    window = launch("sponge")
    settle(window)
    before = window.model.view
    scroll_with_two_fingers(window.scene_widget, QPoint(40, 0))
    assert window.model.view.azimuth != before.azimuth and window.model.view.span == before.span


def test_a_window_that_started_in_a_talk_comes_back_with_its_title_bar_on_the_screen(qtbot):
    window = QWidget()
    window.resize(500, 400)
    window.show()
    stage = Stage(window)
    stage.enter()
    stage.leave()
    until(lambda: window.geometry().center() == window.screen().availableGeometry().center())
    window.close()
