"""Reads Excel 2003 XML, which PacFIN and others serve under the name .xls.

No entity is expanded and nothing is fetched: a file that declares a document type is refused, and every & that is not
one of XML's own escapes is taken as the character itself. PacFIN writes such an & in ROD&REEL.
"""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import numpy as np

from fishsim.core.errors import InputError
from fishsim.core.text import decode
from fishsim.tables.formats.sheets import Contents, Position, Sheet, read_sheets
from fishsim.tables.grid import Grid
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.limits import check_cells, explained

HAS_SHEETS = True

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_NAMESPACE}}}"
_CDATA_OR_BARE = re.compile(
    r"<!\[CDATA\[.*?\]\]>|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)|<(?![\w/!?])|<(?=\d)", re.S
)
_ESCAPES = {"&": "&amp;", "<": "&lt;"}
_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?")


def recognises(raw: bytes) -> bool:
    start = raw[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")  # the zeros of UTF-16, and any mark
    return start.startswith(b"<") and _NAMESPACE.encode() in start and b"Workbook" in start


def read(raw: bytes, wanted: Wanted) -> Grid:
    with explained("an Excel 2003 XML workbook", "open it in a spreadsheet, and save it as xlsx", wanted.confidential):
        sheets = list(_sheets(_well_formed(_text(raw, wanted.source.encoding))))
    return read_sheets(sheets, wanted)


def _text(raw: bytes, encoding: str | None) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([-\w]+)""", raw)
    if encoding is None and declared:
        encoding = declared[1].decode()
    return raw.decode(encoding) if encoding else decode(raw)[0]


def _well_formed(text: str) -> str:
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError("the XML declares a document type, which no workbook needs; save the table as xlsx or CSV")
    return _CDATA_OR_BARE.sub(lambda match: _ESCAPES.get(match[0], match[0]), text.lstrip("\ufeff \t\r\n"))


def _sheets(text: str) -> Iterator[Sheet]:
    zeros: dict[str | None, int] = {}  # the styles with formats such as 0000, which come before the sheets
    sheet = _Cells()
    for _, element in ElementTree.iterparse(io.StringIO(text)):
        if element.tag == f"{_SS}Style":
            number_format = element.find(f"{_SS}NumberFormat")
            if number_format is not None and re.fullmatch("00+", code := _attribute(number_format, "Format")):
                zeros[_attribute(element, "ID")] = len(code)
        elif element.tag == f"{_SS}Row":
            sheet.add_row(element, zeros)
            element.clear()
        elif element.tag == f"{_SS}Worksheet":
            is_hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            yield Sheet(_attribute(element, "Name"), not is_hidden, sheet.contents)
            sheet = _Cells()


class _Cells:
    """One sheet, as its rows come. A row or cell follows the one before, unless it gives its own Index, from 1."""

    def __init__(self) -> None:
        self.values: dict[Position, Any] = {}
        self.uncomputed: list[Position] = []
        self.digits: dict[Position, int] = {}
        self.rows_passed = 0

    def add_row(self, element: ElementTree.Element, zeros: dict[str | None, int]) -> None:
        row = _index(element, self.rows_passed)
        self.rows_passed = row + 1 + int(_attribute(element, "Span") or 0)
        cells_passed = 0
        for cell in element.iterfind(f"{_SS}Cell"):
            place = _index(cell, cells_passed)
            cells_passed = place + 1 + int(_attribute(cell, "MergeAcross") or 0)
            data = cell.find(f"{_SS}Data")
            if data is not None:
                self.values[row, place] = _value(data)
                if digits := zeros.get(_attribute(cell, "StyleID")):
                    self.digits[row, place] = digits
            elif _attribute(cell, "Formula"):
                self.uncomputed.append((row, place))

    def contents(self) -> Contents:
        height = max((row + 1 for row, _ in self.values), default=0)
        width = max((place + 1 for _, place in self.values), default=0)
        check_cells(height, width)
        cells = np.full((height, width), "", dtype=object)
        for position, value in self.values.items():
            cells[position] = value
        return Contents(cells, self.uncomputed, self.digits)


def _attribute(element: ElementTree.Element, name: str) -> str:
    return element.get(_SS + name) or element.get(name, "")


def _index(element: ElementTree.Element, passed: int) -> int:
    index = int(_attribute(element, "Index") or passed + 1) - 1
    if index < passed:
        raise ValueError("an Index goes back over cells that were given already")
    return index


def _value(data: ElementTree.Element) -> str | float:
    """A Number always has a decimal point, so PacFIN's commas in one can only part the thousands."""
    text = "".join(data.itertext()).strip()
    if _attribute(data, "Type") == "Number" and _NUMBER.fullmatch(text) and re.match(r"[-+.]*\d", text):
        return float(text.replace(",", ""))
    return text
