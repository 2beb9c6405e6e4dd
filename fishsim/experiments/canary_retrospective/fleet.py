"""The stage that fishes: one year's linear programme, equations 2.17 to 2.19."""

import threading
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.canary_retrospective.config import CanaryConfig
from fishsim.fisheries.trawl_fleet import CANARY, GROUP_CODES, STRATEGY_CODES, canary_per_trip, split_strategies
from fishsim.plugin import InputError, Problem, RunError, number

CANARY_ROW = GROUP_CODES.index(CANARY)
_GROUPS = len(GROUP_CODES)
_MOST_TONNES_PER_TRIP = 1e6


@dataclass(frozen=True)
class Fleet:
    """The fleet in one year. Arrays follow GROUP_CODES, STRATEGY_CODES and `sub_fleets`."""

    year: int
    tonnes_per_trip: np.ndarray
    """Axes: group, strategy."""
    price: np.ndarray
    """$ a tonne. Axes: group, strategy."""
    cost_per_trip: np.ndarray
    trip_days: np.ndarray
    limits: np.ndarray
    """Tonnes of each group; infinite where there is no limit."""
    sub_fleets: list[str]
    capacity: np.ndarray
    open_to: np.ndarray
    """Axes: sub-fleet, strategy."""
    canary_rates: np.ndarray
    """Axes: (intercept, slope), strategy. NaN for a strategy that keeps its recorded rate."""

    @property
    def profit_per_trip(self) -> np.ndarray:
        return (self.tonnes_per_trip * self.price).sum(axis=0) - self.cost_per_trip

    def at_biomass(self, biomass: float) -> "Fleet":
        """Equation 2.16: canary per trip follows the stock."""
        intercept, slope = self.canary_rates
        tonnes, follows = self.tonnes_per_trip.copy(), ~np.isnan(slope)
        with np.errstate(over="ignore"):
            tonnes[CANARY_ROW, follows] = canary_per_trip(intercept[follows], slope[follows], biomass) / 1000
        most = tonnes[CANARY_ROW].max()
        if most > _MOST_TONNES_PER_TRIP:
            found = f"{STRATEGY_CODES[tonnes[CANARY_ROW].argmax()]} would catch {number(most)} t a trip in {self.year}"
            raise InputError(Problem(f"{found}; check that the fit is of kilograms against tonnes", "canary_rates"))
        return replace(self, tonnes_per_trip=tonnes)

    def with_canary_limit(self, tonnes: float) -> "Fleet":
        return replace(self, limits=np.where(np.arange(_GROUPS) == CANARY_ROW, tonnes, self.limits))


@dataclass(frozen=True)
class Season:
    """What a fleet did."""

    fleet: Fleet
    trips: np.ndarray
    """Axes: sub-fleet, strategy."""
    shadow_prices: np.ndarray
    """$ a kilogram, by group: the gain from raising its limit."""

    @property
    def landings(self) -> np.ndarray:
        """Tonnes. Axes: group, strategy."""
        return self.fleet.tonnes_per_trip * self.trips.sum(axis=0)

    @property
    def profit(self) -> float:
        return float(self.fleet.profit_per_trip @ self.trips.sum(axis=0))


def fish(fleet: Fleet) -> Season:
    """The trips that earn most within the limit on each group and the capacity of each sub-fleet."""
    # A column for each strategy of each sub-fleet; a row for each limited group, then one for each sub-fleet's days.
    sub_fleet, strategy = np.nonzero(fleet.open_to)
    limited = np.flatnonzero(np.isfinite(fleet.limits))
    days = (sub_fleet == np.arange(len(fleet.capacity))[:, None]) * fleet.trip_days[strategy]
    use = np.vstack([fleet.tonnes_per_trip[limited][:, strategy], days])
    most = np.concatenate([fleet.limits[limited], fleet.capacity])
    profit = fleet.profit_per_trip[strategy]
    chosen, duals = _maximize(fleet.year, profit, use, most)

    # Where more limits meet than there are kinds of trip, as at a limit of zero, the duals are not unique. The one
    # that is the gain from raising a limit is found just above it.
    binding = most - use @ chosen <= 1e-9 * (1 + most)
    if binding.sum() > np.count_nonzero(chosen > 1e-9):
        for row in np.flatnonzero(duals[: len(limited)]):
            raised = most.copy()
            raised[row] += 1e-4 + 1e-7 * most[row]
            _, duals_above = _maximize(fleet.year, profit, use, raised)
            duals[row] = duals_above[row]

    trips, shadow_prices = np.zeros(fleet.open_to.shape), np.zeros(_GROUPS)
    trips[sub_fleet, strategy], shadow_prices[limited] = chosen, duals[: len(limited)] / 1000
    return Season(fleet, trips, shadow_prices)


