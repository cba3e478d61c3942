"""Drawn pixels against the medium, and the mouse against the camera."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt

import sierpinski
from sierpinski.engine.simulation.inspection import WalkerId
from sierpinski.gui.scene.common.labels import Labels
from support import reference
from support.driver import (
    camera,
    camera_arrived,
    choose,
    click,
    drag,
    page_shown,
    painted,
    pixels,
    press,
    settle,
    shown_step,
    type_in,
    until,
)

pytestmark = pytest.mark.usefixtures("no_ensemble")


def on_screen(window):
    corner, size = window.scene_widget.mapTo(window, QPoint()), window.scene_widget.size()
    return pixels(window.screen().grabWindow(window.winId(), corner.x(), corner.y(), *size.toTuple()).toImage())


def still(window):
    window.model.play(False)
    camera_arrived(window)
    until(lambda: window.scene_widget.at_rest)
    painted(window)


def drawn_as_kept(window, points):
    """(Which of the points are clear of the labels, whether those are nearer the solid's colour or the holes')."""
    at, image, theme = camera(window).project(points).astype(int), on_screen(window), window.model.theme
    clear = ((at > (20, 110)) & (at < (image.shape[1] - 120, image.shape[0] - 70))).all(axis=1)
    colours = image[at[clear, 1], at[clear, 0]] / 255
    to_solid, to_hole = (abs(colours - theme.rgb(role)).sum(axis=1) for role in ("kept", "hole"))
    return clear, to_solid < to_hole


@pytest.mark.parametrize(("name", "theme"), [("carpet", "dark"), ("carpet", "light"), ("vicsek", "dark")])
def test_a_flat_fractal_is_drawn_as_it_is_at_any_zoom(name, theme, launch):
    window = launch(name, "--walkers", 1)
    model, rng = window.model, np.random.default_rng(1)
    model.set_theme(theme)
    still(window)
    origin, pattern = model.running.crowds[0].origin, model.experiment.medium.pattern
    for depth, far in ((0, 4), (0, 25), (6, 12), (20, 25)):
        # Another kept place, up to 3**25 sites away; cells of 3**depth sites are about 11 pixels wide.
        there = origin // 3**far * 3**far + model.experiment.medium.at_level(far).kept_sites(rng, 1)[0]
        model.change_view(centre=tuple((there - origin).tolist()), span=58.0 * 3**depth)
        still(window)
        cells = there // 3**depth + rng.integers(-28, 28, (1500, 2))
        # Zoomed out, one finer level shows too, so look at the middle of a part of each cell that it keeps.
        within = (np.argwhere(pattern)[0, ::-1] + 0.5) / 3 if depth else 0.5
        points = (cells + within) * 3**depth - 0.5 - origin
        away = abs(points).max(axis=1) > 12 * 3**depth  # from the walker
        clear, kept = drawn_as_kept(window, points[away])
        expected = np.array([reference.fractal(pattern, 32 - depth)(cell) for cell in cells[away][clear]]) > 0
        assert 0 < expected.sum() < len(expected)
        assert np.array_equal(kept, expected)


def test_zoomed_far_out_the_carpet_does_not_fade(launch):
    window = launch("--walkers", 1)
    origin, shares = window.model.running.crowds[0].origin, []
    for levels in (6, 12, 24):
        window.model.change_view(centre=tuple((3**levels / 2 - origin % 3**levels).tolist()), span=0.8 * 3**levels)
        still(window)
        shares.append(on_screen(window)[150:-100, 150:-150, 2].mean())
    assert np.ptp(shares) < 3 and min(shares) > 35


def test_a_picture_is_drawn_upright_and_mirrored(launch):
    window, cells = launch("--walkers", 1), np.random.default_rng(2).random((9, 14)) < 0.6
    window.model.set_medium(sierpinski.medium(cells))
    window.model.change_view(centre=(100.0, 0.0), span=50.0)
    still(window)
    points = np.random.default_rng(3).integers(-20, 20, (800, 2)) + np.array([100, 0])
    clear, kept = drawn_as_kept(window, points)
    sigma = reference.picture(cells, mirror=True)
    assert kept.tolist() == [sigma(site) > 0 for site in points[clear] + window.model.running.crowds[0].origin]
    assert np.sign(np.diff(camera(window).project(np.array([[0, 0], [1, 1]])), axis=0)).tolist() == [[1, 1]]


@pytest.mark.parametrize("name", ["carpet", "sponge"])
def test_a_click_picks_a_walker_and_scrubbing_retraces_it(name, launch, written):
    window = launch(name, "--pace", 60, "--no-ride")
    model, live = window.model, {}

    def watch():
        crowd = model.running.crowds[0]
        live[int(crowd.moves[2])] = crowd.shifts[2].tolist()
        return model.running.time > 60

    until(watch)
    still(window)
    at = camera(window).project(model.running.crowds[0].heads[2])[0]
    assert on_screen(window)[int(at[1]), int(at[0])].min() > (240 if name == "carpet" else 100)  # white, or a pale ball
    click(window.scene_widget, at)
    settle(window)
    assert model.inspection.walker == (2, 0) and window.tabs.open_tab.key == "inspect"
    tab = window.path_bar
    until(lambda: tab.timeline.marks.steps == model.running.crowds[0].moves[2])
    for step, shift in list(live.items())[:: max(1, len(live) // 10)]:
        type_in(tab.step, str(step))
        settle(window)
        assert window.scene_widget.renderer.frame.subject.tolist() == shift
        assert f"walker 2 is at ({', '.join(map(str, shift))})".replace("-", "−") in written


def test_the_inspectors_controls(launch):
    window = launch("--mode", "release", "--pace", 200)
    model, tab, bar = window.model, window.tabs.inspect, window.path_bar
    until(lambda: model.running.time > 100)
    model.change_view(plot="inspect")
    still(window)
    page_shown(window)
    distances = np.linalg.norm(model.running.crowds[0].shifts, axis=1)
    for pick in (np.min, np.max):
        click(tab.walkers.horizontalHeader().viewport(), (tab.walkers.columnViewportPosition(1) + 30, 10))
        tab.walkers.scrollToTop()
        click(tab.walkers.viewport(), (30, 10))
        settle(window)
        assert distances[model.inspection.walker.number] == pick(distances)
    until(lambda: any(model.inspection.walker.number in survey.plotted for survey in model.running.surveys))
    page_shown(window)
    plot = tab.view.plots.plots[0]
    point = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(np.log(20), 3)))
    click(plot.viewport(), (point.x(), point.y()))
    step = shown_step(window)
    assert bar.path.at([step]).t[0] == pytest.approx(20, rel=0.1)
    press(window, ",")
    assert shown_step(window) == step - 1
    click(bar.backward)
    until(lambda: shown_step(window) == 0)
    choose(bar.speed, 10_000)
    click(bar.forward)
    until(lambda: shown_step(window) == bar.path.steps)
    click(window.buttons.hops)
    pictures = []
    for look in ("time", "residence", "heat"):
        choose(window.buttons.colouring, look)
        still(window)
        pictures.append(on_screen(window).tobytes())
    assert (
        len(set(pictures)) == 3
        and camera(window).centre.tolist() == window.scene_widget.renderer.frame.subject.tolist()
    )


def test_pan_zoom_fit_and_orbit(launch):
    window = launch()
    still(window)
    grabbed = camera(window).unproject(100, 300)
    drag(window.scene_widget, (100, 300), (250, 200))
    window.scene_widget.zoom(0.5, QPointF(250, 200))
    settle(window)
    assert camera(window).unproject(250, 200) == pytest.approx(grabbed)
    click(window.buttons.fit)
    assert window.model.view.centre is window.model.view.span is None
    choose(window.controls.medium, "sponge")
    settle(window)
    before = window.model.view
    drag(window.scene_widget, (100, 300), (150, 325))
    assert (window.model.view.azimuth, window.model.view.elevation) == pytest.approx(
        (before.azimuth - 20, before.elevation + 10)
    )


def test_a_click_chooses_where_a_crowd_is_released(launch):
    window = launch("--mode", "release", "--walkers", 50, "--pace", 0.25)
    window.model.change_view(span=60.0)
    still(window)
    origin, medium = window.model.running.crowds[0].origin, window.model.experiment.medium
    shift = next(s for s in np.random.default_rng(1).integers(8, 20, (99, 2)) if medium.kept(origin + s))
    click(window.scene_widget, camera(window).project(shift)[0])
    settle(window)
    assert window.model.running.crowds[0].origin.tolist() == (origin + shift).tolist()
    click(window.scene_widget, (300, 300), Qt.KeyboardModifier.ShiftModifier)
    assert medium.kept(window.model.experiment.origin)


def test_a_click_on_the_cut_releases_from_that_site_and_leaves_the_block_in_place(launch):
    window = launch("sponge", "--mode", "release", "--walkers", 500, "--pace", 0.25, "--cutout", "half")
    still(window)
    pane, medium = window.scene_widget.renderer.panes_3d[0], window.model.experiment.medium
    block, origin = pane.surface.order.block, window.model.running.crowds[0].origin
    on_the_cut = (np.add(block.corner, (x, 54, block.cut[2] - 1)) for x in range(20, 60))
    site = next(site for site in on_the_cut if medium.kept(site))
    click(window.scene_widget, camera(window).project(site - origin + (0, 0, 0.5))[0])
    still(window)
    assert window.model.running.crowds[0].origin.tolist() == site.tolist() and pane.surface.order.block == block
    click(window.scene_widget, (5, 300))
    assert window.model.experiment.origin == tuple(site)

    # Once the block has grown, the small one that a new run begins with must be about the new site.
    window.model.change_experiment(pace=5000.0)
    window.model.play(True)
    until(lambda: pane.surface.order.block.size[0] > 81)
    window.model.change_experiment(pace=0.25)
    still(window)
    large, origin = pane.surface.order.block, window.model.running.crowds[0].origin
    click(
        window.scene_widget,
        camera(window).project(large.bounds(origin).mean(axis=0) * (1, 1, 0) + (0, 0, large.bounds(origin)[0, 2]))[0],
    )
    still(window)
    small, origin = pane.surface.order.block, window.model.running.crowds[0].origin
    assert origin.tolist() != site.tolist() and small.distance_outside(origin - small.corner) <= 0


@pytest.mark.parametrize("pace", [16, 50_000])
def test_riding_keeps_the_walker_in_view_and_moves_less_than_it_does(pace, launch):
    window = launch("sponge", "--pace", pace)
    renderer, walker, centres = window.scene_widget.renderer, [], []

    def watch(*_):
        walker.append(renderer.frame.snapshot.crowds[0].heads[0])
        centres.append(camera(window).centre)

    window.model.ticked.connect(watch)
    until(lambda: window.model.running.time > 4 * pace and len(walker) > 20)
    window.model.ticked.disconnect(watch)
    assert abs(np.subtract(walker, centres)).max() <= 0.5 * camera(window).span
    assert abs(np.diff(centres, axis=0)).sum() < 0.5 * abs(np.diff(walker, axis=0)).sum()


def test_each_medium_and_mode_opens_in_the_view_that_suits_it(launch):
    window = launch()
    model, buttons = window.model, window.buttons

    def shown():
        names = ("dye", "follow", "slices", "viewpoint", "cutout", "cut")
        return model.view.viewpoint, [name for name in names if getattr(buttons, name).isVisible()]

    assert shown()[1] == []
    choose(window.controls.medium, "sponge")
    settle(window)
    assert shown() == ("inside", ["follow", "slices", "viewpoint"])
    press(window, "M")
    assert shown() == ("solid", ["viewpoint", "cutout", "cut"]) and model.experiment.walkers == 20_000
    press(window, "C")
    assert model.view.cutout == "none"
    press(window, "M")
    assert model.experiment.mode == "ensemble" and shown()[1] == []
    press(window, "M")
    choose(window.controls.medium, "menger")
    settle(window)
    assert shown() == ("see_through", ["follow", "slices", "viewpoint"])
    for viewpoint in ("walls", "hidden", "inside"):
        press(window, "I")
        assert buttons.viewpoint.value == viewpoint
    press(window, "A")
    assert (model.view.viewpoint, model.view.ride) == ("inside", False)


@pytest.fixture
def written(monkeypatch):
    """The labels that are drawn over the scene: each text's latest box."""
    boxes, write = {}, Labels._write

    def recording(self, text, face, box, role):
        boxes[text] = box
        write(self, text, face, box, role)

    monkeypatch.setattr(Labels, "_write", recording)
    return boxes


