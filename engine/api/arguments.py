"""The types and checks of the arguments that the public functions share."""

from collections.abc import Sequence
from typing import TypedDict

from numpy.typing import ArrayLike, DTypeLike

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import Pathlike
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.progress import Progress

MediumSource = Medium | Pathlike | ArrayLike
Values = float | Sequence[float]
Crop = str | Sequence[slice | tuple[int | None, int | None]]


class MediumOptions(TypedDict, total=False):
    """The keyword options of `medium`, which the other public functions accept and pass on to it."""

    level: int | None
    hole_sigma: float
    generator: bool
    phase: Values | None
    label: Values | None
    threshold: tuple[float, float] | None
    invert: bool
    boundary: str | None
    shape: str | Sequence[int] | None
    dtype: DTypeLike | None
    fastest: str | None
    dataset: str | None
    crop: Crop | None
    p: float | None
    lattice_seed: int | None


def check_callback(name: str, callback: object) -> None:
    if callback is not None and not callable(callback):
        raise InputError(f"the {name} must be a function, not {callback!r}")


def checked_progress(progress: Progress | None) -> Progress:
    check_callback("progress", progress)
    return progress or (lambda _: None)
