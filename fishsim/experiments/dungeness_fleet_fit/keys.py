"""The keys and input tables of dungeness_fleet_fit."""

from typing import Annotated, Any

import numpy as np

from fishsim.fisheries.dungeness import keys
from fishsim.fisheries.dungeness.keys import HandlingMortality, Moult
from fishsim.fisheries.dungeness.tables import MOULT_SCHEDULE, WEEKS
from fishsim.fisheries.ticket_codes import TicketCodes
from fishsim.plugin import (
    Column,
    Config,
    Range,
    Section,
    Table,
    TableSpec,
    assumed,
    published,
    section,
    setting,
    shipped,
)

SIMULATED_PREFIX = "SIM-"

TICKETS = TableSpec(
    Column("vessel", "Vessel id, read as text, so that leading zeros count", kind="text"),
    Column("date", "Day of the landing", kind="date"),
    Column("fishery", "A code listed under the key fisheries; any other counts as 'other'", kind="text"),
    Column("revenue", "Value of the landing", "$", minimum=0, maximum=1e9),
    Column("pounds", "Weight landed; may be empty except for crab", "lb", missing=True, minimum=0, maximum=1e9),
    Column("tier", "The vessel's pot limit; may be empty except for crab", "pots", "integer", missing=True, minimum=0),
    confidential=True,
)
FUEL_PRICES = TableSpec(
    Column("date", "Day of the price, weekly or monthly; prices between rows are interpolated", kind="date"),
    Column("price", "Price of diesel", "$/gallon", minimum=0, maximum=1e6),
    key=("date",),
)
POTS_PER_TRIP = TableSpec(
    Column("group", "Behavioural group; without this column, a tier's row serves all", kind="text", required=False),
    Column("tier", "Pot limit", "pots", "integer", minimum=0),
    Column("pots_per_trip", "Pots pulled on a trip, from logbooks", minimum=1, maximum=1e6),
    Column(
        "cost_per_trip",
        "Cost of a trip without bait, for the summary fleets",
        "$",
        required=False,
        minimum=0,
        maximum=1e9,
    ),
    key=("group", "tier"),
)


def _codes(name: str, description: str, **bounds: Any) -> Any:
    return setting([name], description, **bounds)


class Fisheries(TicketCodes):
    crab: list[str] = _codes("crab", "Dungeness crab", min_length=1)
    shrimp: list[str] = _codes("shrimp", "Shrimp trawl")
    limited_entry: list[str] = _codes("limited_entry", "Limited-entry groundfish")
    open_access: list[str] = _codes("open_access", "Open-access groundfish")
    salmon: list[str] = _codes("salmon", "Salmon troll")
    tuna: list[str] = _codes("tuna", "Albacore troll")


def _group(name: str, description: str) -> Any:
    return published(name, description, source="Tables 4.3 and 4.5", min_length=1)


class Groups(Section):
    shrimple: str = _group("shrimp", "Shrimp and limited entry")
    shrimp: str = _group("shrimp", "Shrimp")
    le: str = _group("crable", "Limited entry")
    oasalmon: str = _group("oa", "Open access and salmon")
    oatuna: str = _group("oa", "Open access and tuna")
    oa: str = _group("oa", "Open access")
    salmon: str = _group("saltun", "Salmon")
    tuna: str = _group("saltun", "Tuna")
    crab: str = _group("crable", "None of these")


_FUEL = shipped("dungeness_simulated_fuel_prices.csv")


class FleetFitKeys(Config):
    tickets: Annotated[Table, TICKETS] = assumed(
        shipped("dungeness_simulated_tickets.csv"),
        "Every landing of the crab vessels, in every fishery",
        source="simulated from Tables 4.8 and 4.11",
    )
    fuel_prices: Annotated[Table, FUEL_PRICES] | None = assumed(
        _FUEL,
        "Fuel price through the seasons; null fits no fuel term",
        source="simulated, and used with simulated tickets only",
    )
    pots_per_trip: Annotated[Table, POTS_PER_TRIP] = assumed(
        shipped("dungeness_pots_per_trip.csv"),
        "Pots and cost of a trip",
        source="as in dungeness_closure",
        uncertain={"pots_per_trip": Range(factor=Range(low=0.75, high=1.25))},
    )
    fisheries: Fisheries = section(Fisheries, "The tickets' codes for each fishery of Table 4.2, in any letter case")
    groups: Groups = section(Groups, "The group of each portfolio of other fisheries; a vessel takes the first it fits")
    opening_month: int = keys.opening_month
    closure_week: int = published(38, "First closed week of every season", source="section 4.5", ge=2, le=WEEKS + 1)

    revenue_floor: float = keys.revenue_floor()
    inflation_weeks: int = published(
        6, "First weeks, each with its own share of structural zeros", source="Table 4.10", ge=0, le=WEEKS
    )
    significance: float = published(
        0.05,
        "A term stays if its Wald p-value is at most this, or if it lowers the AIC; 1 keeps all",
        source="section 4.3.1.2",
        ge=0,
        le=1,
    )
    most_iterations: int = setting(200, "Iterations after which a fit has not converged", ge=1, le=10_000)

    natural_mortality: float = keys.natural_mortality
    handling_mortality: HandlingMortality = keys.handling_mortality
    moult: Moult = keys.moult
    moult_schedule: Annotated[Table, MOULT_SCHEDULE] = keys.moult_schedule

    @property
    def open_weeks(self) -> np.ndarray:
        return np.arange(1, self.closure_week)

    @property
    def simulated_tickets(self) -> bool:
        return bool(self.tickets.contents["vessel"].str.startswith(SIMULATED_PREFIX).any())

    @property
    def fuel(self) -> Table | None:
        """The prices that the fit uses: real tickets are never fitted to the simulated ones."""
        if self.fuel_prices is None or self.simulated_tickets:
            return self.fuel_prices
        return None if self.fuel_prices.digest == FUEL_PRICES.read(_FUEL).digest else self.fuel_prices

    def unused_keys(self) -> set[str]:
        return {"seed"} if self.fuel else {"seed", "fuel_prices"}
