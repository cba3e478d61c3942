"""No output costs an input, another output or a finished result; and each is well formed, whatever a file is called."""

import csv
import errno
import json
import os
import signal
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import sierpinski
from sierpinski.engine.commands import measure
from sierpinski.engine.files import runs, tours
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.walk.settings import WalkSettings
from support import command

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="POSIX names, links, limits and signals")
PORES = np.random.default_rng(0).random((12, 12)) < 0.9
BRIEFLY = ("--steps", "1e6", "--fit", "1:100")


def short_run(medium="carpet"):
    return sierpinski.measure(medium, steps=1e6, fit=(1, 100))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("slices").mkdir()
    for name in ("rock.png", "slices/s1.png", "slices/s2.png"):
        Image.fromarray(PORES).save(name)
    return tmp_path


@on_linux
@pytest.mark.parametrize(
    "line",
    [
        "measure rock.png --export rock.png",
        "measure ./rock.png --export slices/../rock.png",
        "measure rock.png --export soft.png",
        "measure soft.png --export hard.png",
        "curve rock.png --export rock.png",
        "measure slices --export slices/s2.png",
        "measure scan.nhdr --export values.csv",
        "measure run.json --export run.json",
        "measure run.json --export rock.png",
        "measure old run.json --export run.json",
        "measure old.bak --save old",
        "measure carpet --save a.json --export ./a.json",
        "measure carpet --export a.csv --export dangling.csv",
        "measure carpet --save old --export backup.json",
        "render rock.png --out rock.png",
        "render carpet --versus rock.png --out hard.png",
        "render tour.toml --out rock.png",
    ],
)
def test_an_output_never_replaces_an_input_or_another_output(line, cli, folder):
    os.link("rock.png", "hard.png")
    for link, target in {"soft.png": "rock.png", "dangling.csv": "a.csv", "backup.json": "old.bak"}.items():
        os.symlink(target, link)
    Path("values.csv").write_text("1,1\n1,0\n")
    Path("scan.nhdr").write_text(
        "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 2 2\nencoding: text\ndata file: values.csv\n\n"
    )
    Path("tour.toml").write_text('format = "sierpinski-tour"\nversion = 1\n[[scene]]\n[[scene]]\nversus = "rock.png"\n')
    run = short_run("rock.png")
    for name in ("run.json", "old", "old.bak"):
        sierpinski.save_run(name, run)
    before = contents(folder)
    status, _, err = cli(*line.split())
    assert status == 2 and err.count("\n") == 1 and ("is an input" in err or "the same file" in err)
    assert contents(folder) == before


def test_names_that_differ_in_case_clash_only_where_the_disk_equates_them(cli, folder, monkeypatch):
    arguments = "measure", "carpet", *BRIEFLY, "--export", "a.csv", "--export", "A.CSV"

    def exists_in_any_case(path):
        parent, name = os.path.split(os.path.abspath(path))
        return name.lower() in map(str.lower, os.listdir(parent))

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "exists", exists_in_any_case)
        status, _, err = cli(*arguments)
    assert status == 2 and "the same file" in err
    assert cli(*arguments)[0] == (2 if Path("ROCK.PNG").exists() else 0)


def test_repeating_a_command_and_continuing_a_run_are_allowed(cli, folder):
    for _ in range(2):
        assert cli("measure", "slices", *BRIEFLY, "--export", "slices/points.csv", "--save", "run")[0] == 0
    assert cli("measure", "run", "--steps", "3e6", "--save", "./run")[0] == 0
    assert sierpinski.load_run("run").tally.steps >= 3e6
    with pytest.raises(sierpinski.InputError, match="is an input"):
        sierpinski.save_run("slices/s1.png", sierpinski.load_run("run"))


def lock(monkeypatch, *names):
    """As Windows does while another program has these files open."""
    replace = os.replace

    def replace_unless_locked(source, target):
        if Path(target).name in names:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace_unless_locked)


@pytest.mark.parametrize("name", ["measure", "curve"])
def test_a_file_that_cannot_replace_its_target_is_kept_beside_it(name, cli, folder, monkeypatch):
    Path("a.csv").write_text("open in a spreadsheet")
    lock(monkeypatch, "a.csv")
    budget = BRIEFLY if name == "measure" else ("--fit", "1:100")
    status, _, err = cli(name, "carpet", "--level", 1, *budget, "--export", "a.csv", "--export", "b.csv")
    (spare,) = folder.glob("a-*.csv")
    assert status == 2 and spare.name in err and "Access is denied" in err
    assert spare.read_text() == Path("b.csv").read_text() and Path("a.csv").read_text() == "open in a spreadsheet"


