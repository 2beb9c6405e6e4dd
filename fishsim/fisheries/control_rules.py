"""Harvest control rules: from what is known of a stock to advice on its catch."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishsim.fisheries import dbsra
from fishsim.fisheries.dbsra_inputs import Beta

DEPLETION_RANGE = (0.05, 0.95)
"""The mean of DB-SRA's prior of depletion is kept within this."""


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
