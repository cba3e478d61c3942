"""Results go to standard output, and everything else to standard error."""

import json
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def print_table(rows: Sequence[Sequence[Any]], align: str = "") -> None:
    """`align` has < or > for each column; the default is right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        aligned = (f"{cell:{(align[i : i + 1] or '>')}{widths[i]}}" for i, cell in enumerate(row))
        print(("  " + "   ".join(aligned)).rstrip())


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[..., None]]:
    """Yields `update(share done, note)`. Into a log it writes seldom."""
    from tqdm import tqdm

    live = sys.stderr.isatty()
    layout = "{desc} {percentage:3.0f}% |{bar:24}| {elapsed}{postfix}"
    with tqdm(
        desc=title, total=1.0, bar_format=layout, leave=not live, delay=0.3, mininterval=0.1 if live else 5, miniters=0
    ) as bar:

        def update(share: float, note: str = "") -> None:
            bar.set_postfix_str(note, refresh=False)
            bar.update(max(0.0, min(share, 1.0) - bar.n))

        yield update


@contextmanager
def interruptible() -> Iterator[list[int]]:
    """The first Ctrl+C or SIGTERM only joins the list, so that work can be kept. A second one kills."""
    caught: list[int] = []

    def note(number: int, _: Any) -> None:
        caught.append(number)
        signal.signal(number, signal.SIG_DFL)

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
