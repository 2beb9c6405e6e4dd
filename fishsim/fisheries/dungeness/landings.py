"""Reads monthly landings as seasons, each with the days on which it was open."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from fishsim.core.errors import InputError, Problem, refuse
from fishsim.fisheries.dungeness.dates import DAYS, MONTHS, day_name, month_number, month_places, season_day, week_of
from fishsim.fisheries.dungeness.tables import WEEKS, columns_of
from fishsim.tables import Table

_TRACE = 0.01
"""A month with less than this share of the season's catch, before any with more, holds test fishing and no opening."""
_LEAST_MONTHS = 3
_MOST_OUTSIDE = 0.05
"""The share of the landings that may fall where the model does not fish. They are left out, with a warning."""
_LEAST_EARLY_SHARE = 0.55


@dataclass(frozen=True, eq=False)
class Season:
    name: str
    pounds: np.ndarray
    """Axis: month of the season, from the opening month. NaN where the table does not say."""
    opening_day: int
    """From 0."""
    guessed: bool
    """Whether the opening was read from the landings, for want of a date."""
    opening_month: int
    shares_its_pounds: bool = False
    """Whether the pounds are means over this season and one that opened earlier."""

    @cached_property
    def open_days(self) -> np.ndarray:
        """Axes: week, day of the week. A month with no landings was closed."""
        landed = self.pounds[month_places(self.opening_month)] != 0
        return (landed & (np.arange(DAYS) >= self.opening_day)).reshape(WEEKS, 7)

    @cached_property
    def open_weeks(self) -> tuple[bool, ...]:
        """For each week, whether it has an open day."""
        return tuple(map(any, self.open_days.tolist()))

    @cached_property
    def weeks_to_months(self) -> np.ndarray:
        """The share of each week's catch that falls in each month, by its open days. Axes: week, month."""
        day_shares = self.open_days / np.maximum(self.open_days.sum(axis=1, keepdims=True), 1)
        in_month = month_places(self.opening_month).reshape(WEEKS, 7, 1) == np.arange(12)
        return (day_shares[:, :, None] * in_month).sum(axis=1)


@cache
def usual_season(opening_month: int) -> Season:
    """A season that opens on the first of `opening_month`, 1 to 12, and is never closed."""
    return Season("", np.full(12, np.nan), 0, False, opening_month)


@lru_cache(maxsize=8)
def read_seasons(landings: Table, opening_month: int) -> tuple[Season, ...]:
    """The seasons of a table. Means over seasons that opened on different days give one season for each of those.

    Args:
        landings: The table, with month and pounds, and perhaps season and opened.
        opening_month: The month, 1 to 12, in which week 1 starts.

    Raises:
        InputError: A month or date cannot be read, or is given twice.
    """
    columns = columns_of(landings)
    names = columns.get("season", [""] * len(columns["month"]))
    pounds: dict[str, np.ndarray] = defaultdict(lambda: np.full(12, np.nan))
    openings: dict[str, list[int]] = {}
    problems = []
    for row, name in enumerate(names):
        text = columns["month"][row]
        if (month := month_number(text)) is None:
            problems.append(landings.problem(f"found '{text}', but a month is 1 to 12, or its name", row, "month"))
            continue
        place = (month - opening_month) % 12
        if not np.isnan(pounds[name][place]):
            problems.append(landings.problem(f"{MONTHS[month - 1]} is given twice in one season", row, "month"))
        pounds[name][place] = columns["pounds"][row]
        if "opened" in columns and isinstance(opened := columns["opened"][row], str):
            try:
                days = [season_day(one, opening_month) for one in opened.split(";")]
            except ValueError as error:
                problems.append(landings.problem(str(error), row, "opened"))
                continue
            if openings.setdefault(name, days) != days:
                problems.append(landings.problem("differs from another row of its season; give one", row, "opened"))
    refuse(problems)

    seasons = []
    for name, landed in pounds.items():
        days = openings.get(name) or [_guess_opening(landed, opening_month)]
        # A late season need not list the months before it opened.
        before = np.arange(12) < month_places(opening_month)[min(*days, DAYS - 1)]
        landed[before & np.isnan(landed)] = 0
        seasons += [Season(name, landed, day, name not in openings, opening_month, day > min(days)) for day in days]
    return tuple(seasons)


