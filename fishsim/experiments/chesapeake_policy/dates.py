"""Dates and seasons as people write them. A day is counted from 0 on 1 January, in a year of 365."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from fishsim.plugin import InputError

YEAR = 365
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
MONTH_STARTS = np.cumsum([0, *MONTH_LENGTHS[:-1]])
MONTH_OF_DAY = np.repeat(np.arange(12), MONTH_LENGTHS)
DATES = [f"{month[:3]} {day + 1}" for month, length in zip(MONTHS, MONTH_LENGTHS, strict=True) for day in range(length)]
CLOSED = "closed"

Span = tuple[int, int]
"""The first and last day, both open."""

_MONTH, _DAY = r"(?P<month>[a-z]{3,9})\.?", r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_FORMS = re.compile(rf"{_MONTH} ?{_DAY}"), re.compile(rf"{_DAY} ?{_MONTH}")
_DASH = re.compile(r"[-‐‑‒–—−]+|\b(?:to|through|until)\b", re.IGNORECASE)


def day_of(date: str) -> int:
    """From 'Apr 1', 'April 1st' or '1 April'."""
    text = " ".join(date.split())
    match = _FORMS[0].fullmatch(text.lower()) or _FORMS[1].fullmatch(text.lower())
    months = [index for index, name in enumerate(MONTHS) if match and name.lower().startswith(match["month"])]
    if not (match and months):
        raise InputError(f"'{text}' is not a date; write the month's name and the day, with no year, as in 'Apr 1'")
    month, day = months[0], int(match["day"])
    if not 1 <= day <= MONTH_LENGTHS[month]:
        raise InputError(f"'{text}' is impossible: {MONTHS[month]} has days 1 to {MONTH_LENGTHS[month]} in this model")
    return int(MONTH_STARTS[month]) + day - 1


def span_of(text: str) -> Span:
    """From 'Apr 1 – May 31'."""
    ends = _DASH.split(text)
    if len(ends) != 2 or not all(map(str.strip, ends)):
        raise InputError(f"'{text.strip()}' is not a span of dates; write its first and last day: 'Apr 1 – May 31'")
    first, last = map(day_of, ends)
    if last < first:
        raise InputError(
            f"'{text.strip()}' is reversed: it ends before it starts. Swap the dates, or split a season that runs over "
            f"New Year: '{season_text([(0, last), (first, YEAR - 1)])}'"
        )
    return first, last


def spans_of(season: str) -> list[Span]:
    """From 'Apr 1 – May 31, Jun 16 – Sep 25' or 'closed', in order of date."""
    if season.strip().lower() == CLOSED:
        return []
    spans = sorted(map(span_of, re.split("[,;]", season)))
    for earlier, later in pairwise(spans):
        if later[0] <= earlier[1]:
            raise InputError(
                f"'{season_text([earlier])}' and '{season_text([later])}' overlap; join them, or change their dates"
            )
    return spans


def season_text(spans: Iterable[Span]) -> str:
    return ", ".join(f"{DATES[first]} – {DATES[last]}" for first, last in spans) or CLOSED


def open_days(season: str) -> np.ndarray:
    """Whether the season is open, on each day of the year."""
    is_open = np.zeros(YEAR, bool)
    for first, last in spans_of(season):
        is_open[first : last + 1] = True
    return is_open


def seasons_of(is_open: np.ndarray) -> list[str]:
    """The inverse of open_days, for each row."""
    spans: list[list[Span]] = [[] for _ in is_open]
    rows, changes = np.diff(is_open, prepend=False, append=False).nonzero()
    for row, first, end in zip(rows[::2].tolist(), changes[::2].tolist(), changes[1::2].tolist(), strict=True):
        spans[row].append((first, end - 1))
    return list(map(season_text, spans))


def _text(given: Any, example: str) -> str:
    if not isinstance(given, str):
        raise InputError(f"found {'nothing' if given is None else given}, but it must be text such as {example}")
    return given


def _season(given: Any) -> str:
    parts = given if isinstance(given, list) and given else [given]
    return season_text(spans_of(",".join(_text(part, f"'Apr 1 – May 31' or '{CLOSED}'") for part in parts)))


# Config values, each checked and then stored in one spelling.
Date = Annotated[str, BeforeValidator(lambda given: DATES[day_of(_text(given, "'Apr 1'"))])]
DateRange = Annotated[str, BeforeValidator(lambda given: season_text([span_of(_text(given, "'Mar 15 – Apr 1'"))]))]
Season = Annotated[str, BeforeValidator(_season, json_schema_input_type=str | list[str])]
