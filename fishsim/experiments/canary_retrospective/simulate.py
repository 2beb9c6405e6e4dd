"""One replicate: draws its errors, runs every scenario with them, and lays the years out as tables."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.canary_retrospective.config import CanaryConfig
from fishsim.experiments.canary_retrospective.fleet import CANARY_ROW, Season
from fishsim.experiments.canary_retrospective.model import Chance, Model, Year
from fishsim.fisheries.noise import lognormal_errors
from fishsim.fisheries.trawl_fleet import GROUP_CODES, STRATEGY_CODES
from fishsim.plugin import Cost, Frames, Streams

WITHOUT_ERROR = 0
"""The replicate that is the paper's run."""


def tasks(config: CanaryConfig) -> range:
    return range(config.replicates + 1)


def cost(config: CanaryConfig) -> Cost:
    years, assessed = len(config.fleet_years), "data_moderate" in config.scenarios
    steps = assessed * config.data_moderate.draws * len(config.catch_history.contents)
    seconds = 0.04 + years * (3e-3 * len(config.simulated_scenarios) + 6e-3 * assessed + 1.5e-7 * steps)
    return Cost(seconds=seconds, bytes=2e6 + 40 * steps)


def draw_chance(config: CanaryConfig, replicate: int, streams: Streams) -> Chance:
    generator, years = partial(streams.generator, replicate=replicate), len(config.fleet_years)
    if replicate == WITHOUT_ERROR:
        return Chance(generator)
    error = config.assessment_error
    return Chance(
        generator,
        deviations=config.stock.recruitment_sd * generator("recruitment").standard_normal(years),
        errors=lognormal_errors(generator("assessment").standard_normal(years), error.log_sd, error.autocorrelation),
    )


def simulate(config: CanaryConfig, replicate: int, streams: Streams) -> Frames:
    model, chance = Model(config), draw_chance(config, replicate, streams)
    early = model.early_years if replicate == WITHOUT_ERROR else []
    years, strategies, groups = [], [], []
    for scenario in config.simulated_scenarios:
        for year in (*early, *model.run(scenario, chance)):
            keys = {"replicate": replicate, "scenario": scenario, "year": year.year}
            years.append(keys | _year_row(model, year))
            if year.season:
                strategies += [keys | row for row in _strategy_rows(year.season)]
                groups += [keys | row for row in _group_rows(year.season)]
    return {
        "years": pd.DataFrame(years),
        "strategies": pd.DataFrame(strategies),
        "species_groups": pd.DataFrame(groups),
    }


def _year_row(model: Model, year: Year) -> dict[str, Any]:
    biology = model.biology
    depletion = biology.depletion(year.numbers)
    return {
        "biomass": biology.biomass(year.numbers),
        "spawning_biomass": biology.spawning_output(year.numbers),
        "depletion": depletion,
        "tac": year.tac,
        "catch": year.catch,
        "profit": year.season.profit if year.season else np.nan,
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
