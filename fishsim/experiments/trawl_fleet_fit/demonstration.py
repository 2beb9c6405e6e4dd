"""Simulates fish tickets from a fleet's trips and mean landings: the default input, and a truth to test the fit on."""

import numpy as np
import pandas as pd

from fishsim.experiments.trawl_fleet_fit.config import GEAR_OF_STRATEGY, Gears, TrawlFitConfig
from fishsim.fisheries.confidentiality import MINIMUM_VESSELS
from fishsim.fisheries.trawl_fleet import CANARY, GROUP_CODES, STRATEGY_CODES
from fishsim.plugin import Streams

TRIPS_A_VESSEL = 35
_GEAR = pd.Categorical([getattr(Gears(), GEAR_OF_STRATEGY[code])[0] for code in STRATEGY_CODES])


def simulate_tickets(config: TrawlFitConfig, streams: Streams) -> pd.DataFrame:
    """The columns of the table `tickets`. Each year has its own random stream."""
    trips, landings = config.simulated_trips.frame, config.simulated_landings.frame
    years = []
    for year, planned in trips[config.keeps(trips["year"])].groupby("year"):
        random = streams.generator("landings", year)
        years.append(_land(_sail(year, planned), landings[landings["year"] == year], config.simulated_log_sd, random))
    return pd.concat(years, ignore_index=True)


def _sail(year: int, planned: pd.DataFrame) -> pd.DataFrame:
    """A row for each trip. A sub-fleet's vessels take its trips in turn, so each of them follows every strategy."""
    parts, launched = [], 0
    strategies = pd.Index(STRATEGY_CODES).get_indexer(planned["strategy"])
    counts, names = planned["trips"].to_numpy(), planned["sub_fleet"].to_numpy()
    for name in np.unique(names):
        own = names == name
        total = counts[own].sum()
        vessels = min(max(MINIMUM_VESSELS, total // TRIPS_A_VESSEL), counts[own].min())
        turn = np.arange(total)
        parts.append([launched + turn % vessels, turn * 365 // total, np.repeat(strategies[own], counts[own])])
        launched += vessels
    vessel, day, strategy = np.hstack(parts)
    return pd.DataFrame({"vessel": vessel, "date": np.datetime64(f"{year:04}-01-01") + day, "strategy": strategy})


def _land(trips: pd.DataFrame, means: pd.DataFrame, log_sd: float, random: np.random.Generator) -> pd.DataFrame:
    """A trip's luck scales all its landings alike, so that it keeps its strategy. Canary has a luck of its own."""
    mean_kg, price = np.zeros((2, len(STRATEGY_CODES), len(GROUP_CODES)))
    cells = (
        pd.Index(STRATEGY_CODES).get_indexer(means["strategy"]),
        pd.Index(GROUP_CODES).get_indexer(means["species_group"]),
    )
    mean_kg[cells], price[cells] = means["kg_per_trip"], means["price"]
    trip, group = np.nonzero(mean_kg[trips["strategy"]])
    strategy = trips["strategy"].to_numpy()[trip]
    luck = random.lognormal(-(log_sd**2) / 2, log_sd, (len(trips), 2))
    kg = mean_kg[strategy, group] * luck[trip, (group == GROUP_CODES.index(CANARY)).astype(int)]
    return pd.DataFrame(
        {
            "vessel": trips["vessel"].to_numpy()[trip],
            "date": trips["date"].to_numpy()[trip],
            "gear": _GEAR[strategy],
            "species_group": pd.Categorical.from_codes(group, GROUP_CODES),
            "kg": kg,
            "revenue": kg * price[strategy, group],
        }
    )
