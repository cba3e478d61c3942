"""Pixels of the two 3D views, against rays traced through the plain reference medium."""

import contextlib
import itertools
from dataclasses import replace

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.geometry.fields import DYE_RANGE
from sierpinski.engine.simulation.scene import Experiment, Scene, View, suited_view
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.walk.pools import Threads
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.scene import renderer as renderer_module
from sierpinski.gui.scene.renderer import SceneRenderer
from sierpinski.gui.scene.resolution import FULL, FrameCost, Resolution
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.style.theme import Theme
from support import reference
from support.driver import pixels

WIDTH, HEIGHT = 720, 600
SPONGE = sierpinski.medium("sponge")
FAR_CORNER = np.array([2, 0, 1]) * 3**24  # of a kept block, 10¹¹ sites from the origin of coordinates


class Studio:
    """Renders as a film does, with no labels."""

    def __init__(self, renderer, pool):
        self.renderer, self._simulation = renderer, Simulation(pool)

    def run(self, medium, origin, time=0.0, **experiment):
        experiment = Experiment(WalkSettings(medium), origin=tuple(map(int, origin)), **experiment)
        return self.start(experiment, time)

    def start(self, experiment, time):
        self._simulation.start(Scene(experiment, time=time))
        while self._simulation.catch_up():
            pass
        self.snapshot = self._simulation.snapshot()
        return self.snapshot.crowds[0]

    def picture(self, view, theme="dark", seconds=100.0, played=0.0, **crowd):
        """`crowd` replaces fields of the run's crowd."""
        snapshot = replace(self.snapshot, crowds=(replace(self.snapshot.crowds[0], **crowd),))
        for _ in range(2 if seconds > 1 else 1):  # the second time, any new surface has faded in
            self.renderer.set_frame(Frame(snapshot, view, Theme(theme), played), WIDTH, HEIGHT, seconds)
        self.camera = self.renderer.panes(WIDTH, HEIGHT)[0].camera
        return pixels(self.renderer.render(WIDTH, HEIGHT, 1.0)).astype(int)

    def at(self, picture, points):
        x, y = self.camera.project(np.asarray(points, float)).astype(int).T
        return picture[y, x]

    @property
    def block(self):
        return self.renderer.panes_3d[0].surface.order.block


@pytest.fixture
def studio(launch, monkeypatch):  # `launch` fails the test if vispy logs anything
    monkeypatch.setattr(renderer_module, "annotate", lambda *_: None)
    with contextlib.closing(SceneRenderer(in_background=False)) as renderer, contextlib.closing(Threads(1)) as pool:
        yield Studio(renderer, pool)


def is_kept(medium, sites):
    sigma = reference.fractal(medium.pattern, 32)
    return np.array([sigma(site) > 0 for site in np.rint(sites).astype(np.int64)])


def straight_trail(trails, points):
    count = len(points) - 1
    return trails._replace(start=points[:-1], end=points[1:], owner=np.zeros(count, int), age=np.zeros(count))


@pytest.mark.parametrize("theme", ["dark", "light"])
@pytest.mark.parametrize("viewpoint", ["inside", "solid"])
def test_a_trail_is_faint_behind_an_obstacle_and_not_in_front_of_it(viewpoint, theme, studio):
    crowd = studio.run(SPONGE, FAR_CORNER + np.array([13, 20, 15]), time=3, walkers=1)
    # From inside, the obstacle is the cavity 3 to 11 sites behind the origin; in the solid view, it is the block.
    view = View(viewpoint=viewpoint, centre=(0, 0, 0), span=50.0, azimuth=0.0, elevation=0.0)
    in_front, behind = (-1, -14) if viewpoint == "inside" else (62, 40)
    trail_colour = 255 * Theme(theme).rgb("tubes")[0]
    away = {"heads": np.array([[-12.0, 0, 0]])}
    bare = studio.picture(view, theme, trails=None, **away)
    strengths = []
    for y in (in_front, behind):
        points = np.array([[x, y, 0] for x in np.linspace(-8, 3, 12)])
        picture = studio.picture(view, theme, trails=straight_trail(crowd.trails, points), **away)
        with_trail, without = studio.at(picture, points[6:-1]), studio.at(bare, points[6:-1])
        towards = trail_colour - without
        strengths.append(((with_trail - without) * towards).sum(axis=1) / (towards**2).sum(axis=1))
    faintest, strongest = (0.1, 0.4) if viewpoint == "inside" else (0.3, 0.75)
    assert strengths[0].min() > 0.85 and faintest < strengths[1].min() and strengths[1].max() < strongest


