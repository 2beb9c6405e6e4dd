"""The default sampler: independence Metropolis (Tierney 1994), with r, q, k and σ drawn from their conditional.

Proposals do not depend on the chain's state, so a whole block of them is evaluated at once.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fishsim.experiments.gag_reserve.conditional import Target, evaluate
from fishsim.experiments.gag_reserve.model import NO_LIKELIHOOD, Posterior
from fishsim.fisheries.bayes.proposal import Proposal, effective_size, tempered
from fishsim.plugin import InputError

BLOCK = 2500
SEARCH_SIZE = 400
SEARCH_EFFECTIVE = 40
MOST_SEARCHES = 60
TUNING_ROUNDS = 3
ORDERS = ([0, 1, 2], [2, 0, 1], [1, 0, 2], [2, 1, 0])
MOST_DISTORTION = 0.3


class Batch(NamedTuple):
    """Proposed points. The first axis of each array is the point."""

    scores: np.ndarray
    parameters: np.ndarray
    log_weights: np.ndarray
    """Posterior density over proposal density."""


def blocks(posterior: Posterior, burn_in: int, generator: np.random.Generator) -> Iterator[np.ndarray]:
    """One endless chain after its burn-in, in the posterior's scaled units. Axes of a block: draw, parameter."""
    target, proposal, last = choose_order(posterior, burn_in, generator)
    start = np.argmax(last.log_weights + generator.gumbel(size=len(last.scores)))  # in proportion to its weight
    state, log_weight = last.parameters[start], float(last.log_weights[start])
    while True:
        batch = propose(target, proposal, BLOCK, generator)
        visited, log_weight = metropolis(log_weight, batch.log_weights, generator)
        block = np.vstack([state, batch.parameters])[visited]
        state = block[-1]
        yield block


def propose(target: Target, proposal: Proposal, size: int, generator: np.random.Generator) -> Batch:
    scores = proposal.draw(size, generator)
    parameters, log_density = evaluate(target, scores)
    return Batch(scores, parameters, log_density - proposal.log_density(scores))


def metropolis(current: float, log_weights: np.ndarray, generator: np.random.Generator) -> tuple[list[int], float]:
    """The proposal held after each step, counted from 1 with 0 for the starting state, and the last one's weight."""
    thresholds = log_weights + generator.standard_exponential(len(log_weights))
    held, visited = 0, []
    for index, (log_weight, threshold) in enumerate(zip(log_weights.tolist(), thresholds.tolist(), strict=True), 1):
        if threshold > current:
            held, current = index, log_weight
        visited.append(held)
    return visited, current


def search(target: Target, generator: np.random.Generator) -> tuple[Proposal, Batch]:
    """Closes in on the posterior from this chain's own draws of the prior."""
    proposal = Proposal.standard(target.dimensions)
    for _ in range(MOST_SEARCHES):
        batch = propose(target, proposal, SEARCH_SIZE, generator)
        if np.isfinite(batch.log_weights).sum() <= SEARCH_EFFECTIVE:
            raise InputError(NO_LIKELIHOOD)
        proposal = Proposal.fit(batch.scores, tempered(batch.log_weights, SEARCH_EFFECTIVE), generator)
        if effective_size(batch.log_weights) > 2 * SEARCH_EFFECTIVE:
            break
    return proposal, batch


def tune(target: Target, burn_in: int, generator: np.random.Generator) -> tuple[Proposal, Batch]:
    """The burn-in refits the proposal a few times. It returns the final one, and points weighted by it."""
    proposal, batch = search(target, generator)
    rounds = max(TUNING_ROUNDS, math.ceil(burn_in / BLOCK))
    recent = [batch]
    for _ in range(rounds if burn_in else 0):
        recent = [*recent[-3:], propose(target, proposal, math.ceil(burn_in / rounds), generator)]
        scores, _, log_weights = map(np.concatenate, zip(*recent, strict=True))
        proposal = Proposal.fit(scores, tempered(log_weights, len(scores) / 10), generator)
    return proposal, propose(target, proposal, SEARCH_SIZE, generator)


def choose_order(posterior: Posterior, burn_in: int, generator: np.random.Generator) -> tuple[Target, Proposal, Batch]:
    """Tunes with r, q and k in other orders, until one in which no bound on a later one distorts an earlier one.

    The best has the highest typical weight, which falls both when a proposal fits badly and when it misses a part.
    """
    tried = []
    free = posterior.low < posterior.high
    for order in ORDERS:
        target = Target(posterior, sorted(order, key=lambda which: free[which]))  # fixed ones come first
        proposal, batch = tune(target, burn_in, generator)
        tried.append((target, proposal, batch))
        if distortion(target, batch) < MOST_DISTORTION:
            break
    return max(tried, key=lambda attempt: float(np.median(attempt[2].log_weights)))


def distortion(target: Target, batch: Batch) -> float:
    """How far the scores of r, q and k are from the standard normal, in mean or spread. With no bounds they have it."""
    weights, scores = tempered(batch.log_weights, SEARCH_EFFECTIVE), batch.scores[:, target.linear_scores]
    mean = weights @ scores
    return float(np.abs([mean, np.sqrt(weights @ (scores - mean) ** 2) - 1]).max())
