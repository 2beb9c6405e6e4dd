"""What the formats of workbooks share: choosing a sheet, and making a grid of its cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pyarrow as pa

from fishsim.core.errors import InputError, Problem
from fishsim.core.wording import listing
from fishsim.tables.advice import Advice, choices
from fishsim.tables.cells import TEXT, Stored, as_text, from_values
from fishsim.tables.grid import Grid
from fishsim.tables.layout.header import SEARCHED_ROWS, Top, find_header
from fishsim.tables.layout.margins import trim
from fishsim.tables.layout.places import locate
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.vocabulary import folded, year_in

Position = tuple[int, int]
"""A cell's row and column, from 0."""


@dataclass
class Contents:
    cells: np.ndarray
    """Python values by row and column, from cell A1. An empty cell is ''."""
    uncomputed: list[Position] = field(default_factory=list)
    """Formulas with no result, which would pass for empty cells."""
    digits: dict[Position, int] = field(default_factory=dict)
    """Cells formatted with leading zeros: a 7 with four digits is the id 0007."""


@dataclass(frozen=True)
class Sheet:
    title: str
    is_visible: bool
    load: Callable[[], Contents]


def read_sheets(sheets: Sequence[Sheet], wanted: Wanted) -> Grid:
    at, contents, top = _choose(sheets, wanted)
    body = contents.cells[top.end :]

    def load(place: int, positions: np.ndarray | None) -> Stored:
        return _stored(body[:, place] if positions is None else body[positions, place])

    grid = Grid(top.header, np.arange(len(body)) + top.end + 1, load, False, top.notes, top.titles)
    if wanted.source.sheet is None and at > 0:
        grid = grid.noting(f"read sheet {at + 1}, the only one that shows the columns.")

    places = locate(grid, wanted)
    filtered = {place for name in (*wanted.source.where, *wanted.source.except_) for place in top.header.find(name)}
    used = places.read | filtered
    for row, place in contents.uncomputed:
        if row >= top.end and place in used:
            raise InputError(
                f"cell {_letters(place)}{row + 1} holds a formula that was never computed; "
                "open the workbook in a spreadsheet, and save it"
            )
    not_text = {place for name, found in places.of.items() if wanted.by_name[name].kind != "text" for place in found}
    for (row, place), digits in contents.digits.items():
        value = contents.cells[row, place]
        if place not in not_text and type(value) in (int, float) and value % 1 == 0:
            contents.cells[row, place] = str(int(value)).zfill(digits)
    return trim(grid, wanted)


def _stored(values: np.ndarray) -> Stored:
    """As text, but for the usual columns of one type, which it would be slow to spell and read again."""
    types = set(map(type, values))
    if types == {str}:
        return Stored(pa.array(values, TEXT), np.zeros(len(values), dtype=bool))
    if types == {date}:
        return Stored(pa.array(values, pa.date32()))
    if types == {float}:
        floats = values.astype(float)
        are_whole = (np.abs(floats) < 1e15).all() and (floats == np.floor(floats)).all()  # so perhaps ids or dates
        return Stored(pa.array(floats.astype(np.int64) if are_whole else floats))
    return from_values(values)


def _choose(sheets: Sequence[Sheet], wanted: Wanted) -> tuple[int, Contents, Top]:
    """The named sheet, or else the one with the declared columns."""
    best, best_fit = None, (False, -1)
    fitting = []
    for at in _candidates(sheets, wanted):
        contents = sheets[at].load()
        rows = _first_rows(contents.cells)
        if not any(map(any, rows)):
            continue
        top = find_header(rows, wanted)
        has_all, score = _fit(top, wanted)
        if has_all:
            fitting.append(at)
        if (has_all, score) > best_fit:
            best, best_fit = (at, contents, top), (has_all, score)
    if best is None:
        raise InputError("the sheet is empty; it needs a header row, and the data below it")
    if len(fitting) > 1:
        message = f"sheets {_titles(sheets, fitting, wanted)} each have the columns"
        if wanted.confidential:
            raise InputError(Problem(f"{message}; name one, as in {{path: ..., sheet: ...}}"))
        titles = [sheets[at].title for at in fitting]
        raise InputError(Advice(message, option="sheet", value=titles[0], remark=f"one of {choices(titles)}"))
    return best


def _candidates(sheets: Sequence[Sheet], wanted: Wanted) -> list[int]:
    name = wanted.source.sheet
    if name is None:
        return [at for at, sheet in enumerate(sheets) if sheet.is_visible]
    for spell in (str, folded):
        if named := [at for at, sheet in enumerate(sheets) if spell(sheet.title) == spell(name)]:
            return named
    raise InputError(f"there is no sheet '{name}'; the workbook has {_titles(sheets, range(len(sheets)), wanted)}")


def _fit(top: Top, wanted: Wanted) -> tuple[bool, int]:
    """Whether a header has all that is needed, and how much of what is wanted it has."""
    header = top.header
    score = sum(bool(header.find(name)) for name in wanted.headers.values())
    has_years = sum(year_in(name) is not None for name in header.names) > 1
    if wanted.source.across:
        return has_years and all(map(header.find, wanted.source.where)), score + has_years
    return all(header.find(one) for name in wanted.needed for one in wanted.theirs[name]), score + has_years


def _first_rows(cells: np.ndarray) -> list[list[str]]:
    """As text, each without the empty cells at its end."""
    rows = [[as_text(value) for value in row] for row in cells[:SEARCHED_ROWS]]
    for row in rows:
        while row and not row[-1]:
            row.pop()
    return rows


def _titles(sheets: Sequence[Sheet], chosen: Sequence[int], wanted: Wanted) -> str:
    """A sheet may be named after a vessel, so those of a confidential workbook go by number."""
    return listing(f"#{at + 1}" if wanted.confidential else f"'{sheets[at].title}'" for at in chosen)


def _letters(place: int) -> str:
    """A column as a spreadsheet names it: A for 0, and AA for 26."""
    before, last = divmod(place, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
