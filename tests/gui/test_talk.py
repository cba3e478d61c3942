"""Presenter mode and films."""

import av
import numpy as np
import pytest
from PIL import Image

from sierpinski.engine.commands.options import opening
from sierpinski.engine.commands.parser import parse
from sierpinski.engine.files.tours import load_tour
from sierpinski.gui.background.jobs import Job
from sierpinski.gui.dialogs.size import FilmChoices
from sierpinski.gui.films.recorder import record
from sierpinski.gui.talk.overlay import Cover
from support.driver import click, pixels, press, settle, until


def test_the_whole_tour_by_key_and_back_to_the_run(launch):
    window = launch("vicsek", size=(1024, 700))
    model, tour, origins = window.model, [scene for scene in load_tour() if not scene.question], {}
    until(lambda: model.runs[0].fit)
    walks = model.runs[0].tally.walks
    press(window, "M")  # still under way when the talk begins
    press(window, "F5")
    assert window.isFullScreen() and not window.controls.isVisible() and not window.menuBar().isVisible()
    order = [*range(len(tour)), *range(len(tour) - 2, -1, -1)]
    for turn, index in enumerate(order):
        if turn:
            press(window, (("PgDown", "Right"), ("PgUp", "Left"))[turn >= len(tour)][turn % 2])
        settle(window)
        assert (model.running.experiment, model.view, window.caption.text) == (
            tour[index].experiment,
            tour[index].view,
            tour[index].caption,
        )
        assert window.words.isVisible() == bool(tour[index].words)
        assert window.tabs.isVisible() == (tour[index].view.layout != "scene" and not tour[index].words)
        if tour[index].view.shows_the_scene:
            assert pixels((window.words if tour[index].words else window.scene_widget).grab().toImage()).std() > 8
        origin = model.running.crowds[0].origin.tolist()
        assert origins.setdefault(index, origin) == origin
    press(window, "B")
    assert not pixels(window.grab().toImage()).any()
    press(window, "PgDown")
    assert window.presenter.index == 0 and not window.overlay.isVisible()
    press(window, "?")
    assert window.overlay.cover is Cover.KEYS
    press(window, "Esc")
    press(window, "Shift+Esc")
    settle(window)
    assert not window.isFullScreen() and window.controls.isVisible() and window.size().toTuple() == (1024, 700)
    assert model.experiment.medium.name == "vicsek" and model.runs[0].tally.walks >= walks


@pytest.mark.usefixtures("no_ensemble")
def test_a_paused_run_comes_back_from_a_talk_unmoved(launch):
    window = launch("--pace", 1000)
    until(lambda: window.model.running.time > 100)
    window.model.play(False)
    settle(window)
    time = window.model.running.time
    for key in ("F5", "Shift+Esc"):
        press(window, key)
        settle(window)
    until(lambda: window.model.running.time >= time)
    assert window.model.running.time == time and not window.model.playing


@pytest.mark.parametrize(("name", "suffix", "fps"), [("carpet", ".mp4", 30), ("sponge", ".gif", 20)])
def test_films_decode(name, suffix, fps, tmp_path):
    record(path := tmp_path / f"film{suffix}", opening(parse([name]))[0], (642, 360), 1.0)
    with av.open(str(path)) as film:
        stream = film.streams.video[0]
        frames = [frame.to_ndarray(format="rgb24").astype(int) for frame in film.decode(stream)]
        assert suffix == ".gif" or (stream.codec_context.name, stream.codec_context.pix_fmt, stream.average_rate) == (
            "h264",
            "yuv420p",
            30,
        )
    assert len(frames) == fps and frames[0].shape == (360, 642, 3)
    assert abs(frames[-1] - frames[0])[:, :370].max() > 100 and frames[-1][:, 380:].max() > 200
    assert abs(frames[-1][-2, -2] - (10, 14, 23)).max() < 6  # the theme's background


def test_a_film_is_the_same_each_time(tmp_path):
    for name in ("a.png", "b.png"):
        record(tmp_path / name, opening(parse(["--mode", "release", "--versus"]))[0], (640, 360), 0.6)
    assert np.array_equal(Image.open(tmp_path / "a.png"), Image.open(tmp_path / "b.png"))


@pytest.mark.usefixtures("no_ensemble")
def test_cancelling_a_film_leaves_no_file(launch, tmp_path):
    window = launch()
    window.saver.record_film(tmp_path / "film.mp4", FilmChoices((640, 360), 600))
    job = window.findChild(Job)
    until(lambda: job.share > 0 or not job.unfinished)
    assert job.unfinished and list(tmp_path.iterdir())
    click(window.messages.button)
    assert window.messages.message == "Cancelled."
    until(lambda: not window.findChild(Job))
    assert not list(tmp_path.iterdir())
