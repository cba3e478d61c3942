"""Pictures and stacks, read into one array of grey levels. Sizes are checked from headers first."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import Pathlike, cause
from sierpinski.engine.files.tables import read_table
from sierpinski.engine.media.voxels import check_extent

IMAGES = (".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff")
TABLES = (".csv", ".tsv", ".txt", ".dat")
SUFFIXES = (*IMAGES, ".npy", *TABLES)


@dataclass(frozen=True, eq=False)
class Picture:
    values: np.ndarray  # [z,] y, x
    notes: tuple[str, ...] = ()  # whatever was done to the file's contents
    lossy: bool = False
    high_is_dark: bool = False
    # Until the slices are stacked, since these must be judged over the whole:
    cover: np.ndarray | None = None  # opacity, in the type of `values`
    colours: frozenset[int] = frozenset()  # as 0xRRGGBB, if there are so few that they are labels


def _full(dtype: np.dtype) -> float:
    return np.iinfo(dtype).max if dtype.kind in "ui" else 1.0


def _brightness(colours: np.ndarray) -> np.ndarray:
    grey = colours[..., :3] @ np.array([0.299, 0.587, 0.114], np.float32)
    return np.rint(grey).astype(colours.dtype) if colours.dtype.kind in "ui" else grey


def _grey(colours: np.ndarray, alpha: np.ndarray | None, lossy: bool) -> Picture:
    """From channels on the last axis: one, or red, green and blue."""
    cover = alpha if alpha is not None and (alpha != _full(colours.dtype)).any() else None
    if (colours == colours[..., :1]).all():
        return Picture(colours[..., 0], (), lossy, cover=cover)
    labels = np.unique(colours @ np.array([1 << 16, 1 << 8, 1], np.uint32)) if colours.dtype == np.uint8 else ()
    few = frozenset(map(int, labels if len(labels) <= 32 and not lossy else ()))
    return Picture(_brightness(colours), ("Colours were read by their brightness.",), lossy, False, cover, few)


def _finished(picture: Picture, name: str) -> Picture:
    levels: dict[int, int] = {}
    for colour in sorted(picture.colours):
        level = int(_brightness(np.array(list(colour.to_bytes(3)), np.uint8)))
        if (other := levels.setdefault(level, colour)) != colour:
            raise InputError(f"{name} has the equally bright colours #{other:06x} and #{colour:06x}: recolour one")
    if picture.cover is None:
        return picture
    # On white, as viewers show it, unless that would hide what is drawn.
    grey, full = picture.values, _full(picture.values.dtype)
    backdrop, cover = 0 if (grey[picture.cover > 0] == full).all() else full, picture.cover / np.float32(full)
    values = (grey * cover + backdrop * (1 - cover) + 0.5 * (full > 1)).astype(grey.dtype)
    note = f"Transparent pixels were read as {'white' if backdrop else 'black'}."
    return _noting(replace(picture, values=values, cover=None), note)


def _with_pillow(path: Path, copies: int) -> Picture:
    from PIL import Image, ImageOps

    limit, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None  # ours is checked below
    try:
        with Image.open(path, formats=("PNG", "JPEG", "BMP")) as image:
            lossy = image.format in ("JPEG", "MPO")
            frames = 1 if lossy else getattr(image, "n_frames", 1)
            check_extent(tuple(n for n in (copies * frames, *image.size[::-1]) if n > 1), path.name)
            slices = []
            for frame in range(frames):
                image.seek(frame)
                upright = ImageOps.exif_transpose(image)
                plain = upright.mode in ("1", "L") and "transparency" not in upright.info
                if plain or upright.mode.startswith(("I", "F")):
                    slices.append(Picture(np.asarray(upright.convert("L") if plain else upright), (), lossy))
                else:
                    rgba = np.asarray(upright.convert("RGBA"))
                    slices.append(_grey(rgba[..., :3], rgba[..., 3], lossy))
            turned = image.getexif().get(274, 1) != 1
    finally:
        Image.MAX_IMAGE_PIXELS = limit
    picture = _stacked(slices) if frames > 1 else slices[0]
    return _noting(picture, "Turned upright, as its orientation tag asks.") if turned else picture


def _noting(picture: Picture, *notes: str) -> Picture:
    return replace(picture, notes=(*picture.notes, *notes))


def _upright(values: np.ndarray, orientation: int) -> np.ndarray:
    values = values[..., ::-1] if orientation in (2, 3, 7, 8) else values
    values = values[..., ::-1, :] if orientation in (3, 4, 6, 7) else values
    return values.swapaxes(-1, -2) if orientation > 4 else values


def _with_tifffile(path: Path, copies: int) -> Picture:
    import tifffile

    with tifffile.TiffFile(path) as tiff:
        series, page = tiff.series[0], tiff.series[0].keyframe
        parts = [other for other in tiff.series if other.shape == series.shape]  # saved a page at a time
        axes, shape = "Q" + series.axes, (len(parts), *series.shape)
        notes = [] if len(parts) == len(tiff.series) else ["Skipped pages of another size."]
        if series.kind == "shaped" and series.axes == "SYX":
            axes = "QZYX"  # tifffile stores a stack of 3 or 4 slices as planes of colour
            notes.append(f"Read its {shape[1]} colour planes as slices, since it was saved from such an array.")
        sizes = [n for axis, n in zip(axes, shape, strict=True) if axis not in "SC" and n > 1]
        check_extent(tuple(n for n in (copies, *sizes) if n > 1), path.name)
        if "C" in axes and shape[axes.index("C")] > 1 and len(sizes) == 2:
            axes = axes.replace("C", "Z")  # as ImageJ labels a bare stack
            notes.append("Read its channels as slices.")
        values = np.stack([part.asarray() for part in parts])
        kind, lossy = page.photometric.name, "JPEG" in page.compression.name
        orientation, palette = int(page.tags.valueof(274, 1)), page.colormap
    if kind == "PALETTE" and palette is not None:
        colours = (palette.T >> (8 if palette.max() > 255 else 0)).astype(np.uint8)
        used = np.flatnonzero([(values == i).any() for i in range(256)]) if len(colours) == 256 else slice(None)
        levels = np.zeros(len(colours), np.uint8)
        shown = _grey(colours[used], None, lossy)
        levels[used] = shown.values
        picture = replace(shown, values=levels[values.view(np.uint8) if values.dtype == bool else values])
    elif "S" in axes:
        channels = np.moveaxis(values, axes.index("S"), -1)
        count = 3 if channels.shape[-1] >= 3 else 1
        if kind == "SEPARATED":
            raise InputError(f"{path.name} is a CMYK picture: save it as greyscale or RGB")
        picture = _grey(channels[..., :count], channels[..., count] if channels.shape[-1] > count else None, lossy)
    else:
        picture = Picture(values * np.uint8(255) if values.dtype == bool and copies > 1 else values, (), lossy)
    if orientation != 1:
        notes.append("Turned upright, as its orientation tag asks.")
    cover = None if picture.cover is None else _upright(picture.cover, orientation)
    picture = replace(
        picture, values=_upright(picture.values, orientation), cover=cover, high_is_dark=kind == "MINISWHITE"
    )
    return _noting(picture, *notes)


def _with_numpy(path: Path, copies: int) -> Picture:
    with path.open("rb") as stream:
        first = np.lib.format.read_magic(stream) == (1, 0)
        shape, _, dtype = (np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0)(
            stream
        )
    if dtype.kind not in "buif":
        raise InputError(f"{path.name} holds {dtype} values, not real numbers")
    check_extent(shape if copies == 1 else (copies, *shape), path.name)
    return Picture(np.load(path, allow_pickle=False))


def _stacked(slices: list[Picture]) -> Picture:
    mixed = len({picture.high_is_dark for picture in slices}) > 1
    planes = [~p.values if mixed and p.high_is_dark else p.values for p in slices]
    notes = tuple(dict.fromkeys(note for picture in slices for note in picture.notes))
    cover = None
    if any(p.cover is not None for p in slices):
        cover = np.stack(
            [np.full_like(p.values, _full(p.values.dtype)) if p.cover is None else p.cover for p in slices]
        )
    lossy, colours = any(p.lossy for p in slices), frozenset().union(*(p.colours for p in slices))
    return Picture(np.stack(planes), notes, lossy, slices[0].high_is_dark and not mixed, cover, colours)


def _natural(path: Path) -> list[tuple[str, float]]:
    """A point between digits is a decimal point if it is the name's only one."""
    digits = r"\d*\.?\d+" if len(re.findall(r"\d\.\d", path.stem)) == 1 == path.stem.count(".") else r"\d+"
    parts = re.split(f"({digits})", path.stem.lower())
    return [(text, float(number)) for text, number in zip(parts[::2], [*parts[1::2], -1], strict=True)]


