"""Days of the season, as people write them. Day 0 is the first of the opening month; no year is a leap year."""

import re
from datetime import date, timedelta
from functools import cache

import numpy as np

from fishsim.fisheries.dungeness.tables import WEEKS

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
DAYS = 7 * WEEKS

_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]+)\.?"
_YEAR = r"(?:,? +\d{4})?"
_FORMS = (
    rf"{_NAME} *{_DAY}{_YEAR}",
    rf"{_DAY}[ -]*{_NAME}{_YEAR}",
    r"\d{4}[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)(?:[ t]00:00(?::00)?)?",
    # With the year last, only a day above 12 tells which number is the month.
    r"(?P<month>\d\d?)[/.](?P<day>1[3-9]|[23]\d)[/.]\d{4}",
    r"(?P<day>1[3-9]|[23]\d)[/.](?P<month>\d\d?)[/.]\d{4}",
)


def month_number(text: str) -> int | None:
    """1 to 12, or None if the text is no month.

    Args:
        text: Such as "12", "Dec" or "December".
    """
    word = text.strip().rstrip(".").casefold()
    if re.fullmatch(r"\d\d?(\.0*)?", word):
        number = int(float(word))
        return number if 1 <= number <= 12 else None
    for number, name in enumerate(MONTHS, 1):
        if len(word) >= 3 and name.casefold().startswith(word):
            return number
    return None


def season_day(text: str, opening_month: int) -> int:
    """The day of the season, from 0. A year is ignored, and 29 February counts as the 28th.

    Args:
        text: Such as "Dec 29", "29 December" or "2025-12-29".
        opening_month: The month, 1 to 12, whose first day is day 0.

    Raises:
        ValueError: The text is no such date.
    """
    for form in _FORMS:
        found = re.fullmatch(form, text.strip().casefold())
        if found and (month := month_number(found["month"])):
            day = 28 if (month, int(found["day"])) == (2, 29) else int(found["day"])
            try:
                return (date(2001, month, day) - date(2001, opening_month, 1)).days % 365
            except ValueError:
                raise ValueError(f"found '{text}', but {MONTHS[month - 1]} has no day {day}") from None
    raise ValueError(f"found '{text}', but a date is written like Dec 29, 29 December or 2025-12-29")


def season_span(text: str, opening_month: int) -> tuple[int, int]:
    """The first and last day of a spell, from 0.

    Args:
        text: Two dates, parted by a dash or "to": "Jan 26 – Feb 22". The second may be a day alone: "Feb 1-14".
        opening_month: The month, 1 to 12, whose first day is day 0.

    Raises:
        ValueError: The text is no such spell.
    """
    # A date may hold a dash of its own, so each one is tried as the parting.
    for parting in re.finditer(r"[-–—]| to | through ", text.casefold()):
        start, end = text[: parting.start()], text[parting.end() :].strip()
        try:
            first = season_day(start, opening_month)
            if end.isdecimal():
                end = f"{end} {MONTHS[_date_of(first, opening_month).month - 1]}"
            return first, season_day(end, opening_month)
        except ValueError:
            continue
    raise ValueError(f"found '{text}', but a closed spell is two dates of the calendar, like Jan 26 - Feb 22")


def week_of(day: int) -> int:
    """The week, from 1, that holds a day of the season. The year's 365th day joins week 52."""
    return min(day // 7 + 1, WEEKS)


def day_name(day: int, opening_month: int) -> str:
    """The date, as "29 Dec", of a `day` that counts from 0 on the first of `opening_month`."""
    when = _date_of(day, opening_month)
    return f"{when.day} {MONTHS[when.month - 1][:3]}"


def week_start(week: int, opening_month: int) -> str:
    """The first day, as "29 Dec", of a `week` that counts from 1 at the start of `opening_month`."""
    return day_name(7 * (week - 1), opening_month)


@cache
def month_places(opening_month: int) -> np.ndarray:
    """For each day of the season, its month's place in the season: 0 for `opening_month`, 1 to 12."""
    return np.array([(_date_of(day, opening_month).month - opening_month) % 12 for day in range(DAYS)])


def _date_of(day: int, opening_month: int) -> date:
    return date(2001, opening_month, 1) + timedelta(days=day)
