"""Running a measurement that settles as a study, so that its page shows each result on the way."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from sierpinski.engine.progress import Progress, ProgressWithResult

Result = TypeVar("Result")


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
