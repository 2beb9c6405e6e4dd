"""Removes what people put among and below their data: blank rows, notes and totals."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from fishsim.tables.advice import as_list
from fishsim.tables.cells import flags, is_numeric, row_list, text_of
from fishsim.tables.dates import is_date
from fishsim.tables.grid import Grid
from fishsim.tables.layout.header import SEARCHED_ROWS
from fishsim.tables.layout.places import locate
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.vocabulary import folded, is_figure, stands_for_a_number

_TOTAL = re.compile(r"((grand\s)?totals?|sum):?$", re.IGNORECASE)
_LABELLED = re.compile(r"((data )?sources?|(foot)?notes?)\s*:", re.IGNORECASE)
_CAPTION = re.compile(r"[^\W\d_]{3}.*:")
_WORDS = re.compile(r"[^\W\d_]{3}|^[\W_]{3,}$|^[#*†]+\s")
_PROSE = re.compile(r"\S+\s+\S+\s+\S|:|^[#*†]|^[\W_]+$")


@dataclass(frozen=True)
class _Shape:
    """What a row of data looks like, as places in the grid."""

    read: set[int]
    quantities: set[int]
    """The columns of numbers or dates."""
    required: set[int]
    """Those of them that must be filled."""
    dates: set[int]
    named: dict[int, set[str]]
    """The values in `where` and `except`, folded. A row with one is for those options to keep or drop."""


def trim(grid: Grid, wanted: Wanted) -> Grid:
    """A grid of text without its blank rows, and without the rows at its foot that are no data."""
    shape = _shape(grid, wanted)
    filled = _without_blanks(grid)
    end = _end_of_data(filled, shape)
    if end == len(filled.rows):
        return filled
    footnotes = [" ".join(_row(filled, position)) for position in range(end, len(filled.rows))]
    data = replace(filled.take(np.arange(end)), margins="\n".join([grid.margins, *footnotes]))
    return data.noting(f"skipped {row_list(filled.rows[end:])}, below the data, as notes or totals.")


def _shape(grid: Grid, wanted: Wanted) -> _Shape:
    places = locate(grid, wanted)
    shape = _Shape(places.read, set(), set(), set(), {})
    for header, given in (*wanted.source.where.items(), *wanted.source.except_.items()):
        for place in grid.header.find(header) or places.of.get(header, []):
            shape.named.setdefault(place, set()).update(folded(str(value)) for value in as_list(given))
    for name, found in places.of.items():
        column = wanted.by_name[name]
        if column.kind not in ("text", "boolean"):
            shape.quantities.update(found)
            if not column.missing and len(found) == 1:
                shape.required.update(found)
        if column.kind in ("date", "number_or_date"):
            shape.dates.update(found)
    return shape


def _without_blanks(grid: Grid) -> Grid:
    blank = np.flatnonzero(_is_empty(grid, 0))
    for place in grid.places[1:]:
        if blank.size:
            blank = blank[_is_empty(grid.take(blank), place)]
    return grid.take(np.delete(np.arange(len(grid.rows)), blank)) if blank.size else grid


def _is_empty(grid: Grid, place: int) -> np.ndarray:
    values = grid.column(place).values
    return flags(values.is_null() if is_numeric(values) else pc.equal(text_of(values), ""))


def _row(grid: Grid, position: int) -> list[str]:
    one = grid.take(np.array([position]))
    return [one.text(place)[0].as_py() for place in grid.places]


def _end_of_data(grid: Grid, shape: _Shape) -> int:
    """How many of the rows are data. A block below a blank row is more readily taken for notes."""
    end = len(grid.rows)
    for position in reversed(range(max(1, end - SEARCHED_ROWS), end)):
        row = _row(grid, position)
        if not _is_note(row, shape, apart=True) or _is_one_of_many_totals(row, grid, shape):
            break
        is_after_gap = grid.rows[position] - grid.rows[position - 1] > 1
        is_last_left = position == end - 1
        if is_after_gap or (is_last_left and _is_note(row, shape, apart=False)):
            end = position
    return end


def _is_one_of_many_totals(row: Sequence[str], grid: Grid, shape: _Shape) -> bool:
    """Where each year has its row of totals, the last year's is no footer, and must meet the same fate as the rest."""
    start = next(place for place, cell in enumerate(row) if cell)
    if start in shape.read or not _TOTAL.match(row[start]) or not all(row[place] for place in shape.required):
        return False
    return pc.equal(grid.text(start), row[start]).true_count > 1


def _is_note(row: Sequence[str], shape: _Shape, apart: bool) -> bool:
    """`apart` says that a blank row is above. What may be data with a slip in it is left in, and so reported."""
    start, *later = (place for place, cell in enumerate(row) if cell)
    label = row[start]
    if any(folded(row[place]) in shape.named.get(place, ()) for place in (start, *shape.quantities)):
        return False
    # A word such as 'Total' or 'Downloaded:' where a number belongs marks a footer, wherever in the row it is.
    in_quantities = [row[place] for place in shape.quantities]
    if _TOTAL.match(label) or any(_TOTAL.match(cell) or _CAPTION.fullmatch(cell) for cell in in_quantities):
        return True
    if is_date(label):  # the day of the download, unless dates are data here
        return apart and not later and start in shape.quantities - shape.dates
    if not _WORDS.search(label):
        return False

    figures = {place for place in shape.quantities if place != start and _is_quantity(row[place], place in shape.dates)}
    is_complete = shape.required - {start} <= figures
    if _LABELLED.match(label):  # unless it is a remark beside a whole row of data
        return start in shape.read or not (is_complete and figures)
    is_prose = bool(_PROSE.search(label))
    if figures:
        return start in shape.quantities and not is_complete and (is_prose or apart)
    stands_alone = start in shape.quantities and not later
    return bool(shape.quantities) and len(row) > 1 and (is_prose or apart or stands_alone)


def _is_quantity(cell: str, may_be_date: bool) -> bool:
    if is_date(cell) and not cell.isdigit():
        return may_be_date
    return is_figure(cell) or stands_for_a_number(cell)