def test_the_cavities_seen_from_inside_are_the_mediums_far_from_the_origin(studio):
    origin = FAR_CORNER + np.array([17, 58, 17])
    studio.run(SPONGE, origin, walkers=1)
    view = View(centre=(0, 0, 0), span=12.0, azimuth=4.0, elevation=3.0)
    picture = studio.picture(view, trails=None, heads=np.array([[0.0, 0, 500]]))
    is_drawn = abs(picture - 255 * Theme("dark").rgb("background")).max(axis=2) > 3
    camera, depths = studio.camera, np.arange(-16, 22, 0.03)  # from the eye to where the fog is complete
    near = (depths > 0.5) & (depths < 7)  # where nothing gives way or fades
    must_be_drawn, must_be_empty = [], []
    for x, y in np.random.default_rng(1).integers((200, 150), (520, 450), (300, 2)):
        through = camera.unproject(x + 0.5, y + 0.5)
        direction = (through - camera.eye) / np.linalg.norm(through - camera.eye)
        sites, which = np.unique(np.rint(through + depths[:, None] * direction), axis=0, return_inverse=True)
        in_a_hole = ~is_kept(SPONGE, origin + sites)[which.ravel()]
        if in_a_hole[near].any():
            must_be_drawn.append(is_drawn[y, x])
        elif not in_a_hole.any():
            must_be_empty.append(not is_drawn[y, x])
    assert len(must_be_drawn) > 40 and all(must_be_drawn)
    assert len(must_be_empty) > 30 and np.mean(must_be_empty) > 0.9  # a pixel beside an edge has some of it


@pytest.mark.parametrize(("name", "cut"), [("sponge", 0.5), ("sponge", 0.2), ("menger", 0.5)])
def test_the_cut_is_the_true_section_far_from_the_origin(name, cut, studio):
    medium = sierpinski.medium(name)
    origin = FAR_CORNER * (name == "sponge") + np.array([2 * 3**25, 0, 0])
    studio.run(medium, origin, mode="release", walkers=1)  # so that the cut-out is not glass
    view = View(viewpoint="solid", cutout="half", cut=cut, azimuth=0.0, elevation=89.0)
    picture = studio.picture(view)
    sites = np.random.default_rng(1).integers(0, 81, (2500, 3))
    sites[:, 2] = studio.block.cut[2] - 1
    sites += studio.block.corner
    sites = sites[abs(sites - origin)[:, :2].max(axis=1) > 6]  # clear of the dye
    brightness = studio.at(picture, sites - origin + (0, 0, 0.5))[:, 2]
    expected = is_kept(medium, sites)
    assert 0.05 < (~expected).mean() < 0.9
    assert np.array_equal(brightness >= brightness[expected].min(), expected)


def share_of_dye(colours, theme):
    """The place along the legend's ramp whose hue is nearest, whatever the shading."""
    shares = np.linspace(0, 1, 101)
    ramp = Theme(theme).ramp("dye", shares)
    likeness = (colours @ ramp.T) / np.linalg.norm(ramp, axis=1) / np.linalg.norm(colours, axis=1)[:, None]
    return shares[likeness.argmax(axis=1)]


