"""The exact ⟨R²⟩(t) of any medium, with the same fit that walkers get."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sierpinski.engine.drawable import Drawable
from sierpinski.engine.errors import InputError
from sierpinski.engine.exact.domain import sites_to_solve
from sierpinski.engine.exact.limit import FEWEST_LEVELS, Limit, Smooth, smooth
from sierpinski.engine.exact.spectrum import Spectrum, spectrum_of, work
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.exponents import broken_bound
from sierpinski.engine.measurement.fit import DEFAULT_WINDOW, FitWindow, NoFit, checked_window, fit_exact_curve, inside
from sierpinski.engine.measurement.identifiers import identifiers
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.media.presets import CLUSTERS, is_critical_cluster
from sierpinski.engine.notation import plain_number
from sierpinski.engine.progress import Progress, part_of
from sierpinski.engine.walk.pools import thread_count
from sierpinski.engine.walk.schedule import schedule_for

LONGEST = 1_000_000
MOST_SITES, MOST_WORK = 70_000_000, 2e11  # of a finite medium: 400³ sites to t = 10⁴, in a few minutes
USUAL_WORK = 4e10  # for each level of an infinite one
RULE_NOTE = "The exact curve is for the attempt rule. The residence rule lies above it at first, and on it by t = 100."
_ENOUGH = 1e-5  # once the error bound on d_w is below this, no higher level is solved
_POOR = 2e-3  # a relative error bound on ⟨R²⟩ above this gives a warning
_LINE_POINTS_TO_A_DECADE = 24
_ROUNDS_FOR_THE_PERIOD = 4
_HIGHEST_D_W = 4.0

_Msd = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]


@dataclass(frozen=True, eq=False)
class ExactCurve(Drawable):
    """⟨R²⟩(t) under the attempt rule, as `curve` returns it. Every error here is a bound, and not a standard error.

    Attributes:
        medium: The medium that was solved.
        t, msd, msd_err: The lags that `measure` uses, ⟨R²⟩ at each, and its error bound.
        window: (start, end) of the fit window.
        d_w, D0: From the fit that `measure` makes. None if there is none; `warning` then says why.
        d_w_limit: For an infinite fractal, the long-time limit of d_w, from the last whole period of the log-periodic
            ripple. A fit over a window is not that limit. Its error covers each axis's own value.
        warning: Why the fit or the curve should not be trusted, or None.
        highest_level: For an infinite fractal, the highest level that was solved.
        line: t and ⟨R²⟩ at enough times to draw it smoothly, as (2, n).
        behaviour: Where there is no power law, what walkers do instead, such as "turns normal".
    """

    medium: Medium
    t: np.ndarray
    msd: np.ndarray
    msd_err: np.ndarray
    window: FitWindow
    d_w: Estimate | None
    D0: Estimate | None
    d_w_limit: Estimate | None
    warning: str | None
    highest_level: int | None
    line: np.ndarray = field(repr=False)
    behaviour: str | None = None

    @property
    def worst_share(self) -> float:
        """The largest relative error bound on ⟨R²⟩, over all lags."""
        return _worst_share(self.msd, self.msd_err)

    @property
    def notes(self) -> tuple[str, ...]:
        """Notes on how the medium was read or made, and caveats on its d_w."""
        breach = broken_bound(self.medium, self.d_w_limit) if self.d_w_limit else None
        scatter = None
        if self.d_w and is_critical_cluster(self.medium):
            deviation = CLUSTERS[self.medium.name].d_w_scatter
            scatter = f"Between random lattices, d_w has a standard deviation of {deviation}."
        return (*filter(None, (breach, scatter)), *self.medium.notes)

    def points(self) -> list[dict[str, float]]:
        """The curve as plain values: for each lag, its "t", "msd", "msd_err" and whether it is "in_fit"."""
        columns = {"t": self.t, "msd": self.msd, "msd_err": self.msd_err, "in_fit": inside(self.t, self.window)}
        return [{key: values[row].item() for key, values in columns.items()} for row in range(len(self.t))]

    def to_dict(self) -> dict[str, object]:
        """The curve and its fit as plain values, as `curve --json` prints them."""
        medium = self.medium
        result: dict[str, object] = {**identifiers(medium), "title": medium.title, "dim": medium.dim}
        result |= {"rule": "attempt", "fit": list(self.window)}
        for key, estimate in (("d_w", self.d_w), ("D0", self.D0), ("d_w_limit", self.d_w_limit)):
            result[key], result[f"{key}_err"] = estimate or (None, None)
        result |= {"warning": self.warning, "behaviour": self.behaviour, "highest_level": self.highest_level}
        return result | {"notes": list(self.notes), "points": self.points()}


def _worst_share(msd: np.ndarray, error: np.ndarray) -> float:
    return float(np.divide(error, msd, out=np.zeros(len(msd)), where=msd > 0).max())


def _d_w_over_a_period(msd: _Msd, end: float, base: int) -> Estimate | None:
    """Estimate d_w from the last whole period of the log-periodic ripple, which ends at the time `end`.

    In one period, time grows by b^d_w and ⟨R²⟩ by b². The error includes the change since the period before. None if
    the curve is shorter than two periods.
    """
    found = []
    d_w = 2.0
    for _ in range(2):
        for _ in range(_ROUNDS_FOR_THE_PERIOD):
            if end < base**d_w:
                return None
            values, errors = msd(np.array([end / base**d_w, end]))
            d_w *= 2 * math.log(base) / math.log(values[1] / values[0])
        found.append(Estimate(d_w, d_w * float((errors / values).sum()) / (2 * math.log(base))))
        end /= base**d_w
    last, before = found
    return Estimate(last.value, last.error + abs(last.value - before.value))


def _curve(medium: Medium, window: FitWindow, msd_at: _Msd, highest_level: int | None) -> ExactCurve:
    horizon = math.ceil(window[1])
    t = schedule_for(horizon).lags
    msd, error = msd_at(t.astype(float))
    line_t = np.geomspace(1, horizon, math.ceil(_LINE_POINTS_TO_A_DECADE * math.log10(horizon)) + 1)
    d_w = d0 = None
    try:
        d_w, d0, diagnosis = fit_exact_curve(t, msd, error, window, medium)
    except NoFit as reason:
        diagnosis = reason.diagnosis
    behaviour, warning = diagnosis or (None, None)
    if (share := _worst_share(msd, error)) > _POOR:
        warning = f"The curve is known only to {plain_number(100 * share, 2)} % at late times. {warning or ''}".strip()
    limit = None if highest_level is None else _d_w_over_a_period(msd_at, horizon, medium.base)
    line = np.stack([line_t, msd_at(line_t)[0]])
    return ExactCurve(medium, t, msd, error, window, d_w, d0, limit, warning, highest_level, line, behaviour or None)


def _allowing_for_the_axes(curve: ExactCurve, spectra: Sequence[Spectrum], slowing: float) -> ExactCurve:
    """A copy whose error on `d_w_limit` is widened to cover each axis's own limit.

    `spectra` are of the levels from 0 up.

    On an anisotropic generator the axes spread with different exponents for many periods, so their sum drifts slowly.
    """
    limit, pattern, horizon = curve.d_w_limit, curve.medium.generator, float(curve.t[-1])
    if limit is None or pattern is None or len(spectra[-1].axes) == 1:
        return curve
    furthest = 0.0
    for levels in zip(*(spectrum.axes for spectrum in spectra), strict=True):
        along_it = Limit([smooth(level, horizon) for level in levels], levels[-1], pattern, slowing)
        its_limit = _d_w_over_a_period(along_it.msd, horizon, len(pattern))
        if its_limit is None:
            return replace(curve, d_w_limit=None)
        furthest = max(furthest, abs(its_limit.value - limit.value))
    return replace(curve, d_w_limit=Estimate(limit.value, limit.error + furthest))


def _fits(medium: Medium, horizon: float, most_work: float) -> bool:
    return sites_to_solve(medium) <= MOST_SITES and work(medium, horizon) <= most_work


def _levels_to_solve(medium: Medium, horizon: float, most_work: float) -> list[Medium]:
    levels = [medium.at_level(level) for level in range(medium.deepest + 1)]
    affordable = sum(_fits(level, horizon, most_work) for level in levels)
    return levels[: max(FEWEST_LEVELS, affordable)]


def check_covered(medium: Medium, horizon: float) -> None:
    """Raise InputError, before any solving, if the exact curve cannot be computed for this medium and time."""
    if horizon > LONGEST:
        raise InputError(f"the exact curve reaches t = {LONGEST:,} at most")
    if medium.size is None and not medium.is_free and medium.problem:
        raise InputError(
            f"The exact curve does not cover this fractal; a finite level of it is covered. {medium.problem}"
        )
    largest = medium.at_level(FEWEST_LEVELS - 1) if medium.size is None else medium
    if not medium.is_free and not _fits(largest, horizon, MOST_WORK):
        raise InputError(
            f"{medium.title} is too large for an exact curve to t = {plain_number(horizon)}: the limit is "
            f"{MOST_SITES:,} sites to t = 10,000, and fewer for longer. Take a lower level, a piece, or an earlier end."
        )


def closer_and_closer(
    medium: Medium, window: FitWindow, threads: int, most_work: float, progress: Progress
) -> Iterator[ExactCurve]:
    """Yield ever more accurate exact curves: one for each level solved of an infinite fractal.

    A finite medium gives just one.
    """
    horizon = math.ceil(window[1])
    check_covered(medium, horizon)
    if medium.size is not None or medium.is_free:
        finite = medium.at_level(0) if medium.is_free else medium
        yield _curve(medium, window, spectrum_of(finite, horizon, threads, progress).msd, None)
        return
    assert medium.generator is not None
    levels = _levels_to_solve(medium, horizon, most_work)
    works = [work(level, horizon) for level in levels]
    spectra: list[Spectrum] = []
    solved: list[Smooth] = []
    d_w = 2.0
    for number, level in enumerate(levels):
        its_progress = part_of(progress, sum(works[:number]), sum(works), works[number])
        spectrum = spectrum_of(level, horizon, threads, its_progress)
        spectra.append(spectrum)
        solved.append(smooth(spectrum, horizon))
        if len(solved) < FEWEST_LEVELS:
            continue
        for _ in range(2):  # the first pass gives a rough d_w for the second
            curve = _curve(
                medium, window, Limit(tuple(solved), spectrum, medium.generator, medium.base**d_w).msd, number
            )
            d_w = min(_HIGHEST_D_W, max(2.0, (curve.d_w_limit or curve.d_w or Estimate(d_w, 0)).value))
        yield _allowing_for_the_axes(curve, spectra, medium.base**d_w)
        if curve.d_w and curve.d_w.error <= _ENOUGH:
            return


def exact_curve(
    medium: Medium, fit: FitWindow | None = None, threads: int | None = None, progress: Progress = lambda _: None
) -> ExactCurve:
    """Compute the exact ⟨R²⟩(t) of a medium, and fit it. `sierpinski.curve` describes the arguments."""
    window = checked_window(DEFAULT_WINDOW if fit is None else fit)
    *_, best = closer_and_closer(medium, window, thread_count(threads), USUAL_WORK, progress)
    return best
