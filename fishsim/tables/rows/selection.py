"""Keeps the rows that `where` names, and leaves out those that `except` names."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from fishsim.core.errors import InputError, Problem, refuse
from fishsim.core.table_source import CellValue
from fishsim.core.wording import count, listing
from fishsim.tables.advice import Advice, as_list, choices, one_or_list
from fishsim.tables.cells import row_list
from fishsim.tables.grid import Grid
from fishsim.tables.layout.places import Places
from fishsim.tables.layout.proposals import closest
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.vocabulary import folded, is_figure

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)")


def select(grid: Grid, places: Places, wanted: Wanted) -> tuple[Grid, Places]:
    """A row must match every header of `where`, and is left out if it matches any of `except`."""
    source = wanted.source
    if not (source.where or source.except_):
        return grid, places
    kept_rows = np.ones(len(grid.rows), dtype=bool)
    kept_years = np.ones(len(places.years), dtype=bool)
    problems: list[Problem] = []
    notes: list[str] = []
    for option, filters in (("where", source.where), ("except", source.except_)):
        kept_before = kept_rows.copy()
        for header, given in filters.items():
            is_across = bool(places.wide) and folded(header) == folded(source.across or "")
            try:
                if is_across:
                    names, codes = [str(year) for year in places.years], np.arange(len(places.years))
                else:
                    names, codes = grid.distinct(filtered_place(option, header, grid, places))
                matched = _matched(option, header, as_list(given), names, wanted)
            except InputError as error:
                problems += error.problems
                continue
            if not is_across:
                notes += _doubts(option, header, names, matched, grid.rows, codes)
            kept = kept_years if is_across else kept_rows
            kept &= matched[codes] if option == "where" else ~matched[codes]
    refuse(problems)
    if source.except_:
        notes += _lost_keys(grid, places, wanted, kept_before, kept_rows)
    if not kept_rows.any() or (places.wide and not kept_years.any()):
        raise InputError("each value of `where` and `except` is in the table, but no row passes them all; loosen one")
    return grid.take(np.flatnonzero(kept_rows)).noting(*notes), _with_years(places, kept_years)


def _doubts(
    option: str, header: str, names: list[str], matched: np.ndarray, rows: np.ndarray, codes: np.ndarray
) -> Iterator[str]:
    """Rows that a filter may have judged wrongly. `matched` is by name, and `codes` gives each row's name."""
    chosen = [names[at] for at in np.flatnonzero(matched)]
    if len(set(map(_plain, chosen))) < len(chosen):
        yield f"`{option}` matched values of '{header}' that differ only in capitals or spaces."
    stems = {_stem(name) for name in chosen} - {""}
    is_twin = np.array([_stem(name) in stems for name in names], dtype=bool) & ~matched
    if is_twin.any():
        twins = row_list(rows[is_twin[codes]])
        yield f"`{option}` did not match {twins}, where '{header}' differs from a value that it names only by a mark."
    if option == "where" and "" in names and "" not in chosen:  # a merged cell names only the first of its rows
        yield f"`where` left out {row_list(rows[codes == names.index('')])}, with nothing under '{header}'."


def _lost_keys(grid: Grid, places: Places, wanted: Wanted, before: np.ndarray, after: np.ndarray) -> Iterator[str]:
    """Early years may have only a total, and go with it. `before` and `after` are the rows on each side of `except`."""
    if len(wanted.key) != 1 or wanted.key[0] not in places.of:
        return
    place = places.of[wanted.key[0]][0]
    if any(place == filtered_place("except", header, grid, places) for header in wanted.source.except_):
        return
    names, codes = grid.distinct(place)
    lost = [code for code in np.setdiff1d(codes[before], codes[after]) if is_figure(names[code])]
    if lost:
        rows = row_list(grid.rows[before & np.isin(codes, lost)])
        yield f"`except` leaves nothing for {count(len(lost), 'value')} of '{grid.header.shown(place)}' ({rows})."


def _stem(name: str) -> str:
    """'GRUNTS **' and 'Grunts.' have one stem."""
    return _plain(name).strip(" .*_#†")


def filtered_place(option: str, header: str, grid: Grid, places: Places) -> int:
    """The column that a key of `where` names: by the file's header, by our name for it, or as '#3', by its number."""
    found = grid.header.find(header) or places.of.get(header, [])
    if not found and re.fullmatch(r"#\d+", header) and int(header[1:]) - 1 in grid.places:
        found = [int(header[1:]) - 1]
    if len(found) == 1:
        return found[0]
    if found:
        numbers = listing(f'"#{place + 1}"' for place in found)
        raise InputError(f"`{option}` names '{header}', which heads several columns; name one by number: {numbers}")
    message = f"`{option}` names '{header}', which is no header of the file"
    if grid.confidential:
        raise InputError(f"{message}; check its spelling")
    names = [name for name in grid.header.names if name]
    close = closest(header, names, 0.6)
    raise InputError(f"{message}; " + (f"did you mean '{close}'?" if close else f"found {choices(names)}"))


def equals(value: CellValue, names: Sequence[str]) -> np.ndarray:
    """Which of a column's texts a value of the config stands for. YAML has made 7 of 007, and 27.1 of 27.10."""
    if isinstance(value, str | bool):
        spelling = _plain(str(value))
        return np.array([_plain(name) == spelling for name in names], dtype=bool)
    return np.array([bool(_NUMBER.fullmatch(name)) and float(name) == value for name in names], dtype=bool)


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _matched(option: str, header: str, values: list[CellValue], names: list[str], wanted: Wanted) -> np.ndarray:
    matched = np.zeros(len(names), dtype=bool)
    for at, value in enumerate(values):
        equal = equals(value, names)
        spellings = [names[place] for place in np.flatnonzero(equal)]
        is_ambiguous = not isinstance(value, str | bool) and len({one.removesuffix(".0") for one in spellings}) > 1
        if spellings and not is_ambiguous:
            matched |= equal
            continue
        fault = "may be any of several codes, since YAML reads it as a number" if spellings else "matches no row"
        if wanted.confidential:
            raise InputError(f"value {at + 1} of '{header}' in `{option}` {fault}; check it, and put it in quotes")
        message = f"`{option}` gives '{value}' for '{header}', which {fault}"
        near = sorted(spellings, key=len) or _near(str(value), names)
        if not near:
            raise InputError(f"{message}; found {choices(names) or 'none'}")
        mended = one_or_list([*values[:at], near[0], *values[at + 1 :]])
        remark = f"or another of {choices(near)}" if len(near) > 1 else ""
        raise InputError(
            Advice(f"{message}; near it: {choices(near)}", option=option, value={header: mended}, remark=remark)
        )
    return matched


def _near(value: str, names: Sequence[str]) -> list[str]:
    """The names with all the value's words, as 'SNAPPER, AMBER' has for 'amber snapper', then look-alikes."""
    words = set(re.findall(r"\w+", _plain(value)))
    by_spelling = {_plain(name): name for name in names}
    with_words = [one for one in by_spelling if words and words <= set(re.findall(r"\w+", one))]
    alike = get_close_matches(_plain(value), by_spelling, 5, 0.6)
    return [by_spelling[one] for one in dict.fromkeys([*sorted(with_words, key=len), *alike])]


def _with_years(places: Places, kept: np.ndarray) -> Places:
    if kept.all():
        return places
    by_part = np.reshape(places.of[places.wide], (-1, len(kept)))
    of = places.of | {places.wide: by_part[:, kept].ravel().tolist()}
    return replace(places, of=of, years=np.array(places.years)[kept].tolist())
