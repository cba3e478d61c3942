"""PNG, JPEG, BMP, GIF and PNM, through Pillow. The frames of an animation are slices."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sierpinski.engine.readers.colours import from_channels, from_palette, full_scale
from sierpinski.engine.readers.options import ReadOptions
from sierpinski.engine.readers.picture import Header, Picture
from sierpinski.engine.readers.sources import Source
from sierpinski.engine.readers.stacks import header_of_slices, upright, upright_shape

if TYPE_CHECKING:
    from PIL.Image import Image

_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "PPM")
_ORIENTATION_TAG = 274
_PALETTE_ENTRIES = 256
_PNM_HEADER_BYTES = 4096
_MOST_PNM_BYTES_A_SITE = 3


@contextmanager
def _pillow_settings() -> Iterator[None]:
    """Within the block, lift Pillow's size limit in favour of ours, and keep the palette of a GIF's later frames."""
    from PIL import GifImagePlugin, Image

    limit, strategy = Image.MAX_IMAGE_PIXELS, GifImagePlugin.LOADING_STRATEGY
    Image.MAX_IMAGE_PIXELS = None
    GifImagePlugin.LOADING_STRATEGY = GifImagePlugin.LoadingStrategy.RGB_AFTER_DIFFERENT_PALETTE_ONLY
    try:
        yield
    finally:
        Image.MAX_IMAGE_PIXELS, GifImagePlugin.LOADING_STRATEGY = limit, strategy


def _paletted(image: "Image") -> Picture:
    swatch = image.resize((_PALETTE_ENTRIES, 1))  # it keeps the palette and the transparency
    swatch.putdata(range(_PALETTE_ENTRIES))
    rgba = np.asarray(swatch.convert("RGBA"))[0]
    return from_palette(np.asarray(image), rgba[:, :3], rgba[:, 3])


def _frame(image: "Image", lossy: bool) -> Picture:
    if image.mode == "P":
        return _paletted(image)
    if image.mode.startswith(("I", "F")):
        return Picture(np.asarray(image), lossy=lossy)
    if image.mode in ("1", "L") and "transparency" not in image.info:
        return Picture(np.asarray(image.convert("L")), lossy=lossy, one_bit=image.mode == "1")
    rgba = np.asarray(image.convert("RGBA"))
    return from_channels(rgba[..., :3], rgba[..., 3], lossy)


def _as_pnm_stores_it(picture: Picture, header: bytes) -> Picture:
    """Restore the values that a PGM or PBM file stores.

    Pillow stretches a PGM's values to the full scale, and reverses a PBM's, in which 1 is black.
    """
    words = re.sub(rb"#[^\r\n]*", b" ", header).split()
    if words[0] in (b"P1", b"P4"):
        return replace(picture, values=(picture.values == 0).astype(np.uint8), high_is_dark=True)
    if words[0] in (b"P2", b"P5"):
        highest = int(words[3])
        stored_type = np.dtype(np.uint8 if highest <= np.iinfo(np.uint8).max else np.uint16)
        if highest != full_scale(stored_type):
            values = np.rint(picture.values * np.float32(highest / full_scale(stored_type)))
            return replace(picture, values=values.astype(stored_type))
    return picture


def _holds_another_pnm(source: Source, sites: int) -> bool:
    """Whether a PNM file holds a second picture: that is, whether its signature and size appear again further on."""
    data = source.start(_PNM_HEADER_BYTES + _MOST_PNM_BYTES_A_SITE * sites)
    header = re.match(rb"P\d\s+\d+\s+\d+\s", data)
    return header is not None and header[0] in data[header.end() :]


def _orientation(image: "Image") -> int:
    if image.format == "PNG" and "exif" not in image.info:
        return 1  # to look further, Pillow would decode the picture, whose size is not checked yet
    value = image.getexif().get(_ORIENTATION_TAG, 1)
    return value if isinstance(value, int) else 1


def read_header(source: Source, options: ReadOptions) -> Header:
    from PIL import Image

    start = source.start(_PNM_HEADER_BYTES)
    source.resources.enter_context(_pillow_settings())
    image = source.resources.enter_context(Image.open(source.stream, formats=_FORMATS))
    options.check_limit(image.size[::-1], source.name)
    lossy = image.format in ("JPEG", "MPO")
    count = 1 if lossy else getattr(image, "n_frames", 1)
    orientation = _orientation(image)
    durations = set()

    def read_slice(z: int) -> Picture:
        image.seek(z)
        picture = _frame(image, lossy)
        if image.format == "PPM":
            picture = _as_pnm_stores_it(picture, start)
            if _holds_another_pnm(source, picture.values.size):
                picture = picture.noting("More pictures follow the first in this file: they were skipped.")
        durations.add(image.info.get("duration"))
        if len(durations) > 1:
            picture = picture.noting("Its frames last unequal times: identical slices may have been merged in saving.")
        return upright(picture, orientation)

    header = header_of_slices(count, upright_shape(image.size[::-1], orientation), read_slice, source.name)
    resolution = image.info.get("dpi") or image.info.get("aspect") or (0, 0)
    if min(resolution) > 0:
        header = replace(header, spacing=tuple(1 / float(dots) for dots in resolution))
    return header
