"""Encoding of rendered frames as MP4, GIF or PNG."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sierpinski.engine.errors import InputError, number, whole
from sierpinski.engine.files.disk import Pathlike, check_writable, replacing

if TYPE_CHECKING:
    from av import VideoFrame
    from av.container import OutputContainer

SUFFIXES = (".mp4", ".gif", ".png")
LARGEST = 4096
LONGEST_SECONDS = 600
USUAL_FPS = {".mp4": 30, ".gif": 20, ".png": 30}
_NARROWEST, _LOWEST = 160, 120  # pixels
_SHORTEST_SECONDS = 0.1
_GIF_COLOURS = 96
_PALETTE_ENTRIES = 256
_BT709 = 1  # FFmpeg's code for its colour space, its primaries and its transfer curve
_LIMITED_RANGE = 1


def check_size(size: tuple[int, int]) -> None:
    """Refuse a (width, height) in pixels that is too small or too large."""
    width, height = size
    whole("the width", width, _NARROWEST, LARGEST)
    whole("the height", height, _LOWEST, LARGEST)


def check_film(path: Pathlike, size: tuple[int, int], seconds: float) -> None:
    """Refuse a film that could not be written, before any of it is drawn."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"the output must end in {', '.join(SUFFIXES)}, not {Path(path).name!r}")
    check_size(size)
    number("the number of seconds", seconds, _SHORTEST_SECONDS, LONGEST_SECONDS)
    width, height = size
    if suffix == ".mp4" and (width % 2 or height % 2):
        raise InputError(f"an MP4 needs an even width and height, not {width}x{height}")
    check_writable(path)


def _mp4_frame(rgb: np.ndarray) -> "VideoFrame":
    import av

    frame = av.VideoFrame.from_ndarray(rgb, format="rgb24")
    return frame.reformat(format="yuv420p", dst_colorspace="ITU709", dst_color_range="MPEG")


def _gif_frame(rgb: np.ndarray) -> "VideoFrame":
    import av
    from PIL import Image

    indexed = Image.fromarray(rgb).quantize(_GIF_COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    colours = np.array(indexed.getpalette(), np.uint8).reshape(-1, 3)
    argb = np.full((_PALETTE_ENTRIES, 4), 255, np.uint8)
    argb[: len(colours), 1:] = colours
    return av.VideoFrame.from_ndarray((np.asarray(indexed), argb), format="pal8")  # type: ignore[arg-type]


class _Encoder:
    """One stream of video in an open file."""

    def __init__(self, container: "OutputContainer", size: tuple[int, int], fps: int, gif: bool) -> None:
        self._container = container
        self._fps = fps
        self._frames = 0
        self._convert = _gif_frame if gif else _mp4_frame
        if gif:
            self._stream = container.add_stream("gif", rate=fps)
            codec = self._stream.codec_context
            codec.pix_fmt = "pal8"
        else:
            self._stream = container.add_stream("libx264", rate=fps, options={"crf": "18", "preset": "veryfast"})
            codec = self._stream.codec_context
            codec.pix_fmt = "yuv420p"
            # Tag the colour space, or presentation programs shift the colours.
            codec.colorspace = codec.color_primaries = codec.color_trc = _BT709
            codec.color_range = _LIMITED_RANGE
        codec.width, codec.height = size

    def add(self, rgb: np.ndarray) -> None:
        """Encode one frame, given as uint8 RGB (height, width, 3)."""
        frame = self._convert(np.ascontiguousarray(rgb))
        frame.pts = self._frames
        frame.time_base = Fraction(1, self._fps)
        self._frames += 1
        self._container.mux(self._stream.encode(frame))

    def finish(self) -> None:
        """Write the frames that the encoder still holds."""
        self._container.mux(self._stream.encode(None))


@contextmanager
def film_writer(path: Pathlike, size: tuple[int, int], fps: int) -> Iterator[_Encoder]:
    """Open a video file, and yield an encoder whose `add` takes frames of that (width, height).

    The file appears only if the block finishes.
    """
    try:
        import av
    except ImportError:
        raise InputError("films need the package av, which is not installed here: try pip install av") from None
    gif = Path(path).suffix.lower() == ".gif"
    options = {} if gif else {"movflags": "+faststart"}
    try:
        with replacing(path) as temporary, av.open(str(temporary), "w", options=options) as container:
            encoder = _Encoder(container, size, fps, gif=gif)
            yield encoder
            encoder.finish()
    except av.FFmpegError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
