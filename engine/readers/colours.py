"""Conversion of colours, palettes and transparency to one grey level for each site."""

from dataclasses import replace

import numpy as np

from sierpinski.engine.readers.picture import Picture

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)  # the weights of red, green and blue, by ITU-R BT.601
_PLACE_VALUES = np.array([1 << 16, 1 << 8, 1], np.uint32)  # of red, green and blue in 0xRRGGBB
_MOST_LABEL_COLOURS = 32


def full_scale(dtype: np.dtype) -> float:
    """The value that stands for white, or for fully opaque, in this data type."""
    return np.iinfo(dtype).max if dtype.kind in "ui" else 1.0


def _brightness(rgb: np.ndarray) -> np.ndarray:
    grey = rgb @ _LUMA
    return np.rint(grey).astype(rgb.dtype) if rgb.dtype.kind in "ui" else grey


def brightness_of(colour: int) -> int:
    """The brightness, from 0 to 255, of a colour given as 0xRRGGBB."""
    return int(_brightness(np.array(list(colour.to_bytes(3)), np.uint8)))


def from_channels(channels: np.ndarray, alpha: np.ndarray | None, lossy: bool) -> Picture:
    """Make a greyscale picture from colour channels and any alpha channel.

    `channels` has grey, or red, green and blue, on its last axis.
    """
    opacity = alpha if alpha is not None and (alpha != full_scale(channels.dtype)).any() else None
    if channels.shape[-1] == 1 or (channels == channels[..., :1]).all():
        return Picture(channels[..., 0], lossy=lossy, opacity=opacity)
    colours: frozenset[int] = frozenset()
    if channels.dtype == np.uint8 and not lossy:
        found = np.unique(channels @ _PLACE_VALUES)
        if len(found) <= _MOST_LABEL_COLOURS:
            colours = frozenset(found.tolist())
    note = "Colours were read by their brightness."
    return Picture(_brightness(channels), (note,), lossy, coloured=True, colours=colours, opacity=opacity)


def from_palette(indices: np.ndarray, rgb: np.ndarray, alpha: np.ndarray | None = None) -> Picture:
    """Make a greyscale picture from palette indices.

    `rgb` is the palette as uint8 (entries, 3), and `alpha` each entry's opacity.
    """
    used = np.flatnonzero(np.bincount(indices.ravel()))
    entries = from_channels(rgb[used], None if alpha is None else alpha[used], lossy=False)
    levels = np.zeros(len(rgb), np.uint8)
    levels[used] = entries.values
    return replace(
        entries,
        values=levels[indices],
        coloured=True,
        indices=indices,
        palette=dict(zip(used.tolist(), (rgb[used] @ _PLACE_VALUES).tolist(), strict=True)),
        opacity=None if alpha is None or entries.opacity is None else alpha[indices],
    )


def on_backdrop(picture: Picture) -> Picture:
    """Composite a picture's transparent sites onto white, as viewers do, or onto black if white would hide it."""
    if picture.opacity is None:
        return picture
    grey, white = picture.values, full_scale(picture.values.dtype)
    drawn_in_white = (grey[picture.opacity > 0] == white).all()
    backdrop = 0 if drawn_in_white else white
    share = picture.opacity / np.float32(white)
    blended = grey * share + backdrop * (1 - share)
    if grey.dtype.kind in "ui":
        blended += 0.5  # so that the conversion rounds
    flattened = replace(picture, values=blended.astype(grey.dtype), opacity=None)
    return flattened.noting(f"Transparent pixels were read as {'black' if drawn_in_white else 'white'}.")


def equally_bright(colours: frozenset[int]) -> tuple[int, int] | None:
    """Two colours that brightness cannot tell apart, if there are any."""
    by_brightness: dict[int, int] = {}
    for colour in sorted(colours):
        first = by_brightness.setdefault(brightness_of(colour), colour)
        if first != colour:
            return first, colour
    return None
