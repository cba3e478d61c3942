"""A tour as a PowerPoint or PDF deck, from the command line and from the Talk menu."""

import io
import re
import zipfile
from dataclasses import replace

import av
import numpy as np
import pptx
import pytest
from PIL import Image

import sierpinski
from sierpinski.engine.commands.parser import parse
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import tours
from sierpinski.engine.files.slide_text import runs_of
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.dialogs.size import DeckDialog
from sierpinski.gui.films import deck, film, page_board, recorder
from support.driver import answer, click, idle, pixels, until, use_menu

SIZE = (320, 180)
CARPET = Scene(Experiment(WalkSettings(sierpinski.medium("carpet"))), View(layout="scene"))
TOUR = r"""
format = "sierpinski-tour"
version = 1

[[scene]]
question = "What of a finite level?"
caption = "It ends at t_ξ."
level = 2
current = true
layout = "scene"

[[scene]]
words = "A title\n\nIt has d_w > 2.\nAnd a last line."

[[scene]]
caption = "D_eff <b>falls</b> &amp; \u0007 so on"
notes = "Say this.\nThen <i>that</i>."
mode = "release"
pace = 200
layout = "scene"
seconds = 0.5
"""


@pytest.fixture
def tour(tmp_path):
    (tmp_path / "tour.toml").write_text(TOUR, encoding="utf-8")
    return tmp_path / "tour.toml"


def frames_of(slide):
    """The frames of a slide's film, as RGB arrays. There are none if it has no film."""
    films = {link.target_part.blob for link in slide.part.rels.values() if link.reltype.endswith("/video")}
    if not films:
        return []
    with av.open(io.BytesIO(films.pop())) as container:
        codec = container.streams.video[0].codec_context
        assert (codec.name, codec.pix_fmt) == ("h264", "yuv420p")
        return [frame.to_ndarray(format="rgb24").astype(int) for frame in container.decode(video=0)]


def texts_of(slide):
    return [shape.text for shape in slide.shapes if shape.has_text_frame and shape.text]


def test_a_deck_has_a_slide_for_each_scene_and_its_backups_last(cli, tour, tmp_path):
    assert cli("render", tour, "--out", tmp_path / "talk.pptx", "--size", "320x180")[0] == 0
    opened = pptx.Presentation(tmp_path / "talk.pptx")
    (notes_master,) = opened.element.xpath("p:notesMasterIdLst/p:notesMasterId/@r:id")  # which Keynote needs
    assert opened.part.related_part(notes_master) is opened.notes_master.part
    words, crowd, backup = opened.slides
    assert texts_of(words) == ["A title", "It has dw > 2.\nAnd a last line."]
    assert words.shapes.title.text == "A title" and not words.element.xpath("//p:pic")
    assert backup.shapes.title.text == "What of a finite level?" and "It ends at tξ." in texts_of(backup)
    assert not frames_of(backup) and len(backup.element.xpath("//p:pic")) == 1  # nothing in it moves

    assert crowd.shapes.title.text == "Deff <b>falls</b> &amp; \N{REPLACEMENT CHARACTER} so on"
    assert crowd.element.xpath("//a:r[a:rPr/@baseline < 0]/a:t/text()") == ["eff"]
    assert crowd.notes_slide.notes_text_frame.text == "Say this.\nThen <i>that</i>."
    (movie,) = (shape for shape in crowd.shapes if hasattr(shape, "poster_frame"))
    frames, poster = frames_of(crowd), np.asarray(Image.open(io.BytesIO(movie.poster_frame.blob)).convert("RGB"))
    assert len(frames) == 12 and np.argmin([abs(frame - poster).mean() for frame in frames]) == 11
    assert movie.height == crowd.shapes.title.top and movie.width / movie.height == pytest.approx(320 / 160)

    starts_with_the_slide = "//p:cTn[p:stCondLst/p:cond/@evt = 'onBegin']//p:cTn[@nodeType = 'afterEffect']"
    plays = crowd.element.xpath(f"{starts_with_the_slide}//p:cmd[@cmd = 'playFrom(0.0)']//p:spTgt/@spid")
    assert plays == [str(movie.shape_id)] and len(crowd.element.xpath("p:timing")) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["talk.pptx", "tour.toml"]


def test_seconds_override_the_scenes_own_and_one_scene_can_be_chosen(cli, tour, tmp_path):
    arguments = "render", tour, "--scene", 3, "--size", "320x180", "--out"
    assert cli(*arguments, tmp_path / "one.pptx", "--seconds", 0.25)[0] == 0
    assert [len(frames_of(slide)) for slide in pptx.Presentation(tmp_path / "one.pptx").slides] == [6]
    assert cli(*arguments, tmp_path / "one.gif")[0] == 0 and Image.open(tmp_path / "one.gif").n_frames == 10


def test_a_pdf_has_a_page_of_the_slides_shape_for_each_scene(cli, tour, tmp_path):
    assert cli("render", tour, "--out", tmp_path / "talk.pdf", "--size", "640x360", "--seconds", 0.1)[0] == 0
    written = (tmp_path / "talk.pdf").read_bytes().decode("latin-1")
    boxes = [[float(side) for side in box.split()] for box in re.findall(r"/MediaBox \[(.*?)\]", written)]
    assert boxes == [[0, 0, 320, 180]] * 3 and written.count("/Subtype /Image") == 2 and "/Font" in written


