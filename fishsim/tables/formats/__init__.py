"""The file formats. Each is a module with `recognises(raw)` and `read(raw, wanted)`, which returns a Grid."""

from fishsim.core.errors import InputError
from fishsim.tables.formats import delimited, excel_xml, parquet, workbook
from fishsim.tables.grid import Grid
from fishsim.tables.layout.wanted import Wanted

FORMATS = (workbook, excel_xml, parquet, delimited)
"""Tried in this order, on the file's bytes: its name may mislead. The last takes any text."""

_UNREAD = {
    b"\x1f\x8b": "a gzip or R data file",
    b"%pdf": "a PDF",
    b"sqlite format": "an SQLite database",
    b"arrow1": "a Feather file",
    b"<stata_dta>": "a Stata file",
    b"<html": "a web page",
    b"<!doctype html": "a web page",
    b"<table": "a web page",
    b"<?xml": "XML, but no Excel 2003 workbook",
}


def read_grid(raw: bytes, wanted: Wanted) -> Grid:
    chosen = next(one for one in FORMATS if one.recognises(raw))
    if chosen is delimited:
        for start, what in _UNREAD.items():
            if raw[:100].lstrip().lower().startswith(start):
                raise InputError(f"this is {what}; save the table as CSV, xlsx or Parquet")
    if wanted.source.sheet is not None and not getattr(chosen, "HAS_SHEETS", False):
        raise InputError(f"found `sheet: {wanted.source.sheet}`, but only a workbook has sheets; remove it")
    return chosen.read(raw, wanted)
