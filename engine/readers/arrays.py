"""Files of named arrays: .npy and .npz through numpy, HDF5 through h5py, and MATLAB's through scipy."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.voxels import check_extent, extent_in_words
from sierpinski.engine.readers import tracks
from sierpinski.engine.readers.options import Box, ReadOptions, SeveralDatasets, Shape, choose_dataset
from sierpinski.engine.readers.picture import (
    Header,
    Picture,
    check_real,
    notes_on_array,
    picture_of,
    without_single_axes,
)
from sierpinski.engine.readers.raw import header_of_block
from sierpinski.engine.readers.sources import Source, zip_entries

if TYPE_CHECKING:
    import h5py

    from sierpinski.engine.readers.hdf5_links import Listing

_MATLAB_NUMBERS = ("logical", "double", "single", "int", "uint", "sparse")
_MATLAB_ORDER = "Read in MATLAB's order: rows are y, columns x and pages z."


def _sizes_of_pictures(shapes: dict[str, Shape], options: ReadOptions) -> dict[str, str]:
    """The arrays that could be pictures, each with its size as text. Scalars and 1D arrays are left out if possible."""
    pictures = {key: shape for key, shape in shapes.items() if sum(side > 1 for side in shape) >= 2}
    if not pictures or options.dataset in shapes.keys() - pictures.keys():
        pictures = {key: shape for key, shape in shapes.items() if math.prod(shape) > 1}
    return {key: extent_in_words(shape) for key, shape in pictures.items()}


def _choose_listed(sizes: dict[str, str], options: ReadOptions, name: str) -> tuple[str, tuple[str, ...]]:
    if not sizes:
        raise InputError(f"{name} holds no array of numbers: save the picture as a plain array")
    return choose_dataset(sizes, options.dataset, name), tuple(sizes)


def _choose(shapes: dict[str, Shape], options: ReadOptions, name: str) -> tuple[str, tuple[str, ...]]:
    """Choose the array to read, and return its name and the names of all the candidates."""
    return _choose_listed(_sizes_of_pictures(shapes, options), options, name)


def _named(header: Header, dataset: str, datasets: tuple[str, ...]) -> Header:
    return replace(header, dataset=dataset, datasets=datasets).noting(f"Read the array {dataset}.")


def _npy_fields(source: Source) -> tuple[Shape, bool, np.dtype]:
    """Read a .npy header, and return (shape, whether in Fortran order, type).

    It leaves the stream at the first value.
    """
    if np.lib.format.read_magic(source.stream) == (1, 0):
        return np.lib.format.read_array_header_1_0(source.stream)
    return np.lib.format.read_array_header_2_0(source.stream)


def read_npy_header(source: Source, options: ReadOptions) -> Header:
    shape, fortran_order, dtype = _npy_fields(source)
    check_real(dtype, source.name)  # so nothing is ever unpickled
    shape = without_single_axes(shape)
    header = header_of_block(source, source.stream.tell(), shape[::-1] if fortran_order else shape, dtype)
    return (header.with_axes_reversed() if fortran_order else header).noting(*notes_on_array(shape))


def read_npz_header(source: Source, options: ReadOptions) -> Header:
    members = {entry.path.removesuffix(".npy"): entry for entry in zip_entries(source) if entry.path.endswith(".npy")}
    opened = {key: entry.open(source.resources) for key, entry in members.items()}
    fields = {key: _npy_fields(member) for key, member in opened.items()}
    numeric = {key: shape for key, (shape, _, dtype) in fields.items() if dtype.kind in "buif"}
    chosen, others = _choose(numeric, options, source.name)
    opened[chosen].stream.seek(0)
    return _named(read_npy_header(opened[chosen], options), chosen, others)


def _hdf5_header(dataset: "h5py.Dataset", name: str) -> Header:
    import h5py

    if dataset.is_virtual or dataset.external:
        raise InputError(f"{name} keeps its array in other files: copy it into one, with h5repack or h5py")
    filters = dataset.id.get_create_plist()
    for index in range(filters.get_nfilters()):
        code, *_, title = filters.get_filter(index)
        if not h5py.h5z.filter_avail(code):
            kind = title.decode(errors="replace").split(";")[0] or f"filter {code}"
            raise InputError(f"{name} is compressed with {kind}, which is not read: save it with gzip or with none")
    shape = without_single_axes(dataset.shape)

    def read(box: Box) -> Picture:
        ranges = list(zip(shape, box, strict=True))
        index: list[slice | int] = []
        for side in reversed(dataset.shape):  # single axes were dropped from the first on
            index.insert(0, ranges.pop()[1] if ranges and ranges[-1][0] == side else 0)
        return picture_of(dataset[tuple(index)])

    spacing = np.ravel(dataset.attrs.get("element_size_um", ()))  # z, y, x, as Fiji and ilastik write it
    return Header(shape, read, spacing=tuple(float(side) for side in spacing[::-1]))


def _choose_among_links(listing: "Listing", options: ReadOptions, name: str) -> tuple[str, tuple[str, ...]]:
    """Choose the HDF5 array to read, and return its name and the names of all the candidates.

    A link to a file that cannot be read is a candidate too, since the picture may well be there.
    """
    wanted = (options.dataset or "").strip("/")
    links = {key: f"a link to {link}" for key, link in listing.broken.items() if link.leaves_the_file or key == wanted}
    sizes = _sizes_of_pictures(listing.shapes, options) | links
    distinct = {key: size for key, size in sizes.items() if key not in listing.aliases}
    if distinct and wanted not in listing.aliases:
        with suppress(SeveralDatasets):  # two names for one array leave nothing to choose
            return choose_dataset(distinct, options.dataset, name), tuple(sizes)
    return _choose_listed(sizes, options, name)


def _refuse_pandas_tracks(dataset: "h5py.Dataset", name: str) -> None:
    """Raise InputError if an HDF5 dataset belongs to a pandas table of particle tracks.

    trackpy saves through pandas, which keeps a table's column names beside its numbers.
    """
    import h5py

    group = dataset.parent
    if "pandas_type" in group.attrs and isinstance(group.get("axis0", getlink=True), h5py.HardLink):
        tracks.refuse_by_columns(name, group["axis0"][()].astype(str))


def read_hdf5_header(source: Source, options: ReadOptions) -> Header:
    from sierpinski.engine.readers.hdf5_links import LinkedFile

    file = LinkedFile(source)
    listing = file.listing(options.dataset)
    chosen, others = _choose_among_links(listing, options, source.name)
    if link := listing.broken.get(chosen):
        advice = ": put that file in the same folder or below, or open it itself" if link.leaves_the_file else ""
        key = "dataset" if len(others) > 1 else None
        raise InputError(f"{chosen} in {source.name} is a link to {link}{advice}", key=key)
    place = file.find(chosen)
    _refuse_pandas_tracks(place.item, source.name)
    header = _named(_hdf5_header(place.item, place.file or source.name), chosen, others)
    if place.file:
        header = header.noting(f"It is a link to {place.item.name} in {place.file}.")
    return header.noting(*notes_on_array(header.shape))


def _pages_first(matlab_shape: Shape) -> Shape:
    """MATLAB's (rows, columns, pages) as (z, y, x)."""
    return (*matlab_shape[2:], *matlab_shape[:2])


