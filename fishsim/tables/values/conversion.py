"""Converts a column to its own unit as `units` says, and holds that against the unit that the file itself names."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from fishsim.core.columns import Column
from fishsim.core.errors import InputError, Problem, suggestion
from fishsim.core.wording import listing, number
from fishsim.tables.advice import Advice
from fishsim.tables.grid import Grid
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.units import ALLOWED, Unit, parse_unit, unit_said, units_in
from fishsim.tables.vocabulary import folded, is_unit_header


@dataclass
class Conversion:
    factors: list[float]
    """For each of the file's columns that make up ours."""
    read_as: str
    doubts: list[Problem] = field(default_factory=list)


def check_unit_names(wanted: Wanted) -> Iterator[Problem]:
    """A key of `units` is one of our columns, or one of the headers that `columns` lists."""
    listed = {folded(header) for headers in wanted.theirs.values() for header in headers}
    for name in wanted.source.units:
        if name not in wanted.by_name and folded(name) not in listed:
            yield Problem(
                f"`units` names '{name}', which is no column of this table; {suggestion(name, wanted.by_name)}"
            )


def conversion(column: Column, places: Sequence[int], grid: Grid, wanted: Wanted) -> Conversion:
    own = parse_unit(column.unit)
    given = [_given(column, place, grid, wanted) for place in places]
    if own is None:
        _check_without_unit(column, places, grid, given)
        return Conversion([1.0] * len(places), column.unit)
    units = [own if text is None else _parsed(text, column, own) for text in given]
    spelt = [column.unit if unit == own else str(unit) for unit in units]
    result = Conversion([unit.size / own.size for unit in units], listing(dict.fromkeys(spelt)))

    in_headers = [_in_header(column, place, grid, own) for place in places]
    if any(in_headers):
        said, speaker = in_headers, "the header"
    else:
        elsewhere, speaker = _said_elsewhere(grid, own, column, result.doubts)
        said = [elsewhere] * len(places)
    at_odds = [at for at, unit in enumerate(said) if unit and not _agrees(unit, units[at], given[at] is not None)]
    if not at_odds:
        return result

    at = at_odds[0]
    named, used = said[at] or own, units[at]
    message = f"column '{grid.header.shown(places[at])}' was read as {used}, but {speaker} says {named}"
    if named.measures != own.measures:
        doubt = Problem(f"{message}, which `units` cannot make into {own}; check that it is the right column")
    elif given[at] is not None:
        doubt = Problem(f"{message}; check `units`")
    elif len(set(said)) == 1:
        doubt = _advice(message, column.name, named, own)
    else:
        # Parts in different units cannot be added, so this one is no mere warning.
        advice = _advice(message, _listed_as(column, places[at], grid, wanted), named, own)
        raise InputError(advice)
    result.doubts.append(doubt)
    return result


def _listed_as(column: Column, place: int, grid: Grid, wanted: Wanted) -> str:
    """The header in `columns` that a place answers to."""
    listed = (header for header in wanted.theirs[column.name] if place in grid.header.find(header))
    return next(listed, column.name)


def _given(column: Column, place: int, grid: Grid, wanted: Wanted) -> str | None:
    units = {folded(name): unit for name, unit in wanted.source.units.items()}
    if not units:
        return None
    header = _listed_as(column, place, grid, wanted)
    return units.get(folded(header)) or units.get(folded(column.name))


def _check_without_unit(column: Column, places: Sequence[int], grid: Grid, given: list[str | None]) -> None:
    if any(text not in (None, column.unit) for text in given):
        state = f"is in {column.unit}" if column.unit else "may be in any unit, which the results keep"
        raise InputError(f"`units` cannot convert '{column.name}', which {state}; remove it from `units`")
    named = {str(units[0]) for place in places if (units := units_in(grid.header.names[place]))}
    if len(named) > 1:
        raise InputError(f"the headers for '{column.name}' name {listing(sorted(named))}; give them all in one unit")


def _parsed(text: str, column: Column, own: Unit) -> Unit:
    unit = parse_unit(text)
    if unit and unit.measures == "number" and unit.scale and not own.per:  # 'thousands', of the column's own unit
        unit = Unit(own.base, unit.scale)
    if unit is None or unit.measures != own.measures:
        allowed = f"; allowed: {ALLOWED}" if own.measures == "weight" else ""
        raise InputError(f"`units` gives '{text}' for '{column.name}', which cannot be made into {own}{allowed}")
    if math.isnan(unit.size):
        raise InputError(f"`units` gives '{text}' for '{column.name}'; say which: t (metric), short ton or long ton")
    return unit


def _in_header(column: Column, place: int, grid: Grid, own: Unit) -> Unit | None:
    name = grid.header.names[place]
    return None if folded(name) == folded(column.name) else unit_said(name, own)


def _said_elsewhere(grid: Grid, own: Unit, column: Column, doubts: list[Problem]) -> tuple[Unit | None, str]:
    """The unit in a column of units or, less surely, the only one of its sort in the titles and notes."""
    for place in grid.places:
        if is_unit_header(grid.header.names[place]):
            speaker = f"column '{grid.header.shown(place)}'"
            names, _ = grid.distinct(place)
            said = {unit for name in names if (unit := unit_said(name, own)) and unit.measures == own.measures}
            if len(said) > 1:
                doubts.append(Problem(f"{speaker} names several units, but `units` has one for all of '{column.name}'"))
            elif said:
                return said.pop(), speaker
    said = {unit for unit in units_in(grid.margins) if unit.measures == own.measures}
    only_unit = said.pop() if len(said) == 1 else None
    return only_unit, "a title or a note"


def _agrees(said: Unit, used: Unit, was_given: bool) -> bool:
    if said.base == "tons":
        return was_given and used.base in ("t", "short ton", "long ton") and used.scale == said.scale
    return said.is_like(used)


def _advice(message: str, name: str, said: Unit, own: Unit) -> Advice:
    if math.isnan(said.size):
        metric = str(said).replace("tons", "t")
        return Advice(message, option="units", value={name: metric}, remark="if they are metric; or else short ton")
    ratio = own.size / said.size
    error = f"{number(max(ratio, 1 / ratio))} times too {'large' if ratio > 1 else 'small'}"
    return Advice(f"{message}, so its values would be {error}", option="units", value={name: str(said)})
