"""The axis order of values that are stored as a flat sequence, with nothing to say whether x or z runs fastest."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sierpinski.engine.readers.options import ReadOptions, Shape
from sierpinski.engine.readers.picture import Header, Picture, header_of, without_single_axes

ReadValues = Callable[[int, int], np.ndarray]  # so many values of the sequence, as (start, count)

_SAMPLES, _SAMPLE_VALUES = 16, 4096
_FEWEST_CHANGES = 100  # between the neighbours that are sampled; with fewer, one order may be smoother by chance
_FAR_SMOOTHER = 0.6  # the other order is far smoother if its roughness is below this fraction of the present one's
_SCRAMBLED = 0.3  # the least roughness of a misread picture, as a fraction of that of uncorrelated sites


def fastest_axis(order: str, dim: int) -> str:
    """The axis that runs fastest. A flat picture has no z, so there the order "z" means y."""
    return "y" if order == "z" and dim == 2 else order


def in_words(shape: Shape, options: ReadOptions) -> str:
    """The order that is being read, such as "x fastest"."""
    return f"{fastest_axis(options.order, len(without_single_axes(shape)))} fastest"


def _strides(shape: Shape, order: str) -> list[int]:
    """How far apart a site's neighbours are stored, along all axes but the fastest."""
    fastest_first = shape[::-1] if order == "x" else shape
    return [math.prod(fastest_first[:count]) for count in range(1, len(shape))]


def _smoother_order(read_values: ReadValues, shape: Shape, order: str) -> str | None:
    """The other axis order, if neighbouring sites are far more alike in it, or else None. Only samples are read."""
    other = "z" if order == "x" else "x"
    strides, other_strides = _strides(shape, order), _strides(shape, other)
    if strides == other_strides:  # as in a cube, which the other order only transposes
        return None
    with_neighbours = math.prod(shape) - max(*strides, *other_strides)
    count = min(_SAMPLE_VALUES, with_neighbours // _SAMPLES)
    if count < 1:
        return None
    starts = np.linspace(0, with_neighbours - count, _SAMPLES).astype(int).tolist()

    def sample(stride: int) -> np.ndarray:
        values = np.concatenate([read_values(start + stride, count) for start in starts]).astype(float)
        return np.nan_to_num(values, posinf=0, neginf=0)

    with np.errstate(all="ignore"):
        sites = sample(0)
        changes = np.array([sample(stride) - sites for stride in strides])
        other_changes = np.array([sample(stride) - sites for stride in other_strides])
        roughness, other_roughness = np.mean(changes**2), np.mean(other_changes**2)
        if_unrelated = 2 * sites.var()
    is_scrambled = np.count_nonzero(changes) >= _FEWEST_CHANGES and roughness > _SCRAMBLED * if_unrelated
    return other if is_scrambled and other_roughness < _FAR_SMOOTHER * roughness else None


def header_in_order(
    stored_as: Callable[[Shape], Header], read_values: ReadValues, shape: Shape, options: ReadOptions
) -> Header:
    """The header for a flat sequence of values, arranged in this shape and the requested axis order.

    `stored_as` gives the values in C order, in any shape.
    """
    shape = without_single_axes(shape)
    header = stored_as(shape) if options.order == "x" else stored_as(shape[::-1]).with_axes_reversed()
    smoother = _smoother_order(read_values, shape, options.order)
    return replace(header, takes_shape=True, takes_order=True, smoother_order=smoother)


def header_of_sequence(picture: Picture, shape: Shape, options: ReadOptions) -> Header:
    """The header for values already in memory, arranged in this shape and the requested axis order."""
    values = picture.values.ravel()

    def stored_as(stored_shape: Shape) -> Header:
        return header_of(picture.rearranged(lambda array: array.reshape(stored_shape)))

    return header_in_order(stored_as, lambda start, count: values[start : start + count], shape, options)
