"""Terminal output, progress bars and stop signals for the commands.

Results go to standard output, and everything else to standard error.
"""

import io
import signal
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from types import FrameType
from typing import TextIO

from sierpinski.engine.files.legible import json_text, legible

_BAR_DELAY_SECONDS = 0.3  # so that quick work shows no bar
_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 5
CANCELLED = "Cancelled; nothing was written."
SIGNAL_STATUS = 128  # a shell adds the signal's number to this
_HANG_UP = getattr(signal, "SIGHUP", None)  # the terminal has closed. Windows has no such signal.


class LegibleStream(io.TextIOBase):
    """Writes to another stream, without the control characters by which a file's name could upset a terminal."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        return self._stream.write(legible(text))


def say(message: str) -> None:
    """Print a message that is not part of the result to standard error.

    If the terminal has closed, the work goes on.
    """
    with suppress(OSError):
        print(legible(message), file=sys.stderr, flush=True)


def print_json(result: Mapping[str, object]) -> None:
    print(json_text(result))


def print_table(rows: Sequence[Sequence[object]], align: str = "") -> None:
    """Print rows as a table with aligned columns. `align` has < or > for each column; the default is right."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), ">")
    for row in cells:
        aligned = (f"{cell:{sides[column]}{widths[column]}}" for column, cell in enumerate(row))
        print(("  " + "   ".join(aligned)).rstrip())


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[..., None]]:
    """Show a progress bar on standard error, and yield its `update(share done, note)`.

    If standard error is not a terminal, the bar is written only every few seconds.
    """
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


def stop_signals() -> list[int]:
    """The signals that ask the program to stop: Ctrl+C, SIGTERM, and SIGHUP unless it was started with nohup."""
    numbers: list[int] = [signal.SIGINT, signal.SIGTERM]
    if _HANG_UP and signal.getsignal(_HANG_UP) != signal.SIG_IGN:
        numbers.append(_HANG_UP)
    return numbers


@contextmanager
def interruptible(at_once: Callable[[int], object] = lambda _: None) -> Iterator[list[int]]:
    """Catch stop signals during the block, and yield the list of those caught.

    The first signal only adds its number to the list, so that work can be saved. A second kills the process.

    `at_once` is called with the number too, from the handler.
    """
    caught: list[int] = []

    def note(number: int, _: FrameType | None) -> None:
        caught.append(number)
        if number != _HANG_UP:  # SIGHUP often comes twice: from the shell, and from the terminal
            signal.signal(number, signal.SIG_DFL)
        at_once(number)

    before = {number: signal.signal(number, note) for number in stop_signals()}
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
