"""A season under one method: the two rules of thumb, and the weekly loop (section 3.3)."""

from typing import NamedTuple

import numpy as np

from fishsim.experiments.baranov_nash.fishery import Fishery
from fishsim.experiments.baranov_nash.keys import Method
from fishsim.fisheries.allocation._interface import Allocation, allocate
from fishsim.fisheries.allocation._period import Period
from fishsim.fisheries.baranov import catch_per_effort, scale_to_catch_limits
from fishsim.plugin import refuse

DAYS = 7


class Fishing(NamedTuple):
    """What a rule of thumb gives, with the axes of an Allocation."""

    effort: np.ndarray
    catch: np.ndarray
    net_revenue: np.ndarray
    end_biomass: np.ndarray


def attractiveness(fishery: Fishery, biomass: np.ndarray, mortality: np.ndarray, closed: np.ndarray) -> np.ndarray:
    """3.32: marginal net revenue at zero effort, or zero where that is a loss or the area is closed."""
    rate = catch_per_effort(np.zeros(closed.shape), fishery.catchability, biomass, mortality)
    return np.where(closed, 0, np.maximum(rate @ fishery.price - fishery.cost, 0))


def fish(
    fishery: Fishery, effort: np.ndarray, biomass: np.ndarray, mortality: np.ndarray, catch_limit: np.ndarray
) -> Fishing:
    """3.3, 3.4 and 3.20, after effort is scaled back to meet the catch limits."""
    effort = scale_to_catch_limits(effort, fishery.catchability, biomass, mortality, catch_limit)
    catch = effort[:, :, None] * catch_per_effort(effort, fishery.catchability, biomass, mortality)
    survivors = biomass * np.exp(-mortality - effort.T @ fishery.catchability)
    return Fishing(effort, catch, catch @ fishery.price - effort * fishery.cost, survivors)


def gravity(fishery: Fishery, biomass: np.ndarray, closed: np.ndarray) -> Fishing:
    """3.29: effort in proportion to attractiveness."""
    pull = attractiveness(fishery, biomass, fishery.natural_mortality, closed)
    shares = np.divide(pull, pull.sum(axis=1, keepdims=True), out=np.zeros_like(pull), where=pull > 0)
    effort = fishery.effort_limit[:, None] * shares
    return fish(fishery, effort, biomass, fishery.natural_mortality, fishery.catch_limit)


def sequential(fishery: Fishery, biomass: np.ndarray, closed: np.ndarray) -> Fishing:
    """Section 3.3.2: each day, a fleet goes to its most attractive area, or the first of equals."""
    mortality, daily_effort = fishery.natural_mortality / DAYS, fishery.effort_limit[:, None] / DAYS
    left, days = fishery.catch_limit, []
    for _ in range(DAYS):
        pull = attractiveness(fishery, biomass, mortality, closed)
        best = np.arange(pull.shape[1]) == pull.argmax(axis=1, keepdims=True)
        day = fish(fishery, daily_effort * (best & (pull > 0)), biomass, mortality, left)
        days.append(day)
        biomass = day.end_biomass
        left = left - day.catch.sum(axis=1)
        left[left < 1e-12 * fishery.catch_limit] = 0  # rounding must not leave a sliver for the next day
    effort, catch, net_revenue, _ = (np.sum(values, axis=0) for values in zip(*days, strict=True))
    return Fishing(effort, catch, net_revenue, biomass)


def fish_week(fishery: Fishery, method: Method, biomass: np.ndarray, closed: np.ndarray) -> Fishing | Allocation:
    if method == "gravity":
        return gravity(fishery, biomass, closed)
    if method == "sequential":
        return sequential(fishery, biomass, closed)
    cost = np.where(closed, np.inf, fishery.cost)
    period = Period(biomass, fishery.natural_mortality, fishery.price, fishery.catchability, cost, fishery.limits)
    return allocate(period, method)


def season(fishery: Fishery, method: Method) -> list[Fishing | Allocation]:
    """Each week starts with the survivors of the last. There is no growth, recruitment or movement."""
    biomass, weeks = fishery.biomass, []
    for week in range(1, fishery.config.weeks + 1):
        refuse(fishery.endless_problems(week, biomass))
        weeks.append(fish_week(fishery, method, biomass, fishery.closed(week)))
        biomass = weeks[-1].end_biomass
    return weeks
