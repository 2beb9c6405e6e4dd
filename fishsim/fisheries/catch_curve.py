"""A year's catch and survival as functions of the fishing rate, for many replicates at once.

Solving Baranov's equation for F costs an exponential for every sex and age at each of Newton's steps. But the catch per
rate of each age is a smooth function of the one rate, and the same every year. So it is fitted once by a polynomial,
to about 12 digits, and a whole stock's curve is then the sum of its fish's polynomials. Survival is fitted likewise.
Each polynomial is in x, which runs from −1 at no fishing to 1 at the fishery's highest rate.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import ArrayLike

from fishsim.fisheries.fishery import Fishery

TERMS = 16
_TILE = 40
"""Rows in each of the matrix products that a large one is split into."""
_TOLERANCE = 1e-6
"""Newton's method doubles the digits at each step, so a step this small leaves an error near 1e-12 at most."""


@dataclass(frozen=True)
class CatchCurve:
    """Catch = rate × a polynomial in x.

    Args:
        coefficients: Tonnes per unit of rate. Axes: replicate, power of x. In the curves of a thousand fish of each
            sex and age, those two make one axis, in place of the replicate.
        highest_rate: Per year. The curve does not hold above it.
    """

    coefficients: np.ndarray
    highest_rate: float

    @classmethod
    def per_fish(cls, fishery: Fishery, weight: np.ndarray) -> Self:
        """Fits the curves of a thousand fish of each sex and age.

        Args:
            fishery: Gives the share caught at each rate.
            weight: Kilograms that count for each fish killed: all of it, or what is landed. Axes: sex, age.

        Returns:
            The curves, for `of`.
        """
        per_rate = _fit(fishery, lambda rates: fishery.share_caught(rates) * weight / rates[:, None, None])
        return cls(np.ascontiguousarray(per_rate.T), fishery.highest_rate)

    def of(self, numbers: np.ndarray) -> "CatchCurve":
        """Adds the curves of `per_fish` up over whole stocks.

        Args:
            numbers: Thousands of fish at the start of the year. Axes: replicate, sex, age.

        Returns:
            A curve for each replicate.
        """
        return CatchCurve(_product(numbers.reshape(len(numbers), -1), self.coefficients), self.highest_rate)

    def catch(self, rate: ArrayLike) -> np.ndarray:
        """The catch that a rate takes.

        Args:
            rate: Per year, up to the highest; one number, or one for each replicate.

        Returns:
            Tonnes. Axis: replicate.
        """
        return np.multiply(rate, _evaluate(self.coefficients, _powers(rate, self.highest_rate)))

    def catch_of_one(self, replicate: int, rate: float) -> float:
        """As `catch`, for one replicate.

        Args:
            replicate: Its place in the block.
            rate: Per year, up to the highest.

        Returns:
            Tonnes.
        """
        return rate * float(self.coefficients[replicate] @ _powers(rate, self.highest_rate)[0])

    def rate_for(self, catch: np.ndarray, most: float) -> np.ndarray:
        """The rate that takes a catch.

        Args:
            catch: Tonnes. Axis: replicate.
            most: The cap on the rate, up to the highest.

        Returns:
            The rate, per year; exactly `most` where that does not take the whole catch. Axis: replicate.
        """
        beyond = catch > self.catch(most)
        searching = ~beyond & (catch > 0)
        # The first guess is the rate that would do if catch were in proportion to it, as it is near zero.
        at_zero = _evaluate(self.coefficients, _powers(0.0, self.highest_rate))
        rate = np.divide(catch, at_zero, out=np.where(beyond, most, 0.0), where=searching)
        derivative = self.coefficients[:, 1:] * (np.arange(1, TERMS) * 2 / self.highest_rate)
        # From there Newton's method climbs to the solution without passing it, since catch is concave in the rate.
        while searching.any():
            powers = _powers(rate, self.highest_rate)
            per_rate = _evaluate(self.coefficients, powers)
            slope = per_rate + rate * _evaluate(derivative, powers[:, :-1])
            step = np.divide(catch - rate * per_rate, slope, out=np.zeros_like(rate), where=searching)
            rate += step
            searching &= step > _TOLERANCE * rate
        return rate.clip(0, most)


class SurvivalCurve:
    """`Biology.survivors` under one fishery, in a quarter of the time.

    Args:
        fishery: Gives the survival at each rate.
    """

    def __init__(self, fishery: Fishery) -> None:
        self._coefficients = _fit(fishery, lambda rates: fishery.biology.survivors(np.ones(1), fishery.fishing(rates)))
        self._highest_rate = fishery.highest_rate

    def survivors(self, numbers: np.ndarray, rate: np.ndarray) -> np.ndarray:
        """The fish that outlive the year.

        Args:
            numbers: Thousands of fish at its start. Axes: replicate, sex, age.
            rate: Per year, up to the highest. Axis: replicate.

        Returns:
            Thousands of fish, with the axes of `numbers`.
        """
        alive = _product(_powers(rate, self._highest_rate), self._coefficients).reshape(numbers.shape)
        alive *= numbers
        return alive


def _fit(fishery: Fishery, values_at: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Through Chebyshev's points, where the error is near the least possible. Axes: power, and sex and age as one."""
    nodes = chebyshev.chebpts1(TERMS)
    values = values_at((nodes + 1) / 2 * fishery.highest_rate)
    return np.linalg.solve(polynomial.polyvander(nodes, TERMS - 1), values.reshape(TERMS, -1))


def _product(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """rows @ matrix, in tiles of one size: in a single product, a row's last digits depend on how many there are."""
    count, width = rows.shape
    if spare := -count % _TILE:
        rows = np.concatenate([rows, np.zeros((spare, width))])
    return (rows.reshape(-1, _TILE, width) @ matrix).reshape(count + spare, -1)[:count]


def _powers(rate: ArrayLike, highest_rate: float) -> np.ndarray:
    """1, x, x² and so on. Axes: replicate (of length 1 for a single rate), power."""
    return np.vander(np.atleast_1d(np.multiply(rate, 2 / highest_rate) - 1), TERMS, increasing=True)


def _evaluate(coefficients: np.ndarray, powers: np.ndarray) -> np.ndarray:
    return np.einsum("...k,...k->...", coefficients, powers)
