"""When a declared column is missing: which of the file's headers to propose for it."""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from fishsim.core.columns import Column
from fishsim.core.errors import Problem
from fishsim.core.wording import count, listing
from fishsim.tables.advice import Advice, choices, one_or_list, option_line
from fishsim.tables.grid import Grid, Header
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.units import Unit, parse_unit, units_in
from fishsim.tables.vocabulary import (
    CATCH_WORDS,
    CODE_WORDS,
    NO_VALUE,
    RATE_WORDS,
    YEAR_WORDS,
    folded,
    holds_years,
    is_figure,
    mentions,
    names_a_grand_total,
    plain_words,
    stands_for_a_number,
    words_of,
    year_in,
)

_MONEY = {"value", "revenue"}
_NOT_CATCH = RATE_WORDS | {"effort", "trips", "vessels", "boats", "days", "count", "depth", "quota", "tac", "biomass"}
_WAYS_TO_WEIGH = {"round", "live", "whole", "landed", "gutted", "dressed", "meat"}


def closest(name: str, headers: Sequence[str], likeness: float) -> str:
    """The header most like a name, or ''. 'Catch (t)' is like 'catch', however long its unit."""
    by_name = {folded(header): header for header in headers}
    with_unit = [other for other in by_name if re.match(rf"{re.escape(folded(name))}_?[(\[]", other)]
    close = with_unit or get_close_matches(folded(name), by_name, 1, likeness)
    return by_name[close[0]] if close else ""


def year_headers(header: Header) -> dict[str, list[tuple[int, int]]]:
    """The year and place of each column that is headed by one, grouped by the header's other words."""
    series: dict[str, list[tuple[int, int]]] = {}
    for place, name in enumerate(header.names):
        if found := year_in(name):
            year, words = found
            series.setdefault(words, []).append((year, place))
    return series


def missing_columns(missing: list[str], grid: Grid, wanted: Wanted, taken: Collection[int]) -> Problem:
    header = grid.header
    lacking = [f"'{one}'" for name in missing for one in wanted.theirs[name] if not header.find(one)]
    message = f"missing column{'s' * (len(lacking) > 1)} {listing(lacking)}"
    if wanted.confidential:
        message += f"; the first row has {count(len(header.names), 'cell')}, not shown as the table is confidential"
    else:
        present = [f"'{name[:60]}'" for name in header.names if name]
        message += f"; found {listing(present, 40) or 'none'}"

    yearly = [name for name in missing if holds_years(wanted.by_name[name])]
    is_wide = any(len({year for year, _ in columns}) > 1 for columns in year_headers(header).values())
    others = [wanted.by_name[name].kind for name in missing if name not in yearly[:1]]
    if yearly and is_wide and others in ([], ["number"], ["integer"]):
        return Advice(message, option="across", value=yearly[0], remark="the headers that are years")
    if not taken and any(map(is_figure, header.names)):
        return Problem(f"{message}. The file seems to have no header; put a row with the columns' names above the data")

    spare = {name: place for place, name in enumerate(header.names) if name and place not in taken}
    proposed = {} if wanted.confidential else _propose(missing, grid, wanted, spare)
    value = {name: one_or_list(headers) for name, headers in proposed.items()}
    if len(proposed) < len(missing):
        # A list may have taken in a column that is still sought.
        sure = {name: value[name] if len(proposed.get(name, [])) == 1 else "YOUR HEADER" for name in missing}
        line = option_line("columns", wanted.source.columns | sure)
        return Problem(f"{message}. Rename the header, or write the table as {{path: ..., {line}}}")

    remarks = []
    amounts = [headers for name, headers in proposed.items() if name in wanted.amounts]
    if any(len(headers) > 1 for headers in amounts):
        remarks.append("a list is added up")
    used = {one for headers in proposed.values() for one in headers}
    if amounts and (unused := [one for one in spare if one not in used and holds_quantities(grid, spare[one])]):
        remarks.append(f"the other columns of numbers are {choices(unused)}")
    return Advice(message, option="columns", value=value, remark="; ".join(remarks))


