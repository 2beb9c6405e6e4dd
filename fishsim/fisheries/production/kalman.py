"""An extended Kalman filter and smoother on log depletion, for many parameter draws at once.

The state is log depletion and then the linear effects of `observations`. Only growth is not linear in it, so the one
approximation is a tangent to each period's growth. The last axis of every array is the draw.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fishsim.fisheries.production.model import LEAST_SURVIVAL, fmsy, growth_rate
from fishsim.fisheries.production.observations import Effect, Observations

BLOCK = 256
"""Draws that are filtered at once, within the processor's cache."""


class Parameters(NamedTuple):
    """Each has a value for each draw, and `observation_sd` has the axes series and draw. See `model` for symbols."""

    r: np.ndarray
    carrying_capacity: np.ndarray
    shape: np.ndarray
    bmsy_over_k: np.ndarray
    first_depletion: np.ndarray
    gamma1: np.ndarray
    process_sd: np.ndarray
    observation_sd: np.ndarray

    def growth(self, reserve: bool) -> np.ndarray:
        """Intrinsic growth, with or without the reserve."""
        return self.r * self.gamma1 if reserve else self.r

    def msy(self, reserve: bool = False) -> np.ndarray:
        """Maximum sustainable yield per period, with or without the reserve."""
        return fmsy(self.growth(reserve), self.shape) * self.bmsy_over_k * self.carrying_capacity

    def take(self, draws: slice | np.ndarray) -> "Parameters":
        """These draws alone."""
        return Parameters(*(values[..., draws] for values in self))


class Filtered(NamedTuple):
    log_likelihood: np.ndarray
    """Up to a constant, with the states and the effects integrated out."""
    mean: np.ndarray
    """Of the state, after the last period. Axes: state, draw."""
    covariance: np.ndarray
    tangents: np.ndarray
    """The lines that give the next log depletion, if asked for. Axes: period, intercept or slope, draw."""


class Paths(NamedTuple):
    log_depletion: np.ndarray
    """At the start of each period, and after the last. Axes: period, draw."""
    coefficients: np.ndarray
    """Axes: effect, draw."""
    process_error: np.ndarray
    """Of the step out of each period. Axes: period, draw."""
    log_weights: np.ndarray
    """The exact density of each path over the filter's. They are all equal where the tangents are exact."""


def step(
    log_depletion: np.ndarray, catch: float | np.ndarray, reserve: bool, parameters: Parameters
) -> tuple[np.ndarray, np.ndarray]:
    """One period's growth and catch, without process error.

    Args:
        log_depletion: ln(B/K) at its start, by draw.
        catch: In the unit of carrying capacity.
        reserve: Whether γ₁ applies.
        parameters: By draw.

    Returns:
        The next log depletion, and whether the stock could yield the catch.
    """
    harvest_rate = catch / parameters.carrying_capacity * np.exp(-log_depletion)
    survival = 1 + growth_rate(log_depletion, parameters.growth(reserve), parameters.shape) - harvest_rate
    return log_depletion + np.log(np.maximum(survival, LEAST_SURVIVAL)), survival > LEAST_SURVIVAL


