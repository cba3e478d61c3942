"""Margins, frames, walls and the wrong phase are named, with options that give the medium that was meant."""

import re

import numpy as np
import pytest

import sierpinski
from sierpinski.engine.media import connectivity
from sierpinski.engine.media.connectivity import Clusters, Crossings
from support.scans import smooth

CARPET = sierpinski.medium("carpet", 3).cells()
SPONGE = sierpinski.medium("menger", 2).cells()
ROCK = smooth((60, 50))
MARGIN = ((11, 7), (9, 4))


def maze(rooms=12):
    """Each room opens to the one above or the one on its left. There is a door at the top and one at the bottom."""
    cells, rng = np.zeros((2 * rooms + 1,) * 2, bool), np.random.default_rng(1)
    for y in range(1, 2 * rooms, 2):
        for x in range(1, 2 * rooms, 2):
            opens_up = x == 1 or (y > 1 and rng.random() < 0.5)
            cells[y, x] = cells[(y - 1, x) if opens_up else (y, x - 1)] = True
    cells[-1, -2] = True
    return cells


def padded(cells, *layers):
    """Each layer is (width, value), from the inside out."""
    for width, value in layers:
        cells = np.pad(cells, width, constant_values=value)
    return cells


def advice(cells, **options):
    return " ".join(note for note in sierpinski.medium(cells, **options).notes if "--" in note)


MISLEADING = {
    "ink": (~CARPET, CARPET),
    "light on black": (padded(CARPET, (MARGIN, False)), CARPET),
    "ink on paper": (padded(~CARPET, (MARGIN, True)), CARPET),
    "a bar on one side": (padded(CARPET, (((0, 5), (0, 0)), False)), CARPET),
    "a framed plot": (padded(~CARPET, (3, True), (1, False), (MARGIN, True)), CARPET),
    "rock on paper": (padded(ROCK, (MARGIN, True)), ROCK),
    "rock over a white strip": (padded(ROCK, (((0, 12), (0, 0)), True)), ROCK),
    "rock in a frame": (padded(ROCK, (1, False)), ROCK),
    "a maze": (maze(), maze()[1:-1, 1:-1]),
    "a thick maze on paper": (
        padded(maze().repeat(3, 0).repeat(3, 1), (MARGIN, True)),
        maze()[1:-1, 1:-1].repeat(3, 0).repeat(3, 1),
    ),
    "a padded volume": (padded(SPONGE, (2, False)), SPONGE),
    "a volume in a sleeve": (padded(SPONGE, (((0, 0), (1, 2), (3, 1)), False)), SPONGE),
}


@pytest.mark.parametrize("name", MISLEADING)
@pytest.mark.parametrize("inverted", [False, True])
def test_the_options_named_give_the_medium_and_no_more_advice(name, inverted):
    shown, meant = MISLEADING[name]
    stored = shown != inverted
    note = advice(stored, invert=inverted)
    crop = re.search(r"--crop ([\d:,]+)", note)
    options = {"crop": crop and crop[1], "invert": inverted != ("--invert" in note)}
    assert ("leave out" in note) == (inverted and "--invert" in note)
    assert np.array_equal(sierpinski.medium(stored, **options).cells(), meant) and not advice(stored, **options)


def test_the_crop_counts_from_the_files_corner():
    volume = np.stack([padded(CARPET, (MARGIN, False))] * 4)
    assert "--crop 9:36,11:38,2:3." in advice(volume, crop="4:,5:,2:3")


def ordinary_pictures():
    y, x = np.indices((41, 41)) - 20
    disc = np.hypot(x, y) < 12
    yield from (CARPET, SPONGE, ROCK, ~disc, np.tile(~disc, (3, 3)), abs(y) < 4, abs(y - 8 * np.sin(x / 4)) < 3)
    yield np.tile(disc | (abs(x) < 2) | (abs(y) < 2), (3, 3))  # pores and throats
    yield np.ones((5, 5), bool)
    for name, level in [("carpet", 1), ("carpet", 2), ("carpet", 5), ("sponge", 3), ("vicsek", 3)]:
        yield sierpinski.medium(name, level).cells()
    for seed in range(20):
        yield np.random.default_rng(seed).random((20, 24)) < 0.75


def test_ordinary_pictures_get_no_advice():
    assert [(cells.shape, note) for cells in ordinary_pictures() if (note := advice(cells))] == []


def test_the_solid_round_a_dead_end_is_no_margin():
    y, x = np.indices((9, 10))
    assert "--crop" not in advice((x < 7) & (y == 4))


def test_sites_that_are_nan_are_not_the_other_phase():
    assert not advice(np.where(CARPET, np.nan, 1), phase=1)


@pytest.mark.parametrize("mirror", [True, False])
def test_crossings_are_those_of_the_whole_array(mirror, monkeypatch):
    monkeypatch.setattr(connectivity, "_PART_WIDTHS", (2, 3))
    rng = np.random.default_rng(1)
    for shape in [(6, 40), (40, 5), (4, 12, 14), (30, 30)] * 30:
        cells = rng.random(shape) < rng.uniform(0.2, 0.8)
        crossings = Crossings(cells, mirror)
        assert tuple(map(crossings.along, range(cells.ndim))) == Clusters(cells, mirror).open_axes


def test_a_large_volume_is_not_labelled_whole(monkeypatch):
    sizes = []
    monkeypatch.setattr(
        connectivity, "Clusters", lambda cells, mirror: sizes.append(cells.size) or Clusters(cells, mirror)
    )
    volume = padded(np.random.default_rng(1).random((120,) * 3) < 0.6, (4, False))
    assert "--crop 4:124,4:124,4:124" in advice(volume)
    assert "--invert" in advice(np.random.default_rng(1).random((1400, 1400)) < 0.2)
    assert 0 < max(sizes) < volume.size / 10
