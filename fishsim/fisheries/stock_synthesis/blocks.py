"""The text of a Report.sso: its version, and its blocks of a keyword, notes, a header and rows."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from fishsim.core.errors import InputError, Problem

VERSIONS = ("3.24", "3.30")
_RENAMED = {"gender": "sex", "year": "yr", "age": "int_age"}
"""Version 3.24's headers, and 3.30's for them. All are compared in lower case."""
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_AGAIN = "copy it again, or run Stock Synthesis again"


def fault(message: str, line: int | None = None) -> InputError:
    """An error in the report.

    Args:
        message: What is wrong, and the remedy.
        line: Where, counted from 1.

    Returns:
        The error, to be raised.
    """
    return InputError(Problem(message, place="" if line is None else f"line {line}"))


@dataclass(frozen=True)
class Row:
    """A line of a block, with the header that names its fields."""

    line: int
    fields: list[str]
    header: dict[str, int]

    def text(self, column: str) -> str:
        """The field under a header, which is given in lower case."""
        if column not in self.header:
            raise fault(f"the header above this row has no column '{column}'; the file is damaged", self.line)
        if self.header[column] >= len(self.fields):
            raise fault(f"the row ends before its column '{column}'; the file is damaged", self.line)
        return self.fields[self.header[column]]

    def number(self, column: str, least: float = 0.0, most: float = 1e30) -> float:
        """That field as a number within limits. A missing value (`_`, `NA`, `nan`, `-1.#IND`) is refused."""
        found = self.text(column)
        value = float(found) if _NUMBER.fullmatch(found) else math.nan
        if not least <= value <= most:
            needed = f"a number from {least:g} to {most:g} is needed"
            raise fault(f"found {found[:30]!r} under '{column}', where {needed}", self.line)
        return value

    def whole(self, column: str) -> int:
        """That field as a year, a fleet or another count."""
        value = self.number(column, -1e5, 1e5)
        if not value.is_integer():
            raise fault(f"found {value:g} under '{column}', where a whole number is needed", self.line)
        return int(value)

    def by_age(self, ages: int) -> np.ndarray:
        """The fields under the headers 0, 1, 2 and so on, which end the row. Axis: age."""
        self.require_whole()
        return np.array([self.number(str(age)) for age in range(ages)])

    def require_whole(self) -> None:
        """A field too many or too few would put every later value under the wrong header."""
        expected = max(self.header.values()) + 1
        if len(self.fields) != expected:
            raise fault(f"the row has {len(self.fields)} fields under {expected} headers; it is damaged", self.line)


@dataclass(frozen=True)
class Block:
    """The lines from a keyword to the next blank line or `#`, split into fields."""

    keyword: str
    line: int
    lines: list[list[str]]

    @property
    def title(self) -> str:
        """The keyword's own line."""
        return " ".join(self.lines[0])

    def rows(self, first_header: str) -> list[Row]:
        """The rows under the header that starts with this word, in lower case."""
        for offset, fields in enumerate(self.lines):
            if fields[0].lower() == first_header:
                names = [_RENAMED.get(name.lower(), name.lower()) for name in fields]
                if any(name == after for name, after in pairwise(names)):
                    raise fault("a header is written twice; the file is damaged", self.line + offset)
                header = {name: place for place, name in enumerate(names)}
                below = enumerate(self.lines[offset + 1 :], self.line + offset + 1)
                return [Row(line, row, header) for line, row in below]
        raise fault(f"the block {self.keyword} has no header; the file is damaged", self.line)

    def labelled(self, label: str) -> Row | None:
        """The line that starts with a label, with or without a colon, as a row of `label` and `value`."""
        for line, fields in enumerate(self.lines, self.line):
            if fields[0].rstrip(":") == label:
                return Row(line, fields, {"label": 0, "value": 1})
        return None


class Text:
    """A whole report.

    Args:
        content: The file's bytes.
    """

    def __init__(self, content: bytes) -> None:
        encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
        text = content.decode(encoding, errors="replace")
        self.text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\n")
        self.lines = self.text.split("\n")
        self.version = self._version()
        self._refuse_other_kinds()
        # Stock Synthesis ends every line. An editor may drop the last line's end, but it leaves the fields.
        if self.lines[-1].strip() and (
            len(self.lines) < 2 or len(self.lines[-1].split()) < len(self.lines[-2].split())
        ):
            raise fault(f"the file is cut short in the middle of this line; {_AGAIN}", len(self.lines))

    def block(self, keyword: str) -> Block:
        """The block under a keyword, which must be there and be whole."""
        start = self._start_of(keyword)
        if start is None:
            raise self._absent(keyword)
        lines: list[list[str]] = []
        for text in self.lines[start:-1]:
            fields = text.split()
            if not fields or fields[0].startswith("#"):
                return Block(keyword, start + 1, lines)
            lines.append(fields)
        raise fault(f"the file is cut short inside the block {keyword}; {_AGAIN}", len(self.lines) - 1)

    def require_end(self) -> None:
        """Finds a cut that came after every block that is read, by a block that is written near the end."""
        listed = re.search(r"\n[YX] SPR/YPR_Profile", self.text, re.IGNORECASE)
        if listed and self._start_of("SPR/YPR_Profile") is None:
            missing = "the block SPR/YPR_Profile, which its index lists"
            raise fault(f"the file is cut short before {missing}; {_AGAIN}", len(self.lines) - 1)

    def lines_after(self, block: Block) -> Iterator[list[str]]:
        """The fields of each line from a block's keyword to the next blank line, past any `#`."""
        for text in self.lines[block.line :]:
            if not (fields := text.split()):
                return
            yield fields

    def _start_of(self, keyword: str) -> int | None:
        # Version 3.24 runs a remark on to one keyword, behind "_with".
        found = re.search(rf"\n{keyword}(?=\s|_with)", self.text)
        return self.text.count("\n", 0, found.start() + 1) if found else None

    def _absent(self, keyword: str) -> InputError:
        if self._index.get(keyword) == "N":
            return fault(
                f"the block {keyword} is turned off; set the detailed report to 1 in starter.ss, and run again"
            )
        causes = "the file is cut short, or was written with the brief report of starter.ss"
        return fault(f"the block {keyword} is missing: {causes}; {_AGAIN}", len(self.lines) - 1)

    @cached_property
    def _index(self) -> dict[str, str]:
        """The list near the top: Y or X for each block that was written, and N for one that was not."""
        return {keyword: mark for mark, keyword in re.findall(r"\n([YNX]) (\S+)", self.text)}

    def _version(self) -> tuple[int, ...]:
        found = re.search(r"V(\d)\.(\d\d)(?:\.(\d\d))?", self.lines[0][:200], re.ASCII)
        if not found:
            raise fault("this is not a Report.sso, whose first line gives a version such as #V3.30; give that file", 1)
        version = f"{found[1]}.{found[2]}"
        if version not in VERSIONS:
            raise fault(f"this is from Stock Synthesis {version}, but only 3.24 and 3.30 can be read", 1)
        return tuple(int(part) for part in found.groups() if part)

    def _refuse_other_kinds(self) -> None:
        if self._start_of("DEFINITIONS") is not None or self._index:
            return
        if "Composition_Database" in self.text or "Size_Bins_pop" in self.text:
            raise fault("this is a CompReport.sso, which holds length and age samples; give the Report.sso beside it")
        causes = "it is another of Stock Synthesis's files (such as CompReport.sso), or is cut short"
        raise fault(f"the file has none of a report's blocks: {causes}; give the whole Report.sso")
