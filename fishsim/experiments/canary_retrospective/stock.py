"""The stock: its biology, and the stages that remove a catch from it and grow it.

Numbers are thousands of fish and weights are kilograms, so biomass is in tonnes. An array of the stock has the axes
sex (female, male) and age.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishsim.experiments.canary_retrospective.config import Sex, Stock
from fishsim.fisheries.baranov import catch_share, share_dying_per_rate
from fishsim.plugin import InputError, Problem, number

AGES = np.arange(41)
"""The last is a plus group."""
FEMALE = 0
MORTALITY_RAMP = (6, 15)
FIRST_SPAWNING_AGE = 2
MOST_FISHING = 5.0
"""The highest F of one fishery, at which under 1% of the fully selected fish outlive the year."""


def length_at_age(sex: Sex) -> np.ndarray:
    """Equation 2.6, never negative."""
    return np.maximum(0, -sex.asymptotic_length * np.expm1(-sex.growth_rate * (AGES - sex.age_at_zero_length)))


def maturity_at_age(stock: Stock) -> np.ndarray:
    """Equation 2.4, over the ages that equation 2.3 sums."""
    return (AGES >= FIRST_SPAWNING_AGE) * logistic(stock.maturity_slope * (AGES - stock.age_at_maturity))


def logistic(logit: np.ndarray) -> np.ndarray:
    return np.exp(-np.logaddexp(0, -logit))


def survivorship(total_mortality: np.ndarray) -> np.ndarray:
    """Fish of each age at equilibrium, for one recruit of each sex."""
    alive = np.exp(total_mortality - total_mortality.cumsum(axis=-1))
    alive[..., -1] /= -np.expm1(-total_mortality[..., -1])
    return alive


@dataclass(frozen=True)
class Biology:
    stock: Stock

    @cached_property
    def length(self) -> np.ndarray:
        return np.array([length_at_age(self.stock.female), length_at_age(self.stock.male)])

    @cached_property
    def weight(self) -> np.ndarray:
        """Equation 2.5."""
        return self.stock.weight_coefficient * self.length**self.stock.weight_exponent

    @cached_property
    def natural_mortality(self) -> np.ndarray:
        sexes = self.stock.female, self.stock.male
        return np.array([np.interp(AGES, MORTALITY_RAMP, (sex.young_mortality, sex.old_mortality)) for sex in sexes])

    @cached_property
    def mature_weight(self) -> np.ndarray:
        return maturity_at_age(self.stock) * self.weight[FEMALE]

    @cached_property
    def unfished(self) -> np.ndarray:
        return self.stock.unfished_recruits / 2 * survivorship(self.natural_mortality)

    @cached_property
    def unfished_spawning_biomass(self) -> float:
        return self.spawning_biomass(self.unfished)

    def biomass(self, numbers: np.ndarray) -> float:
        return float((numbers * self.weight).sum())

    def spawning_biomass(self, numbers: np.ndarray) -> float:
        """Equation 2.3."""
        return float((numbers[FEMALE] * self.mature_weight).sum())

    def depletion(self, numbers: np.ndarray) -> float:
        return self.spawning_biomass(numbers) / self.unfished_spawning_biomass

    def recruits(self, depletion: float, deviation: float) -> float:
        """Equation 2.2. A year with no deviation (NaN) has no bias correction either."""
        steepness = self.stock.steepness
        mean = (
            4 * steepness * self.stock.unfished_recruits * depletion / (1 - steepness + (5 * steepness - 1) * depletion)
        )
        return mean if np.isnan(deviation) else mean * np.exp(deviation - self.stock.recruitment_sd**2 / 2)

    def spawning_per_recruit(self, fishing: np.ndarray) -> float:
        """Equation 2.10: as a share of the unfished, under this F at age."""
        return self.depletion(self.stock.unfished_recruits / 2 * survivorship(self.natural_mortality + fishing))

    def catch(self, numbers: np.ndarray, fishing: np.ndarray) -> float:
        """Equation 2.9."""
        return self.biomass(numbers * catch_share(fishing, self.natural_mortality + fishing))


def target_rate(biology: Biology, selectivity: np.ndarray, share: float) -> float:
    """The F that leaves this share of spawning per recruit: F50% for a half."""
    from scipy.optimize import brentq

    if share <= (least := biology.spawning_per_recruit(MOST_FISHING * selectivity)):
        message = f"no F leaves only {share:g}: even F = {MOST_FISHING:g} leaves {number(least)} with DT's selectivity"
        raise InputError(Problem(f"{message}; raise it", "data_rich.spawning_per_recruit"))
    return brentq(lambda rate: biology.spawning_per_recruit(rate * selectivity) - share, 0, MOST_FISHING, xtol=1e-14)


def remove(biology: Biology, numbers: np.ndarray, selectivity: np.ndarray, catches: np.ndarray) -> np.ndarray | None:
    """Each fishery's F that takes its catch by equation 2.7, or None if the stock cannot give those catches.

    `selectivity` has the fishery as its first axis. Newton's method from zero climbs to the solution, since a catch is
    concave in its own F and falls with the others'.
    """
    rates, fishing = np.zeros(len(catches)), catches > 0
    selected, wanted = selectivity[fishing].reshape(-1, numbers.size), catches[fishing]
    exposed, natural = selected * (numbers * biology.weight).ravel(), biology.natural_mortality.ravel()
    if (exposed.sum(axis=1) <= wanted).any():
        return None
    guess = rates[fishing]
    for _ in range(60):
        total = natural + guess @ selected
        dying = share_dying_per_rate(total)
        catch_per_rate = exposed @ dying
        shortfall = wanted - guess * catch_per_rate
        if (np.abs(shortfall) <= 1e-13 * wanted).all():
            rates[fishing] = guess
            return rates
        crowding = (exposed * ((np.exp(-total) - dying) / total)) @ selected.T
        guess = guess + np.linalg.solve(np.diag(catch_per_rate) + guess[:, None] * crowding, shortfall)
        guess = guess.clip(0, MOST_FISHING)
    return None


def grow(biology: Biology, numbers: np.ndarray, fishing: np.ndarray) -> np.ndarray:
    """Equation 2.1: next year's stock, before it recruits."""
    survivors = numbers * np.exp(-biology.natural_mortality - fishing)
    older = np.zeros_like(numbers)
    older[:, 1:] = survivors[:, :-1]
    older[:, -1] += survivors[:, -1]
    return older


def recruit(biology: Biology, numbers: np.ndarray, deviation: float) -> np.ndarray:
    """The stock with its fish of age 0 replaced by the recruits that it spawns."""
    recruited = numbers.copy()
    recruited[:, 0] = biology.recruits(biology.depletion(numbers), deviation) / 2
    return recruited
