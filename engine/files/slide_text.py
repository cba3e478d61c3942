"""Text for a slide program: runs with real subscripts and powers, and a size of type that fits its box."""

import math
from collections.abc import Sequence
from html.parser import HTMLParser
from typing import NamedTuple

from sierpinski.engine.charts.chart import rich_caption
from sierpinski.engine.files.legible import legible

# How far each tag raises its text, in percent of the type's size. `small` is a subscript within a power.
_RAISED_BY = {"sub": -25, "sup": 30, "small": -15}
_CHARACTER_WIDTH, _LINE_HEIGHT = 0.53, 1.2  # relative to the type's size. Arial's average width is a little less.
_SHRINKING = 0.96


class TextRun(NamedTuple):
    """A stretch of text at one height, which is given in percent of the type's size above the baseline."""

    text: str
    raised_by: int


class _RunReader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.runs: list[TextRun] = []
        self._raised_by = 0

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._raised_by += _RAISED_BY.get(tag, 0)

    def handle_endtag(self, tag: str) -> None:
        self._raised_by -= _RAISED_BY.get(tag, 0)

    def handle_data(self, data: str) -> None:
        self.runs.append(TextRun(data, self._raised_by))


def on_one_line(text: str) -> str:
    """A copy that XML can hold, with single spaces in place of any white space, as a talk shows it."""
    return legible(" ".join(text.split()))


def runs_of(line: str) -> list[TextRun]:
    """A line split where a talk sets a subscript or a power. Any markup in it stays text."""
    reader = _RunReader()
    reader.feed(rich_caption(on_one_line(line)))
    reader.close()
    return reader.runs


def fitting_size(lines: Sequence[str], width: float, height: float, largest: float, gap: float = 0.0) -> float:
    """The size of type, up to `largest`, at which these paragraphs should fit a box. All lengths are in one unit.

    `gap` is the space below each paragraph, relative to the type's size. It is an estimate, since the computer that
    shows the slide chooses the font.
    """
    size = largest
    while True:
        wrapped = sum(math.ceil(len(line) * _CHARACTER_WIDTH * size / width) for line in lines)
        if size * (wrapped * _LINE_HEIGHT + gap * len(lines)) <= height:
            return size
        size *= _SHRINKING
