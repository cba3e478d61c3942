"""Paths as data: from Python and the command line, they are the window's walkers."""

import io
import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image

import sierpinski
from sierpinski.engine.commands.options import opening
from sierpinski.engine.commands.parser import parse
from sierpinski.engine.files import runs
from sierpinski.engine.simulation import path_request
from sierpinski.engine.simulation.simulation import crowd_of

MEDIA = [("carpet", {}), ("sponge", {"rule": "attempt"}), ("vicsek", {"level": 2, "hole_sigma": 0.3})]


@pytest.mark.parametrize("name", ["carpet", "menger"])
@pytest.mark.parametrize("mode", ["follow", "release", "ensemble"])
def test_they_are_the_walkers_that_the_window_shows(name, mode):
    scene, _ = opening(parse([name, "--mode", mode, "--seed", "5", "--walkers", "6"]))
    crowd = crowd_of(scene.experiment, 0, trails=mode == "follow")
    crowd.advance_to(300)
    shown = crowd.positions(300)
    paths = sierpinski.trajectories(name, mode=mode, seed=5, walkers=6, until=shown.time)
    assert np.array_equal([path[-1] for path in paths.positions], shown.shifts)
    assert [len(times) - 1 for times in paths.t] == shown.moves.tolist()
    assert np.array_equal(paths.starts, crowd.starts)


@pytest.mark.parametrize(("name", "options"), MEDIA)
@pytest.mark.parametrize("every", [0.1, 1 / 3, 7])
def test_a_sample_is_where_the_last_hop_by_its_time_ended(name, options, every, monkeypatch):
    monkeypatch.setattr(path_request, "_SAMPLES_AT_ONCE", 500)
    monkeypatch.setattr(path_request, "_STEPS_AT_ONCE", 500)
    hops = sierpinski.trajectories(name, until=210, **options)
    samples = sierpinski.trajectories(name, until=210, every=every, **options)
    assert samples.t[0] == pytest.approx(every * np.arange(round(210 / every) + 1))
    for times, sites, sampled in zip(hops.t, hops.positions, samples.positions, strict=True):
        assert np.array_equal(sampled, sites[np.searchsorted(times, samples.t[0] + 1e-9) - 1])


@pytest.mark.parametrize("every", [None, 2])
def test_absolute_positions_lie_on_the_scan(every):
    pores = np.random.default_rng(1).random((30, 40)) < 0.7
    options = {"until": 3000, "every": every, "mode": "ensemble", "walkers": 5, "boundary": "periodic"}
    relative, absolute = (sierpinski.trajectories(pores, absolute=flag, **options) for flag in (False, True))
    for start, shifts, sites in zip(absolute.starts, relative.positions, absolute.positions, strict=True):
        assert np.array_equal(sites, start + shifts) and pores[sites[:, 1] % 30, sites[:, 0] % 40].all()
    assert max(np.ptp(sites[:, 0]) for sites in absolute.positions) > 40  # it is not wrapped


def test_the_time_averaged_msd_is_its_definition_and_on_a_free_lattice_2dt():
    paths = sierpinski.trajectories("sponge", until=500, every=0.5, absolute=True)
    lags, msd = paths.time_averaged_msd()
    assert (lags[0], lags[-1]) == (0.5, 500)
    for column, count in enumerate((2 * lags).astype(int)):
        steps = paths.positions[:, count:] - paths.positions[:, :-count]
        assert msd[:, column] == pytest.approx((steps**2).sum(axis=2).mean(axis=1))
    from_hops = sierpinski.trajectories("sponge", until=500).time_averaged_msd([1, 20])
    assert from_hops.msd == pytest.approx(
        sierpinski.trajectories("sponge", until=500, every=1).time_averaged_msd([1, 20]).msd
    )
    lags, msd = sierpinski.trajectories("free2d", walkers=400, until=1000, every=1).time_averaged_msd([1, 10, 100])
    assert (abs(msd.mean(axis=0) - 4 * lags) < 4 * msd.std(axis=0) / 20).all()
    for bad in ([0.7], [0], [501], ["a"], [np.nan]):
        with pytest.raises(sierpinski.InputError, match="lag"):
            paths.time_averaged_msd(bad)


