"""Every group's models. They take most of the time, so the cells of a sweep over the biology or the pots share them."""

from dataclasses import dataclass, field
from functools import lru_cache

import pandas as pd
from scipy import special

from fishsim.experiments.dungeness_fleet_fit import aggregates
from fishsim.experiments.dungeness_fleet_fit.behaviour import Equation, TripModel, fit_exits, fit_trips
from fishsim.experiments.dungeness_fleet_fit.config import FleetFitConfig
from fishsim.experiments.dungeness_fleet_fit.panel import Panels
from fishsim.experiments.dungeness_fleet_fit.tickets import read_tickets
from fishsim.plugin import Table

LATER_KEYS = ("pots_per_trip", "natural_mortality", "handling_mortality", "moult", "moult_schedule")
"""The keys that only the predicted pots and the calibration read."""
_ROUNDS = 4
"""Each carries the feedback from revenue to trips one week further."""


@dataclass(frozen=True)
class GroupFit:
    exits: Equation
    trips: TripModel
    typical: pd.DataFrame
    """The panel that section 4.4 predicts from."""
    simulated_trips: float
    """Roughly what dungeness_closure will give, over all seasons."""


@dataclass(frozen=True)
class _Question:
    """Equal for configs that differ only in LATER_KEYS."""

    values: tuple[str, ...]
    config: FleetFitConfig = field(compare=False)


def fit_groups(config: FleetFitConfig) -> tuple[Panels, dict[str, GroupFit]]:
    """Callers must not change what they are given."""
    values = [
        value.digest if isinstance(value, Table) else repr(value) for key, value in config if key not in LATER_KEYS
    ]
    return _answer(_Question(tuple(values), config))


@lru_cache(maxsize=1)
def _answer(question: _Question) -> tuple[Panels, dict[str, GroupFit]]:
    config = question.config
    panels, fits = Panels(config, read_tickets(config)), {}
    for group in sorted(panels.records.vessels["group"].unique()):
        observed, typical = panels.observed(group), panels.typical(group)
        exits, trips = fit_exits(observed, config, group), fit_trips(observed, config, group)
        fits[group] = GroupFit(exits, trips, typical, _simulated_trips(panels, group, typical, exits, trips))
    return panels, fits


def _simulated_trips(panels: Panels, group: str, panel: pd.DataFrame, exits: Equation, trips: TripModel) -> float:
    """In dungeness_closure a vessel earns its mean trips' worth, idle weeks included."""
    expected = trips.expected_trips(panel)
    per_trip = panel["revenue"].to_numpy() * special.exprel(-expected)  # one that delivers makes λ/(1 − e^−λ) trips
    for _ in range(_ROUNDS):
        panel = panels.averaged(group, per_trip * expected)
        expected = trips.expected_trips(panel)
    return aggregates.remaining(panel, exits) @ expected
