import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, stats

import sierpinski
from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.fractal import Fractal
from support import reference


@pytest.mark.parametrize(
    ("name", "kept", "h"), [("carpet", 8, 1.89279), ("sponge", 26, 2.96565), ("menger", 20, 2.72683)]
)
def test_generators(name, kept, h):
    medium = sierpinski.medium(name, 3)
    assert medium.cells().sum() == kept**3
    assert medium.hausdorff == pytest.approx(h, abs=1e-5)


@given(
    st.integers(0, 2**32),
    st.sampled_from([(2, 2), (2, 3), (2, 6), (3, 3), (3, 4)]),
    st.integers(0, 12),
    st.integers(0, 3),
)
def test_sampling_agrees_with_the_digit_test(seed, form, level, depth):
    rng, (dim, base) = np.random.default_rng(seed), form
    pattern = rng.random((base,) * dim) < 0.9
    pattern.flat[0] = True
    medium, sigma = Fractal(pattern, level), reference.fractal(pattern, max(0, level - depth))
    axes = [rng.integers(-(10**9), 10**9, size) for size in (5, 4, 3)[:dim]]
    grid = medium.sample(axes, depth)
    for index in np.ndindex(grid.shape):
        assert grid[index] == sigma([axis[i] // base**depth for axis, i in zip(axes, index[::-1], strict=True)])


def test_starts_are_uniform_in_every_digit():
    sites = sierpinski.medium("vicsek").starts(np.random.default_rng(1), 20_000)
    for place in range(32):
        counts = np.bincount(sites // 3**place % 3 @ [1, 3], minlength=9)
        assert not counts[[0, 2, 6, 8]].any()
        assert stats.chisquare(counts[[1, 3, 4, 5, 7]]).pvalue > 1e-5


def test_starts_are_weighted_by_conductivity():
    medium = sierpinski.medium("carpet", 1, hole_sigma=10)
    assert medium.kept(medium.starts(np.random.default_rng(1), 40_000)).mean() == pytest.approx(8 / 18, abs=0.01)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["101", "010", "101"], "disconnected"),
        (["111", "000", "101"], "disconnected"),
        (["000", "111", "000"], "along x only"),
        (["010", "110", "010"], "along y only"),
        (["110", "110", "000"], "trapped"),
    ],
)
def test_a_meaningless_generator_is_explained_and_gets_no_d_w(rows, words):
    medium = sierpinski.medium(np.array([list(map(int, row)) for row in rows]), generator=True)
    result = sierpinski.measure(medium, fit=(1, 100), steps=1e5).to_dict()
    assert result["d_w"] is None and words in result["warning"]


@pytest.mark.parametrize("pattern", [np.zeros((3, 3)), np.ones((8, 8)), np.ones((6, 6, 6)), np.ones((3, 4))])
def test_impossible_generators_are_refused(pattern):
    with pytest.raises(sierpinski.InputError, match="generator"):
        sierpinski.medium(pattern, generator=True)


@given(st.integers(0, 2**32), st.lists(st.integers(1, 5), min_size=2, max_size=3))
def test_an_axis_is_open_exactly_when_it_conducts(seed, shape):
    cells = np.random.default_rng(seed).random(shape) < 0.6
    conducts = tuple(reference.kirchhoff(cells * 1.0, axis) > 1e-9 for axis in range(cells.ndim))
    assert Clusters(cells, mirror=False).open_axes == conducts


def test_percolation_is_one_wrapping_cluster_that_repeats_with_its_seed():
    cluster = sierpinski.medium("percolation")
    assert cluster == sierpinski.medium("percolation") != sierpinski.medium("percolation", lattice_seed=2)
    assert cluster.open_axes() == (True, True) and 0.1 < cluster.fraction < 0.45
    labels = ndimage.label(np.tile(cluster.cells(), (3, 3)))[0][1024:2048, 1024:2048]
    assert np.bincount(labels.ravel())[1:].max() > 0.99 * cluster.cells().sum()
    assert "trapped" in sierpinski.medium("percolation3d", p=0.2).problem