def test_checkpoints_of_a_locked_run_file_leave_one_spare(cli, folder, monkeypatch):
    lock(monkeypatch, "run.sierpinski")
    monkeypatch.setattr(measure, "_FIRST_CHECKPOINT_SECONDS", -1)
    status, out, err = cli("measure", "carpet", *BRIEFLY, "--save", "run.sierpinski", "--json")
    (spare,) = folder.glob("run*")
    assert status == 2 and "walking on" in err and spare.name in err.splitlines()[-1]
    assert sierpinski.load_run(spare).tally.steps == json.loads(out)["steps"]


def test_a_run_file_opens_whatever_state_its_scene_was_in(tmp_path):
    run = short_run()
    experiment = Experiment(WalkSettings(sierpinski.medium("vicsek"), horizon=100), (1, 100), run.settings.medium)
    runs.save(tmp_path / "a", Scene(experiment, View(centre=(1.0, 2.0, 3.0)), runs=(run,)))
    unwalked, rival = runs.load(tmp_path / "a").runs
    assert unwalked.tally.walks == 0 and np.array_equal(rival.tally.squares, run.tally.squares)


@contextmanager
def files_limited_to(size):
    """A write past it fails in the system, as on a full disk."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@on_linux
@pytest.mark.parametrize("suffix", ["pdf", "svg", "csv"])
def test_a_full_disk_is_named(suffix, cli, folder):
    sierpinski.save_run("run", short_run())
    before = contents(folder)
    with files_limited_to(1000):
        status, _, err = cli("measure", "run", "--export", f"a.{suffix}")
    assert status == 2 and f"cannot write a.{suffix}: {os.strerror(errno.EFBIG)}" in err and contents(folder) == before


@on_linux
def test_a_name_with_control_characters_and_stray_bytes_spoils_no_output(cli, folder):
    os.rename("rock.png", name := os.fsdecode(b"a\xff\x01\x1b\r%41.png"))
    exports = [part for suffix in ("svg", "pdf", "png", "csv") for part in ("--export", f"out.{suffix}")]
    status, out, err = cli("measure", name, *BRIEFLY, "--save", "run", *exports)
    shown = "a����%41.png"
    assert status == 0 and shown in out and shown in err
    assert shown in "".join(ElementTree.parse("out.svg").getroot().itertext())
    with open("out.csv", encoding="utf-8", newline="") as stream:
        assert {row["medium"] for row in csv.DictReader(stream)} == {shown}
    assert cli("measure", "run", "--json")[1]["medium"] == "a�\x01\x1b\r%41.png"
    tours.save_tour("tour.toml", [runs.load("run")])
    assert np.array_equal(tours.load_tour("tour.toml")[0].experiment.medium.cells(), PORES)


@on_linux
def test_a_closed_terminal_costs_neither_the_run_nor_the_exports(tmp_path):
    run, points = tmp_path / "run", tmp_path / "points.json"
    with command.start("measure", "--seconds", 150, "--threads", 1, "--save", run, "--export", points) as process:
        while not run.exists() and process.poll() is None:
            time.sleep(0.05)
        process.stdout.close()
        process.stderr.close()
        process.send_signal(signal.SIGHUP)
        process.wait(60)
    assert json.loads(points.read_text())["steps"] == sierpinski.load_run(run).tally.steps > 0


def test_a_lost_scheduler_is_named_and_the_run_is_kept(cli, folder, monkeypatch):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **options
    ) as cluster:
        extend = measure.extend

        def extend_until_lost(run, watcher, **options):
            def watch(latest, share):
                if latest.tally.walks:
                    cluster.close()
                return watcher(latest, share)

            return extend(run, watcher=watch, **options)

        monkeypatch.setattr(measure, "extend", extend_until_lost)
        outputs = "--save", "run", "--export", "a.json", "--json"
        status, out, err = cli("measure", "--seconds", 150, "--scheduler", cluster.scheduler_address, *outputs)
    assert status == 2 and "Dask scheduler" in err and "was lost" in err
    saved, exported = sierpinski.load_run("run").tally.walks, json.loads(Path("a.json").read_text())["walks"]
    assert json.loads(out)["walks"] == saved == exported > 0
