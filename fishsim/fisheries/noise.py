"""Errors that last from one year to the next."""

import numpy as np


def autocorrelated(shocks: np.ndarray, correlation: float) -> np.ndarray:
    """x(t) = ρ·x(t − 1) + √(1 − ρ²)·shock(t): an AR(1) series whose variance is 1.

    Args:
        shocks: Independent standard normal numbers. Axes: year, ...
        correlation: ρ, from −1 to 1.

    Returns:
        x, with the axes of `shocks`.
    """
    fresh = np.sqrt(1 - correlation**2)
    series = np.empty_like(shocks)
    series[0] = shocks[0]
    for year in range(1, len(shocks)):
        series[year] = correlation * series[year - 1] + fresh * shocks[year]
    return series


def lognormal_errors(shocks: np.ndarray, log_sd: float, correlation: float = 0.0) -> np.ndarray:
    """Factors with a mean of 1, whose logarithm is AR(1): estimated over true biomass, for example.

    Args:
        shocks: Independent standard normal numbers. Axes: year, ...
        log_sd: The standard deviation of the logarithm.
        correlation: That of the logarithm, from one year to the next.

    Returns:
        The factors, with the axes of `shocks`.
    """
    return np.exp(log_sd * autocorrelated(shocks, correlation) - log_sd**2 / 2)
