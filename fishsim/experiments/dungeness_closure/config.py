"""The keys of dungeness_closure."""

import re
from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import model_validator

from fishsim.fisheries.dungeness import keys
from fishsim.fisheries.dungeness.keys import ClosureWeek, HandlingMortality, Moult
from fishsim.fisheries.dungeness.tables import (
    EXIT_HAZARD,
    FLEETS,
    MOULT_SCHEDULE,
    OTHER_FISHERIES,
    PRICES,
    TRIP_OFFSET,
    TRIPS,
    WEEKS,
    span_problems,
)
from fishsim.plugin import (
    Config,
    InputError,
    Problem,
    Section,
    Table,
    assumed,
    derived,
    number,
    published,
    refuse,
    section,
    setting,
    shipped,
    suggestion,
)


class Recruitment(Section):
    low: float = published(5e7, "Lowest recruitment", source="Table 4.14", unit="lb", ge=0, le=1e15)
    high: float = published(1e8, "Highest recruitment", source="Table 4.14", unit="lb", ge=0, le=1e15)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise InputError(
                Problem(f"{number(self.low)} is above high ({number(self.high)}); lower it, or raise high", "low")
            )
        return self


class DungenessConfig(Config):
    replicates: int = setting(20, "Independent chains of seasons", ge=1, le=10**7)
    seasons: int = setting(50, "Seasons in each chain, after the burn-in", ge=1, le=10**12)
    burn_in: int = setting(5, "Seasons left out at the start of each chain", ge=0, le=10_000)
    closure_weeks: list[ClosureWeek] = published(
        list(range(21, 39)), "Closures to compare, each as its first closed week", source="section 4.5", min_length=1
    )
    baseline_week: ClosureWeek = published(38, "The closure that the others are compared with", source="section 4.5")
    focus_week: ClosureWeek = setting(
        29, "If no closure pays, winners and losers are shown for the one nearest this week"
    )
    opening_month: int = keys.opening_month

    recruitment: Recruitment = section(Recruitment, "Sub-legal crab that arrive each season, uniform between these")
    initial_biomass: float = derived(
        2.7e7,
        "Legal crab before the burn-in",
        source="720,610 lb is 2.67% of it, section 4.6.1",
        unit="lb",
        ge=0,
        le=1e15,
    )
    natural_mortality: float = keys.natural_mortality
    catchability: float = published(9.18e-7, "Capture rate", source="Table 4.14", unit="per pot pulled", ge=0, le=1)
    handling_mortality: HandlingMortality = keys.handling_mortality
    moult: Moult = keys.moult
    moult_schedule: Annotated[Table, MOULT_SCHEDULE] = keys.moult_schedule

    fleets: Annotated[Table, FLEETS] = assumed(
        shipped("dungeness_fleets.csv"),
        "Vessels, pots and trip costs by sub-fleet",
        source="vessels fit Tables 4.1 and 4.9; costs follow Dewees et al. 2004",
    )
    prices: Annotated[Table, PRICES] = derived(
        shipped("dungeness_prices.csv"), "Price through the season", source="ODFW monthly landings, seasons 2008-2014"
    )
    cost_per_pot: float = assumed(1.0, "Bait", unit="$ per pot pulled", ge=0, le=1e6)
    fuel_price: float = assumed(3.0, "Fuel price, in the exit and trip models only", unit="$/gallon", ge=0, le=1e6)
    other_fisheries: Annotated[Table, OTHER_FISHERIES] = assumed(
        shipped("dungeness_other_fisheries.csv"), "What each group could earn elsewhere; nothing where there is no row"
    )
    revenue_floor: float = keys.revenue_floor
    exit_hazard: Annotated[Table, EXIT_HAZARD] = published(
        shipped("dungeness_exit_hazard.csv"), "Logit of leaving the fishery", source="Table 4.8"
    )
    trips: Annotated[Table, TRIPS] = published(
        shipped("dungeness_trips.csv"), "Zero-inflated Poisson model of trips in a week", source="Table 4.11"
    )
    trip_offset: float = derived(
        TRIP_OFFSET, "Added to the log of the trip rate", source="Tables 4.9 and 4.10", ge=-100, le=100
    )
    most_trips: float = published(7.0, "Most trips by a vessel in a week", source="section 4.3.2.1", gt=0, le=1000)

    @property
    def closures(self) -> list[int]:
        """Every closure that is simulated, the baseline too, earliest first."""
        return sorted({*self.closure_weeks, self.baseline_week})

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        refuse(
            [
                *span_problems(self.moult_schedule, []),
                *span_problems(self.other_fisheries, ["group", "fishery"]),
                *_term_problems(self.exit_hazard, "revenue"),
                *_term_problems(self.trips, "lagged_revenue"),
                *self._group_problems(),
            ]
        )
        return self

    def _group_problems(self) -> Iterator[Problem]:
        trips = self.trips.frame
        counted = {
            group
            for group, part in zip(trips["group"].tolist(), trips["part"].tolist(), strict=True)
            if part == "count"
        }
        for key, known in {"exit_hazard": set(self.exit_hazard.frame["group"].tolist()), "trips": counted}.items():
            for row, group in enumerate(self.fleets.frame["group"].tolist()):
                if group not in known:
                    yield self.fleets.problem(
                        f"'{group}' has no rows in {key}; {suggestion(group, sorted(known))}", row, "group"
                    )


def _term_problems(table: Table, revenue_term: str) -> Iterator[Problem]:
    known = re.compile(rf"week_([1-9]|[1-4]\d|5[0-2])|tier_(0|[1-9]\d*)|ratio_.+|constant|fuel_price|{revenue_term}")
    for row, term in enumerate(table.frame["term"].tolist()):
        if not known.fullmatch(term):
            allowed = f"week_1 to week_{WEEKS}, constant, tier_N, fuel_price, {revenue_term}, ratio_FISHERY"
            yield table.problem(f"unknown term '{term}'; allowed: {allowed}", row, "term")
