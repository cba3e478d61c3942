"""The `check` command."""

import json
import sys

import pytest
import vispy

from sierpinski.gui import check
from sierpinski.gui.scene.three_d.pane import Pane3D
from support import command

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="X11, and Linux's libraries")


def test_with_no_display_it_still_walks_draws_and_films():
    status, out, err = command.run("check", "--json", DISPLAY=None, QT_QPA_PLATFORM=None)
    report = json.loads(out)
    results = {trial["name"]: trial["result"] for trial in report["checks"]}
    assert (status, err, report["ok"], report["versions"]["vispy"]) == (0, "", True, vispy.__version__)
    assert results.pop("Displays") == "skipped"
    assert results == dict.fromkeys(["Walks", "OpenGL", "2D scene", "3D scene", "Film"], "ok")


def test_it_says_so_if_vispy_has_another_library_than_qt():
    status, out, err = command.run("check", VISPY_GL_LIB="libm.so.6")
    assert (status, err) == (1, "")
    assert "vispy cannot draw" in out and "3D scene  skipped" in out and "Failed: OpenGL." in out


def test_a_blank_scene_fails_and_the_rest_is_still_tried(cli, monkeypatch):
    monkeypatch.setattr(Pane3D, "draw_medium", lambda *_: None)
    monkeypatch.setattr(check, "_film", lambda _: "tried")
    status, out, _ = cli("check")
    assert status == 1 and "the sponge is blank" in out and "Failed: 3D scene." in out
    assert "Film      ok" in out and "1920x1200" in out