@pytest.mark.parametrize("sampling", [[], ["--every", "0.5", "--absolute"]])
def test_the_command_writes_pythons_table_in_each_format(sampling, cli, tmp_path):
    options = {"every": 0.5, "absolute": True} if sampling else {}
    paths = sierpinski.trajectories("carpet", walkers=20, until=50, rule="attempt", seed=3, **options)
    expected = pd.DataFrame(paths.table())
    for name in ("a.csv", "a.NPZ"):
        arguments = "--walkers", "20", "--until", "50", "--rule", "attempt", "--seed", "3", *sampling
        assert cli("trajectories", "carpet", *arguments, "--out", str(tmp_path / name))[0] == 0
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "a.csv"), expected, check_dtype=False)
    with np.load(tmp_path / "a.NPZ") as arrays:
        assert all(np.array_equal(arrays[key], expected[key]) for key in expected)
        assert np.array_equal(arrays["starts"], paths.starts)
    assert all(its.frame.tolist() == list(range(len(its))) for _, its in expected.groupby("particle"))


def test_a_run_file_gives_its_own_walkers_up_to_its_time(cli, tmp_path):
    run = sierpinski.measure("vicsek", seed=9, steps=1e5)
    scene = replace(runs.Scene.of_run(run), time=80.0)
    runs.save(saved := tmp_path / "run", replace(scene, experiment=replace(scene.experiment, walkers=7)))
    expected = sierpinski.trajectories("vicsek", seed=9, walkers=7, until=80, every=1).positions
    assert np.array_equal(sierpinski.trajectories(saved, every=1).positions, expected)
    assert np.array_equal(sierpinski.trajectories(run, walkers=7, until=80, every=1).positions, expected)
    assert cli("trajectories", str(saved), "--every", "1", "--out", str(tmp_path / "a.csv"))[0] == 0
    assert np.array_equal(pd.read_csv(tmp_path / "a.csv")[["x", "y"]], expected.reshape(-1, 2))
    with pytest.raises(sierpinski.InputError, match="seed"):
        sierpinski.trajectories(saved, seed=2)


@pytest.mark.parametrize("sampling", [[], ["--every", "1"]])
def test_past_the_limit_it_names_an_every_that_fits(sampling, cli, tmp_path):
    status, _, message = cli(
        "trajectories", "--walkers", "5e4", "--until", "5e6", *sampling, "--out", str(tmp_path / "a.csv")
    )
    assert status == 2 and "--every 10000," in message and not list(tmp_path.iterdir())
    assert 50_000 * (5e6 / 10_000 + 1) <= path_request.MOST_ROWS < 50_000 * (5e6 / 5000 + 1)


@pytest.mark.parametrize(
    "options",
    [
        {"until": -1},
        {"until": 1e9},
        {"until": "x"},
        {"every": 0},
        {"every": 1e-9},
        {"walkers": 0},
        {"walkers": "a"},
        {"mode": "race"},
        {"mode": "follow", "walkers": 13},
        {"absolute": "yes"},
        {"rule": "other"},
    ],
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(sierpinski.InputError):
        sierpinski.trajectories("carpet", **options)


def test_a_drawn_path_has_each_bond_once_and_none_in_a_hole(cli, tmp_path):
    paths = sierpinski.trajectories("carpet", until=5000).one(2)
    axes = paths.plot(Figure().subplots())
    (lines,) = (each for each in axes.collections if isinstance(each, LineCollection))
    bonds, sites = np.array(lines.get_segments()).astype(int), paths.positions[0].tolist()
    crossed = {frozenset(map(tuple, pair)) for pair in itertools.pairwise(sites)}
    assert len(bonds) == len(crossed) and {frozenset(map(tuple, bond)) for bond in bonds.tolist()} == crossed
    (picture,) = axes.images
    left, _, _, top = picture.get_extent()
    x, y = (bonds.reshape(-1, 2) - (left, top)).astype(int).T
    assert picture.get_array()[y, x].all() and not picture.get_array().all()
    assert cli("trajectories", "--until", "100", "--out", str(tmp_path / "path.svg"))[0] == 0
    assert ">Sierpinski carpet: walker 0<" in (tmp_path / "path.svg").read_text("utf-8")


def test_runs_curves_and_paths_draw_on_an_axes_and_show_in_a_notebook():
    run, curve = sierpinski.measure("carpet", steps=1e7), sierpinski.curve("carpet", level=2, fit=(1, 100))
    axes = curve.plot(run.plot(Figure().subplots()))
    assert any(np.array_equal(line.get_ydata(), np.log(run.curve.msd)) for line in axes.lines)
    assert axes.get_xlim()[1] > np.log(1e4) and "exact" in [text.get_text() for text in axes.get_legend().texts]
    paths = [sierpinski.trajectories("sponge", until=50, every=1), sierpinski.trajectories("carpet", until=0)]
    for result in (run, curve, *paths):
        assert np.array(Image.open(io.BytesIO(result._repr_png_()))).std() > 10