def redrawn(window, written):
    still(window)
    written.clear()
    settle(window)
    painted(window)
    return on_screen(window).astype(int)


def test_the_scale_bar_trails_and_legend_are_true(launch, written):
    window = launch("--walkers", 1, "--pace", 100)
    model = window.model
    until(lambda: model.running.time > 100)
    image = redrawn(window, written)
    ((text, box),) = ((text, box) for text, box in written.items() if text.endswith(" sites"))
    bar = image[int(box.bottom()) + 3, :300].min(axis=1) > 200
    assert bar.sum() == pytest.approx(int(text.split()[0]) * camera(window).pixels_per_site, abs=2)

    crowd = model.running.crowds[0]
    middles = (crowd.trails.start + crowd.trails.end) / 2
    young = middles[(crowd.trails.age < 0.15) & (abs(middles - crowd.heads[0]).max(axis=1) > 3)]
    x, y = camera(window).project(young).astype(int).T
    assert len(young) > 10 and abs(image[y, x] - 255 * model.theme.rgb("walkers")[0]).max() < 60

    model.select(WalkerId(0))
    redrawn(window, written)
    assert {"time of last crossing", "start", "0", f"{window.scene_widget.renderer.frame.path.ends.t[-1]:,.0f}"} <= set(
        written
    )


