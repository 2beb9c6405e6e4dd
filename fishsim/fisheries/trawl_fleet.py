"""The west coast trawl fleet of the dissertation's section 2.2.2, as five tables.

`trawl_fleet_fit` writes them as summaries, and `canary_retrospective` reads them under the same names: see TABLES.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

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
    """A sub-fleet's strategies as codes, each once.

    Args:
        joined: Codes joined by +, such as "DT+SR", in any letter case.
    """
    return list(dict.fromkeys(code.strip().upper() for code in joined.split("+")))


def spans(years: Iterable[int]) -> str:
    """Years in runs, for a message: "1981-1984, 1990".

    Args:
        years: In any order; they may repeat.
    """
    present = set(years)
    starts = sorted(year for year in present if year - 1 not in present)
    ends = sorted(year for year in present if year + 1 not in present)
    return ", ".join(
        str(first) if first == last else f"{first}-{last}" for first, last in zip(starts, ends, strict=True)
    )


def fuel_cost(strategy: ArrayLike, trip_days: ArrayLike, diesel_price: ArrayLike) -> np.ndarray:
    """Section 2.2.2.2: a third of a trip each is spent towing, steaming loaded and steaming empty.

    Args:
        strategy: Codes of STRATEGY_NAMES. The three arguments broadcast together.
        trip_days: Days a trip.
        diesel_price: $ a gallon.

    Returns:
        $ a trip.
    """
    towing = np.where(np.asarray(strategy) == "SH", 11.06, 13.15)
    gallons_an_hour = (towing + 11.58 + 9.96) / 3
    return 24 * gallons_an_hour * np.asarray(trip_days) * np.asarray(diesel_price)


def canary_per_trip(intercept: ArrayLike, slope: ArrayLike, biomass: ArrayLike) -> np.ndarray:
    """Equation 2.16.

    Args:
        intercept: β1. The three arguments broadcast together.
        slope: β2.
        biomass: Tonnes of canary, of all ages.

    Returns:
        Kilograms of canary a trip.
    """
    return np.exp(np.add(intercept, np.multiply(slope, np.log(biomass))))


def fleet_problems(strategies: Table, landings: Table, sub_fleets: Table, limits: Table) -> Iterator[Problem]:
    """Where the tables disagree. The years of `strategies` are the fleet's, and the other tables may have more.

    Args:
        strategies: Read as STRATEGIES.
        landings: Read as LANDINGS.
        sub_fleets: Read as SUB_FLEETS.
        limits: Read as LIMITS.
    """
    known = set(_rows(strategies, "year", "strategy"))
    years = _fleet_years(strategies)
    for table in (strategies, landings, sub_fleets, limits):
        missing = sorted(set(years) - set(table.frame["year"].tolist()))
        if missing and len(table.frame):  # limits may be empty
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


def unused_rows(strategies: Table, landings: Table, sub_fleets: Table, limits: Table) -> Iterator[str]:
    """A warning for each kind of row that is valid, but that no trip can reach.

    Args:
        strategies: Read as STRATEGIES.
        landings: Read as LANDINGS.
        sub_fleets: Read as SUB_FLEETS.
        limits: Read as LIMITS.
    """
    years = _fleet_years(strategies)
    for key, table in {"landings": landings, "sub_fleets": sub_fleets, "limits": limits}.items():
        if others := set(table.frame["year"].tolist()) - set(years):
            yield f"The rows of {key} for {spans(others)} are not used: strategies has only {spans(years)}."
    followed = {
        (year, code) for year, joined in _rows(sub_fleets, "year", "strategies") for code in split_strategies(joined)
    }
    idle = defaultdict(list)
    for year, code in _rows(landings, "year", "strategy"):
        if year in years and (year, code) not in followed:
            idle[code].append(year)
    if idle:
        named = listing(f"{code} ({spans(when)})" for code, when in idle.items())
        yield f"No sub-fleet follows {named}, so it makes no trips and its rows of landings are not used."


def _fleet_years(strategies: Table) -> range:
    years = strategies.frame["year"]
    return range(years.min(), years.max() + 1)


def _rows(table: Table, *columns: str) -> Iterator[tuple]:
    return zip(*(table.frame[column].tolist() for column in columns), strict=True)
