"""Reads xlsx, xlsb, xls and ods workbooks, by calamine."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fishsim.core.errors import InputError
from fishsim.tables.formats.sheets import Contents, Sheet, read_sheets
from fishsim.tables.formats.xlsx_marks import Marks, check_size, is_xlsx, marks_of
from fishsim.tables.grid import Grid
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.limits import check_bytes, check_cells, explained

HAS_SHEETS = True

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_REMEDY = "save it again as xlsx or CSV"


def recognises(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND_FILE))


def read(raw: bytes, wanted: Wanted) -> Grid:
    with explained("a workbook", _REMEDY, wanted.confidential):
        archive = zipfile.ZipFile(io.BytesIO(raw)) if raw.startswith(_ZIP) else None
        if archive:
            check_bytes(sum(member.file_size for member in archive.infolist()), "unpacks to")
        try:
            book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        except PasswordError:
            raise InputError("the workbook has a password; save a copy without one") from None

    def load(title: str) -> Contents:
        with explained("a workbook", _REMEDY, wanted.confidential):
            if archive is None or not is_xlsx(archive):
                return _contents(book.get_sheet_by_name(title), Marks())
            check_size(archive, title)
            with ThreadPoolExecutor(1) as pool:  # calamine lets other threads run, so the search costs no time
                marks = pool.submit(marks_of, archive, title)
                return _contents(book.get_sheet_by_name(title), marks.result())

    sheets = [
        Sheet(about.name, about.visible == SheetVisibleEnum.Visible, partial(load, about.name))
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    ]
    return read_sheets(sheets, wanted)


def _contents(sheet: CalamineSheet, marks: Marks) -> Contents:
    if sheet.start is None or sheet.end is None:
        return Contents(np.empty((0, 0), dtype=object))
    height, width = sheet.end[0] + 1, sheet.end[1] + 1
    check_cells(height, width)
    cells = np.full((height, width), "", dtype=object)
    # calamine gives every row from the first, but only the columns from the first that is filled.
    values = np.fromiter(chain.from_iterable(sheet.iter_rows()), dtype=object)
    cells[:, sheet.start[1] :] = values.reshape(height, -1)

    for (row, place), error in marks.errors.items():
        if row < height and place < width:
            cells[row, place] = error
    digits = {(row, place): count for (row, place), count in marks.digits.items() if row < height and place < width}
    return Contents(cells, marks.uncomputed, digits)
