"""Parsing of text into a table of numbers, as people and spreadsheets save them.

`text_volumes` decides what it shows.
"""

import csv
import re
import unicodedata
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError

_WORDS = {"true": 1.0, "false": 0.0, "wahr": 1.0, "falsch": 0.0, "vrai": 1.0, "faux": 0.0}
_COMMENT = re.compile(r'[" ]*(sep=|%|//|#(?!N/A|[A-Z/0]+[!?]))')  # but #N/A and #DIV/0! are a spreadsheet's error cells
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_DELIMITERS = ";\t|,"
_SAMPLE_LINES = 50
_MOST_LINES_NAMED = 5
_MOST_QUOTED = 20  # characters of a bad cell


class Row(NamedTuple):
    line: int  # from 1
    cells: list[str]  # empty for a blank line or a comment
    comment: str = ""
    ends_empty: bool = False  # there were empty cells after the last of `cells`


class Table(NamedTuple):
    numbers: np.ndarray  # (rows, columns), with any numbers for rows and columns still in it
    heights: list[int]  # of the blocks of rows that are separated by blank lines, comments or headings
    headed: bool  # each block has a comment or a heading above it
    words_above: list[str]  # the comments and titles above the numbers
    notes: list[str]


@lru_cache(maxsize=4096)  # a picture has few distinct cells
def cell_number(cell: str) -> float | None:
    text = cell.strip("'\"= ").replace("−", "-").replace(",", ".").lower()
    try:
        return _WORDS[text] if text in _WORDS else float(text)
    except ValueError:
        return None


