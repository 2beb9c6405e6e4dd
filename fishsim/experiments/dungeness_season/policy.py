"""A policy as it is written, and the weeks in which its dates take effect."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator, create_model

from fishsim.fisheries.dungeness.dates import day_name, season_day, season_span, week_of
from fishsim.fisheries.dungeness.tables import WEEKS
from fishsim.plugin import Problem, Section, required, setting


def _as_text(given: Any) -> Any:
    """YAML reads 2025-12-29 as a date."""
    return f"{given:%Y-%m-%d}" if isinstance(given, date) else given


def _a_day(text: str) -> str:
    season_day(text, opening_month=1)  # any month serves to see that it can be read
    return text


def _a_spell(text: str) -> str:
    season_span(text, opening_month=1)
    return text


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


Day = Annotated[str, BeforeValidator(_as_text), AfterValidator(_a_day)]
Spells = Annotated[list[Annotated[str, AfterValidator(_a_spell)]], BeforeValidator(_as_list)]

# `from` is a keyword of Python, so no class body can declare it.
_POT_LIMIT_KEYS: dict[str, Any] = {
    "from": (Day | None, setting(None, "Its first day; by default the opening")),
    "share": (float, required("Share of its pots that a vessel may still set", ge=0, le=1)),
}
PotLimit = create_model("PotLimit", __base__=Section, __module__=__name__, **_POT_LIMIT_KEYS)


class Policy(Section):
    opens: Day | None = setting(None, "First open day, such as Dec 29; by default the first of opening_month")
    closes: Day | None = setting(None, "Last open day; by default the end of the fleet's last week")
    closed: Spells = setting([], "Closed spells, each from its first day to its last, such as Jan 26 - Feb 22")
    pot_limit: PotLimit | None = setting(None, "A cut in pots, to the end of the season")  # type: ignore[valid-type]


class Date(NamedTuple):
    """One date of a policy."""

    key: str
    rule: str
    day: int
    """Of the season, from 0."""
    is_last: bool
    """Whether it is the last day of a period, and not the first."""

    @property
    def week(self) -> int:
        return week_of(self.day)

    @property
    def modelled_day(self) -> int:
        """A rule holds for the whole of the week in which its date falls."""
        return 7 * self.week - (1 if self.is_last else 7)


@dataclass(frozen=True)
class Schedule:
    """A policy on the calendar of a season."""

    opens: Date
    closes: Date
    spells: list[tuple[Date, Date]]
    pot_limit: Date | None
    pot_share: float
    written: list[Date]
    """The dates that the policy itself gives."""

    @property
    def open_weeks(self) -> np.ndarray:
        """For each week of the year, whether it is open."""
        is_open = np.zeros(WEEKS, bool)
        is_open[self.opens.week - 1 : self.closes.week] = True
        for first, last in self.spells:
            is_open[first.week - 1 : last.week] = False
        return is_open


def schedule_of(policy: Policy, opening_month: int, last_week: int) -> Schedule:
    """`last_week` is the last in which any of the fleet is still there."""
    opens, closes = Date("opens", "Opens", 0, False), Date("closes", "Last open day", 7 * last_week - 1, True)
    written, spells, pot_limit, pot_share = [], [], None, 1.0
    if policy.opens:
        opens = opens._replace(day=season_day(policy.opens, opening_month))
        written.append(opens)
    for place, text in enumerate(policy.closed):
        first, last = season_span(text, opening_month)
        key = f"closed.{place}"
        spells.append((Date(key, "Closed from", first, False), Date(key, "Closed until", last, True)))
        written += spells[-1]
    if policy.pot_limit:
        limit = dict(policy.pot_limit)
        day = season_day(limit["from"], opening_month) if limit["from"] else opens.day
        pot_limit, pot_share = Date("pot_limit.from", "Pot limit from", day, False), limit["share"]
        written.append(pot_limit)
    if policy.closes:
        closes = closes._replace(day=season_day(policy.closes, opening_month))
        written.append(closes)
    return Schedule(opens, closes, spells, pot_limit, pot_share, written)


def schedule_problems(name: str, schedule: Schedule, opening_month: int, last_week: int) -> Iterator[Problem]:
    """Dates that make no season."""

    def problem(key: str, message: str) -> Problem:
        return Problem(message, f"policies.{name}.{key}")

    def when(day: int) -> str:
        return day_name(day, opening_month)

    if outside := [one for one in schedule.written if one.week > last_week]:
        season = f"{when(0)} to {when(7 * last_week - 1)}"
        for one in outside:
            yield problem(
                one.key,
                f"{when(one.day)} is outside the season, {season}. Give a date within it; opening_month and last_week "
                "in fleets set its ends",
            )
        return
    opens, closes = schedule.opens.day, schedule.closes.day
    if closes < opens:
        yield problem("closes", f"{when(closes)} is before the opening, {when(opens)}; close later, or open earlier")
        return
    for first, last in schedule.spells:
        spell = f"{when(first.day)} to {when(last.day)}"
        if last.day < first.day:
            yield problem(first.key, f"{spell} ends before it starts; give the first closed day, then the last")
        elif first.day < opens or last.day > closes:
            season = f"{when(opens)} to {when(closes)}"
            yield problem(first.key, f"{spell} runs outside this policy's season, {season}; give days within it")
    if schedule.pot_limit and schedule.pot_limit.day > closes:
        message = f"{when(schedule.pot_limit.day)} is after the last open day, {when(closes)}; start the limit earlier"
        yield problem(schedule.pot_limit.key, message)
    if not schedule.open_weeks.any():
        yield problem("closed", "leaves no week open; shorten it")
