"""The loop of Figure 2.1: advise, fish, remove, grow."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsim.experiments.canary_retrospective.config import BASELINE, CanaryConfig
from fishsim.experiments.canary_retrospective.fleet import CANARY_ROW, Fleet, Season, build_fleets, fish
from fishsim.experiments.canary_retrospective.rules import RULES, Assessment
from fishsim.experiments.canary_retrospective.selectivity import REFERENCE, selectivities
from fishsim.fisheries.age_structured import grow
from fishsim.fisheries.control_rules import DbsraRule
from fishsim.fisheries.fishery import MOST_FISHING, Fishery, rates_by_fleet
from fishsim.plugin import InputError, Problem, number

CUTS = (0.8, 0.6, 0.4, 0.2, 0.1, 0.0)
"""Shares of a catch that are tried in turn where a replicate's stock cannot give all of it."""


@dataclass(frozen=True)
class Chance:
    """What differs between replicates. All scenarios of one replicate share it."""

    dbsra_rule: Callable[[], DbsraRule]
    """Gives DB-SRA with the replicate's draws, which are made only if they are needed."""
    deviations: np.ndarray | None = None
    """Of recruitment, in the fleet's years. None keeps the history's."""
    errors: np.ndarray | None = None
    """Estimated over true biomass, in the fleet's years. None is no error."""

    @property
    def without_error(self) -> bool:
        return self.deviations is None


@dataclass(frozen=True)
class Year:
    year: int
    numbers: np.ndarray
    """At the start of the year."""
    fishing: np.ndarray
    """F at sex and age, of all fisheries together."""
    catch: float
    tac: float = np.nan
    season: Season | None = None
    """None before the fleet's years."""
    catch_cut: bool = False

    @property
    def profit(self) -> float:
        return self.season.profit if self.season else np.nan


