"""Frames to MP4, GIF or PNG."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from sierpinski.engine.errors import InputError, number, whole
from sierpinski.engine.files.disk import Pathlike, check_writable, replacing

SUFFIXES = (".mp4", ".gif", ".png")
LARGEST = 4096
LONGEST_SECONDS = 600
USUAL_FPS = {".mp4": 30, ".gif": 20, ".png": 30}


def check_size(size: tuple[int, int]) -> None:
    whole("the width", size[0], 160, LARGEST)
    whole("the height", size[1], 120, LARGEST)


def check_film(path: Pathlike, size: tuple[int, int], seconds: float) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"the output must end in {', '.join(SUFFIXES)}, not {Path(path).name!r}")
    check_size(size)
    number("the number of seconds", seconds, 0.1, LONGEST_SECONDS)
    if suffix == ".mp4" and (size[0] % 2 or size[1] % 2):
        raise InputError(f"an MP4 needs an even width and height, not {size[0]}x{size[1]}")
    check_writable(path)


class _Encoder:
    def __init__(self, container: Any, gif: bool, size: tuple[int, int], fps: int) -> None:
        self._container, self._gif, self._fps, self._count = container, gif, fps, 0
        options = {} if gif else {"crf": "18", "preset": "veryfast"}
        self._stream = container.add_stream("gif" if gif else "libx264", rate=fps, options=options)
        codec = self._stream.codec_context
        codec.width, codec.height = size
        codec.pix_fmt = "pal8" if gif else "yuv420p"
        if not gif:  # BT.709, tagged, or slide programs shift the colours
            codec.colorspace = codec.color_primaries = codec.color_trc = codec.color_range = 1

    def _frame(self, rgb: np.ndarray) -> Any:
        import av
        from PIL import Image

        if not self._gif:
            frame = av.VideoFrame.from_ndarray(rgb, format="rgb24")
            return frame.reformat(format="yuv420p", dst_colorspace="ITU709", dst_color_range="MPEG")
        indexed = Image.fromarray(rgb).quantize(96, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
        colours = np.array(indexed.getpalette(), np.uint8).reshape(-1, 3)
        palette = np.full((256, 4), 255, np.uint8)
        palette[: len(colours), 1:] = colours
        return av.VideoFrame.from_ndarray((np.asarray(indexed), palette), format="pal8")  # type: ignore[arg-type]

    def add(self, rgb: np.ndarray) -> None:
        """A frame as uint8 (height, width, 3)."""
        frame = self._frame(np.ascontiguousarray(rgb))
        frame.pts, frame.time_base = self._count, Fraction(1, self._fps)
        self._count += 1
        self._container.mux(self._stream.encode(frame))

    def finish(self) -> None:
        self._container.mux(self._stream.encode(None))


@contextmanager
def film_writer(path: Pathlike, size: tuple[int, int], fps: int) -> Iterator[_Encoder]:
    """The file appears only if the block finishes."""
    try:
        import av
    except ImportError:
        raise InputError("video needs PyAV: run pip install av") from None
    gif = Path(path).suffix.lower() == ".gif"
    options = {} if gif else {"movflags": "+faststart"}
    try:
        with replacing(path) as temporary, av.open(str(temporary), "w", options=options) as container:
            encoder = _Encoder(container, gif, size, fps)
            yield encoder
            encoder.finish()
    except av.FFmpegError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