def _delimiter(lines: list[str]) -> str | None:
    """Detect the delimiter between a table's cells. None stands for spaces."""
    filled = [line.strip() for line in lines if line.strip() and not _COMMENT.match(line)]
    sample = filled[len(filled) // 4 :][:_SAMPLE_LINES]  # past any title
    for delimiter in _DELIMITERS:
        if 2 * sum(delimiter in line for line in sample) > len(sample):
            decimal_commas = delimiter == "," and all(re.search(r"\d,\d+ +-?\d", line) for line in sample)
            return None if decimal_commas else delimiter
    return None


def split_rows(text: str, name: str) -> list[Row]:
    lines = unicodedata.normalize("NFKC", text).translate(_INVISIBLE).splitlines()
    delimiter = _delimiter(lines)
    rows = []
    for number, line in enumerate(lines, 1):
        if _COMMENT.match(line):
            rows.append(Row(number, [], line))
            continue
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if delimiter else line.split()
        except csv.Error:
            raise InputError(f"{name}, line {number}: this is not a row of numbers") from None
        cells = [cell.strip() for cell in cells]
        ends_empty = bool(cells) and not cells[-1]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(Row(number, cells, ends_empty=ends_empty))
    return rows


def with_digits_apart(rows: list[Row]) -> list[Row]:
    """A copy in which rows such as 10110 are split into a cell for each digit."""

    def apart(row: Row) -> Row:
        digits = row.cells[0].strip("'\"") if len(row.cells) == 1 else ""
        return row._replace(cells=list(digits)) if re.fullmatch(r"[01]+", digits) else row

    return [apart(row) for row in rows]


def all_numbers(row: Row) -> bool:
    return bool(row.cells) and all(cell_number(cell) is not None for cell in row.cells)


def mostly_numbers(row: Row) -> bool:
    found = sum(cell_number(cell) is not None for cell in row.cells)
    return found > 1 and 2 * found >= sum(map(bool, row.cells))


def _is_heading(row: Row) -> bool:
    return bool(row.cells) and cell_number(row.cells[0]) is None and not mostly_numbers(row)


def _heights(rows: list[Row]) -> list[int]:
    return [len(list(block)) for filled, block in groupby(rows, lambda row: bool(row.cells)) if filled]


def _with_headings_as_comments(rows: list[Row]) -> list[Row]:
    """Turn heading rows into comments, if they separate blocks of equal height.

    Any other line of words inside a table is a bad row.
    """
    changed = [Row(row.line, [], " ".join(row.cells)) if _is_heading(row) else row for row in rows]
    heights = _heights(changed)
    return changed if len(set(heights)) == 1 and heights[0] > 1 else rows


def _count_up(values: np.ndarray) -> bool:
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _are_numbering(values: np.ndarray, rest: np.ndarray) -> bool:
    """Whether `values` number the columns of `rest`. A picture's edge could be 0, 1, 2 only by a rare chance."""
    if not (rest.size and _count_up(values)):
        return False
    if len(np.unique(rest)) < min(len(values), 3):
        return True
    goes_on_as_a_ramp = abs(np.diff(rest[0]) - 1).max(initial=0) <= 1 and abs(rest[0, 0] - values[0]) <= 3
    return len(values) > 4 and not goes_on_as_a_ramp


def without_numbering(block: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """A block without any row and column numbers, and a note for each kind that was removed."""
    notes = []
    column_numbers = block[0, 1:] if np.isnan(block[0, 0]) else block[0]
    if _are_numbering(column_numbers, block[1:, 1:]):
        block = block[1:]
        notes.append("Skipped a row of column numbers.")
    if _are_numbering(block[:, 0], block[:, 1:].T):
        block = block[:, 1:]
        notes.append("Skipped a column of row numbers.")
    return block, notes


def _to_numbers(rows: list[Row], width: int, margin: int, name: str) -> np.ndarray:
    """Convert the cells past the first `margin` columns to an array of numbers."""
    numbers = np.empty((len(rows), width - margin))
    for index, (line, cells, *_) in enumerate(rows):
        if len(cells) != width:
            raise InputError(f"{name}, line {line}: {len(cells) - margin} cells, where others have {width - margin}")
        values = [cell_number(cell) for cell in cells[margin:]]
        if values[0] is None and len(rows) > 1 and _count_up(np.array(values[1:], float)):
            values[0] = np.nan  # the corner, between the numbers of the rows and of the columns
        if None in values:
            column = margin + values.index(None)
            quoted = cells[column][:_MOST_QUOTED]
            raise InputError(f"{name}, line {line}, column {column + 1}: {quoted!r} is not a number")
        numbers[index] = values
    return numbers


def to_table(rows: list[Row], name: str) -> Table:
    body = [index for index, row in enumerate(rows) if mostly_numbers(row)]
    if not body:
        raise InputError(f"{name} holds no table of numbers")
    above, inside, below = rows[: body[0]], rows[body[0] : body[-1] + 1], rows[body[-1] + 1 :]
    notes = []
    if titles := [str(row.line) for row in above + below if row.cells and not all_numbers(row)]:
        notes.append(f"Skipped text on line {', '.join(titles[:_MOST_LINES_NAMED])}.")
    words_above = [row.comment or " ".join(row.cells) for row in above if row.comment or row.cells]
    if words_above:
        inside = _with_headings_as_comments(inside)
    gaps = [list(gap) for filled, gap in groupby(inside, lambda row: bool(row.cells)) if not filled]
    headed = bool(gaps) and all(any(row.comment for row in gap) for gap in gaps)

    filled = [row for row in inside if row.cells]
    stray = [row for row in above + below if all_numbers(row)]  # a short last row is a cut-off file, not a footer
    width = len(filled[0 if stray else -1].cells)
    filled += stray
    margin = 0
    while all(len(row.cells) > margin and cell_number(row.cells[margin]) is None for row in filled):
        margin += 1
    if any(any(row.cells[:margin]) for row in filled):
        notes.append("Skipped a column of row names.")
    elif margin or any(row.ends_empty for row in rows):
        notes.append("Skipped empty cells round the table.")
    return Table(
        _to_numbers(filled, width, margin, name), _heights(inside), headed and bool(words_above), words_above, notes
    )
