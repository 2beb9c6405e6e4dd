"""A block of replicates: draws their recruitment, runs them, and lays them out as tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_closure.chains import WEEKLY, run_chains
from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_closure.outputs import SEASON, WEEK_RANGES
from fishsim.fisheries.dungeness.stock import LEGAL, SOFT_SHELL, SUB_LEGAL
from fishsim.fisheries.dungeness.tables import WEEKS
from fishsim.plugin import Cost, Frames, Streams, batch_means_error, tidy

BLOCK = 20
"""Replicates that are stepped together: enough to hide NumPy's cost per call."""


def tasks(config: DungenessConfig) -> range:
    """The first replicate of each block."""
    return range(0, config.replicates, BLOCK)


def cost(config: DungenessConfig) -> Cost:
    seasons, replicates = config.burn_in + config.seasons, min(BLOCK, config.replicates)
    fleet_seasons = seasons * replicates * len(config.closures) * len(config.fleets.contents)
    values = 4 * fleet_seasons + seasons * replicates * (40 * len(config.closures) + 3 * WEEKS * len(WEEKLY))
    return Cost(seconds=1.5e-3 * seasons + 7e-7 * fleet_seasons, bytes=8 * values)


def draw_recruitment(config: DungenessConfig, replicates: Sequence[int], streams: Streams) -> np.ndarray:
    """Axes: season (the burn-in first), replicate."""
    low, high, seasons = config.recruitment.low, config.recruitment.high, config.burn_in + config.seasons
    return np.stack([streams.generator("recruitment", one).uniform(low, high, seasons) for one in replicates], axis=1)


def simulate(config: DungenessConfig, first: int, streams: Streams) -> Frames:
    replicates = range(first, min(first + BLOCK, config.replicates))
    recruitment = draw_recruitment(config, replicates, streams)
    chains = run_chains(config, recruitment)
    baseline = config.closures.index(config.baseline_week)

    def change(values: np.ndarray) -> np.ndarray:
        return values - values[..., baseline : baseline + 1, :]

    profit = np.add.accumulate(chains.profit, axis=1)[:, -1]  # in order, however many replicates there are
    best = len(config.closures) - 1 - profit[:, ::-1].argmax(axis=1)
    gain, saved = change(chains.start_biomass), -change(chains.forgone)
    closures = {
        "profit": profit,
        "profit_change": change(profit),
        "share_better": change(profit) > 0,
        "share_best": best[:, None] == np.arange(len(config.closures))[:, None],
        "start_biomass": chains.start_biomass,
        "catch": chains.deaths[:, LEGAL],
        "trips": chains.trips,
        "soft_shell_deaths": chains.deaths[:, SOFT_SHELL],
        "sub_legal_deaths": chains.deaths[:, SUB_LEGAL],
        "biomass_gain": gain,
        "soft_shell_deaths_avoided": -change(chains.deaths[:, SOFT_SHELL]),
        "from_soft_shell": saved[:, SOFT_SHELL],
        "from_sub_legal": saved[:, SUB_LEGAL],
        "from_legal": gain - saved[:, SOFT_SHELL] - saved[:, SUB_LEGAL],
    }
    fleet_change = change(chains.profit)
    fleets = {"profit": chains.profit, "profit_change": fleet_change, "share_better": fleet_change > 0}
    weeks = {name: chains.weekly[:, :, index] for index, name in enumerate(WEEKLY)}
    ranges = {
        f"{name}_{end}": pick(weeks[name], axis=0)
        for name in weeks
        for end, pick in (("low", np.min), ("high", np.max))
    }
    seasons = {name: closures[name] for name in ("profit", *(column.name for column in SEASON))}
    seasons["recruitment"] = np.broadcast_to(recruitment[config.burn_in :, None], profit.shape)

    by_closure = {"closure_week": config.closures}
    fleet_means = {name: values.swapaxes(0, 1) for name, values in _chain_means(fleets).items()}
    return {
        "seasons": _tidy(replicates, {"season": range(1, config.seasons + 1)} | by_closure, seasons),
        "closures": _tidy(replicates, by_closure, _chain_means(closures)),
        "fleets": _tidy(replicates, by_closure | {"fleet": config.fleets.frame["fleet"]}, fleet_means),
        "weeks": _tidy(
            replicates,
            {"week": range(1, WEEKS + 1)},
            _chain_means(weeks) | {column.name: ranges[column.name] for column in WEEK_RANGES},
        ),
    }


def _chain_means(series: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Means over seasons, with the batch-means error that serves when there is only one chain."""
    means = {}
    for name, values in series.items():
        # The replicate goes first and the rest is made contiguous, so a chain is summed alike in a block of any size.
        chains = np.ascontiguousarray(np.moveaxis(values, -1, 0), dtype=float).swapaxes(0, 1)
        means[name] = np.moveaxis(chains.mean(axis=0), 0, -1)
        means[f"{name}_se"] = np.moveaxis(batch_means_error(chains), 0, -1)
    return means


def _tidy(replicates: range, axes: dict[str, Any], columns: dict[str, np.ndarray]) -> pd.DataFrame:
    """Arrays with these axes and then the replicate, as one row to a value."""
    return tidy({"replicate": replicates} | axes, {name: np.moveaxis(array, -1, 0) for name, array in columns.items()})