def _propose(missing: list[str], grid: Grid, wanted: Wanted, spare: dict[str, int]) -> dict[str, list[str]]:
    """Amounts come last, since they take whatever columns of numbers the others leave."""
    proposed: dict[str, list[str]] = {}
    left = list(spare)
    amounts = [name for name in missing if name in wanted.amounts]
    for name in sorted(missing, key=lambda name: name in amounts):
        column = wanted.by_name[name]
        headers = []
        if name in wanted.source.columns:  # a slip in a header that the user gave
            listed = {place for one in wanted.theirs[name] for place in grid.header.find(one)}
            unlisted = [one for one in left if spare[one] not in listed]
            mended = [one if grid.header.find(one) else closest(one, unlisted, 0.6) for one in wanted.theirs[name]]
            headers = mended if all(mended) else []
        elif name in amounts:
            numeric = [one for one in left if holds_quantities(grid, spare[one])]
            headers = _amount(column, numeric, is_alone=len(amounts) == 1)
        elif holds_years(column) or column.kind in ("date", "number_or_date"):
            headers = _time(column, left)
            if not headers and holds_years(column):
                headers = [one for one in left if _is_all_years(grid.sample(spare[one]))][:1]
        if not headers and name not in wanted.source.columns:
            containing = [one for one in left if folded(name) in words_of(one)]
            headers = containing[:1] or list(filter(None, [closest(name, left, 0.6)]))
        if headers:
            proposed[name] = headers
            left = [one for one in left if one not in headers]
    return proposed


def holds_quantities(grid: Grid, place: int) -> bool:
    """Whether a column is mostly numbers, and not codes, months or the like."""
    name = grid.header.names[place]
    last_word = set(words_of(name)[-1:])  # 'Area' and 'Gear code' are codes, while 'Area 3' and 'Zone B' may be catches
    if last_word & CODE_WORDS and not units_in(name):
        return False
    cells = [cell for cell in grid.sample(place) if cell not in NO_VALUE and not stands_for_a_number(cell)]
    return 2 * sum(map(is_figure, cells)) > len(cells)


def _time(column: Column, headers: list[str]) -> list[str]:
    years, months, days, dates = (
        [one for one in headers if mentions(one, words)][:1] for words in (YEAR_WORDS, {"month"}, {"day"}, {"date"})
    )
    if column.kind not in ("date", "number_or_date"):
        return years
    if dates:
        return dates
    if years and months and years != months:
        return years + months + days
    if months or column.kind == "date":
        return months
    return years


def _is_all_years(cells: list[str]) -> bool:
    """As most cells of 'Jahr' or 'Año' are, whatever its footer holds."""
    years = [found for found in map(year_in, cells) if found and not found[1]]
    return len(years) > 0.8 * len(cells)


def _amount(column: Column, numeric: list[str], is_alone: bool) -> list[str]:
    """The headers to add up for an amount. `is_alone` says that no other amount is looking for one."""
    own = parse_unit(column.unit)
    units = {header: next(iter(units_in(header)), None) for header in numeric}
    not_it = _NOT_CATCH - {column.name}
    candidates = [header for header in numeric if not mentions(header, not_it)]
    named = [header for header in candidates if mentions(header, {column.name})]
    measured = [header for header in candidates if own and (unit := units[header]) and unit.measures == own.measures]
    if not is_alone:
        return _each_once(named or measured, own)

    possible = [
        header
        for header in candidates
        if not mentions(header, _MONEY) and ((unit := units[header]) is None or unit.measures == "weight")
    ]
    if itself := [header for header in named if set(plain_words(header)) <= {column.name}]:  # as 'Catch (t)' is
        return _each_once(itself, own)
    found = [header for header in possible if mentions(header, CATCH_WORDS)] + measured + named
    # Beside 'Trawl (t)', 'Line' is another fleet. Beside 'Pounds', it may be anything.
    if all(set(plain_words(header)) - _WAYS_TO_WEIGH for header in found):
        found += [header for header in possible if units[header] is None or not found]
    found = [header for header in numeric if header in found]
    return _each_once(list(filter(names_a_grand_total, found)) or found, own)


def _each_once(headers: list[str], own: Unit | None) -> list[str]:
    """Pounds beside tonnes, or live weight beside landed weight, is one catch given twice."""
    kept: dict[frozenset[str], str] = {}
    for header in headers:
        subject = frozenset(plain_words(header)) - _WAYS_TO_WEIGH
        if subject not in kept or (own in units_in(header) and own not in units_in(kept[subject])):
            kept[subject] = header
    return list(kept.values())
