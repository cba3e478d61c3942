"""Progress callbacks, through which a long computation reports the fraction that is done."""

from collections.abc import Callable
from typing import Protocol

Progress = Callable[[float], object]  # given a share from 0 to 1


class ProgressWithResult(Protocol):
    """A study's progress callback, which also takes a partial result that the caller may show."""

    def __call__(self, share: float, result_so_far: object = None, /) -> object:
        """Report the fraction done, from 0 to 1, and optionally the result so far."""


def ignore_progress(share: float, result_so_far: object = None, /) -> None:
    """A progress function that does nothing, for a caller that shows none."""


def part_of(progress: Progress, part: float, whole: float, size: float = 1) -> Progress:
    """A progress callback for one part of the work, which starts at `part` out of `whole` and is `size` long."""
    return lambda share: progress((part + size * share) / whole)
