"""Results go to standard output, and everything else to standard error."""

import json
import signal
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import FrameType

_BAR_DELAY_SECONDS = 0.3  # so that quick work shows no bar
_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 5


def say(message: str) -> None:
    """Tell the user something that is not part of the result."""
    print(message, file=sys.stderr, flush=True)


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, allow_nan=False))


def print_table(rows: Sequence[Sequence[object]], align: str = "") -> None:
    """`align` has < or > for each column; the default is right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), ">")
    for row in cells:
        aligned = (f"{cell:{sides[column]}{widths[column]}}" for column, cell in enumerate(row))
        print(("  " + "   ".join(aligned)).rstrip())


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[..., None]]:
    """Yields `update(share done, note)`. Into a log it writes seldom."""
    from tqdm import tqdm

    live = sys.stderr.isatty()
    layout = "{desc} {percentage:3.0f}% |{bar:24}| {elapsed}{postfix}"
    with tqdm(
        desc=title,
        total=1.0,
        bar_format=layout,
        leave=not live,
        delay=_BAR_DELAY_SECONDS,
        mininterval=_REDRAW_SECONDS if live else _LOG_SECONDS,
        miniters=0,
    ) as bar:

        def update(share: float, note: str = "") -> None:
            bar.set_postfix_str(note, refresh=False)
            bar.update(max(0.0, min(share, 1.0) - bar.n))

        yield update


@contextmanager
def interruptible() -> Iterator[list[int]]:
    """Yields a list. The first Ctrl+C or SIGTERM only adds its number to it, so work can be kept. A second kills."""
    caught: list[int] = []

    def note(number: int, _: FrameType | None) -> None:
        caught.append(number)
        signal.signal(number, signal.SIG_DFL)

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