@pytest.mark.parametrize("name", ["sponge", "carpet"])
def test_dye_follows_the_crowds_density_and_never_lies_in_a_hole(name, studio):
    medium = sierpinski.medium(name)
    origin = (FAR_CORNER + np.array([26, 40, 40]))[: medium.dim]  # beside a cavity of 27 sites
    crowd = studio.run(medium, origin, time=40, mode="release", walkers=20_000)
    view = View(viewpoint="solid", cutout="half", azimuth=0.0, elevation=89.0, dye=True, span=70.0)
    view = replace(view, centre=(0,) * medium.dim)
    picture = studio.picture(view)
    shifts = np.zeros((1500, medium.dim), int)
    shifts[:, :2] = np.random.default_rng(1).integers(-22, 23, (1500, 2))
    kept = is_kept(medium, origin + shifts)
    colours = studio.at(picture, shifts + np.array([0, 0, 0.5])[: medium.dim])

    def density(shift):
        near = np.stack(np.meshgrid(*[range(-2, 3)] * medium.dim), -1).reshape(-1, medium.dim)
        return (abs(crowd.shifts - shift) <= 2).all(axis=1).sum() / is_kept(medium, origin + shift + near).sum()

    densities = np.array([density(shift) for shift in shifts[kept][:150]])
    legend = studio.renderer._in_use[0].legend(studio.renderer.frame)
    high = float(legend.high)
    low = high / DYE_RANGE
    dense = densities > high / 15
    shown = low * (high / low) ** share_of_dye(colours[kept][:150][dense], "dark")
    assert dense.sum() > 20 and np.median(abs(np.log(shown / densities[dense]))) < 0.25
    # The medium and its holes are blue; all but the faintest dye has more red than green. In 3D, what is seen down
    # the large cavity is its floor, which conducts.
    holes = ~kept & ((shifts[:, 0] < 1) | (abs(shifts[:, 1]) > 13) | (medium.dim == 2))
    is_dyed = colours[:, 0] > colours[:, 1]
    is_smallest = holes & is_kept(medium, origin + shifts + np.eye(medium.dim, dtype=int)[-1])
    assert is_dyed[kept].mean() > 0.4 and is_smallest.sum() > 30
    assert not is_dyed[is_smallest if medium.dim == 3 else holes].any()


@pytest.mark.parametrize(
    ("name", "level"), [("sponge", None), ("menger", None), ("menger", 2), ("percolation3d", None)]
)
def test_a_release_opens_with_its_dye_in_view(name, level, studio):
    medium = sierpinski.medium(name, level)
    for seed in (1, 2, 3):
        experiment = Experiment(WalkSettings(medium, seed=seed)).with_mode("release")
        studio.start(replace(experiment, walkers=3000), time=30)
        picture = studio.picture(suited_view(experiment, View()))
        assert (picture[..., 0] > picture[..., 2]).sum() > 300  # orange or yellow, so dense


def test_the_build_of_a_finite_level_stops_there(studio):
    studio.run(sierpinski.medium("menger", 2), np.zeros(3), walkers=1)
    studio.picture(View(motion="build"), played=60.0)
    assert studio.renderer.frame.display.construction.levels_drawn == 2 and studio.block.size == (9, 9, 9)


def test_the_build_adds_a_level_at_a_time_and_opens_the_sponge(studio):
    studio.run(SPONGE, FAR_CORNER, walkers=1)
    view, detail = View(motion="build"), []
    for level in range(5):
        picture = studio.picture(view, played=1.6 * level + 0.1)
        detail.append((abs(np.diff(picture[..., 2], axis=1)) > 20).sum())
    assert any(studio.block.cut) and (np.diff(detail) > 0.1 * np.array(detail[:-1])).all()


def test_a_new_cut_fades_in(studio):
    studio.run(SPONGE, FAR_CORNER, walkers=1)
    view = View(viewpoint="solid", cutout="none")
    pictures = [studio.picture(view)]
    pictures += [studio.picture(replace(view, cutout="half"), seconds=1 / 30) for _ in range(20)]
    steps = [abs(after - before).mean() for before, after in itertools.pairwise(pictures)]
    assert max(steps) < 0.15 * abs(pictures[-1] - pictures[0]).mean() and steps[-1] == 0


def test_a_kept_picture_of_the_medium_is_the_same_as_a_new_one(studio):
    studio.run(sierpinski.medium("menger"), np.zeros(3), time=20)
    view = View(viewpoint="solid")
    first = studio.picture(view)
    assert not studio.renderer.is_steady
    for _ in range(3):
        later = studio.picture(view)
    assert studio.renderer.is_steady and np.array_equal(later, first)
    assert not np.array_equal(studio.picture(replace(view, azimuth=50.0)), first)


@pytest.mark.parametrize(
    ("fixed", "on_pixels", "moving", "at_rest"),
    [(0.002, 0.002, FULL, FULL), (0.005, 0.015, 1.0, FULL), (0.002, 0.06, 0.6, 1.0), (0.05, 0.01, 1.0, 1.4)],
)
def test_resolution_is_shed_while_moving_if_that_helps_and_is_restored_at_rest(fixed, on_pixels, moving, at_rest):
    resolution = Resolution()
    for _ in range(200):
        resolution.note_frame(FrameCost(fixed, on_pixels * resolution.moving**2), resolution.moving)
    assert (resolution.moving, resolution.at_rest) == (moving, at_rest)
