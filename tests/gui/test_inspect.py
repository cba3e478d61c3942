"""The questions that people bring to a trajectory, asked with real clicks."""

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from scipy import ndimage

import sierpinski
from sierpinski.engine.files import runs
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.gui.dialogs.paths import PathsDialog
from sierpinski.gui.dialogs.walk_on import WalkOnDialog
from sierpinski.gui.scene.common.stay_marks import stay_badges, ways_of
from support import reference
from support.driver import (
    answer,
    camera,
    camera_arrived,
    choose,
    click,
    control,
    drag,
    idle,
    page_shown,
    pixels,
    press,
    settle,
    shown_step,
    type_in,
    until,
    use_menu,
)

pytestmark = pytest.mark.usefixtures("no_ensemble")

ON_THE_GROOVE, ON_A_HANDLE = 24, 39


def caught_up(window):
    settle(window)
    model = window.model
    until(lambda: model.running.findings.is_complete and model.running.surveys)
    asked = model.inspection.start, model.inspection.end or model.running.time
    until(lambda: model.running.surveys[0].question[:2] == asked)
    until(lambda: model.inspection.walker.number in model.running.surveys[model.inspection.walker.pane].plotted)
    camera_arrived(window)
    page_shown(window)


def inspecting(launch, *arguments, time=400, row=0):
    """Paused, with the walker in that row of the list chosen."""
    window = launch(*arguments, "--pace", 600)
    until(lambda: window.model.running.time > time)
    press(window, "Space")
    bar = window.tabs.tabBar()
    click(bar, bar.tabRect(1).center().toTuple())
    page_shown(window)
    tab = window.tabs.open_tab
    click(tab.walkers.viewport(), (30, 10 + 21 * row))
    caught_up(window)
    return window, tab


def exported(window, path):
    use_menu(window, "File", "Export trajectories")
    dialog = window.findChild(PathsDialog)
    choose(dialog.sampling, False)
    click(dialog.confirm)
    answer(path)
    idle(window)
    table = pd.read_csv(path)
    return (
        table.frame.to_numpy(),
        table.t.to_numpy(),
        table[["x", "y", "z"]].to_numpy()[:, : window.model.experiment.medium.dim],
    )


def listed(tab):
    """Each walker's distance, in the order of the rows."""
    rows = tab.walkers.rows
    return {int(rows.data(rows.index(row, 0))): rows.data(rows.index(row, 1)) for row in range(rows.rowCount())}


