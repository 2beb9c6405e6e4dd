"""The posterior in normal scores, in which all that is left to explore is α, γ₁ and γ₂.

Given those three, equation 11 is a linear regression. A point's first scores place them within their priors. The next
three are quantiles of r, q and k in the regression's posterior, cut to their bounds, and the last is that of log σ.
The density that remains is the marginal one, with r, q, k and σ integrated out, times that of the scores, times the
probability that the bounds leave. So it is exact however deep a bound cuts.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from fishsim.experiments.gag_reserve.model import Posterior, Steps

RIDGE = 1e-12
"""Relative addition to the sums of squares, which keeps them positive definite where rounding would not."""
CACHED_VALUES = 16_000
"""Length of the arrays that are worked on at once, to stay within the processor's cache."""


class Target(NamedTuple):
    posterior: Posterior
    order: list[int]
    """The order in which r, q and k (0, 1 and 2) are drawn. Any is exact, but the most cut is best drawn first."""

    @property
    def dimensions(self) -> int:
        return len(self.posterior.low) + (self.posterior.sigma is None)

    @property
    def linear_scores(self) -> slice:
        return slice(len(self.posterior.low) - 3, len(self.posterior.low))


def evaluate(target: Target, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The parameters at each point, and the log density of its scores up to a constant. Axes: point, then score."""
    posterior, order = target
    low, high = posterior.low, posterior.high
    free, freedom = len(low) - 3, posterior.steps.used.sum() - 3
    nonlinear = np.ones((len(scores), 3))
    nonlinear[:, :free] = low[3:] + (high[3:] - low[3:]) * ndtr(scores[:, :free])
    with np.errstate(all="ignore"):  # a point so far out that it overflows gets no density, below
        factor = cholesky(cross_products(posterior.steps, nonlinear, order))
        squares = factor[:, 3, 3] ** 2
        if posterior.sigma is None:
            sigma = np.sqrt(squares / freedom) * np.exp(scores[:, -1] / np.sqrt(2 * freedom))
        else:
            sigma = np.full(len(scores), posterior.sigma)
        scale = posterior.linear_scale(nonlinear[:, 0])
        floor, ceiling = (low[:3] * scale)[:, order], (high[:3] * scale)[:, order]
        linear, log_share = within_bounds(factor, sigma, floor, ceiling, scores[:, target.linear_scores])
        log_determinant = np.log(np.einsum("pii->pi", factor)[:, :3]).sum(axis=1)
        log_marginal = -log_determinant - freedom * np.log(sigma) - squares / (2 * sigma**2)
        log_density = log_marginal + log_share - (scores[:, : len(low)] ** 2).sum(axis=1) / 2
    inside = ((floor < linear) & (linear < ceiling)) | (floor == ceiling)
    possible = np.isfinite(log_density) & inside.all(axis=1)
    return np.column_stack([linear[:, np.argsort(order)], nonlinear, sigma]), np.where(possible, log_density, -np.inf)


def cross_products(steps: Steps, nonlinear: np.ndarray, order: list[int]) -> np.ndarray:
    """Sums of products of B, C and D, last drawn first, and H - A, in the lower triangle. Axes: point, term, term."""
    products = np.zeros((len(nonlinear), 4, 4))
    size = max(1, CACHED_VALUES // len(steps.harvest))
    for first in range(0, len(nonlinear), size):
        carried, *regressors = steps.terms(*nonlinear[first : first + size].T)
        columns = [*(regressors[which] for which in reversed(order)), steps.next_harvest - carried]
        for row, column in combinations_with_replacement((3, 2, 1, 0), 2):
            products[first : first + size, row, column] = np.vecdot(columns[row], columns[column])
    return products


def cholesky(products: np.ndarray) -> np.ndarray:
    """The factor that holds the whole regression. Its last element is the root of the residual sum of squares."""
    diagonal = np.einsum("pii->pi", products)
    computable = ((diagonal > 1e-200) & (diagonal < 1e200)).all(axis=1)
    factor = np.full_like(products, np.nan)
    factor[computable] = np.linalg.cholesky(products[computable] * (1 + RIDGE * np.eye(4)))
    return factor


def within_bounds(
    factor: np.ndarray, sigma: np.ndarray, low: np.ndarray, high: np.ndarray, scores: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """r, q and k in order, each given those before, and the log probability that their bounds left (Genz 1992)."""
    linear, log_share = np.empty_like(low), np.zeros(len(low))
    remainder = factor[:, 3, :3]
    for which, term in enumerate((2, 1, 0)):
        mean, spread = remainder[:, term] / factor[:, term, term], sigma / factor[:, term, term]
        floor, ceiling = (low[:, which] - mean) / spread, (high[:, which] - mean) / spread
        if (low[:, which] == high[:, which]).all():  # a fixed value has a density in place of a probability
            linear[:, which], log_probability = low[:, which], -(floor**2) / 2 - np.log(spread)
        else:
            deviate, log_probability = truncated_normal(floor, ceiling, scores[:, which])
            linear[:, which] = mean + spread * deviate
        remainder = remainder - factor[:, term, :3] * linear[:, which, None]
        log_share += log_probability
    return linear, log_share


def truncated_normal(low: np.ndarray, high: np.ndarray, score: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The quantile Φ(score) of a standard normal cut to an interval, and the interval's log probability.

    Both come from the nearer tail, where logs of probabilities keep their digits.
    """
    under_low, under_high, level = log_ndtr([low, high, score])
    over_low, over_high, rest = log_ndtr([-low, -high, -score])
    # The probability under the quantile is a blend of those under the two ends, and likewise over it.
    under = np.logaddexp(under_low + rest, under_high + level)
    over = np.logaddexp(over_low + rest, over_high + level)
    outer, inner = np.where(low < -high, [under_high, under_low], [over_low, over_high])
    quantile = np.where(under < over, 1, -1) * ndtri_exp(np.minimum(under, over))
    return quantile, outer + np.log(-np.expm1(inner - outer))
