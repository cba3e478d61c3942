"""Whatever drops a long run or an edited tour, a file that opens holds it."""

import os
import random
import signal
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtTest import QTest

import sierpinski
from sierpinski.engine.files import runs, tours
from sierpinski.engine.simulation.scene import Experiment, Scene
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.actions import unsaved
from sierpinski.gui.dialogs.figure import FigureChoices
from sierpinski.gui.system import preferences
from support import command
from support.driver import click, idle, press, settle, until

MINUTE = 60.0


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv(preferences.HOME_VARIABLE, str(tmp_path / "home"))
    return tmp_path / "home"


def caught_up(window):
    model = window.model
    until(lambda: not window.tasks.busy and model.up_to_date and not model.starting)


def make_long(window, seconds, pane=0):
    """Add to the time that a run on screen has walked, and return that run."""
    model = window.model
    model.play(True)
    model.change_view(plot="fit")
    caught_up(window)
    until(lambda: model.runs[pane].tally.walks)
    scene = model.scene_now()
    long = replace(scene.runs[pane], walk_seconds=scene.runs[pane].walk_seconds + seconds)
    model.open(replace(scene, time=0.0, paused=False, runs=(*scene.runs[:pane], long, *scene.runs[pane + 1 :])))
    caught_up(window)
    return model.runs[pane]


def kept(home, suffix):
    return [path for path in home.rglob(f"*{suffix}") if not path.name.startswith(".")]


def holds(home, *wanted):
    """Whether every kept file opens, and each of these runs is in one, as far as it had got."""
    found = [run for path in kept(home, runs.SUFFIX) for run in runs.load(path).runs]

    def contains(longer, run):
        is_as_long = longer.tally.walks >= run.tally.walks and longer.walk_seconds >= run.walk_seconds - 1
        return longer.settings == run.settings and is_as_long

    return all(any(contains(longer, run) for longer in found) for run in wanted)


def short_tour(path):
    settings = [WalkSettings(sierpinski.medium(name)) for name in ("carpet", "vicsek")]
    tours.save_tour(path, [Scene(Experiment(each)) for each in settings])
    return path


@pytest.mark.parametrize("seed", range(2))
def test_after_any_actions_a_file_holds_each_long_run_and_edited_tour(seed, launch, home, tmp_path):
    chance, window = random.Random(seed), launch("vicsek", size=(900, 600))
    model, presenter, editor = window.model, window.presenter, window.edit_tour
    editor().load(short_tour(tmp_path / "tour.toml"))
    sierpinski.save_run(tmp_path / "other.sierpinski", sierpinski.measure("carpet", steps=1e6))
    long_runs, captions = set(), []
    lengths = (MINUTE * 2**power for power in range(30, 0, -1))  # so that no later run passes for an earlier one

    def lengthen():
        caught_up(window)
        make_long(window, next(lengths), chance.randrange(len(model.runs)))

    def edit_the_tour():
        caught_up(window)
        editor().add.click()
        captions.append(f"caption {len(captions)}")
        QTest.keyClicks(editor().caption, captions[-1])

    def reopen_a_kept_tour():
        recent = [Path(path) for path in preferences.recent_files() if path.endswith(".toml")]
        editor().load(chance.choice(recent or [tmp_path / "tour.toml"]))

    actions = [
        *[lengthen, edit_the_tour] * 3,
        model.reset,
        model.reset,
        lambda: press(window, "Esc"),
        presenter.start,
        lambda: presenter.start(tour=False),
        lambda: presenter.show_scene(chance.randrange(2)),
        lambda: model.compare_with_free_lattice(model.experiment.versus is None),
        lambda: model.compare_with_free_lattice(model.experiment.versus is None),
        lambda: model.set_medium(sierpinski.medium(chance.choice(["carpet", "vicsek"]))),
        lambda: model.change_settings(seed=chance.randrange(100)),
        lambda: model.set_mode(chance.choice(["follow", "release"])),
        lambda: window.opener.open(tmp_path / "other.sierpinski"),
        lambda: editor().set_tour([], None),
        reopen_a_kept_tour,
    ]
    for action in [lengthen, edit_the_tour, *chance.choices(actions, k=28), window.close]:
        if not model.starting:
            long_runs |= {run for run in model.runs if run.walk_seconds > MINUTE}
        action()
        if (
            window.isVisible() and chance.random() < 0.5
        ):  # otherwise the next action comes before the worker has answered
            caught_up(window)
    assert long_runs and holds(home, *long_runs)
    kept_captions = {scene.caption for path in kept(home, ".toml") for scene in tours.load_tour(path)}
    assert captions and set(captions) <= kept_captions


