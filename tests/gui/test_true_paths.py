"""Whatever is drawn of a path or a trail lies within the medium's kept sites, at any length and zoom."""

import contextlib
from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage

import sierpinski
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.simulation.simulation import Simulation, crowd_of
from sierpinski.engine.walk.pools import Threads
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.scene.common.path_marks import footprint_for
from sierpinski.gui.scene.renderer import SceneRenderer
from sierpinski.gui.scene.three_d.tubes import Tubes
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.style.theme import Theme
from support import reference
from support.driver import pixels

WIDTH, HEIGHT = 640, 620
SCAN = ndimage.gaussian_filter(np.random.default_rng(1).random((40, 50, 60)), 1.5) > 0.5


def medium_and_twin(name):
    medium = sierpinski.medium(SCAN if name == "scan" else name)
    if medium.generator is not None:
        return medium, reference.fractal(medium.pattern, 32)
    return medium, reference.picture(medium.cells(), medium.mirror)


@pytest.mark.parametrize("name", ["carpet", "percolation", "scan"])
def test_every_mark_is_a_bond_or_a_site_of_the_medium_at_any_length_and_zoom(name):
    medium, sigma = medium_and_twin(name)
    replay, kinds = crowd_of(Experiment(WalkSettings(medium)), 0, trails=False).replay(0), set()
    for steps in 10 ** np.arange(2, 8):
        path = replay.upto(steps)
        for pixels_per_site in np.geomspace(0.02, 80, 12):
            box = np.rint(path.last_site + np.array([[-1], [1]]) * WIDTH / pixels_per_site / 2).astype(int)
            marks = footprint_for(path, box, pixels_per_site)
            ends = path.origin + np.vstack([marks.start, marks.end])
            assert len(ends) and medium.kept(ends).all() and all(map(sigma, ends[:: len(ends) // 20 + 1]))
            assert (abs(marks.end - marks.start).sum(axis=1) == (0 if marks.cell else 1)).all()
            kinds.add(marks.cell)
    assert {None, 2, 8} <= kinds


@pytest.fixture
def renderer(launch):  # `launch` fails the test if vispy logs anything
    with contextlib.closing(SceneRenderer(in_background=False)) as renderer:
        yield renderer


def snapshot_of(medium, time, inspection):
    with contextlib.closing(Threads(1)) as pool:
        simulation = Simulation(pool)
        simulation.start(Scene(Experiment(WalkSettings(medium), walkers=1), time=time, inspection=inspection))
        while simulation.catch_up():
            pass
        return simulation.snapshot()


def picture(renderer, snapshot, view):
    renderer.set_frame(Frame(snapshot, view, Theme("dark")), WIDTH, HEIGHT, 100.0)
    return pixels(renderer.render(WIDTH, HEIGHT, 1.0, labels=False)).astype(int), renderer.panes(WIDTH, HEIGHT)[0]


@pytest.mark.parametrize("inspection", [None, Inspection(WalkerId(0))])
@pytest.mark.parametrize("name", ["carpet", "percolation"])
def test_no_pixel_of_a_long_path_or_trail_is_in_a_hole(name, inspection, renderer):
    medium = sierpinski.medium(name)
    snapshot = snapshot_of(medium, 1e5 + 0.24, inspection)
    crowd = snapshot.crowds[0]
    for span in (30, 120, 400):
        image, pane = picture(renderer, snapshot, View(centre=tuple(crowd.shifts[0].tolist()), span=span))
        y, x = np.nonzero(image[..., 0] > 110)  # the medium has little red, and every path has much
        sites = pane.camera.centre + (np.column_stack([x, y]) + 0.5 - (WIDTH / 2, HEIGHT / 2)) * span / HEIGHT
        sites = sites[np.hypot(x - WIDTH / 2, y - HEIGHT / 2) > 17]  # clear of the head
        slack = max(0.0, 1.8 * span / HEIGHT - 0.5)  # a dot's least radius is 1.3 pixels, and its edge is smoothed
        nearby = sites[:, None] + slack * np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
        assert len(sites) > 200 and medium.kept(crowd.origin + np.rint(nearby).astype(int)).any(axis=1).all()


@pytest.mark.parametrize("inspection", [None, Inspection(WalkerId(0))])
def test_every_tube_in_3d_is_one_hop_or_a_ball_on_a_kept_site(inspection, renderer, monkeypatch):
    medium, drawn, add = sierpinski.medium(SCAN), [], Tubes.add
    monkeypatch.setattr(
        Tubes, "add", lambda self, *given, **named: (drawn.append(given[:2]), add(self, *given, **named))
    )
    snapshot = snapshot_of(medium, 1e5 + 0.24, inspection)
    for span in (30, 150, 3000):
        drawn.clear()
        picture(renderer, snapshot, View(viewpoint="hidden", ride=True, span=span))
        start, end = (np.vstack(ends) for ends in zip(*drawn, strict=True))
        assert len(start) > 100 and (abs(end - start).sum(axis=1) <= 1).all()
        assert medium.kept(snapshot.crowds[0].origin + np.rint([start, end]).astype(int)).all()


def test_the_slices_are_the_medium_through_the_walker(renderer):
    medium, sigma = medium_and_twin("scan")
    snapshot = snapshot_of(medium, 0.0, Inspection(WalkerId(0)))
    image, pane = picture(renderer, snapshot, replace(View(), viewpoint="walls", slices=True))
    theme, origin = Theme("dark"), snapshot.crowds[0].origin
    is_panel = (abs(image - 255 * theme.rgb("panel")) < 1).all(axis=2)[HEIGHT - pane.slices_height :]
    squares = ndimage.find_objects(ndimage.label(ndimage.binary_opening(~is_panel, np.ones((40, 40))))[0])
    assert len(squares) == 3
    for (rows, columns), (across, upright, downwards) in zip(squares, [(0, 1, 1), (0, 2, -1), (1, 2, -1)], strict=True):
        square = image[HEIGHT - pane.slices_height :][rows, columns]
        for right, down in set(np.ndindex(19, 19)) - {(9, 9)}:
            site = origin.copy()
            site[across] += right - 9
            site[upright] += downwards * (down - 9)
            colour = square[int((down + 0.5) * square.shape[0] / 19), int((right + 0.5) * square.shape[1] / 19)]
            assert colour == pytest.approx(255 * theme.rgb("kept" if sigma(site) else "hole"), abs=2)
