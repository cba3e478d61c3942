"""Everything that decides what an ensemble's walkers do."""

from dataclasses import dataclass

from sierpinski.engine.errors import choice, whole
from sierpinski.engine.media.medium import Medium

RULES = ("residence", "attempt")
CLOCKS = ("time", "steps")
LONGEST = 10**8
LARGEST_SEED = 2**63 - 1


@dataclass(frozen=True)
class WalkSettings:
    medium: Medium
    rule: str = "residence"
    clock: str = "time"
    seed: int = 1
    horizon: int = 10_000  # the length of each walk, on `clock`

    def __post_init__(self) -> None:
        choice("the rule", self.rule, RULES)
        choice("the clock", self.clock, CLOCKS)
        object.__setattr__(self, "seed", whole("the seed", self.seed, 0, LARGEST_SEED))
        object.__setattr__(self, "horizon", whole("the longest time", self.horizon, 4, LONGEST))
