"""Reads text whose cells are separated by commas, semicolons, tabs or bars."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from fishsim.core.errors import InputError, Problem, refuse
from fishsim.core.text import decode
from fishsim.tables.cells import TEXT, Stored, flags, matching, row_list
from fishsim.tables.grid import Grid, taken
from fishsim.tables.layout.header import SEARCHED_ROWS, Top, find_header, main_row
from fishsim.tables.layout.margins import trim
from fishsim.tables.layout.places import locate
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.limits import check_rows

_SEPARATORS = ",;\t|"
_HEAD_BYTES = 100_000  # under the csv module's longest cell
_BLOCK_BYTES = 1 << 23
_ROW_NAMES = "If the first cells are the row names of R's write.table, write the file with row.names = FALSE"
_OPEN_QUOTE = 'a quote (") opens a cell and is not closed, so the cell swallows later rows; close or remove it'


@dataclass(frozen=True)
class _Layout:
    separator: str
    top: Top
    start: int
    """The byte at which the row below the header starts."""
    width: int
    """Cells in a usual row: more than the header has, if each row ends in a separator."""

    @property
    def named(self) -> int:
        """Cells in the header."""
        return len(self.top.header.names)


def recognises(raw: bytes) -> bool:
    return True


def read(raw: bytes, wanted: Wanted) -> Grid:
    data, notes = _as_utf8(raw, wanted.source.encoding)
    if not data or data.isspace():
        raise InputError("the file is empty; it needs a header row, and the data below it")
    lines = max((data.count(end) for end in (b"\n", b"\r") if end in data), default=0)
    check_rows(lines - 1)
    layout = _layout(data, wanted)
    top = layout.top
    if layout.named == 1 and wanted.score(re.split(rf"[\s{_SEPARATORS}]+", top.header.names[0])) > 1:
        need = "the headers are all in one cell; put commas or tabs between cells, and no quotes around a whole row"
        raise InputError(Problem(need, place=f"row {top.end}"))
    columns, widths = _split(data, layout)

    def load(place: int, positions: np.ndarray | None) -> Stored:
        return Stored(taken(columns[place], positions))

    unnamed = [""] * (layout.width - layout.named)
    header = replace(top.header, layers=[[*layer, *unnamed] for layer in top.header.layers])
    first_row = top.end + 1
    rows = np.arange(len(widths)) + first_row
    grid = Grid(header, rows, load, layout.separator == ",", (*notes, *top.notes), top.titles)
    locate(grid, wanted)  # a wrong header comes before anything that may follow from it
    if rows.size:
        # With a row for every line, only the last row can have swallowed a line break.
        has_row_per_line = rows[-1] == (lines if data.endswith((b"\n", b"\r")) else lines + 1)
        _check_quotes(grid.take(np.array([len(rows) - 1])) if has_row_per_line else grid, layout)
    grid = trim(grid, wanted)
    return _check_widths(grid, layout, widths[grid.rows - first_row])


def _as_utf8(raw: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    if encoding is None and raw.isascii() and b"\0" not in raw and not raw.endswith(b"\x1a"):
        return raw, []  # which saves two copies of a large file
    try:
        text, note = (raw.decode(encoding), "") if encoding else decode(raw)
        data = text.removeprefix("\ufeff").rstrip("\x1a\0").encode()
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"line {line} is not {encoding or 'UTF-8'} text, and the encoding cannot be told; save the file as "
            "CSV UTF-8, or name its encoding in the table's options, as in `encoding: cp1250`"
        ) from None
    return data, [f"the file {note}, and name any other `encoding` in the table's options."] if note else []


def _layout(data: bytes, wanted: Wanted) -> _Layout:
    """The separator is the one that splits some row into the declared headers."""
    lines = data[:_HEAD_BYTES].splitlines(keepends=True)[:SEARCHED_ROWS]
    decoded = [line.decode(errors="replace") for line in lines]
    tries = []
    for separator in _SEPARATORS:
        reader = csv.reader(decoded, delimiter=separator, skipinitialspace=True)
        rows, last_lines = zip(*((row, reader.line_num) for row in reader), strict=True)
        main = rows[main_row(rows, wanted)]
        # With no header to go by, the right separator is the one that splits the most rows alike.
        alike = 0 if wanted.score(main) else sum(len(row) == len(main) > 1 for row in rows)
        tries.append(((wanted.score(main), alike, len(main)), separator, rows, last_lines))
        if wanted.all_in(main) and wanted.score(main) > 1:
            break
    _, separator, rows, last_lines = max(tries, key=lambda one: one[0])

    top = find_header(rows, wanted)
    named = len(top.header.names)
    widths = Counter(len(row) for row in rows[top.end :] if len(row) >= named and any(row))
    usual_width = min(widths, key=lambda cells: (-widths[cells], cells), default=named)
    header_lines = lines[: last_lines[top.end - 1]]
    return _Layout(separator, top, sum(map(len, header_lines)), usual_width)


def _split(data: bytes, layout: _Layout) -> tuple[list[pa.Array], np.ndarray]:
    """The columns below the header, and how many cells each row has. Rows of another width are cut or padded."""
    body = memoryview(data)[layout.start :]
    separator = layout.separator.encode()
    if separator + b' "' in data:  # Arrow sees a quote only at the very start of a cell
        quoted_or_spaced = rb'("[^"]*")|(%s) +(?=")' % re.escape(separator)
        body = memoryview(re.sub(quoted_or_spaced, rb"\1\2", bytes(body)))
    if not body:
        return [pa.array([], TEXT)] * layout.width, np.zeros(0, dtype=int)
    uneven: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        uneven[row.number - 1] = row.text
        return "skip"

    names = [str(place) for place in range(layout.width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(body),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
            arrow_csv.ParseOptions(
                delimiter=layout.separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, TEXT), check_utf8=False),
        )
        others = [next(csv.reader([text], delimiter=layout.separator)) for text in uneven.values()]
    except (pa.ArrowInvalid, csv.Error):
        raise InputError(f"a cell is too long to be data. Most likely {_OPEN_QUOTE}") from None
    widths = np.full(len(table) + len(others), layout.width, dtype=np.int32)
    columns = table.columns
    del table
    for place in range(layout.width):  # one at a time, so that only one is ever held twice
        columns[place] = columns[place].combine_chunks()
        pa.default_memory_pool().release_unused()
    if others:
        aside = np.array(list(uneven))
        widths[aside] = [len(row) for row in others]
        even = np.delete(np.arange(len(widths)), aside)
        order = np.argsort(np.concatenate([even, aside]), kind="stable")
        for place, column in enumerate(columns):
            cells = pa.array([row[place] if place < len(row) else "" for row in others], TEXT)
            columns[place] = pa.concat_arrays([column, cells]).take(order)
    return columns, widths


def _check_quotes(grid: Grid, layout: _Layout) -> None:
    """A cell may hold a line break, but not what looks like a whole row after it."""
    separator = f"\\x{ord(layout.separator):02x}"
    separators = min(layout.named - 1, 100)
    whole_row = rf"[\r\n]([^\r\n{separator}]*{separator}){{{separators}}}"
    for place in grid.places:
        if (found := grid.rows[matching(grid.column(place).values, whole_row)]).size:
            raise InputError(Problem(_OPEN_QUOTE, place=f"row {found[0]}"))


def _check_widths(grid: Grid, layout: _Layout, widths: np.ndarray) -> Grid:
    """A row with a cell too many has its values under the wrong headers."""
    named = layout.named
    too_wide = widths > layout.width
    for place in grid.places[named:]:
        too_wide |= flags(pc.not_equal(grid.text(place), ""))
    remedy = f"put quotes around any value that holds {layout.separator!r}, and give every column a header"
    if layout.width == named + 1 and grid.text(0)[:3].to_pylist() == ["1", "2", "3"]:
        remedy += f". {_ROW_NAMES}"
        grid = grid.noting(f"the rows have one more cell than the header, and the last was left out. {_ROW_NAMES}.")
    refuse(
        Problem(f"found {widths[at]} cells, but the header has {named}; {remedy}", place=f"row {grid.rows[at]}")
        for at in np.flatnonzero(too_wide)[:5]
    )
    last_named = max(place for place, name in enumerate(grid.header.names) if name)
    if (short := grid.rows[widths <= last_named]).size:
        return grid.noting(f"found fewer cells than headers in {row_list(short)}, and took the last to be empty.")
    return grid
