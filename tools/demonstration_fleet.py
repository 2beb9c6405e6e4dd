"""Writes the demonstration trawl fleet, configs/data/trawl_fleet_*.csv.

The real fleet's tickets are confidential. This one is made up: its trips land the real mean weight of each species
group in each period, at about the real mean price, and take the default history of canary catch.

Usage: python -m tools.demonstration_fleet
"""

import numpy as np
import pandas as pd

from fishsim.core.shipped import CONFIGS
from fishsim.fisheries.age_structured import grow
from fishsim.fisheries.fishery import rates_by_fleet
from fishsim.fisheries.life_history import selectivity_at_length
from fishsim.fisheries.stock_inputs import LifeHistory
from fishsim.fisheries.trawl_fleet import CANARY, CAPACITY_FACTOR, LIMIT_FACTORS, canary_per_trip, fuel_cost

DATA = CONFIGS / "data"
PERIODS = range(1981, 1990), range(1990, 1999), range(1999, 2007)

# Mean shoreside trawl landings (tonnes a year) and prices ($/kg) in each period, derived from PacFIN.
MEANS = {
    "DTS": ((29_500, 0.56), (24_000, 1.04), (11_400, 1.31)),
    "OFF": ((10_600, 0.80), (9_200, 0.79), (7_600, 0.96)),
    "rockfish": ((35_800, 0.50), (20_400, 0.69), (3_800, 0.94)),
    "groundfish": ((5_900, 0.52), (4_600, 0.58), (3_100, 0.55)),
    "PWH": ((6_500, 0.11), (59_700, 0.08), (72_900, 0.09)),
    "SHR": ((19_900, 1.08), (18_500, 1.04), (14_300, 0.74)),
}
DIESEL = 0.75, 0.76, 1.38
"""$/gallon: California's industrial price."""

# All that follows is assumed.
TRIP_DAYS = {"DT": 3.5, "SR": 3.0, "PW": 1.2, "PY": 2.0, "SH": 3.5, "NF": 2.0}
TRIPS = {
    "DT": (4000, 3600, 1800),
    "PW": (180, 1000, 1000),
    "PY": (700, 450, 120),
    "SH": (3400, 3200, 1700),
    "NF": (3000, 2700, 1900),
}
FEWEST_SHELF_TRIPS = 150
STEADY_CANARY = {"PW": 3.0, "SH": 2.0}
"""Kilograms a trip, in the strategies that have no row in Table 2.4."""
SHARES = {
    "DTS": {"DT": 0.87, "SR": 0.04, "NF": 0.08, "SH": 0.01},
    "OFF": {"DT": 0.27, "SR": 0.03, "NF": 0.70},
    "ORF": {"DT": 0.15, "SR": 0.47, "PY": 0.32, "NF": 0.03, "PW": 0.01, "SH": 0.02},
    "OOF": {"DT": 0.30, "SR": 0.15, "NF": 0.53, "SH": 0.02},
    "SHS": {"DT": 0.45, "SR": 0.05, "NF": 0.50},
    "PWH": {"PW": 0.998, "PY": 0.002},
    "SHR": {"SH": 1.0},
    "PEL": {"PW": 0.9, "PY": 0.1},
    "HMS": {"PW": 0.5, "NF": 0.5},
    "OTH": {"DT": 0.4, "NF": 0.4, "SH": 0.2},
}
"""Each strategy's share of a group's landings."""
MINOR_GROUPS = {"PEL": (300, 0.1), "HMS": (10, 1.5), "OTH": (400, 0.4)}
SHARK_SHARE = 0.2
"""Of the other groundfish."""
ROCKFISH_PRICE = {"PY": 0.8, "PW": 0.8}
"""Midwater rockfish fetch this share of the mean price."""
SUB_FLEETS = {
    "DT": {"DT": 0.10},
    "NF": {"NF": 0.25},
    "SH": {"SH": 0.50},
    "PW": {"PW": 0.35},
    "DT+NF": {"DT": 0.15, "NF": 0.20},
    "DT+SH": {"DT": 0.10, "SH": 0.20},
    "PW+PY": {"PW": 0.35, "PY": 0.20},
    "DT+SR+NF": {"DT": 0.25, "SR": 0.30, "NF": 0.30},
    "DT+SR+PY": {"DT": 0.15, "SR": 0.30, "PY": 0.40},
    "DT+SR+SH+NF": {"DT": 0.15, "SR": 0.20, "SH": 0.30, "NF": 0.15},
    "DT+SR+PW+PY+NF": {"DT": 0.10, "SR": 0.20, "PW": 0.30, "PY": 0.40, "NF": 0.10},
}
"""Each sub-fleet's share of a strategy's trips."""
DAYS_A_VESSEL = 100
UNFISHED_RECRUITS = 3335
"""Thousands: Table 2.1's, for the biomass at which the fleet's recorded canary rates are set."""


def biomass_under(catch: pd.Series) -> pd.Series:
    """Total biomass at the start of each year, with all of the catch taken by DT's gear."""
    canary = LifeHistory(unfished_recruits=UNFISHED_RECRUITS)
    biology, biomass = canary.biology(), {}
    curve = pd.read_csv(DATA / "canary_selectivity.csv").set_index("strategy").loc["DT"]
    selectivity = selectivity_at_length(canary.length(), curve["length_50"], curve["length_95"], curve["final_level"])
    numbers = biology.unfished
    for year, tonnes in catch.items():
        biomass[year] = round(float(biology.biomass(numbers)))
        if (rate := rates_by_fleet(biology, numbers, selectivity[None], np.array([tonnes]))) is None:
            raise ValueError(f"the stock cannot give the catch of {year}")
        numbers = biology.recruit(grow(biology.survivors(numbers, rate * selectivity)))
    return pd.Series(biomass)


