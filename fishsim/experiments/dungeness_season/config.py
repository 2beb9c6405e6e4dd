"""The keys of dungeness_season."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from fishsim.experiments.dungeness_season.policy import Day, Policy, Schedule, schedule_of, schedule_problems
from fishsim.fisheries.dungeness.config import CALIBRATE, SUMMER_LIMIT, ModelConfig
from fishsim.fisheries.dungeness.dates import season_day, week_of
from fishsim.fisheries.dungeness.landings import Season, read_seasons
from fishsim.plugin import Config, Problem, Range, assumed, derived, refuse, setting, suggestion

OREGON_FLEXIBILITY = -0.16
_FLEXIBILITY_SOURCE = "ODFW monthly landings and values, 2004-2015"

_POLICIES = {
    "status_quo": {},
    "late_opening": {"opens": "Dec 29"},
    "toxin_closure": {"closed": ["Jan 26 - Feb 22"]},
    "spring_pot_cut": {"pot_limit": {"from": "Apr 1", "share": 0.8}},
    "early_closure": {"closes": "Jun 14"},
}


class SeasonKeys(Config):
    policies: dict[Annotated[str, Field(min_length=1)], Policy] = setting(
        {name: Policy.model_validate(rules) for name, rules in _POLICIES.items()},
        "Season rules to compare, by name; each date holds for the whole week in which it falls",
        min_length=1,
    )
    reference: str = setting("status_quo", "The policy that the others are compared with, and that prices describe")
    price_flexibility: float = derived(
        OREGON_FLEXIBILITY,
        "Per cent change in a week's price for 1% more catch than the reference's; 0 holds prices to the calendar",
        source=_FLEXIBILITY_SOURCE,
        gt=-1,
        le=0,
        uncertain=Range(sd=0.03, origin="derived", source=_FLEXIBILITY_SOURCE),
    )
    pot_elasticity: float = assumed(
        1.0,
        "Under a pot limit, pots per trip fall to its share to this power; below 1, crews pull the rest more often",
        ge=0,
        le=1,
        uncertain=Range(low=0.5, high=1),
    )
    spring_starts: Day = setting("Apr 1", "Lines in the water count as spring lines from this day on")
    held_out: list[str] = setting([], "Seasons of the landings to leave out of the fit, and to test it on")


class SeasonConfig(ModelConfig, SeasonKeys):
    calibrate: bool = setting(True, CALIBRATE)
    summer_limit: float | None = assumed(
        1200.0,
        SUMMER_LIMIT,
        source="section 4.1.1 gives the rule, but no figure",
        unit="lb",
        ge=0,
        le=1e9,
        uncertain=Range(low=800, high=1600),
    )

    @property
    def schedules(self) -> dict[str, Schedule]:
        return {name: schedule_of(one, self.opening_month, self.last_week) for name, one in self.policies.items()}

    @property
    def spring_week(self) -> int:
        return week_of(season_day(self.spring_starts, self.opening_month))

    @property
    def all_seasons(self) -> tuple[Season, ...]:
        return read_seasons(self.landings, self.opening_month)

    @property
    def fitted_seasons(self) -> tuple[Season, ...]:
        return tuple(season for season in self.all_seasons if season.name not in self.held_out)

    def unused_keys(self) -> set[str]:
        cuts_pots = any(policy.pot_limit for policy in self.policies.values())
        return super().unused_keys() | (set() if cuts_pots else {"pot_elasticity"})

    @model_validator(mode="after")
    def _policies_make_seasons(self) -> Self:
        refuse([*self._policy_problems(), *self._held_out_problems()])
        return self

    def _policy_problems(self) -> Iterator[Problem]:
        if self.reference not in self.policies:
            remedy = suggestion(self.reference, self.policies)
            yield Problem(f"'{self.reference}' is not one of the policies; {remedy}", "reference")
        for name, schedule in self.schedules.items():
            yield from schedule_problems(name, schedule, self.opening_month, self.last_week)
        if self.spring_week > self.last_week:
            yield Problem(f"{self.spring_starts} is outside the season; give a date within it", "spring_starts")

    def _held_out_problems(self) -> Iterator[Problem]:
        names = list(dict.fromkeys(season.name for season in self.all_seasons if season.name))
        for name in self.held_out:
            if name not in names:
                remedy = suggestion(name, names) if names else "the table needs a column season"
                yield Problem(f"'{name}' is not a season of landings; {remedy}", "held_out")
        if not self.fitted_seasons:
            yield Problem("leaves no season to fit; keep one or more", "held_out")