def test_a_run_is_kept_quietly_and_offered_only_if_very_long(launch, home):
    window = launch("vicsek")
    make_long(window, 2 * MINUTE)
    window.model.play(False)
    settle(window)
    run = window.model.runs[0]
    for keys in ("Shift+F5", "R", "Esc"):
        press(window, keys)
        settle(window)
    assert np.array_equal(sierpinski.load_run(preferences.recent_files()[0]).tally.squares, run.tally.squares)
    run = make_long(window, 9 * MINUTE)
    window.close()
    assert holds(home, run) and unsaved.UnsavedRuns.take_offer() is None

    window = launch("vicsek")
    run = make_long(window, 10 * MINUTE)
    window.model.compare_with_free_lattice(True)
    window.close()  # at once
    assert holds(home, run)

    window = launch()
    window.opener.offer_unsaved_run()
    assert window.messages.accept.isVisible() and window.messages._timer.remainingTime() < 15_000
    window.messages._timer.start(0)
    until(lambda: not window.messages.isVisible())


def test_saving_removes_the_checkpoint_and_no_export_replaces_an_input(launch, home, tmp_path):
    Image.fromarray(np.random.default_rng(0).random((20, 20)) < 0.9).save(rock := tmp_path / "rock.png")
    window, before = launch(rock), rock.read_bytes()
    make_long(window, 2 * MINUTE)
    assert len(kept(home, runs.SUFFIX)) == 1 and not preferences.recent_files()
    window.saver.save_run(saved := tmp_path / "run.json")
    idle(window)
    assert not kept(home, runs.SUFFIX)
    window.opener.open(saved)
    settle(window)
    saver = window.saver
    for write in (
        lambda: saver.export_scene(rock, (320, 240)),
        lambda: saver.export_plot(rock, FigureChoices("both", "paper", "light")),
        lambda: saver.save_run(rock),
        lambda: saver.export_points(saved),
    ):
        with pytest.raises(sierpinski.InputError, match="is an input"):
            write()
    window.edit_tour().save(rock)
    saver.save_run(saved)
    idle(window)
    assert rock.read_bytes() == before and window.messages.message == f"Saved {saved}"


def test_the_editor_takes_nothing_that_it_could_not_save(launch):
    window = launch("vicsek")
    editor, tour = window.edit_tour(), window.presenter.tour
    editor.set_tour(tour.slides[:1] * (tours.MOST_SCENES - 1), None)
    click(editor.add)
    click(editor.add)
    assert len(tour.slides) == 200 and "at most 200" in editor.status.text()
    click(editor.remove)
    window.model.set_medium(sierpinski.medium([[1, 1], [1, 0]]))
    click(editor.add)
    assert len(tour.slides) == 199 and "no file" in editor.status.text()
    for row in (0, 1):
        editor.scenes.setCurrentRow(row)
        editor.caption.clear()
        QTest.keyClicks(editor.caption, f"words {row}")
    click(editor.undo)  # which takes back only the last words
    editor.set_tour([], None)
    slides = tours.read_slides(preferences.recent_files()[0])
    assert len(slides) == 199 and slides[0].caption == "words 0" and slides[1].caption == slides[2].caption


# main.py, with an edited tour and a run that soon counts as long. It says when both have a checkpoint.
AT_WORK = """
import sys
from sierpinski import main
from sierpinski.gui import launch
def at_work():
    from dataclasses import replace
    from PySide6.QtWidgets import QApplication
    from sierpinski.gui.actions import unsaved
    from sierpinski.gui.system import preferences
    unsaved.LONG_SECONDS = 0.2
    (window,) = (w for w in QApplication.topLevelWidgets() if hasattr(w, "scene_widget"))
    tour = window.presenter.tour
    tour._checkpoint_timer.setInterval(0)
    tour.edit([replace(tour.slides[0], caption="mine")], 0)
    def tell(*_):
        if {".toml", ".sierpinski"} <= {path.suffix for path in preferences.kept_folder().glob("2*")}:
            window.model.ticked.disconnect(tell)
            print("ready", flush=True)
    window.model.ticked.connect(tell)
launch.tune_interpreter = at_work
launch._fill_cache_once = lambda _: None
sys.exit(main.main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="POSIX signals")
@pytest.mark.parametrize("name", ["SIGHUP", "SIGKILL"])
def test_work_that_was_cut_off_is_there_at_the_next_start(name, launch, tmp_path):
    (script := tmp_path / "at_work.py").write_text(AT_WORK)
    with command.start("vicsek", main=script) as process:
        assert process.stdout.readline() == "ready\n", process.stderr.read()
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == (0 if name == "SIGHUP" else -signal.SIGKILL)
    window = launch()
    assert [slide.caption for slide in window.presenter.tour.slides] == ["mine"]
    window.opener.offer_unsaved_run()
    click(window.messages.accept)
    settle(window)
    assert window.model.experiment.medium.name == "vicsek" and window.model.runs[0].walk_seconds >= 0.2


def test_only_old_kept_runs_are_deleted(launch, home):
    (folder := home / "unsaved").mkdir(parents=True)
    for number in range(30):
        (path := folder / f"{number}.sierpinski").touch()
        if number < 5:
            os.utime(path, (0, 0))
    launch()
    assert sorted(int(path.stem) for path in folder.iterdir()) == list(range(5, 30))
