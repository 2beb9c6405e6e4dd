"""Finds each declared column under a header, and says what is wrong if it cannot."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fishsim.core.errors import InputError, Problem, refuse, suggestion
from fishsim.core.wording import listing
from fishsim.tables.advice import Advice, choices, option_line
from fishsim.tables.grid import Grid, Header
from fishsim.tables.layout.proposals import closest, missing_columns, year_headers
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.units import units_in
from fishsim.tables.vocabulary import folded, holds_years, words_of


@dataclass
class Places:
    of: dict[str, list[int]] = field(default_factory=dict)
    """The file's columns for each of ours. Several are parts to add up, or years, or every year of each part."""
    wide: str = ""
    """With `across`: our column whose values lie under the years."""
    years: list[int] = field(default_factory=list)

    @property
    def read(self) -> set[int]:
        return {place for places in self.of.values() for place in places}

    def parts(self, name: str) -> int:
        return len(self.of[name]) // len(self.years) if name == self.wide else len(self.of[name])


def locate(grid: Grid, wanted: Wanted) -> Places:
    """Raises InputError unless every column that is needed is there, once."""
    header = grid.header
    places = _across(header, wanted) if wanted.source.across else Places()
    settled = {places.wide, wanted.source.across}
    problems: list[Problem] = []
    for name, theirs in wanted.theirs.items():
        found = [header.find(one) for one in theirs]
        if name not in settled and all(found):
            places.of[name] = [matches[0] for matches in found]
            problems += _doubtful(name, found, header, wanted)

    absent = [name for name in wanted.theirs if name not in places.of and name not in settled]
    for name in wanted.source.columns:
        if name not in wanted.theirs and (close := closest(name, absent, 0.8)):
            problems.append(
                Problem(f"`columns` names '{name}', which is no column of this table; did you mean '{close}'?")
            )
    if missing := [name for name in wanted.needed if name in absent]:
        problems.append(missing_columns(missing, grid, wanted, places.read))
    refuse(problems)
    return places


def _doubtful(name: str, found: list[list[int]], header: Header, wanted: Wanted) -> Iterator[Problem]:
    """`found` has the columns that answer to each of the headers given for our column."""
    for theirs, matches in zip(wanted.theirs[name], found, strict=True):
        if len(matches) == 1:
            continue
        message = f"columns {listing(place + 1 for place in matches)} are each called '{theirs}'"
        in_full = [header.shown(place) for place in matches]
        if len(set(in_full)) < len(in_full) or wanted.confidential:
            yield Problem(f"{message}; rename or delete all but one")
        elif name in wanted.amounts:
            value = [one for one in wanted.theirs[name] if one != theirs] + in_full
            yield Advice(
                message, option="columns", value={name: value}, remark="added up; delete any that you do not want"
            )
        else:
            yield Advice(message, option="columns", value={name: in_full[0]}, remark=f"one of {choices(in_full)}")
    if len({matches[0] for matches in found}) < len(found):
        yield Problem(f"`columns` lists one header twice for '{name}', which would count it twice; list each once")
    is_date = wanted.by_name[name].kind in ("date", "number_or_date")
    if len(found) > 1 and name not in wanted.amounts and not is_date:
        yield Problem(f"`columns` gives a list for '{name}', which is no amount to add up; give it one header")


def _across(header: Header, wanted: Wanted) -> Places:
    """The columns that are headed by years, as the one of ours that no other header gives."""
    across = wanted.source.across or ""
    yearly = [column.name for column in wanted.columns if holds_years(column)]
    if across not in yearly:
        remedy = suggestion(across, yearly) if yearly else "this table has none, so remove it"
        raise InputError(f"found `across: {across}`, but it must name our column of years; {remedy}")
    series = year_headers(header)
    if not series:
        raise InputError(f"found `across: {across}`, but no header is a year; remove it")
    name = _under_the_years(header, wanted, series)

    chosen = [" ".join(words_of(theirs)) for theirs in wanted.theirs[name]]
    if name not in wanted.source.columns and (len(series) == 1 or "" in series):
        chosen = [min(series)]
    if not set(chosen) <= series.keys():
        raise InputError(_which_series(name, series, wanted))

    years = [year for year, _ in series[chosen[0]]]
    if len(set(years)) < len(years):
        raise InputError("two columns are headed by the same year; delete one, or tell them apart in a row above")
    by_year = [dict(series[words]) for words in chosen]
    if len(set(chosen)) < len(chosen) or any(part.keys() != set(years) for part in by_year):
        raise InputError(f"the headers that `columns` lists for '{name}' must differ, and each have the same years")
    return Places({name: [part[year] for part in by_year for year in years]}, name, years)


def _under_the_years(header: Header, wanted: Wanted, series: dict[str, list[tuple[int, int]]]) -> str:
    under_years = {place for columns in series.values() for _, place in columns}
    absent = [
        name
        for name, theirs in wanted.theirs.items()
        if name != wanted.source.across
        and wanted.by_name[name].kind in ("number", "integer")
        and set(header.find(theirs[0])) <= under_years
    ]
    candidates = [name for name in absent if name in wanted.needed] or absent
    if not candidates:
        raise InputError("found `across`, but no column of numbers is missing for the years to hold; remove it")
    if len(candidates) > 1:
        lacking = listing(f"'{name}'" for name in candidates)
        raise InputError(f"the years can hold one column, but {lacking} are missing; name the others in `columns`")
    return candidates[0]


def _which_series(name: str, series: dict[str, list[tuple[int, int]]], wanted: Wanted) -> Problem:
    named = [words for words in series if words]
    if not named:
        return Problem(f"with `across`, the years themselves hold '{name}'; remove it from `columns`")
    message = f"the years head several sorts of column, and `columns` must say which is '{name}'"
    if wanted.confidential:
        return Problem(message)
    weights = [words for words in named if any(unit.measures == "weight" for unit in units_in(words))]
    return Advice(message, option="columns", value={name: (weights or named)[0]}, remark=f"from {choices(named)}")


def slips(header: Header, wanted: Wanted, places: Places) -> Iterator[str]:
    """What may be a slip of the pen, though the table can be read."""
    if unused := [f"'{name}'" for name in wanted.source.columns if name not in wanted.theirs]:
        yield f"`columns` names {listing(unused)}, which this run does not read."
    read = places.read
    spare = {name: header.shown(place) for place, name in enumerate(header.names) if place not in read}
    for name, theirs in wanted.theirs.items():
        if name not in places.of and name != wanted.source.across and (close := closest(name, list(spare), 0.8)):
            mapping = option_line("columns", {name: "ITS HEADER" if wanted.confidential else close})
            yield f"column '{spare[close]}' was not read. If it is '{name}', add {mapping}."
        elif twins := [f"'{shown}'" for one, shown in spare.items() if folded(one) == folded(theirs[0])]:
            yield f"column '{theirs[0]}' was read, and not {listing(twins)}."
    if places.wide:
        dated = (one for columns in year_headers(header).values() for one in columns)
        if lost := [f"'{header.shown(place)}'" for year, place in dated if year not in places.years]:
            yield f"{listing(lost)} may be years, but were not read, since their headers have other words too."
