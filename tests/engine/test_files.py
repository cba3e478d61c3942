"""Run files, tours and exports."""

import base64
import errno
import json
import os
import signal
import struct
import time
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import sierpinski
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.files import exports, runs, tours
from sierpinski.engine.files.path_files import export_trajectories
from sierpinski.engine.simulation import path_request
from sierpinski.engine.simulation.crowd import Crowd
from sierpinski.engine.simulation.inspection import Inspection, WalkerId
from sierpinski.engine.simulation.path_request import PathRequest
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.walk.settings import WalkSettings
from support import command

FIXTURES = Path(__file__).parents[1] / "fixtures"
PORES = np.random.default_rng(1).random((9, 14)) < 0.8
# The origin and the walkers' displacements that the version 1 fixture showed when it was saved
SHOWN = [1382423481125612, 981820096803454, -3, 25, 27, 6, -18, -20]


@pytest.fixture(scope="module")
def run():
    return sierpinski.measure("carpet", steps=2e7)


@pytest.mark.parametrize(
    "medium",
    [
        sierpinski.medium("sponge", 2, hole_sigma=0.1),
        sierpinski.medium(PORES),
        sierpinski.medium(PORES, boundary="periodic"),
        sierpinski.medium(PORES[:4, :4], generator=True),
    ],
)
def test_saving_and_continuing_equals_one_run(medium, tmp_path):
    options = {"rule": "attempt", "fit": (3, 2500), "seed": 2**62}
    sierpinski.save_run(path := tmp_path / "прогон", sierpinski.measure(medium, steps=1e7, **options))
    continued, whole = (
        sierpinski.extend(sierpinski.load_run(path), steps=2e7),
        sierpinski.measure(medium, steps=2e7, **options),
    )
    assert continued.settings == whole.settings
    assert continued.to_dict() | {"walk_seconds": 0} == whole.to_dict() | {"walk_seconds": 0}


def test_version_1_files_still_open_whole_and_continue():
    scene = runs.load(FIXTURES / "version1.sierpinski")
    carpet, picture = scene.runs
    assert (scene.time, scene.inspection.walker.number, scene.view.span, scene.experiment.walkers) == (
        123.5,
        2,
        40.0,
        3,
    )
    assert np.array_equal(picture.settings.medium.cells(), PORES)
    for saved in (carpet, picture):
        again = sierpinski.measure(saved.settings.medium, fit=saved.window, seed=5, steps=saved.tally.steps)
        assert np.array_equal(again.tally.squares, saved.tally.squares)
    crowd = Crowd(WalkSettings(scene.experiment.medium, "residence", seed=5), 3, scene.experiment.origin, trails=True)
    crowd.advance_to(scene.time)
    assert [*crowd.origin.tolist(), *crowd.positions(scene.time).shifts.ravel().tolist()] == SHOWN
    assert tours.load_tour(FIXTURES / "version1.toml") == [
        replace(scene, experiment=replace(scene.experiment, versus=None))
    ]


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, json.dumps(change(json.loads(old.read(name)))) if name == "run.json" else old.read(name))


