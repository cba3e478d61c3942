"""The public functions of the further measurements."""

from collections.abc import Sequence
from typing import Unpack

from sierpinski.engine.api.arguments import MediumOptions, MediumSource, checked_progress
from sierpinski.engine.files.media import make_medium
from sierpinski.engine.measurement import distribution as distributions
from sierpinski.engine.measurement import look_alikes as imitating
from sierpinski.engine.measurement.distribution import Distribution
from sierpinski.engine.measurement.escape import Escape, escape_times, radii_asked_for
from sierpinski.engine.measurement.look_alikes import LookAlikes
from sierpinski.engine.measurement.returns import USUAL_LONGEST, Returns, return_chances
from sierpinski.engine.measurement.sampling import Budget
from sierpinski.engine.modes import Rule
from sierpinski.engine.progress import Progress
from sierpinski.engine.walk.settings import WalkSettings


def distribution(
    medium: MediumSource,
    t: int = 1000,
    *,
    earlier: Sequence[int] = (),
    walks: int = 400_000,
    rule: Rule = "residence",
    seed: int = 1,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> Distribution:
    """Measure how displacements along x are distributed.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        t: The time at which the displacements are sampled.
        earlier: Up to three earlier times, at which the same walks are sampled too.
        walks: The number of walks, from 1000 to 10 million.
        rule, seed: As for `measure`.
        progress: Called with the share done, from 0 to 1.

    Returns:
        The bins `x` with their `density`, `density_err` and `gaussian`, and the `rms` and `excess_kurtosis`.
    """
    settings = WalkSettings(make_medium(medium, options), rule, seed=seed, horizon=t)
    return distributions.distribution(settings, walks, checked_progress(progress), earlier=earlier)


def escape(
    medium: MediumSource,
    *,
    farthest: int | None = None,
    seconds: float | None = None,
    walks: int | None = None,
    rule: Rule = "residence",
    seed: int = 1,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> Escape:
    """Measure the mean time to first get r sites from the start along some axis, for r = b, b², b³ and so on.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        farthest: The limit of r, up to 1,000. By default, as far as is quick, up to 130.
        seconds: How long to walk. By default, 5.
        walks: In place of `seconds`: walk to the first whole batch past this many, which repeats from the seed.
        rule, seed, threads: As for `measure`.
        progress: Called with the share done, from 0 to 1.

    Returns:
        `r`, `time` and `time_err`; the `ratio` of the last two times, and the `d_w` that it gives; and any `warning`.
    """
    settings = WalkSettings(make_medium(medium, options), rule, seed=seed)
    radii = radii_asked_for(settings.medium, farthest)
    *_, final = escape_times(settings, Budget(seconds, walks, threads), radii, checked_progress(progress))
    return final


def returns(
    medium: MediumSource,
    *,
    until: int = USUAL_LONGEST,
    seconds: float | None = None,
    walks: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> Returns:
    """Measure the chance of being on the same site a time t later, under the attempt rule, and fit d_s to it.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        until: The last time, from 100 to 10,000.
        seconds: How long to walk. By default, 5.
        walks: In place of `seconds`: walk to the first whole batch past this many, which repeats from the seed.
        seed, threads: As for `measure`.
        progress: Called with the share done, from 0 to 1.

    Returns:
        `t`, `p` and `p_err`; the spectral dimension `d_s`, and `d_s_from_d_w`, which is 2H/d_w; and any `warning`.
    """
    settings = WalkSettings(make_medium(medium, options), seed=seed)
    *_, final = return_chances(settings, Budget(seconds, walks, threads), until, checked_progress(progress))
    return final


def look_alikes(
    medium: MediumSource,
    *,
    seconds: float | None = None,
    walks: int | None = None,
    rule: Rule = "residence",
    seed: int = 1,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> LookAlikes:
    """Walk the medium, a continuous-time random walk and fractional Brownian motion, all with the medium's ⟨R²⟩.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        seconds: How long to walk. By default, 5.
        walks: In place of `seconds`: walk to the first whole batch past this many, which repeats from the seed.
        rule, seed, threads: As for `measure`.
        progress: Called with the share done, from 0 to 1.

    Returns:
        The law's `K` and `alpha`, and under `causes`, what is measured of "geometry", "traps" and "memory".
    """
    settings = WalkSettings(make_medium(medium, options), rule, seed=seed)
    *_, final = imitating.look_alikes(settings, Budget(seconds, walks, threads), checked_progress(progress))
    return final
