"""One block of replicates: draws its errors, runs every rule with them, and lays the results out as tables."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.loop import draw_chance, project
from fishsim.experiments.harvest_strategy.outputs import YEARLY_MEANS
from fishsim.experiments.harvest_strategy.performance import PERIODS, by_year, statistics
from fishsim.experiments.harvest_strategy.rules import Adviser
from fishsim.plugin import Cost, Frames, Streams, tidy

SENSITIVITY_DRAWS = 128
SENSITIVITY_SETTINGS = {"replicates": 200, "trajectories": 1}
MOST_ROWS = 250_000
"""Years of replicates of rules in one block, which bounds its memory."""
MOST_SECONDS = 5.0


def _seconds_per_replicate(config: HarvestConfig) -> float:
    per_year = {"dbsra": 1e-3 + 2e-5 * config.dbsra.draws, "function": 2e-5}
    return config.years * sum(per_year.get(rule.rule, 3e-6) for rule in config.rules.values())


def _block_size(config: HarvestConfig) -> int:
    """Large, since NumPy's cost for each call is shared by the block. No replicate's numbers depend on it."""
    fitting = min(MOST_ROWS / (config.years * len(config.rules)), MOST_SECONDS / _seconds_per_replicate(config))
    return max(1, min(1000, int(fitting)))


def tasks(config: HarvestConfig) -> range:
    return range(math.ceil(config.replicates / _block_size(config)))


def cost(config: HarvestConfig) -> Cost:
    replicates, steps = min(config.replicates, _block_size(config)), config.years * len(config.rules)
    return Cost(
        seconds=2e-4 * steps + replicates * _seconds_per_replicate(config), bytes=5e6 + 400 * replicates * steps
    )


def simulate(config: HarvestConfig, block: int, streams: Streams) -> Frames:
    size = _block_size(config)
    replicates = range(block * size, min((block + 1) * size, config.replicates))
    start = config.start()
    chance = draw_chance(config, start, replicates, streams)
    yearly = []
    for name, rule in config.rules.items():
        adviser = Adviser(name, rule, config, start, replicates, streams)
        yearly.append(by_year(config, start, project(start, adviser, chance, config.max_f)))

    names, years = list(config.rules), range(start.year, start.year + config.years)
    by_period = [_stacked([statistics(rule, period, config.discount_rate) for period in PERIODS]) for rule in yearly]
    tables = {
        "replicates": tidy({"replicate": replicates, "name": names, "period": list(PERIODS)}, _stacked(by_period)),
        "year_sums": _year_sums(block, names, years, yearly),
    }
    if stored := [one for one in replicates if one < config.trajectories]:
        kept = [{name: values[:, : len(stored)].T for name, values in rule.items()} for rule in yearly]
        tables["years"] = tidy({"replicate": stored, "name": names, "year": years}, _stacked(kept))
    return tables


def _stacked(parts: Sequence[Mapping[str, np.ndarray]]) -> dict[str, np.ndarray]:
    """Joins arrays of the same name along a new second axis, after the replicate."""
    return {name: np.stack([part[name] for part in parts], axis=1) for name in parts[0]}


def _year_sums(block: int, names: list[str], years: range, yearly: Sequence[Mapping[str, np.ndarray]]) -> pd.DataFrame:
    """All that the means by year and their errors need, so that not every replicate's years have to be stored."""
    columns = {}
    for column in YEARLY_MEANS:
        values = np.array([rule[column.name] for rule in yearly], float)  # axes: rule, year, replicate
        columns[f"{column.name}_sum"] = values.sum(axis=-1)
        columns[f"{column.name}_squares"] = (values**2).sum(axis=-1)
    return tidy({"block": [block], "name": names, "year": years}, columns)
