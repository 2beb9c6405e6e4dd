"""A block of bootstrap replicates."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from fishsim.experiments.sav_habitat.config import HabitatConfig
from fishsim.experiments.sav_habitat.model import MODELS, VALUED, wild_bootstrap
from fishsim.experiments.sav_habitat.sample import lagged
from fishsim.plugin import Cost, Frames, Streams

BLOCK = 2000


def tasks(config: HabitatConfig) -> range:
    """The first replicate of each block."""
    return range(0, config.replicates, BLOCK)


def cost(config: HabitatConfig) -> Cost:
    replicates, years = min(BLOCK, config.replicates), np.ptp(config.data.frame["year"]) + 1
    seconds = 0.005 * len(config.lags) + replicates * (2e-5 + 2e-8 * years * len(config.lags))
    return Cost(seconds, bytes=replicates * (32.0 * years + 200 * len(config.lags)))


def draw_multipliers(replicates: range, years: int, error_span: int, streams: Streams) -> np.ndarray:
    """Standard normal, and correlated from year to year as Newey–West's weights are. Axes: replicate, year."""
    draws = np.stack([streams.generator("bootstrap", one).standard_normal(years + error_span) for one in replicates])
    return sliding_window_view(draws, error_span + 1, axis=1).sum(axis=2) / np.sqrt(error_span + 1)


def simulate(config: HabitatConfig, first: int, streams: Streams) -> Frames:
    data, replicates = config.data.frame, range(first, min(first + BLOCK, config.replicates))
    multipliers = draw_multipliers(replicates, np.ptp(data["year"]) + 1, config.error_span, streams)
    pieces = []
    for lag in config.lags:
        sample = lagged(data, lag)
        of_sample = multipliers.take(sample["year"] - data["year"].min(), axis=1)
        for model in VALUED:
            draws = pd.DataFrame(wild_bootstrap(model, sample, of_sample), columns=MODELS[model][1])
            pieces.append(
                draws[["effort_habitat", "effort_squared"]].assign(replicate=replicates, model=model, lag=lag)
            )
    return {"bootstrap": pd.concat(pieces).sort_values("replicate", kind="stable", ignore_index=True)}
