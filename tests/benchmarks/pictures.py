"""Walkers and the exact solver on a porous stack: `pictures [FILE PHASE]`, or on a random one."""

import subprocess
import sys
from statistics import median

import numpy as np
from scipy import ndimage

import sierpinski
from benchmarks import rivals
from benchmarks.kernels import ours

_SOLVE = """
import resource, sys, time, numpy, pyamg, sierpinski
medium = sierpinski.medium(numpy.frombuffer(sys.stdin.buffer.read(), bool).reshape([int(sys.argv[1])] * 3))
solve, began = sierpinski.conductivity, time.perf_counter()
peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1e3
before = peak()
print(solve(medium, axis="z").sigma["z"], time.perf_counter() - began, peak() - before)
"""


def main(path=None, phase=None):
    if path:
        medium = sierpinski.medium(path, phase=float(phase))
    else:
        field = ndimage.gaussian_filter(np.random.default_rng(1).standard_normal((256,) * 3, np.float32), 3)
        medium = sierpinski.medium(field < np.quantile(field, 0.45))
    rounds = [(one := ours(medium, seconds=3), one / rivals.pytrax(medium.cells())) for _ in range(3)]
    speed, ratio = map(median, zip(*rounds, strict=True))
    print(f"{medium.title}, {medium.size}: {speed / 1e6:.0f} M moves/s on one thread, {ratio:.0f}× pytrax", flush=True)
    costs, large = [], min(medium.size)
    for side in (round(large / 10 ** (1 / 3)), large):
        crop = medium.cells()[:side, :side, :side].tobytes()
        sigma, *cost = map(
            float, subprocess.check_output([sys.executable, "-c", _SOLVE, str(side)], input=crop).split()
        )
        print(f"exact, {side}³: σ_z = {sigma:.5f} in {cost[0]:.1f} s and {cost[1]:.0f} MB", flush=True)
        costs.append(cost)
    print("ten times the sites: {:.1f}× the time, {:.1f}× the memory".format(*np.divide(costs[1], costs[0])))
