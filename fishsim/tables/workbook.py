"""Reads one sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Any

import numpy as np

from fishsim.core.errors import InputError
from fishsim.core.wording import listing
from fishsim.tables.grid import Grid, as_text, from_values
from fishsim.tables.header import SEARCHED_ROWS, Wanted, folded, title_notes
from fishsim.tables.limits import check_bytes
from fishsim.tables.margins import trim

_LAST_ROW = 1_048_576
_ZEROS = re.compile("00+")


def read_workbook(raw: bytes, wanted: Wanted, sheet_name: str | None) -> Grid:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:  # zipfile never unpacks more than a member declares
            check_bytes(sum(member.file_size for member in archive.infolist()), "unpacks to")
        with warnings.catch_warnings(action="ignore"):  # openpyxl's, about styles and extensions that it leaves out
            grid = _read(raw, wanted, sheet_name)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise InputError(f"cannot read this as an xlsx workbook ({error}); save it again as xlsx or CSV") from error
    return trim(grid, wanted)


def _open(raw: bytes, formulas: bool = False) -> Any:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(raw), read_only=True, data_only=not formulas, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare a range that leaves out most of the data
    return closing(book)


def _read(raw: bytes, wanted: Wanted, sheet_name: str | None) -> Grid:
    with _open(raw) as book:
        sheet, top = _choose(book.worksheets, wanted, sheet_name)
        at = wanted.header_in(top)
        places = wanted.locate(top[at])
        read = list(places.values())
        texts = {places.get(column.name) for column in wanted.columns if column.kind == "text"}
        rows, values, unset = [], [], False
        for number, cells in _rows(sheet, at + 2, len(top[at])):
            unset = unset or any(cells[place].value is None and hasattr(cells[place], "row") for place in read)
            if any(cell.value is not None for cell in cells):
                rows.append(number)
                values.append([_shown(cell) if place in texts else cell.value for place, cell in enumerate(cells)])
        notes = title_notes(top[:at])
        if sheet_name is None and sheet is not book.worksheets[0]:
            notes += (f"read sheet {book.worksheets.index(sheet) + 1}, the only one that shows the columns.",)
    if unset:
        _check_formulas(raw, sheet.title, at + 2, read)
    check_bytes(sum(len(value) for row in values for value in row if isinstance(value, str)), "unpacks to")
    columns = [from_values([row[place] for row in values]) for place in range(len(top[at]))]
    stored = {place: numbers for place, (_, numbers) in enumerate(columns)}
    return Grid(top[at], [text for text, _ in columns], np.array(rows, dtype=int), stored, False, notes)


def _choose(sheets: list[Any], wanted: Wanted, name: str | None) -> tuple[Any, list[list[str]]]:
    """The named sheet, or else the one with the declared columns; and its first rows."""
    if name is None:
        candidates = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    elif not (candidates := [sheet for sheet in sheets if folded(sheet.title) == folded(name)]):
        raise InputError(f"there is no sheet '{name}'; the workbook has {_titles(sheets)}")
    candidates = [sheet for sheet in candidates if sheet.title == name] or candidates
    tops = {sheet: top for sheet in candidates if any(map(any, top := _top(sheet)))}
    if not tops:
        raise InputError("the sheet is empty; it needs a header row, and the data below it")
    headers = {sheet: top[wanted.header_in(top)] for sheet, top in tops.items()}
    fitting = [sheet for sheet in tops if wanted.all_in(headers[sheet])]
    if len(fitting) > 1:
        raise InputError(f"sheets {_titles(fitting)} each have the columns; name one, as in {{path: ..., sheet: ...}}")
    best = max(fitting or tops, key=lambda sheet: wanted.score(headers[sheet]))
    return best, tops[best]


def _titles(sheets: list[Any]) -> str:
    return listing(f"'{sheet.title}'" for sheet in sheets)


def _top(sheet: Any) -> list[list[str]]:
    rows = [[as_text(value) for value in row] for row in islice(sheet.values, SEARCHED_ROWS)]
    return [row[: max((place + 1 for place, cell in enumerate(row) if cell), default=0)] for row in rows]


def _rows(sheet: Any, first: int, width: int) -> Iterator[tuple[int, tuple[Any, ...]]]:
    for number, cells in enumerate(sheet.iter_rows(min_row=first, max_col=width), first):
        if number > _LAST_ROW:
            raise InputError(f"a sheet may have at most {_LAST_ROW:,} rows; save the table as CSV or Parquet")
        yield number, cells


def _shown(cell: Any) -> Any:
    """An id stored as 7 and formatted as 0000 is 0007."""
    if type(cell.value) is int and _ZEROS.fullmatch(cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _check_formulas(raw: bytes, title: str, first: int, places: list[int]) -> None:
    """A program that writes formulas without computing them leaves cells that would pass for empty."""
    with _open(raw) as computed, _open(raw, formulas=True) as written:
        both = (_rows(book[title], first, max(places) + 1) for book in (computed, written))
        for (_, results), (_, formulas) in zip(*both, strict=True):
            for result, formula in ((results[place], formulas[place]) for place in places):
                if formula.data_type == "f" and result.value is None and result.data_type == "n":
                    raise InputError(
                        f"cell {formula.coordinate} holds a formula that was never computed; "
                        "open the workbook in a spreadsheet, and save it"
                    )
