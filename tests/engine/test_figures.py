"""Figures say what they show, and several curves go on one."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import sierpinski
from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.charts.chart import points_under_the_legend, y_range_clear_of_legend
from sierpinski.engine.charts.fit import FitPlot
from sierpinski.engine.charts.fit_figure import fit_figure
from sierpinski.engine.charts.fit_panels import FitPanels
from sierpinski.engine.files import runs, tours
from sierpinski.engine.files.figures import save_figure
from sierpinski.engine.measurement.kept import KeptCurve, with_kept
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.main import main


def measured(name, **options):
    return sierpinski.measure(sierpinski.medium(name, **options), steps=2e7)


def texts(path):
    return ["".join(text.itertext()) for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_a_figure_names_all_that_it_shows_in_real_text(tmp_path):
    holes, rival = measured("carpet", level=2, hole_sigma=0.1), measured("vicsek")
    save_figure(tmp_path / "two.svg", fit_figure(FitPlot([holes, rival])))
    found = texts(tmp_path / "two.svg")
    assert "Sierpinski carpet, level 2, hole σ = 0.1: turns normal" in found
    assert f"Vicsek cross: dw = {rival.fit.d_w}" in found and "fit window, 10 ≤ t ≤ 10,000" in found
    assert holes.warning.replace("d_w", "dw") in " ".join(found)
    save_figure(tmp_path / "one.svg", fit_figure(FitPlot([rival]), "lower"), "slide")
    found = texts(tmp_path / "one.svg")
    assert f"mean of {rival.tally.walks:,} walks" in found and "time t" in found and "ln t" not in found


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_a_files_name_stays_text_in_a_figure(suffix, tmp_path):
    title = r"a$b^(\x{) <&> $d_w^(2)"
    kept = replace(KeptCurve.of(measured("vicsek")), title=title)
    save_figure(path := tmp_path / f"odd{suffix}", fit_figure(FitPlot([measured("carpet")], [kept])), "slide", "dark")
    if suffix == ".png":
        assert Image.open(path).size == (1920, 1080)
    elif suffix == ".svg":
        assert any(text.startswith(r"a$b\x{ <&> $dw2") for text in texts(path))
    else:
        assert path.read_bytes().startswith(b"%PDF")


def test_kept_curves_are_saved_with_runs_and_tours(tmp_path):
    carpet, kept = measured("carpet"), ()
    for run in (measured("sponge"), measured("carpet", level=1), carpet, carpet):
        kept = with_kept(kept, run)
    scene = replace(Scene.of_run(carpet), view=View().with_options(FitAnalysis(kept=kept)))
    runs.save(tmp_path / "run", scene)
    tours.save_tour(tmp_path / "tour.toml", [scene])
    assert (
        len(kept) == 3
        and runs.load(tmp_path / "run").view == scene.view == tours.load_tour(tmp_path / "tour.toml")[0].view
    )
    assert [entry.name for entry in FitPlot([carpet], kept).plotted] == [curve.title for curve in kept]
    (tmp_path / "bad.toml").write_text(
        (tmp_path / "tour.toml").read_text("utf-8").replace("dim = 3", "dim = 4"), "utf-8"
    )
    with pytest.raises(sierpinski.InputError, match="scene 1, key 'kept': a curve's dim"):
        tours.load_tour(tmp_path / "bad.toml")
    for level in (2, 3, 4):
        kept = with_kept(kept, measured("carpet", level=level))
    with pytest.raises(sierpinski.InputError, match="forget one"):
        with_kept(kept, measured("vicsek"))


def test_measure_puts_several_run_files_on_the_windows_figure(tmp_path, capsys):
    compared = [measured(name) for name in ("free2d", "sponge", "vicsek")]
    paths = [str(tmp_path / f"{index}.sierpinski") for index in range(3)]
    for path, run in zip(paths, compared, strict=True):
        sierpinski.save_run(path, run)
    exports = ["--export", str(tmp_path / "all.png"), "--export", str(tmp_path / "all.csv")]
    assert main(["measure", paths[0], "--json", *paths[1:], *exports, "--proportions", "slide"]) == 0
    assert [run["d_w"] for run in json.loads(capsys.readouterr().out)["runs"]] == [
        run.fit.d_w.value for run in compared
    ]
    plot = FitPlot(compared[2:], [KeptCurve.of(run) for run in compared[:2]])
    save_figure(tmp_path / "window.png", fit_figure(plot, as_a_slide=True), "slide")
    assert np.array_equal(Image.open(tmp_path / "all.png"), Image.open(tmp_path / "window.png"))
    assert (tmp_path / "all.csv").read_text().count("\n") == 1 + 3 * len(compared[0].curve.t)
    assert main(["measure", "carpet", "sponge"]) == main(["measure", *paths, "--seconds", "1"]) == 2


@pytest.mark.parametrize(("width", "height"), [(0.3, 0.2), (0.7, 0.35), (0.95, 0.5)])
def test_a_legend_is_given_room(width, height):
    chart, _ = FitPanels(FitPlot([measured("carpet", level=2)], diffusivity=0.7), "paper").charts()
    bottom, top = y_range_clear_of_legend(chart, width, height)
    reached = chart.x_range[0] + width * np.ptp(chart.x_range)
    assert bottom == chart.y_range[0] and top - height * (top - bottom) > min(reached, np.log(1e4)) + np.log(4)
    assert points_under_the_legend(chart, width).max() < top - height * (top - bottom)


def test_percolation_opens_past_its_transient_and_other_media_do_not():
    carpet, cluster = sierpinski.medium("carpet"), sierpinski.medium("percolation")
    experiment = Experiment(WalkSettings(carpet)).with_medium(cluster)
    assert (experiment.window, experiment.settings.horizon) == ((1e3, 1e5), 100_000)
    assert experiment.with_medium(carpet) == Experiment(WalkSettings(carpet))
    assert Experiment(WalkSettings(carpet), (5, 50)).with_medium(cluster).window == (5, 50)
    assert sierpinski.measure(cluster, steps=1e5).window == (10, 1e4)


def test_numbers_are_written_as_people_write_them():
    values = (72_000.0, 7.2e9, 1e-5, 0.25, 0, -1234.5678, 1e15, float("inf"))
    assert [plain_number(value, 5) for value in values] == [
        "72,000",
        "7.2×10⁹",
        "10⁻⁵",
        "0.25",
        "0",
        "-1,234.6",
        "10¹⁵",
        "inf",
    ]
