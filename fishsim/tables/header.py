"""Finds the header row, and in it each declared column."""

import json
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches

from fishsim.core.columns import Column
from fishsim.core.errors import Problem, refuse
from fishsim.core.wording import listing
from fishsim.tables.grid import row_list

SEARCHED_ROWS = 200
"""The header must be among this many rows at the top."""

Rows = Sequence[Sequence[str]]


def folded(header: str) -> str:
    """'Species Group ', 'species.group' and 'species_group' are one name."""
    return re.sub(r"[\s_.\-\ufeff\u200b]+", "_", unicodedata.normalize("NFKC", header).casefold()).strip("_")


class Wanted:
    """The declared columns, under the names that the file is said to give them."""

    def __init__(self, columns: Sequence[Column], renamed: Mapping[str, str]) -> None:
        self.columns = columns
        self.renamed = renamed
        self.theirs = {column.name: renamed.get(column.name, column.name) for column in columns}
        self.needed = [column.name for column in columns if column.required or column.name in renamed]
        self._all = set(map(folded, self.theirs.values()))
        self._needed = {folded(self.theirs[name]) for name in self.needed}

    def score(self, row: Sequence[str]) -> int:
        return len(self._all.intersection(map(folded, row)))

    def all_in(self, row: Sequence[str]) -> bool:
        return self._needed.issubset(map(folded, row))

    def header_in(self, rows: Rows) -> int:
        """The first row that names the most columns or, if none names any, the first of the fullest."""
        for position, row in enumerate(rows):
            if self.all_in(row) and self.score(row) > 1:
                return position
        return max(range(len(rows)), key=lambda at: (self.score(rows[at]), sum(map(bool, rows[at]))))

    def locate(self, headers: Sequence[str]) -> dict[str, int]:
        """The position of each declared column that is there."""
        names = [folded(header) for header in headers]
        matches = {}
        for ours, theirs in self.theirs.items():
            exact = [place for place, header in enumerate(headers) if header.strip() == theirs]
            name = folded(theirs)
            if found := exact or [place for place, other in enumerate(names) if other == name]:
                matches[ours] = found
        refuse(self._problems(headers, matches))
        return {ours: found[0] for ours, found in matches.items()}

    def notes(self, headers: Sequence[str], places: Mapping[str, int]) -> Iterator[str]:
        """What may be a slip of the pen, though the table can be read."""
        if unused := [f"'{name}'" for name in self.renamed if name not in self.theirs]:
            yield f"`columns` names {listing(unused)}, which this run does not read."
        spare = [header for place, header in enumerate(headers) if place not in places.values()]
        for name in self.theirs:
            if name not in places and (close := _closest(name, spare, 0.8)):
                yield f"column '{close}' was not read. If it is '{name}', add {_mapping({name: close})}."
            elif twins := [f"'{one.strip()}'" for one in spare if folded(one) == folded(self.theirs[name])]:
                yield f"column '{self.theirs[name]}' was read, and not {listing(twins)}."

    def _problems(self, headers: Sequence[str], matches: Mapping[str, list[int]]) -> Iterator[Problem]:
        for ours, found in matches.items():
            if len(found) > 1:
                places = listing(place + 1 for place in found)
                yield Problem(f"columns {places} are each called '{self.theirs[ours]}'; rename or delete all but one")
        absent = [name for name in self.theirs if name not in matches]
        for name in self.renamed:
            if name not in self.theirs and (close := _closest(name, absent, 0.8)):
                yield Problem(f"`columns` names '{name}', which is no column of this table; did you mean '{close}'?")
        if missing := [name for name in self.needed if name not in matches]:
            taken = {place for found in matches.values() for place in found}
            spare = [header for place, header in enumerate(headers) if place not in taken]
            guesses = {name: _closest(self.theirs[name], spare, 0.6) or "YOUR HEADER" for name in missing}
            lacking = listing(f"'{self.theirs[name]}'" for name in missing)
            present = listing((f"'{header.strip()[:60]}'" for header in headers if header.strip()), 40)
            yield Problem(
                f"missing column{'s' * (len(missing) > 1)} {lacking}; found {present or 'none'}. Rename the "
                f"header, or write the table as {{path: ..., {_mapping({**self.renamed, **guesses})}}}"
            )


def title_notes(rows_above: Rows) -> tuple[str, ...]:
    filled = [number for number, row in enumerate(rows_above, 1) if "".join(row).strip()]
    return (f"skipped {row_list(filled)}, above the header.",) if filled else ()


def _closest(name: str, headers: Sequence[str], likeness: float) -> str:
    """The header most like a name. 'Catch (t)' is like 'catch', however long its unit."""
    by_name = {folded(header): header.strip() for header in headers}
    with_unit = [other for other in by_name if re.match(rf"{re.escape(folded(name))}_?[(\[]", other)]
    close = with_unit or get_close_matches(folded(name), by_name, 1, likeness)
    return by_name[close[0]] if close else ""


def _mapping(headers: Mapping[str, str]) -> str:
    pairs = (f"{ours}: {json.dumps(theirs, ensure_ascii=False)}" for ours, theirs in headers.items())
    return f"columns: {{{', '.join(pairs)}}}"
