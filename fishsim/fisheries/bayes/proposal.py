"""The collapsed sampler's proposal: a mixture of Student's t, fitted to weighted points (Cappé et al. 2008)."""

from dataclasses import dataclass

import numpy as np

FREEDOM = 8
DEFENSIVE_SHARE = 0.1
DEFENSIVE_WIDTH = 2.0
MOST_COMPONENTS = 5
POINTS_PER_COMPONENT = 200
FITTING_ROUNDS = 6


def effective_size(log_weights: np.ndarray) -> float:
    """How many unweighted points are worth as much as points with these `log_weights`, by [point]."""
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / (weights @ weights))


def tempered(log_weights: np.ndarray, least_size: float) -> np.ndarray:
    """Weights that sum to 1, from `log_weights` by [point].

    So that no few points decide a fit, they are flattened until they are worth `least_size` unweighted points.
    """
    log_weights = log_weights - log_weights.max()
    least_size = min(least_size, np.isfinite(log_weights).sum() / 2)
    while effective_size(log_weights) < least_size:
        log_weights = 0.8 * log_weights
    weights = np.exp(log_weights)
    return weights / weights.sum()


@dataclass(frozen=True)
class Proposal:
    """The first axis of each array is the component."""

    shares: np.ndarray
    centres: np.ndarray
    roots: np.ndarray
    """Cholesky factors of the scale matrices."""

    @classmethod
    def standard(cls, dimensions: int) -> "Proposal":
        return cls(np.ones(1), np.zeros((1, dimensions)), np.eye(dimensions)[None])

    @classmethod
    def fit(cls, points: np.ndarray, weights: np.ndarray, generator: np.random.Generator) -> "Proposal":
        """By weighted EM, with as many components as the points can support, and a wide one to guard the tails."""
        size = 1 / (weights @ weights)
        fitted = whole = cls._of_members(points, weights[None], size, np.zeros(2 * points.shape[1:]))
        if (components := min(MOST_COMPONENTS, int(size / POINTS_PER_COMPONENT))) > 1:
            seeds = points[generator.choice(len(points), components, replace=False, p=weights)]
            fitted = cls(np.full(components, 1 / components), seeds, whole.roots.repeat(components, axis=0))
            for _ in range(FITTING_ROUNDS):
                densities = fitted._densities(points)
                members = weights * densities / densities.sum(axis=0)
                fitted = cls._of_members(points, members, size, whole.roots[0] @ whole.roots[0].T)
        return cls(
            np.append((1 - DEFENSIVE_SHARE) * fitted.shares, DEFENSIVE_SHARE),
            np.concatenate([fitted.centres, whole.centres]),
            np.concatenate([fitted.roots, DEFENSIVE_WIDTH * whole.roots]),
        )

    @classmethod
    def _of_members(cls, points: np.ndarray, members: np.ndarray, size: float, overall: np.ndarray) -> "Proposal":
        """Each component's moments. A few points' worth of the overall covariance keeps a small one from collapsing."""
        shares = members.sum(axis=1)
        centres = members @ points / shares[:, None]
        offsets = points.T - centres[:, :, None]
        scatter = (offsets * members[:, None, :]) @ offsets.mT
        pull = points.shape[1] / size if overall.any() else 0
        covariances = (scatter + pull * overall) / (shares + pull)[:, None, None]
        return cls(shares, centres, np.linalg.cholesky(covariances))

    def draw(self, size: int, generator: np.random.Generator) -> np.ndarray:
        """Axes: point, dimension."""
        component = generator.choice(len(self.shares), size, p=self.shares)
        normal = generator.standard_normal((size, self.centres.shape[1]))
        student = normal / np.sqrt(generator.chisquare(FREEDOM, (size, 1)) / FREEDOM)
        return self.centres[component] + np.einsum("pij,pj->pi", self.roots[component], student)

    def log_density(self, points: np.ndarray) -> np.ndarray:
        """Up to a constant that all proposals of these dimensions share."""
        return np.log(self._densities(points).sum(axis=0))

    def _densities(self, points: np.ndarray) -> np.ndarray:
        """Each component's part of the density. Axes: component, point."""
        standard = np.linalg.inv(self.roots) @ (points.T - self.centres[:, :, None])
        distances = np.einsum("cip,cip->cp", standard, standard)
        heights = self.shares / np.einsum("cii->ci", self.roots).prod(axis=1)
        return heights[:, None] * (1 + distances / FREEDOM) ** (-(FREEDOM + points.shape[1]) / 2)
