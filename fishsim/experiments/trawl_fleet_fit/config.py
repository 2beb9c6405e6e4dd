"""The keys and input tables of trawl_fleet_fit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from fishsim.fisheries import trawl_fleet
from fishsim.fisheries.confidentiality import MINIMUM_VESSELS
from fishsim.fisheries.ticket_codes import TicketCodes
from fishsim.fisheries.trawl_fleet import CANARY, GROUP_CODES, SPECIES_GROUP, STRATEGY, YEAR
from fishsim.plugin import (
    Column,
    Config,
    Problem,
    Range,
    Section,
    Table,
    TableSpec,
    assumed,
    count,
    listing,
    published,
    refuse,
    section,
    setting,
    shipped,
)

STRATEGIES_OF_GEAR = {"other_trawl": ("DT", "SR", "NF"), "midwater": ("PW", "PY"), "shrimp": ("SH",)}
"""Table 2.2."""
GEARS = tuple(STRATEGIES_OF_GEAR)
GEAR_OF_STRATEGY = {code: gear for gear, codes in STRATEGIES_OF_GEAR.items() for code in codes}

TICKETS = TableSpec(
    Column("vessel", "Vessel id, read as text, so that leading zeros count", kind="text"),
    Column("date", "Day of the landing", kind="date"),
    Column("gear", "A code listed under the key gears", kind="text"),
    SPECIES_GROUP,
    Column("kg", "Weight landed", "kg", minimum=0, maximum=1e7),
    Column("revenue", "Value of the landing", "$", minimum=0, maximum=1e8),
    confidential=True,
)
TRIP_LENGTHS = TableSpec(
    replace(YEAR, description="Year; without this column, a strategy's row serves every year", required=False),
    STRATEGY,
    Column("trip_days", "Mean length of a trip, from logbooks", "days", minimum=0.01, maximum=366),
    key=("year", "strategy"),
)
YEARS = TableSpec(
    YEAR,
    Column("diesel_price", "Price of diesel", "$/gallon", minimum=0, maximum=1000),
    Column(
        "canary_biomass",
        "Total biomass of canary; a year left empty is not in the regression",
        "t",
        missing=True,
        minimum=1,
        maximum=1e9,
    ),
    key=("year",),
)
SIMULATED_TRIPS = TableSpec(
    replace(YEAR, minimum=1),
    Column("sub_fleet", "Name of the sub-fleet", kind="text"),
    STRATEGY,
    Column("trips", "Trips to simulate", kind="integer", minimum=MINIMUM_VESSELS, maximum=1e7),
    key=("year", "sub_fleet", "strategy"),
)

_DEMONSTRATION = "the demonstration fleet of canary_retrospective"


def _codes(description: str, *codes: str) -> Any:
    return setting(list(codes), description)


def _share(default: float, description: str) -> Any:
    return published(default, description, source="Table 2.2", unit="share of revenue", ge=0, le=1)


def _order_problems(first: int | None, last: int | None) -> Iterator[Problem]:
    if first is not None and last is not None and first > last:
        yield Problem(f"{first} is after last_year ({last}); lower it, or raise last_year", "first_year")


class Gears(TicketCodes):
    other_trawl: list[str] = _codes("Any trawl but the two below", "bottom trawl", "other trawl")
    midwater: list[str] = _codes("Midwater trawl", "midwater trawl")
    shrimp: list[str] = _codes("Shrimp trawl", "shrimp trawl")
    left_out: list[str] = _codes("Gears that are no part of the trawl fleet, such as pots")

    def of(self, codes: pd.Series) -> np.ndarray:
        """Each code's position in GEARS; -1 for one that is left out or unknown."""
        positions, distinct = pd.factorize(codes)
        owners = self.by_code()
        return pd.Index(GEARS).get_indexer([owners.get(code.casefold()) for code in distinct])[positions]


class Thresholds(Section):
    dts: float = _share(0.33, "Other trawl: a trip with at least this from DTS is DT")
    rockfish: float = _share(0.5, "Other trawl, not DT: a trip with more than this from rockfish is SR, and else NF")
    whiting: float = _share(0.5, "Midwater trawl: a trip with at least this from whiting is PW, and else PY")


