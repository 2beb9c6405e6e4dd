"""A block of draws: takes them from the priors, and solves each for K."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from fishsim.experiments.dbsra.config import DbsraConfig
from fishsim.experiments.dbsra.outputs import PRIORS
from fishsim.fisheries.dbsra import ACCEPTED, OUTCOMES, Fit, Productivity, beta_quantile, fit
from fishsim.plugin import Cost, Frames, Streams

BLOCK = 5000
"""Draws that are solved together, from one stream."""

SENSITIVITY_SETTINGS = {"draws": 2000}
SENSITIVITY_DRAWS = 512


def tasks(config: DbsraConfig) -> range:
    """The first draw of each block."""
    return range(0, config.draws, BLOCK)


def cost(config: DbsraConfig) -> Cost:
    steps = min(BLOCK, config.draws) * len(config.years)
    return Cost(seconds=0.01 + 1e-7 * steps, bytes=20 * steps)


def fit_draws(config: DbsraConfig, draws: pd.DataFrame, earlier_catches: Sequence[float] = ()) -> Fit:
    """Solves these draws of the priors on the config's catches, with any earlier catches put before them."""
    *shaping, depletion = (draws[column.name].to_numpy() for column in PRIORS)
    catches = np.concatenate([earlier_catches, config.catches])
    depleted_after = len(earlier_catches) + config.depleted_in - config.years[0]
    return fit(Productivity(*shaping), depletion, catches, config.age_at_maturity, depleted_after, config.largest_k)


def simulate(config: DbsraConfig, first: int, streams: Streams) -> Frames:
    draws = np.arange(first, min(first + BLOCK, config.draws))
    uniform = streams.generator("priors", first // BLOCK).random((len(draws), len(PRIORS))).T
    productivity = Productivity.at(uniform[:3], config.natural_mortality, config.fmsy_over_m, config.bmsy_over_k)
    priors = pd.DataFrame(asdict(productivity) | {"depletion": beta_quantile(config.depletion, uniform[3])})
    found = fit_draws(config, priors)
    accepted = found.outcome == ACCEPTED
    estimates = {
        "ofl": found.ofl,
        "msy": productivity.msy_over_k * found.k,
        "k": found.k,
        "bmsy": productivity.bmsy_over_k * found.k,
        "final_biomass": found.depletion[-1] * found.k,
    }
    columns = {
        "draw": draws,
        **priors,
        "outcome": np.take(OUTCOMES, found.outcome),
        "rejected_in": np.where(accepted, np.nan, config.years[0] + found.failed_after),
    }
    columns |= {name: np.where(accepted, values, np.nan) for name, values in estimates.items()}
    return {"draws": pd.DataFrame(columns)}
