"""What a text file's numbers show: a flat picture, slices one after another, or a list of sites."""

import io
import math
import re
from dataclasses import replace

import numpy as np

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.voxels import extent_in_words
from sierpinski.engine.readers import order, tables
from sierpinski.engine.readers.options import ReadOptions, Shape, whole_box
from sierpinski.engine.readers.picture import Header, Picture, header_of
from sierpinski.engine.readers.raw import cube_advice, shapes_in_name
from sierpinski.engine.readers.sources import Source
from sierpinski.engine.readers.tables import Row, Table
from sierpinski.engine.readers.text import decode, read_bytes

_STRIP = 3  # a table this many times longer than wide may be a volume
_FEWEST_SIZED_VALUES = 16  # with fewer, a first row's product may equal their count by chance
_FEWEST_LISTED_SITES = 25  # in a list that does not fill its grid
_UNEVEN = 1.5  # coordinates are uneven if their longest step exceeds the shortest by this factor
_AXIS_NAMES = {
    "x": r"(?<![a-z])(i|pos|coord)?x(pos|idx|index|coord)?(?![a-z])|^(i|col|column)$|points?[:_]0",
    "y": r"(?<![a-z])(i|pos|coord)?y(pos|idx|index|coord)?(?![a-z])|^(j|row)$|points?[:_]1",
    "z": r"(?<![a-z])(i|pos|coord)?z(pos|idx|index|coord)?(?![a-z])|^(k|slice|page|layer)$|points?[:_]2",
}
_IF_A_VOLUME = "If it is a volume, give --shape X,Y,Z."


def _header(values: np.ndarray, *notes: str) -> Header:
    return replace(header_of(Picture(values)), takes_shape=True).noting(*notes)


def _in_sequence(values: np.ndarray, shape: Shape, options: ReadOptions, why: str = "") -> Header:
    note = f"Read its values as {extent_in_words(shape)}{why}, {order.in_words(shape, options)}."
    return order.header_of_sequence(Picture(values), shape, options).noting(note)


def _from_one_list(values: np.ndarray, name: str, options: ReadOptions) -> Header:
    """A header for a flat list of values, whose shape comes from --shape or from the file's name."""
    if options.shape is None:
        for shape in shapes_in_name(name):
            if math.prod(shape) == values.size:
                return _in_sequence(values, shape, options, ", as its name says")
        advice = f"give --shape X,Y,Z{cube_advice(values.size)}"
        raise InputError(f"{name} is one list of {values.size:,} values: {advice}", key="shape")
    spare = values.size - math.prod(options.shape)
    if spare == 1 and values.ndim == 1 and values[0] in (0, 1, values.size - 1):  # a column's name, or a count
        return _in_sequence(values[1:], options.shape, options).noting("Skipped the first number, as a heading.")
    if spare:
        raise InputError(
            f"{name} has {values.size:,} values, but --shape asks for {math.prod(options.shape):,}", key="shape"
        )
    return _in_sequence(values, options.shape, options)


def _plain_column(text: str) -> np.ndarray | None:
    """Quickly parse a file that has one number on each line and nothing else, or return None.

    That is the commonest kind of large file.
    """
    first_line = re.search(r"^[ \t]*([^#\s].*)", text, re.MULTILINE)
    if first_line is None or not re.fullmatch(r"[-+.eE0-9]+\s*", first_line[1]):
        return None
    if re.fullmatch(r"[01]{2,}\s*", first_line[1]):  # perhaps a row with no spaces between its digits
        return None
    try:
        values = np.loadtxt(io.StringIO(text))
    except ValueError:
        return None
    return values if values.ndim == 1 else None


def _sequence(rows: list[Row]) -> np.ndarray:
    """Every number, row after row, however long each row is."""
    return np.array([tables.cell_number(cell) for row in rows if tables.all_numbers(row) for cell in row.cells])


def _sized_by_first_row(rows: list[Row], options: ReadOptions) -> Header | None:
    """A header for text whose first row gives the size X Y [Z] of the values after it. None for any other text."""
    numeric = [row for row in rows if row.cells]
    first = next((row for row in numeric if tables.all_numbers(row)), None)
    if first is None or len(first.cells) not in (2, 3) or not all(cell.isdecimal() for cell in first.cells):
        return None
    shape = tuple(int(cell) for cell in reversed(first.cells))
    if math.prod(shape) < _FEWEST_SIZED_VALUES or min(shape) < 2:
        return None
    values = _sequence(numeric)[len(shape) :]
    if values.size != math.prod(shape):
        return None
    return _in_sequence(values, shape, options, ", as its first row says")


def _axis_named(name: str) -> str | None:
    """Which axis a column's name stands for, such as z_um, iz, k, slice or Points:2."""
    for axis, pattern in _AXIS_NAMES.items():
        if re.search(pattern, name):
            return axis
    return None


def _named_columns(words_above: list[str], width: int) -> list[int]:
    """The columns of x, y[, z] and then of the value, if a line above the numbers names the axes."""
    wanted = list("xyz"[: width - 1])
    for line in reversed(words_above):
        without_units = re.sub(r"\(.*?\)|\[.*?\]", "", line.lower())
        axes = [_axis_named(name) for name in re.findall(r"[^\s,;|#%\"']+", without_units)][-width:]
        if len(axes) == width and all(axes.count(axis) == 1 for axis in wanted):
            return [axes.index(axis) for axis in wanted] + [i for i, axis in enumerate(axes) if axis not in wanted]
    return []


