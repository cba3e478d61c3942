"""Everything that decides what an ensemble's walkers do."""

from dataclasses import dataclass

from sierpinski.engine.errors import choice, whole
from sierpinski.engine.media.medium import Medium

RULES = ("residence", "attempt")
CLOCKS = ("time", "steps")
SHORTEST, LONGEST = 4, 10**8  # walks
LARGEST_SEED = 2**63 - 1


@dataclass(frozen=True)
class WalkSettings:
    """What to walk, and how. Equal settings give equal walks.

    Attributes:
        medium: What the walkers walk on.
        rule: "residence", in which every draw moves, or "attempt".
        clock: "time", or "steps" to count moves.
        seed: Decides every start and every random number.
        horizon: The length of each walk, on `clock`.
    """

    medium: Medium
    rule: str = "residence"
    clock: str = "time"
    seed: int = 1
    horizon: int = 10_000

    def __post_init__(self) -> None:
        choice("the rule", self.rule, RULES)
        choice("the clock", self.clock, CLOCKS)
        object.__setattr__(self, "seed", whole("the seed", self.seed, 0, LARGEST_SEED))
        object.__setattr__(self, "horizon", whole("the longest time", self.horizon, SHORTEST, LONGEST))