def trips_and_canary(period: int, catch: float, biomass: float) -> tuple[pd.Series, pd.Series]:
    """Canary per trip follows Table 2.4, and SR makes as many trips as take the rest of the catch.

    Where even the fewest would take too much, as from 2000, the fleet avoids canary: Table 2.4's rates are cut alike.
    """
    regression = pd.read_csv(DATA / "canary_rates.csv", index_col="strategy")
    rates, steady = canary_per_trip(regression["intercept"], regression["slope"], biomass), pd.Series(STEADY_CANARY)
    trips = pd.Series({code: counts[period] for code, counts in TRIPS.items()})
    wanted = 1000 * catch - (trips * steady).sum()
    trips["SR"] = max(FEWEST_SHELF_TRIPS, round((wanted - (trips * rates).sum()) / rates["SR"]))
    if trips["SR"] == FEWEST_SHELF_TRIPS:
        rates *= wanted / (trips * rates).sum()
    return trips, pd.concat([rates, steady])


def group_means(period: int, canary: float) -> dict[str, tuple[float, float]]:
    means = {group: periods[period] for group, periods in MEANS.items()}
    (rockfish, rockfish_price), (groundfish, price) = means.pop("rockfish"), means.pop("groundfish")
    split = {"OOF": ((1 - SHARK_SHARE) * groundfish, price), "SHS": (SHARK_SHARE * groundfish, price)}
    return means | split | {"ORF": (rockfish - canary, rockfish_price)} | MINOR_GROUPS


def build() -> dict[str, pd.DataFrame]:
    catch = pd.read_csv(DATA / "canary_catch.csv", index_col="year")["catch"]
    biomass = biomass_under(catch)
    years, landings, trips = [], [], []
    for period, span in enumerate(PERIODS):
        made = {year: trips_and_canary(period, catch[year], biomass[year]) for year in span}
        mean_trips = pd.DataFrame([counts for counts, _ in made.values()]).mean()
        means = group_means(period, catch[list(span)].mean())
        for year, (counts, canary) in made.items():
            years.append((year, DIESEL[period], biomass[year]))
            landings += [(year, code, CANARY, kg, means["ORF"][1]) for code, kg in canary.items()]
            for group, (tonnes, price) in means.items():
                for code, share in SHARES[group].items():
                    factor = ROCKFISH_PRICE.get(code, 1) if group == "ORF" else 1
                    landings.append((year, code, group, 1000 * tonnes * share / mean_trips[code], price * factor))
            for name, shares in SUB_FLEETS.items():
                trips += [(year, name, code, round(share * counts[code])) for code, share in shares.items()]
    return _tables(
        pd.DataFrame(years, columns=["year", "diesel_price", "canary_biomass"]),
        pd.DataFrame(landings, columns=["year", "strategy", "species_group", "kg_per_trip", "price"]).round(3),
        pd.DataFrame(trips, columns=["year", "sub_fleet", "strategy", "trips"]),
    )


def _tables(years: pd.DataFrame, landings: pd.DataFrame, trips: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The fleet's tables, worked out from its trips as section 2.2.2 does."""
    strategies = trips.groupby(["year", "strategy"], as_index=False)["trips"].sum()
    strategies["trip_days"] = strategies["strategy"].map(TRIP_DAYS)
    diesel = strategies["year"].map(years.set_index("year")["diesel_price"])
    strategies["cost_per_trip"] = fuel_cost(strategies["strategy"], strategies["trip_days"], diesel).round(2)

    days = trips.assign(days=trips["trips"] * trips["strategy"].map(TRIP_DAYS))
    fished = days.groupby(["year", "sub_fleet"], as_index=False).agg(days=("days", "sum"), fewest=("trips", "min"))
    sub_fleets = fished[["year", "sub_fleet"]].assign(
        strategies=fished["sub_fleet"],
        capacity=(CAPACITY_FACTOR * fished["days"]).round(3),
        vessels=(fished["days"] // DAYS_A_VESSEL)
        .clip(3, fished["fewest"])
        .astype(int),  # each makes every kind of trip
    )

    landed = landings[landings["species_group"].isin(LIMIT_FACTORS)].merge(strategies)
    landed["limit"] = landed["species_group"].map(LIMIT_FACTORS) * landed["kg_per_trip"] * landed["trips"] / 1000
    limits = landed.groupby(["year", "species_group"], as_index=False)["limit"].sum().round(3)
    fleet = {
        "strategies": strategies,
        "landings": landings.sort_values(["year", "strategy", "species_group"]),
        "sub_fleets": sub_fleets,
        "limits": limits,
    }
    return {name: table.assign(demonstration="true") for name, table in fleet.items()} | {
        "trips": trips,
        "years": years,
    }


if __name__ == "__main__":
    for table_name, frame in build().items():
        frame.to_csv(DATA / f"trawl_fleet_{table_name}.csv", index=False, lineterminator="\n")
