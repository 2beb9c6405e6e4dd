"""One method's season, laid out as tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.baranov_nash.config import AllocationConfig
from fishsim.experiments.baranov_nash.fishery import build_fishery
from fishsim.experiments.baranov_nash.keys import RULES, Method
from fishsim.experiments.baranov_nash.model import season
from fishsim.plugin import Cost, Frames, Streams, tidy


def tasks(config: AllocationConfig) -> Sequence[Method]:
    return config.methods


def cost(config: AllocationConfig) -> Cost:
    """Catch limits bring a search from many starts."""
    fleets, areas, species = len(config.fleets), len(config.areas), len(config.species)
    catch_limits = sum(len(fleet.catch_limit) for fleet in config.fleets.values())
    size = 2 * fleets + catch_limits
    solve = 2e-4 + 1e-8 * areas * fleets * (size**2 + 20 * fleets * species)
    search = 1
    if catch_limits:
        search = 100 if "sole_owner" in config.methods else 5
    catch_rows = config.weeks * fleets * areas * species
    return Cost(
        seconds=config.weeks * solve * search + 1e-6 * catch_rows,
        bytes=200 * catch_rows + 2000 * config.weeks + 8 * size * (size + areas * fleets),
    )


def simulate(config: AllocationConfig, method: Method, streams: Streams) -> Frames:
    fishery = build_fishery(config)
    weeks = season(fishery, method)
    fleets, areas, species = {"fleet": list(config.fleets)}, {"area": config.areas}, {"species": list(config.species)}

    def weekly(axes: dict[str, Any], **fields: str) -> pd.DataFrame:
        """These fields of every week, with one row to a value."""
        columns = {name: np.array([getattr(week, field) for week in weeks]) for name, field in fields.items()}
        return tidy({"method": [method], "week": range(1, config.weeks + 1)} | axes, columns)

    def limited(prices: pd.DataFrame, limits: np.ndarray) -> pd.DataFrame:
        """The rows of the limits that exist."""
        return prices[np.tile(np.isfinite(limits).ravel(), config.weeks)]

    tables = {
        "effort": weekly(fleets | areas, effort="effort", net_revenue="net_revenue"),
        "catch": weekly(fleets | areas | species, catch="catch"),
        "biomass": weekly(areas | species, biomass="end_biomass"),
    }
    if method in RULES:
        return tables
    on_effort = weekly(fleets | {"limit": ["effort"]}, shadow_price="effort_shadow_price")
    on_catch = weekly(fleets | {"limit": ["catch"]} | species, shadow_price="catch_shadow_price")
    prices = pd.concat([limited(on_effort, fishery.effort_limit), limited(on_catch, fishery.catch_limit)])
    return tables | {
        "convergence": weekly({}, residual="residual", converged="converged"),
        "shadow_prices": prices.sort_values("week", kind="stable"),
    }
