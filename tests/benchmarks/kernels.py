"""Moves in a second, end to end through `measure`, and the time to a given error."""

import re
from statistics import median

import numba
import numpy as np

import sierpinski
from benchmarks import rivals
from sierpinski.engine.kernels import walk
from sierpinski.engine.walk.batch import fresh_walkers
from sierpinski.engine.walk.settings import WalkSettings


def ours(medium, threads=1, seconds=1.5):
    run = sierpinski.measure(medium, seconds=seconds, threads=threads)
    return run.tally.steps / run.walk_seconds


def widest_registers(medium):
    """Compiled afresh, since cached code cannot be read."""
    walkers = fresh_walkers(WalkSettings(medium), np.random.default_rng(1), 16)
    kernel = numba.njit(_nrt=False)(walk.walk.py_func)
    empty = np.zeros(0), np.zeros((1, 0, 4, 16), np.uint32), np.zeros(1, np.uint8)
    kernel(walkers._geometry, walkers._rule, walkers._blocks, walkers._elapsed, *empty)
    (code,) = kernel.inspect_asm().values()
    found = {kind: len(re.findall(rf"^.*{kind}.*$", code, re.M)) for kind in ("zmm", "ymm", "xmm", r"\.4s")}
    return next((f"{count} {kind} instructions" for kind, count in found.items() if count), "no vector instructions")


def seconds_to(medium, error):
    return sierpinski.measure(
        medium, seconds=30, watcher=lambda run, _: run.fit and run.fit.d_w.error <= error
    ).walk_seconds


def main():
    frame = np.pad(np.zeros((3, 3, 3), bool), 1, constant_values=True)
    media = {name: sierpinski.medium(name) for name in ("carpet", "sponge", "vicsek", "menger")}
    media["5×5×5 frame"] = sierpinski.medium(frame, generator=True)
    print("medium        M moves/s  × printed  × pytrax  2 threads   (medians of 3 interleaved rounds)")
    for name, medium in media.items():
        rounds = []
        for _ in range(3):
            one, cells = ours(medium), medium.at_level({2: 6, 3: 4}[medium.dim] - medium.base // 5).cells()
            rounds.append((one / 1e6, one / rivals.printed(medium), one / rivals.pytrax(cells), ours(medium, 2) / one))
        print(
            "{:13} {:9.0f} {:10.0f} {:9.0f} {:10.2f}".format(name, *map(median, zip(*rounds, strict=True))), flush=True
        )
    for name in ("carpet", "sponge"):
        print(f"{name}: d_w to ±0.001 in {seconds_to(media[name], 0.001):.1f} s; {widest_registers(media[name])}")
