"""Everything that decides what an ensemble's walkers do."""

from dataclasses import dataclass, replace
from typing import Annotated

from sierpinski.engine.declared import NOT_A_SETTING, Between, Called, Declared
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.modes import Clock, Rule

SHORTEST, LONGEST = 4, 10**8  # the length of a walk
LARGEST_SEED = 2**63 - 1


@dataclass(frozen=True)
class WalkSettings(Declared):
    """The settings that determine an ensemble's walks. Equal settings give equal walks.

    Attributes:
        medium: What the walkers walk on.
        rule: "residence", in which every draw moves, or "attempt".
        clock: "time", or "steps" to count moves.
        seed: Decides every start and every random number.
        horizon: The length of each walk, on `clock`.
    """

    medium: Annotated[Medium, NOT_A_SETTING]
    rule: Annotated[Rule, Called("the rule")] = "residence"
    clock: Annotated[Clock, Called("the clock")] = "time"
    seed: Annotated[int, Between(0, LARGEST_SEED), Called("the seed")] = 1
    horizon: Annotated[int, Between(SHORTEST, LONGEST), Called("the longest time")] = 10_000

    def for_a_study(self) -> "WalkSettings":
        """A copy with the default clock and length. A study chooses its own, so it need not rerun when they change."""
        return replace(self, clock=WalkSettings.clock, horizon=WalkSettings.horizon)
