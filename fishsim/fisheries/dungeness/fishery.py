"""Lays a config, and the rules of a season, out as the arrays that the kernel steps through."""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fishsim.fisheries.dungeness.config import ModelConfig
from fishsim.fisheries.dungeness.tables import WEEKS, columns_of
from fishsim.tables import Table

FIXED, ON_REVENUE, ON_RATIO = range(3)
"""The parts of a linear predictor, FIXED + ON_REVENUE·r + ON_RATIO/max(r, floor), where r is crab revenue per vessel.

ON_RATIO is Σ coefficient × other fishery's revenue × share of vessels in it."""

Terms = dict[str, float]
"""One group's estimates, by term."""


class Fishery(NamedTuple):
    """The fleet and its market. Weeks count from 0."""

    price: np.ndarray
    """$ a pound. Axis: week."""
    vessels: np.ndarray
    """At the start. Axis: fleet."""
    weeks_present: np.ndarray
    """Everyone has left after this many weeks. Axis: fleet."""
    pots_per_trip: np.ndarray
    """Axes: week, fleet."""
    cost_per_trip: np.ndarray
    """$, with bait. Axes: week, fleet."""
    lines_per_vessel: np.ndarray
    """Axes: week, fleet."""
    landing_limit: np.ndarray
    """Pounds a vessel, or infinity. Axis: week."""
    log_trip_rate: np.ndarray
    """Axes: week, fleet, part of the predictor. Likewise the two logits."""
    zero_logit: np.ndarray
    exit_logit: np.ndarray
    most_trips: float
    revenue_floor: float


class PriceResponse(NamedTuple):
    """A week's price is the fishery's × (catch ÷ reference catch)^flexibility."""

    flexibility: np.ndarray
    """Axis: population."""
    reference_catch: np.ndarray
    """Pounds. Axes: season, week, population."""


def build_fishery(config: ModelConfig) -> Fishery:
    """The paper's average season: it opens in week 1, and its structural zeros stand for the late openings.

    Args:
        config: The model's keys and tables.
    """
    fleets, prices = columns_of(config.fleets), columns_of(config.prices)

    def every_week(column: str) -> np.ndarray:
        return np.tile(np.array(fleets[column], float), (WEEKS, 1))

    log_trip_rate = _predictor(config, terms_by_group(config.trips, "count"), lag=1)
    log_trip_rate[:, :, FIXED] += config.trip_offset
    landing_limit = np.full(WEEKS, np.inf)
    if config.summer_limit is not None:
        landing_limit[config.summer_limit_week - 1 :] = config.summer_limit
    pots_per_trip = every_week("pots_per_trip")
    return Fishery(
        price=np.interp(np.arange(1, WEEKS + 1), prices["week"], prices["price"]),
        vessels=np.array(fleets["vessels"], float),
        weeks_present=np.array(fleets["last_week"], np.int64),
        pots_per_trip=pots_per_trip,
        cost_per_trip=every_week("cost_per_trip") + config.cost_per_pot * pots_per_trip,
        lines_per_vessel=every_week("tier"),  # one line to a pot
        landing_limit=landing_limit,
        log_trip_rate=log_trip_rate,
        zero_logit=_predictor(config, terms_by_group(config.trips, "inflation"), lag=1),
        exit_logit=_predictor(config, terms_by_group(config.exit_hazard), lag=0),
        most_trips=config.most_trips,
        revenue_floor=config.revenue_floor,
    )


def opening_in(fishery: Fishery, week: int, averaged_weeks: int) -> Fishery:
    """One season with a known opening, in place of the average season.

    The trip model's week terms describe the race after an opening, so they move with it. All else follows the year.

    Args:
        fishery: The average season.
        week: The first open week, from 1.
        averaged_weeks: The first weeks, whose structural zeros stand for late openings. They are dropped.
    """
    delay = week - 1
    log_trip_rate, zero_logit = fishery.log_trip_rate.copy(), fishery.zero_logit.copy()
    zero_logit[:averaged_weeks, :, FIXED] = -np.inf
    for predictor in (log_trip_rate, zero_logit):
        predictor[:, :, FIXED] = np.roll(predictor[:, :, FIXED], delay, axis=0)
        predictor[delay, :, ON_RATIO] = 0  # as in week 1, there is no last week's crab revenue to compare with
    exit_logit = fishery.exit_logit.copy()
    exit_logit[:delay, :, FIXED] = -np.inf
    return fishery._replace(log_trip_rate=log_trip_rate, zero_logit=zero_logit, exit_logit=exit_logit)


