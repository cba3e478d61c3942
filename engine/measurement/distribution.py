"""How displacements along x are distributed, beside the Gaussian of normal diffusion."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sierpinski.engine.drawable import Drawable
from sierpinski.engine.errors import InputError, whole
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.measurement.estimate import Estimate, jackknife
from sierpinski.engine.walk.batch import fresh_walkers
from sierpinski.engine.walk.seeds import Purpose, generator_for
from sierpinski.engine.walk.settings import WalkSettings

_GROUPS = 50  # of walks, for the jackknife
_FEWEST_WALKS, _MOST_WALKS = 1000, 10**7
_BINS_PER_RMS = 4  # roughly
_GAUSSIAN_KURTOSIS = 3
_MOST_EARLIER = 3
_GROUPS_PREVIEWED = (4, 8, 16)


@dataclass(frozen=True, eq=False)
class Distribution(Drawable):
    """A histogram of the walkers' displacements along x. Lengths are in sites.

    Attributes:
        t: The time at which the displacements were sampled.
        walks: The number of walks.
        x: The centres of the bins that hold a walker, as (bins,).
        density: The probability for each site along x, in each bin.
        density_err: Its standard error.
        gaussian: The density in the same bins of a Gaussian of the same variance.
        rms: The root mean square of the displacement along x.
        excess_kurtosis: ⟨x⁴⟩/⟨x²⟩² − 3, with its error. It is 0 for a Gaussian.
        earlier: The same walks' distributions at any earlier times that were asked for.
        title: The medium's.
    """

    t: int
    walks: int
    x: np.ndarray
    density: np.ndarray
    density_err: np.ndarray
    gaussian: np.ndarray
    rms: float
    excess_kurtosis: Estimate
    earlier: tuple["Distribution", ...] = ()
    title: str = ""

    def points(self) -> list[dict[str, object]]:
        """A row for each bin at each time."""
        return [{"t": each.t, "rms": each.rms, **row} for each in (*self.earlier, self) for row in each._bins()]

    def _bins(self) -> list[dict[str, object]]:
        rows = np.column_stack([self.x, self.density, self.density_err, self.gaussian]).tolist()
        return [dict(zip(("x", "density", "density_err", "gaussian"), row, strict=True)) for row in rows]

    def to_dict(self) -> dict[str, object]:
        """The distribution as plain values, as `distribution --json` prints them."""
        return {
            "t": self.t,
            "walks": self.walks,
            "rms": self.rms,
            "excess_kurtosis": self.excess_kurtosis.value,
            "excess_kurtosis_err": self.excess_kurtosis.error,
            "bins": self._bins(),
            "earlier": [each.to_dict() for each in self.earlier],
        }


def _displacements(settings: WalkSettings, times: list[int], walks: int) -> Iterator[np.ndarray]:
    """Yield the x displacements of the walks so far, as (times, groups, walks in a group), after each new group."""
    each = walks // _GROUPS
    rng = generator_for(settings.seed, Purpose.DISTRIBUTION)
    x = np.empty((len(times), _GROUPS, each))
    for group in range(_GROUPS):
        x[:, group] = fresh_walkers(settings, rng, each).advance(np.diff(times, prepend=0) * TICKS)[..., 0].T
        yield x[:, : group + 1]


def _moment(x: np.ndarray, power: int) -> np.ndarray:
    """The mean of x**power from all groups, then with each in turn left out."""
    by_group = (x**power).mean(axis=1)
    return np.concatenate([[by_group.mean()], (by_group.sum() - by_group) / (len(x) - 1)])


def _gaussian_density(centres: np.ndarray, width: int, rms: float) -> np.ndarray:
    """The Gaussian density, averaged over each bin.

    It is evaluated on the negative side, where the far tail keeps its precision.
    """
    from scipy.special import ndtr

    return (ndtr((width / 2 - abs(centres)) / rms) - ndtr((-width / 2 - abs(centres)) / rms)) / width


def _binned(x: np.ndarray, t: int) -> Distribution:
    second, fourth = _moment(x, 2), _moment(x, 4)
    if second.min() <= 0:
        raise InputError("walkers cannot move along x on this medium")
    rms = float(np.sqrt(second[0]))
    width = 2 * int(rms / (2 * _BINS_PER_RMS)) + 1  # odd, so that bins are symmetric and hold equally many sites
    bins, counts = np.unique(np.round(x / width), return_counts=True)
    centres = bins * width
    return Distribution(
        t=t,
        walks=x.size,
        x=centres,
        density=counts / (x.size * width),
        density_err=counts**0.5 / (x.size * width),
        gaussian=_gaussian_density(centres, width, rms),
        rms=rms,
        excess_kurtosis=jackknife(fourth / second**2 - _GAUSSIAN_KURTOSIS),
    )


def distribution(
    settings: WalkSettings,
    walks: int,
    progress: Callable[[float], object] = lambda _: None,
    preview: Callable[[float, Distribution], object] | None = None,
    earlier: Sequence[int] = (),
) -> Distribution:
    """Walk `walks` walkers to the settings' horizon, and return the histogram of their displacements along x.

    It holds those at the `earlier` times too. `preview` is given the share done and the result so far, now and then.
    """
    if not isinstance(earlier, list | tuple | np.ndarray) or len(earlier) > _MOST_EARLIER:
        raise InputError(f"the earlier times must be a list of at most {_MOST_EARLIER}, not {earlier!r}")
    times = sorted({settings.horizon, *(whole("each earlier time", t, 1, settings.horizon) for t in earlier)})

    def result(x: np.ndarray) -> Distribution:
        *before, last = map(_binned, x, times)
        return replace(last, earlier=tuple(before), title=settings.medium.title)

    for x in _displacements(settings, times, whole("the number of walks", walks, _FEWEST_WALKS, _MOST_WALKS)):
        groups = x.shape[1]
        progress(groups / _GROUPS)
        if preview and groups in _GROUPS_PREVIEWED and x.any(axis=2).all():
            preview(groups / _GROUPS, result(x))
    return result(x)
