"""A medium's walkers beside two walks with the same ⟨R²⟩ and other causes: traps, and memory."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.kernels.time_average import time_averaged_squares
from sierpinski.engine.measurement.estimate import Estimate, jackknife, spread
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW, PERCOLATION_WINDOW
from sierpinski.engine.measurement.identifiers import identifiers
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.reference_walks import PowerLaw, fractional_brownian_motion, trap_walk
from sierpinski.engine.measurement.sampling import GROUPS, Budget, Sums, growing_sums
from sierpinski.engine.media.presets import is_cluster
from sierpinski.engine.progress import Progress, ignore_progress
from sierpinski.engine.walk.batch import fresh_walkers
from sierpinski.engine.walk.schedule import schedule_for
from sierpinski.engine.walk.seeds import Purpose, generator_for
from sierpinski.engine.walk.settings import WalkSettings

CAUSES = ("geometry", "traps", "memory")
_SAMPLES = 10_000  # of each path, at equal times
_LAGS = schedule_for(_SAMPLES).lags  # in samples
_AVERAGED = _LAGS <= _SAMPLES // 10  # past these, one path's time average is noise
_SCATTER_LAG = 10  # in samples: where the time averages' scatter is taken
_PATHS_KEPT, _LONGEST_WAITS = 12, 5
_WORK_FOR_THE_LAW = 5e8
_SQUARES, _AVERAGES, _SQUARED_AVERAGES = range(3)  # the values that are summed for each cause and lag


class Cause(NamedTuple):
    """What is measured of one kind of walk.

    Attributes:
        msd, msd_err: ⟨R²⟩ from t = 0 at each of the times `t`, and its error.
        time_averaged_msd, time_averaged_msd_err: The mean over paths of their time averages, at each of the `lags`.
        scatter: The variance of the paths' time averages at a short lag, over their mean squared. It is near 0 where
            one path tells as much as many.
        single_paths: (12, lags), the time averages of the first few paths.
        path: (n, d), one path: after each hop, or for memory at equal times.
    """

    msd: np.ndarray
    msd_err: np.ndarray
    time_averaged_msd: np.ndarray
    time_averaged_msd_err: np.ndarray
    scatter: Estimate
    single_paths: np.ndarray
    path: np.ndarray


@dataclass(frozen=True, eq=False)
class LookAlikes:
    """Three walks with one law, ⟨R²⟩ = K t^α.

    Attributes:
        settings: The medium, rule and seed. Its horizon is the paths' length.
        K, alpha: The law, from a fit of the medium's own ⟨R²⟩. An α above 1 is taken as 1.
        t, lags: The times of ⟨R²⟩, and the lags of the time averages.
        causes: By name: "geometry" for the medium's walkers, "traps" for a continuous-time random walk, and "memory"
            for fractional Brownian motion.
        longest_waits: (5, d), the sites of the longest waits in the path of "traps".
        walks: How many paths there are of each.
    """

    settings: WalkSettings
    K: float
    alpha: float
    t: np.ndarray
    lags: np.ndarray
    causes: dict[str, Cause]
    longest_waits: np.ndarray
    walks: int

    def points(self) -> list[dict[str, object]]:
        """A row for each cause and time. The time average is None where it is not taken."""
        rows: list[dict[str, object]] = []
        for name, cause in self.causes.items():
            averages = zip(cause.time_averaged_msd.tolist(), cause.time_averaged_msd_err.tolist(), strict=True)
            for t, msd, error in zip(self.t.tolist(), cause.msd.tolist(), cause.msd_err.tolist(), strict=True):
                average, average_error = next(averages, (None, None))
                rows.append({"cause": name, "t": t, "msd": msd, "msd_err": error})
                rows[-1] |= {"time_averaged_msd": average, "time_averaged_msd_err": average_error}
        return rows

    def to_dict(self) -> dict[str, object]:
        """The result as plain values, as `look-alikes --json` prints them."""
        settings = self.settings
        summary: dict[str, object] = {**identifiers(settings.medium), "rule": settings.rule, "seed": settings.seed}
        summary |= {"K": self.K, "alpha": self.alpha, "duration": settings.horizon, "walks": self.walks}
        summary["scatter"] = {name: cause.scatter.value for name, cause in self.causes.items()}
        summary["scatter_err"] = {name: cause.scatter.error for name, cause in self.causes.items()}
        return summary | {"notes": list(settings.medium.notes), "points": self.points()}


def _fitted_law(settings: WalkSettings, threads: int | None) -> tuple[WalkSettings, PowerLaw]:
    """The settings with the length of their fit's walks, and the law that they give."""
    window = PERCOLATION_WINDOW if is_cluster(settings.medium) else DEFAULT_WINDOW
    run = extend(new_run(settings, window), work=_WORK_FOR_THE_LAW, threads=threads)
    if run.fit is None or run.behaviour:
        raise InputError(f"There is no power law to imitate. {run.warning}")
    alpha, middle = min(1.0, 2 / run.fit.d_w.value), np.sqrt(np.prod(window))
    return run.settings, PowerLaw(float(run.fit.msd(middle, settings.medium.dim) / middle**alpha), alpha)