@pytest.mark.parametrize("name", ["carpet", "sponge"])
def test_stays_ranges_and_heat_maps_agree_with_the_exported_path(name, launch, tmp_path):
    window, tab = inspecting(launch, name, "--no-ride")
    scene, timeline = window.scene_widget, window.path_bar.timeline
    _, times, sites = exported(window, tmp_path / "whole.csv")

    click(tab.list_stays)
    caught_up(window)
    stays = reference.longest_stays(times, sites, 9, 5)
    assert tab.stays.rows.values[:, 1:] == pytest.approx(
        np.array([(times[a], lasted, b - a) for a, b, lasted in stays])
    )
    choices = {
        1: lambda: click(scene, stay_badges(scene.renderer.frame, camera(window), scene.scale)[1]),
        2: lambda: click(timeline, timeline.flags()[2].center().toTuple()),
        3: lambda: click(tab.stays.viewport(), (30, 10 + 2 * 21)),
    }
    for rank, choose_it in choices.items():
        choose_it()
        caught_up(window)
        (first, last, _), frame = stays[rank - 1], scene.renderer.frame
        assert (frame.bright_path.first, frame.bright_path.steps) == timeline.marks.focus == (first, last)
        assert first <= shown_step(window) <= last and timeline.x_of(last) - timeline.x_of(first) > timeline.width() / 2
        assert abs(camera(window).centre - sites[first : last + 1].mean(axis=0)).max() < 4.5
        if last + 1 < len(sites):
            assert np.array_equal(ways_of(frame, 0)[-1].sites, sites[last : last + 2])
        click(window.path_bar.whole)
        caught_up(window)
    tab.stay_width.setValue(1)
    caught_up(window)

    steps = timeline.marks.steps
    drag(timeline, (timeline.x_of(steps) + 4, ON_A_HANDLE), (timeline.x_of(0.7 * steps), ON_A_HANDLE))
    caught_up(window)
    drag(timeline, (timeline.x_of(0) - 4, ON_A_HANDLE), (timeline.x_of(0.3 * steps), ON_A_HANDLE))
    caught_up(window)
    click(timeline, (timeline.x_of(timeline.marks.last) - 1, ON_THE_GROOVE))
    caught_up(window)
    inspection = window.model.inspection
    assert (inspection.start, inspection.end) == pytest.approx([0.3 * times[-1], 0.7 * times[-1]], rel=0.1)
    in_range = np.flatnonzero((times >= inspection.start - 1e-6) & (times <= inspection.end + 1e-6))
    frames, range_times, range_sites = exported(window, tmp_path / "range.csv")
    assert np.array_equal(frames, in_range) and np.array_equal(range_sites, sites[in_range])
    assert range_times == pytest.approx(times[in_range])
    assert timeline.x_of(timeline.marks.last) - timeline.x_of(timeline.marks.first) > 0.7 * timeline.width()
    row = tab.walkers.rows.values[inspection.walker.number]
    assert row[1] == pytest.approx(np.linalg.norm(sites[shown_step(window)] - range_sites[0]), abs=1e-6)
    assert row[3] == len(np.unique(range_sites, axis=0))

    for look in ("heat", "time_spent"):
        choose(window.buttons.colouring, look)
        caught_up(window)
        shown = np.arange(in_range[0], shown_step(window) + 1)
        at = camera(window).project(sites[shown[len(shown) // 2]])[0].round()
        QTest.mouseMove(window.windowHandle(), scene.mapTo(window, QPoint(*map(int, at))))
        value, heat = scene.value_under_the_pointer(), scene.renderer.heat_map_in(0)
        click(scene, at)
        cells = (sites[shown] - heat.corner) // heat.cell
        there = shown[(cells == (sites[shown_step(window)] - heat.corner) // heat.cell).all(axis=1)]
        assert shown_step(window) == there[-1] and window.model.inspection.walker == inspection.walker
        assert (
            np.linalg.norm(camera(window).project(sites[there[-1]])[0] - at)
            < 2 * heat.cell * camera(window).pixels_per_site + 1
        )
        left = there[there < shown[-1]]
        expected = len(there) if look == "heat" else (times[left + 1] - times[left]).sum()
        assert float(value.split(": ")[1]) == pytest.approx(expected, abs=0.006)
    click(window.path_bar.whole)
    assert not window.model.inspection.has_range


def test_scrubbing_rewinds_everything_and_the_list_keeps_its_order(launch):
    window, tab = inspecting(launch, "--mode", "release", "--walkers", 1000, time=300, row=2)
    walker, timeline = window.model.inspection.walker.number, window.path_bar.timeline
    tab.walkers.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    QTest.mouseMove(window.windowHandle(), tab.walkers.mapTo(window, QPoint(40, 60)))
    live = listed(tab)
    click(timeline, (timeline.x_of(timeline.marks.steps // 5), ON_THE_GROOVE))
    caught_up(window)
    rows, frame = listed(tab), window.scene_widget.renderer.frame
    assert rows != live and list(map(float, rows.values())) == sorted(map(float, rows.values()), reverse=True)
    assert rows[walker] == f"{np.linalg.norm(frame.subject):.1f}"
    assert frame.snapshot.crowds[0].rms == pytest.approx((3.1 * frame.time) ** (1 / 2.1), rel=0.25)

    nearest = list(rows)[-1]
    window.model.select(WalkerId(nearest))
    caught_up(window)
    assert tab.walkers.shows_the_selected and window.model.inspection.moment == frame.time
    click(window.path_bar.live)
    settle(window)
    assert window.model.playing and window.model.running.crowds is window.model.running.present_crowds


@pytest.mark.parametrize("name", ["carpet", "sponge"])
def test_a_pinned_walker_is_compared_with_one_on_the_other_medium(name, launch, tmp_path):
    window, tab = inspecting(launch, name, "--versus", "--no-ride", time=100)
    model, scene = window.model, window.scene_widget
    first = model.inspection.walker
    click(tab.pin)
    choose(tab.medium, 1)
    page_shown(window)
    click(tab.walkers.viewport(), (30, 10))
    caught_up(window)
    second = model.inspection.walker
    assert model.inspection.pinned == first and second.pane == 1
    labels = [series.label for series in tab.view.plots.charts[0].series]
    assert labels[:2] == [f"walker {first.number}, pinned", f"walker {second.number}"]
    until(lambda: scene.at_rest)
    picture, colour = pixels(scene.grab().toImage()) / 255, model.theme.rgb("pinned")
    has_its_hue = picture @ colour / np.linalg.norm(colour) / np.linalg.norm(picture, axis=2).clip(0.3) > 0.997
    left, right = np.array_split(has_its_hue[120:], 2, axis=1)
    assert left.sum() > 150 and right.sum() < left.sum() / 10
    _, _, sites = exported(window, tmp_path / "rival.csv")
    assert sites[-1].tolist() == model.running.crowds[1].shifts[second.number].tolist()

    press(window, "Esc")
    settle(window)
    until(lambda: scene.at_rest)  # by itself, with no hurrying
    pane = scene.renderer.panes(scene.width(), scene.height())[1]
    heads = pane.camera.project(model.running.crowds[1].heads)
    number = int(np.linalg.norm(heads - (pane.camera.width / 2, pane.camera.height / 2), axis=1).argmin())
    click(scene, heads[number] + (pane.left, pane.top))
    assert model.inspection.walker == (number, 1)


def test_a_typed_range_the_plots_and_the_exported_list_agree_with_the_api(launch, tmp_path):
    window, tab = inspecting(launch, "vicsek", time=20, row=1)
    model, bar = window.model, window.path_bar
    type_in(bar.end, "3e3")  # which the walkers have yet to reach
    until(lambda: model.running.time == 3000)
    type_in(bar.start, "500")
    type_in(bar.end, "2500")
    type_in(bar.end, "400")
    assert "after its start" in window.messages.message and (model.inspection.start, model.inspection.end) == (
        500,
        2500,
    )
    choose(control(window, "What is plotted"), "time_average")
    caught_up(window)
    until(lambda: (model.running.surveys[0].question[:2], model.running.surveys[0].done) == ((500, 2500), 4))
    page_shown(window)
    paths = sierpinski.trajectories("vicsek", until=2500, every=1)
    sites, ((*others, chosen, ensemble),) = paths.positions[1, 500:], [chart.series for chart in tab.view.plots.charts]
    msd = [((sites[lag:] - sites[:-lag]) ** 2).sum(axis=1).mean() for lag in np.rint(np.exp(chosen.x)).astype(int)]
    assert np.exp(chosen.y) == pytest.approx(msd) and (len(others), ensemble.label) == (3, "ensemble ⟨R²⟩")
    assert tab.view.plots.width() * tab.view.plots.height() > tab.width() * tab.height() / 2
    assert tab.status.text() == f"Walker 1 starts at {tuple(paths.starts[1].tolist())}."
    click(tab.export)
    answer(tmp_path / "list.csv")
    idle(window)
    columns = ["particle", "distance", "alpha", "sites_seen", "returns", "longest_stay"]
    assert pd.read_csv(tmp_path / "list.csv")[columns].to_numpy() == pytest.approx(tab.walkers.rows.values)
    assert chosen.label == f"walker 1: own α = {tab.walkers.rows.values[1, 2]:.2f}"

    use_menu(window, "Walk", "Walk on")
    click(window.findChild(WalkOnDialog).confirm)
    until(lambda: model.running.time == 10_000)
    assert not model.playing and model.inspection.end is None


@pytest.mark.parametrize("viewpoint", ["solid", "inside", "see_through"])
def test_a_saved_view_of_a_scan_reopens_with_the_same_block_and_framing(viewpoint, launch, tmp_path):
    np.save(tmp_path / "scan.npy", ndimage.gaussian_filter(np.random.default_rng(1).random((60, 70, 200)), 2) > 0.5)
    window = launch(tmp_path / "scan.npy", "--viewpoint", viewpoint, "--cutout", "half", "--pace", 100)
    model, scene = window.model, window.scene_widget

    def shown():
        camera_arrived(window)
        return scene.renderer.camera_control.framings[0].order, camera(window).centre.tolist(), camera(window).span

    model.play(False)
    for time in (320, 340, 360, 380, 400):  # the block and the camera hold while they can
        model.walk_on_to(time)
        until(lambda time=time: model.running.time == time)
        before = shown()
    window.saver.save_run(tmp_path / "run")
    idle(window)
    model.open(runs.load(tmp_path / "run"))
    until(lambda: not model.starting and model.running.time == 400)
    assert shown() == before


def test_the_export_dialog_starts_at_equal_times_and_gives_the_size_first(launch, tmp_path):
    window = launch("vicsek", "--seed", "4")
    use_menu(window, "File", "Export trajectories")
    dialog = window.findChild(PathsDialog)
    dialog.walkers.setValue(50_000)
    type_in(dialog.until, "1e6")
    assert "every 2000, would fit" in dialog.size_in_words.text() and not dialog.confirm.isEnabled()
    dialog.walkers.setValue(30)
    choose(dialog.rule, "attempt")
    dialog.until.setText("99")
    dialog.until.setModified(True)
    dialog.until.editingFinished.emit()
    assert dialog.size_in_words.text().startswith("3,000 rows")
    click(dialog.confirm)
    answer(tmp_path / "paths.csv")
    idle(window)
    expected = sierpinski.trajectories("vicsek", rule="attempt", seed=4, walkers=30, until=99, every=1).table()
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "paths.csv"), pd.DataFrame(expected), check_dtype=False)
