"""The public functions of conductivity."""

from collections.abc import Iterator
from typing import Unpack

import numpy as np

from sierpinski.engine.api.arguments import MediumOptions, MediumSource, checked_progress
from sierpinski.engine.errors import choice, whole
from sierpinski.engine.files.media import make_medium
from sierpinski.engine.media.medium import Axis, axis_number
from sierpinski.engine.modes import Rule
from sierpinski.engine.progress import Progress
from sierpinski.engine.transport import conductivity as conductivities
from sierpinski.engine.transport import kirchhoff, scaling
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.transport.scaling import Level
from sierpinski.engine.walk.settings import WalkSettings


def conductivity(
    medium: MediumSource,
    method: str = "exact",
    *,
    axis: Axis | None = None,
    seconds: float = 10.0,
    rule: Rule = "residence",
    seed: int = 1,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[MediumOptions],
) -> Conductivity:
    """Find the effective conductivity of a finite level or a picture.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        method: "exact" (Kirchhoff's laws), "walk" (from the walkers' diffusivity) or "scaling" (the paper's Eq. 11).
        axis: "x", "y" or "z", or 0, 1 or 2. By default, all.
        seconds, rule, seed, threads: For the walkers, as for `measure`. The exact method ignores them.
        progress: Called with the share done, from 0 to 1.

    Returns:
        σ along each axis, where that of the kept sites is 1. If `settled` is False, it is an upper bound.
    """
    made = make_medium(medium, options)
    is_exact = choice("the method", method, conductivities.METHODS) == "exact"
    return conductivities.conductivity(
        WalkSettings(made) if is_exact else WalkSettings(made, rule, seed=seed),
        method,
        axis=axis,
        seconds=seconds,
        threads=threads,
        progress=checked_progress(progress),
    )


def current_density(
    medium: MediumSource, axis: Axis = 0, progress: Progress | None = None, **options: Unpack[MediumOptions]
) -> np.ndarray:
    """Solve for the current density under a unit field: a potential drop of 1 for each site.

    Args:
        medium: A medium, or whatever `medium` takes, with that function's `options`.
        axis: The field's direction: "x", "y" or "z", or 0, 1 or 2.
        progress: Called with the share done, from 0 to 1.

    Returns:
        |J| at each site of one period, as float32 indexed [z,] y, x.
    """
    made = make_medium(medium, options)
    return kirchhoff.current_density(made, axis_number(axis, made.dim), checked_progress(progress))


def exact_levels(medium: MediumSource, highest: int, **options: Unpack[MediumOptions]) -> Iterator[Level]:
    """Solve a fractal's finite levels, one after another.

    Args:
        medium: A fractal, or whatever `medium` takes, with that function's `options`.
        highest: The last level to solve.

    Returns:
        An iterator over (level, L, sigma, d_w) from level 1 on. d_w is from that level and the one before.
        sigma is the mean over the axes; each also has `sigma_by_axis`, `d_w_by_axis` and `d_w_limit`, which is
        extrapolated from the levels so far.
    """
    made = make_medium(medium, options).at_level(0)  # at_level raises InputError for a picture
    return scaling.exact_levels(made, whole("the highest level", highest, 0, made.deepest))
