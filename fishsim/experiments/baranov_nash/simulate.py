"""One method's season, laid out as tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.baranov_nash.config import RULES, AllocationConfig, Method
from fishsim.experiments.baranov_nash.fishery import build_fishery
from fishsim.experiments.baranov_nash.model import season
from fishsim.plugin import Cost, Frames, Streams


def tasks(config: AllocationConfig) -> Sequence[Method]:
    return config.methods


def cost(config: AllocationConfig) -> Cost:
    """Catch limits bring a search from many starts."""
    fleets, areas, species = len(config.fleets), len(config.areas), len(config.species)
    catch_limits = sum(len(fleet.catch_limit) for fleet in config.fleets.values())
    size = 2 * fleets + catch_limits
    solve = 2e-4 + 1e-8 * areas * fleets * (size**2 + 20 * fleets * species)
    search = 1 if not catch_limits else 100 if "sole_owner" in config.methods else 5
    catch_rows = config.weeks * fleets * areas * species
    return Cost(
        seconds=config.weeks * solve * search + 1e-6 * catch_rows,
        bytes=200 * catch_rows + 2000 * config.weeks + 8 * size * (size + areas * fleets),
    )


def simulate(config: AllocationConfig, method: Method, streams: Streams) -> Frames:
    fishery = build_fishery(config)
    weeks = season(fishery, method)
    fleets, areas, species = {"fleet": list(config.fleets)}, {"area": config.areas}, {"species": list(config.species)}

    def tidy(axes: dict[str, Any], **fields: str) -> pd.DataFrame:
        """These fields of every week, with one row to a value."""
        keys = {"method": [method], "week": range(1, config.weeks + 1)} | axes
        frame = pd.MultiIndex.from_product(keys.values(), names=list(keys)).to_frame(index=False)
        return frame.assign(
            **{name: np.ravel([getattr(one, field) for one in weeks]) for name, field in fields.items()}
        )

    tables = {
        "effort": tidy(fleets | areas, effort="effort", net_revenue="net_revenue"),
        "catch": tidy(fleets | areas | species, catch="catch"),
        "biomass": tidy(areas | species, biomass="end_biomass"),
    }
    if method in RULES:
        return tables
    on_effort = tidy(fleets | {"limit": ["effort"]}, shadow_price="effort_shadow_price")
    on_catch = tidy(fleets | {"limit": ["catch"]} | species, shadow_price="catch_shadow_price")
    limited = [
        frame[np.tile(np.isfinite(limits).ravel(), config.weeks)]
        for frame, limits in ((on_effort, fishery.effort_limit), (on_catch, fishery.catch_limit))
    ]
    return tables | {
        "convergence": tidy({}, residual="residual", converged="converged"),
        "shadow_prices": pd.concat(limited).sort_values("week", kind="stable"),
    }
