"""The time and memory of exact curves and conductivities, each in a process of its own: `exact [FILE PHASE]`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import ndimage

_MEASURED = """
import sys
from sierpinski.main import main
main(sys.argv[1:])
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
_POROSITY, _GRAIN_SITES = 0.2, 3


def run(title, *arguments):
    began = time.perf_counter()
    command = [sys.executable, "-c", _MEASURED, *map(str, arguments)]
    *lines, kilobytes = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    result = next(line for line in lines if line.split()[:1] in (["d_w"], ["z"], ["x"]) or "The limit," in line)
    print(
        f"{title}: {' '.join(result.split())}; {time.perf_counter() - began:.1f} s, {int(kilobytes) / 1e6:.2f} GB",
        flush=True,
    )


def main(path=None, phase=None):
    run("warming up", "conductivity", "carpet", "--level", 5)
    for name in ("vicsek", "carpet", "sponge"):
        run(f"the curve of {name}", "curve", name)
    for name, level in (("carpet", 7), ("carpet", 8), ("sponge", 5)):
        run(f"{name}, level {level}", "conductivity", name, "--level", level)
    for name, level in (("carpet", 9), ("sponge", 6)):
        run(f"{name}, levels 1 to {level}", "levels", name, "--level", level, "--seconds", 1)
    if path:
        run(path, "conductivity", path, "--phase", phase, "--axis", "z")
    field = ndimage.gaussian_filter(np.random.default_rng(1).standard_normal((400,) * 3, np.float32), _GRAIN_SITES)
    pores = field < np.quantile(field[::4, ::4, ::4], _POROSITY)
    with tempfile.TemporaryDirectory() as folder:
        for side in (100, 200, 300, 400):
            np.save(rock := Path(folder, "rock.npy"), pores[:side, :side, :side])
            run(f"{side}³ at {_POROSITY:.0%} porosity", "conductivity", rock, "--axis", "z")
