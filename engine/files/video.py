"""Encoding of rendered frames as MP4, GIF or PNG."""

from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from sierpinski.engine.errors import InputError, number, whole
from sierpinski.engine.files.disk import Pathlike, check_writable, replacing
from sierpinski.engine.modes import LONGEST_SECONDS, SHORTEST_SECONDS

if TYPE_CHECKING:
    from av import VideoFrame
    from av.container import OutputContainer

SUFFIXES = (".mp4", ".gif", ".png")
LARGEST = 4096
USUAL_FPS = {".mp4": 30, ".gif": 20, ".png": 30, ".pptx": 24, ".pdf": 24}
FILM_RATE_FACTOR, DECK_RATE_FACTOR = 18, 22  # x264's CRF: a higher one makes a smaller file, of lower quality
_NARROWEST, _LOWEST = 160, 120  # pixels
_GIF_COLOURS = 96
_PALETTE_ENTRIES = 256
_BT709 = 1  # FFmpeg's code for its colour space, its primaries and its transfer curve
_LIMITED_RANGE = 1


def check_size(size: tuple[int, int]) -> None:
    """Refuse a (width, height) in pixels that is too small or too large."""
    width, height = size
    whole("the width", width, _NARROWEST, LARGEST)
    whole("the height", height, _LOWEST, LARGEST)


def check_seconds(seconds: float) -> None:
    number("the number of seconds", seconds, SHORTEST_SECONDS, LONGEST_SECONDS)


def check_even(size: tuple[int, int]) -> None:
    width, height = size
    if width % 2 or height % 2:
        raise InputError(f"an MP4 needs an even width and height, not {width}x{height}")


def check_film(path: Pathlike, size: tuple[int, int], seconds: float) -> None:
    """Refuse a film that could not be written, before any of it is drawn."""
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"the output must end in {', '.join(SUFFIXES)}, not {Path(path).name!r}")
    check_size(size)
    check_seconds(seconds)
    if suffix == ".mp4":
        check_even(size)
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
    """One stream of video in an open file. A frame is encoded in `thread` while the next one is drawn."""

    def __init__(
        self, container: "OutputContainer", size: tuple[int, int], fps: int, rate_factor: int, thread: Executor
    ) -> None:
        gif = container.format.name == "gif"
        self._container, self._thread = container, thread
        self._encoding: Future[None] | None = None
        self._fps = fps
        self._frames = 0
        self._convert = _gif_frame if gif else _mp4_frame
        if gif:
            self._stream = container.add_stream("gif", rate=fps)
            codec = self._stream.codec_context
            codec.pix_fmt = "pal8"
        else:
            options = {"crf": str(rate_factor), "preset": "veryfast"}
            self._stream = container.add_stream("libx264", rate=fps, options=options)
            codec = self._stream.codec_context
            codec.pix_fmt = "yuv420p"
            # Tag the colour space, or presentation programs shift the colours.
            codec.colorspace = codec.color_primaries = codec.color_trc = _BT709
            codec.color_range = _LIMITED_RANGE
        codec.width, codec.height = size

    def add(self, rgb: np.ndarray) -> None:
        """Encode one frame, given as uint8 RGB (height, width, 3), which must not be changed afterwards."""
        self._wait()
        self._encoding = self._thread.submit(self._encode, rgb)

    def _wait(self) -> None:
        if self._encoding:
            self._encoding.result()

    def _encode(self, rgb: np.ndarray) -> None:
        frame = self._convert(np.ascontiguousarray(rgb))
        frame.pts = self._frames
        frame.time_base = Fraction(1, self._fps)
        self._frames += 1
        self._container.mux(self._stream.encode(frame))

    def finish(self) -> None:
        """Write the frames that the encoder still holds."""
        self._wait()
        self._container.mux(self._stream.encode(None))


@contextmanager
def encoding(file: Path, kind: str, size: tuple[int, int], fps: int, rate_factor: int) -> Iterator[_Encoder]:
    """Write a "gif" or an "mp4" straight to `file`: yield an encoder whose `add` takes frames of that (width, height).

    FFmpeg's errors are raised as OSError.
    """
    try:
        import av
    except ImportError:
        raise InputError("films need the package av, which is not installed here: try pip install av") from None
    options = {"movflags": "+faststart"} if kind == "mp4" else {}
    try:
        with av.open(str(file), "w", kind, options) as container, ThreadPoolExecutor(1, "encoder") as thread:
            encoder = _Encoder(container, size, fps, rate_factor, thread)
            yield encoder
            encoder.finish()
    except av.FFmpegError as error:
        raise OSError(error.errno, error.strerror) from None


@contextmanager
def film_writer(path: Pathlike, size: tuple[int, int], fps: int) -> Iterator[_Encoder]:
    """Open a video file, and yield an encoder whose `add` takes frames of that (width, height).

    The file appears only if the block finishes.
    """
    kind = "gif" if Path(path).suffix.lower() == ".gif" else "mp4"
    with replacing(path) as temporary, encoding(temporary, kind, size, fps, FILM_RATE_FACTOR) as encoder:
        yield encoder
