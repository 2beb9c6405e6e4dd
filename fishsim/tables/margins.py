"""Removes what people put among and below their data: blank rows, notes and totals."""

import re
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pyarrow.compute as pc

from fishsim.core.errors import InputError, Problem
from fishsim.tables.cells import NO_VALUE
from fishsim.tables.dates import is_date
from fishsim.tables.grid import Grid, flags, row_list
from fishsim.tables.header import SEARCHED_ROWS, Wanted

_TOTAL = re.compile(r"((grand )?totals?|sum):?$", re.IGNORECASE)
_LABELLED = re.compile(r"((data )?sources?|(foot)?notes?)\s*:", re.IGNORECASE)
_WORDS = re.compile(r"[^\W\d_]{3}|^[\W_]{3,}$|^[#*†]+\s")
_PROSE = re.compile(r"\S+\s+\S+\s+\S|:|^[#*†]|^[\W_]+$")
_FIGURES = re.compile(r"[\W\d]*\d[\W\d]*([eE][-+]?\d+)?")


def trim(grid: Grid, wanted: Wanted) -> Grid:
    """A grid of text without its blank rows, and without the rows at its foot that are no data."""
    places = wanted.locate(grid.headers)
    quantities = {
        places[column.name]: not column.missing
        for column in wanted.columns
        if column.name in places and column.kind not in ("text", "boolean")
    }
    filled = np.flatnonzero(~_blank(grid))
    end = _end_of_data(grid, filled, quantities, places.values())
    if end > 1 and _is_units(_row(grid, filled[0]), quantities):
        need = "found words where the numbers should start, such as units or a second header; delete this row"
        raise InputError(Problem(need, place=f"row {grid.rows[filled[0]]}"))
    if end < len(filled):
        grid = grid.noting(f"skipped {row_list(grid.rows[filled[end:]])}, below the data, as notes or totals.")
    return grid if end == len(grid.rows) else grid.take(filled[:end])


def _blank(grid: Grid) -> np.ndarray:
    blank = np.ones(len(grid.rows), dtype=bool)
    for column in grid.columns:
        blank &= flags(pc.binary_length(pc.utf8_trim_whitespace(column))) == 0
        if not blank.any():
            break
    return blank


def _row(grid: Grid, position: int) -> list[str]:
    return [column[position].as_py().strip() for column in grid.columns]


def _end_of_data(grid: Grid, filled: np.ndarray, quantities: Mapping[int, bool], read: Collection[int]) -> int:
    """How many of the filled rows are data. A block below a blank row is more readily taken for notes."""
    end = start = len(filled)
    while start > max(1, len(filled) - SEARCHED_ROWS):
        row = _row(grid, filled[start - 1])
        if not _is_note(row, quantities, read, apart=True):
            break
        start -= 1
        after_gap = grid.rows[filled[start]] - grid.rows[filled[start - 1]] > 1
        if after_gap or (end == start + 1 and _is_note(row, quantities, read, apart=False)):
            end = start
    return end


def _is_units(row: Sequence[str], quantities: Mapping[int, bool]) -> bool:
    worded = [row[place] for place in quantities if row[place] not in NO_VALUE]
    return len(worded) > 1 and not any(map(str.isdigit, "".join(worded)))


def _is_note(row: Sequence[str], quantities: Mapping[int, bool], read: Collection[int], apart: bool) -> bool:
    """`quantities` says of each column of numbers or dates whether it must be filled; `apart`, that a gap is above.

    `read` holds the places of all the declared columns.
    A row that might be data with a slip in it is not a note: it is left in, and so reported.
    """
    start, *later = (place for place, cell in enumerate(row) if cell)
    if _TOTAL.match(row[start]):
        return True
    if not _WORDS.search(row[start]) or is_date(row[start]):
        return False
    figures = {place for place in quantities if _FIGURES.fullmatch(row[place]) or is_date(row[place])}
    complete = all(place in figures for place, needed in quantities.items() if needed and place != start)
    if _LABELLED.match(row[start]):  # unless it is a remark beside a whole row of data
        return start in read or not (complete and figures)
    is_prose = bool(_PROSE.search(row[start]))
    if not figures:
        return bool(quantities) and len(row) > 1 and (is_prose or apart or (start in quantities and not later))
    return start in quantities and not complete and (is_prose or apart)
