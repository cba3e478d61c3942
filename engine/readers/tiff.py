"""TIFF, through tifffile. A stack is its pages of one size, in page order, whatever series they fall into."""

import html
import json
import math
import re
import struct
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.connectivity import Clusters
from sierpinski.engine.media.voxels import check_extent, extent_in_words
from sierpinski.engine.readers.colours import from_channels, from_palette
from sierpinski.engine.readers.damage import damaged
from sierpinski.engine.readers.options import ReadOptions, Shape, choose_dataset
from sierpinski.engine.readers.picture import Header, Picture, check_real, picture_of
from sierpinski.engine.readers.sources import MOST_UNPACKED_BYTES, Source
from sierpinski.engine.readers.stacks import header_of_slices, upright, upright_shape

if TYPE_CHECKING:
    from tifffile import TiffFile, TiffPage

Attributes = dict[str, str]  # of an element of OME's XML

_PHOTOMETRIC_TAG, _ORIENTATION_TAG = 262, 274
_MIN_IS_WHITE, _MIN_IS_BLACK, _RGB, _PALETTE, _CMYK, _YCBCR = 0, 1, 2, 3, 5, 6
_LAB = (8, 9, 10)
_JPEG = (6, 7, 33007, 34892)  # compressions
_ALPHA = (1, 2)  # kinds of extra sample; 0 is unspecified
_ROOM_FOR_TAGS = 1.05  # the allowed ratio of a file's size to that of its pixel data


class _Slice(NamedTuple):
    """Where one slice of the stack is stored."""

    page: "TiffPage"
    layer: int = 0  # among the page's own planes
    behind: int = 0  # how many pages' worth of data lie before it, in a stack that has tags for its first page alone


def _photometric(page: "TiffPage") -> int:
    """A page's photometric interpretation, which is min-is-black or RGB if it has no tag.

    With no tag, tifffile says min-is-white, but the programs that leave it out mean the opposite.
    """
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
    """Whether a page's colour planes are really slices, as when tifffile stores a stack of 3 or 4 slices."""
    return page.axes == "SYX" and _array_shape(page) == page.shape


def _picture(samples: np.ndarray, page: "TiffPage", name: str) -> Picture:
    """Make a picture from one slice's samples (y, x, samples)."""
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
    """Decide which value conducts in an ambiguous one-bit TIFF page.

    tifffile writes the same bytes for a flat boolean array and for a one-bit picture in which 0 is white.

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


def _ome_images(tiff: "TiffFile") -> dict[str, Attributes]:
    """The attributes of each image's pixels, by its name. Empty unless the file is OME."""
    images: dict[str, Attributes] = {}
    for tag, text in re.findall(r"<(?:\w+:)?(Image|Pixels)\s([^>]*)>", tiff.pages.first.description):
        attributes = {key: html.unescape(value) for key, value in re.findall(r'(\w+)="([^"]*)"', text)}
        if tag == "Image":
            name = attributes.get("Name", "")
            images[name if name and name not in images else f"image {len(images) + 1}"] = {}
        elif images:
            images[next(reversed(images))] = attributes
    return images


