"""A block of replicates: of the bootstrap, and of the series that measure the test's power."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from fishsim.experiments.sav_habitat.config import HabitatConfig
from fishsim.experiments.sav_habitat.model import MODELS, VALUED, detections, wild_bootstrap
from fishsim.experiments.sav_habitat.sample import lagged
from fishsim.plugin import Cost, Frames, Streams

BLOCK = 2000
SENSITIVITY_SETTINGS = {"replicates": 500}
SENSITIVITY_DRAWS = 64


def tasks(config: HabitatConfig) -> range:
    """The first replicate of each block."""
    return range(0, config.replicates, BLOCK)


def cost(config: HabitatConfig) -> Cost:
    replicates, years = min(BLOCK, config.replicates), np.ptp(config.data.frame["year"]) + 1
    seconds = 0.005 * len(config.lags) + replicates * (2e-5 + 2e-8 * years * len(config.lags))
    return Cost(seconds, bytes=replicates * (120.0 * years + 200 * len(config.lags)))


def draw_multipliers(replicates: range, years: int, error_span: int, streams: Streams) -> np.ndarray:
    """Standard normal, and correlated from year to year as Newey–West's weights are. Axes: replicate, year."""
    draws = np.stack([streams.generator("bootstrap", one).standard_normal(years + error_span) for one in replicates])
    return sliding_window_view(draws, error_span + 1, axis=1).sum(axis=2) / np.sqrt(error_span + 1)


def simulate(config: HabitatConfig, first: int, streams: Streams) -> Frames:
    data, replicates = config.data.frame, range(first, min(first + BLOCK, config.replicates))
    multipliers = draw_multipliers(replicates, np.ptp(data["year"]) + 1, config.error_span, streams)
    pieces, trials = [], []
    for lag in config.lags:
        sample = lagged(data, lag)
        of_sample = multipliers.take(sample["year"] - data["year"].min(), axis=1)
        for model in VALUED:
            draws = pd.DataFrame(wild_bootstrap(model, sample, of_sample), columns=MODELS[model][1])
            pieces.append(
                draws[["effort_habitat", "effort_squared"]].assign(replicate=replicates, model=model, lag=lag)
            )
        detected = detections(sample, config.habitat_share, of_sample, config.error_span)
        trials.append(pd.DataFrame({"replicate": replicates, "lag": lag, "detected": detected}))
    return {"bootstrap": _by_replicate(pieces), "power": _by_replicate(trials)}


def _by_replicate(pieces: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(pieces).sort_values("replicate", kind="stable", ignore_index=True)