def _sampled_paths(settings: WalkSettings, law: PowerLaw, rng: np.random.Generator, count: int) -> list[np.ndarray]:
    """For each cause, paths (count, samples + 1, d) at equal times from t = 0."""
    dim, spacing = settings.medium.dim, settings.horizon / _SAMPLES
    on_the_medium = fresh_walkers(settings, rng, count).advance([0, *[spacing * TICKS] * _SAMPLES])
    sample_times, in_traps = spacing * np.arange(_SAMPLES + 1), np.empty_like(on_the_medium)
    for path in in_traps:
        times, sites = trap_walk(law, dim, settings.horizon, rng)
        path[:] = sites.take(np.searchsorted(times, sample_times, "right") - 1, axis=0)
    return [on_the_medium, in_traps, fractional_brownian_motion(law, dim, _SAMPLES, spacing, rng, count)]


def _values(settings: WalkSettings, law: PowerLaw, count: int, number: int, _: object = None) -> np.ndarray:
    """(paths, causes, 3, lags): R² from the start, the time average, and its square."""
    values = np.zeros((count, len(CAUSES), 3, len(_LAGS)))
    rng = generator_for(settings.seed, Purpose.LOOK_ALIKES, number)
    for cause, paths in enumerate(_sampled_paths(settings, law, rng, count)):
        values[:, cause, _SQUARES] = np.square(paths[:, _LAGS], dtype=float).sum(axis=2)
        for path, averages in zip(paths, values[:, cause, _AVERAGES], strict=True):
            time_averaged_squares(path.astype(np.float32).ravel(), path.shape[1], _LAGS[_AVERAGED], averages)
    values[:, :, _SQUARED_AVERAGES] = values[:, :, _AVERAGES] ** 2
    return values


def _example_paths(settings: WalkSettings, law: PowerLaw) -> tuple[list[np.ndarray], np.ndarray]:
    """One path of each cause, with every hop; and the sites of the longest waits of that in traps."""
    rng, dim = generator_for(settings.seed, Purpose.LOOK_ALIKES), settings.medium.dim
    beats_per_time = 4 * dim  # no walker hops twice in one
    (sites,) = fresh_walkers(settings, rng, 1).advance([0, *[TICKS / beats_per_time] * (beats_per_time * _SAMPLES)])
    on_the_medium = sites[np.concatenate([[True], np.diff(sites, axis=0).any(axis=1)])]
    times, in_traps = trap_walk(law, dim, _SAMPLES, rng)
    (with_memory,) = fractional_brownian_motion(law, dim, _SAMPLES, 1.0, rng, 1)
    longest_first = np.argsort(-np.diff(times, append=_SAMPLES))
    return [on_the_medium, in_traps, with_memory], in_traps[longest_first[:_LONGEST_WAITS]]


def _cause(means: np.ndarray, single_paths: np.ndarray, path: np.ndarray) -> Cause:
    """`means` is (1 + groups, 3, lags), as the jackknife has them."""
    squares, averages = means[:, _SQUARES], means[:, _AVERAGES][:, _AVERAGED]
    _, mean, mean_square = means[:, :, _LAGS.tolist().index(_SCATTER_LAG)].T
    scatter = jackknife(mean_square / mean**2 - 1)
    return Cause(squares[0], spread(squares[1:]), averages[0], spread(averages[1:]), scatter, single_paths, path)


def look_alikes(settings: WalkSettings, budget: Budget, progress: Progress = ignore_progress) -> Iterator[LookAlikes]:
    """Fit the medium's law, walk all three causes, and yield the result now and then as it settles. The last is final.

    Raises InputError if the medium has no power law.
    """
    budget.limits()
    settings, law = _fitted_law(settings, budget.threads)
    paths, longest_waits = _example_paths(settings, law)
    batch, t = partial(_values, settings, law, GROUPS), _LAGS * (settings.horizon // _SAMPLES)
    single_paths = batch(0)[:_PATHS_KEPT, :, _AVERAGES][..., _AVERAGED]

    def result(sums: Sums) -> LookAlikes:
        causes = {
            name: _cause(sums.means[:, index], single_paths[:, index], paths[index])
            for index, name in enumerate(CAUSES)
        }
        return LookAlikes(settings, *law, t, t[_AVERAGED], causes, longest_waits, sums.walks)

    return map(result, growing_sums(batch, budget, progress))
