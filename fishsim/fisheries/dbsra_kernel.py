"""DB-SRA's compiled loops: the stock's course, and the search for K. Importing this imports numba.

Biomass is in units of K, and the unknown is 1/K, in which the stock's course is nearly a straight line.
"""

import math

import numpy as np

from fishsim.fisheries.compiled import compiled

_NEAR = 1e-5
"""From this near the wanted depletion, one more Newton step misses it by about the square, and is not checked."""
_MOST_STEPS = 200

Curve = tuple[float, float, float, float, float]
"""One row of `dbsra.Productivity.curve`."""


@compiled
def production(biomass: float, curve: Curve) -> tuple[float, float]:
    """One draw's production in a year.

    Args:
        biomass: b = B/K.
        curve: The draw's constants.

    Returns:
        max(0, P)/K, and its derivative in b.
    """
    if not 0 < biomass < 1:
        return 0.0, 0.0
    scale, power, join, rate_at_join, slope_at_join = curve
    if biomass < join:
        # P/B follows its tangent at the join, which makes P a parabola.
        rate = rate_at_join + slope_at_join * (biomass - join)
        return biomass * rate, rate + biomass * slope_at_join
    # P/B = g·m/K·(1 − b^(n−1)). expm1 is slow, and needed only near Fox's curve, where g has no bound.
    exponent = power * math.log(biomass)
    shortfall = -math.expm1(exponent) if abs(power) < 1e-3 else 1 - math.exp(exponent)
    return biomass * scale * shortfall, scale * (shortfall - power * (1 - shortfall))


@compiled
def _follow(
    curve: Curve, inverse_k: float, catches: np.ndarray, lag: int, biomass: np.ndarray, slope: np.ndarray
) -> None:
    """Fills in b(t+1) = b(t) + P(b(t−a))/K − C(t)/K, and its derivative in 1/K.

    Biomass goes on below zero, so that the search for K meets no jump.
    """
    level, change = 1.0, 0.0
    biomass[0], slope[0] = level, change
    for year in range(len(catches)):
        if year > lag:
            produced, response = production(biomass[year - lag], curve)
            level += produced
            change += response * slope[year - lag]
        level -= catches[year] * inverse_k
        change -= catches[year]
        biomass[year + 1], slope[year + 1] = level, change


@compiled
def solve(
    curves: np.ndarray, msy_over_k: np.ndarray, depletion: np.ndarray, catches: np.ndarray, lag: int, years: int
) -> tuple[np.ndarray, np.ndarray]:
    """Finds each draw's 1/K by Newton's method, kept inside a bracket by bisection.

    Args:
        curves: `dbsra.Productivity.curve`.
        msy_over_k: m/K, by draw.
        depletion: The B/K that is wanted, by draw.
        catches: By year, in K's unit.
        lag: a, in years.
        years: The depletion holds after this many catches.

    Returns:
        1/K by draw, and B/K with the axes draw and year, to the year after the last of all the catches.
    """
    inverse_k, biomass = np.empty(len(curves)), np.empty((len(curves), len(catches) + 1))
    slope, caught = np.empty(len(catches) + 1), catches[:years].sum()
    for draw in range(len(curves)):
        curve = curves[draw, 0], curves[draw, 1], curves[draw, 2], curves[draw, 3], curves[draw, 4]
        # The catch is what has gone from the stock, plus a production of between none and MSY in every year.
        gone, most_produced = 1 - depletion[draw], max(0, years - lag - 1) * msy_over_k[draw]
        low, high = 0.999 * gone / caught, 1.001 * (gone + most_produced) / caught
        guess, last_step = (gone + 0.3 * most_produced) / caught, high - low
        for _ in range(_MOST_STEPS):
            _follow(curve, guess, catches, lag, biomass[draw], slope)
            excess = biomass[draw, years] - depletion[draw]
            step = -excess / slope[years]
            if abs(excess) < _NEAR and abs(step) < _NEAR * guess:
                guess += step
                for year in range(len(slope)):
                    biomass[draw, year] += step * slope[year]
                break
            low, high = (guess, high) if excess > 0 else (low, guess)
            closing_in = low < guess + step < high and abs(step) < 0.75 * last_step
            if not closing_in:
                step = (low + high) / 2 - guess
            guess, last_step = guess + step, abs(step)
        inverse_k[draw] = guess
    return inverse_k, biomass
