"""A block of draws: takes them from the priors, and solves each for K."""

import numpy as np
import pandas as pd

from fishsim.experiments.dbsra.config import DbsraConfig
from fishsim.experiments.dbsra.outputs import PRIORS
from fishsim.fisheries.dbsra import ACCEPTED, OUTCOMES, Productivity, beta_quantile, fit
from fishsim.plugin import Cost, Frames, Streams

BLOCK = 5000
"""Draws that are solved together, from one stream."""


def tasks(config: DbsraConfig) -> range:
    """The first draw of each block."""
    return range(0, config.draws, BLOCK)


def cost(config: DbsraConfig) -> Cost:
    steps = min(BLOCK, config.draws) * len(config.years)
    return Cost(seconds=0.01 + 1.5e-7 * steps, bytes=40 * steps)


def simulate(config: DbsraConfig, first: int, streams: Streams) -> Frames:
    draws = np.arange(first, min(first + BLOCK, config.draws))
    uniform = streams.generator("priors", first // BLOCK).random((len(draws), len(PRIORS))).T
    productivity = Productivity.at(uniform[:3], config.natural_mortality, config.fmsy_over_m, config.bmsy_over_k)
    depletion = beta_quantile(config.depletion, uniform[3])
    catches, first_year = config.catch_history.frame["catch"].to_numpy(), config.years[0]
    found = fit(
        productivity, depletion, catches, config.age_at_maturity, config.depleted_in - first_year, config.largest_k
    )
    accepted = found.outcome == ACCEPTED
    estimates = {
        "ofl": found.ofl,
        "msy": productivity.msy_over_k * found.k,
        "k": found.k,
        "bmsy": productivity.bmsy_over_k * found.k,
        "final_biomass": found.biomass[-1],
    }
    columns = {
        "draw": draws,
        "natural_mortality": productivity.natural_mortality,
        "fmsy_over_m": productivity.fmsy_over_m,
        "bmsy_over_k": productivity.bmsy_over_k,
        "depletion": depletion,
        "outcome": np.take(OUTCOMES, found.outcome),
        "rejected_in": np.where(accepted, np.nan, first_year + found.failed_after),
    }
    return {"draws": pd.DataFrame(columns | {name: np.where(accepted, one, np.nan) for name, one in estimates.items()})}
