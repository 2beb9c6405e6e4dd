"""Samples a posterior a whole population at a time, so that NumPy can evaluate the likelihood of all at once.

A proposal is fitted by adaptive importance sampling (Cappé et al. 2008). Its points are resampled by weight, and then
moved by Metropolis steps, which part the copies and mend what the proposal got wrong (Gilks and Berzuini 2001).
Points are normal scores: see `priors`.
"""

import math
from collections.abc import Callable

import numpy as np

from fishsim.core.errors import InputError
from fishsim.fisheries.bayes.proposal import Proposal, effective_size, tempered

LogLikelihood = Callable[[np.ndarray], np.ndarray]
"""From scores (point, dimension) to a value for each point, which is -inf where the data are impossible."""

LARGEST_POPULATION = 2000
MOST_TUNING_ROUNDS = 25
GOOD_EFFICIENCY = 0.12
"""The effective share of a round's points at which the proposal has found the posterior."""
GOOD_ROUNDS = 2
MOST_MOVES = 40
REFIT_EVERY = 2
MOST_COPIES = 0.08
"""Moves go on until no more than this share of the population descends from the same proposal as its neighbour."""
LARGEST_FAMILY = 0.02
"""...and no one proposal has a larger share for its descendants."""


class NoLikelihood(InputError):
    """The data are impossible under nearly all of the prior."""


def sample(log_likelihood: LogLikelihood, folded: np.ndarray, draws: int, generator: np.random.Generator) -> np.ndarray:
    """One chain: an independent search and sample, to be compared with others.

    Args:
        log_likelihood: The model. The prior of its scores is standard normal.
        folded: For each score of a point, whether only its size counts. Such a score is kept above 0.
        draws: How many to return.
        generator: The source of all randomness.

    Returns:
        Scores, with axes draw and dimension. Draws that share an ancestor are neighbours, so that an effective sample
        size from autocorrelation counts their dependence.
    """

    def log_density(scores: np.ndarray) -> np.ndarray:
        inside = (scores[:, folded] > 0).all(axis=1)
        density = np.full(len(scores), -np.inf)
        density[inside] = log_likelihood(scores[inside]) - (scores[inside] ** 2).sum(axis=1) / 2
        return density

    like_prior = Proposal(np.ones(1), np.where(folded, 0.8, 0)[None], np.diag(np.where(folded, 0.35, 1))[None])
    proposal = _tune(log_density, like_prior, generator)
    populations = math.ceil(draws / LARGEST_POPULATION)
    size = max(math.ceil(draws / populations), 200)
    return np.concatenate([_population(log_density, proposal, size, generator) for _ in range(populations)])[:draws]


def _tune(log_density: LogLikelihood, proposal: Proposal, generator: np.random.Generator) -> Proposal:
    """Closes in on the posterior from the prior. Tempered weights keep each step short."""
    dimensions = proposal.centres.shape[1]
    size = max(1000, 200 * dimensions)
    rounds: list[tuple[np.ndarray, np.ndarray]] = []
    good_rounds = 0
    for _ in range(MOST_TUNING_ROUNDS):
        scores = proposal.draw(size, generator)
        log_weights = log_density(scores) - proposal.log_density(scores)
        if np.isfinite(log_weights).sum() < 4 * (dimensions + 1):
            raise NoLikelihood("the data are impossible under nearly all of the prior")
        efficiency = effective_size(log_weights) / size
        good_rounds += efficiency > GOOD_EFFICIENCY
        # Far from the posterior, earlier rounds would hold the search back. Near it, they steady the fit.
        near = efficiency > GOOD_EFFICIENCY / 4
        rounds = [*(rounds[-2:] if near else []), (scores, log_weights)]
        scores, log_weights = map(np.concatenate, zip(*rounds, strict=True))
        weights = tempered(log_weights, (GOOD_EFFICIENCY if near else GOOD_EFFICIENCY / 2) * len(scores))
        proposal = Proposal.fit(scores, weights, generator)
        if good_rounds == GOOD_ROUNDS:
            break
    return proposal


def _population(
    log_density: LogLikelihood, proposal: Proposal, size: int, generator: np.random.Generator
) -> np.ndarray:
    scores = proposal.draw(size, generator)
    density = log_density(scores)
    ancestors = _resample(density - proposal.log_density(scores), generator)
    scores, density = scores[ancestors], density[ancestors]

    def metropolis(tried: np.ndarray, log_hastings: np.ndarray | float) -> np.ndarray:
        tried_density = log_density(tried)
        accepted = tried_density - density + log_hastings > -generator.standard_exponential(size)
        scores[accepted], density[accepted] = tried[accepted], tried_density[accepted]
        return accepted

    for move in range(1, MOST_MOVES + 1):
        tried = proposal.draw(size, generator)
        renewed = metropolis(tried, proposal.log_density(scores) - proposal.log_density(tried))
        ancestors[renewed] = move * size + np.flatnonzero(renewed)
        parted = np.mean(ancestors[1:] == ancestors[:-1]) <= MOST_COPIES
        if parted and np.bincount(ancestors).max() <= LARGEST_FAMILY * size:
            break
        # Copies stick where the proposal is too thin. A symmetric step along the difference of two other points frees
        # them (ter Braak 2006); its length varies, to suit both ridges and plains.
        lengths = np.exp(generator.uniform(-2, 0, (size, 1))) * 2.4 / math.sqrt(scores.shape[1])
        differences = scores[generator.permutation(size)] - scores[generator.permutation(size)]
        metropolis(scores + lengths * differences, 0.0)
        if move % REFIT_EVERY == 0:  # the population now knows the posterior better than the search did
            proposal = Proposal.fit(scores, np.full(size, 1 / size), generator)
    return scores


def _resample(log_weights: np.ndarray, generator: np.random.Generator) -> np.ndarray:
    """Systematic resampling, which keeps the copies of a point together."""
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    levels = (np.arange(len(cumulative)) + generator.random()) / len(cumulative)
    return np.searchsorted(cumulative, levels * cumulative[-1])