class Regression(Section):
    first_year: int | None = setting(None, "First year; null is the fleet's first", ge=0, le=9999)
    last_year: int | None = assumed(
        1999,
        "Last year; null is the fleet's last",
        source="from 2000 the fleet avoided canary",
        ge=0,
        le=9999,
        uncertain=Range(low=1994, high=2006, source="the paper names no last year"),
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        refuse(_order_problems(self.first_year, self.last_year))
        return self


class TrawlFitConfig(Config):
    tickets: Annotated[Table, TICKETS] | None = assumed(
        None, "A row for each species group on each fish ticket; null simulates them", source="simulated"
    )
    gears: Gears = section(Gears, "The tickets' codes for each gear of Table 2.2, in any letter case")
    first_year: int | None = setting(None, "Earlier tickets are left out; null keeps all", ge=0, le=9999)
    last_year: int | None = setting(None, "Later tickets are left out; null keeps all", ge=0, le=9999)
    trip_lengths: Annotated[Table, TRIP_LENGTHS] = assumed(
        shipped("trawl_fleet_strategies.csv"),
        "Length of a trip in each strategy",
        source=_DEMONSTRATION,
        uncertain={"trip_days": Range(factor=Range(log_sd=0.2), source="the lengths are made up")},
    )
    years: Annotated[Table, YEARS] = assumed(
        shipped("trawl_fleet_years.csv"),
        "Diesel price and canary biomass in each year",
        source=_DEMONSTRATION,
        uncertain={"diesel_price": Range(factor=Range(log_sd=0.2), source="one state's mean over each period")},
    )

    thresholds: Thresholds = section(Thresholds, "What gives a trip its strategy")
    capacity_factor: float = published(
        trawl_fleet.CAPACITY_FACTOR,
        "A sub-fleet's capacity over the days it fished",
        source="equation 2.12",
        gt=0,
        le=100,
    )
    limit_factors: dict[str, Annotated[float, Field(ge=0, le=100)]] = published(
        trawl_fleet.LIMIT_FACTORS,
        "A species group's limit over its landings; a group not named has no limit",
        source="section 2.2.2.2",
        min_length=1,
    )
    regression: Regression = section(Regression, "The years in which canary per trip is fitted to biomass")

    simulated_trips: Annotated[Table, SIMULATED_TRIPS] = assumed(
        shipped("trawl_fleet_trips.csv"), "With no tickets: the trips to simulate", source=_DEMONSTRATION
    )
    simulated_landings: Annotated[Table, trawl_fleet.LANDINGS] = assumed(
        shipped("trawl_fleet_landings.csv"), "With no tickets: what a trip lands on average", source=_DEMONSTRATION
    )
    simulated_log_sd: float = assumed(
        0.5,
        "With no tickets: standard deviation of the log of a trip's landings",
        ge=0,
        le=1.5,
    )

    def keeps(self, years: pd.Series) -> np.ndarray:
        return within(years, self.first_year, self.last_year)

    def unused_keys(self) -> set[str]:
        simulation = {"seed", "simulated_trips", "simulated_landings", "simulated_log_sd"}
        return {"gears"} if self.tickets is None else simulation

    @model_validator(mode="after")
    def _tables_agree(self) -> Self:
        refuse([*_order_problems(self.first_year, self.last_year), *self._limit_problems(), *self._gear_problems()])
        if self.tickets is None:
            table = self.simulated_trips
            fished = table.frame[self.keeps(table.frame["year"])]
            strategies = set(fished["strategy"])
            problems = list(self._landing_problems(fished))
        else:
            table, tickets = self.tickets, self.tickets.frame
            tickets = tickets.assign(year=tickets["date"].dt.year, gear=self.gears.of(tickets["gear"]))
            fished = tickets.loc[self.keeps(tickets["year"]) & (tickets["gear"] >= 0) & (tickets["kg"] > 0)]
            strategies = {code for gear in fished["gear"].unique() for code in STRATEGIES_OF_GEAR[GEARS[gear]]}
            problems = list(_thin_year_problems(table, fished))
        if lacking := sorted(strategies - set(self.trip_lengths.frame["strategy"])):
            problems.append(self.trip_lengths.problem(f"has no row for {listing(lacking)}; add one for each"))
        refuse([*problems, *self._year_problems(table, set(fished["year"].unique().tolist()))])
        return self

    def _limit_problems(self) -> Iterator[Problem]:
        allowed = [group for group in GROUP_CODES if group != CANARY]
        for group in self.limit_factors:
            if group not in allowed:
                cause = "each scenario sets canary's limit" if group == CANARY else "unknown species group"
                yield Problem(f"{cause}; allowed: {', '.join(allowed)}", f"limit_factors.{group}")

    def _gear_problems(self) -> Iterator[Problem]:
        if self.tickets is None:
            return
        known, codes = self.gears.by_code(), self.tickets.frame["gear"].drop_duplicates()
        unknown = codes[[code.casefold() not in known for code in codes]]
        if len(unknown):
            # The code is not quoted: a column that was mapped wrongly could hold vessels' ids.
            others = f", nor {count(len(unknown) - 1, 'other code')} further down" if len(unknown) > 1 else ""
            yield self.tickets.problem(
                f"the key gears does not list this row's code{others}; put each code under "
                f"gears.{', gears.'.join(GEARS)} or gears.left_out",
                unknown.index[0],
                "gear",
            )

    def _landing_problems(self, trips: pd.DataFrame) -> Iterator[Problem]:
        landings = self.simulated_landings.frame.query("kg_per_trip > 0")
        landed = set(zip(landings["year"], landings["strategy"], strict=True))
        wanted = dict.fromkeys(zip(trips["year"], trips["strategy"], strict=True))
        if lacking := [f"{code} in {year}" for year, code in wanted if (year, code) not in landed]:
            yield self.simulated_landings.problem(f"has no landings for {listing(lacking)}; add what a trip lands")

    def _year_problems(self, table: Table, years: set[int]) -> Iterator[Problem]:
        if not years:
            yield table.problem("has no trawl landings to fit; check first_year, last_year and gears")
        elif gaps := sorted(set(range(min(years), max(years))) - years):
            yield table.problem(
                f"runs from {min(years)} to {max(years)}, but has no trawl landings in {listing(gaps, 5)}; "
                "add them, or set first_year and last_year to an unbroken run of years"
            )
        elif lacking := sorted(years - set(self.years.frame["year"].tolist())):
            yield self.years.problem(f"has no row for {listing(lacking)}; add them, or set first_year and last_year")


def within(years: pd.Series, first: int | None, last: int | None) -> np.ndarray:
    return years.between(-np.inf if first is None else first, np.inf if last is None else last).to_numpy()


def _thin_year_problems(tickets: Table, fished: pd.DataFrame) -> Iterator[Problem]:
    vessels = fished.groupby("year")["vessel"].nunique()
    if thin := vessels.index[vessels < MINIMUM_VESSELS].tolist():
        yield tickets.problem(
            f"fewer than three vessels landed in {listing(thin)}, so nothing can be published of it; "
            "correct the dates, or leave the year out with first_year or last_year",
            fished["year"].isin(thin).idxmax(),
            "date",
        )