def test_bad_run_files_are_explained(run, tmp_path):
    sierpinski.save_run(good := tmp_path / "good", run)
    bad, data = tmp_path / "bad.sierpinski", good.read_bytes()
    damage = {
        "cut short": lambda: bad.write_bytes(data[: len(data) // 2]),
        "is damaged": lambda: bad.write_bytes(data[:2000] + bytes(50) + data[2050:]),
        "not a Sierpinski run": lambda: bad.write_text("hello"),
        "is not a Sierpinski": lambda: rewritten(good, bad, lambda h: [h]),
        "newer": lambda: rewritten(good, bad, lambda h: h | {"version": 2}),
        "damaged: a part of it is missing": lambda: rewritten(
            good, bad, lambda h: {k: v for k, v in h.items() if k != "tallies"}
        ),
        "damaged: key 'seed'": lambda: rewritten(good, bad, lambda h: h | {"scene": h["scene"] | {"seed": -1}}),
        "do not match": lambda: rewritten(good, bad, lambda h: h | {"tallies": [h["tallies"][0] | {"walks": 17}]}),
        "No such file": bad.unlink,
    }
    for words, spoil in damage.items():
        spoil()
        with pytest.raises(sierpinski.InputError, match=words):
            sierpinski.load_run(bad)


@pytest.mark.parametrize(("target", "code"), [("os.fsync", errno.ENOSPC), ("pathlib.Path.touch", errno.EROFS)])
def test_a_full_or_read_only_disk_keeps_the_old_file(target, code, run, tmp_path, monkeypatch):
    sierpinski.save_run(path := tmp_path / "run", run)
    before = path.read_bytes()

    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(target, fail)
    with pytest.raises(sierpinski.InputError, match=os.strerror(code)):
        sierpinski.save_run(path, sierpinski.extend(run, steps=4e7))
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_being_killed_mid_save_keeps_the_old_file(run, tmp_path):
    sierpinski.save_run(path := tmp_path / "run", run)
    before = path.read_bytes()
    (script := tmp_path / "die.py").write_text(
        "import os, sys, zipfile, sierpinski\n"
        "zipfile.ZipFile._write_end_record = lambda self: os.kill(os.getpid(), 9)\n"
        "sierpinski.save_run(sys.argv[1], sierpinski.load_run(sys.argv[1]))"
    )
    assert command.run(path, main=script)[0] == -signal.SIGKILL
    assert path.read_bytes() == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_long_measurement_checkpoints_and_keeps_what_it_has(number, tmp_path):
    path = tmp_path / "long.sierpinski"
    with command.start("measure", "carpet", "--seconds", 150, "--save", path, "--json", "--threads", 1) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.05)
        checkpoint = sierpinski.load_run(path).tally.steps
        process.send_signal(number)
        out, err = process.communicate(timeout=60)
    assert process.returncode == 128 + number and "Traceback" not in err
    assert json.loads(out)["steps"] == sierpinski.load_run(path).tally.steps >= checkpoint > 0


def test_tours_survive_saving_and_moving(tmp_path):
    (folder := tmp_path / "talk").mkdir()
    Image.fromarray(PORES).save(folder / "rock.png")
    rock = Experiment(
        WalkSettings(sierpinski.medium(folder / "rock.png", invert=True)), versus=sierpinski.medium("vicsek", 2)
    )
    tour = [*tours.load_tour(), Scene(rock, View((1.5, 2.0), 30.0), '<b>"σ" \\ $x$</b>', 4.0, Inspection(WalkerId(1)))]
    tours.save_tour(folder / "tour.toml", tour)
    path = folder.rename(tmp_path / "moved") / "tour.toml"
    assert tours.load_tour(path) == tour
    for encoding in ("utf-16", "utf-8-sig"):
        (copy := path.with_stem(encoding)).write_text(path.read_text("utf-8"), encoding, newline="\r\n")
        assert tours.load_tour(copy) == tour


def test_a_tour_in_an_old_code_page_is_refused_not_garbled(tmp_path):
    text = 'format = "sierpinski-tour"\nversion = 1\n[[scene]]\ncaption = "Губка"\n'
    (tmp_path / "t.toml").write_text(text, "cp1251")
    with pytest.raises(sierpinski.InputError, match="line 4: the text is not UTF-8"):
        tours.load_tour(tmp_path / "t.toml")


def test_tours_and_runs_keep_how_a_volume_was_read(tmp_path):
    volume = np.random.default_rng(1).integers(3, size=(5, 6, 7)).astype(">u2")
    volume.tofile(tmp_path / "scan.raw")
    np.savez(tmp_path / "two.npz", a=volume[::-1], b=volume)
    (tmp_path / "t.toml").write_text(
        'format = "sierpinski-tour"\nversion = 1\n[[scene]]\nmedium = "scan.raw"\nshape = [7, 6, 5]\n'
        'dtype = "uint16be"\ncrop = "1:6,0:4,2:"\nlabel = 2\nversus = {medium = "two.npz", dataset = "b", phase = 1}'
    )
    (scene,) = tours.load_tour(tmp_path / "t.toml")
    assert np.array_equal(scene.experiment.medium.cells(), volume[2:, :4, 1:6] == 2)
    assert np.array_equal(scene.experiment.versus.cells(), volume == 1)
    sierpinski.save_run(tmp_path / "run", sierpinski.measure(scene.experiment.medium, steps=1))
    reopened = runs.load(tmp_path / "run")
    assert reopened.experiment.medium.notes == scene.experiment.medium.notes
    tours.save_tour(tmp_path / "again.toml", [scene, reopened])
    assert tours.load_tour(tmp_path / "again.toml") == [scene, reopened]


@pytest.mark.parametrize(
    "line",
    [
        'medium = "carpit"',
        "level = -1",
        'level = "3"',
        "hole_sigma = 2",
        "pace = 0",
        "walkers = 99",
        "selected = 4",
        "caption = 3",
        "fit = [100, 10]",
        'versus = "sponge"',
        "origin = [1, 1]",
        "centre = [1]",
        "span = nan",
        "captoin = 'x'",
        "cutaway = 1",
        "current = true",
        'generator = ["10", "1"]',
        'crop = "0:3,0:3"',
        "p = 0.5",
    ],
)
def test_tour_errors_name_the_scene_and_the_key(line, tmp_path):
    (path := tmp_path / "t.toml").write_text(f'format = "sierpinski-tour"\nversion = 1\n[[scene]]\n[[scene]]\n{line}\n')
    with pytest.raises(sierpinski.InputError, match=f"scene 2, key '{line.split()[0]}'"):
        tours.load_tour(path)


def test_points_export(run, tmp_path):
    named = sierpinski.medium(PORES)
    named.name = "=cmd()"
    exports.export_points(tmp_path / "a.csv", FitPlot([run]))
    exports.export_points(tmp_path / "a.json", FitPlot([run]))
    exports.export_points(tmp_path / "b.csv", FitPlot([sierpinski.measure(named, fit=(1, 10), steps=1e4)]))
    table = pd.read_csv(tmp_path / "a.csv")
    fitted = table[table.in_fit]
    assert 2 / np.polyfit(np.log(fitted.t), np.log(fitted.msd), 1)[0] == pytest.approx(table.d_w[0])
    assert json.loads((tmp_path / "a.json").read_text()) == run.to_dict()
    assert pd.read_csv(tmp_path / "b.csv").medium[0] == "'=cmd()"


def test_the_points_of_two_runs_share_a_table_each_with_its_fit(run, tmp_path):
    rival = sierpinski.measure("free2d", fit=(10, 100), steps=1e6)
    exports.export_points(tmp_path / "both.csv", FitPlot([run, rival]))
    table = pd.read_csv(tmp_path / "both.csv")
    for name, (start, end) in {"carpet": (10, 10_000), "free2d": (10, 100)}.items():
        points = table[table.medium == name]
        fitted = points[points.in_fit]
        assert (fitted.t.min(), fitted.t.max()) == (start, end)
        line = np.polyfit(np.log(fitted.t), np.log(fitted.msd), 1)
        assert points.msd_fit.tolist() == pytest.approx(np.exp(np.polyval(line, np.log(points.t))))


def test_trajectory_exports(tmp_path):
    experiment = Experiment(WalkSettings(sierpinski.medium("sponge")))
    crowd = Crowd(WalkSettings(experiment.medium, "residence", seed=1), 4, None, trails=True)
    crowd.advance_to(20_000)
    export_trajectories(tmp_path / "paths.csv", PathRequest(experiment, until=20_000))
    table = pd.read_csv(tmp_path / "paths.csv")
    assert list(table) == ["particle", "frame", "t", "x", "y", "z"]
    one = table[table.particle == 1]
    assert one.frame.tolist() == list(range(crowd.moves(1) + 1)) and one.t.is_monotonic_increasing
    assert one[["x", "y", "z"]].iloc[-1].tolist() == crowd.positions(20_000).shifts[1].tolist()
    assert (one[["x", "y", "z"]].diff().abs().sum(axis=1)[1:] == 1).all() and 19_999 < one.t.iloc[-1] <= 20_000


VTK_TYPES = {"Int32": "i", "UInt32": "I", "Int64": "q", "UInt64": "Q", "Float32": "f", "Float64": "d"}  # as for struct


def read_data_array(element, root):
    """Inline binary data, decoded only by what the file declares. Returns (tuples, components)."""
    order = {"LittleEndian": "<", "BigEndian": ">"}[root.get("byte_order")]
    header = struct.Struct(order + VTK_TYPES[root.get("header_type", "UInt32")])
    assert element.get("format") == "binary" and root.get("compressor") is None
    raw = base64.b64decode(element.text.strip(), validate=True)
    (length,) = header.unpack_from(raw)
    assert length == len(raw) - header.size
    values = [value for (value,) in struct.iter_unpack(order + VTK_TYPES[element.get("type")], raw[header.size :])]
    return np.reshape(values, (-1, int(element.get("NumberOfComponents", 1))))


def read_polylines(path):
    """Each line of a VTK XML PolyData file, as a table of its points' x, y, z and point data."""
    root = ElementTree.parse(path).getroot()
    assert (root.tag, root.get("type")) == ("VTKFile", "PolyData")
    for piece in root.findall("PolyData/Piece"):
        (coordinates,) = piece.findall("Points/DataArray")
        points = pd.DataFrame(read_data_array(coordinates, root), columns=["x", "y", "z"])
        assert len(points) == int(piece.get("NumberOfPoints"))
        for array in piece.findall("PointData/DataArray"):
            (points[array.get("Name")],) = read_data_array(array, root).T
        assert piece.find("PointData").get("Scalars") in points
        (connectivity,) = read_data_array(piece.find("Lines/DataArray[@Name='connectivity']"), root).T
        (ends,) = read_data_array(piece.find("Lines/DataArray[@Name='offsets']"), root).T
        assert len(ends) == int(piece.get("NumberOfLines")) and ends[-1] == len(connectivity)
        for indices in np.split(connectivity, ends[:-1]):
            yield points.loc[indices]


@pytest.mark.parametrize("name", ["carpet", "sponge"])
def test_vtp_holds_the_same_paths_as_csv_in_unbroken_lines(name, tmp_path, monkeypatch):
    monkeypatch.setattr(path_request, "_ROWS_AT_ONCE", 100)
    experiment = Experiment(WalkSettings(sierpinski.medium(name)), walkers=2)
    for file in ("paths.csv", "paths.vtp"):
        export_trajectories(tmp_path / file, PathRequest(experiment, until=250, every=1, absolute=name == "carpet"))
    table = pd.read_csv(tmp_path / "paths.csv")
    assert table.particle.tolist() == [0] * 251 + [1] * 251 and table.z.any() == (name == "sponge")
    # Each of a walker's lines starts on the row where the one before it ended.
    rows_of_lines = [(0, 99), (99, 199), (199, 250), (251, 350), (350, 450), (450, 501)]
    for line, (first, last) in zip(read_polylines(tmp_path / "paths.vtp"), rows_of_lines, strict=True):
        expected = table.loc[first:last]
        assert np.array_equal(line[["particle", "x", "y", "z"]], expected[["particle", "x", "y", "z"]])
        assert line.t.tolist() == pytest.approx(expected.t.tolist(), rel=1e-11)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ('medium = "sponge"\ncutaway = true\ncut = 0.3', ("solid", "half", 0.3)),
        ('medium = "sponge"\ncutaway = false\ncut = 0.5', ("inside", "quarter", 0.5)),
        ('medium = "menger"\ncutaway = false', ("solid", "none", 0.5)),
        ('medium = "sponge"\nmode = "release"', ("solid", "quarter", 0.5)),
    ],
)
def test_a_released_3d_scene_opens_in_the_nearest_view_and_saves_again(lines, expected, tmp_path):
    (path := tmp_path / "t.toml").write_text(f'format = "sierpinski-tour"\nversion = 1\n[[scene]]\n{lines}\n')
    (scene,) = tours.load_tour(path)
    assert (scene.view.viewpoint, scene.view.cutout, scene.view.cut) == expected
    tours.save_tour(path, [scene])
    assert tours.load_tour(path)[0].view == scene.view
