"""TIFF, through tifffile. A stack is its pages of one size, in page order, whatever series they fall into."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.voxels import check_extent, extent_in_words
from sierpinski.engine.readers.colours import from_channels, from_palette
from sierpinski.engine.readers.options import ReadOptions, Shape
from sierpinski.engine.readers.picture import Header, Picture, check_real, picture_of
from sierpinski.engine.readers.sources import MOST_UNPACKED_BYTES, Source
from sierpinski.engine.readers.stacks import header_of_slices, upright, upright_shape

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

_PHOTOMETRIC_TAG, _ORIENTATION_TAG = 262, 274
_MIN_IS_WHITE, _MIN_IS_BLACK, _RGB, _PALETTE, _CMYK, _YCBCR = 0, 1, 2, 3, 5, 6
_LAB = (8, 9, 10)
_JPEG = (6, 7, 33007, 34892)  # compressions
_ALPHA = (1, 2)  # kinds of extra sample; 0 is unspecified
_ROOM_FOR_TAGS = 1.05  # a file's size over that of its sites


class _Slice(NamedTuple):
    """Where one slice of the stack is stored."""

    page: "TiffPage"
    layer: int = 0  # among the page's own planes
    behind: int = 0  # how many pages' worth of data lie before it, in a stack that has tags for its first page alone


def _photometric(page: "TiffPage") -> int:
    """With no tag, tifffile says min-is-white, but the programs that leave it out mean the opposite."""
    if _PHOTOMETRIC_TAG in page.tags:
        return int(page.photometric)
    return _RGB if page.samplesperpixel >= 3 else _MIN_IS_BLACK


def _orientation(page: "TiffPage") -> int:
    return int(page.tags.valueof(_ORIENTATION_TAG, 1))


def _plane(page: "TiffPage") -> Shape:
    return upright_shape((page.imagelength, page.imagewidth), _orientation(page))


def _array_shape(page: "TiffPage") -> Shape:
    """The shape of the array that tifffile saved from this page on; empty if the page does not say."""
    description = page.shaped_description or ""
    return tuple(json.loads(description)["shape"]) if description.startswith("{") else ()


def _planes_are_slices(page: "TiffPage") -> bool:
    """tifffile stores a stack of 3 or 4 slices as planes of colour."""
    return page.axes == "SYX" and _array_shape(page) == page.shape


def _picture(samples: np.ndarray, page: "TiffPage", name: str) -> Picture:
    """From one slice's samples (y, x, samples)."""
    photometric, lossy = _photometric(page), page.compression in _JPEG
    if photometric == _CMYK:
        raise InputError(f"{name} is a CMYK picture: save it as greyscale or RGB")
    if photometric == _PALETTE and page.colormap is not None:
        rgb = page.colormap.T >> (8 if page.colormap.max() > np.iinfo(np.uint8).max else 0)
        indices = samples[..., 0]
        return from_palette(indices.astype(np.uint8) if indices.dtype == bool else indices, rgb.astype(np.uint8))
    if samples.shape[-1] == 1:
        grey = replace(picture_of(samples[..., 0]), lossy=lossy, high_is_dark=photometric == _MIN_IS_WHITE)
        if grey.one_bit and grey.high_is_dark and page.parent.pages.first.software == "tifffile.py":
            return replace(grey, high_is_dark=False, maybe_negative=True)
        return grey

    if samples.dtype == bool:
        samples = samples * np.uint8(255)
    colour_count = 1 if photometric in (_MIN_IS_WHITE, _MIN_IS_BLACK) else min(3, samples.shape[-1])
    alphas = [colour_count + index for index, kind in enumerate(page.extrasamples) if kind in _ALPHA]
    notes = []
    if samples.shape[-1] > colour_count + len(alphas):
        notes.append("Skipped an extra channel that is not marked as transparency.")
    channels = samples[..., :colour_count]
    if photometric in _LAB or (photometric == _YCBCR and not lossy):  # JPEG's is decoded to RGB
        channels = samples[..., :1]
        notes.append("Colours were read by their lightness channel.")
    picture = from_channels(channels, samples[..., alphas[0]] if alphas else None, lossy)
    return replace(picture, high_is_dark=photometric == _MIN_IS_WHITE).noting(*notes)


def settle_lone_boolean_page(picture: Picture) -> Picture:
    """tifffile writes the same bytes for a flat boolean array and for a one-bit picture in which 0 is white.

    True conducts, as in any boolean array, unless only the other reading gives a path across.
    """
    if not picture.maybe_negative:
        return picture
    true = picture.values > 0
    only_false_crosses = not any(Clusters(true, True).open_axes) and any(Clusters(~true, True).open_axes)
    reading = "a picture, since only 0 crosses it" if only_false_crosses else "an array"
    return replace(picture, high_is_dark=only_false_crosses, maybe_negative=False).noting(
        f"This is either a boolean array or a picture in which 0 is white, and was read as {reading}: "
        "--phase 1 or --phase 0 settles it."
    )


def _ome_attributes(page: "TiffPage") -> dict[str, str]:
    pixels = re.search(r"<(?:\w+:)?Pixels\s([^>]*)>", page.description)
    return dict(re.findall(r'(\w+)="([^"]*)"', pixels[1])) if pixels else {}


def _spacing(tiff: "TiffFile", page: "TiffPage") -> tuple[float, ...]:
    ome = _ome_attributes(tiff.pages.first)
    if "PhysicalSizeX" in ome and "PhysicalSizeY" in ome:
        return tuple(float(ome[f"PhysicalSize{axis}"]) for axis in "XYZ" if f"PhysicalSize{axis}" in ome)
    if min(page.resolution) <= 0:
        return ()
    sides = tuple(1 / dots for dots in page.resolution)
    depth = (tiff.imagej_metadata or {}).get("spacing")
    return (*sides, float(depth)) if isinstance(depth, int | float) else sides


