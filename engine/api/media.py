"""The public function that makes a medium."""

from collections.abc import Sequence

from numpy.typing import DTypeLike

from sierpinski.engine.api.arguments import Crop, MediumSource, Values
from sierpinski.engine.files.media import make_medium
from sierpinski.engine.media.medium import Medium


def medium(
    source: MediumSource,
    level: int | None = None,
    *,
    hole_sigma: float | None = None,
    generator: bool = False,
    phase: Values | None = None,
    label: Values | None = None,
    threshold: tuple[float, float] | None = None,
    invert: bool = False,
    boundary: str | None = None,
    shape: str | Sequence[int] | None = None,
    dtype: DTypeLike | None = None,
    fastest: str | None = None,
    dataset: str | None = None,
    crop: Crop | None = None,
    p: float | None = None,
    lattice_seed: int | None = None,
) -> Medium:
    """Make a medium, the lattice that walkers walk on, from a preset, a file or an array.

    Args:
        source: A preset's name, such as "carpet"; the path of a picture, volume or folder of slices; or an array
            or nested lists of numbers, indexed [z,] y, x.
        level: For a fractal, the finite level that repeats. None is infinitely many levels.
        hole_sigma: The holes' conductivity, where that of the kept sites is 1. By default they insulate.
        generator: Take the picture as one iteration of a fractal.
        phase: The value or values that conduct. For colours and palettes, a value is a brightness.
            With no phase, label or threshold, the lighter or higher of two values conducts.
        label: As `phase`, but for a palette these are its stored indices.
        threshold: (low, high), the range of values that conduct, ends included.
        invert: Swap what conducts and what does not.
        boundary: How a picture fills space: "mirror" (the default) or "periodic".
        shape: (X, Y[, Z]) of raw data, or of a list of values.
        dtype: The type of raw data, such as "uint16", or "uint16be" if it is big-endian.
        fastest: The axis that runs fastest in raw data or a list of values: "x" (the default) or "z".
        dataset: Which array to read, in a file that has several.
        crop: The piece to read, as "X0:X1,Y0:Y1[,Z0:Z1]" or as pairs in that order. From 0, end excluded.
        p: For percolation, the share of kept sites. By default, the threshold.
        lattice_seed: For percolation, which lattice. By default, 1.

    Returns:
        The medium. Its `notes` say how a picture was read, what conducts, and any option that was probably meant.
    """
    return make_medium(
        source,
        {
            "level": level,
            "hole_sigma": hole_sigma,
            "generator": generator,
            "phase": phase,
            "label": label,
            "threshold": threshold,
            "invert": invert,
            "boundary": boundary,
            "shape": shape,
            "dtype": dtype,
            "fastest": fastest,
            "dataset": dataset,
            "crop": crop,
            "p": p,
            "lattice_seed": lattice_seed,
        },
    )
