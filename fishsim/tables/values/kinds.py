"""Turns a column's cells into values of its declared kind, and holds them to all that the Column declares."""

import re
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.columns import Column
from fishsim.core.errors import suggestion
from fishsim.core.table_source import DateOrder
from fishsim.core.wording import number
from fishsim.tables.cells import TEXT, Cells, flags, matching, normalized, row_list
from fishsim.tables.dates import is_date, read_dates
from fishsim.tables.values.numbers import Marks, read_numbers
from fishsim.tables.vocabulary import NO_TEXT, NO_VALUE, SEASON, folded, holds_years, is_season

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
    first = cells.text[:100].to_pylist()
    dated = [is_date(text) for text in first if text not in NO_VALUE]
    return 2 * sum(dated) <= len(dated)


def respell_seasons(cells: Cells, column: Column) -> None:
    """In a column of years, 1990-91 and 1999/00 become the year in which they start."""
    if not holds_years(column) or cells.is_numeric or cells.is_dated:
        return
    spellings = [text for text in cells.text.unique().to_pylist() if text not in NO_VALUE]
    seasons = [text for text in spellings if (match := re.match(SEASON, text)) and is_season(*match.groups())]
    may_be_months = len(seasons) < len(spellings) or (len(seasons) == 1 and is_date(seasons[0]))  # as 2010-11 may
    if column.kind == "number_or_date" and may_be_months:
        return
    if seasons:
        cells.text = pc.if_else(cells.among(tuple(seasons)), pc.utf8_slice_codeunits(cells.text, 0, 4), cells.text)
        cells.note("has seasons, each of which was read as the year in which it starts")


def read_values(cells: Cells, column: Column, marks: Marks, date_order: DateOrder | None) -> Values:
    """NaN or its like for each cell that is empty or refused."""
    if holds_numbers(cells, column):
        return read_numbers(cells, marks)
    if column.kind == "text":
        return _texts(cells, column.choices)
    if column.kind == "boolean":
        return _booleans(cells)
    return read_dates(cells, date_order)


def require(cells: Cells, empty: np.ndarray, is_amount: bool) -> None:
    """Deleting the row is never the advice, since an experiment may then refuse the gap."""
    remedy = "write 0 if there was none, or else your best estimate" if is_amount else "fill it in"
    cells.refuse(empty, f"this column needs a value in every row; {remedy}")


def in_declared_type(values: Values, column: Column) -> Values:
    if column.missing or column.kind not in ("integer", "boolean"):
        return values
    return np.asarray(values, dtype=np.int64 if column.kind == "integer" else bool)


def check_numbers(cells: Cells, column: Column, values: np.ndarray) -> None:
    if column.kind == "integer":
        cells.refuse(values > np.floor(values), "it must be a whole number")
        cells.refuse(np.abs(values) > _LARGEST_INTEGER, "a whole number may have at most 15 digits")
    unit = f" ({column.unit})" if column.unit else ""
    if column.minimum == 0:
        cells.refuse(values < 0, "it cannot be negative")
    elif column.minimum is not None:
        cells.refuse(values < column.minimum, f"it must be at least {number(column.minimum, 12)}{unit}")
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
        cells.refuse(unknown[codes], lambda cell: f"that is not one of the choices; {suggestion(cell, choices)}")
    else:
        _check_names(cells, names, codes)
    return pd.array(names.take(pa.array(codes, mask=empty[codes])), dtype="str")


def _check_names(cells: Cells, names: pa.Array, codes: np.ndarray) -> None:
    rounded, summary = matching(names, _ROUNDED_ID)[codes], matching(names, _SUMMARY_ROW)[codes]
    cells.refuse(rounded, "that is a long id as a spreadsheet rounds it; export it again, with the column as text")
    if summary.any():
        cells.note(f"seems to name a total or a mean in {row_list(cells.rows[summary])}, which was read as data")
    if len(names) > 1:
        _note_near_twins(cells, names, codes)


def _note_near_twins(cells: Cells, names: pa.Array, codes: np.ndarray) -> None:
    """'Astoria' and 'ASTORIA', or '007' and '7', stay two names, though most likely they are meant as one."""
    lowered = pc.utf8_lower(normalized(names, "NFKC"))
    bare = pc.utf8_rtrim(pc.utf8_ltrim(lowered, "0"), ".").dictionary_encode()
    if len(bare.dictionary) == len(names):
        return
    groups = bare.indices.to_numpy()
    _, first_of_group = np.unique(groups, return_index=True)
    first = first_of_group[groups]
    if (twins := np.flatnonzero(flags(pc.not_equal(names, names.take(first))))).size:
        rows = [cells.rows[np.argmax(codes == code)] for code in (first[twins[0]], twins[0])]
        cells.note(
            f"has names that differ only in capitals, leading zeros or the like, as in {row_list(rows)}. "
            "They were kept apart"
        )
