"""Detection of tables of particle tracks, which are refused.

They hold numbers in rows and columns as a picture does, but are not a medium.
"""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import permutations
from typing import NamedTuple

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers import tables, text_volumes
from sierpinski.engine.readers.contents import MOST_LABELS
from sierpinski.engine.readers.sources import Source
from sierpinski.engine.readers.text import unicode_encoding

_SAMPLE_BYTES, _SAMPLE_LINES = 1 << 17, 3000
_XML_OF_TRACKS = re.compile(r"<(TrackMate|Tracks|TrackContestISBI2012)[\s>]")
_UNITS = re.compile(r"\(.*?\)|\[.*?\]")
_X, _Y = (re.compile(rf"(pos|coord|position)?{axis}(pos|coord|position|c|m)?") for axis in "xy")
_TRACK = re.compile(r"(track(ing|let)?|traj(ectory|ectories)?|particle|walker|bead|spot)s?(id|idx|no)?|[tp]?id")
_TIME = re.compile(r"(frame|time|step)s?(id|idx|no|point|step|stamp)?")
_MOST_COLUMNS_WITH_T = 8  # past this, T, X and Y may be among the letters of a spreadsheet's columns
_MOST_COLUMNS_OF_A_GRID = 5  # a row number, x, y, z and a value

# For a table that has no heading
_MOST_COLUMNS, _FEWEST_ROWS = 24, 20
_FEWEST_NEXT_FRAMES = 0.7  # the share of rows whose particle is seen again in the next frame
_LONGEST_STEP = 0.5  # the largest step between frames, as a fraction of the distance between particles


class _Heading(NamedTuple):
    """Which kinds of column a table's heading names: x, y, track and time."""

    columns: int
    has_x: bool
    has_y: bool
    has_track: bool
    has_time: bool

    @classmethod
    def of(cls, names: list[str]) -> "_Heading":
        words = [word for name in names for word in _words(name)]

        def has(pattern: re.Pattern[str]) -> bool:
            return any(pattern.fullmatch(word) for word in words)

        has_t = "t" in words and len(names) <= _MOST_COLUMNS_WITH_T
        return cls(len(names), has(_X), has(_Y), has(_TRACK), has(_TIME) or has_t)

    @property
    def is_certain(self) -> bool:
        return (self.has_x or self.has_y) and self.has_track and self.has_time

    @property
    def is_likely(self) -> bool:
        return self.is_certain or (self.has_x and self.has_y and (self.has_track or self.has_time))


def _words(name: str) -> list[str]:
    """The words of a name such as POSITION_X, TrackID or x1, in lower case."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+", parted.lower())


def refusal(name: str) -> InputError:
    return InputError(
        f"{name} is a table of particle tracks (trajectories), not a picture of a medium, and measured tracks are "
        "not analysed. Give a picture or a volume for the walkers to walk on"
    )


def refuse_by_columns(name: str, columns: Iterable[object]) -> None:
    """Raise InputError if these column names, such as a pandas DataFrame's, are those of particle tracks."""
    if _Heading.of([str(column) for column in columns]).is_likely:
        raise refusal(name)


def _names_in(row: tables.Row) -> list[str]:
    """The column names in a heading row. A heading may be a comment, or have another delimiter than the numbers do."""
    cells = [cell for cell in row.cells if cell]
    if len(cells) > 1:
        return [name for cell in cells if (name := _UNITS.sub("", cell).strip(" #%"))]
    line = _UNITS.sub("", row.comment or "".join(cells))
    parts = re.split(r"[,;|\t]", line) if re.search(r"\w[\"' ]*[,;|\t]", line) else line.split()
    return [part for part in parts if re.search(r"\w", part)]


def _heading_of_tracks(rows: list[tables.Row], body: list[tables.Row]) -> _Heading | None:
    """The row above the numbers that names the columns of particle tracks, or None.

    A title may mention x, y and time too, but it does not have a word for each column.
    """
    width = max(sum(map(bool, row.cells)) for row in body)
    is_varied = len({cell for row in body for cell in row.cells}) > MOST_LABELS
    for row in rows:
        if row.line >= body[0].line:
            break
        heading = _Heading.of(_names_in(row))
        names_each_column = abs(heading.columns - width) <= 1
        if (heading.is_likely and names_each_column) or (heading.is_certain and is_varied):
            return heading
    return None


def _follow_particles(particle: np.ndarray, frame: np.ndarray, others: np.ndarray) -> bool:
    """Whether two of the columns `others` move little from frame to frame, and differ from particle to particle."""
    in_tracks = np.lexsort((frame, particle))
    same_particle, frames_on = np.diff(particle[in_tracks]) == 0, np.diff(frame[in_tracks])
    next_frame = same_particle & (frames_on == 1)
    in_frames = np.lexsort((particle, frame))
    same_frame = np.diff(frame[in_frames]) == 0
    if next_frame.mean() < _FEWEST_NEXT_FRAMES or (same_particle & (frames_on == 0)).any() or not same_frame.any():
        return False
    step = abs(np.diff(others[in_tracks], axis=0))[next_frame].mean(axis=0)
    apart = abs(np.diff(others[in_frames], axis=0))[same_frame].mean(axis=0)
    is_numbering = step == 1
    return bool(np.count_nonzero((step > 0) & (step < _LONGEST_STEP * apart) & ~is_numbering) >= 2)


def _numbers_are_tracks(body: list[tables.Row]) -> bool:
    """Whether any two columns of whole numbers can be the particle and the frame."""
    ((width, count),) = Counter(len(row.cells) for row in body).most_common(1)
    if width > _MOST_COLUMNS or count < _FEWEST_ROWS:
        return False
    rows = [[tables.cell_number(cell) for cell in row.cells] for row in body if len(row.cells) == width]
    numbers = np.array(rows, float)
    numbers = numbers[:, np.isfinite(numbers).all(axis=0)]
    whole_columns = np.flatnonzero((numbers == numbers.round()).all(axis=0)).tolist()
    return any(
        _follow_particles(numbers[:, particle], numbers[:, frame], np.delete(numbers, [particle, frame], axis=1))
        for particle, frame in permutations(whole_columns, 2)
        if np.ptp(numbers[:, frame]) > 1
    )


def refuse_tracks(source: Source) -> None:
    """Refuse a text file that holds tracks, by its first rows. A list of every site of a grid is let through."""
    start = source.start(_SAMPLE_BYTES)
    text = start.decode(unicode_encoding(start), errors="replace")
    if _XML_OF_TRACKS.search(text):
        raise refusal(source.name)
    if not re.search(r"\d[\"']*[ \t,;|]+\S", text):  # one column
        return
    try:
        rows = tables.split_rows("\n".join(text.splitlines()[:_SAMPLE_LINES]), source.name)
    except InputError:  # its reader will say what is wrong
        return
    body = [row for row in rows if tables.mostly_numbers(row)]
    if not body:
        return
    heading = _heading_of_tracks(rows, body)
    if heading is None and not _numbers_are_tracks(body):
        return
    may_be_a_grid = heading and not heading.is_certain and heading.columns <= _MOST_COLUMNS_OF_A_GRID
    if not (may_be_a_grid and text_volumes.lists_a_grid(source)):
        raise refusal(source.name)
