"""Harvest control rules: from what is known of a stock to advice on its catch."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from fishsim.fisheries import dbsra
from fishsim.fisheries.dbsra_inputs import Beta

DEPLETION_RANGE = (0.05, 0.95)
"""The mean of DB-SRA's prior of depletion is kept within this."""
SIGMA_GROWTH = 0.075
"""The share by which the σ of a P* buffer grows in each year since the assessment."""


def ramp(depletion: ArrayLike, threshold: float, cutoff: float) -> np.ndarray:
    """(d − cutoff)/d × threshold/(threshold − cutoff), within 0 and 1: the 40-10 rule, for 0.4 and 0.1.

    Args:
        depletion: d, spawning output over the unfished, of any shape.
        threshold: The depletion below which advice is cut.
        cutoff: The depletion at which advice is zero; below `threshold`.

    Returns:
        The share of the target catch or F that is allowed, in the shape of `depletion`.
    """
    depletion = np.maximum(depletion, 1e-300)
    return np.clip(threshold / depletion * (depletion - cutoff) / (threshold - cutoff), 0.0, 1.0)


def p_star_buffer(p_star: float, sigma: float, years_since_assessment: int = 0) -> float:
    """exp(σ·z(P*)): the cut that leaves a chance P* of overfishing, if the limit has lognormal error.

    Args:
        p_star: That chance, between 0 and 1. A half gives no cut.
        sigma: The standard deviation of the log of the limit, in the year of the assessment.
        years_since_assessment: Each adds SIGMA_GROWTH of `sigma`.

    Returns:
        The share of the limit that is allowed.
    """
    grown = sigma * (1 + SIGMA_GROWTH * years_since_assessment)
    return float(np.exp(grown * NormalDist().inv_cdf(p_star)))


def index_slope(index: np.ndarray, gain: float) -> np.ndarray:
    """1 + gain × the least-squares slope of the log index, never below zero.

    Args:
        index: An index of abundance above zero, in the two or more years to be fitted. Axes: ..., year.
        gain: How strongly advice follows the slope, in years.

    Returns:
        Advice over the last advice, with the leading axes.
    """
    years = np.arange(index.shape[-1]) - (index.shape[-1] - 1) / 2
    slope = (np.log(index) * years).sum(axis=-1) / (years**2).sum()
    return np.maximum(0, 1 + gain * slope)


def ices_rb(index: np.ndarray, lowest: ArrayLike, multiplier: float = 0.5) -> np.ndarray:
    """r·b·m, ICES's rule for a stock that has only an index.

    Args:
        index: An index of abundance above zero, in five years or more. Axes: ..., year.
        lowest: The lowest index on record, with the leading axes.
        multiplier: m, the precautionary multiplier.

    Returns:
        Advice over the last advice, with the leading axes.
    """
    trend = index[..., -2:].mean(axis=-1) / index[..., -5:-2].mean(axis=-1)
    safeguard = np.minimum(1, index[..., -1] / np.multiply(1.4, lowest))
    change = trend * safeguard * multiplier
    # The stability clause holds only while the index is above its trigger, so that a falling stock can be cut hard.
    return np.where(safeguard == 1, change.clip(0.7, 1.2), change)


def limit_change(advice: np.ndarray, last: np.ndarray, most: float) -> np.ndarray:
    """Keeps advice near the last. A closed fishery may reopen at any level, or it never could.

    Args:
        advice: Tonnes, of any shape.
        last: Last year's advice, in tonnes, in the same shape.
        most: The greatest change up or down, as a share of `last`.

    Returns:
        Tonnes, in the same shape.
    """
    return np.where(last > 0, advice.clip((1 - most) * last, (1 + most) * last), advice)


@dataclass(frozen=True)
class DbsraRule:
    """DB-SRA as a rule. It keeps its draws, so that the limit moves only with the catches and the stock.

    Args:
        productivity: Draws of the priors that shape production.
        probabilities: Uniform numbers that place each draw in the prior of depletion. Axis: draw.
        depletion_sd: The standard deviation of that prior, at most 0.2.
        lag: Years from spawning to production, the age at maturity.
    """

    productivity: dbsra.Productivity
    probabilities: np.ndarray
    depletion_sd: float
    lag: int

    def fit(self, catches: np.ndarray, depletion: float) -> dbsra.Fit:
        """Fits every draw to a catch history.

        Args:
            catches: Tonnes, from the unfished stock to last year; some above zero. Axis: year.
            depletion: The mean of the prior of depletion now. It is kept within DEPLETION_RANGE.

        Returns:
            The fit, for `median_limit`.
        """
        prior = Beta(mean=float(np.clip(depletion, *DEPLETION_RANGE)), sd=self.depletion_sd)
        return dbsra.fit(self.productivity, dbsra.beta_quantile(prior, self.probabilities), catches, self.lag)


def median_limit(found: dbsra.Fit) -> float:
    """DB-SRA's advice.

    Args:
        found: A fit with at least one accepted draw.

    Returns:
        The median overfishing limit of the accepted draws, in tonnes.
    """
    return float(np.median(found.ofl[found.outcome == dbsra.ACCEPTED]))