def test_the_rings_are_where_their_labels_say(launch, written):
    window = launch("--mode", "release", "--pace", 300)
    until(lambda: window.model.running.time > 200)
    redrawn(window, written)
    running, view = window.model.running, camera(window)
    free, rms = np.sqrt(4 * running.time), np.sqrt((running.crowds[0].shifts ** 2).sum(axis=1).mean())
    middle = view.project(np.zeros(2))[0, 1]
    assert middle - written[f"free diffusion {free:.0f}"].bottom() == pytest.approx(free * view.pixels_per_site, abs=7)
    assert written[f"RMS distance {rms:.0f}"].top() - middle == pytest.approx(rms * view.pixels_per_site, abs=7)


@pytest.mark.parametrize("scale", [4, 8])  # as a point, and past the 64 pixels that Apple allows one
def test_a_head_is_a_disc_of_any_size(launch, scale):
    window = launch("free2d", "--walkers", 1, "--pace", 0.25)
    still(window)
    window.model.change_view(centre=tuple(window.model.frame().snapshot.crowds[0].heads[0].tolist()), span=100.0)
    still(window)
    image = pixels(window.scene_widget.renderer.unlabelled(800, 800, scale, 1.0)).astype(int)
    is_core = abs(image - 255 * window.model.theme.rgb("head")).max(axis=2) < 30
    core_radius = 0.6 * 7 * scale  # from this far away, a head is at its smallest
    assert is_core.sum() == pytest.approx(np.pi * core_radius**2, rel=0.06)
    assert np.argwhere(is_core).mean(axis=0) == pytest.approx([399.5, 399.5], abs=1)
