"""Reads dates as people and spreadsheets write them: 2010-03-04, 4/3/2010, 04-MAR-10 or March 4, 2010."""

import re
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.table_source import DateOrder
from fishsim.tables.cells import Cells, flags, matching
from fishsim.tables.vocabulary import NO_VALUE

FIRST_YEAR = 1950
"""A year of two digits is taken to be in the hundred that start here."""

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:length]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 4, 9)}
_TIME = r"(?i)(?:T|,?\s+|:)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]m)?\s*(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$"
_MIDNIGHT = r"(?i)[T\s:](?:0?0:00(?::00(?:[.,]0+)?)?(?:$|[^:.,\d])|12:00(?::00)?\s*am)"
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_MONTH, _GAP = r"(?P<month>[a-z]{3,9})\.?", r"[-/.,\s]"
_DAY, _YEAR = r"(?P<day>\d\d?)(st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)"
_PLAIN = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(18|19|20|21)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}{_GAP}*{_MONTH}{_GAP}*{_YEAR}",
        rf"{_MONTH}{_GAP}*{_DAY}{_GAP}+{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}*{_MONTH}{_GAP}*{_DAY}",
        r"(?P<year>\d{4})[-/](?P<month>\d\d?)",
        r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
        rf"{_MONTH}{_GAP}*(?P<year>\d{{4}})",
        rf"(?P<year>\d{{4}}){_GAP}*{_MONTH}",
    )
]
_ORDERED = {
    order: re.compile(r"[-/.] ?".join(parts), re.ASCII)
    for order, parts in {
        "dmy": (r"(?P<day>\d\d?)", r"(?P<month>\d\d?)", _YEAR),
        "mdy": (r"(?P<month>\d\d?)", r"(?P<day>\d\d?)", _YEAR),
        "ymd": (_YEAR, r"(?P<month>\d\d?)", r"(?P<day>\d\d?)"),
    }.items()
}
_YEAR_FIRST = re.compile(rf"{_YEAR}{_GAP}*{_MONTH}{_GAP}*{_DAY}", re.ASCII)
_TIME_NOTE = "has times of day, which were left out"


def is_date(text: str) -> bool:
    if len(text) < 6:  # the shortest is 1/2/03
        return False
    day = re.sub(_TIME, "", text)
    return any(_date(_parts(day, order)) for order in _ORDERED)


def read_dates(cells: Cells, given: DateOrder | None) -> np.ndarray:
    """Days, with NaT for each cell that is empty or refused."""
    if cells.is_dated:
        return _stored(cells)
    encoded = _without_times(cells).dictionary_encode()
    spellings, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
    orders = [given] if given else ["mdy", "dmy"]
    # Under each order: the parts and the day of each spelling, and the cells that can be read.
    parts = {order: [_parts(text, order) for text in spellings] for order in orders}
    days = {order: np.array([_date(one) for one in parts[order]], dtype="datetime64[D]") for order in orders}
    read = {order: ~np.isnat(days[order])[codes] for order in orders}
    order = max(read, key=lambda order: read[order].sum())
    if given:
        need = f"it must be a date, and the table's options say `date_order: {given}`"
        cells.refuse(~read[order] & ~cells.among(NO_VALUE), need)
    else:
        if (read["mdy"] == read["dmy"]).all():
            cells.refuse(read[order] & (days["mdy"] != days["dmy"])[codes], _EITHER_ORDER, most=1)
        first = "day" if order == "dmy" else "month"
        need = f"other rows put the {first} first; write every date the same way"
        cells.refuse(~read[order] & (read["mdy"] | read["dmy"]), need)
        cells.refuse(~read[order] & ~cells.among(NO_VALUE), _a_date)
    if cells.stored_numbers is not None:
        cells.refuse(_left_as_text(spellings, days[order])[codes], _HALF_CONVERTED, most=1)
    if any(len(one["year"]) == 2 for one in parts[order] if one):
        cells.note(f"has years of two digits, which were read as {FIRST_YEAR} to {FIRST_YEAR + 99}")
    if any("day" not in one for one in parts[order] if one):
        cells.note("has months with no day, which were read as the first of the month")
    return days[order][codes].astype("datetime64[us]")


def _left_as_text(spellings: list[str], days: np.ndarray) -> np.ndarray:
    """A spreadsheet that expects the other order makes wrong dates of the days up to 12, and leaves the rest as text.

    Returns that rest, if the column looks so.
    """

    def spelt_as(pattern: re.Pattern[str]) -> np.ndarray:
        return np.array([bool(pattern.fullmatch(text)) for text in spellings], dtype=bool) & ~np.isnat(days)

    stored, typed = spelt_as(_PLAIN[0]), spelt_as(_ORDERED["dmy"])
    is_late = days - days.astype("datetime64[M]") >= np.timedelta64(12, "D")
    is_half_converted = stored.any() and not is_late[stored].any() and is_late[typed].all()
    return typed & is_half_converted


def _stored(cells: Cells) -> np.ndarray:
    values = pc.local_timestamp(cells.values) if getattr(cells.values.type, "tz", None) else cells.values
    moments = values.to_numpy(zero_copy_only=False)
    days = moments.astype("datetime64[D]")
    if (moments > days).any():
        cells.note(_TIME_NOTE)
    return days.astype("datetime64[us]")


def _without_times(cells: Cells) -> pa.Array:
    timed = flags(pc.match_substring(cells.text, ":"))
    if not timed.any():
        return cells.text
    if (timed & ~matching(cells.text, _MIDNIGHT)).any():
        cells.note(_TIME_NOTE)
    return pc.replace_substring_regex(cells.text, _TIME, "", max_replacements=1)


def _parts(text: str, order: str) -> dict[str, str]:
    """The year, month and perhaps day as they are written; nothing if the text is not laid out as a date."""
    text = _WEEKDAY.sub("", text.lower())
    patterns = [*_PLAIN, _ORDERED[order]]
    if order == "ymd":
        patterns.insert(0, _YEAR_FIRST)
    for pattern in patterns:
        if match := pattern.fullmatch(text):
            return match.groupdict()
    return {}


def _date(parts: dict[str, str]) -> date | None:
    if not parts:
        return None
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year = FIRST_YEAR + (year - FIRST_YEAR) % 100
    try:
        month = _MONTHS.get(parts["month"]) or int(parts["month"])
        return date(year, month, int(parts.get("day", 1)))
    except ValueError:
        return None


_HALF_CONVERTED = (
    "only the days above 12 are text, so a spreadsheet has most likely swapped day and month in the other rows; "
    "use the file that it opened, or check every date and store them all as dates"
)
_EITHER_ORDER = (
    "the day or the month may come first, and nothing in the column settles it; "
    "add `date_order: dmy` or `date_order: mdy` to the table's options"
)


def _a_date(value: str) -> str:
    serial = re.fullmatch(r"\d{5}([.,]\d+)?", value)
    hint = "; this looks like a spreadsheet's day number, so format the column as dates" if serial else ""
    return f"it must be a date that exists, such as 2010-03-24{hint}"
