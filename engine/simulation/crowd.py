"""The shown walkers: let go from one site, and moved at a pace that the eye can follow."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.trajectory import Replay
from sierpinski.engine.walk.walkers import Walkers, random_streams

_TRAIL_SAMPLES = 7000  # hop by hop, shared among the walkers; the older part has as many again at most


class Trails(NamedTuple):
    """Segments, the oldest first."""

    start: np.ndarray  # (n, d) float32
    end: np.ndarray
    age: np.ndarray  # from 0 at the head to 1 at the tail
    owner: np.ndarray


@dataclass(frozen=True, eq=False)
class Positions:
    """The crowd at one moment. All but `origin` are displacements from it."""

    origin: np.ndarray  # (d,) int64
    shifts: np.ndarray  # (n, d) int32: the site that each walker is on
    heads: np.ndarray  # (n, d) float32: where to draw it, part-way through a hop
    moves: np.ndarray  # (n,)
    trails: Trails | None
    rms: float


def choose_origin(medium: Medium, seed: int) -> np.ndarray:
    """A random kept site that shows the medium well: far inside its blocks, and not in a sealed pocket."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(1, 0)))
    sites = medium.kept_sites(rng, 16384)
    misfit = sum(
        weight * (((sites % block + 0.5) / block - best) ** 4).sum(axis=1)
        for block, best, weight in medium.good_places()
    )
    # The best few may all lie in one pocket, so where there are pockets the candidates are spread down the ranking.
    ranks = np.geomspace(1, len(sites), 16).astype(int) - 1 if medium.may_have_pockets else np.arange(16)
    sites = sites[np.argsort(misfit, kind="stable")[ranks]]
    reach = abs(Walkers(medium, "residence", sites, random_streams(rng, 16)).advance(np.full(8, 100 * TICKS)))
    reach = reach.max(axis=(1, 2))
    return sites[np.argmax(reach >= reach.max() / 3)]


class Crowd:
    """Time passes in beats, so short that no walker hops twice in one. One thread owns it."""

    def __init__(
        self, medium: Medium, rule: str, seed: int, count: int, origin: tuple[int, ...] | None, trails: bool
    ) -> None:
        self._medium, self._rule = medium, rule
        self.origin = choose_origin(medium, seed) if origin is None else np.array(origin, np.int64)
        if not medium.sigma(self.origin):
            raise InputError(f"the site {origin} is a hole: walkers cannot start there")
        # Separate generators, so that walker k is the same walker in a crowd of any size.
        streams, phases = (np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(1, k))) for k in (1, 2))
        self._streams = random_streams(streams, count)
        self._walkers = Walkers(medium, rule, np.tile(self.origin, (count, 1)), self._streams, phases.random(count))
        self._first_waited = self._walkers.waited
        self.beats_per_time = medium.dim * (2 if rule == "residence" and not medium.hole_sigma else 4)
        self._exact = min(2000, _TRAIL_SAMPLES // count) * trails
        # A crowd is drawn scattered within its sites, or fifty walkers on one would look like one.
        scatter = np.random.default_rng(0).uniform(-0.32, 0.32, (count, medium.dim)) * (not trails)
        self._scatter = scatter.astype(np.float32)
        self._beats = np.zeros(1, np.int64)
        self._history = np.zeros((count, 1, medium.dim), np.int32)

    @property
    def beat(self) -> int:
        return int(self._beats[-1])

    def moves(self, walker: int) -> int:
        return int(self._walkers.moves[walker])

    def _span(self, now: int) -> int:
        """Trails lengthen as time goes on, so that they stay visible as the camera pulls back."""
        return max(self._exact, now // 2)

    def _remembered(self, now: int) -> np.ndarray:
        """The beats that the trails hold at `now`. Later calls never ask for one that this leaves out."""
        if not self._exact:
            return np.array([now])
        stride = 1 << int(np.ceil(np.log2(self._span(now) / self._exact)))
        recent = max(0, now - self._exact)
        oldest = -(-max(0, now - self._span(now)) // stride) * stride
        return np.concatenate([np.arange(oldest, recent, stride), np.arange(recent, now + 1)])

    def advance_to(self, time: float) -> None:
        now = int(time * self.beats_per_time)
        if now <= self.beat:
            return
        wanted = self._remembered(now)
        new, old = wanted[wanted > self.beat], np.isin(self._beats, wanted)
        beats = np.diff(new, prepend=self.beat).astype(float)
        if not self._exact and not self.beat:
            beats[0] -= 0.5  # on the beat, a free crowd has all made as many hops, and covers a chequerboard
        shifts = self._walkers.advance(beats * (TICKS / self.beats_per_time))
        self._beats = np.concatenate([self._beats[old], new])
        self._history = np.concatenate([self._history[:, old], shifts], axis=1)

    def _segments(self) -> tuple[np.ndarray, np.ndarray]:
        """(index in the history, walker) of each segment of the trails, the oldest first."""
        keys = self._history @ (1 << 4 + 18 * np.arange(self._medium.dim))
        index, owner = np.nonzero((keys[:, 1:] != keys[:, :-1]).T)
        # A bond crossed again is drawn once, which in two dimensions halves the segments.
        single = (self._beats[index] >= self.beat - self._exact) & (index < len(self._beats) - 2)
        bonds = np.where(single, keys[owner, index] + keys[owner, index + 1] + owner, 2**62 + np.arange(len(index)))
        latest = np.sort(len(bonds) - 1 - np.unique(bonds[::-1], return_index=True)[1])
        return index[latest], owner[latest]

    def positions(self, time: float) -> Positions:
        shifts = self._history[:, -1]
        heads, trails = shifts.astype(np.float32) + self._scatter, None
        if len(self._beats) > 1:
            points = self._history.astype(np.float32)
            through = min(1.0, 1.5 * (time * self.beats_per_time - self.beat))
            points[:, -1] = heads = points[:, -2] + np.float32(through) * (heads - points[:, -2])
            index, owner = self._segments()
            age = (self.beat - self._beats[index + 1]) / self._span(self.beat)
            trails = Trails(points[owner, index], points[owner, index + 1], age.astype(np.float32), owner)
        rms = float(np.sqrt(np.square(shifts, dtype=float).sum() / len(shifts)))
        return Positions(self.origin, shifts, heads, self._walkers.moves, trails, rms)

    def replay(self, walker: int) -> Replay:
        return Replay(self._medium, self._rule, self.origin, walker, self._streams[walker], self._first_waited[walker])
