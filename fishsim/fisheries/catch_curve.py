"""A year's catch and survival as functions of the fishing rate, for many replicates at once.

Solving Baranov's equation for F costs an exponential for every sex and age at each of Newton's steps. But the catch per
rate of each age is a smooth function of the one rate, and the same every year. So it is fitted once by a polynomial,
to about 13 digits, and a whole stock's curve is then the sum of its fish's polynomials. Survival is fitted likewise.
Each polynomial is in x, which runs from −1 at no fishing to 1 at the fishery's highest rate.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import ArrayLike

from fishsim.fisheries.fishery import Fishery

TERMS = 18
_TILE = 40
_POWERS = np.arange(TERMS)
_TOLERANCE = 1e-7
"""Newton's method doubles the digits at each step, so a step this small leaves only rounding error."""


@dataclass(frozen=True)
class CatchCurve:
    """Catch = rate × a polynomial in x.

    Args:
        coefficients: Tonnes per unit of rate. Axes: power of x, and then either replicate, or sex and age for a curve
            of a thousand fish of each.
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
        return cls(per_rate, fishery.highest_rate)

    def of(self, numbers: np.ndarray) -> "CatchCurve":
        """Adds the curves of `per_fish` up over whole stocks.

        Args:
            numbers: Thousands of fish at the start of the year. Axes: replicate, sex, age.

        Returns:
            A curve for each replicate.
        """
        summed = _product(numbers.reshape(len(numbers), -1), self.coefficients.reshape(TERMS, -1).T)
        return CatchCurve(np.ascontiguousarray(summed.T), self.highest_rate)

    def catch(self, rate: ArrayLike) -> np.ndarray:
        """The catch that a rate takes.

        Args:
            rate: Per year, up to the highest; one number, or one for each replicate.

        Returns:
            Tonnes. Axis: replicate.
        """
        return np.multiply(rate, _horner(self.coefficients, self._x(rate)))

    def catch_of_one(self, replicate: int, rate: float) -> float:
        """As `catch`, for one replicate, in a tenth of the time that arrays of one would take.

        Args:
            replicate: Its place in the block.
            rate: Per year, up to the highest.

        Returns:
            Tonnes.
        """
        return rate * float(self.coefficients[:, replicate] @ self._x(rate) ** _POWERS)

    def rate_for(self, catch: np.ndarray, most: float) -> np.ndarray:
        """The rate that takes a catch.

        Args:
            catch: Tonnes. Axis: replicate.
            most: The cap on the rate, up to the highest.

        Returns:
            The rate, per year; exactly `most` where that does not take the whole catch. Axis: replicate.
        """
        beyond = catch > self.catch(most)
        rate = np.where(beyond, most, 0.0)
        searching = ~beyond & (catch > 0)
        # The catch per rate, and its derivative by the rate. Axes: power of x, those two, replicate.
        both = np.zeros((TERMS, 2, len(catch)))
        both[:, 0] = self.coefficients
        both[:-1, 1] = self.coefficients[1:] * (_POWERS[1:, None] * 2 / self.highest_rate)
        # Newton's method from zero climbs to the solution without passing it, since catch is concave in the rate.
        while searching.any():
            per_rate, derivative = _horner(both, self._x(rate))
            slope = per_rate + rate * derivative
            step = np.divide(catch - rate * per_rate, slope, out=np.zeros_like(rate), where=searching)
            rate += step
            searching &= step > _TOLERANCE * rate
        return np.minimum(rate, most)

    def _x(self, rate: ArrayLike) -> np.ndarray:
        return np.multiply(rate, 2 / self.highest_rate) - 1


class SurvivalCurve:
    """`Biology.survivors` under one fishery, in a quarter of the time.

    Args:
        fishery: Gives the survival at each rate.
    """

    def __init__(self, fishery: Fishery) -> None:
        survival = _fit(fishery, lambda rates: fishery.biology.survivors(np.ones(1), fishery.fishing(rates)))
        self._coefficients = survival.reshape(TERMS, -1)
        self._highest_rate = fishery.highest_rate

    def survivors(self, numbers: np.ndarray, rate: np.ndarray) -> np.ndarray:
        """The fish that outlive the year.

        Args:
            numbers: Thousands of fish at its start. Axes: replicate, sex, age.
            rate: Per year, up to the highest. Axis: replicate.

        Returns:
            Thousands of fish, with the axes of `numbers`.
        """
        powers = polynomial.polyvander(2 * rate / self._highest_rate - 1, TERMS - 1)
        alive = _product(np.ascontiguousarray(powers), self._coefficients).reshape(numbers.shape)
        alive *= numbers
        return alive


def _fit(fishery: Fishery, values_at: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Through Chebyshev's points, which leave almost the least error that a polynomial can. Axes: power, sex, age."""
    nodes = chebyshev.chebpts1(TERMS)
    values = values_at((nodes + 1) / 2 * fishery.highest_rate)
    return np.linalg.solve(polynomial.polyvander(nodes, TERMS - 1), values.reshape(TERMS, -1)).reshape(values.shape)


def _product(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """rows @ matrix, in tiles of one size: in a single product, a row's last digits depend on how many there are."""
    count, width = rows.shape
    if spare := -count % _TILE:
        rows = np.concatenate([rows, np.zeros((spare, width))])
    return (rows.reshape(-1, _TILE, width) @ matrix).reshape(count + spare, -1)[:count]


def _horner(coefficients: np.ndarray, x: np.ndarray) -> np.ndarray:
    """NumPy's polyval, in place, which is twice as fast."""
    value = coefficients[-1].copy()
    for coefficient in coefficients[-2::-1]:
        value *= x
        value += coefficient
    return value
