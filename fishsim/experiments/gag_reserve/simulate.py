"""The tasks: each chain, and the check for noise."""

import numpy as np
import pandas as pd

from fishsim.experiments.gag_reserve.config import GagConfig
from fishsim.experiments.gag_reserve.model import PARAMETERS, Posterior
from fishsim.experiments.gag_reserve.noise_check import noisy_fit
from fishsim.plugin import Cost, Frames, Streams

SENSITIVITY_SETTINGS = {"chains": 2, "draws": 2500, "burn_in": 1500}
SENSITIVITY_DRAWS = 128
NOISE_CHECK = -1
"""The task that is not a chain."""


def tasks(config: GagConfig) -> list[int]:
    return [*range(config.chains), *([NOISE_CHECK] if config.checks_noise else [])]


def cost(config: GagConfig) -> Cost:
    """The summary holds every chain at once, so the memory is that of them all."""
    periods = config.simulation.periods if config.data is None else len(config.data.contents)
    iterations = config.burn_in + config.draws + (5000 if config.sampler == "collapsed" else 0)
    return Cost(seconds=iterations * (3e-6 + 1.4e-8 * periods), bytes=2e7 + 350 * config.chains * len(config.stored))


def sample_chain(config: GagConfig, chain: int, streams: Streams) -> np.ndarray:
    """The stored draws, in the data's units. Axes: draw, parameter."""
    if config.sampler == "gibbs":
        from fishsim.experiments.gag_reserve.gibbs import blocks
    else:
        from fishsim.experiments.gag_reserve.collapsed import blocks

    posterior = Posterior.of(config.series().steps, config.bounds, config.sigma)
    source = blocks(posterior, config.burn_in, streams.generator("sampler", chain))
    pieces, done, stride = [], 0, config.stored.step
    while done < config.draws:
        block = next(source)[: config.draws - done]
        first_stored = -done % stride
        pieces.append(block[first_stored::stride].copy())
        done += len(block)
    draws = np.concatenate(pieces)
    posterior.restore_units(draws)
    return draws


def simulate(config: GagConfig, chain: int, streams: Streams) -> Frames:
    if chain == NOISE_CHECK:
        return noisy_fit(config.series(), config.bounds, streams.generator("noise check"))
    columns = dict(zip(PARAMETERS, sample_chain(config, chain, streams).T, strict=True))
    if not config.has_reserve:
        columns |= {"gamma1": np.nan, "gamma2": np.nan}
    return {"draws": pd.DataFrame({"chain": chain, "draw": config.stored} | columns, copy=False)}
