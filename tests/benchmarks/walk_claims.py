"""Whether what walkers claim of σ is true, on random media with any holes: `walk_claims [MEDIA [WORK [SEED]]]`."""

from collections import Counter

import numpy as np

import sierpinski
from sierpinski.engine.transport.walked import walked
from sierpinski.engine.walk.settings import WalkSettings

_HOLES = (0, 0, 0, 1e-9, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 10, 100, 1e3, 1e4, 1e6, 1e9)
_SHAPES = ((3, 4), (6, 6), (12, 9), (32, 32), (2, 3, 3), (5, 6, 7), (12, 12, 12))
_STANDARD_ERRORS = 4
_SOLVER_ERROR = 1e-7


def random_medium(rng):
    hole, kind = rng.choice(_HOLES), rng.integers(3)
    if kind == 0:
        return sierpinski.medium(
            str(rng.choice(["carpet", "vicsek", "menger"])), int(rng.integers(1, 4)), hole_sigma=hole
        )
    shape = (rng.integers(2, 6),) * 2 if kind == 1 else _SHAPES[rng.integers(len(_SHAPES))]
    cells = rng.random(shape) < rng.uniform(0.3, 0.8)
    cells.flat[0] = True
    if kind == 1:
        return sierpinski.medium(cells, int(rng.integers(1, 3)), generator=True, hole_sigma=hole)
    return sierpinski.medium(cells, boundary=str(rng.choice(["mirror", "periodic"])), hole_sigma=hole)


def is_true(status, sigma, exact):
    if status == "blocked" or not exact:
        return status == "blocked" and sigma.value == exact == 0
    if status == "estimate":
        return abs(sigma.value - exact) <= _STANDARD_ERRORS * sigma.error
    return sigma.value >= exact * (1 - _SOLVER_ERROR)


def main(media="1000", work="2e7", seed="1"):
    rng, claims, wrong, scores = np.random.default_rng(int(seed)), Counter(), Counter(), []
    for number in range(int(media)):
        medium, rule = random_medium(rng), str(rng.choice(["residence", "attempt"]))
        exact = sierpinski.conductivity(medium).sigma
        found = walked(WalkSettings(medium, rule, seed=number), range(medium.dim), 0, threads=1, steps=float(work))
        for axis, status in found.status.items():
            sigma = found.along(axis)
            claims[status] += 1
            if status == "estimate":
                scores.append((sigma.value - exact[axis]) / sigma.error)
            if not is_true(status, sigma, exact[axis]):
                wrong[status] += 1
                print(
                    f"{number}: {medium.title}, {medium.size}, {rule}: {axis} {status} {sigma}, not {exact[axis]:.6g}"
                )
    for status, count in claims.items():
        print(f"{status}: {wrong[status]} wrong of {count}")
    print(f"Estimates are off by {np.mean(scores):+.2f} standard errors, with a scatter of {np.std(scores):.2f}")
