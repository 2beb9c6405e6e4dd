"""What calamine does not tell of an xlsx sheet: errors, formulas never computed, and formats with leading zeros.

It gives the first two as empty cells. They are found by searching the sheet's XML, which takes a fraction of the time
that parsing it again would.
"""

import posixpath
import re
from bisect import bisect
from dataclasses import dataclass, field
from functools import cached_property
from xml.etree import ElementTree
from zipfile import ZipFile

from fishsim.tables.formats.sheets import Position
from fishsim.tables.limits import MOST_CELLS, check_bytes, check_cells

_BOOK, _LINKS, _STYLES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"
_TEXTS = "xl/sharedStrings.xml"
_LONG_TEXT = 1000
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]+)(\d+)""")


@dataclass
class Marks:
    errors: dict[Position, str] = field(default_factory=dict)
    uncomputed: list[Position] = field(default_factory=list)
    digits: dict[Position, int] = field(default_factory=dict)


def is_xlsx(archive: ZipFile) -> bool:
    return _BOOK in archive.namelist()


def check_size(archive: ZipFile, title: str) -> None:
    """calamine ends the process if a sheet does not fit in memory, and a small file can stand for such a sheet.

    It makes room for the whole rectangle, out to any stray cell, and copies a text for each cell that repeats it.
    """
    member = _member(archive, title)
    with archive.open(member) as file:
        declared = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', file.read(2000))
    if not declared or (_place(declared[1]) + 1) * int(declared[2]) > MOST_CELLS:
        _SheetXml(archive.read(member)).check_extent()  # the declared range takes in cells that have only a format

    texts = archive.read(_TEXTS).split(b"si>") if _TEXTS in archive.namelist() else []
    sizes = [len(text) for text in texts[1::2]]  # what is between each <si> and </si>
    if max(sizes, default=0) > _LONG_TEXT:
        uses = _SheetXml(archive.read(member)).find(rb't="s"[^<>]*>\s*<{v}>(\d+)')
        check_bytes(sum(sizes[int(use[1])] for use in uses if int(use[1]) < len(sizes)), "unpacks to")


def marks_of(archive: ZipFile, title: str) -> Marks:
    sheet = _SheetXml(archive.read(_member(archive, title)))
    marks = Marks()
    for match in sheet.find(rb't="e"[^<>]*>(?:<{f}\b[^>]*/>|<{f}\b[^<]*</{f}>|\s)*<{v}>([^<]*)'):
        marks.errors[sheet.position(match)] = match[1].decode()
    if sheet.tags(b"<{f}") in sheet.xml:
        for match in sheet.find(rb"<{f}\b(?:[^>]*/>|[^<]*</{f}>)\s*(?:<{v}\s*/>|<{v}></{v}>)?\s*</{c}>"):
            if b't="str"' not in sheet.opening(match):  # which is a formula whose result is ""
                marks.uncomputed.append(sheet.position(match))
    for style, digits in _zero_styles(archive).items():
        for match in sheet.find(rb' s="%d"[^<>]*>\s*<(?:{v}|{f})\b' % style):
            marks.digits[sheet.position(match)] = digits
    return marks


class _SheetXml:
    def __init__(self, xml: bytes) -> None:
        self.xml = xml
        root = re.search(rb"<(\w+:)?worksheet\b", xml)
        self.prefix = (root and root[1]) or b""  # some programs write <x:c> for <c>
        self.cell_tag = self.tags(b"<{c}")

    def tags(self, pattern: bytes) -> bytes:
        return re.sub(rb"\{([a-z]+)\}", self.prefix + rb"\1", pattern)

    def find(self, pattern: bytes) -> list[re.Match[bytes]]:
        return list(re.finditer(self.tags(pattern), self.xml))

    def opening(self, inside: re.Match[bytes]) -> bytes:
        """The opening tag of the cell in which a match starts."""
        start = self.xml.rfind(self.cell_tag, 0, inside.start())
        return self.xml[start : self.xml.index(b">", start)]

    def position(self, inside: re.Match[bytes]) -> Position:
        if reference := _REFERENCE.search(self.opening(inside)):
            return int(reference[2]) - 1, _place(reference[1])
        # A cell need not give its address, if it follows the one before.
        row = bisect(self._row_starts, inside.start()) - 1
        return row, self.xml.count(self.cell_tag, self._row_starts[row], inside.start()) - 1

    @cached_property
    def _row_starts(self) -> list[int]:
        return [match.start() for match in self.find(rb"<{row}\b")]

    def check_extent(self) -> None:
        end = self.xml.rfind(self.tags(b"</{c}>"))
        last = _REFERENCE.search(self.xml, self.xml.rfind(self.cell_tag, 0, end), end) if end > 0 else None
        far_columns = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^<>/]*>', self.xml))
        if last and far_columns:
            check_cells(int(last[2]), max(map(_place, far_columns)) + 1)


def _place(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _member(archive: ZipFile, title: str) -> str:
    """The file of the archive that holds a sheet."""
    sheets = ElementTree.fromstring(archive.read(_BOOK)).iterfind("{*}sheets/{*}sheet")
    attributes = next(sheet.attrib for sheet in sheets if sheet.get("name") == title)
    link = next(value for name, value in attributes.items() if name.endswith("}id"))
    targets = {one.get("Id"): one.get("Target", "") for one in ElementTree.fromstring(archive.read(_LINKS))}
    return posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")


def _zero_styles(archive: ZipFile) -> dict[int, int]:
    """For each style whose format is all zeros, such as 0000: how many."""
    if _STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(_STYLES))
    codes = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = [codes.get(one.get("numFmtId"), "") for one in styles.iterfind("{*}cellXfs/{*}xf")]
    return {style: len(code) for style, code in enumerate(formats) if re.fullmatch("00+", code)}
