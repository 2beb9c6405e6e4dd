"""The stock as a projection finds it: from a report, or from life history with a depletion or a catch history."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from fishsim.experiments.harvest_strategy.rule_keys import Rule
from fishsim.experiments.harvest_strategy.stock_keys import Stock
from fishsim.fisheries.age_structured import grow
from fishsim.fisheries.fishery import MOST_FISHING, Equilibrium, Fishery, rates_by_fleet
from fishsim.fisheries.life_history import selectivity_at_length
from fishsim.fisheries.stock_synthesis.assessment import Assessment
from fishsim.plugin import InputError, Problem, Table, number

STEADY_YEARS = 50
"""A stock that is given by its depletion has this many years of its equilibrium catch and biomass as its past."""
INDEX_YEARS = 20
"""Years of the index before the first."""


@dataclass(frozen=True)
class Start:
    fishery: Fishery
    landed_weight: np.ndarray
    """Kilograms landed for each fish killed. Axes: sex, age."""
    numbers: np.ndarray
    """Thousands of fish at the start of the first year. Axes: sex, age."""
    year: int
    past_catches: np.ndarray
    """Tonnes, up to the year before the first."""
    past_biomass: np.ndarray
    """Tonnes at the start of those years."""
    checks: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """After an import: our figure and the file's, by quantity."""
    bycatch_fleets: Sequence[int] = ()
    simulated: bool = False

    @cached_property
    def at_msy(self) -> Equilibrium:
        return self.fishery.equilibrium(self.fishery.rate_at_msy)

    def adjusted(self, abundance: float, recruitment_sd: float | None) -> Self:
        """The past biomass is scaled too, or the index would show a jump that never happened."""
        fishery = self.fishery
        if recruitment_sd is not None:
            fishery = replace(fishery, biology=replace(fishery.biology, recruitment_sd=recruitment_sd))
        return replace(
            self, fishery=fishery, numbers=abundance * self.numbers, past_biomass=abundance * self.past_biomass
        )

    def target_rate(self, rule: Rule) -> float | None:
        """The F that a rule aims at, or None if no F leaves so little spawning per recruit."""
        if rule.spr is not None:
            return self.fishery.rate_at_spr(rule.spr)
        return rule.f if rule.f_over_fmsy is None else rule.f_over_fmsy * self.fishery.rate_at_msy


def from_report(report: Table, first_year: int | None) -> Start:
    try:
        assessment = Assessment(report.contents)
        forecast = assessment.forecast_years
        year = first_year if first_year is not None and first_year in forecast else forecast[0]
        checks = assessment.checks(year)
    except InputError as error:
        raise InputError(report.problem(str(error))) from error
    if first_year not in (None, year):
        message = f"found {first_year}, but the report's forecast runs from {forecast[0]} to {forecast[-1]}"
        raise InputError(Problem(message, "first_year"))
    past = year - assessment.years.start
    return Start(
        fishery=assessment.fishery,
        landed_weight=assessment.landed_weight,
        numbers=assessment.numbers(year),
        year=year,
        past_catches=assessment.catches[:past],
        past_biomass=assessment.biomass[:past],
        checks=checks,
        bycatch_fleets=assessment.bycatch_fleets,
        simulated=bool(assessment.scalar("simulated")),
    )


def from_life_history(stock: Stock, catch_history: Table | None, first_year: int | None) -> Start:
    fishery = _fishery(stock)
    if catch_history is not None:
        start = _after_catches(fishery, catch_history)
        if first_year not in (None, start.year):
            raise InputError(Problem(f"found {first_year}, but catch_history ends in {start.year - 1}", "first_year"))
        return start
    rate = fishery.rate_at_depletion(stock.depletion)
    if rate is None:
        least = number(float(fishery.equilibrium(fishery.highest_rate).depletion), 3)
        message = f"even F = {MOST_FISHING:g} leaves {least} with this selectivity; raise it, or select smaller fish"
        raise InputError(Problem(message, "stock.depletion"))
    steady = fishery.equilibrium(rate)
    catches = np.full(STEADY_YEARS, steady.catch)
    biomass = np.full(STEADY_YEARS, fishery.biology.biomass(steady.numbers))
    return Start(fishery, fishery.weight, steady.numbers, 1 if first_year is None else first_year, catches, biomass)


def _fishery(stock: Stock) -> Fishery:
    ages = np.arange(stock.oldest_age + 1)
    biology = stock.biology(ages, stock.first_spawning_age)
    natural = biology.natural_mortality
    if stock.natural_mortality is not None:
        natural = np.full_like(natural, stock.natural_mortality)
    biology = replace(biology, natural_mortality=natural[: stock.sexes], weight=biology.weight[: stock.sexes])
    length, fleets = stock.length(ages)[: stock.sexes], stock.fleets.values()
    curves = [
        selectivity_at_length(length, one.length_50, one.length_95, one.final_level, one.final_length) for one in fleets
    ]
    selectivity = np.average(curves, axis=0, weights=[one.share for one in fleets])
    if selectivity.max() < 0.05:
        message = f"they select almost nothing: the oldest fish are {number(length.max(), 3)} cm long; lower length_50"
        raise InputError(Problem(message, "stock.fleets"))
    return Fishery(biology, selectivity, biology.weight)


def _after_catches(fishery: Fishery, history: Table) -> Start:
    """From the unfished stock, with mean recruitment."""
    biology, years, catches = fishery.biology, history.contents["year"], history.contents["catch"].to_numpy()
    numbers, biomass = biology.unfished, np.empty(len(catches))
    for row, catch in enumerate(catches):
        biomass[row] = biology.biomass(numbers)
        rates = rates_by_fleet(biology, numbers, fishery.selectivity[None], np.array([catch]))
        if rates is None:
            found = (
                f"the catch of {number(catch)} t in {years.iloc[row]} is more than the stock's {number(biomass[row])} t"
            )
            remedy = "check that catches are in tonnes, or raise stock.unfished_recruits"
            raise InputError(history.problem(f"{found} can give; {remedy}", row, "catch"))
        numbers = biology.recruit(grow(biology.survivors(numbers, fishery.fishing(rates[0]))))
    return Start(fishery, fishery.weight, numbers, int(years.iloc[-1]) + 1, catches, biomass)


def rule_problems(start: Start, name: str, rule: Rule) -> Iterator[Problem]:
    """What keeps a rule from working on this stock."""
    key, fishery = f"rules.{name}", start.fishery
    if rule.rule in ("constant_f", "ramp"):
        rate = start.target_rate(rule)
        if rate is None:
            least = number(float(fishery.spawning_per_recruit(fishery.highest_rate)), 3)
            yield Problem(f"no F leaves so little: the hardest fishing leaves {least}; raise it", f"{key}.spr")
        elif rate * rule.buffer > fishery.highest_rate:
            most = f"this stock cannot be fished above {number(fishery.highest_rate, 3)}"
            yield Problem(f"it aims at an F of {number(rate * rule.buffer, 3)}, but {most}; lower it", key)
    if rule.rule in ("index_slope", "ices_rb") and not (rule.starting_advice or start.past_catches[-1]):
        yield Problem("this rule scales the last catch, which was zero; give it", f"{key}.starting_advice")
    if rule.rule == "dbsra" and not start.past_catches.any():
        yield Problem("DB-SRA needs past catches, and this stock has none; give a catch_history", key)
    if rule.assessed_in is not None and rule.assessed_in > start.year:
        yield Problem(f"{rule.assessed_in} is after the first year, {start.year}; lower it", f"{key}.assessed_in")