def with_pot_limit(fishery: Fishery, week: int, share: float, elasticity: float, cost_per_pot: float) -> Fishery:
    """Fewer pots in the water, and so fewer pulled on a trip and less bait.

    Args:
        fishery: The season without the limit.
        week: The first week of the limit, from 1.
        share: The share of its pots that a vessel may still set.
        elasticity: Pots per trip fall to share^elasticity. Below 1, crews pull the remaining pots more often.
        cost_per_pot: Bait, in $ a pot pulled.
    """
    shares = np.ones((WEEKS, 1))
    shares[week - 1 :] = share
    pots_per_trip = fishery.pots_per_trip * shares**elasticity
    log_trip_rate = fishery.log_trip_rate.copy()
    if share == 0:  # with no pots, nobody goes out
        log_trip_rate[week - 1 :, :, FIXED] = -np.inf
    return fishery._replace(
        log_trip_rate=log_trip_rate,
        pots_per_trip=pots_per_trip,
        cost_per_trip=fishery.cost_per_trip - cost_per_pot * (fishery.pots_per_trip - pots_per_trip),
        lines_per_vessel=fishery.lines_per_vessel * shares,
    )


@lru_cache(maxsize=16)
def terms_by_group(coefficients: Table, part: str | None = None) -> dict[str, Terms]:
    """A table of coefficients as a mapping, which callers must not change.

    Args:
        coefficients: The table exit_hazard or trips.
        part: For trips, "count" or "inflation".
    """
    columns = columns_of(coefficients)
    parts = columns.get("part", [None] * len(columns["group"]))
    groups: dict[str, Terms] = defaultdict(dict)
    for group, own_part, term, estimate in zip(
        columns["group"], parts, columns["term"], columns["estimate"], strict=True
    ):
        if own_part == part:
            groups[group][term] = estimate
    return dict(groups)


_WEEK_TERMS = [f"week_{week}" for week in range(1, WEEKS + 1)]


def _week_terms(terms: Terms) -> np.ndarray:
    """A week with neither a term of its own nor a constant gets −∞: no trips, no exits or no structural zeros."""
    no_term = 0.0 if "constant" in terms else -np.inf
    return np.array([terms.get(name, no_term) for name in _WEEK_TERMS])


def _predictor(config: ModelConfig, terms_of: dict[str, Terms], lag: int) -> np.ndarray:
    """Axes: week, fleet, part. With a `lag` of 1 it reads last week's revenues."""
    fleets, others = columns_of(config.fleets), columns_of(config.other_fisheries)
    predictor = np.zeros((WEEKS, len(fleets["group"]), 3))
    by_week = {group: _week_terms(terms_of.get(group, {})) for group in set(fleets["group"])}
    for fleet, (group, tier) in enumerate(zip(fleets["group"], fleets["tier"], strict=True)):
        terms = terms_of.get(group, {})
        level = terms.get("constant", 0) + terms.get(f"tier_{tier}", 0) + terms.get("fuel_price", 0) * config.fuel_price
        predictor[:, fleet, FIXED] = by_week[group] + level
        predictor[:, fleet, ON_REVENUE] = terms.get("lagged_revenue" if lag else "revenue", 0)
        for row, fishery in enumerate(others["fishery"]):
            if others["group"][row] == group:
                weeks = slice(others["first_week"][row] - 1 + lag, others["last_week"][row] + lag)
                elsewhere = others["revenue"][row] * others["share"][row]
                predictor[weeks, fleet, ON_RATIO] += terms.get(f"ratio_{fishery}", 0) * elsewhere
    return predictor
