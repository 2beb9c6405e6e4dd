"""Writes the simulated sales that crab_demand_fit reads by default, configs/data/blue_crab_sales_simulated.csv.

The dealer survey behind Huang et al. 2015 is not public. These sales have its layout, April to November of 14 years,
and follow its Table A.1.

Usage: python -m tools.simulated_crab_sales
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from fishsim.core.streams import Streams
from fishsim.experiments.crab_demand_fit.config import SIMULATED
from fishsim.fisheries.crab_market import (
    CATEGORIES,
    COEFFICIENTS,
    PUBLISHED_COEFFICIENTS,
    SEASON_OF_MONTH,
    DemandSystem,
)

LOG_QUANTITY = 12, 14.5
LEAST_SHARE = 0.04
MEAN_PRICE = 1.5
"""Dollars a pound. The fit sees only shares, so this sets the level of prices and nothing else."""


@cache
def true_system() -> DemandSystem:
    """Table A.1, with its rounding error taken up by the first equation."""
    published = DemandSystem.from_frame(COEFFICIENTS.read(PUBLISHED_COEFFICIENTS).frame)
    return DemandSystem.adding_up(published.coefficients[1:], 0)


def simulate_sales(generator: np.random.Generator, years: int = 14, noise: float = 0.005) -> pd.DataFrame:
    """The default noise in a share gives β errors of about the size of the paper's."""
    system = true_system()
    months = pd.date_range("1994-01-01", periods=12 * years, freq="MS")
    months = months[months.month.isin(range(4, 12))]
    season = SEASON_OF_MONTH[months.month - 1]
    quantity = np.empty((len(months), len(CATEGORIES)))
    again = np.ones(len(months), dtype=bool)
    while again.any():  # the system is linear in ln q, so some mixes of quantities would have a negative price
        quantity[again] = np.exp(generator.uniform(*LOG_QUANTITY, quantity[again].shape)).round()
        shares = system.shares(np.log(quantity), season)
        again = shares.min(axis=1) < LEAST_SHARE
    errors = generator.normal(0, noise, shares.shape)
    shares += errors - errors.mean(axis=1, keepdims=True)
    price = shares * MEAN_PRICE * quantity.sum(axis=1, keepdims=True) / quantity
    rows = pd.MultiIndex.from_product([months, CATEGORIES], names=["date", "category"])
    return pd.DataFrame({"quantity": quantity.astype(int).ravel(), "price": price.ravel()}, rows).reset_index()


def default_text() -> str:
    return simulate_sales(Streams(1).generator("sales")).to_csv(index=False, float_format="%.4f", lineterminator="\n")


if __name__ == "__main__":
    Path(SIMULATED.path).write_text(default_text(), encoding="utf-8", newline="\n")
