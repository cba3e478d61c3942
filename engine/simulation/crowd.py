"""The shown walkers: released from one site, and moved at a pace that the eye can follow."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.kernels.rules import TICKS
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.simulation.checkpoints import Checkpoints
from sierpinski.engine.simulation.replay import Replay
from sierpinski.engine.simulation.trails import Trails, trails_of
from sierpinski.engine.walk.seeds import Purpose, generator_for
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.engine.walk.walkers import TICK_SLACK, Walkers, random_streams

# Run files depend on these: they decide where the shown walkers start, and how they walk.
_ORIGIN_PART, _STREAMS_PART, _PHASES_PART, STARTS_PART = range(4)  # of the shown walkers' random numbers
_SITES_RANKED = 16384
_CANDIDATES = 16
_TRIAL_LOOKS = 8  # samples of a trial walker's position, from each candidate site
_TRIAL_TIME = 100  # between those samples

_TRAIL_SAMPLES = 7000  # hop by hop, shared among the walkers
_EARLIER_SAMPLES_TO_ONE = 3  # at most: a trail's older part has so many samples for each of those
_MOST_EXACT_BEATS = 2000  # for one walker
_HOP_SPEED = 1.5  # a hop is drawn in the first 1/1.5 of its beat

_SAMPLES_TO_A_DECADE = 30  # of the crowd's own mean R², for the plot
_DECADES_SAMPLED = 9


class Tracks(NamedTuple):
    """Where the first few walkers of an ensemble have been."""

    starts: np.ndarray  # (few, d): the site that each started on
    sites: np.ndarray  # (few, n, d): displacements from there, at evenly spaced times
    has_every_hop: bool


@dataclass(frozen=True, eq=False)
class Positions:
    """The crowd at one moment. All but `origin` are displacements from it, in sites. Any thread may read it."""

    origin: np.ndarray  # (d,) int64
    shifts: np.ndarray  # (n, d) int32: the site that each walker is on
    heads: np.ndarray  # (n, d) float32: where to draw it, part-way through a hop
    moves: np.ndarray  # (n,)
    trails: Trails | None
    rms: float
    mean_squares: np.ndarray  # (2, n): times, and the crowd's mean R² at each. The last is this moment's.
    tracks: Tracks | None = None  # in Ensemble mode, where each walker has an origin of its own

    @property
    def time(self) -> float:
        """The time that these positions are of, which may be a little before the scene's."""
        return float(self.mean_squares[0, -1])

    @property
    def free_rms(self) -> float:
        """The RMS distance that free diffusion would have reached by then."""
        return math.sqrt(2 * len(self.origin) * self.time)


def _misfit(medium: Medium, sites: np.ndarray) -> np.ndarray:
    """A penalty for each of the sites (n, d), which grows with its distance from the medium's preferred starts."""
    misfit = np.zeros(len(sites))
    for place in medium.good_places():
        within_block = (sites % place.block + 0.5) / place.block
        misfit += place.weight * ((within_block - place.best) ** 4).sum(axis=1)
    return misfit


def choose_origin(medium: Medium, seed: int) -> np.ndarray:
    """A random kept site that shows the medium well: far inside its blocks, and not in a sealed pocket."""
    rng = generator_for(seed, Purpose.SHOWN_WALKERS, _ORIGIN_PART)
    sites = medium.kept_sites(rng, _SITES_RANKED)
    best_first = np.argsort(_misfit(medium, sites), kind="stable")
    if medium.may_have_pockets:  # the best few may all lie in one pocket, so the candidates are spread down the ranking
        ranks = np.geomspace(1, len(sites), _CANDIDATES).astype(int) - 1
    else:
        ranks = np.arange(_CANDIDATES)
    candidates = sites[best_first[ranks]]

    trial = Walkers(medium, "residence", candidates, random_streams(rng, _CANDIDATES))
    reach = abs(trial.advance(np.full(_TRIAL_LOOKS, _TRIAL_TIME * TICKS))).max(axis=(1, 2))
    gets_away = reach >= reach.max() / 3
    return candidates[np.argmax(gets_away)]


