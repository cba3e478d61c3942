"""Checkpoints of a crowd's walkers at evenly spaced beats, from which any past moment is a short replay."""

from sierpinski.engine.walk.walkers import Walkers

_MOST_BYTES = 32e6
_FEWEST, _MOST = 8, 256
_FIRST_SPACING = 64  # beats


class Checkpoints:
    """Saved copies of a crowd's walkers, for rewinding.

    Their spacing widens as time goes on, so that their number is bounded.
    """

    def __init__(self, at_the_start: Walkers) -> None:
        self._by_beat = {0: at_the_start.copy()}
        self._most = min(_MOST, max(_FEWEST, int(_MOST_BYTES / at_the_start.nbytes)))
        self._spacing = _FIRST_SPACING
        self._under_way: Walkers | None = None  # a replay towards the moment that was last asked for

    def beats_due(self, after: int, until: int) -> range:
        """The beats after `after`, up to `until`, at which `keep` must be called to save a checkpoint."""
        while until > self._spacing * self._most:
            self._spacing *= 2
            self._by_beat = {beat: kept for beat, kept in self._by_beat.items() if beat % self._spacing == 0}
        return range((after // self._spacing + 1) * self._spacing, until + 1, self._spacing)

    def keep(self, beat: int, walkers: Walkers) -> None:
        self._by_beat[beat] = walkers.copy()

    def walkers_at(self, ticks: float, most_ticks: float) -> Walkers | None:
        """The walkers as they were at the time `ticks`, replayed from a checkpoint.

        None if that takes more than `most_ticks` of walking; the next call continues the replay.
        """
        latest = max((kept for kept in self._by_beat.values() if kept.ticks <= ticks), key=lambda kept: kept.ticks)
        if self._under_way is None or not latest.ticks <= self._under_way.ticks <= ticks:
            self._under_way = latest.copy()
        to_go = ticks - self._under_way.ticks
        self._under_way.advance([min(to_go, most_ticks)])
        return self._under_way if to_go <= most_ticks else None
