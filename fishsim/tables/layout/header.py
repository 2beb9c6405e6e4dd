"""Finds the header among a file's first rows: one row, perhaps with groups above it, or units or parts below."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fishsim.tables.cells import row_list
from fishsim.tables.dates import is_date
from fishsim.tables.grid import Header
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.units import parse_unit
from fishsim.tables.vocabulary import DASHES, NO_VALUE, folded, is_figure, stands_for_a_number, year_in

SEARCHED_ROWS = 200
"""The header must be among this many rows at the top."""

Rows = Sequence[Sequence[str]]

_MOST_LAYERS = 3
_IN_BRACKETS = re.compile(r"[(\[].*[^\W\d].*[)\]]|[(\[]?[$%€£][)\]]?")


@dataclass(frozen=True)
class Top:
    """All that is above the data."""

    header: Header
    end: int
    """How many rows that is."""
    titles: str
    notes: tuple[str, ...]


def main_row(rows: Rows, wanted: Wanted) -> int:
    """The first row that names all the columns. Failing that: the most columns, the most years, the most cells."""
    for position, row in enumerate(rows):
        if wanted.all_in(row) and wanted.score(row) > 1:
            return position

    def likeness(position: int) -> tuple[int, int, int]:
        row = rows[position]
        years = _years_in_a_row(row)
        return wanted.score(row) + (2 if years and wanted.source.across else 0), years, sum(map(bool, row))

    return max(range(len(rows)), key=likeness)


def find_header(rows: Rows, wanted: Wanted) -> Top:
    main = main_row(rows, wanted)
    first, end = main, main + 1

    def header(first: int, end: int) -> Header:
        return Header(_spread(rows[first:end]), main - first, wanted.quotable)

    while end - first < _MOST_LAYERS and _continues(rows[end - 1], rows[end:]):
        end += 1
    while end - first < _MOST_LAYERS and first > 0:
        if _clarity(header(first - 1, end), wanted) <= _clarity(header(first, end), wanted):
            break
        first -= 1

    titles = {number: " ".join(row) for number, row in enumerate(rows[:first], 1) if "".join(row).strip()}
    notes = [f"skipped {row_list(list(titles))}, above the header."] if titles else []
    adds_nothing = _clarity(header(first, end), wanted) <= _clarity(header(first, main + 1), wanted)
    worded = [at + 1 for at in range(main + 1, end) if not _all_units(rows[at])]
    if worded and adds_nothing:
        notes.append(f"took {row_list(worded)}, with words where numbers should start, for part of the header.")
    return Top(header(first, end), end, "\n".join(titles.values()), tuple(notes))


def _years_in_a_row(row: Sequence[str]) -> int:
    """How many cells name the year next to that of the cell before them."""
    years = [found[0] for found in map(year_in, row) if found]
    return sum(abs(year - before) == 1 for before, year in pairwise(years))


def _spread(rows: Rows) -> list[list[str]]:
    """A merged cell is saved as its text and then blanks, so a group's name is carried on over the names below it."""
    width = max(map(len, rows))
    layers = [[cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows]
    for upper, lower in reversed(list(pairwise(layers))):
        for place in range(1, width):
            if not upper[place] and lower[place] and lower[place - 1]:
                upper[place] = upper[place - 1]
    return layers


def _clarity(header: Header, wanted: Wanted) -> tuple[int, int]:
    """A further row is part of the header if it lets more of the wanted columns be found, or tells twins apart."""
    found = sum(len(header.find(name)) == 1 for name in wanted.headers.values())
    named = [folded(name) for name in header.names if name]
    return found, len(set(named)) - len(named)


def _continues(above: Sequence[str], rows: Rows) -> bool:
    """Whether the first of these rows is units or more headings: it has words where the next rows have numbers."""
    if len(rows) < 2:
        return False
    filled = {place: cell.strip() for place, cell in enumerate(rows[0]) if cell.strip() not in (*NO_VALUE, *DASHES)}
    if any(_is_value(cell) and not _is_unit(cell) for cell in filled.values()):
        return False
    over_numbers = [place for place in filled if _has_values(rows[1:21], place)]
    if _all_units(rows[0]) or all(parse_unit(filled[place]) for place in over_numbers):
        return bool(over_numbers)
    has_header = {place for place, cell in enumerate(above) if cell.strip()}
    named_text = [place for place in filled if place not in over_numbers and place in has_header]
    # A row of data with slips in it would fill the columns of text too, under a header that needs no second row.
    has_groups = any(place not in has_header for place in over_numbers)
    return len(over_numbers) > 1 and (has_groups or not named_text)


def _is_value(cell: str) -> bool:
    return is_figure(cell) or stands_for_a_number(cell) or (any(map(str.isdigit, cell)) and is_date(cell))


def _has_values(rows: Rows, place: int) -> bool:
    return any(_is_value(row[place].strip()) for row in rows if place < len(row))


def _is_unit(cell: str) -> bool:
    if stands_for_a_number(cell):  # as (C) does
        return False
    return bool(_IN_BRACKETS.fullmatch(cell)) or (not is_figure(cell) and parse_unit(cell) is not None)


def _all_units(row: Sequence[str]) -> bool:
    return all(_is_unit(cell.strip()) for cell in row if cell.strip() not in ("", *DASHES))
