"""Nothing headlines a number that is known to mislead, and an export holds what its plot shows."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sierpinski
from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.charts.exact import exact_figure
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_figure import fit_figure
from sierpinski.engine.charts.fit_headline import headline_at_a_desk, headline_for_an_audience
from sierpinski.engine.charts.fit_panels import FitPanels
from sierpinski.engine.files import exports, runs
from sierpinski.engine.measurement import kept_tables as kept
from sierpinski.engine.measurement.fit import fit_exact_curve
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.media.presets import CLUSTERS, GENERATORS
from sierpinski.engine.simulation.scene import Experiment, Scene, View, suited_fit
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.settings import WalkSettings

TREE = [[1, 1], [1, 0]]


def all_words(plot):
    """Of its headlines, its figure and its slide."""
    figure = fit_figure(plot)
    labels = [series.label for series in figure.charts[0].series]
    labels += [series.label.replace("\N{NBSP}", " ") for series in FitPanels(plot, "slide").charts()[1].series]
    readings = [*headline_at_a_desk(plot).readings, *headline_for_an_audience(plot).readings]
    values = [f"{quantity.symbol} = {quantity.value}" for reading in readings for quantity in reading.quantities]
    return [figure.title, *labels, *values]


@pytest.fixture(scope="module")
def carpet():
    return sierpinski.measure("carpet", steps=2e7)


@pytest.mark.parametrize(
    ("source", "options", "behaviour"),
    [
        ("percolation", {"p": 0.7}, "turns normal"),
        ("percolation", {"p": 0.5}, "trapped"),
        ("carpet", {"level": 2}, "turns normal"),
        ("carpet", {"level": 1, "fit": (100, 1000)}, "normal at this scale"),
        ([[1, 1, 1], [0, 0, 0]], {}, "blocked along y"),
    ],
)
def test_with_no_power_law_words_stand_in_place_of_d_w(source, options, behaviour, carpet):
    run = sierpinski.measure(source, steps=2e7, **options)
    assert run.to_dict()["behaviour"] == behaviour
    alone, beside_the_carpet = all_words(FitPlot([run])), all_words(FitPlot([carpet], [KeptCurve.of(run)]))
    assert f" = {behaviour}" in alone and not any("d_w =" in text or "D₀ =" in text for text in alone)
    assert sum(behaviour in text for text in beside_the_carpet) == 3  # in the figure, at a desk and in a talk
    assert sum("d_w =" in text for text in beside_the_carpet) == 3  # the carpet's own


def test_json_keeps_the_fit_where_there_is_no_power_law():
    result = sierpinski.measure("carpet", level=2, steps=2e7).to_dict()
    points = pd.DataFrame(result["points"]).query("in_fit")
    assert result["d_w"] == pytest.approx(2 / np.polyfit(np.log(points.t), np.log(points.msd), 1)[0])


def test_an_exact_figure_has_no_d_w_where_there_is_no_power_law():
    assert exact_figure(sierpinski.curve("carpet", level=2), "both").title.endswith("level 2: turns normal")


def test_a_curve_that_slows_and_recovers_is_no_power_law():
    t = schedule_for(10_000).lags.astype(float)
    slowing = 1 - 0.25 * (1 + np.tanh(np.log(t / 316)))  # from 1 to a half, in the middle of the window
    picture = sierpinski.medium([[1, 1], [1, 0]])
    msd = 4 * t * np.exp(np.log(0.5) * 2 * (1 - slowing))
    assert fit_exact_curve(t, msd, 0 * t, (10, 1e4), picture)[2].behaviour == "turns normal"


@pytest.mark.parametrize(("source", "options"), [("carpet", {"level": 2}), ("percolation", {"p": 0.7})])
def test_a_uniform_medium_needs_no_warning(source, options):
    run = sierpinski.measure(source, hole_sigma=1, steps=1e7, fit=(10, 1000), **options)
    assert run.warning is None and abs(run.fit.d_w.value - 2) < 4 * run.fit.d_w.error


def test_critical_percolation_shows_the_scatter_between_lattices():
    run = sierpinski.measure("percolation", fit=(1e3, 1e5), steps=1e8)
    # Exact fits on lattice seeds 1 to 4, by an independent program
    assert 0.5 < CLUSTERS["percolation"].d_w_scatter / np.std([2.846, 2.860, 2.810, 2.862], ddof=1) < 2
    shown = KeptCurve.of(run).quotable.d_w
    assert shown.error == pytest.approx(math.hypot(run.fit.d_w.error, run.to_dict()["d_w_lattice_err"]))
    plot = FitPlot([run], diffusivity=0.001)
    assert str(shown) in fit_figure(plot).title and "between random lattices" in headline_at_a_desk(plot).remark
    assert "exact asymptote" not in all_words(plot)


def test_far_above_the_threshold_the_asymptote_is_the_mediums_own():
    run = sierpinski.measure("percolation", p=0.8, steps=1e6, fit=(10, 100))
    assert "exact asymptote" in all_words(FitPlot([run], diffusivity=0.5)) and run.lattice_errors is None


def test_changing_p_keeps_the_fit_window_and_the_length_of_the_walks():
    critical, above = sierpinski.medium("percolation"), sierpinski.medium("percolation", p=0.7)
    horizon, window = suited_fit(critical)
    there = Experiment(WalkSettings(critical, horizon=horizon), window).with_medium(above)
    for experiment in (there, there.with_medium(critical), there.with_medium(above.with_holes(0.1))):
        assert (experiment.settings.horizon, experiment.window) == (horizon, window)
    assert there.with_medium(sierpinski.medium("carpet")).window == (10, 1e4)


def test_a_tree_is_said_to_break_the_bound_and_to_have_unjoined_corners(cli, tmp_path):
    (path := tmp_path / "tree.txt").write_text("11\n10\n")
    _, result, _ = cli("measure", path, "--generator", "--steps", "5e7", "--json")
    assert result["d_w"] == pytest.approx(math.log2(6), abs=0.04)
    assert "breaks the paper's bound, d_w < 2.415" in result["notes"][0] and "not joined" in result["notes"][1]
    assert all(note in cli("measure", path, "--generator", "--steps", "5e7")[1] for note in result["notes"])
    remark = headline_at_a_desk(FitPlot([sierpinski.measure(TREE, generator=True, steps=5e7)])).remark
    assert "bound" in remark and "not joined" in remark


def test_a_lopsided_generator_is_said_to_spread_unequally():
    snake = [[1, 1, 1, 1, 1], [0, 0, 0, 0, 1], [1, 1, 1, 1, 1], [1, 0, 0, 0, 0], [1, 1, 1, 1, 1]]
    run = sierpinski.measure(snake, generator=True, steps=2e7)
    assert run.notes[0].startswith("The axes differ: ⟨x²⟩ is") and run.notes[0] in fit_figure(FitPlot([run])).notes


def test_no_preset_has_unjoined_corners_or_breaks_the_bound(carpet):
    assert not any(sierpinski.medium(name).notes for name in GENERATORS) and not carpet.notes
    edge_to_edge = np.ones((3, 3, 3), int)
    edge_to_edge[:, 0, 0] = edge_to_edge[:, 1, 1] = 0
    assert "not joined" in sierpinski.medium(edge_to_edge, generator=True).notes[0]


def test_an_export_holds_every_curve_and_what_identifies_it(carpet, tmp_path):
    tree = sierpinski.measure(TREE, generator=True, level=9, fit=(20, 200), steps=1e6)
    cluster = sierpinski.measure("percolation", p=0.65, lattice_seed=2, fit=(10, 100), steps=1e6)
    curves = kept.from_tables([kept.to_table(KeptCurve.of(run)) for run in (tree, cluster)])
    plot = FitPlot([carpet], curves, exact=sierpinski.curve("carpet", level=2, fit=(1, 10)))
    exports.export_points(tmp_path / "all.csv", plot)
    table = pd.read_csv(tmp_path / "all.csv")
    assert table.source.unique().tolist() == ["run", "kept", "exact"]
    of_tree, of_cluster = table[table.generator == "11|10"], table[table.p == 0.65]
    assert of_tree.msd.tolist() == pytest.approx(tree.curve.msd) and set(of_tree.title) == {"Generator 11/10, level 9"}
    assert of_tree[["level", "fit_start", "fit_end"]].iloc[0].tolist() == [9, 20, 200]
    assert of_cluster.msd.tolist() == pytest.approx(cluster.curve.msd) and set(of_cluster.lattice_seed) == {2}
    exports.export_points(tmp_path / "all.json", plot)
    assert [curve["d_w"] for curve in json.loads((tmp_path / "all.json").read_text())["kept"]] == [
        tree.fit.d_w.value,
        cluster.fit.d_w.value,
    ]
    assert any(text.startswith("Generator 11/10, level 9") and "20 ≤ t ≤ 200" in text for text in all_words(plot))


def test_the_command_exports_a_run_files_kept_curves(carpet, cli, tmp_path):
    vicsek = KeptCurve.of(sierpinski.measure("vicsek", fit=(10, 100), steps=1e6))
    view = View().with_options(FitAnalysis(kept=(vicsek,)))
    runs.save(tmp_path / "run.sierpinski", replace(Scene.of_run(carpet), view=view))
    assert cli("measure", tmp_path / "run.sierpinski", "--export", tmp_path / "points.csv")[0] == 0
    assert pd.read_csv(tmp_path / "points.csv").medium.unique().tolist() == ["carpet", "vicsek"]


def test_no_curve_vanishes_unsaid_and_no_two_look_alike(carpet):
    levels = [sierpinski.measure("vicsek", level=level, fit=(1, 10), steps=1e4) for level in range(1, 9)]
    in_steps = sierpinski.measure("sponge", clock="steps", fit=(1, 10), steps=1e4)
    plot = FitPlot([carpet], [KeptCurve.of(run) for run in (*levels, in_steps)])
    looks = [(series.style, series.colour) for series in FitPanels(plot).charts()[0].series if series.y_err is not None]
    assert len(looks) == len(set(looks)) == 9
    assert "Not drawn, since their clock counts steps: Sierpinski sponge." in fit_figure(plot).notes


def test_curves_with_one_title_are_told_apart(carpet, tmp_path):
    np.save(tmp_path / "rock.npy", np.random.default_rng(0).integers(0, 3, (20, 20)))
    phases = [sierpinski.measure(tmp_path / "rock.npy", phase=[1, other], fit=(1, 10), steps=1e4) for other in (0, 2)]
    patterns = [np.arange(49).reshape(7, 7) != hole for hole in (8, 9)]
    drawn = [sierpinski.measure(pattern, generator=True, fit=(1, 10), steps=1e4) for pattern in patterns]
    plot = FitPlot([carpet], [KeptCurve.of(run) for run in phases + drawn])
    assert len({entry.name for entry in plot.plotted}) == 5


def test_a_curve_kept_by_the_release_gets_its_words_from_its_warning():
    table = kept.to_table(KeptCurve.of(sierpinski.measure("carpet", level=2, steps=2e7)))
    del table["behaviour"], table["identifiers"]
    assert kept.from_tables([table])[0].result == "turns normal"
