"""Running a measurement that settles as a study, so that its page shows each result on the way."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from sierpinski.engine.progress import Progress, ProgressWithResult
from sierpinski.engine.walk.pools import cores

Result = TypeVar("Result")


def spare_cores() -> int:
    """How many threads a study may walk on. One core is left for drawing."""
    return max(1, cores() - 1)


def settled(results: Callable[[Progress], Iterator[Result]], progress: ProgressWithResult) -> Result:
    """Report each of the results that `results(progress)` yields, and return the last."""
    share = 0.0

    def note(done: float) -> None:
        nonlocal share
        share = done
        progress(share)

    for result in results(note):
        progress(share, result)
    return result
