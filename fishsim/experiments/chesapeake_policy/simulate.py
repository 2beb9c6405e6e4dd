"""One cohort under one block of policies, laid out as tables."""

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.dates import seasons_of
from fishsim.experiments.chesapeake_policy.growth import LIFE, SEXES, Crabs, grow
from fishsim.experiments.chesapeake_policy.harvest import spells_of
from fishsim.experiments.chesapeake_policy.model import Outcomes, evaluate, revenue_index
from fishsim.experiments.chesapeake_policy.outputs import REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.policies import Policies, components, draw, written
from fishsim.fisheries.crab_market import CATEGORIES
from fishsim.plugin import Cost, Frames, Streams, tidy

BLOCK = 4000
"""Random policies in a task. Each block has a random stream of its own, and every cohort meets the same policies."""
_GROWTH_DAYS = np.array([*range(0, LIFE, 14), LIFE - 1])


def tasks(config: ChesapeakeConfig) -> range:
    """Numbered by replicate, and then by block."""
    return range(config.replicates * _blocks(config))


def cost(config: ChesapeakeConfig) -> Cost:
    policies = min(config.random_policies, BLOCK) + len(config.named)
    return Cost(
        seconds=0.03 + 1e-5 * policies + config.individuals * (2.5e-5 + 1.2e-8 * policies),
        bytes=1e4 * policies + 7e3 * config.individuals,
    )


def _blocks(config: ChesapeakeConfig) -> int:
    return max(1, -(-config.random_policies // BLOCK))


def simulate(config: ChesapeakeConfig, task: int, streams: Streams) -> Frames:
    replicate, block = divmod(task, _blocks(config))
    crabs = grow(config, replicate, streams)
    spells = spells_of(crabs, config.market.male_1_width)
    named = evaluate(config, spells, written(config.named.values()))
    reference = named.revenue[list(config.named).index(config.reference)]

    tables = {}
    if block == 0:
        scenarios = {"scenario": list(config.named)}
        tables["regulations"] = tidy(scenarios, _totals(named, reference))
        tables["mortality"] = tidy(scenarios | {"sex": SEXES, "age": [0, 1]}, _fates(named))
        tables["market"] = tidy(
            scenarios | {"month": range(1, 13), "category": CATEGORIES},
            {"quantity": named.quantity, "price": named.price},
        )
        tables["growth"] = tidy({"sex": SEXES, "day": _GROWTH_DAYS + 1}, _widths(crabs))
    numbers = range(config.random_policies)[block * BLOCK :][:BLOCK]
    if numbers:
        policies = draw(config.policy_ranges, len(numbers), streams.generator("policies", block))
        tables["policies"] = tidy({"policy": numbers}, _totals(evaluate(config, spells, policies), reference))
    tables = {name: table.assign(replicate=replicate) for name, table in tables.items()}
    if numbers and replicate == 0:
        tables["rules"] = _rules(policies).assign(policy=numbers)
    return tables


def _totals(outcomes: Outcomes, reference: float) -> dict[str, np.ndarray]:
    return {
        YIELD: outcomes.sustainable_yield,
        REVENUE: revenue_index(outcomes.revenue, reference),
        "clipped_share": outcomes.clipped_share,
    }


def _fates(outcomes: Outcomes) -> dict[str, np.ndarray]:
    fished = outcomes.harvest
    caught = fished.catch.sum(axis=(3, 4))
    return {
        "realised_f": outcomes.realised_f,
        "caught": caught,
        "natural_deaths": fished.starters - caught - fished.survivors,
        "survivors": fished.survivors,
    }


def _widths(crabs: Crabs) -> dict[str, np.ndarray]:
    width, _ = crabs.state(_GROWTH_DAYS[None, :])
    mature = crabs.maturity_day[:, None] <= _GROWTH_DAYS
    by_sex = [
        [width[own].mean(axis=0), *np.quantile(width[own], [0.1, 0.9], axis=0), mature[own].mean(axis=0)]
        for own in (crabs.sex == sex for sex in range(len(SEXES)))
    ]
    return dict(zip(("width", "width_low", "width_high", "mature_share"), np.swapaxes(by_sex, 0, 1), strict=True))


def _rules(policies: Policies) -> pd.DataFrame:
    seasons = {f"{name}_season": seasons_of(policies.is_open[:, sex]) for sex, name in enumerate(SEXES)}
    return components(policies).assign(**seasons)
