"""The rule of three, applied before anything is added up across vessels.

Thin cells are renamed or averaged first, and every total is then worked out from what is published. So subtracting
the cells of a table from a limit or a capacity leaves nothing over that could be a hidden cell.
"""

import pandas as pd

from fishsim.experiments.trawl_fleet_fit.config import GEAR_OF_STRATEGY
from fishsim.experiments.trawl_fleet_fit.tickets import Records
from fishsim.fisheries.confidentiality import (
    MINIMUM_VESSELS,
    is_thin,
    pool_categories,
    pool_neighbours,
    pooling_warning,
)
from fishsim.fisheries.trawl_fleet import CANARY, STRATEGY_CODES, spans

POOLED_SUB_FLEET = "pooled"
_OTHER_SPECIES = "OTH"


def joined(strategies: pd.Series) -> str:
    """'DT+SR', in the order of Table 2.2."""
    present = set(strategies)
    return "+".join(code for code in STRATEGY_CODES if code in present)


def pool_strategies(records: Records) -> Records:
    """In a year when too few vessels follow a strategy, its trips count as another's. Trips gain `includes`."""
    pools = _strategy_pools(records.trips)
    pools["includes"] = pools.groupby(["year", "pool"])["strategy"].transform(joined)
    trips, catches = (
        frame.merge(pools).drop(columns="strategy").rename(columns={"pool": "strategy"})
        for frame in (records.trips, records.catches)
    )
    moved = pools[pools["strategy"] != pools["pool"]].groupby(["strategy", "pool"])["year"]
    cells = (f"{code} counted as {pool} ({spans(years)})" for (code, pool), years in moved)
    return Records(trips, catches.drop(columns="includes"), records.warnings + pooling_warning("strategy", cells))


def _strategy_pools(trips: pd.DataFrame) -> pd.DataFrame:
    """year, strategy, pool. Strategies of one gear are pooled first, since their trips are the most alike."""
    if not is_thin(trips, ["year", "strategy"]).any():
        return trips[["year", "strategy"]].drop_duplicates().assign(pool=trips["strategy"])
    trips = trips.assign(gear=trips["strategy"].map(GEAR_OF_STRATEGY))
    alike = pool_categories(trips[~is_thin(trips, ["year", "gear"])], "strategy", ["year", "gear"])
    nearest = {(row.year, row.strategy): row.pool for row in alike.itertuples()}
    trips["nearest"] = [nearest.get(cell, cell[1]) for cell in zip(trips["year"], trips["strategy"], strict=True)]
    return trips.merge(pool_categories(trips, "nearest", ["year"]))[["year", "strategy", "pool"]].drop_duplicates()


def pool_species(records: Records) -> Records:
    """A group that too few of a strategy's vessels ever land counts as OTH or, if that is thin too, as another."""
    catches, keys = records.catches, ["strategy", "species_group"]
    renamed = catches.assign(species_group=catches["species_group"].mask(is_thin(catches, keys), _OTHER_SPECIES))
    for strategy in renamed.loc[is_thin(renamed, keys), "strategy"].unique():
        own = renamed[renamed["strategy"] == strategy]
        others = own[own["species_group"] != CANARY]  # canary's rate is what the fit is for: spare it if we can
        own = others if others["vessel"].nunique() >= MINIMUM_VESSELS else own
        pools = pool_categories(own, "species_group").set_index("species_group")["pool"]
        renamed.loc[own.index, "species_group"] = own["species_group"].map(pools)
    moved = catches[keys].assign(pool=renamed["species_group"]).query("species_group != pool").drop_duplicates()
    cells = sorted(f"{group} of {code} counted as {pool}" for code, group, pool in moved.to_numpy())
    return Records(records.trips, renamed, records.warnings + pooling_warning("species group", cells))


def pool_years(catches: pd.DataFrame) -> pd.DataFrame:
    """For each year of a strategy's landings of a group: `pool`, which it shares with the years averaged with it."""
    keys = ["strategy", "species_group"]
    cells = catches[[*keys, "year"]].drop_duplicates().assign(pool=catches["year"], pooled=False)
    troubled = catches.merge(catches.loc[is_thin(catches, [*keys, "year"]), keys].drop_duplicates())
    if troubled.empty:
        return cells
    return pd.concat([pool_neighbours(troubled, "year", keys), cells]).drop_duplicates([*keys, "year"])


def assign_sub_fleets(trips: pd.DataFrame) -> pd.DataFrame:
    """Adds `sub_fleet`, the set of strategies that the vessel followed in the year, and `pooled` if too few share it.

    A strategy's trips, less those of the other sub-fleets, leave the pooled sub-fleet's. So that one too keeps only
    the strategies that enough of its vessels follow. Its other trips go to the narrowest sub-fleet that follows them.
    """
    # A vessel's set of strategies in a year is held as a number, with a bit for each strategy.
    bit_of = {code: 1 << place for place, code in enumerate(STRATEGY_CODES)}
    bits = trips["strategy"].map(bit_of).mask(trips.duplicated(["year", "vessel", "strategy"]), 0)
    sets = bits.groupby([trips["year"], trips["vessel"]]).transform("sum")
    names = {one: "+".join(code for code, bit in bit_of.items() if one & bit) for one in sets.unique()}
    trips = trips.assign(sub_fleet=sets.map(names))
    trips["pooled"] = is_thin(trips, ["year", "sub_fleet"])
    trips["sub_fleet"] = trips["sub_fleet"].mask(trips["pooled"], POOLED_SUB_FLEET)
    stray = is_thin(trips, ["year", "sub_fleet", "strategy"])
    by_name = trips[~stray].sort_values("sub_fleet")
    narrowest_first = by_name.sort_values("sub_fleet", key=lambda name: name.str.len(), kind="stable")
    hosts = narrowest_first.groupby(["year", "strategy"])["sub_fleet"].first().rename("host")
    host = trips.join(hosts, on=["year", "strategy"])["host"]
    return trips.assign(sub_fleet=trips["sub_fleet"].mask(stray, host))
