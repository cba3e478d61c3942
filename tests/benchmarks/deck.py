"""The standard tour as a deck at 1920×1080: its size, and the time to make it against the time for which it plays.

`deck FILE` keeps it as that .pptx. The benchmark fails above 150 MB, or above twice the playing time.
"""

import io
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import av

from support.command import ROOT
from support.display import isolate

_MOST_MEGABYTES, _MOST_TIMES_THE_PLAYING = 150, 2


def _seconds_of(mp4):
    """A film's length, found by decoding all of it."""
    with av.open(io.BytesIO(mp4)) as film:
        stream = film.streams.video[0]
        assert (stream.codec_context.name, stream.codec_context.pix_fmt) == ("h264", "yuv420p")
        return float(sum(1 for _ in film.decode(stream)) / stream.average_rate)


def main(kept=None):
    isolate()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(kept or Path(folder, "talk.pptx"))
        began = time.perf_counter()
        subprocess.run([sys.executable, ROOT / "main.py", "render", "--out", path], check=True)
        took, times = time.perf_counter() - began, os.times()
        megabytes = path.stat().st_size / 1e6
        with zipfile.ZipFile(path) as deck:
            films = [_seconds_of(deck.read(name)) for name in deck.namelist() if name.endswith(".mp4")]
            slides = sum(name.startswith("ppt/slides/slide") for name in deck.namelist())
    playing, on_the_cpu = sum(films), times.children_user + times.children_system
    print(f"{slides} slides in {megabytes:.0f} MB, with {len(films)} films that play for {playing:.0f} s")
    print(f"made in {took:.0f} s ({on_the_cpu:.0f} s of CPU), which is {took / playing:.2f} times their playing time")
    return int(megabytes > _MOST_MEGABYTES or took > _MOST_TIMES_THE_PLAYING * playing)