class Model:
    """All that follows from the config alone. Arrays by year start with the first catch."""

    def __init__(self, config: CanaryConfig) -> None:
        history = config.catch_history.frame
        history = history.reindex(columns=["year", "catch", "other_catch", "recruitment_deviation"])
        self.config, self.biology, self.fleets = config, config.stock.biology(), build_fleets(config)
        self.years = range(history["year"].iloc[0], config.fleet_years.stop)
        self.recorded, self.other_catch = history["catch"].to_numpy(), history["other_catch"].fillna(0).to_numpy()
        self.deviations = history["recruitment_deviation"].to_numpy(float)
        self.selectivity = selectivities(config, config.stock.length(), self.years)
        self.start = self.years.index(config.fleet_years[0])
        self.reference = self._reference_fishery(self.start)
        self.target_rate = self._target_rate()
        self.early_years, self.first_numbers = self._before_the_fleet()

    @cached_property
    def recorded_seasons(self) -> list[Season]:
        """The historical scenario's, which no replicate changes."""
        return [self._season(fleet, self.recorded[self.years.index(fleet.year)]) for fleet in self.fleets]

    def _season(self, fleet: Fleet, tac: float) -> Season:
        """Catch outside the fleet comes off the limit first."""
        outside = self.other_catch[self.years.index(fleet.year)]
        return fish(fleet.with_canary_limit(max(0.0, tac - outside)))

    def _reference_fishery(self, index: int) -> Fishery:
        return Fishery(self.biology, self.selectivity[index, REFERENCE], self.biology.weight)

    def _target_rate(self) -> float:
        share = self.config.data_rich.spawning_per_recruit
        rate = self.reference.rate_at_spr(share)
        if rate is None:
            least = number(float(self.reference.spawning_per_recruit(MOST_FISHING)))
            message = f"no F leaves only {share:g}: even F = {MOST_FISHING:g} leaves {least} with DT's selectivity"
            raise InputError(Problem(f"{message}; raise it", "data_rich.spawning_per_recruit"))
        return rate

    def _before_the_fleet(self) -> tuple[list[Year], np.ndarray]:
        """The years from the unfished stock, and the stock that they leave."""
        numbers, years = self.biology.unfished, []
        for index in range(self.start):
            numbers = self.biology.recruit(numbers, self.deviations[index])
            selectivity = self.selectivity[index, [REFERENCE]]
            rates = rates_by_fleet(self.biology, numbers, selectivity, self.recorded[[index]])
            if rates is None:
                raise InputError(self._history_too_large(index, numbers))
            years.append(Year(self.years[index], numbers, rates[0] * selectivity[0], self.recorded[index]))
            numbers = grow(self.biology.survivors(numbers, years[-1].fishing))
        return years, numbers

    def run(self, scenario: str, chance: Chance) -> Iterator[Year]:
        """The fleet's years. A catch that the stock cannot give is bad input, unless chance made the stock small."""
        numbers, catches = self.first_numbers, list(self.recorded[: self.start])
        deviations = self.deviations[self.start :] if chance.deviations is None else chance.deviations
        for step, fleet in enumerate(self.fleets):
            index = self.start + step
            numbers = self.biology.recruit(numbers, deviations[step])
            assessment = Assessment(
                year=fleet.year,
                fishery=self.reference,
                numbers=numbers if chance.errors is None else numbers * chance.errors[step],
                target_rate=self.target_rate,
                catches=np.array(catches),
                recorded_catch=self.recorded[index],
                dbsra_rule=chance.dbsra_rule,
            )
            tac = RULES[scenario].advise(self.config, assessment)
            biomass = float(self.biology.biomass(numbers))
            if scenario == BASELINE:
                season = self.recorded_seasons[step]
            else:
                season = self._season(fleet.at_biomass(biomass), tac)
            year = self._remove(season, numbers, tac)
            if chance.without_error and scenario == BASELINE and (year.catch_cut or tac > biomass):
                raise InputError(self._history_too_large(index, numbers))
            if chance.without_error and year.catch_cut:
                cause = f"in {fleet.year}, {scenario} sets a limit of {number(tac)} t, and the catch under it"
                raise InputError(
                    Problem(f"{cause} is {self._too_much(index, numbers, tac)}; set lower limits", scenario)
                )
            yield year
            catches.append(year.catch)
            numbers = grow(self.biology.survivors(numbers, year.fishing))

    def _remove(self, whole: Season, numbers: np.ndarray, tac: float) -> Year:
        """Takes the season's catch from the stock or, if it cannot give that, the first of CUTS that it can."""
        fleet, index = whole.fleet, self.years.index(whole.fleet.year)
        selectivity, outside = self.selectivity[index], self.other_catch[index]
        for share in (1.0, *CUTS):
            season = whole if share == 1 else fish(fleet.with_canary_limit(share * whole.landings[CANARY_ROW].sum()))
            # A limit of zero can leave the solver's rounding behind, which is no catch.
            catches = season.landings[CANARY_ROW] if share else np.zeros(len(selectivity))
            catches[REFERENCE] += share * outside
            rates = rates_by_fleet(self.biology, numbers, selectivity, catches)
            if rates is not None:
                fishing = np.tensordot(rates, selectivity, 1)
                return Year(fleet.year, numbers, fishing, catches.sum(), tac, season, catch_cut=share < 1)
        raise AssertionError("a catch of zero can always be taken")

    def _too_much(self, index: int, numbers: np.ndarray, catch: float) -> str:
        most = float(self._reference_fishery(index).catch(numbers, MOST_FISHING))
        taken = f"DT's gear takes only {number(most)} t" if most < catch else "one strategy's gear misses its part"
        biomass = number(float(self.biology.biomass(numbers)))
        return f"more than the stock can give: of its {biomass} t, {taken} even at F = {MOST_FISHING:g}"

    def _history_too_large(self, index: int, numbers: np.ndarray) -> Problem:
        catch = f"the catch of {number(self.recorded[index])} t in {self.years[index]}"
        remedy = "check that catches are in tonnes, or raise stock.unfished_recruits"
        return self.config.catch_history.problem(
            f"{catch} is {self._too_much(index, numbers, self.recorded[index])}; {remedy}", index, "catch"
        )