def _ome_sizes(ome: Attributes, page: "TiffPage") -> tuple[int, int, int]:
    """The number of pages that an OME image has along Z, C and T."""
    depth, channels, times = (int(ome.get(f"Size{axis}", 1)) for axis in "ZCT")
    return depth, max(1, channels // page.samplesperpixel), times


def _pages_by_image(tiff: "TiffFile", images: dict[str, Attributes]) -> dict[str, range]:
    """For an OME file that holds several volumes, the pages of each. Otherwise, empty."""
    counts = [math.prod(_ome_sizes(ome, tiff.pages.first)) for ome in images.values()]
    if len(counts) < 2 or max(counts) == 1 or sum(counts) != len(tiff.pages):
        return {}
    return {name: range(end - count, end) for name, count, end in zip(images, counts, accumulate(counts), strict=True)}


def _spacing(tiff: "TiffFile", page: "TiffPage", ome: Attributes) -> tuple[float, ...]:
    if "PhysicalSizeX" in ome and "PhysicalSizeY" in ome:
        return tuple(float(ome[f"PhysicalSize{axis}"]) for axis in "XYZ" if f"PhysicalSize{axis}" in ome)
    if min(page.resolution) <= 0:
        return ()
    sides = tuple(1 / dots for dots in page.resolution)
    depth = (tiff.imagej_metadata or {}).get("spacing")
    return (*sides, float(depth)) if isinstance(depth, int | float) else sides


def _is_last(tiff: "TiffFile", page: "TiffPage") -> bool:
    """Whether the page's tags are complete, and say that no page follows.

    tifffile stops at a broken link in silence.
    """
    layout, file = tiff.tiff, tiff.filehandle
    file.seek(page.offset)
    (tag_count,) = struct.unpack(layout.tagnoformat, file.read(layout.tagnosize))
    file.seek(page.offset + layout.tagnosize + tag_count * layout.tagsize)
    return file.read(layout.offsetsize) == bytes(layout.offsetsize)


def _check_declared_size(tiff: "TiffFile", source: Source, options: ReadOptions) -> None:
    """Raise InputError if the first page shows the stack to be too large.

    Only that page is read, since reaching the others may mean unpacking the whole file.
    """
    first = tiff.pages.first
    count = int((tiff.imagej_metadata or {}).get("images", 1))
    if _array_shape(first):
        count = math.prod(_array_shape(first)) // first.size
    elif source.depth and source.size and first.compression == 1:
        count = max(count, int(source.size / _ROOM_FOR_TAGS / first.nbytes))
    options.check_limit((count, *_plane(first)) if count > 1 else _plane(first), source.name)


def _all_pages(tiff: "TiffFile", name: str) -> Iterator["TiffPage"]:
    seen: set[int] = set()
    for page in tiff.pages:
        if page.offset in seen:  # a truncated link may lead back to an earlier page
            raise damaged(name)
        seen.add(page.offset)
        yield page
    if not _is_last(tiff, page):
        raise damaged(name)


def _pages_of_one_size(
    candidates: Iterable["TiffPage"], name: str, options: ReadOptions
) -> tuple[list["TiffPage"], list[str]]:
    """The pages of the size that holds the most sites, and a note on any that were skipped."""
    by_size: dict[Shape, list[TiffPage]] = defaultdict(list)
    previews = 0
    for page in candidates:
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
    """Raise InputError if the pages vary along more than one axis, such as depth and channel.

    `axes` has tifffile's letter for each of the `sizes`. Returns notes.
    """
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


def _layout(tiff: "TiffFile", pages: list["TiffPage"], ome: Attributes, name: str) -> tuple[list[_Slice], list[str]]:
    """Where each slice of the stack is stored, in order, and notes on the layout."""
    notes: list[str] = []
    stands_for: dict[int, int] = {}  # by page index, how many pages' worth of data follow its tags
    if ome:
        sizes = _ome_sizes(ome, pages[0])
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
    if len(slices) < int((tiff.imagej_metadata or {}).get("images", 1)):
        raise damaged(name)
    return slices, notes


def _with_declared_axes(header: Header, tiff: "TiffFile") -> Header:
    """Transpose a header to z, y, x if tifffile recorded the array's axes in another order."""
    axes = tiff.series[0].axes
    if axes == "ZYX" or sorted(axes) != ["X", "Y", "Z"] or header.shape != tiff.series[0].shape:
        return header
    return header.transposed(tuple(map(axes.index, "ZYX"))).noting(f"Its axes are declared as {axes}, and read so.")


def read_header(source: Source, options: ReadOptions) -> Header:
    import tifffile

    # As OME, tifffile would open every other file that the metadata names.
    tiff = tifffile.TiffFile(source.stream, size=source.size or MOST_UNPACKED_BYTES, is_ome=False)
    source.resources.enter_context(tiff)
    _check_declared_size(tiff, source, options)
    images, candidates = _ome_images(tiff), _all_pages(tiff, source.name)
    ome, chosen = next(iter(images.values()), {}), None
    if volumes := _pages_by_image(tiff, images):
        sizes = {name: f"{len(indices)} slices" for name, indices in volumes.items()}
        chosen = choose_dataset(sizes, options.dataset, source.name)
        ome, candidates = images[chosen], (page for page in candidates if page.index in volumes[chosen])
    pages, size_notes = _pages_of_one_size(candidates, source.name, options)
    slices, layout_notes = _layout(tiff, pages, ome, source.name)

    @lru_cache(maxsize=1)
    def decode(page: "TiffPage", behind: int) -> np.ndarray:
        """Decode one page's data, as (layers, y, x, samples)."""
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
    header = _with_declared_axes(header, tiff).noting(*size_notes, *layout_notes)
    return replace(header, spacing=_spacing(tiff, pages[0], ome), datasets=tuple(volumes), dataset=chosen)
