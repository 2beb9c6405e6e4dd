"""Lays a config out as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsim.experiments.baranov_nash.keys import Closure, Keys
from fishsim.fisheries.baranov import endless_effort
from fishsim.plugin import Problem


@dataclass(frozen=True)
class Fishery:
    """The arrays have the axes of the arguments of `allocate_effort`."""

    config: Keys
    biomass: np.ndarray
    natural_mortality: np.ndarray
    price: np.ndarray
    catchability: np.ndarray
    cost: np.ndarray
    effort_limit: np.ndarray
    catch_limit: np.ndarray
    closures: list[tuple[range, np.ndarray]]
    """The weeks of each, and where it holds. Axes: fleet, area."""

    @cached_property
    def limits(self) -> np.ndarray:
        """Axes: fleet; then each species' catch, and effort last."""
        return np.column_stack([self.catch_limit, self.effort_limit])

    @cached_property
    def free(self) -> np.ndarray:
        """Where a fleet with no effort limit has no cost. Axes: fleet, area."""
        return (self.cost == 0) & np.isinf(self.effort_limit)[:, None]

    def closed(self, week: int) -> np.ndarray:
        """Axes: fleet, area."""
        closed = np.zeros(self.cost.shape, bool)
        for weeks, where in self.closures:
            if week in weeks:
                closed |= where
        return closed

    def endless_problems(self, week: int = 1, biomass: np.ndarray | None = None) -> Iterator[Problem]:
        """The fleets for which there is no finite answer, on this stock or else the opening one, from this week on."""
        if not self.free.any():
            return
        stock = self.biomass if biomass is None else biomass
        openings = {weeks.stop for weeks, _ in self.closures if week < weeks.stop <= self.config.weeks}
        endless = np.zeros_like(self.free)
        for one in {week, *openings}:
            free = self.free & ~self.closed(one)
            endless |= endless_effort(free, self.catchability, stock, self.price, self.catch_limit)
        for (name, fleet), areas in zip(self.config.fleets.items(), endless, strict=True):
            if areas.any():
                when = "" if biomass is None else f" by week {week}"
                limit = f"catch limits that could take its whole stock{when}" if fleet.catch_limit else "no limit"
                yield Problem(
                    f"no finite answer: fishing in '{self.config.areas[areas.argmax()]}' has no cost and {limit}; "
                    "give a cost above 0, or an effort_limit",
                    f"fleets.{name}.cost",
                )


def _laid_out(closure: Closure, config: Keys) -> tuple[range, np.ndarray]:
    weeks = range(closure.first_week, (closure.last_week or config.weeks) + 1)
    kept_out = [name in (closure.fleets or config.fleets) for name in config.fleets]
    shut = [name in closure.areas for name in config.areas]
    return weeks, np.outer(kept_out, shut)


def build_fishery(config: Keys) -> Fishery:
    species, fleets = config.species.values(), config.fleets.values()
    return Fishery(
        config=config,
        biomass=np.column_stack([one.biomass for one in species]),
        natural_mortality=np.column_stack([np.full(len(config.areas), one.natural_mortality) for one in species]),
        price=np.array([one.price for one in species]),
        catchability=np.array([[one.catchability.get(name, 0.0) for name in config.species] for one in fleets]),
        cost=np.array([one.cost for one in fleets]),
        effort_limit=np.array([np.inf if one.effort_limit is None else one.effort_limit for one in fleets]),
        catch_limit=np.array([[one.catch_limit.get(name, np.inf) for name in config.species] for one in fleets]),
        closures=[_laid_out(closure, config) for closure in config.closures],
    )