def _check_declared_size(tiff: "TiffFile", source: Source, options: ReadOptions) -> None:
    """Refuse from the first page, since reaching the others may mean unpacking the whole file."""
    first = tiff.pages.first
    count = int((tiff.imagej_metadata or {}).get("images", 1))
    if _array_shape(first):
        count = math.prod(_array_shape(first)) // first.size
    elif source.depth and source.size and first.compression == 1:
        count = max(count, int(source.size / _ROOM_FOR_TAGS / first.nbytes))
    options.check_limit((count, *_plane(first)) if count > 1 else _plane(first), source.name)


def _pages_of_one_size(tiff: "TiffFile", name: str, options: ReadOptions) -> tuple[list["TiffPage"], list[str]]:
    """Those that hold most of the file's sites, and a note on the rest."""
    by_size: dict[Shape, list[TiffPage]] = defaultdict(list)
    previews = 0
    for page in tiff.pages:
        if page.index and (page.is_mask or (page.is_reduced and _plane(page) not in by_size)):
            previews += 1
            continue
        alike = by_size[_plane(page)]
        alike.append(page)
        options.check_limit((len(alike), *_plane(page)), f"{name}, as far as it was read,")
    plane = max(by_size, key=lambda size: len(by_size[size]) * math.prod(size))
    pages = by_size.pop(plane)
    skipped = previews + sum(len(others) for others in by_size.values())
    if not skipped:
        return pages, []
    return pages, [f"Skipped {skipped} of {skipped + len(pages)} pages: masks, or not {extent_in_words(plane)}."]


def _check_one_axis_of_pages(axes: str, sizes: Sequence[int], name: str) -> list[str]:
    """`axes` has tifffile's letter for each of the `sizes`. Returns notes."""
    across_pages = [(axis, size) for axis, size in zip(axes, sizes, strict=True) if size > 1 and axis not in "SYX"]
    if len(across_pages) > 1:
        counts = " × ".join(str(size) for _, size in across_pages)
        raise InputError(
            f"{name} holds {counts} slices, as channels or times, but a medium is one stack: "
            "save one of them alone (in Fiji, Image > Duplicate)"
        )
    if across_pages and across_pages[0][0] == "C":  # as ImageJ labels a bare stack
        return ["Read its channels as slices."]
    return []


def _layout(tiff: "TiffFile", pages: list["TiffPage"], name: str) -> tuple[list[_Slice], list[str]]:
    """Every slice in order, and notes."""
    notes: list[str] = []
    stands_for: dict[int, int] = {}  # by page index, how many pages' worth of data follow its tags
    if ome := _ome_attributes(tiff.pages.first):
        depth, channels, times = (int(ome.get(f"Size{axis}", 1)) for axis in "ZCT")
        sizes = depth, channels // pages[0].samplesperpixel, times
        notes += _check_one_axis_of_pages("ZCT", sizes, name)
        if max(sizes) > len(pages):
            notes.append(f"Its metadata lists {max(sizes)} slices, which lie in several files of one folder.")
    for series in tiff.series:
        if _plane(series.keyframe) == _plane(pages[0]):
            notes += _check_one_axis_of_pages(series.axes, series.shape, name)
            if series.is_truncated:
                stands_for[series.keyframe.index] = series.size // series.keyframe.size

    slices: list[_Slice] = []
    for page in pages:
        check_real(np.dtype(page.dtype or "V"), name)
        layers = page.imagedepth
        if _planes_are_slices(page):
            layers = page.samplesperpixel
            notes.append("Read its colour planes as slices, since it was saved from such an array.")
        check_extent((layers, *_plane(page)), f"one page of {name}", "save it with a page for each slice")
        pages_of_data = stands_for.get(page.index, 1)
        slices += [_Slice(page, layer, behind) for behind in range(pages_of_data) for layer in range(layers)]
    return slices, notes


def read_header(source: Source, options: ReadOptions) -> Header:
    import tifffile

    # As OME, tifffile would open every other file that the metadata names.
    tiff = tifffile.TiffFile(source.stream, size=source.size or MOST_UNPACKED_BYTES, is_ome=False)
    source.resources.enter_context(tiff)
    _check_declared_size(tiff, source, options)
    pages, size_notes = _pages_of_one_size(tiff, source.name, options)
    slices, layout_notes = _layout(tiff, pages, source.name)

    @lru_cache(maxsize=1)
    def decode(page: "TiffPage", behind: int) -> np.ndarray:
        """As (layers, y, x, samples)."""
        if behind:
            tiff.filehandle.seek(page.dataoffsets[0] + behind * page.nbytes)
            data = tiff.filehandle.read_array(tiff.byteorder + page.dtype.char, page.size)
        else:
            data = page.asarray()
        planes = data.reshape(page.shaped)  # (separate samples, depth, y, x, interleaved samples)
        if _planes_are_slices(page):
            return planes[:, 0]
        return np.moveaxis(planes, 0, -1).reshape(*planes.shape[1:4], -1)

    def read_slice(z: int) -> Picture:
        page, layer, behind = slices[z]
        return upright(_picture(decode(page, behind)[layer], page, source.name), _orientation(page))

    header = header_of_slices(len(slices), _plane(pages[0]), read_slice, source.name)
    return replace(header, spacing=_spacing(tiff, pages[0])).noting(*size_notes, *layout_notes)
