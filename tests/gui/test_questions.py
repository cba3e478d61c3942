"""A talk that is interrupted: stepping out, jumping, backup scenes and the overview."""

from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import Chart, Series, rich, rich_caption
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.tours import load_tour, read_slides, save_slides
from sierpinski.gui.plots.plot import Plot
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.talk import thumbnails
from sierpinski.gui.widgets.layout import finish_layouts
from support.driver import click, pixels, press, settle, until

pytestmark = pytest.mark.usefixtures("no_ensemble")

HEADING = 'format = "sierpinski-tour"\nversion = 1\n'
SCENES = (
    'words = "A title\\nand <b>a line</b>"',
    'caption = "two"\nmedium = "vicsek"',
    'caption = "three"\nquestion = "Why?"\nmedium = "free2d"',
    'caption = "four"\nlevel = 2\nseconds = 2.5',
    'caption = "five"\nquestion = "How?"\nlevel = 3',
)


@pytest.fixture
def tour_file(tmp_path):
    (path := tmp_path / "talk.toml").write_text(HEADING + "".join(f"[[scene]]\n{scene}\n" for scene in SCENES))
    return path


@pytest.fixture
def window(launch, tour_file):
    window = launch("sponge")
    window.presenter.tour.use(read_slides(tour_file), tour_file)
    return window


def after(window, keys):
    """Press these keys, and return what the audience then reads."""
    for key in keys.split():
        press(window, key)
    settle(window)
    return window.caption.text or window.words.text.partition("\n")[0]


def test_the_running_order_leaves_out_backups_and_one_key_comes_back_from_them(window):
    seen = [after(window, keys) for keys in ("F5", "Right", "Right", "Right", "Left", "End", "Home")]
    assert seen == ["A title", "two", "four", "four", "two", "four", "A title"]
    assert after(window, "2 Return") == "two" and window.caption.counter == "2/4"
    for way_back in ("Left", "Backspace", "PgDown"):
        assert after(window, "5 Return") == "five" and (window.caption.question, window.caption.counter) == ("How?", "")
        assert after(window, "3 Return") == "three" and window.model.experiment.medium.name == "free2d"
        assert after(window, way_back) == "two" and window.model.experiment.medium.name == "vicsek"
    assert [after(window, keys) for keys in ("9 9 Return", "0 Return", "5 Esc", "Return")] == ["two"] * 3 + ["four"]


def test_stepping_out_keeps_the_scene_and_the_place_until_the_talk_is_ended(window):
    model = window.model
    after(window, "F5 Right Esc")
    assert window.controls.isVisible() and model.experiment.medium.name == "vicsek"
    assert window.controls.present.text() == "Resume"
    start_number = model.running.number
    assert after(window, "F5") == "two" and model.running.number == start_number  # untouched, so it goes on
    after(window, "Esc M")
    assert after(window, "Shift+F5") == "" and model.experiment.mode == "release"
    assert after(window, "Right") == "two" and model.experiment.mode == "follow"
    after(window, "5 Return Esc M")
    assert after(window, "F5") == "five" and model.experiment.mode == "follow"
    assert after(window, "Left") == "two"
    after(window, "Esc")
    click(window.messages.accept)
    settle(window)
    assert model.experiment.medium.name == "sponge" and after(window, "F5") == "A title"


def test_the_place_stays_with_its_scene_through_edits_and_not_into_another_tour(window):
    after(window, "F5 4 Return Esc")
    editor = window.edit_tour()
    assert editor.scenes.currentRow() == 3
    editor.scenes.setCurrentRow(0)
    click(editor.remove)
    editor.close()
    assert after(window, "F5") == "four"
    after(window, "Esc")
    window.presenter.tour.use_the_standard()
    assert window.presenter.resumes_at is None


def test_the_editor_presents_from_its_selection_and_writes_words_backups_and_lengths(window, tmp_path):
    editor = window.edit_tour()
    editor.scenes.setCurrentRow(3)
    click(editor.add_words)
    QTest.keyClicks(editor.words, "Thanks")
    QTest.keyClicks(editor.question, "Who?")
    editor.seconds.setValue(7)
    editor.save(tmp_path / "mine.toml")
    script = [(scene.words, scene.question, scene.seconds) for scene in load_tour(tmp_path / "mine.toml")]
    assert script[2:] == [("", "Why?", None), ("", "", 2.5), ("Thanks", "Who?", 7), ("", "How?", None)]
    editor.scenes.setCurrentRow(3)
    click(editor.present)
    assert after(window, "") == "four"


def test_the_overview_has_backups_last_and_draws_its_thumbnails(window):
    overview, slides = window.presenter.overview, window.presenter.tour.slides
    assert after(window, "F5 O Right Right Return") == "four" and not overview.is_open()
    assert after(window, "O Right Esc") == "four" and window.presenter.is_on
    press(window, "O")
    until(lambda: all(map(window.presenter.thumbnails.of, slides[1:])), 120)
    stills = [pixels(window.presenter.thumbnails.of(slide)) for slide in slides[1:3]]
    assert stills[0].shape[:2] == thumbnails.SIZE[::-1] and abs(stills[0].astype(int) - stills[1]).mean() > 5
    QTest.mouseClick(overview, Qt.MouseButton.LeftButton, pos=overview.tile_of(2).center())
    assert after(window, "") == "three"


def test_each_picture_of_the_standard_tour_comes_with_its_thumbnail():
    """If this fails, `python -m support.screenshots` redraws them."""
    wanted = {thumbnails.name_of(slide) for slide in read_slides() if not slide.words}
    assert wanted == {path.stem for path in Path(thumbnails.BUILT_IN).iterdir()}


def test_a_tours_script_is_saved_and_checked_before_its_media_are_made(tour_file, tmp_path):
    save_slides(tmp_path / "again.toml", read_slides(tour_file))
    assert load_tour(tmp_path / "again.toml") == load_tour(tour_file)
    tour_file.write_text(HEADING + '[[scene]]\nmedium = "percolation"\nseconds = -1')
    with pytest.raises(InputError, match="scene 1, key 'seconds'"):
        read_slides(tour_file)


def test_captions_take_words_as_subscripts_and_names_do_not():
    assert rich_caption("D_eff, t_ξ and d_w.") == "D<sub>eff</sub>, t<sub>ξ</sub> and d<sub>w</sub>."
    assert rich_caption("x_ray.tif, my_scan <i>") == "x_ray.tif, my_scan &lt;i&gt;" and rich("x_ray") == "x_ray"


def test_a_plot_fits_its_room_after_being_squeezed_between_two_scenes(qtbot):
    qtbot.addWidget(page := QWidget())
    plot, line = Plot(Theme("dark"), 2.0, page), Series("line", np.arange(2), np.arange(2))
    plot.show_chart(Chart("x", "y", (0, 1), (0, 1), (line,), title="a title that wraps when it is squeezed"))
    page.show()
    for width in (600, 20, 600):
        plot.resize(width, 250)
        finish_layouts()
        page.grab()
    assert plot.plotItem.geometry().size().toTuple() == (600, 250)
