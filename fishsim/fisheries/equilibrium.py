"""The equilibrium of a two-sex, two-stage Ricker stock such as the blue crab (Wilberg et al. 2019, after Shepherd).

Recruits are age 0 and adults age 1+. Every rate and parameter may be a number or an array, and they broadcast, so one
call serves many policies and the results have the broadcast axes. They may also be CasADi symbols: pass the `casadi`
module as `maths`. F₀ and M₀ are the rates of recruits, and F₁ and M₁ those of adults.
"""

from dataclasses import dataclass
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

Quantity = Any
"""A number, an array or a symbol."""


@dataclass(frozen=True, kw_only=True)
class Stock:
    """A stock's biology."""

    alpha: Quantity
    """α: median recruits of both sexes per female spawner, at low abundance."""
    beta: Quantity
    """β: density dependence, per spawner of either sex. Abundance and yield come in the unit of 1/β."""
    recruitment_sd: Quantity
    """σ_R: mean recruitment is exp(σ_R²/2) times the median."""
    natural_mortality: Quantity
    """M, per year, above zero: of adults, and of recruits unless they have their own."""
    female_share: Quantity
    """x_f: the share of recruits that are female."""
    spawning_time: Quantity
    """κ: the share of a year's mortality that comes before spawning."""
    recruit_natural_mortality: Quantity = None
    """M₀, per year, where it differs from the adults'."""

    @property
    def mortality_by_stage(self) -> tuple[Quantity, Quantity]:
        """M₀ and M₁, per year."""
        if self.recruit_natural_mortality is None:
            return self.natural_mortality, self.natural_mortality
        return self.recruit_natural_mortality, self.natural_mortality


BLUE_CRAB = Stock(
    alpha=26.673, beta=0.0052, recruitment_sd=0.339, natural_mortality=0.9, female_share=0.52, spawning_time=0.37
)
"""Chesapeake Bay, in millions: Table 2 of Huang et al. 2015, whose β of 0.052 is read as per ten million crabs."""


class Fishing(NamedTuple):
    """One sex's fishing mortality, per year."""

    recruits: Quantity
    adults: Quantity


class Equilibrium(NamedTuple):
    """A year's numbers. All are zero for a stock that cannot replace itself."""

    recruits: Quantity
    female_adults: Quantity
    male_adults: Quantity
    female_spawners: Quantity
    male_spawners: Quantity
    female_catch: Quantity
    male_catch: Quantity

    @property
    def catch(self) -> Quantity:
        """The sustainable yield."""
        return self.female_catch + self.male_catch


def exploitation_rate(fishing_mortality: Quantity, natural_mortality: Quantity, maths: ModuleType = np) -> Quantity:
    """u = F/(M + F)·(1 − e^−(M + F)), equation A4.

    Args:
        fishing_mortality: F, per year.
        natural_mortality: M, per year, above zero.
        maths: `numpy`, or `casadi` for symbols.

    Returns:
        The share of the animals alive at the start of the year that are caught in it.
    """
    total = natural_mortality + fishing_mortality
    return -fishing_mortality / total * maths.expm1(-total)


def adults_per_recruit(stock: Stock, fishing: Fishing, maths: ModuleType = np) -> Quantity:
    """e^−(M₀ + F₀)/(1 − e^−(M₁ + F₁)): those that survive their first year, summed over all later ages.

    Args:
        stock: Its biology.
        fishing: One sex's F, per year.
        maths: `numpy`, or `casadi` for symbols.

    Returns:
        Adults at the start of the year, per recruit of that sex.
    """
    of_recruits, of_adults = stock.mortality_by_stage
    return -maths.exp(-of_recruits - fishing.recruits) / maths.expm1(-of_adults - fishing.adults)


def spawners_per_recruit(stock: Stock, fishing: Fishing, maths: ModuleType = np) -> Quantity:
    """SPR_s/x_s: the adults that live through a share κ of the year's mortality.

    Args:
        stock: Its biology.
        fishing: One sex's F, per year.
        maths: `numpy`, or `casadi` for symbols.

    Returns:
        Spawners per recruit of that sex.
    """
    survival = maths.exp(-stock.spawning_time * (stock.natural_mortality + fishing.adults))
    return adults_per_recruit(stock, fishing, maths) * survival


def yield_per_recruit(stock: Stock, fishing: Fishing, maths: ModuleType = np) -> Quantity:
    """YPR_s/x_s: Baranov's catch of both stages.

    Args:
        stock: Its biology.
        fishing: One sex's F, per year.
        maths: `numpy`, or `casadi` for symbols.

    Returns:
        The number caught in a year, per recruit of that sex.
    """
    recruit_mortality, adult_mortality = stock.mortality_by_stage
    of_recruits = exploitation_rate(fishing.recruits, recruit_mortality, maths)
    of_adults = exploitation_rate(fishing.adults, adult_mortality, maths)
    return of_recruits + of_adults * adults_per_recruit(stock, fishing, maths)


def log_replacement(stock: Stock, female: Fishing, maths: ModuleType = np) -> Quantity:
    """ln SPR_f + ln α + σ_R²/2.

    Args:
        stock: Its biology.
        female: The females' F, per year.
        maths: `numpy`, or `casadi` for symbols.

    Returns:
        The log of a generation's growth at low abundance. The stock persists where it is above zero.
    """
    spawners = maths.fmax(stock.female_share * spawners_per_recruit(stock, female, maths), 1e-300)  # never log(0)
    return maths.log(spawners) + maths.log(stock.alpha) + stock.recruitment_sd**2 / 2


def equilibrium(stock: Stock, female: Fishing, male: Fishing, maths: ModuleType = np) -> Equilibrium:
    """Where the stock stands still under constant fishing and mean recruitment.

    Args:
        stock: Its biology.
        female: The females' F, per year.
        male: The males' F, per year.
        maths: `numpy`, or `casadi` for symbols.

    Returns:
        A year's numbers and catch, in the unit of 1/β.
    """
    # Ricker's e^−β·spawners must just cancel a generation's growth at low abundance.
    spawners = maths.fmax(log_replacement(stock, female, maths), 0) / stock.beta
    female_share, male_share = stock.female_share, 1 - stock.female_share
    female_spawners = female_share * spawners_per_recruit(stock, female, maths)
    male_spawners = male_share * spawners_per_recruit(stock, male, maths)
    recruits = spawners / maths.fmax(female_spawners + male_spawners, 1e-100)
    return Equilibrium(
        recruits=recruits,
        female_adults=recruits * female_share * adults_per_recruit(stock, female, maths),
        male_adults=recruits * male_share * adults_per_recruit(stock, male, maths),
        female_spawners=recruits * female_spawners,
        male_spawners=recruits * male_spawners,
        female_catch=recruits * female_share * yield_per_recruit(stock, female, maths),
        male_catch=recruits * male_share * yield_per_recruit(stock, male, maths),
    )