def _from_matlab_order(header: Header) -> Header:
    if len(header.shape) != 3:
        return header
    return header.transposed((2, 0, 1)).noting(_MATLAB_ORDER, *notes_on_array(header.shape))


def read_matlab_hdf5_header(source: Source, options: ReadOptions) -> Header:
    """Read the header of a MATLAB 7.3 file, which is HDF5 with the axes reversed."""
    from sierpinski.engine.readers.hdf5_links import LinkedFile

    file = LinkedFile(source)
    shapes = {
        key: _pages_first(shape[::-1])
        for key, shape in file.listing().shapes.items()
        if not key.startswith("#") and file.find(key).item.attrs.get("MATLAB_class") != b"char"
    }
    chosen, others = _choose(shapes, options, source.name)
    header = _hdf5_header(file.find(chosen).item, source.name)
    return _named(_from_matlab_order(header.with_axes_reversed()), chosen, others)


def read_matlab_header(source: Source, options: ReadOptions) -> Header:
    """Read the header of a MATLAB file of version 4 to 7, in which an array can only be read whole."""
    from scipy import io, sparse

    listed = io.whosmat(source.stream)
    shapes = {key: shape for key, shape, kind in listed if kind.startswith(_MATLAB_NUMBERS)}
    chosen, others = _choose({key: _pages_first(shape) for key, shape in shapes.items()}, options, source.name)
    check_extent(_pages_first(shapes[chosen]), source.name, "save it with -v7.3, and take a piece with --crop")
    shape = without_single_axes(shapes[chosen])

    def read(box: Box) -> Picture:
        source.stream.seek(0)
        array = io.loadmat(source.stream, variable_names=[chosen])[chosen]
        check_real(array.dtype, source.name)
        return picture_of((array.toarray() if sparse.issparse(array) else array).reshape(shape)[box])

    return _named(_from_matlab_order(Header(shape, read)), chosen, others)