def _guess_opening(pounds: np.ndarray, opening_month: int) -> int:
    """The first day of the first month with landings; but if the next month lands more, a day within it.

    The first days of a season land about twice as much as those of the month after, which dates such an opening.
    """
    landed = np.nan_to_num(pounds)
    first = int(np.argmax(landed > _TRACE * landed.sum()))
    days = np.flatnonzero(month_places(opening_month) == first)
    if first == 11 or landed[first] >= landed[first + 1]:
        return int(days[0])
    open_days = max(1, round(len(days) * landed[first] / (2 * landed[first + 1])))
    return int(days[-open_days])


def fished_months(last_week: int, opening_month: int) -> np.ndarray:
    """For each month of the season, whether the model fishes in it.

    Args:
        last_week: The last week, from 1, in which it fishes.
        opening_month: The month, 1 to 12, in which week 1 starts.
    """
    return np.arange(12) <= month_places(opening_month)[7 * last_week - 1]


def month_name(place: int, opening_month: int) -> str:
    """The name of the month that is `place` months after `opening_month`, 1 to 12."""
    return MONTHS[(place + opening_month - 1) % 12]


def refuse_unfittable(landings: Table, seasons: tuple[Season, ...], last_week: int) -> None:
    """Refuses landings that no catchability and recruitment could give.

    Args:
        landings: The table, which the errors name.
        seasons: Its seasons.
        last_week: The last week, from 1, in which the model fishes.
    """
    problems: dict[Problem, None] = {}
    for season in seasons:
        if fault := next(_faults(season, last_week), None):
            subject = f"season {season.name}" if season.name else "the table"
            problems[landings.problem(f"{subject} cannot be fitted: {fault}")] = None
    if problems:
        raise InputError(*problems)


def _faults(season: Season, last_week: int) -> Iterator[str]:
    landed, opening_month = np.nan_to_num(season.pounds), season.opening_month
    if not landed.any():
        yield "it has no landings"
    outside = landed * ~fished_months(last_week, opening_month)
    if outside.sum() > _MOST_OUTSIDE * landed.sum():
        yield (
            f"{outside.sum() / landed.sum():.0%} of its pounds fall outside the model's season, "
            f"{day_name(0, opening_month)} to {day_name(7 * last_week - 1, opening_month)}, most of them in "
            f"{month_name(int(outside.argmax()), opening_month)}. Set opening_month to the month in which your "
            "seasons can first open, such as 11 for central California"
        )
    if week_of(season.opening_day) > last_week:
        yield (
            f"it opened on {day_name(season.opening_day, opening_month)}, outside the model's season. Correct "
            "opened, or set opening_month to the month in which your seasons can first open"
        )
    too_early = landed[: month_places(opening_month)[season.opening_day]].sum()
    if too_early > _MOST_OUTSIDE * landed.sum() and not season.shares_its_pounds:
        yield (
            f"{too_early / landed.sum():.0%} of its pounds were landed in months before it opened on "
            f"{day_name(season.opening_day, opening_month)}; correct opened"
        )
    inside = (landed - outside)[landed - outside > 0]
    if len(inside) < _LEAST_MONTHS:
        yield f"catchability and recruitment need landings in {_LEAST_MONTHS} months or more, and it has {len(inside)}"
    if inside[: (len(inside) + 1) // 2].sum() < _LEAST_EARLY_SHARE * inside.sum() or inside[-1] >= inside.max():
        yield (
            "its landings do not fall through the season, and the model is of a race for crab. Check that month "
            "holds months of the calendar, with 12 for December"
        )