def _folder(path: Path) -> Picture:
    visible = sorted((p for p in path.iterdir() if p.is_file() and not p.name.startswith(".")), key=_natural)
    kinds = ([p for p in visible if p.suffix.lower() in kind] for kind in (IMAGES, (".npy",), TABLES))
    files = next((kind for kind in kinds if kind), None)
    if not files:
        raise InputError(f"the folder {path.name} holds no slices ({', '.join(SUFFIXES)})")
    slices: list[Picture] = []
    for file in files:
        slices.append(_file(file, len(files)))
        shape, wanted = slices[-1].values.shape, slices[0].values.shape
        if len(shape) != 2 or shape != wanted:
            found = "×".join(map(str, shape[::-1]))
            raise InputError(f"{file.name} is {found}, but each slice must be {wanted[-1]}×{wanted[-2]}")
    notes = [f"Stacked {len(files)} slices, from {files[0].name} to {files[-1].name}."]
    if others := [p.name for p in visible if p not in files]:
        notes.append(f"Skipped {', '.join(others[:3])}{' and others' * (len(others) > 3)}.")
    return _noting(_stacked(slices), *notes) if len(files) > 1 else slices[0]


@contextmanager
def _damage_reported(path: Path) -> Iterator[None]:
    """Decoders raise all kinds of errors on a damaged file, and tifffile only logs some."""
    logged: list[str] = []

    def catch(record: logging.LogRecord) -> bool:
        logged.extend([record.getMessage()] * (record.levelno >= logging.ERROR))
        return False

    logging.getLogger("tifffile").addFilter(catch)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"cannot read {path.name}: {cause(error)}") from None
    finally:
        logging.getLogger("tifffile").removeFilter(catch)
    if logged:
        raise InputError(f"cannot read {path.name}, which is damaged or cut short: {logged[0].split('> ')[-1]}")


