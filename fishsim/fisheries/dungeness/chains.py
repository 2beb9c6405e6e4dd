"""Runs chains of seasons, with the stock carried over from each to the next."""

from collections.abc import Sequence

import numpy as np

from fishsim.core.streams import Streams
from fishsim.fisheries.dungeness.config import ModelConfig, Recruitment
from fishsim.fisheries.dungeness.fishery import Fishery, PriceResponse
from fishsim.fisheries.dungeness.records import WEEKLY, Fleets, Records
from fishsim.fisheries.dungeness.stock import Biology, Stock
from fishsim.fisheries.dungeness.tables import WEEKS

BLOCK = 20
"""Replicates that are stepped together, as one task."""


def draw_recruitment(
    config: ModelConfig, recruitment: Recruitment, replicates: Sequence[int], streams: Streams
) -> np.ndarray:
    """Pounds of recruits, drawn uniformly. Axes: season (the burn-in first), replicate.

    Args:
        config: Gives the number of seasons.
        recruitment: The range.
        replicates: The chains' numbers, each of which has its own stream.
        streams: The run's random streams.
    """
    seasons = config.burn_in + config.seasons
    generators = (streams.generator("recruitment", replicate) for replicate in replicates)
    return np.stack([one.uniform(recruitment.low, recruitment.high, seasons) for one in generators], axis=1)


def run_chains(
    stock: Stock,
    biology: Biology,
    fishery: Fishery,
    open_counts: np.ndarray,
    recruitment: np.ndarray,
    watched: range | None = None,
    response: PriceResponse | None = None,
) -> Records:
    """Fishes every population of a stock for as many seasons as there are recruits.

    Args:
        stock: The crab at the start. It is left as it stands at the end.
        biology: The crab's rates.
        fishery: The fleet and its market.
        open_counts: How many of the leading populations are open, so put those that close last first. Axis: week.
        recruitment: Pounds. Axes: season, population.
        watched: The populations whose weekly course is kept; by default all.
        response: How prices follow the catch; by default they do not.
    """
    from fishsim.fisheries.dungeness.kernel import fish_seasons  # imports numba

    seasons, populations = recruitment.shape
    fleet_count = len(fishery.vessels)
    watched = range(populations) if watched is None else watched
    response = response or PriceResponse(np.zeros(populations), np.empty((seasons, WEEKS, 0)))
    fleets = Fleets(
        vessels=np.zeros((fleet_count, populations)),
        trips=np.zeros((fleet_count, populations)),
        revenue=np.zeros((fleet_count, populations)),
        pots=np.zeros(populations),
        deaths=np.zeros((3, populations)),
        rates=np.zeros(fleet_count * populations),
        odds=np.zeros(fleet_count * populations),
    )
    records = Records(
        start_biomass=np.zeros((seasons, populations)),
        trips=np.zeros((seasons, populations)),
        profit=np.zeros((seasons, fleet_count, populations)),
        deaths=np.zeros((seasons, 3, populations)),
        forgone=np.zeros((seasons, 3, populations)),
        weekly=np.zeros((seasons, WEEKS, len(WEEKLY), len(watched))),
        watched=watched.start,
    )
    # One type and layout for each argument, so that the kernel is compiled once.
    recruitment = np.ascontiguousarray(recruitment, float)
    response = PriceResponse(*(np.ascontiguousarray(values, float) for values in response))
    open_counts = open_counts.astype(np.int64)
    followed_counts = np.maximum.accumulate(open_counts[::-1])[::-1].copy()
    fish_seasons(stock, biology, fishery, open_counts, followed_counts, recruitment, response, fleets, records)
    return records
