"""Reads each declared column from the rows that were kept: codes, kinds, units and bounds."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.columns import Column
from fishsim.core.errors import Problem, refuse
from fishsim.tables.cells import TEXT, Cells
from fishsim.tables.grid import Grid
from fishsim.tables.layout.places import Places
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.values import withheld
from fishsim.tables.values.conversion import check_unit_names, conversion
from fishsim.tables.values.kinds import Values, check_numbers, holds_numbers, read_values, require, respell_seasons
from fishsim.tables.values.numbers import marks_of


@dataclass
class Read:
    """One of our columns. `values` has a value for each of `cells`, whose problems and notes are filled in."""

    column: Column
    cells: Cells
    values: Values
    read_as: str = ""
    withheld: int = 0
    doubts: list[Problem] = field(default_factory=list)


def read_columns(grid: Grid, whole: Grid, places: Places, wanted: Wanted) -> dict[str, Read]:
    """`whole` is the grid before any row was left out."""
    refuse(check_unit_names(wanted))
    columns = [column for column in wanted.columns if column.name in places.of]
    cells = {column.name: _cells(grid, places.of[column.name], column) for column in columns}
    numeric = [column.name for column in columns if holds_numbers(cells[column.name], column)]
    coded = {name: withheld.blank_codes(cells[name]) for name in numeric}
    marks = marks_of([cells[name] for name in numeric], whole, wanted.source.decimal)

    result = {}
    for column in columns:
        name = column.name
        read = Read(column, cells[name], read_values(cells[name], column, marks, wanted.source.date_order))
        if name in numeric:
            _finish_numbers(read, coded[name], grid, places.of[name], wanted)
        is_amount = name in wanted.amounts
        is_added = is_amount and (wanted.source.sum or places.parts(name) > 1)
        if not column.missing and not is_added:  # what is added up needs a value only in the sum
            require(read.cells, pd.isna(read.values), is_amount)
        result[name] = read
    return result


def _cells(grid: Grid, places: list[int], column: Column) -> Cells:
    if len(places) > 1 and column.kind in ("date", "number_or_date"):
        return _joined_date(grid, places)
    cells = grid.cells(places)
    respell_seasons(cells, column)
    return cells


def _joined_date(grid: Grid, places: list[int]) -> Cells:
    """Columns of year, month and perhaps day, as one date."""
    parts = [pc.replace_substring_regex(grid.text(place), r"\.0$", "") for place in places]
    joined = pc.utf8_trim(pc.binary_join_element_wise(*parts, pa.scalar("-", TEXT)), "-")
    header = " + ".join(grid.header.shown(place) for place in places)
    return replace(grid.cells(places[:1]), headers=[header], values=joined, stored_numbers=None)


def _finish_numbers(read: Read, coded: np.ndarray, grid: Grid, places: list[int], wanted: Wanted) -> None:
    column, cells = read.column, read.cells
    numbers = np.asarray(read.values)  # changed in place
    coded = coded | withheld.coded_numbers(numbers, column)
    numbers[coded] = np.nan

    converted = conversion(column, places, grid, wanted)
    if set(converted.factors) != {1.0}:
        numbers *= np.repeat(converted.factors, len(grid.rows))
    read.read_as, read.doubts = converted.read_as, converted.doubts
    check_numbers(cells, column, numbers)
    if coded.any():
        numbers[coded] = withheld.stand_in(cells, coded, column, wanted)
        read.withheld = int(coded.sum())
