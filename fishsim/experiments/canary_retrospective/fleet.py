"""The stage that fishes: one year's linear programme, equations 2.17 to 2.19."""

from dataclasses import dataclass, replace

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
        if (most := tonnes[CANARY_ROW].max()) > _MOST_TONNES_PER_TRIP:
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
            raised = most + (np.arange(len(most)) == row) * (1e-4 + 1e-7 * most)
            duals[row] = _maximize(fleet.year, profit, use, raised)[1][row]

    trips, shadow_prices = np.zeros(fleet.open_to.shape), np.zeros(_GROUPS)
    trips[sub_fleet, strategy], shadow_prices[limited] = chosen, duals[: len(limited)] / 1000
    return Season(fleet, trips, shadow_prices)


def _maximize(year: int, profit: np.ndarray, use: np.ndarray, most: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    from scipy.optimize import linprog

    solved = linprog(-profit, use, most, method="highs-ds", options={"presolve": False})
    if not solved.success:
        raise RunError(f"the fleet's linear programme for {year} was not solved: {solved.message}")
    return np.maximum(solved.x, 0), np.maximum(-solved.ineqlin.marginals, 0.0) + 0.0  # + 0.0 turns −0 into 0


def build_fleets(config: CanaryConfig) -> list[Fleet]:
    """One for each of the fleet's years, with canary as recorded and not yet limited."""
    years = config.fleet_years
    axes = {"year": years, "species_group": GROUP_CODES, "strategy": STRATEGY_CODES}

    def grid(frame: pd.DataFrame, column: str, absent: float) -> np.ndarray:
        own = {name: labels for name, labels in axes.items() if name in frame}
        places = np.array([pd.Index(labels).get_indexer(frame[name]) for name, labels in own.items()])
        values, wanted = np.full([len(labels) for labels in own.values()], absent), (places >= 0).all(axis=0)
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
        members.get(row.year, []).append((row.sub_fleet, row.capacity, [code in codes for code in STRATEGY_CODES]))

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
