"""The common entry point to the three methods of finding conductivity: exact, walk and scaling."""

from dataclasses import replace

from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.measurement.measure import extend, new_run
from sierpinski.engine.measurement.published import PAPER
from sierpinski.engine.media.medium import Axis, axis_number
from sierpinski.engine.progress import Progress
from sierpinski.engine.transport.kirchhoff import check_finite, exact
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.transport.scaling import scaling_sigma, why_no_formula
from sierpinski.engine.transport.walked import walked
from sierpinski.engine.walk.settings import WalkSettings

METHODS = ("exact", "walk", "scaling")


def conductivity(
    settings: WalkSettings,
    method: str = "exact",
    *,
    axis: Axis | None = None,
    seconds: float = 10.0,
    threads: int | None = None,
    progress: Progress = lambda _: None,
) -> Conductivity:
    """Find σ of the settings' medium along one axis or all. The exact method needs no walkers."""
    medium = settings.medium
    axes = list(range(medium.dim)) if axis is None else [axis_number(axis, medium.dim)]
    if medium.is_free and medium.level is None:
        medium = medium.at_level(0)
        settings = replace(settings, medium=medium)
    if choice("the method", method, METHODS) == "exact":
        return exact(medium, axes, progress)
    if method == "walk":
        return walked(settings, axes, seconds, threads, progress)
    return _by_scaling(settings, axes, seconds, threads, progress)


def _by_scaling(
    settings: WalkSettings, axes: list[int], seconds: float, threads: int | None, progress: Progress
) -> Conductivity:
    """Find σ from the scaling formula, the paper's Eq. 11, with d_w and D₀ measured on the infinite fractal."""
    medium = settings.medium
    if medium.hausdorff is None or medium.hole_sigma:
        raise InputError("the scaling formula is for fractals with insulating holes: use exact or walk")
    check_finite(medium)
    assert medium.level is not None
    if reason := why_no_formula(medium):
        raise InputError(f"{reason} Use exact or walk.")
    infinite = new_run(replace(settings, medium=medium.at_level(None)))
    run = extend(infinite, seconds=seconds, threads=threads, watcher=lambda _, share: bool(progress(share)))
    if run.fit is None:
        raise InputError(f"{run.warning} Walk for more seconds.")
    note = (
        f"The scaling formula (Eq. 11 of {PAPER}) with our d_w = {run.fit.d_w} and D₀ = {run.fit.D0}. "
        "The error is statistical only: "
        "the formula's prefactor is low, so compare the exact method."
    )
    sigma = scaling_sigma(medium, run.fit, medium.level)
    return Conductivity.of(medium, "scaling", dict.fromkeys(axes, sigma), notes=(note,))
