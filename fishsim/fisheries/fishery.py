"""Fishing on an age-structured stock: the catch that a rate takes, and the rate that takes a catch.

Units, axes and equation numbers are those of `age_structured.py`. A rate is the F of a fish whose selectivity is 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fishsim.fisheries.age_structured import SEX_AND_AGE, Biology
from fishsim.fisheries.baranov import catch_share, share_dying_per_rate

MOST_FISHING = 5.0
"""The highest F of one fishery, at which under 1% of the fully selected fish outlive the year."""


class Equilibrium(NamedTuple):
    """Where the stock stands still under a constant rate and mean recruitment. All is zero where it dies out."""

    numbers: np.ndarray
    """Thousands of fish at the start of a year. Axes: those of the rate, sex, age."""
    depletion: np.ndarray
    catch: np.ndarray
    """Tonnes killed in a year."""


@dataclass(frozen=True)
class Fishery:
    """One fleet, or several in fixed shares.

    Args:
        biology: The stock.
        selectivity: Fishing mortality at a rate of 1. Axes: sex, age.
        weight: Kilograms of a fish that it kills. Axes: sex, age.
        pulse: Pope's approximation: all is caught at mid-year, and a rate is the share of the selected fish taken.
        spawning_time: The share of the year that is fished before spawning. The stock's `fecundity` must allow for the
            natural deaths in that time.
    """

    biology: Biology
    selectivity: np.ndarray
    weight: np.ndarray
    pulse: bool = False
    spawning_time: float = 0.0

    @property
    def highest_rate(self) -> float:
        """The rate that is as good as endless, and so the end of every search."""
        if self.pulse:
            return self.rate_like(MOST_FISHING)
        return MOST_FISHING / max(1.0, float(self.selectivity.max()))

    def rate_like(self, fishing_mortality: float) -> float:
        """An F as a rate of this fishery.

        Args:
            fishing_mortality: F, per year.

        Returns:
            F itself, or the pulse that leaves e^−F of the most selected fish.
        """
        return float(-np.expm1(-fishing_mortality) / self.selectivity.max()) if self.pulse else fishing_mortality

    def fishing(self, rate: ArrayLike) -> np.ndarray:
        """F at sex and age.

        Args:
            rate: Per year, of any shape.

        Returns:
            F, per year; of a pulse, the F that leaves as many alive. Axes: those of `rate`, sex, age.
        """
        selected = np.multiply.outer(rate, self.selectivity)
        return -np.log1p(-selected) if self.pulse else selected

    def share_caught(self, rate: ArrayLike) -> np.ndarray:
        """F/Z·(1 − e^−Z), or in a pulse U·selectivity·e^(−M/2).

        Args:
            rate: Per year, of any shape.

        Returns:
            The share of the fish at the start of the year that fishing kills. Axes: those of `rate`, sex, age.
        """
        selected, natural = np.multiply.outer(rate, self.selectivity), self.biology.natural_mortality
        return selected * np.exp(-natural / 2) if self.pulse else catch_share(selected, natural + selected)

    def catch(self, numbers: np.ndarray, rate: ArrayLike) -> np.ndarray:
        """Σ N·w·F/Z·(1 − e^−Z): equation 2.9.

        Args:
            numbers: Thousands of fish at the start of the year. Axes: ..., sex, age.
            rate: Per year; one number, or an array with the leading axes.

        Returns:
            Tonnes killed, with the leading axes.
        """
        return (numbers * self.share_caught(rate) * self.weight).sum(axis=SEX_AND_AGE)

    def depletion(self, numbers: np.ndarray, rate: ArrayLike) -> np.ndarray:
        """Spawning output over the unfished, of the fish that live until spawning.

        Args:
            numbers: Thousands of fish at the start of the year. Axes: ..., sex, age.
            rate: This year's, which matters only if `spawning_time` is above zero.

        Returns:
            A share, with the leading axes.
        """
        if self.spawning_time:
            numbers = numbers * np.exp(-self.spawning_time * self.fishing(rate))
        return self.biology.depletion(numbers)

    def spawning_per_recruit(self, rate: ArrayLike) -> np.ndarray:
        """SPR: equation 2.10.

        Args:
            rate: Per year, of any shape.

        Returns:
            A share of the unfished spawning per recruit, in the shape of `rate`.
        """
        return self.depletion(self._under_unfished_recruits(rate), rate)

    def equilibrium(self, rate: ArrayLike) -> Equilibrium:
        """The stock that a constant rate leads to.

        Args:
            rate: Per year, of any shape.

        Returns:
            Its numbers, depletion and catch, whose leading axes are those of `rate`.
        """
        numbers, steepness = self._under_unfished_recruits(rate), self.biology.steepness
        per_recruit = self.depletion(numbers, rate)
        # Equation 2.2 with d = SPR·R/R₀, solved for d.
        depletion = np.maximum(0, (4 * steepness * per_recruit - (1 - steepness)) / (5 * steepness - 1))
        numbers = numbers * (depletion / np.maximum(per_recruit, 1e-300))[..., None, None]
        return Equilibrium(numbers, depletion, self.catch(numbers, rate))

    def rate_at_spr(self, share: float) -> float | None:
        """The rate that leaves a share of spawning per recruit: F50% for a half.

        Args:
            share: Above 0, and at most 1.

        Returns:
            The rate, per year, or None if even the highest leaves more.
        """
        if share <= self.spawning_per_recruit(self.highest_rate):
            return None
        return self._best_rate(lambda rates: -np.abs(self.spawning_per_recruit(rates) - share))

    def rate_at_depletion(self, depletion: float) -> float | None:
        """The rate that holds the stock at a depletion.

        Args:
            depletion: Above 0, and at most 1.

        Returns:
            The rate, per year, or None if even the highest leaves more.
        """
        steepness = self.biology.steepness
        return self.rate_at_spr(1 - (1 - depletion) * (5 * steepness - 1) / (4 * steepness))

    @cached_property
    def rate_at_msy(self) -> float:
        """F_MSY, per year: the rate whose equilibrium catch is greatest."""
        return self._best_rate(lambda rates: self.equilibrium(rates).catch)

    def _under_unfished_recruits(self, rate: ArrayLike) -> np.ndarray:
        return self.biology.numbers_under(self.biology.natural_mortality + self.fishing(rate))

    def _best_rate(self, score: Callable[[np.ndarray], np.ndarray]) -> float:
        """Narrows a grid of rates round its best point, sixteenfold each time, down to rounding error.

        A grid is not misled by the flat zero yield of a stock that dies out, as SciPy's searches are, and it takes a
        hundredth of the time that importing them does.
        """
        low, high = 0.0, self.highest_rate
        for _ in range(14):
            rates = np.linspace(low, high, 33)
            best = int(score(rates).argmax())
            low, high = rates[max(best - 1, 0)], rates[min(best + 1, 32)]
        return float(rates[best])


def rates_by_fleet(
    biology: Biology, numbers: np.ndarray, selectivity: np.ndarray, catches: np.ndarray
) -> np.ndarray | None:
    """The rates at which several fleets, fishing at once, each take a catch of their own: equation 2.7.

    Args:
        biology: The stock.
        numbers: Thousands of fish at the start of the year. Axes: sex, age.
        selectivity: Axes: fleet, sex, age.
        catches: Tonnes. Axis: fleet.

    Returns:
        Each fleet's rate, per year, or None if the stock cannot give those catches at MOST_FISHING.
    """
    rates = np.zeros(len(catches))
    active = catches > 0
    wanted = catches[active]
    # From here sex and age are one axis, and only the fleets with a catch are kept.
    selected = selectivity[active].reshape(-1, numbers.size)
    exposed = selected * (numbers * biology.weight).ravel()
    natural = biology.natural_mortality.ravel()
    if (exposed.sum(axis=1) <= wanted).any():
        return None
    # Newton's method from zero climbs to the solution: a catch is concave in its own F and falls with the others'.
    guess = rates[active]
    for _ in range(60):
        total = natural + guess @ selected
        dying = share_dying_per_rate(total)
        catch_per_rate = exposed @ dying
        shortfall = wanted - guess * catch_per_rate
        if (np.abs(shortfall) <= 1e-13 * wanted).all():
            rates[active] = guess
            return rates
        # How each fleet's catch per rate falls as each fleet's rate rises. Axes: fleet, fleet.
        crowding = (exposed * ((np.exp(-total) - dying) / total)) @ selected.T
        jacobian = np.diag(catch_per_rate) + guess[:, None] * crowding
        guess = (guess + np.linalg.solve(jacobian, shortfall)).clip(0, MOST_FISHING)
    return None
