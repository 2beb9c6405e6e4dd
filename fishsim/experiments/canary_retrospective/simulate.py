"""A block of replicates: draws their errors, runs every scenario with them, and lays the years out as tables."""

from collections import defaultdict
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.canary_retrospective.config import BASELINE, CanaryConfig
from fishsim.experiments.canary_retrospective.fleet import CANARY_ROW, Season
from fishsim.experiments.canary_retrospective.model import Chance, Model, Year
from fishsim.fisheries.noise import lognormal_errors
from fishsim.fisheries.trawl_fleet import GROUP_CODES, STRATEGY_CODES
from fishsim.plugin import Cost, Frames, Streams

WITHOUT_ERROR = 0
"""The replicate that is the paper's run."""
BLOCK = 7
"""Replicates that share the work of setting up the model."""
SENSITIVITY_SETTINGS = {"replicates": 4, "control_replicates": 0}
SENSITIVITY_DRAWS = 256


def tasks(config: CanaryConfig) -> range:
    """The first replicate of each block."""
    return range(0, config.replicates + 1, BLOCK)


def cost(config: CanaryConfig) -> Cost:
    years, assessed = len(config.fleet_years), "data_moderate" in config.scenarios
    steps = assessed * config.data_moderate.draws * len(config.catch_history.contents)
    a_replicate = years * (7e-4 * len(config.simulated_scenarios) + 1e-7 * steps)
    return Cost(seconds=0.04 + min(BLOCK, config.replicates + 1) * a_replicate, bytes=2e6 + 40 * steps)


def draw_chance(config: CanaryConfig, replicate: int, streams: Streams) -> Chance:
    generator, years = partial(streams.generator, replicate=replicate), len(config.fleet_years)
    dbsra_rule = cache(lambda: config.data_moderate.rule(generator("dbsra")))
    if replicate == WITHOUT_ERROR:
        return Chance(dbsra_rule)
    error = config.assessment_error
    return Chance(
        dbsra_rule,
        deviations=config.stock.recruitment_sd * generator("recruitment").standard_normal(years),
        errors=lognormal_errors(generator("assessment").standard_normal(years), error.log_sd, error.autocorrelation),
    )


def simulate(config: CanaryConfig, first: int, streams: Streams) -> Frames:
    model = Model(config)
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for replicate in range(first, min(first + BLOCK, config.replicates + 1)):
        chance = draw_chance(config, replicate, streams)
        early = model.early_years if replicate == WITHOUT_ERROR else []
        for scenario in config.simulated_scenarios:
            run = {"replicate": replicate, "scenario": scenario}
            years = list(model.run(scenario, chance))
            for year in (*early, *years):
                keys = run | {"year": year.year}
                rows["years"].append(keys | _year_row(model, year))
                if year.season:
                    rows["strategies"] += [keys | row for row in _strategy_rows(year.season)]
                    rows["species_groups"] += [keys | row for row in _group_rows(year.season)]
            if replicate in config.controls:
                if scenario != BASELINE:  # which uses no assessment
                    years = list(model.run(scenario, replace(chance, errors=None)))
                rows["controls"] += [run | {"year": year.year, "profit": year.profit} for year in years]
    return {name: pd.DataFrame(table) for name, table in rows.items()}


def _year_row(model: Model, year: Year) -> dict[str, Any]:
    biology = model.biology
    depletion = biology.depletion(year.numbers)
    return {
        "biomass": biology.biomass(year.numbers),
        "spawning_biomass": biology.spawning_output(year.numbers),
        "depletion": depletion,
        "tac": year.tac,
        "catch": year.catch,
        "profit": year.profit,
        "shadow_price": year.season.shadow_prices[CANARY_ROW] if year.season else np.nan,
        "relative_biomass": depletion / model.config.data_rich.threshold,
        "fishing_intensity": year.catch / model.reference.catch(year.numbers, model.target_rate),
        "catch_cut": year.catch_cut,
    }


def _strategy_rows(season: Season) -> list[dict[str, Any]]:
    trips = season.trips.sum(axis=0)
    rows = zip(STRATEGY_CODES, trips, trips * season.fleet.trip_days, season.landings[CANARY_ROW], strict=True)
    return [dict(zip(("strategy", "trips", "days", "catch"), row, strict=True)) for row in rows]


def _group_rows(season: Season) -> list[dict[str, Any]]:
    limits = np.where(np.isfinite(season.fleet.limits), season.fleet.limits, np.nan)
    rows = zip(GROUP_CODES, limits, season.landings.sum(axis=1), season.shadow_prices, strict=True)
    return [dict(zip(("species_group", "limit", "landings", "shadow_price"), row, strict=True)) for row in rows]
