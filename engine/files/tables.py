"""Tables of numbers, as people and spreadsheets save them."""

import csv
import re
import unicodedata
from pathlib import Path

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import read_text

MOST_BYTES = 32 << 20
_WORDS = {"true": 1.0, "false": 0.0, "wahr": 1.0, "falsch": 0.0, "vrai": 1.0, "faux": 0.0}
_COMMENT = re.compile(r'[" ]*(sep=|#(?!N/A|[A-Z/0]+[!?]))')  # but #N/A and #DIV/0! are spoilt cells
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))

_Row = tuple[int, list[str]]  # line number, cells


class _Numbers(dict[str, float | None]):
    """Cell text to number, or None. A picture has few distinct cells, so each is parsed once."""

    def __missing__(self, cell: str) -> float | None:
        text = cell.strip("'\"= ").replace("−", "-").replace(",", ".").lower()
        try:
            self[cell] = _WORDS[text] if text in _WORDS else float(text)
        except ValueError:
            self[cell] = None
        return self[cell]


def _rows(text: str) -> list[_Row]:
    lines = unicodedata.normalize("NFKC", text).translate(_INVISIBLE).splitlines()
    numbered = [(n, line) for n, line in enumerate(lines, 1) if not _COMMENT.match(line)]
    filled = [line.strip() for _, line in numbered if line.strip()]
    sample = filled[len(filled) // 4 :][:50]  # past any title
    delimiter = next((d for d in ";\t|," if 2 * sum(d in line for line in sample) > len(sample)), None)
    if delimiter == "," and all(re.search(r"\d,\d+ +-?\d", line) for line in sample):
        delimiter = None  # spaces between numbers that have decimal commas
    rows = []
    for n, line in numbered:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if delimiter else line.split()
        cells = [cell.strip() for cell in cells]
        if not delimiter and len(cells) == 1 and re.fullmatch(r"[01]+", cells[0].strip("'\"")):
            cells = list(cells[0].strip("'\""))
        while cells and not cells[-1]:
            cells.pop()
        rows.append((n, cells))
    return rows


def _counts_up(values: np.ndarray, rest: np.ndarray) -> bool:
    """Whether `values` number the rows or columns. A picture's edge could be 0, 1, 2 only by a rare chance."""
    if not (len(values) > 2 and rest.size and values[0] in (0, 1) and (np.diff(values) == 1).all()):
        return False
    smooth = abs(np.diff(rest[0]) - 1).max(initial=0) <= 1 and abs(rest[0, 0] - values[0]) <= 3  # a ramp
    return len(np.unique(rest)) < min(len(values), 3) or (len(values) > 4 and not smooth)


def read_table(path: Path) -> tuple[np.ndarray, list[str]]:
    """The table, and a note for everything that was left out of it."""
    try:
        rows, numbers, notes = _rows(read_text(path, MOST_BYTES)), _Numbers(), []
    except csv.Error as error:
        raise InputError(f"{path.name} is not a table of numbers: {error}") from None

    def numeric(cells: list[str]) -> bool:
        found = sum(numbers[cell] is not None for cell in cells)
        return found > 1 and 2 * found >= sum(map(bool, cells))

    body = [i for i, (_, cells) in enumerate(rows) if numeric(cells)]
    if not body:
        raise InputError(f"{path.name} holds no table of numbers")
    outside = [row for row in rows[: body[0]] + rows[body[-1] + 1 :] if row[1]]
    # A short last row of numbers is a cut-off file, not a footer.
    stray = [row for row in outside if all(numbers[cell] is not None for cell in row[1])]
    if headings := [str(n) for n, cells in outside if (n, cells) not in stray]:
        notes.append(f"Skipped text on line {', '.join(headings[:5])}.")
    span = rows[body[0] : body[-1] + 1]
    filled = [row for row in span if row[1]] + stray

    margin = 0
    while all(len(cells) > margin and numbers[cells[margin]] is None for _, cells in filled):
        margin += 1
    if any(any(cells[:margin]) for _, cells in filled):
        notes.append("Skipped a column of row names.")
    first = filled[0][1]
    corner = len(filled) > 1 and numbers[first[margin]] is None  # above a column of row numbers
    width = len(filled[-1 if not stray else 0][1])
    table = np.empty((len(filled), width - margin))
    for index, (n, cells) in enumerate(filled):
        if len(cells) != width:
            raise InputError(f"{path.name}, line {n}: {len(cells) - margin} cells, where others have {width - margin}")
        values = [numbers[cell] for cell in cells[margin:]]
        if index == 0 and corner and _counts_up(np.array(values[1:], float), np.full((1, 1), -9)):
            values[0] = np.nan
        if None in values:
            column = margin + values.index(None)
            raise InputError(f"{path.name}, line {n}, column {column + 1}: {cells[column][:20]!r} is not a number")
        table[index] = values

    skip = int(np.isnan(table[0, 0]))
    if _counts_up(table[0, skip:], table[1:, 1:]):
        table = table[1:]
        notes.append("Skipped a row of column numbers.")
    if _counts_up(table[:, 0], table[:, 1:].T):
        table = table[:, 1:]
        notes.append("Skipped a column of row numbers.")

    heights = [len(block) for block in "".join("x" if cells else " " for _, cells in span).split()]
    if len(heights) > 2 and len(set(heights)) == 1 and heights[0] > 1 and sum(heights) == len(table):
        notes.append(f"Blank lines part {len(heights)} equal blocks: read as slices.")
        return table.reshape(len(heights), heights[0], -1), notes
    if len(heights) > 1 and max(heights) > 1:
        notes.append("Skipped blank lines inside the table.")
    return table, notes
