"""Curves of growth, maturity and selectivity, from which the arrays of an age-structured stock are made."""

import numpy as np

LAST_LENGTH = 60.0
"""Centimetres at which canary's dome-shaped selectivity reaches its final level."""
PLATEAU = 3.0
"""Centimetres past length_95 at which a dome starts to fall."""


def logistic(logit: np.ndarray) -> np.ndarray:
    """1/(1 + e^−x), without overflow.

    Args:
        logit: x, of any shape.

    Returns:
        Shares, in the same shape.
    """
    return np.exp(-np.logaddexp(0, -logit))


def length_at_age(ages: np.ndarray, asymptotic_length: float, growth_rate: float, age_at_zero: float) -> np.ndarray:
    """L∞·(1 − e^−k(a − a₀)), von Bertalanffy's curve, never negative.

    Args:
        ages: a, in years.
        asymptotic_length: L∞, in centimetres.
        growth_rate: k, per year.
        age_at_zero: a₀, in years.

    Returns:
        Centimetres, in the shape of `ages`.
    """
    return np.maximum(0, -asymptotic_length * np.expm1(-growth_rate * (ages - age_at_zero)))


def selectivity_at_length(
    length: np.ndarray, length_50: float, length_95: float, final_level: float = 1.0, last_length: float = LAST_LENGTH
) -> np.ndarray:
    """A logistic rise, times a straight fall that starts PLATEAU past `length_95`.

    Args:
        length: Centimetres, of any shape.
        length_50: Centimetres at which the rise reaches a half.
        length_95: Centimetres at which it reaches 95%.
        final_level: What the fall ends at; 1 is no dome.
        last_length: Centimetres at which it ends.

    Returns:
        The share selected, in the shape of `length`.
    """
    rise = logistic(np.log(19) * (length - length_50) / (length_95 - length_50))
    return rise * np.interp(length, (length_95 + PLATEAU, last_length), (1, final_level))
