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
    where = f"has {count(int(coded.sum()), 'withheld cell')} ({row_list(cells.rows[coded])})"
    if option == "zero" and is_amount:
        cells.note(f"{where}, counted as nothing, so '{column.name}' is a lower bound there")
        return 0.0
    if option and column.missing:
        cells.note(f"{where}, so '{column.name}' was taken to be unknown there")
        return UNKNOWN
    _refuse(cells, coded, column, is_amount)
    return np.nan


def _refuse(cells: Cells, coded: np.ndarray, column: Column, is_amount: bool) -> None:
    if not (is_amount or column.missing):
        cells.refuse(coded, "it must be a number, and that stands for one that is not given; fill it in")
        return
    dashes = coded.copy()
    dashes[coded] = [text in DASHES for text in text_of(cells.values.filter(coded)).to_pylist()]
    if column.missing:
        remedy = "write 0 for none, or leave the cell empty if it is not known"
    else:
        remedy = "write 0 if there was none, or else your best estimate"
    if dashes.sum() > 1:
        remedy += ". `withheld: zero` in the table's options counts every such cell as nothing" * is_amount
    cells.refuse(dashes, f"it must be a number; {remedy}")

    codes = np.flatnonzero(coded & ~dashes)
    if codes.size:
        more = f", as in {count(codes.size - 1, 'more cell')}" if codes.size > 1 else ""
        message = f"found {cells.shown(codes[0])}, which is a code for withheld data{more}"
        value, remark = "zero", "they count as nothing, so the result is a lower bound; or fill them in"
        if column.missing:
            value, remark = "missing", "they count as unknown" + "; or zero, for a lower bound" * is_amount
        cells.problems.append(
            Advice(message, place=cells.place(codes[0]), option="withheld", value=value, remark=remark)
        )
        cells.refused |= coded
