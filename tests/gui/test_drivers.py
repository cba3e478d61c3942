"""OpenGL drivers that are missing, small or inexact."""

import contextlib
import ctypes
import importlib
import os
from dataclasses import replace

import numpy as np
import pytest
from vispy import gloo

import sierpinski
from sierpinski.engine.media.voxels import Voxels
from sierpinski.engine.simulation.crowd import Crowd
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.studies import CurrentMap
from sierpinski.engine.walk.pools import Threads
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.scene.common import gl as shaders
from sierpinski.gui.scene.common.path_marks import footprint_for
from sierpinski.gui.scene.renderer import SceneRenderer
from sierpinski.gui.state.frame import Frame
from sierpinski.gui.style.theme import Theme
from sierpinski.gui.system import opengl
from support.driver import pixels

WIDTH, HEIGHT = 480, 400


def still(medium, view, **fields):
    """A frame of the medium, with its one walker out of sight."""
    with contextlib.closing(Threads(1)) as pool:
        simulation = Simulation(pool)
        simulation.start(Scene(Experiment(WalkSettings(medium), walkers=1, origin=(0,) * medium.dim)))
        snapshot = simulation.snapshot()
    away = replace(snapshot.crowds[0], heads=np.full((1, medium.dim), -1e4), trails=None)
    return Frame(replace(snapshot, crowds=(away,)), view, Theme("dark"), **fields)


def drawn(frame):
    """The picture, and its camera."""
    with contextlib.closing(SceneRenderer(in_background=False)) as renderer:
        for _ in range(2):  # the second time, the surface has faded in
            renderer.set_frame(frame, WIDTH, HEIGHT, 100.0)
        picture = pixels(renderer.render(WIDTH, HEIGHT, 1.0, labels=False)).astype(int)
        return picture, renderer.panes(WIDTH, HEIGHT)[0].camera


def test_the_start_up_check_fails_if_vispy_draws_nothing(monkeypatch):
    assert opengl.checked_driver().renderer
    monkeypatch.setattr(gloo.gl, "glDrawArrays", lambda *_: None)
    with pytest.raises(opengl.Unusable, match="drew nothing"):
        opengl.checked_driver()


def test_a_driver_with_small_textures_is_refused(monkeypatch):
    ask = gloo.gl.glGetParameter
    monkeypatch.setattr(
        gloo.gl, "glGetParameter", lambda name: 1024 if name == gloo.gl.GL_MAX_TEXTURE_SIZE else ask(name)
    )
    with pytest.raises(opengl.Unusable, match="allows 1024"):
        opengl.checked_driver()


def test_vispy_takes_up_qts_software_library_though_it_was_imported_first(monkeypatch):
    loader, qts_library = importlib.import_module("vispy.gloo.gl.gl2"), object()
    monkeypatch.setattr(loader, "_lib", loader._lib)  # so that it is put back
    monkeypatch.setattr(opengl, "_qt_uses_its_software_library", lambda: True)
    for loader_name in ("cdll", "windll"):
        if hasattr(ctypes, loader_name):
            monkeypatch.setattr(getattr(ctypes, loader_name), "LoadLibrary", {"opengl32sw.dll": qts_library}.get)
    opengl._share_qts_library()
    assert loader._lib is qts_library and "VISPY_GL_LIB" not in os.environ


@pytest.mark.parametrize("shape", [(100, 100, 100), (97, 20, 41)])
def test_a_current_map_is_right_and_fits_the_smallest_textures(shape, monkeypatch):
    """The shades make a 3D chequerboard, which is read off two faces of the block."""
    sides, upload = [], gloo.Texture2D.set_data

    def note_and_upload(texture, data, *rest, **options):
        sides.extend(data.shape[:2])
        upload(texture, data, *rest, **options)

    def is_bright(x, y, z):
        return (x // 10 + y // 10 + z // 10) % 2 == 1

    monkeypatch.setattr(gloo.Texture2D, "set_data", note_and_upload)
    current = CurrentMap(np.uint8(255) * is_bright(*np.indices(shape)[::-1]), axis=0)
    view = View(viewpoint="solid", cutout="none", current=True, azimuth=0.0, elevation=40.0)
    picture, camera = drawn(still(Voxels(np.ones(shape, bool)), view, current=current))
    depth, height, width = shape
    middles = [range(5, side - 2, 10) for side in (width, height, depth)]
    top = [(x, y, depth - 0.5) for x in middles[0] for y in middles[1]]
    front = [(x, height - 0.5, z) for x in middles[0] for z in middles[2]]
    for face in (np.array(top), np.array(front)):
        across, down = camera.project(face).astype(int).T
        red, expected = picture[down, across, 0], is_bright(*face.astype(int).T)
        assert red[expected].min() > red[~expected].max() + 50
    assert max(sides) <= 2048


def test_a_path_in_a_wide_low_picture_fits_the_smallest_textures():
    path = Crowd(WalkSettings(sierpinski.medium("carpet")), 1, None, trails=False).replay(0).upto(1, 0)
    box = np.array([[-5000, -100], [5000, 100]])
    assert 10_000 / footprint_for(path, box, pixels_per_site=3.5).cell <= 2048


@pytest.mark.parametrize("name", ["carpet", "sponge"])
def test_a_picture_larger_than_the_largest_texture_is_drawn_smaller(name, monkeypatch):
    ask = gloo.gl.glGetParameter
    monkeypatch.setattr(
        gloo.gl, "glGetParameter", lambda name: 240 if name == gloo.gl.GL_MAX_TEXTURE_SIZE else ask(name)
    )
    with contextlib.closing(SceneRenderer(in_background=False)) as renderer:
        renderer.set_frame(still(sierpinski.medium(name), View()), WIDTH, HEIGHT, 100.0)
        assert renderer.unlabelled(WIDTH, HEIGHT, 1.0, resolution=2.0).size().toTuple() == (240, 200)
        assert renderer.render(WIDTH, HEIGHT, 1.0).size().toTuple() == (WIDTH, HEIGHT)


def test_a_lopsided_fractal_is_the_same_where_division_is_inexact(monkeypatch):
    pattern = np.ones((3, 3, 3), bool)
    pattern[2, 2, 2] = pattern[1, 1, 2] = False
    frame = still(sierpinski.medium(pattern, generator=True), View(viewpoint="solid"))
    exact, _ = drawn(frame)
    source = shaders._source
    inexact_mod = "#define mod(x, y) ((x) - (y) * floor((x) * (0.999999 / (y))))\n"
    monkeypatch.setattr(shaders, "_source", lambda file: inexact_mod * (file == "surface.frag") + source(file))
    assert np.array_equal(drawn(frame)[0], exact)
