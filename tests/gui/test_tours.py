"""Making a tour, and getting it back."""

import numpy as np
import pytest
from PIL import Image
from PySide6.QtTest import QTest

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.tours import load_tour, read_slides, save_slides
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.gui.system import preferences
from support.driver import choose, click, control, pixels, press, settle, type_in, until

HEADING = 'format = "sierpinski-tour"\nversion = 1\n'


def empty_editor(window):
    editor = window.edit_tour()
    editor.set_tour([], None)
    return editor


def test_making_a_tour(launch, tmp_path):
    window = launch("sponge")
    editor = window.edit_tour()
    editor.set_tour([], None)
    for caption in ("first", "<i>second</i>", "third"):
        window.model.change_view(azimuth=float(len(caption)))
        click(editor.add)
        QTest.keyClicks(editor.caption, caption)
    click(editor.up)
    editor.scenes.setCurrentRow(0)
    click(editor.remove)
    window.presenter.tour.save(tmp_path / "mine.toml")
    assert [(s.caption, s.view.azimuth) for s in load_tour(tmp_path / "mine.toml")] == [
        ("third", 5),
        ("<i>second</i>", 13),
    ]
    click(editor.undo)
    assert len(window.presenter.tour.slides) == 3
    window.presenter.tour.use_the_standard()
    assert len(load_tour(preferences.recent_files()[0])) == 3  # the edit that was not saved
    window.presenter.show_scene(0)
    window.model.reset()
    assert window.model.view.motion == "none"


@pytest.mark.parametrize("medium", ["carpet", "sponge"])
def test_a_paused_and_scrubbed_scene_comes_back_as_it_was_added(launch, medium, tmp_path):
    window = launch(medium, "--pace", 300)
    model = window.model
    until(lambda: model.running.time > 250 and model.runs[0].fit)
    model.play(False)
    model.select(WalkerId(1))
    model.rewind_to(168.0)
    settle(window)

    def on_show():
        frame = model.frame()
        return model.running.time, model.inspection, frame.subject.tolist(), model.runs[0].fit.d_w, model.playing

    added = on_show()
    click(empty_editor(window).add)
    window.presenter.tour.save(tmp_path / "mine.toml")
    window.quit_now()

    other = launch("vicsek")
    other.edit_tour().load(tmp_path / "mine.toml")
    model = other.model
    press(other, "Ctrl+Return")
    until(lambda: model.experiment.medium.name == medium and not model.starting and not model.notice)
    assert model.runs[0].fit.d_w == added[3]  # at once
    until(lambda: model.running.time == added[0])
    settle(other)
    assert on_show() == added and model.inspection.moment == 168


def test_updating_a_scene_keeps_its_words_and_the_editor_its_place(launch, tmp_path):
    window = launch("vicsek")
    editor, tour = window.edit_tour(), window.presenter.tour
    editor.scenes.setCurrentRow(9)
    editor.notes.selectAll()
    QTest.keyClicks(editor.notes, "Say <b>this</b>")
    caption = tour.slides[9].caption
    click(editor.renew)
    editor.accept()
    assert window.edit_tour().scenes.currentRow() == 9
    tour.save(tmp_path / "mine.toml")
    scene = load_tour(tmp_path / "mine.toml")[9]
    assert (scene.experiment.medium.name, scene.caption, scene.notes) == ("vicsek", caption, "Say <b>this</b>")


def test_present_offers_the_last_tour_after_a_restart(launch, tmp_path):
    window = launch()
    assert window.controls.present.text() == "Present"
    editor = empty_editor(window)
    click(editor.add)
    QTest.keyClicks(editor.caption, "mine")
    window.presenter.tour.save(tmp_path / "Oslo.toml")

    restarted = launch()
    assert restarted.controls.present.text() == "Present “Oslo”"
    click(restarted.controls.present)
    assert restarted.caption.text == "mine"


def test_a_last_tour_that_has_gone_gives_way_to_the_standard(launch, tmp_path, caplog):
    preferences.store("last_tour", str(tmp_path / "gone.toml"))
    window = launch()
    assert len(window.presenter.tour.slides) == len(read_slides()) and window.controls.present.text() == "Present"
    until(lambda: "gone.toml" in window.messages.message)
    caplog.clear()