def _as_grid(numbers: np.ndarray, columns: list[int]) -> Header | None:
    """A header for rows of coordinates and values, or None unless they give each site of a grid exactly once.

    `columns` are those of x, y[, z] and the value.
    """
    *coordinates, values = numbers[:, columns].T
    marks, places = zip(*(np.unique(column, return_inverse=True) for column in coordinates), strict=True)
    shape = tuple(len(along) for along in reversed(marks))
    if math.prod(shape) != len(values):
        return None
    sites = np.ravel_multi_index(places[::-1], shape)
    if len(np.unique(sites)) != len(values):
        return None
    volume = np.empty(len(values))
    volume[sites] = values
    names = [*"xyz"[: len(coordinates)], "value"]
    in_file_order = ", ".join(names[columns.index(column)] for column in range(len(columns)))
    header = _header(volume.reshape(shape), f"Read its columns as {in_file_order}.")
    steps = [np.diff(along) for along in marks if len(along) > 1]
    if any(step.max() > _UNEVEN * step.min() for step in steps):
        header = header.noting("Its coordinates are unevenly spaced, but were taken as even.")
    return replace(header, spacing=tuple(float(np.median(step)) for step in steps))


def _from_coordinates(table: Table, name: str) -> Header | None:
    """A header for a table whose rows are x, y[, z] and a value, in any order. None if the table is not such a list."""
    numbers = table.numbers
    if np.array_equal(numbers[:, 0] - numbers[0, 0], np.arange(len(numbers))):  # the rows are numbered
        numbers = numbers[:, 1:]
    count, width = numbers.shape
    if width not in (3, 4):
        return None
    named = _named_columns(table.words_above, width)
    if not named and all(len(np.unique(column)) <= 2 for column in numbers.T):  # as in any picture of two values
        return None
    value_last, value_first = list(range(width)), [*range(1, width), 0]
    for columns in [named] if named else [value_last, value_first]:
        if header := _as_grid(numbers, columns):
            return header
    if named or len(np.unique(numbers, axis=0)) == count >= _FEWEST_LISTED_SITES:
        raise InputError(
            f"{name} looks like a list of sites, but does not give a value for each site of a grid exactly once. "
            f"List them all as x y z value; or, if it is a picture {width} sites wide, give --shape {width},{count}",
            key="shape",
        )
    return None


def _from_blocks(table: Table, name: str) -> Header | None:
    """A header for slices that are separated by blank lines, comments or headings. None for any other table."""
    heights = table.heights
    if len(heights) < (2 if table.headed else 3) or max(heights) == 1:
        return None
    if len(set(heights)) > 1:
        if table.headed and len(heights) > 2:
            raise InputError(
                f"{name} has a heading over each slice, but they have from {min(heights)} to {max(heights)} rows. "
                "If it is not cut short, give --shape",
                key="shape",
            )
        return None
    slices = [tables.without_numbering(block) for block in np.split(table.numbers, len(heights))]
    if len({block.shape for block, _ in slices}) > 1:
        return None
    parting = "Headings" if table.headed else "Blank lines"
    note = f"{parting} separate {len(heights)} equal blocks: read as slices."
    return _header(np.stack([block for block, _ in slices]), *slices[0][1], note)


def _from_one_block(table: Table, name: str, options: ReadOptions) -> Header:
    numbers, notes = tables.without_numbering(table.numbers)
    height, width = numbers.shape
    for shape in shapes_in_name(name):
        if len(shape) == 3 and math.prod(shape) == numbers.size:
            return _in_sequence(numbers, shape, options, ", as its name says").noting(*notes)
    if height == width**2 and width > 1:
        notes.append(f"Read its {height} rows of {width} as a cube. If it is flat, give --shape {width},{height}.")
        return _header(numbers.reshape(width, width, width), *notes)
    if len(table.heights) > 1 and max(table.heights) > 1:
        notes.append(f"Skipped blank lines or comments inside the table. {_IF_A_VOLUME}")
    elif max(height, width) >= _STRIP * min(height, width):
        notes.append(f"Read as a flat strip. {_IF_A_VOLUME}")
    return _header(numbers, *notes)


def _as_laid_out(rows: list[Row], name: str, options: ReadOptions) -> Header:
    if header := _sized_by_first_row(rows, options):
        return header
    spread_out = tables.with_digits_apart(rows)
    lone_numbers = sum(len(row.cells) == 1 and tables.all_numbers(row) for row in spread_out)
    if lone_numbers > max(1, sum(len(row.cells) > 1 for row in rows)):
        return _from_one_list(_sequence(rows), name, options)
    table = tables.to_table(spread_out, name)
    header = _from_coordinates(table, name) or _from_blocks(table, name) or _from_one_block(table, name, options)
    return replace(header, notes=(*table.notes, *header.notes))


def lists_a_grid(source: Source) -> bool:
    """Whether the file's rows give a value for each site of a grid. It leaves the stream at its beginning."""
    try:
        rows = tables.split_rows(decode(read_bytes(source.stream, source.name)), source.name)
        return _from_coordinates(tables.to_table(rows, source.name), source.name) is not None
    except InputError:
        return False
    finally:
        source.stream.seek(0)


def read_header(source: Source, options: ReadOptions) -> Header:
    """Read a text file as a picture or volume. Text has no real header, so the whole file is parsed here."""
    text = decode(read_bytes(source.stream, source.name))
    column = _plain_column(text)
    if column is not None:
        return _from_one_list(column, source.name, options)
    rows = tables.split_rows(text, source.name)
    if options.shape is None:
        return _as_laid_out(rows, source.name, options)
    for reading in (rows, tables.with_digits_apart(rows)):
        values = _sequence(reading)
        if values.size == math.prod(options.shape):
            return _in_sequence(values, options.shape, options)
    header = _as_laid_out(rows, source.name, options)  # some of its numbers are coordinates, or number the rows
    if header.shape == options.shape:
        return header
    return _from_one_list(header.read(whole_box(header.shape)).values, source.name, options)
