"""The manual's examples run, and what it names exists."""

import re
import shlex

import numpy as np
import pytest
import tifffile

import sierpinski
from sierpinski.engine.analyses.catalogue import ANALYSES
from sierpinski.engine.commands.parser import parse
from sierpinski.engine.declared import settings_of
from sierpinski.engine.files import scenes
from sierpinski.engine.files.tours import load_tour
from support.command import ROOT

PAGES = {path.name: path.read_text("utf-8") for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
# Appended to a command, to make it quick. The last of two options wins.
SHORTER = {"render": "--seconds 0.2 --size 320x180", "levels": "--seconds 0.3"}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")])
def test_commands(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tifffile.imwrite("rock.tif", np.random.default_rng(1).integers(3, size=(6, 7, 8), dtype=np.uint8))
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "sierpinski" or (ROOT / program).exists()
        command = parse(arguments).command
        if command not in (None, "reproduce"):  # that and the window are slow, and have tests of their own
            status, _, err = cli(*arguments, *SHORTER.get(command, "--seconds 0.3" * ("--seconds" in line)).split())
            assert status == 0, f"{line}: {err}"


def test_python_and_tour_examples(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("python.md", "python")[0], {})
    assert re.match(r"2\.[01]\d+ ± 0\.00\d+ 0\.7", capsys.readouterr().out)
    (tmp_path / "tour.toml").write_text(blocks("formats.md", "toml")[0])
    assert load_tour("tour.toml")[0].experiment.versus == sierpinski.medium("carpet", 5)


def test_the_public_api_is_what_the_manual_says():
    documented = set(re.findall(r"(?:\| |, )`(\w+)\(", PAGES["python.md"].split("| Object |")[0]))
    assert documented | {"InputError"} == set(sierpinski.__all__)
    assert all(callable(getattr(sierpinski, name)) for name in sierpinski.__all__)


def test_methods_names_real_functions_and_tests():
    tests = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/engine/*.py"))
    assert all(f"def {name}(" in tests for name in re.findall(r"`(test_\w+)`", PAGES["methods.md"]))
    for name, path in re.findall(r"`(?:\w+\.)?(\w+)` in `(\S+\.py)`", PAGES["methods.md"]):
        assert f"def {name}(" in (ROOT / "engine" / path).read_text("utf-8")


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", PAGES[page]):
        assert (path := ROOT / ("" if page == "README.md" else "docs") / target).exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text("utf-8").lower()


def test_the_manual_names_every_key_and_page_of_a_tour():
    keys = {setting.key for owner in scenes.DECLARING for setting in settings_of(owner)}
    assert keys <= set(re.findall(r"`(\w+)`", PAGES["formats.md"]))
    assert set(ANALYSES) <= set(re.findall(r'`"(\w+)"`', PAGES["formats.md"]))
