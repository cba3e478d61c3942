"""One way in to the three methods."""

from sierpinski.engine.analysis.measure import measure
from sierpinski.engine.analysis.published import PAPER
from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.media.medium import Axis, Medium, axis_number
from sierpinski.engine.progress import Progress
from sierpinski.engine.transport.kirchhoff import check_finite, exact
from sierpinski.engine.transport.result import Conductivity
from sierpinski.engine.transport.scaling import scaling_sigma, why_no_formula
from sierpinski.engine.transport.walked import walked

METHODS = ("exact", "walk", "scaling")


def conductivity(
    medium: Medium,
    method: str = "exact",
    *,
    axis: Axis | None = None,
    seconds: float = 10.0,
    rule: str = "residence",
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = lambda _: None,
) -> Conductivity:
    """σ along one axis or all. The exact method ignores the options that concern walkers."""
    axes = list(range(medium.dim)) if axis is None else [axis_number(axis, medium.dim)]
    if medium.is_free and medium.level is None:
        medium = medium.at_level(0)
    if choice("the method", method, METHODS) == "exact":
        return exact(medium, axes, progress)
    if method == "walk":
        return walked(medium, axes, seconds, rule=rule, seed=seed, threads=threads, progress=progress)
    return _by_scaling(medium, axes, seconds=seconds, rule=rule, seed=seed, threads=threads, progress=progress)


def _by_scaling(
    medium: Medium, axes: list[int], *, seconds: float, rule: str, seed: int, threads: int | None, progress: Progress
) -> Conductivity:
    """The paper's Eq. 11, with d_w and D₀ measured on the infinite fractal."""
    if medium.hausdorff is None or medium.hole_sigma:
        raise InputError("the scaling formula is for fractals with insulating holes: use exact or walk")
    check_finite(medium)
    assert medium.level is not None
    if reason := why_no_formula(medium):
        raise InputError(f"{reason} Use exact or walk.")
    infinite = medium.at_level(None)
    run = measure(
        infinite, rule=rule, seed=seed, seconds=seconds, threads=threads, watcher=lambda _, share: bool(progress(share))
    )
    if run.fit is None:
        raise InputError(f"{run.warning} Walk for more seconds.")
    note = (
        f"The scaling formula (Eq. 11 of {PAPER}) with our d_w = {run.fit.d_w} and D₀ = {run.fit.D0}. "
        "The error is statistical only: "
        "the formula's prefactor is low, so compare the exact method."
    )
    sigma = scaling_sigma(medium, run.fit, medium.level)
    return Conductivity.of(medium, "scaling", dict.fromkeys(axes, sigma), notes=(note,))