def _rms(shifts: np.ndarray) -> float:
    return float(np.sqrt(np.square(shifts, dtype=float).sum() / len(shifts)))


class Crowd:
    """The shown walkers: `count` of them, which start together on `origin` or on a site that the seed chooses.

    One thread owns it.

    Time passes in beats, so short that no walker hops twice in one. With `trails`, it remembers where they have been:
    at every beat for the recent past, and at spaced beats before that.
    """

    # On a whole beat, walkers on a free lattice have all made equally many hops, and form a chequerboard. So a crowd
    # that has no trails is kept half a beat behind.
    is_off_the_beat = True
    scatter = 0.32  # how far from its site's centre a walker with no trail may be drawn

    def __init__(self, settings: WalkSettings, count: int, origin: tuple[int, ...] | None, trails: bool) -> None:
        medium, rule, seed = settings.medium, settings.rule, settings.seed
        self._medium = medium
        self._rule = rule
        self.starts = self._choose_starts(seed, count, origin)  # (count, d)
        self.origin = self.starts[0]
        # Separate generators, so that walker k is the same walker in a crowd of any size.
        self._streams = random_streams(generator_for(seed, Purpose.SHOWN_WALKERS, _STREAMS_PART), count)
        self._phases = generator_for(seed, Purpose.SHOWN_WALKERS, _PHASES_PART).random(count)
        self._walkers = self.walkers_at_their_start(slice(None))
        self._first_waited = self._walkers.waited
        self._checkpoints = Checkpoints(self._walkers)
        self.beats_per_time = medium.dim * (2 if rule == "residence" and not medium.hole_sigma else 4)

        self._exact_beats = 0  # how far back the trails hold every beat
        self._scatter = np.zeros((count, medium.dim), np.float32)
        if trails:
            self._exact_beats = min(_MOST_EXACT_BEATS, _TRAIL_SAMPLES // count)
        else:  # drawn scattered within their sites, or fifty walkers on one would look like one
            self._scatter[:] = np.random.default_rng(0).uniform(-self.scatter, self.scatter, (count, medium.dim))
        self._beats = np.zeros(1, np.int64)  # those that are remembered
        self._history = np.zeros((count, 1, medium.dim), np.int32)  # (walkers, beats, d): displacements at them
        spaced_in_ln_t = np.logspace(0, _DECADES_SAMPLED, _DECADES_SAMPLED * _SAMPLES_TO_A_DECADE + 1)
        self._sampled_beats = np.unique(spaced_in_ln_t.round().astype(np.int64))
        self._samples: list[tuple[float, float]] = []  # the time and the mean R² at each that has been passed

    def _choose_starts(self, seed: int, count: int, origin: tuple[int, ...] | None) -> np.ndarray:
        site = choose_origin(self._medium, seed) if origin is None else np.array(origin, np.int64)
        if not self._medium.sigma(site):
            raise InputError(f"the site {origin} is a hole: walkers cannot start there")
        return np.broadcast_to(site, (count, len(site)))

    def walkers_at_their_start(self, which: slice) -> Walkers:
        """New walkers, which will take the same paths as those of the crowd that `which` picks out."""
        return Walkers(self._medium, self._rule, self.starts[which], self._streams[which], self._phases[which])

    def _take_sample(self, shifts: np.ndarray) -> None:
        """Record the crowd's displacements (count, d), at one of the beats at which it is sampled."""
        self._samples.append((self._walkers.ticks / TICKS, _rms(shifts) ** 2))

    def _as_positions(
        self, walkers: Walkers, shifts: np.ndarray, heads: np.ndarray, trails: Trails | None
    ) -> Positions:
        now, rms = walkers.ticks / TICKS, _rms(shifts)
        mean_squares = np.array([*(sample for sample in self._samples if sample[0] < now), (now, rms**2)]).T
        return Positions(self.origin, shifts, heads, walkers.moves, trails, rms, mean_squares)

    @property
    def beat(self) -> int:
        """The walkers' time in whole beats. Their positions are sampled once a beat, `beats_per_time` times a unit."""
        return int(self._beats[-1])

    def moves(self, walker: int) -> int:
        """How many moves that walker has made."""
        return int(self._walkers.moves[walker])

    def _trail_beats(self, now: int) -> int:
        """The length of the trails, in beats.

        They lengthen as time goes on, so that they stay visible as the camera pulls back.
        """
        return max(self._exact_beats, now // 2)

    def _remembered(self, now: int) -> np.ndarray:
        """The beats that the trails hold at `now`. Later calls never ask for one that this leaves out."""
        if not self._exact_beats:
            return np.array([now])
        most_samples = _EARLIER_SAMPLES_TO_ONE * self._exact_beats
        stride = 2 ** max(0, math.ceil(math.log2(self._trail_beats(now) / most_samples)))
        tail = max(0, now - self._trail_beats(now))
        first_spaced = math.ceil(tail / stride) * stride
        first_exact = max(0, now - self._exact_beats)
        return np.concatenate([np.arange(first_spaced, first_exact, stride), np.arange(first_exact, now + 1)])

    def advance_to(self, time: float) -> None:
        """Move the walkers on to the last beat by `time`. They never go back."""
        now = int(time * self.beats_per_time)
        checkpoints = self._checkpoints.beats_due(self.beat, now)
        samples = self._sampled_beats[(self.beat < self._sampled_beats) & (self._sampled_beats <= now)].tolist()
        for beat in sorted({*checkpoints, *samples}):
            self._advance_to_beat(beat)
            if beat in checkpoints:
                self._checkpoints.keep(beat, self._walkers)
            if beat in samples:
                self._take_sample(self._history[:, -1])
        self._advance_to_beat(now)

    def _advance_to_beat(self, now: int) -> None:
        if now <= self.beat:
            return
        wanted = self._remembered(now)
        new_beats = wanted[wanted > self.beat]
        still_wanted = np.isin(self._beats, wanted)
        gaps = np.diff(new_beats, prepend=self.beat).astype(float)
        if self.is_off_the_beat and not self._exact_beats and self.beat == 0:
            gaps[0] -= 0.5
        shifts = self._walkers.advance(gaps * (TICKS / self.beats_per_time))
        self._beats = np.concatenate([self._beats[still_wanted], new_beats])
        self._history = np.concatenate([self._history[:, still_wanted], shifts], axis=1)

    def positions(self, time: float) -> Positions:
        """Where to draw the walkers at `time`, which `advance_to` has reached."""
        shifts = self._history[:, -1]
        heads = shifts.astype(np.float32) + self._scatter
        trails = None
        if len(self._beats) > 1:
            previous = self._history[:, -2].astype(np.float32)
            share_of_hop = min(1.0, _HOP_SPEED * (time * self.beats_per_time - self.beat))
            heads = previous + np.float32(share_of_hop) * (heads - previous)
            ages = (self.beat - self._beats) / self._trail_beats(self.beat)
            trails = trails_of(self._history, ages, self._exact_beats, heads)
        return self._as_positions(self._walkers, shifts, heads, trails)

    def past_positions(self, time: float, most_time: float) -> Positions | None:
        """Where the walkers were at an earlier `time`, with only the recent part of their trails.

        None if they must be walked again for more than `most_time`. The next call goes on from there.
        """
        ticks, beat = time * TICKS + TICK_SLACK, TICKS / self.beats_per_time
        beats = min(self._exact_beats, int(ticks / beat))
        walkers = self._checkpoints.walkers_at(ticks - beats * beat, math.ceil(most_time * TICKS))
        if walkers is None:
            return None
        history = walkers.advance([0] + [beat] * beats)
        shifts = history[:, -1]
        trails = trails_of(history, np.linspace(1, 0, beats + 1), beats, shifts) if beats else None
        heads = shifts.astype(np.float32) + self._scatter
        return self._as_positions(walkers, shifts, heads, trails)

    def replay(self, walker: int) -> Replay:
        """A new replay of one walker's path, from its start."""
        stream, waited = self._streams[walker], self._first_waited[walker]
        return Replay(self._medium, self._rule, self.starts[walker], walker=walker, stream=stream, waited=waited)