def _maximize(year: int, profit: np.ndarray, use: np.ndarray, most: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The trips that earn most while `use` @ trips ≤ `most`, and each row's dual.

    HiGHS is called directly, since SciPy's linprog spends several times as long preparing a programme this small.
    """
    import highspy

    rows, columns = use.shape
    programme = highspy.HighsLp()
    programme.num_row_, programme.num_col_ = rows, columns
    programme.col_cost_ = -profit
    programme.col_lower_, programme.col_upper_ = [0.0] * columns, [np.inf] * columns
    programme.row_lower_, programme.row_upper_ = [-np.inf] * rows, most.tolist()
    column, row = np.nonzero(use.T)
    matrix = programme.a_matrix_
    matrix.start_ = column.searchsorted(np.arange(columns + 1)).tolist()
    matrix.index_, matrix.value_ = row.tolist(), use[row, column].tolist()

    solver = _solver(threading.get_ident())
    solver.passModel(programme)  # which forgets the last solution, so that no year depends on what ran before
    solver.run()
    status = solver.getModelStatus()
    if status != highspy.HighsModelStatus.kOptimal:
        reason = solver.modelStatusToString(status)
        raise RunError(f"the fleet's linear programme for {year} was not solved: {reason}")
    solution = solver.getSolution()
    duals = np.maximum(np.negative(solution.row_dual), 0.0) + 0.0  # + 0.0 turns −0 into 0
    return np.maximum(solution.col_value, 0), duals


@cache
def _solver(thread: int) -> Any:
    """One to a thread, since making it takes as long as solving."""
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("presolve", "off")
    solver.setOptionValue("solver", "simplex")
    return solver


def build_fleets(config: CanaryConfig) -> list[Fleet]:
    """One for each of the fleet's years, with canary as recorded and not yet limited."""
    years = config.fleet_years
    axes = {"year": years, "species_group": GROUP_CODES, "strategy": STRATEGY_CODES}

    def grid(frame: pd.DataFrame, column: str, absent: float) -> np.ndarray:
        """A column as an array over those of the axes that its table has. Rows of other years are left out."""
        own = {name: labels for name, labels in axes.items() if name in frame}
        places = np.array([pd.Index(labels).get_indexer(frame[name]) for name, labels in own.items()])
        wanted = (places >= 0).all(axis=0)
        values = np.full([len(labels) for labels in own.values()], absent)
        values[tuple(places[:, wanted])] = frame[column].to_numpy(float)[wanted]
        return values

    landings, strategies = config.landings.frame, config.strategies.frame
    tonnes, price = grid(landings, "kg_per_trip", 0.0) / 1000, 1000 * grid(landings, "price", np.nan)
    cost, days = grid(strategies, "cost_per_trip", 0.0), grid(strategies, "trip_days", 0.0)
    limits = grid(config.limits.frame, "limit", np.inf)
    rates = np.array([grid(config.canary_rates.frame, column, np.nan) for column in ("intercept", "slope")])
    members: dict[int, list[tuple[str, float, list[bool]]]] = {year: [] for year in years}
    for row in config.sub_fleets.frame.itertuples():
        codes = split_strategies(row.strategies)
        if row.year in years:
            members[row.year].append((row.sub_fleet, row.capacity, [code in codes for code in STRATEGY_CODES]))

    fleets = []
    for index, year in enumerate(years):
        names, capacity, open_to = zip(*members[year], strict=True)
        fleets.append(
            Fleet(
                year=year,
                tonnes_per_trip=tonnes[index],
                price=_priced(price[index]),
                cost_per_trip=cost[index],
                trip_days=days[index],
                limits=limits[index],
                sub_fleets=list(names),
                capacity=np.array(capacity),
                open_to=np.array(open_to),
                canary_rates=rates,
            )
        )
    return fleets


def _priced(price: np.ndarray) -> np.ndarray:
    """A strategy that landed no canary may catch some under equation 2.16. It gets the other strategies' mean price."""
    known = ~np.isnan(price)
    mean = np.where(known, price, 0).sum(axis=1) / np.maximum(known.sum(axis=1), 1)
    return np.where(known, price, mean[:, None])
