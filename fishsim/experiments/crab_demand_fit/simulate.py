"""The one task: fits the system, and lays it out as tables."""

import numpy as np
import pandas as pd

from fishsim.experiments.crab_demand_fit.config import DemandConfig
from fishsim.experiments.crab_demand_fit.market import Market, periods_of
from fishsim.experiments.crab_demand_fit.model import STARTS, best_of, iterate
from fishsim.fisheries.crab_market import CATEGORIES, SEASONS, DemandSystem, coefficient_frame, flexibility_frame
from fishsim.plugin import Cost, Frames, RunError, Streams, listing

SENSITIVITY_DRAWS = 16
"""The only range has two values. The uncertainty of the data is in the fit's own standard errors."""
_EVERY_SEASON = np.arange(len(SEASONS))


def cost(config: DemandConfig) -> Cost:
    sales = config.data.frame
    periods = periods_of(sales, config.period).nunique()
    return Cost(seconds=0.2 + 3e-3 * periods, bytes=8e3 * periods + 200 * len(sales))


def simulate(config: DemandConfig, task: int, streams: Streams) -> Frames:
    market = Market.from_sales(config.data.frame, config.period)
    dropped = CATEGORIES.index(config.dropped_equation)
    fits = [iterate(market, beta, dropped, config.most_iterations) for beta in STARTS]
    fit, typical = best_of(fits), market.typical_log_quantity

    def flexibilities(system: DemandSystem) -> np.ndarray:
        return system.flexibilities(typical, _EVERY_SEASON, printed=config.formulas == "printed")

    seasons = _by_category(
        {"season": SEASONS, "periods": np.bincount(market.season)},
        quantity=np.exp(typical),
        share=fit.system.shares(typical, _EVERY_SEASON),
    )
    if len(negative := seasons[seasons["share"] <= 0]):
        raise RunError(
            f"The fit gives a negative price for {listing(negative['category'] + ' in ' + negative['season'])} at the "
            "season's mean quantities, so it has no flexibilities there. Check those records."
        )
    return {
        "flexibilities": flexibility_frame(*fit.with_errors(flexibilities), demonstration=config.simulated),
        "coefficients": coefficient_frame(*fit.with_errors(lambda system: system.coefficients)),
        "seasons": seasons,
        "shares": _by_category(
            {"period": np.arange(len(market)), "season": np.take(SEASONS, market.season)},
            share=market.shares,
            fitted_share=fit.system.shares(market.log_quantity, market.season),
        ),
        "starts": pd.DataFrame(
            {
                "start": start,
                "converged": one.converged,
                "iterations": one.iterations,
                "log_likelihood": one.log_likelihood,
                "flexibility_gap": abs(flexibilities(one.system) - flexibilities(fit.system)).max(),
            }
            for start, one in enumerate(fits)
        ),
    }


def _by_category(rows: dict[str, object], **columns: np.ndarray) -> pd.DataFrame:
    """Arrays with the axes row and category, as one row to a value."""
    keys = pd.DataFrame(rows).merge(pd.DataFrame({"category": CATEGORIES}), how="cross")
    return keys.assign(**{name: values.ravel() for name, values in columns.items()})
