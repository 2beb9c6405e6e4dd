"""One cohort under one block of policies, laid out as tables."""

import math

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.config import ChesapeakeConfig
from fishsim.experiments.chesapeake_policy.dates import seasons_of
from fishsim.experiments.chesapeake_policy.growth import LIFE, SEXES, Crabs, grow
from fishsim.experiments.chesapeake_policy.harvest import spells_of
from fishsim.experiments.chesapeake_policy.model import Outcomes, evaluate, revenue_index
from fishsim.experiments.chesapeake_policy.outputs import REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.policies import Policies, components, draw, written
from fishsim.experiments.chesapeake_policy.transition import percent_change, present_value, transition
from fishsim.fisheries.crab_market import CATEGORIES
from fishsim.plugin import Cost, Frames, Streams, tidy

BLOCK = 4000
"""Random policies in a task. Each block has a random stream of its own, and every cohort meets the same policies."""
SENSITIVITY_SETTINGS = {"replicates": 2, "random_policies": 0}
_GROWTH_DAYS = np.array([*range(0, LIFE, 14), LIFE - 1])


def tasks(config: ChesapeakeConfig) -> range:
    """Numbered by replicate, and then by block."""
    return range(config.replicates * _blocks(config))


def cost(config: ChesapeakeConfig) -> Cost:
    policies = min(config.random_policies, BLOCK) + len(config.named)
    return Cost(
        seconds=0.03 + 1e-5 * policies + config.individuals * (2.5e-5 + 1.2e-8 * policies),
        bytes=1e4 * policies + 7e3 * config.individuals + 5e3 * len(config.named) * config.transition.years,
    )


def _blocks(config: ChesapeakeConfig) -> int:
    return max(1, math.ceil(config.random_policies / BLOCK))


def simulate(config: ChesapeakeConfig, task: int, streams: Streams) -> Frames:
    replicate, block = divmod(task, _blocks(config))
    crabs = grow(config, replicate, streams)
    spells = spells_of(crabs, config.market.male_1_width)
    named = evaluate(config, spells, written(config.named.values()))
    reference = list(config.named).index(config.reference)

    tables: dict[str, pd.DataFrame] = {}
    if block == 0:
        tables |= _named_tables(config, named, reference)
        tables["growth"] = tidy({"sex": SEXES, "day": _GROWTH_DAYS + 1}, _widths(crabs))
    numbers = range(block * BLOCK, min((block + 1) * BLOCK, config.random_policies))
    if numbers:
        policies = draw(config.policy_ranges, len(numbers), streams.generator("policies", block))
        outcomes = evaluate(config, spells, policies)
        tables["policies"] = tidy({"policy": numbers}, _totals(outcomes, named.revenue[reference]))
    tables = {name: table.assign(replicate=replicate) for name, table in tables.items()}
    if numbers and replicate == 0:
        tables["rules"] = _rules(policies).assign(policy=numbers)
    return tables


def _named_tables(config: ChesapeakeConfig, named: Outcomes, reference: int) -> dict[str, pd.DataFrame]:
    scenarios = {"scenario": list(config.named)}
    catch, takings = transition(config, named, reference)
    revenue_change = percent_change(takings, reference)
    path = {"catch": catch, "revenue": 100 + revenue_change, "catch_change": percent_change(catch, reference)}
    totals = _totals(named, named.revenue[reference])
    totals["present_value"] = present_value(revenue_change, config.transition.discount_rate)
    sales = {"quantity": named.quantity, "price": named.price}
    return {
        "regulations": tidy(scenarios, totals),
        "transition": tidy(scenarios | {"year": range(1, config.transition.years + 1)}, path),
        "mortality": tidy(scenarios | {"sex": SEXES, "age": [0, 1]}, _fates(named)),
        "market": tidy(scenarios | {"month": range(1, 13), "category": CATEGORIES}, sales),
    }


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
    of_sex = [crabs.sex == sex for sex in range(len(SEXES))]
    low, high = np.stack([np.quantile(width[own], [0.1, 0.9], axis=0) for own in of_sex], axis=1)
    return {
        "width": np.array([width[own].mean(axis=0) for own in of_sex]),
        "width_low": low,
        "width_high": high,
        "mature_share": np.array([mature[own].mean(axis=0) for own in of_sex]),
    }


def _rules(policies: Policies) -> pd.DataFrame:
    seasons = {f"{name}_season": seasons_of(policies.is_open[:, sex]) for sex, name in enumerate(SEXES)}
    return components(policies).assign(**seasons)
