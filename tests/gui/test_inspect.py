"""The questions that people bring to a trajectory, asked with real clicks."""

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import sierpinski
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.gui.dialogs.paths import PathsDialog
from sierpinski.gui.scene.common.annotations import stay_circle
from support import reference
from support.driver import (
    answer,
    camera,
    camera_arrived,
    choose,
    click,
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
    until(lambda: window.model.running.findings.is_complete)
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
    click(tab.walkers.viewport(), (30, 10 + 22 * row))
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
    scene, timeline = window.scene_widget, tab.timeline
    _, times, sites = exported(window, tmp_path / "whole.csv")

    click(tab.stays, (6, 8))
    caught_up(window)
    stays = reference.longest_stays(times, sites, 9, 5)
    found = window.model.running.findings.stays
    assert [(stay.first, stay.last, round(stay.duration, 6)) for stay in found] == stays
    centre, _ = stay_circle(found[0], camera(window), scene.scale)
    if name == "carpet":  # in 3D, one mark may lie before another
        click(scene, centre)
        assert shown_step(window) in [last for _, last, _ in stays]
    click(timeline, timeline.flags()[1].center().toTuple())
    caught_up(window)
    assert shown_step(window) == stays[1][1] and f"{found[1].duration:,.1f}, from" in tab.view.table.text()
    assert abs(camera(window).centre - sites[stays[1][1]]).max() < 1
    click(tab.stays, (6, 8))
    press(window, "F")

    steps = timeline.marks.steps
    drag(timeline, (timeline.x_of(steps) + 4, ON_A_HANDLE), (timeline.x_of(0.7 * steps), ON_A_HANDLE))
    caught_up(window)
    drag(timeline, (timeline.x_of(0) - 4, ON_A_HANDLE), (timeline.x_of(0.3 * steps), ON_A_HANDLE))
    caught_up(window)
    click(timeline, (timeline.x_of(timeline.marks.last) - 2, ON_THE_GROOVE))
    caught_up(window)
    inspection = window.model.inspection
    assert (inspection.start, inspection.end) == pytest.approx([0.3 * times[-1], 0.7 * times[-1]], rel=0.1)
    in_range = np.flatnonzero((times >= inspection.start - 1e-6) & (times <= inspection.end + 1e-6))
    frames, range_times, range_sites = exported(window, tmp_path / "range.csv")
    assert np.array_equal(frames, in_range) and np.array_equal(range_sites, sites[in_range])
    assert range_times == pytest.approx(times[in_range])

    for look in ("heat", "time_spent"):
        choose(tab.colouring, look)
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
    click(tab.whole)
    assert not window.model.inspection.has_range


def test_scrubbing_rewinds_everything_and_the_list_keeps_its_order(launch):
    window, tab = inspecting(launch, "--mode", "release", "--walkers", 1000, time=300, row=2)
    walker, timeline = window.model.inspection.walker.number, tab.timeline
    assert tab.walkers.viewport().height() // tab.walkers.rowHeight(0) >= 14
    QTest.mouseMove(window.windowHandle(), tab.walkers.mapTo(window, QPoint(40, 60)))
    live = listed(tab)
    click(timeline, (timeline.x_of(timeline.marks.steps // 5), ON_THE_GROOVE))
    caught_up(window)
    rows, frame = listed(tab), window.scene_widget.renderer.frame
    assert rows != live and list(map(float, rows.values())) == sorted(map(float, rows.values()), reverse=True)
    assert rows[walker] == f"{np.linalg.norm(frame.subject):.1f}" and f">{rows[walker]}<" in tab.view.table.text()
    assert frame.snapshot.crowds[0].rms == pytest.approx((3.1 * frame.time) ** (1 / 2.1), rel=0.25)
    assert tab.walkers.shows_the_selected

    nearest = list(rows)[-1]
    window.model.select(WalkerId(nearest))
    caught_up(window)
    assert tab.walkers.shows_the_selected and window.model.inspection.moment == frame.time
    click(tab.live)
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
