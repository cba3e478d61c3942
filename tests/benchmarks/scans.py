"""Reading a 400³ scan, and refusing oversized ones under a 2 GB cap on memory: `scans [FOLDER]`."""

import gzip
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import tifffile
from scipy import ndimage

from support import scans
from support.command import ROOT

_MEMORY_CAP = 2 * 10**9
_HUGE = np.broadcast_to(np.uint8(0), (700, 700, 700))


@contextmanager
def member(path, name):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:  # noqa: SIM117
        with archive.open(name, "w", force_zip64=True) as stream:
            yield stream


def write_zeros(stream, megabytes):
    for _ in range(megabytes):
        stream.write(bytes(10**6))


def write_oversized(folder):
    with member(folder / "imagej.zip", "a.tif") as stream:
        scans.imagej_tiff(stream, _HUGE)
    with tifffile.TiffWriter(bare := folder / "bare") as writer:  # only its last page tells how many there are
        for plane in _HUGE:
            writer.write(plane, metadata=None)
    with member(folder / "bare.zip", "a.tif") as stream:
        stream.write(bare.read_bytes())
    (folder / "bare.tif.gz").write_bytes(gzip.compress(bare.read_bytes(), 1))
    bare.unlink()
    with member(folder / "raw.zip", "a.raw") as stream:
        write_zeros(stream, 3000)
    with gzip.open(folder / "a.txt.gz", "wb", 1) as stream:
        for _ in range(500):
            stream.write(b"0 1 " * 250_000)
    with gzip.open(folder / "a_1400x1400x1400.raw.gz", "wb", 1) as stream:
        write_zeros(stream, 2744)
    scans.zipped(folder / "slices.zip", dict.fromkeys((f"{z}.png" for z in range(700)), scans.png(_HUGE[0])))
    np.savez_compressed(folder / "a.npz", _HUGE)
    (folder / "a.mhd").write_bytes(scans.metaimage("a_1400x1400x1400.raw.gz", size="1400 1400 1400"))
    scans.scipy.io.savemat(folder / "a.mat", {"a": _HUGE}, do_compression=True)
    with scans.h5py.File(folder / "a.h5", "w") as file:
        file.create_dataset("a", (5000,) * 3, np.uint8, chunks=True)


def timed(*arguments, cap=resource.RLIM_INFINITY):
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, ROOT / "main.py", *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
    )
    return done, time.perf_counter() - began


def main(keep_in=None):
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(keep_in or temporary)
        (oversized := folder / "oversized").mkdir(parents=True)
        write_oversized(oversized)
        start_up = timed("conductivity", "no-such-file")[1]
        print(f"start-up alone: {start_up:.2f} s")
        failed = False
        for path in sorted(oversized.iterdir()):
            done, seconds = timed("conductivity", path, cap=_MEMORY_CAP)
            refused = done.returncode == 2 and "past the limit" in done.stderr
            failed |= not refused
            print(f"{path.name}: {'refused' if refused else done.stderr} in {seconds:.2f} s, {seconds / start_up:.1f}×")

        field = ndimage.gaussian_filter(np.random.default_rng(1).standard_normal((400,) * 3, np.float32), 4)
        with member(folder / "sandstone.zip", "sandstone.tif") as stream:
            scans.imagej_tiff(stream, (field < np.quantile(field[::4], 0.25)) * np.uint8(255))
        done, seconds = timed("conductivity", folder / "sandstone.zip", "--crop", "100:200,100:200,150:250")
        print(f"100³ of a zipped 400³ stack, along all axes: {seconds:.1f} s\n{done.stderr}{done.stdout}")
        return int(failed or done.returncode)
