"""How long work says what share of it is done."""

from collections.abc import Callable
from typing import Protocol

Progress = Callable[[float], object]  # given a share from 0 to 1


class ProgressWithResult(Protocol):
    """What a study calls as it goes. Whoever is watching may show the result so far."""

    def __call__(self, share: float, result_so_far: object = None, /) -> object:
        """`share` goes from 0 to 1."""


def ignore_progress(share: float, result_so_far: object = None, /) -> None:
    """A progress function that does nothing, for a caller that shows none."""


def part_of(progress: Progress, part: float, whole: float, size: float = 1) -> Progress:
    """For a piece of the work, which starts at `part` out of `whole`, and is `size` long."""
    return lambda share: progress((part + size * share) / whole)
