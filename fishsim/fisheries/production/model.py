"""Surplus production (Pella and Tomlinson 1969), in the form of JABBA (Winker, Carvalho and Kapur 2018).

    B[t+1] = (B[t] + γ₁ P(B[t]) − C[t]) exp(process error),    P(B) = r B (1 − (B/K)^(m−1)) / (m − 1)

B biomass at the start of a period, C catch, K carrying capacity, r intrinsic growth per period, γ₁ a reserve's factor
on growth, and m the shape: 2 is Schaefer's curve, and 1 is Fox's. Depletion is B/K. Arguments broadcast together.
"""

from typing import Any

import numpy as np

LEAST_SURVIVAL = 1e-3
"""A stock cannot yield a catch that leaves less than this share of it."""


def shape_of(bmsy_over_k: Any) -> np.ndarray:
    """The shape m whose production peaks at a given depletion.

    Args:
        bmsy_over_k: That depletion, between 0 and 1.

    Returns:
        The root of m^(−1/(m−1)) = bmsy_over_k. Fox's curve gets an m just above 1, so that none divides by zero.
    """
    from scipy.special import lambertw

    log_peak = np.log(bmsy_over_k)
    branch = np.where(log_peak > -1, -1, 0)  # the other branch holds the false root, m = 1
    shape = lambertw(bmsy_over_k * log_peak, branch, tol=1e-12).real / log_peak
    return np.where(abs(log_peak + 1) < 1e-4, 1 + 1e-6, shape)


def growth_rate(log_depletion: Any, r: Any, shape: Any) -> Any:
    """Surplus production over biomass, P(B)/B.

    Args:
        log_depletion: ln(B/K).
        r: Intrinsic growth per period, times γ₁ where there is a reserve.
        shape: m.

    Returns:
        A rate per period, which is negative above K.
    """
    return r * (1 - np.exp((shape - 1) * log_depletion)) / (shape - 1)


def fmsy(r: Any, shape: Any) -> Any:
    """The harvest rate, C/B, that gives the maximum sustainable yield.

    Args:
        r: Intrinsic growth per period, times γ₁ where there is a reserve.
        shape: m.

    Returns:
        A rate per period. MSY is this times B_MSY.
    """
    return r / shape
