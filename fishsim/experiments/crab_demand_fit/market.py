"""From records of sales to the periods that the fit can use, and why a table cannot be fitted."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from fishsim.fisheries.crab_market import CATEGORIES, SEASON_OF_MONTH, SEASONS
from fishsim.plugin import Problem, Table, count, listing

Period = Literal["date", "week", "month"]

FEWEST_PERIODS = 24
"""An equation has nine coefficients, and the covariance of the errors has ten more."""
FEWEST_IN_A_SEASON = 3
_FREQUENCIES = {"date": "D", "week": "W", "month": "M"}
_MOST_ROWS_NAMED = 10
_TOO_FEW = "too few periods have sales of all five categories"


def periods_of(sales: pd.DataFrame, period: Period) -> pd.Series:
    return sales["date"].dt.to_period(_FREQUENCIES[period])


@dataclass(frozen=True)
class Market:
    """The periods in which every category was sold, in order. Axes: period, category."""

    log_quantity: np.ndarray
    shares: np.ndarray
    season: np.ndarray
    unsold: pd.DataFrame
    """The other periods, by first day: true for each category that has no sales."""

    @classmethod
    def from_sales(cls, sales: pd.DataFrame, period: Period) -> Self:
        sums = (
            sales.assign(revenue=sales["quantity"] * sales["price"])
            .groupby([periods_of(sales, period), "category"])[["quantity", "revenue"]]
            .sum()
        )
        quantity, revenue = (sums[name].unstack().reindex(columns=CATEGORIES).fillna(0) for name in sums)
        whole = (quantity > 0).all(axis=1).to_numpy()
        first_day = quantity.index.start_time
        spent = revenue.to_numpy(float)[whole]
        return cls(
            log_quantity=np.log(quantity.to_numpy(float)[whole]),
            shares=spent / spent.sum(axis=1, keepdims=True),
            season=SEASON_OF_MONTH[first_day[whole].month - 1],
            unsold=(quantity == 0).set_axis(first_day)[~whole],
        )

    def __len__(self) -> int:
        return len(self.season)

    def regressors(self, log_index: np.ndarray | float) -> np.ndarray:
        """Those of equation 4: a constant, ln Q, spring, summer and each ln q. Axes: period, term."""
        ones = np.ones(len(self))
        return np.column_stack([ones, ones * log_index, self.season == 0, self.season == 1, self.log_quantity])

    @property
    def typical_log_quantity(self) -> np.ndarray:
        """Each season's mean, where its flexibilities are taken. Axes: season, category."""
        return np.array([self.log_quantity[self.season == one].mean(axis=0) for one in range(len(SEASONS))])

    @property
    def zero_quantities(self) -> str:
        """Such as 'no male_2 in 3 and no mixed in 1'."""
        return listing(f"no {name} in {periods:,}" for name, periods in self.unsold.sum().items() if periods)


def problems(table: Table, period: Period) -> Iterator[Problem]:
    sales = table.frame
    unpriced = np.flatnonzero((sales["quantity"] > 0) & ~(sales["price"] > 0)).tolist()
    for row in unpriced[:_MOST_ROWS_NAMED]:
        found = "0" if sales["price"].iloc[row] == 0 else "nothing"
        yield table.problem(f"found {found}, but crab were sold; give their price", row, "price")
    if more := len(unpriced[_MOST_ROWS_NAMED:]):
        yield table.problem(f"the price is 0 or missing in {count(more, 'more row')}")
    if not unpriced and (fault := _fault(Market.from_sales(sales, period))):
        yield table.problem(fault)


def _fault(market: Market) -> str:
    remedy = "add records"
    if len(market.unsold):
        remedy += (
            f", or try a longer `period`: zero quantities leave out {count(len(market.unsold), 'period')} "
            f"({market.zero_quantities})"
        )
    if len(market) < FEWEST_PERIODS:
        return f"{_TOO_FEW}: {len(market)}, and a fit needs {FEWEST_PERIODS}; {remedy}"
    periods = np.bincount(market.season, minlength=len(SEASONS))
    if thin := [f"{many} in {name}" for name, many in zip(SEASONS, periods, strict=True) if many < FEWEST_IN_A_SEASON]:
        return f"{_TOO_FEW}: {listing(thin)}, and each season needs {FEWEST_IN_A_SEASON}; {remedy}"
    departures = market.log_quantity - market.typical_log_quantity[market.season]
    _, spreads, directions = np.linalg.svd(departures / np.sqrt(len(market)), full_matrices=False)
    # The categories that take part in some mix of quantities that never varies.
    in_step = (abs(directions[spreads < 1e-4]) > 0.01).any(axis=0)
    if names := np.compress(in_step, CATEGORIES).tolist():
        return (
            f"within each season, the quantity of {listing(names)} is constant or moves in step with another, so its "
            "effect on prices cannot be estimated; add periods in which it varies on its own"
        )
    if names := np.compress(np.ptp(market.shares, axis=0) < 1e-9, CATEGORIES).tolist():
        return f"the share of spending on {listing(names)} is constant; check that price is per pound"
    return ""
