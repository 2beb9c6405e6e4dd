"""The west coast trawl fleet of the dissertation's section 2.2.2, as five tables.

`trawl_fleet_fit` writes them as summaries, and `canary_retrospective` reads them under the same names: see TABLES.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from fishsim.core.columns import Column
from fishsim.core.errors import Problem
from fishsim.core.wording import listing
from fishsim.tables import Table, TableSpec

STRATEGY_NAMES = {
    "DT": "Deep water",
    "SR": "Shelf rockfish",
    "PW": "Pacific whiting",
    "PY": "Pelagic rockfish",
    "SH": "Shrimp",
    "NF": "Nearshore",
}
"""Table 2.2."""
GROUP_NAMES = {
    "CAN": "Canary rockfish",
    "DTS": "Dover sole, thornyheads, sablefish",
    "OFF": "Other flatfish",
    "ORF": "Other rockfish",
    "OOF": "Other roundfish",
    "SHS": "Sharks and skates",
    "PWH": "Pacific whiting",
    "SHR": "Shrimp",
    "PEL": "Pelagic species",
    "HMS": "Highly migratory species",
    "OTH": "Other species",
}
"""Table 2.3."""
STRATEGY_CODES, GROUP_CODES = tuple(STRATEGY_NAMES), tuple(GROUP_NAMES)
CANARY = "CAN"

CAPACITY_FACTOR = 1.05
"""Equation 2.12: a sub-fleet's capacity over the days that it fished."""
LIMIT_FACTORS = {"DTS": 1.05, "OFF": 1.05, "ORF": 1.05, "OOF": 1.05, "PWH": 1.0, "SHR": 1.0}
"""Section 2.2.2.2: a group's limit over its recorded landings. Canary's is advised, and the other four have none."""

YEAR = Column("year", "Year", kind="integer", minimum=0, maximum=9999)
STRATEGY = Column("strategy", f"Strategy: {', '.join(STRATEGY_CODES)}", kind="text", choices=STRATEGY_CODES)
SPECIES_GROUP = Column("species_group", f"Species group: {', '.join(GROUP_CODES)}", kind="text", choices=GROUP_CODES)
DEMONSTRATION = Column(
    "demonstration",
    "Whether the row is made up, or fitted to made-up records; results then say so",
    kind="boolean",
    required=False,
)

STRATEGIES = TableSpec(
    YEAR,
    STRATEGY,
    Column("trip_days", "Mean length of a trip", "days", minimum=0.01, maximum=366),
    Column("cost_per_trip", "Fuel cost of a trip", "$", minimum=0, maximum=1e9),
    DEMONSTRATION,
    key=("year", "strategy"),
)
LANDINGS = TableSpec(
    YEAR,
    STRATEGY,
    SPECIES_GROUP,
    Column("kg_per_trip", "Mean landings of the group over all the strategy's trips", "kg", minimum=0, maximum=1e9),
    Column("price", "Revenue over weight", "$/kg", minimum=0, maximum=1e6),
    DEMONSTRATION,
    key=("year", "strategy", "species_group"),
)
SUB_FLEETS = TableSpec(
    YEAR,
    Column("sub_fleet", "Name of the sub-fleet", kind="text"),
    Column("strategies", "The strategies open to it, joined by +, such as DT+SR", kind="text"),
    Column("capacity", "Most days that its vessels can fish between them", "days", minimum=0, maximum=1e9),
    DEMONSTRATION,
    key=("year", "sub_fleet"),
)
LIMITS = TableSpec(
    YEAR,
    SPECIES_GROUP,
    Column("limit", "Most that the fleet may land", "t", minimum=0, maximum=1e9),
    DEMONSTRATION,
    key=("year", "species_group"),
    may_be_empty=True,
)
CANARY_RATES = TableSpec(
    STRATEGY,
    Column(
        "intercept", "β1 of ln(kg of canary a trip) = β1 + β2·ln(total biomass in tonnes)", minimum=-1e3, maximum=1e3
    ),
    Column("slope", "β2", minimum=-100, maximum=100),
    key=("strategy",),
    may_be_empty=True,
)
TABLES = {
    "strategies": STRATEGIES,
    "landings": LANDINGS,
    "sub_fleets": SUB_FLEETS,
    "limits": LIMITS,
    "canary_rates": CANARY_RATES,
}
"""By config key. A missing row means: in landings, none caught; in limits, no limit; in canary_rates, that the
strategy keeps its recorded rate."""


def split_strategies(joined: str) -> list[str]:
    """'DT+SR' as its codes, each once."""
    return list(dict.fromkeys(code.strip().upper() for code in joined.split("+")))


def fuel_cost(strategy: ArrayLike, trip_days: ArrayLike, diesel_price: ArrayLike) -> np.ndarray:
    """Section 2.2.2.2: a third of a trip each is spent towing, steaming loaded and steaming empty. $ from $/gallon."""
    gallons_an_hour = (np.where(np.asarray(strategy) == "SH", 11.06, 13.15) + 11.58 + 9.96) / 3
    return 24 * gallons_an_hour * np.asarray(trip_days) * np.asarray(diesel_price)


def canary_per_trip(intercept: ArrayLike, slope: ArrayLike, biomass: ArrayLike) -> np.ndarray:
    """Equation 2.16: kilograms, from the total biomass in tonnes."""
    return np.exp(np.add(intercept, np.multiply(slope, np.log(biomass))))


def fleet_problems(strategies: Table, landings: Table, sub_fleets: Table, limits: Table) -> Iterator[Problem]:
    """Where the tables disagree. The years of `strategies` are the fleet's, and the other tables may have more."""
    known = set(_rows(strategies, "year", "strategy"))
    years = range(min(known)[0], max(known)[0] + 1)
    for table in (strategies, landings, sub_fleets, limits):
        if len(table.frame) and (missing := sorted(set(years) - set(table.frame["year"].tolist()))):
            yield table.problem(
                f"has no rows for {listing(missing)}; add them, since the fleet fishes from {years[0]} to {years[-1]}"
            )
            return
    landed = set(_rows(landings, "year", "strategy"))
    for row, (year, code) in enumerate(_rows(strategies, "year", "strategy")):
        if (year, code) not in landed:
            yield strategies.problem(f"{code} has no rows in landings for {year}; add what it catches", row, "strategy")
    for row, (year, name, joined) in enumerate(_rows(sub_fleets, "year", "sub_fleet", "strategies")):
        for code in split_strategies(joined):
            if code not in STRATEGY_CODES:
                cause = f"the unknown strategy '{code}' in {year}; allowed, joined by +: {', '.join(STRATEGY_CODES)}"
            elif year in years and (year, code) not in known:
                cause = f"the strategy {code}, which has no row in strategies for {year}; add one, or remove it here"
            else:
                continue
            yield sub_fleets.problem(f"sub-fleet '{name}' has {cause}", row, "strategies")
    for row, (group,) in enumerate(_rows(limits, "species_group")):
        if group == CANARY:
            yield limits.problem("canary's limit is set by each scenario; remove this row", row, "species_group")


def _rows(table: Table, *columns: str) -> Iterator[tuple]:
    return zip(*(table.frame[column].tolist() for column in columns), strict=True)
