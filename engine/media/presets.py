"""The media that have names. resources/presets.toml lists them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sierpinski import resources
from sierpinski.engine.errors import InputError, concerning, number, whole
from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.fractal import Fractal, pattern_from_rows
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.voxels import Voxels

_LOWEST_P = 0.01
_LARGEST_SEED = 2**63 - 1
_MOST_LATTICES_TRIED = 40
# Within this of the threshold, the correlation length exceeds the lattice. Farther below it, no lattice would wrap.
_CRITICAL_WITHIN = 0.004
_LIMITED_BY_THE_LATTICE_WITHIN = 0.02  # of the threshold: the correlation length is then over a fifth of the lattice


class Lattice(NamedTuple):
    """The parameters of the lattice from which a percolation preset is sampled."""

    shape: tuple[int, ...]  # [z,] y, x
    threshold: float  # the share of kept sites at which a cluster first spans
    d_w_scatter: float  # at the threshold: the standard deviation of the fitted d_w between lattices
    D0_scatter: float  # and that of D₀, as a share of it


_ENTRIES = resources.table("presets.toml")
TITLES: dict[str, str] = {name: entry["title"] for name, entry in _ENTRIES.items()}
SHORT_NAMES: dict[str, str] = {name: entry["short"] for name, entry in _ENTRIES.items()}
COLOURS: dict[str, str] = {name: entry["colour"] for name, entry in _ENTRIES.items()}  # roles in themes.toml
GENERATORS = {name: pattern_from_rows(entry["generator"]) for name, entry in _ENTRIES.items() if "generator" in entry}
CLUSTERS = {
    name: Lattice(tuple(entry["size"][::-1]), entry["threshold"], entry["d_w_scatter"], entry["D0_scatter"])
    for name, entry in _ENTRIES.items()
    if "size" in entry
}


def from_pattern(pattern: ArrayLike, level: object = None, hole_sigma: object = 0.0) -> Fractal:
    """A generator's fractal, under its preset's name if it has one."""
    for name, known in GENERATORS.items():
        if np.array_equal(pattern, known):
            return Fractal(known, level, hole_sigma, name, TITLES[name])
    return Fractal(pattern, level, hole_sigma)


def percolation(name: str, p: object, seed: object) -> Voxels:
    """The largest cluster of one random periodic lattice.

    At threshold, the largest cluster often fails to wrap every axis. Lattices are drawn until one does, so that
    walkers are not confined; failing that, the last is used as it is.
    """
    shape, threshold = CLUSTERS[name].shape, CLUSTERS[name].threshold
    with concerning("p"):
        share = threshold if p is None else number("p", p, _LOWEST_P, 1.0)
    with concerning("lattice_seed"):
        lattice_seed = whole("the seed", seed, 0, _LARGEST_SEED)
    rng = np.random.default_rng([lattice_seed, len(shape)])
    tries = _MOST_LATTICES_TRIED if share > threshold - _CRITICAL_WITHIN else 1
    for _ in range(tries):
        clusters = Clusters(rng.random(shape, np.float32) < share, mirror=False)
        if all(clusters.open_axes):
            break
    title = f"{TITLES[name]}, p = {share:.4g}" if share == threshold else f"{TITLES[name]}, p = {share:.8g}"
    return Voxels(
        clusters.largest(),
        "periodic",
        name=name,
        title=title if lattice_seed == 1 else f"{title}, lattice {lattice_seed}",
        recipe={"medium": name, "p": share, "lattice_seed": lattice_seed},
        notes=("This is one random lattice, and another would give other numbers.",),
    )


def preset(name: str, level: object = None, hole_sigma: object = 0.0, p: object = None, seed: object = 1) -> Medium:
    """Make a named preset medium.

    `p` and `seed` are for percolation, and `level` for fractals. All are checked here.
    """
    if name in CLUSTERS:
        if level is not None:
            raise InputError("a percolation cluster has no levels: set p instead", key="level")
        return percolation(name, p, seed).with_holes(hole_sigma)
    if p is not None:
        raise InputError(f"p applies to percolation, not to {name}", key="p")
    return Fractal(GENERATORS[name], level, hole_sigma, name, TITLES[name])


def short_name(medium: Medium) -> str:
    """A preset's one or two words with its settings, or any other medium's title."""
    if medium.name not in SHORT_NAMES or (is_cluster(medium) and not is_critical_cluster(medium)):
        return medium.title
    return SHORT_NAMES[medium.name] + medium.title.removeprefix(medium.family)


def free_lattice(dim: int) -> Medium:
    """The lattice with no holes."""
    return preset(f"free{dim}d")


def dimension(name: str) -> int:
    """The spatial dimension of a preset, found without making the medium."""
    return len(CLUSTERS[name].shape) if name in CLUSTERS else GENERATORS[name].ndim


def _above_threshold_by(medium: Medium) -> float | None:
    """The distance p − p_c from the threshold, for a percolation preset with insulating holes.

    None for any other medium.
    """
    p = medium.recipe.get("p")
    if medium.name not in CLUSTERS or not isinstance(p, int | float) or medium.hole_sigma:
        return None
    return p - CLUSTERS[medium.name].threshold


def is_cluster(medium: Medium) -> bool:
    """Whether a medium is a percolation preset, at any p."""
    return medium.name in CLUSTERS and "p" in medium.recipe


def is_critical_cluster(medium: Medium) -> bool:
    """Whether a medium is a percolation cluster so near its threshold that it is fractal across its whole lattice."""
    excess = _above_threshold_by(medium)
    return excess is not None and abs(excess) <= _CRITICAL_WITHIN


def is_above_threshold(medium: Medium) -> bool:
    """Whether a medium is a percolation cluster far enough above its threshold to be homogeneous at large scales."""
    excess = _above_threshold_by(medium)
    return excess is not None and excess > _CRITICAL_WITHIN


def is_limited_by_its_lattice(medium: Medium) -> bool:
    """Whether a medium is a percolation cluster whose long-time diffusivity is only a finite-size effect of its box."""
    excess = _above_threshold_by(medium)
    return excess is not None and excess < _LIMITED_BY_THE_LATTICE_WITHIN
