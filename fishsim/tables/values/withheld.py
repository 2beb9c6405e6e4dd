"""Codes that stand where a number was withheld: *, Conf., -9999 and their like. None is ever read as a number."""

import numpy as np
import pyarrow.compute as pc

from fishsim.core.columns import Column
from fishsim.core.wording import count
from fishsim.tables.advice import Advice
from fishsim.tables.cells import Cells, matching, row_list, text_of
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.vocabulary import DASHES, WITHHELD

UNKNOWN = np.inf
"""Stands for a withheld amount that is not known, until rows have been added up: a sum with it is unknown too."""

_CODES = (-9999, -99999, -999999, -9999999, -9999.9, -9999.99)
_CODES_IF_NEVER_NEGATIVE = (-9, -99, -999, -99.9, -999.9)


def blank_codes(cells: Cells) -> np.ndarray:
    """Empties the cells whose text is a code or a dash, so that the rest can be read. Returns which they are."""
    if cells.is_numeric or cells.is_dated:
        return np.zeros(len(cells.rows), dtype=bool)
    coded = matching(cells.text, WITHHELD) | cells.among(DASHES)
    if coded.any():
        cells.text = pc.if_else(coded, "", cells.text)
    return coded


def coded_numbers(numbers: np.ndarray, column: Column) -> np.ndarray:
    is_never_negative = column.minimum is not None and column.minimum >= 0
    return np.isin(numbers, _CODES + _CODES_IF_NEVER_NEGATIVE if is_never_negative else _CODES)


def stand_in(cells: Cells, coded: np.ndarray, column: Column, wanted: Wanted) -> float:
    """What the coded cells count as, under the option `withheld`. Without a way to count them, they are refused."""
    option = wanted.source.withheld
    is_amount = column.name in wanted.amounts
    where = f"had {count(int(coded.sum()), 'withheld cell')} ({row_list(cells.rows[coded])})"
    if option == "zero" and is_amount:
        cells.note(f"{where}, counted as nothing, so '{column.name}' is a lower bound there")
        return 0.0
    if option and column.missing:
        cells.note(f"{where}, so '{column.name}' was taken to be unknown there")
        return UNKNOWN if is_amount else np.nan
    _refuse(cells, coded, column, is_amount)
    return np.nan


def _refuse(cells: Cells, coded: np.ndarray, column: Column, is_amount: bool) -> None:
    if not (is_amount or column.missing):
        cells.refuse(coded, "it must be a number, and that stands for one that is not given; fill it in")
        return
    texts = text_of(cells.values.filter(coded)).to_pylist()
    codes = np.flatnonzero(coded)[[text not in DASHES for text in texts]]
    if not codes.size:
        cells.refuse(coded, f"it must be a number; {_for_dashes(column, may_be_zero=is_amount and len(texts) > 1)}")
        return
    message = f"found {cells.shown(codes[0])}, which is a code for withheld data"
    if len(texts) > 1:
        message += f" ({len(texts):,} cells have such a code or a dash)"
    if not column.missing:
        value, remark = "zero", "they count as nothing, so the result is a lower bound; or fill them in"
    elif is_amount:
        value, remark = "missing", "they count as unknown; or zero, for a lower bound"
    else:
        value, remark = "missing", "they count as unknown"
    cells.problems.append(Advice(message, place=cells.place(codes[0]), option="withheld", value=value, remark=remark))
    cells.refused |= coded


def _for_dashes(column: Column, may_be_zero: bool) -> str:
    """A dash means nothing caught to one agency, and not known to another."""
    unknown = "leave the cell empty if it is not known" if column.missing else "else your best estimate"
    option = ". `withheld: zero` in the table's options counts every dash as nothing" if may_be_zero else ""
    return f"write 0 if there was none, or {unknown}{option}"
