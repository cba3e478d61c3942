"""The entry points that read a picture from a path or an array.

Sizes are checked from headers, before anything large is read.
"""

import math
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.voxels import check_extent, extent_in_words
from sierpinski.engine.readers import arrays, folders, formats, order, tracks
from sierpinski.engine.readers.colours import on_backdrop
from sierpinski.engine.readers.damage import damage_reported
from sierpinski.engine.readers.options import ReadOptions, Shape, box_in_words, whole_box
from sierpinski.engine.readers.picture import (
    Header,
    Picture,
    check_real,
    notes_on_array,
    picture_of,
    without_single_axes,
)
from sierpinski.engine.readers.sources import Source, disk_entry, folder_entries, zip_entries
from sierpinski.engine.readers.tiff import settle_lone_boolean_page

_MOST_NESTED = 3  # zips and compressions within one another
_CUBE_TOLERANCE = 1e-3


class Reading(NamedTuple):
    """A picture, and what a dialog needs in order to offer other ways of reading its file."""

    picture: Picture
    whole_shape: Shape  # before any crop
    takes_shape: bool
    dtype: np.dtype | None  # for raw data alone
    datasets: tuple[str, ...]
    dataset: str | None
    takes_order: bool


def _open_file(source: Source, options: ReadOptions) -> Header:
    packed = formats.is_gzip(source) or formats.is_zip(source)
    if packed and source.depth >= _MOST_NESTED:
        raise InputError(f"{source.name} lies inside too many archives: unpack it first")
    if formats.is_gzip(source):
        return _open_file(source.gunzipped(), options)
    if not packed:
        return formats.reader_for(source, options)(source, options)
    formats.refuse_by_name(source.name)  # a spreadsheet is a zip too
    if source.suffix == ".npz":
        return arrays.read_npz_header(source, options)
    return folders.read_header(source.name, zip_entries(source), _open_file, options, source.resources)


def _with_shape(header: Header, shape: Shape, options: ReadOptions, name: str) -> Header:
    """Apply --shape to an array that is one long list of a volume's sites, or has its slices one below another."""
    is_that_of_each_slice = header.takes_shape and shape == header.shape[1:]
    if without_single_axes(shape) == header.shape or is_that_of_each_slice:
        return header
    is_list = sum(side > 1 for side in header.shape) == 1
    is_column_of_slices = len(header.shape) == 2 and header.shape[-1] == shape[-1]
    if math.prod(shape) != math.prod(header.shape) or not (is_list or is_column_of_slices):
        raise InputError(
            f"{name} is {extent_in_words(header.shape)}, not the {extent_in_words(shape)} of --shape", key="shape"
        )
    check_extent(shape, name)
    reshaped = order.header_of_sequence(header.read(whole_box(header.shape)), shape, options)
    return replace(
        header,
        shape=reshaped.shape,
        read=reshaped.read,
        takes_shape=True,
        takes_order=True,
        smoother_order=reshaped.smoother_order,
    )


def _spacing_notes(header: Header) -> list[str]:
    sides = [abs(side) for side in header.spacing[: len(header.shape)]]
    if not sides or min(sides) == 0 or max(sides) / min(sides) < 1 + _CUBE_TOLERANCE:
        return []
    ratio = " : ".join(f"{side / min(sides):.4g}" for side in sides)
    return [
        f"Its voxels are declared with sides of {ratio}, but were taken as cubes: σ is that of the stretched shape."
    ]


def _read(header: Header, options: ReadOptions, name: str) -> Reading:
    if options.dtype is not None and header.dtype is None:
        raise InputError(f"--dtype is for raw data, and {name} has a type of its own", key="dtype")
    if options.dataset is not None and not header.datasets:
        raise InputError(f"--dataset is for files with several arrays, and {name} has one", key="dataset")
    if options.shape:
        header = _with_shape(header, options.shape, options, name)
    if len(header.shape) == 1 and header.shape[0] > 1:
        raise InputError(f"{name} is one list of {header.shape[0]:,} values: give --shape X,Y,Z", key="shape")
    if options.fastest is not None and not header.takes_order:
        raise InputError(
            f"--fastest is for raw data and lists of values, and {name} has an order of its own", key="fastest"
        )
    if len(header.shape) not in (2, 3) or min(header.shape) < 1:
        raise InputError(f"{name} has the shape {header.shape}, but a medium has 2 or 3 dimensions, and some sites")
    box = options.box(header.shape, name)
    picture = header.read(box)
    notes = [*header.notes, *picture.notes, *_spacing_notes(header)]
    if options.crop:
        notes.append(f"Cropped to {box_in_words(box)}, of {extent_in_words(header.shape)}.")
        if picture.values.ndim == 3 and len(picture.values) == 1:
            picture = picture.rearranged(lambda array: array[0])
    picture = settle_lone_boolean_page(on_backdrop(replace(picture, notes=()).noting(*notes)))
    picture = replace(picture, smoother_order=header.smoother_order)
    return Reading(
        picture, header.shape, header.takes_shape, header.dtype, header.datasets, header.dataset, header.takes_order
    )


def read_picture(path: Path, options: ReadOptions) -> Reading:
    """Read a picture from a file, or from a folder of slices. Any thread may call it."""
    name = path.absolute().name
    with damage_reported(name), ExitStack() as resources:
        if path.is_dir():
            if (path / ".zarray").exists() or (path / "zarr.json").exists():
                formats.refuse_by_name(f"{name.removesuffix('.zarr')}.zarr")
            header = folders.read_header(f"the folder {name}", folder_entries(path), _open_file, options, resources)
        else:
            header = _open_file(disk_entry(path).open(resources), options)
        return _read(header, options, name)


def read_array(given: object, options: ReadOptions) -> Picture:
    """Read a picture from an array or nested lists, indexed [z,] y, x. Masked sites are taken as NaN."""
    name = "the array"
    if hasattr(given, "getpalette"):  # as an array, a Pillow image would lose its palette, or have colour as an axis
        raise InputError('give the picture\'s path, or its grey levels as numpy.asarray(image.convert("L"))')
    tracks.refuse_by_columns(name, getattr(given, "columns", ()))
    try:
        array = np.asarray(given)
    except (ValueError, TypeError):
        raise InputError("the rows of a medium must be lists of numbers, all of one length") from None
    if array.ndim == 0:
        raise InputError(f"a medium must be a name, a path, an array or nested lists, not {given!r}")
    check_real(array.dtype, name)
    options.check_limit(array.shape, name)
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        array = np.where(given.mask, np.nan, array)
    header = Header(array.shape, lambda box: picture_of(array[box]), notes_on_array(array.shape))
    return _read(header, options, name).picture
