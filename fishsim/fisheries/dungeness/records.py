"""The arrays that the kernel fills in."""

from functools import reduce
from typing import NamedTuple

import numpy as np

WEEKLY = ("sub_legal", "legal", "soft_shell", "catch", "trips", "vessels", "profit", "lines")
"""What is kept of each week: the three cohorts at its end, and its fishing. Pounds, numbers and dollars."""
CATCH, TRIPS, VESSELS, PROFIT, LINES = range(3, len(WEEKLY))


class Fleets(NamedTuple):
    """The current week."""

    vessels: np.ndarray
    """Still in the fishery. Axes: fleet, population."""
    trips: np.ndarray
    """Per vessel. Axes: fleet, population."""
    revenue: np.ndarray
    """$ per vessel, in the last open week. Axes: fleet, population."""
    pots: np.ndarray
    """Pulled by all. Axis: population."""
    deaths: np.ndarray
    """Pounds killed by fishing. Axes: cohort, population."""
    rates: np.ndarray
    """Room for a step's own working: flat, with a place for each fleet in each population. Likewise the odds."""
    odds: np.ndarray


class Records(NamedTuple):
    """Each season's totals."""

    start_biomass: np.ndarray
    """Pounds of legal crab. Axes: season, population."""
    trips: np.ndarray
    """Axes: season, population."""
    profit: np.ndarray
    """$. Axes: season, fleet, population."""
    deaths: np.ndarray
    """Pounds killed by fishing: for legal crab, the catch. Axes: season, cohort, population."""
    forgone: np.ndarray
    """What natural mortality would have left of those deaths by the season's end. Axes as for deaths."""
    weekly: np.ndarray
    """The course of some neighbouring populations. Axes: season, week, WEEKLY, watched population."""
    watched: int
    """The first of those."""

    def after(self, burn_in: int) -> "Records":
        """Without the first `burn_in` seasons."""
        return self._replace(**{name: getattr(self, name)[burn_in:] for name in self._fields if name != "watched"})

    def total_profit(self) -> np.ndarray:
        """$. Axes: season, population. Fleets are added in order: NumPy would round a lone population's otherwise."""
        return reduce(np.add, self.profit.swapaxes(0, 1))