@pytest.mark.parametrize(
    ("arguments", "is_the_tour"),
    [
        ("render --out a.pptx", True),
        ("render --out a.PDF --theme light --seconds 3", True),
        ("render tour --out a.png", True),
        ("tour --present", True),
        ("render --out a.png", False),
        ("render --out a.pptx --level 2", False),
        ("render --out a.pptx --no-ride", False),
        ("render carpet --out a.pptx", False),
    ],
)
def test_when_the_standard_tour_is_meant(arguments, is_the_tour):
    assert parse(arguments.split()).medium == (str(tours.BUILT_IN) if is_the_tour else "carpet")


def test_a_folder_of_slices_may_still_be_called_tour(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tour").mkdir()
    assert parse(["tour"]).medium == "tour"


@pytest.mark.parametrize(
    ("options", "says"),
    [("a.pptx --until 5", "--until"), ("a.pptx --size 321x180", "even"), ("a.key", ".pptx"), ("a.pdf --fps 0", "rate")],
)
def test_bad_options_are_refused(options, says, cli, tour, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, _, err = cli("render", tour, "--out", *options.split())
    assert status == 2 and says in err and list(tmp_path.iterdir()) == [tour]


def test_a_broken_scene_is_named_before_any_is_drawn(tour, tmp_path, monkeypatch):
    (tmp_path / "rock.png").write_bytes(b"not a picture")
    tour.write_text(f'{TOUR}\n[[scene]]\nmedium = "rock.png"\n', encoding="utf-8")
    monkeypatch.setattr(deck, "Film", None)
    first, *others = tours.read_slides(tour)
    with pytest.raises(InputError, match=r"^scene 3 cannot be exported: .*rock\.png"):
        deck.record_deck(tmp_path / "talk.pptx", [*others, first], SIZE)


@pytest.mark.parametrize("name", ["talk.pptx", "talk.pdf"])
def test_a_deck_that_is_stopped_leaves_the_old_file(name, tmp_path):
    (tmp_path / name).write_text("old")
    shares = []

    def progress(share):
        shares.append(share)
        if share > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        deck.record_deck(tmp_path / name, [tours.Slide.of(CARPET)] * 2, SIZE, 0.25, progress=progress)
    assert shares == sorted(shares) and shares[-1] < 0.7
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_power_keeps_its_subscript():
    assert runs_of("t^(2/d_w) a<b") == [("t", 0), ("2/d", 30), ("w", 15), (" a<b", 0)]


def test_a_still_shows_a_scenes_words_and_its_question(tmp_path):
    def still(**script):
        recorder.record(tmp_path / "a.png", replace(CARPET, **script), SIZE, 0.1)
        return np.asarray(Image.open(tmp_path / "a.png").convert("RGB"))

    accent, background = (0x56, 0xC1, 0xFF), (0x0A, 0x0E, 0x17)
    words = still(words="HHH")
    assert (words[:60] == background).all() and (words[60:120] == accent).all(axis=2).any()
    assert (still(question="HHH?")[160:, :, 2] > 200).any()


def test_a_page_that_is_kept_between_frames_is_the_one_that_would_be_drawn(tmp_path, monkeypatch):
    kept, were_kept = page_board.PageBoard.picture, []

    def compared(board):
        were_kept.append(board._picture is not None)
        picture, board._picture = kept(board), None
        assert np.array_equal(pixels(picture), pixels(kept(board)))
        return picture

    monkeypatch.setattr(page_board.PageBoard, "picture", compared)
    monkeypatch.setattr(film, "_MOST_STEPS_A_SECOND", 1e7)
    scene = Scene(replace(CARPET.experiment, pace=1.0), View(layout="plot"), time=3.0)
    recorder.record(tmp_path / "a.mp4", scene, (480, 270), 0.6)
    assert any(were_kept) and not all(were_kept[1:])


def test_the_talk_menu_exports_the_tour_and_names_a_broken_scene(launch, no_ensemble, tour, tmp_path):
    window = launch()
    window.presenter.tour.use(tours.read_slides(tour), tour)
    use_menu(window, "Talk", "Export")
    dialog = window.findChild(DeckDialog)
    dialog.across.setValue(SIZE[0])
    dialog.down.setValue(SIZE[1])
    click(dialog.confirm)
    answer(tmp_path / "talk")
    until(lambda: window.messages.unfinished)
    assert window.messages.button.text() == "Cancel"
    idle(window)
    assert window.messages.message == f"Saved {tmp_path / 'talk.pptx'}"
    assert sum(name.endswith(".mp4") for name in zipfile.ZipFile(tmp_path / "talk.pptx").namelist()) == 1

    tour.write_text(f'{TOUR}\n[[scene]]\nmedium = "gone.png"\n', encoding="utf-8")
    window.presenter.tour.use(tours.read_slides(tour), tour)
    use_menu(window, "Talk", "Export")
    assert window.messages.message.startswith("Scene 4 cannot be exported")
