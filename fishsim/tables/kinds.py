"""Turns a column's cells into values of its declared kind, and holds them to all that the Column declares."""

from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.columns import Column
from fishsim.core.errors import suggestion
from fishsim.core.table_source import TableSource
from fishsim.core.wording import number
from fishsim.tables.cells import NO_TEXT, NO_VALUE, Cells, normalized
from fishsim.tables.dates import is_date, read_dates
from fishsim.tables.grid import TEXT, flags, row_list
from fishsim.tables.header import folded
from fishsim.tables.numbers import read_numbers

Values: TypeAlias = np.ndarray | pd.api.extensions.ExtensionArray

_LARGEST_INTEGER = 2**53 - 1
_ROUNDED_ID = r"^\d([.,]\d{1,5})?E\+\d\d$"
_SUMMARY_ROW = r"(?i)^((grand |sub[- ]?)?totals?\b|(sum|mean|average):?$)"
_TRUE, _FALSE = ("true", "t", "yes", "y", "1", "1.0", "1,0"), ("false", "f", "no", "n", "0", "0.0", "0,0")


def holds_numbers(cells: Cells, column: Column) -> bool:
    """A number_or_date column is whichever most of its first cells are."""
    if column.kind != "number_or_date":
        return column.kind in ("number", "integer")
    if cells.is_dated or pa.types.is_floating(cells.values.type):
        return not cells.is_dated
    first = Cells(cells.header, cells.values[:100], cells.rows[:100]).text.to_pylist()
    dated = [is_date(text) for text in first if text not in NO_VALUE]
    return 2 * sum(dated) <= len(dated)


def read_column(cells: Cells, column: Column, source: TableSource, trust_point: bool) -> Values:
    values: Values
    if holds_numbers(cells, column):
        values = read_numbers(cells, source.decimal, trust_point)
        _check_numbers(cells, column, values)
    elif column.kind == "text":
        values = _texts(cells, column.choices)
    elif column.kind == "boolean":
        values = _booleans(cells)
    else:
        values = read_dates(cells, source.date_order)
    if column.missing:
        return values
    cells.refuse(pd.isna(values), "this column needs a value in every row; fill it in, or delete the row")
    if column.kind in ("integer", "boolean") and not cells.problems:
        return np.asarray(values, dtype=np.int64 if column.kind == "integer" else bool)
    return values


def _check_numbers(cells: Cells, column: Column, values: np.ndarray) -> None:
    if column.kind == "integer":
        cells.refuse(values > np.floor(values), "it must be a whole number")
        cells.refuse(np.abs(values) > _LARGEST_INTEGER, "a whole number may have at most 15 digits")
    unit = f" ({column.unit})" if column.unit else ""
    if column.minimum is not None:
        need = "it cannot be negative" if column.minimum == 0 else f"it must be at least {number(column.minimum, 12)}"
        cells.refuse(values < column.minimum, need + unit * (column.minimum != 0))
    if column.maximum is not None:
        cells.refuse(values > column.maximum, f"it must be at most {number(column.maximum, 12)}{unit}")


def _booleans(cells: Cells) -> Values:
    lowered = pc.utf8_lower(cells.text)
    true, false = (flags(pc.is_in(lowered, pa.array(spellings, TEXT))) for spellings in (_TRUE, _FALSE))
    cells.refuse(~true & ~false & ~cells.among(NO_VALUE), "it must be true or false, yes or no, or 1 or 0")
    return pd.arrays.BooleanArray(true, ~true & ~false)


def _texts(cells: Cells, choices: tuple[str, ...]) -> Values:
    encoded = cells.text.dictionary_encode()
    names, codes = normalized(encoded.dictionary, "NFC"), encoded.indices.to_numpy()
    empty = flags(pc.is_in(names, pa.array([text for text in NO_TEXT if text not in choices], TEXT)))
    if choices:
        known = {folded(choice): choice for choice in choices}
        chosen = [name if name in choices else known.get(folded(name)) for name in names.to_pylist()]
        names = pa.array(chosen, TEXT)
        unknown = flags(names.is_null()) & ~empty
        cells.refuse(unknown[codes], lambda value: f"that is not one of the choices; {suggestion(value, choices)}")
    else:
        _check_names(cells, names, codes)
    return pd.array(names.take(pa.array(codes, mask=empty[codes])), dtype="str")


def _check_names(cells: Cells, names: pa.Array, codes: np.ndarray) -> None:
    rounded, summary = (flags(pc.match_substring_regex(names, one))[codes] for one in (_ROUNDED_ID, _SUMMARY_ROW))
    cells.refuse(rounded, "that is a long id as a spreadsheet rounds it; export it again, with the column as text")
    if summary.any():
        cells.note(f"seems to name a total or a mean in {row_list(cells.rows[summary])}, which was read as data")
    if len(names) > 1:
        _note_near_twins(cells, names, codes)


def _note_near_twins(cells: Cells, names: pa.Array, codes: np.ndarray) -> None:
    """'Astoria' and 'ASTORIA', or '007' and '7', stay two names, though most likely they are meant as one."""
    bare = pc.utf8_rtrim(pc.utf8_ltrim(pc.utf8_lower(normalized(names, "NFKC")), "0"), ".").dictionary_encode()
    if len(bare.dictionary) == len(names):
        return
    groups = bare.indices.to_numpy()
    first = np.unique(groups, return_index=True)[1][groups]
    if (twins := np.flatnonzero(flags(pc.not_equal(names, names.take(first))))).size:
        rows = [cells.rows[np.argmax(codes == code)] for code in (first[twins[0]], twins[0])]
        cells.note(
            f"has names that differ only in capitals, leading zeros or the like, as in {row_list(rows)}. "
            "They were kept apart"
        )