def test_a_scenes_picture_is_read_only_when_it_is_needed(tmp_path):
    Image.fromarray(np.eye(8, dtype=bool) == 0).save(tmp_path / "rock.png")
    (tmp_path / "broken.png").write_bytes(b"no picture")
    scenes = "".join(f'[[scene]]\nmedium = "{name}"\n' for name in ("rock.png", "broken.png", "percolation3d"))
    (tmp_path / "tour.toml").write_text(HEADING + scenes)
    rock, broken, cluster = slides = read_slides(tmp_path / "tour.toml")
    assert not any(slide.is_made for slide in slides)
    assert rock.scene().experiment.medium.dim == 2 and not cluster.is_made
    with pytest.raises(InputError, match=r"scene 2.*broken\.png"):
        broken.scene()


@pytest.mark.usefixtures("no_ensemble")
def test_a_scene_keeps_what_was_set_in_its_tab(launch, tmp_path):
    window = launch()
    editor = empty_editor(window)
    window.model.change_view(plot="rock")
    type_in(control(window, "D"), "2.5")
    window.model.change_view(plot="distribution")
    choose(control(window, "Up to"), 1000)
    window.model.change_view(plot="conductivity")
    choose(control(window, "The highest level"), 2)
    window.model.change_view(plot="rock")
    click(editor.add)
    editor.save(tmp_path / "mine.toml")
    window.quit_now()

    other = launch(tmp_path / "mine.toml")
    assert control(other, "D").text() == "2.5"
    assert "0.031623" in other.tabs.open_tab.view.table.text()  # the porosity, 1000^(2.5 - 3)
    other.model.change_view(plot="distribution")
    assert control(other, "Up to").currentText() == "t = 1,000"
    other.model.change_view(plot="conductivity")
    assert control(other, "The highest level").currentText() == "Up to level 2"


@pytest.mark.usefixtures("no_ensemble")
def test_a_talk_skips_scenes_that_cannot_be_made_and_tells_only_the_speaker(launch, tmp_path):
    (tmp_path / "broken.png").write_bytes(b"no picture")
    names = ("vicsek", "broken.png", "missing.png", "carpet", "broken.png")
    scenes = "".join(f'[[scene]]\nmedium = "{name}"\ncaption = "{name}"\n' for name in names)
    (tmp_path / "tour.toml").write_text(HEADING + scenes)
    window = launch()
    editor = window.edit_tour()
    editor.load(tmp_path / "tour.toml")
    assert "Scene 3" in editor.status.text() and "missing.png" in editor.status.text()
    press(window, "F5")
    for key, shown in (
        ("Home", "vicsek"),
        ("PgDown", "carpet"),
        ("PgDown", "carpet"),
        ("PgUp", "vicsek"),
        ("End", "carpet"),
    ):
        press(window, key)
        settle(window)
        assert window.caption.text == window.model.experiment.medium.name == shown and not window.messages.message
    press(window, "Esc")
    assert "Scene 2 and 2 more" in window.messages.message and "broken.png" in window.messages.message

    save_slides(tmp_path / "again.toml", window.presenter.tour.slides)
    assert [slide.caption for slide in read_slides(tmp_path / "again.toml")] == list(names)
    editor = window.edit_tour()
    editor.load(tmp_path / "broken.png")
    assert "not valid TOML" in editor.status.text() and len(window.presenter.tour.slides) == len(names)
    restarted = launch()
    until(lambda: "missing.png" in restarted.messages.message)
    assert restarted.presenter.tour.name == "tour"


def test_captions_have_subscripts_and_no_other_markup(launch):
    assert rich("d_w, D_0 <i> my_rock_2.png") == "d<sub>w</sub>, D<sub>0</sub> &lt;i&gt; my_rock_2.png"
    assert rich("t^(2/d_w)") == "t<sup>2/d<small>w</small></sup>"
    window = launch()
    window.presenter.start(tour=False)
    lowest = []
    for text in ("dw", "d_w"):
        window.caption.set_text(text, "", window.model.theme)
        lowest.append(np.flatnonzero((pixels(window.caption.grab().toImage()) > 128).any(axis=(1, 2))).max())
    assert lowest[1] > lowest[0]


def test_the_standard_tour_is_short_and_has_notes():
    tour = load_tour()
    assert sum(not scene.question for scene in tour) <= 14
    assert all((scene.caption or scene.words) and scene.notes for scene in tour)
    assert {"carpet", "sponge", "percolation"} <= {scene.experiment.medium.name for scene in tour}
    assert {"escape", "conductivity"} <= {scene.view.plot for scene in tour if not scene.question}
    assert {"inspect", "look_alikes", "returns", "exponents"} <= {scene.view.plot for scene in tour if scene.question}
