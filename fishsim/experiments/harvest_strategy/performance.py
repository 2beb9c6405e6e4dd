"""What a projection earns and risks: by year, and as each replicate's statistics over a period."""

import numpy as np

from fishsim.experiments.harvest_strategy.config import HarvestConfig, Period
from fishsim.experiments.harvest_strategy.loop import Projection
from fishsim.experiments.harvest_strategy.start import Start

PERIODS: dict[Period, slice] = {"all": slice(None), "first_10": slice(10), "last_10": slice(-10, None)}
_ROUNDING = 1e-9
"""A stock that is held exactly at a reference point is on its safe side."""


def by_year(config: HarvestConfig, start: Start, projection: Projection) -> dict[str, np.ndarray]:
    """Axes: year, replicate."""
    fishery, economics, at_msy = start.fishery, config.economics, start.at_msy
    landed_at_msy = (at_msy.numbers * fishery.share_caught(fishery.rate_at_msy) * start.landed_weight).sum()
    revenue_at_msy = 1000 * economics.price * landed_at_msy
    # Price = price at MSY × (landings/landings at MSY)^−flexibility. Revenue is written so that a closure gives zero.
    revenue = revenue_at_msy * (projection.landings / max(landed_at_msy, 1e-300)) ** (1 - economics.flexibility)
    cost_per_f = economics.cost_per_f
    if cost_per_f is None:
        cost_per_f = economics.cost_share * revenue_at_msy / fishery.rate_at_msy
    return {
        "depletion": projection.depletion,
        "advice": projection.advice,
        "catch": projection.catch,
        "landings": projection.landings,
        "f": projection.rate,
        "relative_spawning": projection.depletion / at_msy.depletion,
        "relative_f": projection.rate / fishery.rate_at_msy,
        "revenue": revenue,
        "profit": revenue - cost_per_f * projection.rate,
        "below_limit": projection.depletion < config.risk.limit * (1 - _ROUNDING),
        "short": projection.short,
        "advice_failed": projection.failed,
    }


def statistics(yearly: dict[str, np.ndarray], period: Period, discount_rate: float) -> dict[str, np.ndarray]:
    """Axis: replicate."""
    discount = (1 + discount_rate) ** -np.arange(len(yearly["catch"]))[PERIODS[period]]
    # Each replicate's years lie together, so that their sums do not depend on how many replicates there are.
    years = {name: np.ascontiguousarray(values[PERIODS[period]].T) for name, values in yearly.items()}
    catch, spawning = years["catch"], years["relative_spawning"]
    under_fmsy = years["relative_f"] <= 1 + _ROUNDING
    total = catch.sum(axis=1)
    changes = np.abs(np.diff(catch, axis=1)).sum(axis=1)
    return {
        "mean_catch": catch.mean(axis=1),
        "catch_variability": np.divide(changes, total, out=np.zeros_like(total), where=total > 0),
        "mean_depletion": years["depletion"].mean(axis=1),
        "above_half_sb_msy": (spawning > 0.5).mean(axis=1),
        "under_fmsy": under_fmsy.mean(axis=1),
        "kobe_green": (under_fmsy & (spawning >= 1 - _ROUNDING)).mean(axis=1),
        "risk_1": years["below_limit"].mean(axis=1),
        "risk_2": years["below_limit"].any(axis=1).astype(float),
        "years_closed": (years["advice"] == 0).sum(axis=1),
        "years_short": years["short"].sum(axis=1),
        "years_failed": years["advice_failed"].sum(axis=1),
        "revenue": years["revenue"].mean(axis=1),
        "profit": years["profit"].mean(axis=1),
        "present_value": (years["profit"] * discount).sum(axis=1),
    }
