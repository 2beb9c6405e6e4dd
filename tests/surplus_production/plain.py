"""The exact likelihood, by sums over a grid of log depletion: the oracle for the filter."""

import numpy as np
from scipy.stats import norm


def exact(catch, index, r, capacity, shape, process_sd, observation_sd, log_qs):
    """For one index with no gaps: the log likelihood at each ln q, and the mean last log depletion at each."""
    grid = np.linspace(-2.5, 0.5, 301)
    depletion, width = np.exp(grid), grid[1] - grid[0]
    density = np.tile(norm.pdf(grid, 0, process_sd), (len(log_qs), 1))
    for removed, seen in zip(catch, index, strict=True):
        density = density * norm.pdf(np.log(seen), log_qs[:, None] + np.log(capacity) + grid, observation_sd)
        total, last = density.sum(axis=1) * width, density @ grid * width
        following = depletion + r * depletion * (1 - depletion ** (shape - 1)) / (shape - 1) - removed / capacity
        density = density @ norm.pdf(grid, np.log(np.maximum(following, 1e-9))[:, None], process_sd) * width
    return total, last