def run_filter(
    data: Observations, effects: Sequence[Effect], parameters: Parameters, uniform_q: bool, keep_tangents: bool = False
) -> Filtered:
    """The likelihood of each draw.

    Args:
        data: The catches and indices.
        effects: From `data.effects`.
        parameters: By draw.
        uniform_q: Whether each unknown q is uniform, and not flat in its log.
        keep_tangents: Whether to keep what `draw_paths` needs.
    """
    from fishsim.fisheries.production.kernel import filter_block

    states, draws = 1 + len(effects), len(parameters.r)
    design = np.column_stack([np.ones(len(data.index)), *(effect.covariate for effect in effects)])
    log_capacity = np.log(parameters.carrying_capacity)
    mean, covariance = np.empty((states, draws)), np.zeros((states, states, draws))
    mean[0], covariance[0, 0] = np.log(parameters.first_depletion), parameters.process_sd**2
    tilted = np.zeros(len(data.index), dtype=np.int64)
    for state, effect in enumerate(effects, 1):
        mean[state] = effect.mean + (log_capacity if effect.kind == "known level" else 0)
        covariance[state, state] = effect.sd**2
        if uniform_q and effect.kind == "level":
            tilted[np.argmax(effect.covariate)] = state  # at the series' first value

    observed = (data.starts, data.series.astype(np.int64), np.log(data.index), data.known_sd**2, design, tilted)
    fishery = (data.catch.astype(float), data.reserve.astype(float))
    by_draw = np.array([*(parameters.growth(reserve) for reserve in (False, True)), parameters.shape, log_capacity])
    variances = np.vstack([parameters.observation_sd, parameters.process_sd]) ** 2
    deviance, tangents = np.zeros(draws), np.empty((len(data.catch) if keep_tangents else 0, 2, draws))
    for first in range(0, draws, BLOCK):
        views = [
            whole[..., first : first + BLOCK] for whole in (by_draw, variances, mean, covariance, deviance, tangents)
        ]
        block = [view.copy() for view in views]
        filter_block(*fishery, *observed, *block)
        for view, result in zip(views[2:], block[2:], strict=True):
            view[...] = result
    return Filtered(np.where(np.isfinite(deviance), -deviance / 2, -np.inf), mean, covariance, tangents)


def draw_paths(
    data: Observations,
    effects: Sequence[Effect],
    parameters: Parameters,
    filtered: Filtered,
    generator: np.random.Generator,
) -> Paths:
    """One history of the stock for each draw, given all the data (Carter and Kohn 1994).

    Args:
        data: The catches and indices.
        effects: From `data.effects`.
        parameters: By draw.
        filtered: The filter's result for the same, with its tangents.
        generator: The source of all randomness.
    """
    periods, draws = len(data.catch), len(parameters.r)
    coefficients = _draw_normal(filtered.mean[1:], filtered.covariance[1:, 1:], generator)
    design = np.column_stack([effect.covariate for effect in effects]).astype(float)
    process_variance = parameters.process_sd**2

    # Given the effects, each index measures log depletion directly: filter it forward...
    means, variances = np.empty((2, periods + 1, draws))
    means[0], variances[0] = np.log(parameters.first_depletion), process_variance
    for period, (intercept, slope) in enumerate(filtered.tangents):
        for at in range(data.starts[period], data.starts[period + 1]):
            noise = parameters.observation_sd[data.series[at]] ** 2 + data.known_sd[at] ** 2
            gain = variances[period] / (variances[period] + noise)
            means[period] += gain * (np.log(data.index[at]) - design[at] @ coefficients - means[period])
            variances[period] = gain * noise
        means[period + 1] = intercept + slope * means[period]
        variances[period + 1] = slope**2 * variances[period] + process_variance

    # ...and draw it backward, each period given the next.
    path = generator.standard_normal((periods + 1, draws))
    path[-1] = means[-1] + np.sqrt(variances[-1]) * path[-1]
    errors, log_weights = np.empty((periods, draws)), np.zeros(draws)
    for period in reversed(range(periods)):
        intercept, slope = filtered.tangents[period]
        share = variances[period] / (slope**2 * variances[period] + process_variance)
        centre = means[period] + share * slope * (path[period + 1] - intercept - slope * means[period])
        path[period] = centre + np.sqrt(share * process_variance) * path[period]
        errors[period] = path[period + 1] - intercept - slope * path[period]
        exact_error = path[period + 1] - step(path[period], data.catch[period], data.reserve[period], parameters)[0]
        log_weights += (errors[period] ** 2 - exact_error**2) / (2 * process_variance)
    return Paths(path, coefficients, errors, log_weights)


def _draw_normal(mean: np.ndarray, covariance: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """A fixed effect has no variance, so the root comes from eigenvalues and not from Cholesky's method."""
    values, vectors = np.linalg.eigh(np.moveaxis(covariance, -1, 0))
    root = vectors * np.sqrt(np.maximum(values, 0))[:, None, :] @ vectors.mT
    return mean + np.einsum("dij,jd->id", root, generator.standard_normal(mean.shape))