def _file(path: Path, copies: int = 1) -> Picture:
    with _damage_reported(path):
        with path.open("rb") as stream:
            magic = stream.read(6)
        if not magic:
            raise InputError(f"{path.name} is empty")
        if magic[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
            picture = _with_tifffile(path, copies)
        elif magic == b"\x93NUMPY":
            picture = _with_numpy(path, copies)
        elif path.suffix.lower() in TABLES:
            table, notes = read_table(path)
            picture = Picture(table, tuple(notes))
        elif magic.startswith((b"\x89PNG", b"\xff\xd8", b"BM")):
            picture = _with_pillow(path, copies)
        else:
            raise InputError(f"{path.name} is not a PNG, JPEG, BMP, TIFF or .npy file, nor a .csv or .txt table")
    values = picture.values
    while values.ndim > 2 and 1 in values.shape:
        values = values.squeeze(values.shape.index(1))
    if values.ndim not in (2, 3) or not values.size:
        raise InputError(f"{path.name} has the shape {values.shape}, but a medium has 2 or 3 dimensions")
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        raise InputError(f"{path.name} holds values that are not numbers (NaN or infinity)")
    cover = None if picture.cover is None else picture.cover.reshape(values.shape)
    return replace(picture, values=values.astype(np.uint8) if values.dtype == bool else values, cover=cover)


def read_picture(path: Pathlike) -> Picture:
    path = Path(path)
    with _damage_reported(path):
        return _finished(_folder(path) if path.is_dir() else _file(path), path.name)
