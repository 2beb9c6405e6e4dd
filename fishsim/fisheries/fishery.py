"""Fishing on an age-structured stock: the catch that a rate takes, and the rate that takes a catch.

Units, axes and equation numbers are those of `age_structured.py`. A rate is the F of a fish whose selectivity is 1.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishsim.fisheries.age_structured import SEX_AND_AGE, Biology
from fishsim.fisheries.baranov import catch_share, share_dying_per_rate

MOST_FISHING = 5.0
"""The highest F of one fishery, at which under 1% of the fully selected fish outlive the year."""


@dataclass(frozen=True)
class Fishery:
    """One fleet, or several in fixed shares, that fishes all through the year.

    Args:
        biology: The stock.
        selectivity: Fishing mortality at a rate of 1. Axes: sex, age.
        weight: Kilograms of a fish that it kills. Axes: sex, age.
    """

    biology: Biology
    selectivity: np.ndarray
    weight: np.ndarray

    def fishing(self, rate: ArrayLike) -> np.ndarray:
        """F at sex and age.

        Args:
            rate: Per year, of any shape.

        Returns:
            F, per year. Axes: those of `rate`, sex, age.
        """
        return np.multiply.outer(rate, self.selectivity)

    def catch(self, numbers: np.ndarray, rate: ArrayLike) -> np.ndarray:
        """Σ N·w·F/Z·(1 − e^−Z): equation 2.9.

        Args:
            numbers: Thousands of fish at the start of the year. Axes: ..., sex, age.
            rate: Per year; one number, or an array with the leading axes.

        Returns:
            Tonnes killed, with the leading axes.
        """
        fishing = self.fishing(rate)
        caught = numbers * catch_share(fishing, self.biology.natural_mortality + fishing)
        return (caught * self.weight).sum(axis=SEX_AND_AGE)

    def spawning_per_recruit(self, rate: ArrayLike) -> np.ndarray:
        """SPR: equation 2.10.

        Args:
            rate: Per year, of any shape.

        Returns:
            A share of the unfished spawning per recruit, in the shape of `rate`.
        """
        total = self.biology.natural_mortality + self.fishing(rate)
        return self.biology.depletion(self.biology.numbers_under(total))

    def rate_at_spr(self, share: float) -> float | None:
        """The rate that leaves a share of spawning per recruit: F50% for a half.

        Args:
            share: Above 0, and at most 1.

        Returns:
            The rate, per year, or None if even MOST_FISHING leaves more.
        """
        from scipy.optimize import brentq

        if share <= self.spawning_per_recruit(MOST_FISHING):
            return None
        return brentq(lambda rate: self.spawning_per_recruit(rate) - share, 0, MOST_FISHING, xtol=1e-14)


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
