"""The keys of the weekly model, which dungeness_closure and dungeness_season share."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import model_validator

from fishsim.core.config import Config, Section, assumed, derived, published, section, setting
from fishsim.core.errors import InputError, Problem, refuse, suggestion
from fishsim.core.ranges import Range
from fishsim.core.wording import number
from fishsim.fisheries.dungeness import keys
from fishsim.fisheries.dungeness.keys import HandlingMortality, Moult, Week
from fishsim.fisheries.dungeness.landings import Season, read_seasons, refuse_unfittable
from fishsim.fisheries.dungeness.tables import (
    EXIT_HAZARD,
    FLEETS,
    LANDINGS,
    MOULT_SCHEDULE,
    OTHER_FISHERIES,
    PRICES,
    TRIP_OFFSET,
    TRIPS,
    WEEKS,
    columns_of,
    span_problems,
)
from fishsim.tables import Table, shipped

CALIBRATE = "Fit catchability and the level of recruitment to the landings, in place of those keys"
SUMMER_LIMIT = "Most that a vessel may land in a week, from summer_limit_week on; null is no limit"


def _by_its_errors(source: str) -> Range:
    return Range(standard_errors={"estimate": "se"}, origin="published", source=source)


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


class ModelConfig(Config):
    """An experiment lists its own keys' class after this one, so that they come first in its config."""

    replicates: int = setting(20, "Independent chains of seasons", ge=1, le=10**7)
    seasons: int = setting(50, "Seasons in each chain, after the burn-in", ge=1, le=10**12)
    burn_in: int = setting(5, "Seasons left out at the start of each chain", ge=0, le=10_000)
    opening_month: int = keys.opening_month

    landings: Annotated[Table, LANDINGS] = derived(
        shipped("dungeness_landings.csv"),
        "Real landings by month, which the model is compared with and can be fitted to",
        source="ODFW, means of the seasons ending 2008-2014; their openings are approximate",
    )
    calibrate: bool = setting(False, CALIBRATE)
    summer_limit: float | None = published(None, SUMMER_LIMIT, source="none in section 4.5", unit="lb", ge=0, le=1e9)
    summer_limit_week: Week = published(29, "First week of summer_limit", source="15 June, section 4.1.1")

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
    catchability: float = published(
        9.18e-7,
        "Capture rate",
        source="Table 4.14",
        unit="per pot pulled",
        ge=0,
        le=1,
        uncertain=Range(log_sd=0.3, source="it goes with pots per trip, which are assumed"),
    )
    handling_mortality: HandlingMortality = keys.handling_mortality
    moult: Moult = keys.moult
    moult_schedule: Annotated[Table, MOULT_SCHEDULE] = keys.moult_schedule

    fleets: Annotated[Table, FLEETS] = assumed(
        shipped("dungeness_fleets.csv"),
        "Vessels, pots and trip costs by sub-fleet",
        source="vessels fit Tables 4.1 and 4.9; costs follow Dewees et al. 2004",
        uncertain={
            "vessels": Range(factor=Range(low=0.9, high=1.1)),
            "pots_per_trip": Range(factor=Range(low=0.75, high=1.25)),
            "cost_per_trip": Range(factor=Range(low=0.5, high=4), source="the costs are old, and leave out the crew"),
        },
    )
    prices: Annotated[Table, PRICES] = derived(
        shipped("dungeness_prices.csv"), "Price through the season", source="ODFW monthly landings, seasons 2008-2014"
    )
    cost_per_pot: float = assumed(1.0, "Bait", unit="$ per pot pulled", ge=0, le=1e6, uncertain=Range(low=0.5, high=2))
    fuel_price: float = assumed(
        3.0,
        "Fuel price, in the exit and trip models only",
        unit="$/gallon",
        ge=0,
        le=1e6,
        uncertain=Range(low=2, high=4),
    )
    other_fisheries: Annotated[Table, OTHER_FISHERIES] = assumed(
        shipped("dungeness_other_fisheries.csv"),
        "What each group could earn elsewhere; nothing where there is no row",
        uncertain={"revenue": Range(factor=Range(log_sd=0.5))},
    )
    revenue_floor: float = keys.revenue_floor(Range(log_sd=0.7))
    exit_hazard: Annotated[Table, EXIT_HAZARD] = published(
        shipped("dungeness_exit_hazard.csv"),
        "Logit of leaving the fishery",
        source="Table 4.8",
        uncertain=_by_its_errors("Table 4.8"),
    )
    trips: Annotated[Table, TRIPS] = published(
        shipped("dungeness_trips.csv"),
        "Zero-inflated Poisson model of trips in a week",
        source="Table 4.11",
        uncertain=_by_its_errors("Table 4.11"),
    )
    averaged_weeks: int = assumed(
        4,
        "First weeks whose structural zeros stand for late openings: a season with its own opening has none",
        source="the paper's seasons opened up to four weeks late",
        ge=0,
        le=WEEKS,
    )
    trip_offset: float = derived(
        TRIP_OFFSET, "Added to the log of the trip rate", source="Tables 4.9 and 4.10", ge=-100, le=100
    )
    most_trips: float = published(7.0, "Most trips by a vessel in a week", source="section 4.3.2.1", gt=0, le=1000)

    @property
    def fleet_names(self) -> list[str]:
        return columns_of(self.fleets)["fleet"]

    @property
    def last_week(self) -> int:
        """The last week, from 1, in which any sub-fleet is still there."""
        return max(columns_of(self.fleets)["last_week"])

    @property
    def fitted_seasons(self) -> tuple[Season, ...]:
        """The seasons of the landings that the model is compared with, and may be fitted to."""
        return read_seasons(self.landings, self.opening_month)

    def changed(self, key: str) -> bool:
        """Whether a top-level key is not at its default. A table counts as unchanged if its values are."""
        value = getattr(self, key)
        default: Any = type(self).model_fields[key].default
        if isinstance(value, Table):
            return value.digest != self.table_specs()[key].read(default).digest
        return value != default

    def unused_keys(self) -> set[str]:
        unused = {"catchability", "initial_biomass"} if self.calibrate else set()
        return unused | ({"summer_limit_week"} if self.summer_limit is None else set())

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        refuse(
            [
                *span_problems(self.moult_schedule, []),
                *span_problems(self.other_fisheries, ["group", "fishery"]),
                *_term_problems(self.exit_hazard, "revenue"),
                *_term_problems(self.trips, "lagged_revenue"),
                *self._group_problems(),
                *self._calibration_problems(),
            ]
        )
        seasons = self.fitted_seasons  # refuses a month or date that cannot be read
        if self.calibrate:
            refuse_unfittable(self.landings, seasons, self.last_week)
        return self

    def _group_problems(self) -> Iterator[Problem]:
        trips = columns_of(self.trips)
        counted = {group for group, part in zip(trips["group"], trips["part"], strict=True) if part == "count"}
        for key, known in {"exit_hazard": set(columns_of(self.exit_hazard)["group"]), "trips": counted}.items():
            for row, group in enumerate(columns_of(self.fleets)["group"]):
                if group not in known:
                    message = f"'{group}' has no rows in {key}; {suggestion(group, sorted(known))}"
                    yield self.fleets.problem(message, row, "group")

    def _calibration_problems(self) -> Iterator[Problem]:
        if not self.calibrate:
            return
        fleets, remedy = columns_of(self.fleets), "so the landings cannot be fitted; raise it, or set calibrate: false"
        if not any(vessels * pots for vessels, pots in zip(fleets["vessels"], fleets["pots_per_trip"], strict=True)):
            yield Problem(f"the number of pots pulled is zero, {remedy}", "fleets")
        if self.handling_mortality.legal == 0:
            yield Problem(f"no crab are landed at 0, {remedy}", "handling_mortality.legal")
        if self.recruitment.high == 0:
            yield Problem(f"no crab arrive at 0, {remedy}", "recruitment.high")


@lru_cache(maxsize=8)
def _term_problems(table: Table, revenue_term: str) -> tuple[Problem, ...]:
    known = re.compile(rf"week_([1-9]|[1-4]\d|5[0-2])|tier_(0|[1-9]\d*)|ratio_.+|constant|fuel_price|{revenue_term}")
    allowed = f"week_1 to week_{WEEKS}, constant, tier_N, fuel_price, {revenue_term}, ratio_FISHERY"
    return tuple(
        table.problem(f"unknown term '{term}'; allowed: {allowed}", row, "term")
        for row, term in enumerate(columns_of(table)["term"])
        if not known.fullmatch(term)
    )
