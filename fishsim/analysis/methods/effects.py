"""Each input's own effect on the outcomes, E[outcome | input], by one additive regression on the draws.

An input is an array with a row for each draw: floats (draw,) for a number, integers (draw,) that code a choice among
values, or floats (draw, estimate) for a table. All inputs are fitted together, so that none is noise to another.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

_NEGLIGIBLE = 1e-10
_MOST_WAVES = 4


@dataclass(frozen=True)
class Effects:
    variances: np.ndarray
    """(input, outcome): the variance of each effect, less what noise adds to a fit. It may fall below zero."""
    fits: np.ndarray
    """(input, draw, outcome): each effect as fitted, about its mean."""
    chance: np.ndarray
    """(input, outcome): the standard error of that variance for an input with no effect."""

    @property
    def curves(self) -> np.ndarray:
        """The fits, shrunk to their corrected variance. One that chance could well have made is flat."""
        fitted = self.fits.var(axis=1, ddof=1)
        is_clear = (fitted > 0) & (self.variances > 2 * self.chance)
        shares = np.divide(self.variances, fitted, out=np.zeros_like(fitted), where=is_clear)
        return self.fits * np.sqrt(shares)[:, None]


class Regression:
    """The terms for a set of draws: a spline for a number, a level for each value, a slope for a table's estimate."""

    def __init__(self, inputs: Sequence[np.ndarray]) -> None:
        draws = len(inputs[0])
        knots = max(2, min(round(draws ** (1 / 3)) + 3, draws // (3 * len(inputs))))
        self.bases = [_orthonormal(_basis(values, knots)) for values in inputs]
        # Interactions belong to no one input. They are fitted only to take their share out of the noise.
        numbers = [values for values in inputs if values.ndim == 1 and values.dtype.kind == "f"]
        self.bases.append(_interactions(numbers, draws))

        # Least squares takes the narrowest terms while half the draws are spare. Moments estimate the rest.
        widths = np.array([basis.shape[1] for basis in self.bases])
        narrowest = np.argsort(widths, kind="stable")
        self.fitted = narrowest[np.cumsum(widths[narrowest]) <= draws / 2].tolist()
        self.wide = [place for place in range(len(inputs)) if place not in self.fitted]

    def effects(self, outcomes: np.ndarray, rows: np.ndarray | slice = slice(None)) -> Effects:
        """The effects on outcomes (draw, outcome), from all the draws or from some rows of them."""
        bases = [_centred(basis[rows]) for basis in self.bases]
        outcomes = _centred(outcomes[rows])
        draws = len(outcomes)
        design = np.hstack([np.empty((draws, 0)), *(bases[place] for place in self.fitted)])
        gram = design.T @ design
        inverse = np.linalg.pinv(gram, rcond=_NEGLIGIBLE, hermitian=True)
        slopes = inverse @ (design.T @ outcomes)
        residuals = outcomes - design @ slopes
        spare = max(1, draws - 1 - round(np.sum(inverse * gram)))
        noise = (residuals**2).sum(axis=0) / spare

        variances, chance = np.zeros((2, len(bases), outcomes.shape[1]))
        fits = np.zeros((len(bases), *outcomes.shape))
        start = 0
        for place in self.fitted:
            own = slice(start, start := start + bases[place].shape[1])
            fits[place] = bases[place] @ slopes[own]
            leak = gram[own, own] @ inverse[own, own]  # how much of the noise this fit takes up
            variances[place] = ((fits[place] ** 2).sum(axis=0) - noise * np.trace(leak)) / (draws - 1)
            chance[place] = noise * np.sqrt(2 * np.sum(leak * leak.T)) / (draws - 1)
        if self.wide:
            unexplained = [bases[place] - design @ (inverse @ (design.T @ bases[place])) for place in self.wide]
            variances[self.wide], looseness = _variances_by_moments(unexplained, residuals, spare)
            chance[self.wide] = looseness * noise
            fits[self.wide] = [bases[place] @ (bases[place].T @ residuals) for place in self.wide]
        return Effects(variances[:-1], fits[:-1], chance[:-1])


def _variances_by_moments(bases: list[np.ndarray], residuals: np.ndarray, spare: int) -> tuple[np.ndarray, ...]:
    """The variance of each basis's effect, however many columns it has: Haseman and Elston's regression.

    With K = BB' for each basis B, and K = I for the noise, E[r'Kr] = Σ_j tr(K K_j) × (variance of a slope of j).
    Also gives each one's standard error under pure noise of unit variance.
    """
    traces = np.full((len(bases) + 1, len(bases) + 1), float(spare))
    traces[:-1, :-1] = [[np.sum((first.T @ second) ** 2) for second in bases] for first in bases]
    traces[-1, :-1] = traces[:-1, -1] = [np.sum(basis**2) for basis in bases]
    observed = [((basis.T @ residuals) ** 2).sum(axis=0) for basis in bases] + [(residuals**2).sum(axis=0)]
    inverse = np.linalg.pinv(traces, hermitian=True)
    widths = np.array([[basis.shape[1]] for basis in bases])
    return widths * (inverse @ np.array(observed))[:-1], widths * np.sqrt(2 * np.abs(np.diag(inverse)))[:-1, None]


def _interactions(numbers: list[np.ndarray], draws: int) -> np.ndarray:
    """Products of two inputs' terms: each input itself, and as many waves over its ranks as the draws can bear."""
    pairs = math.comb(len(numbers), 2)
    terms = min(_MOST_WAVES, max(1, math.isqrt(draws // (4 * pairs or 1))))
    bases = []
    for values in numbers:
        ranks = (np.searchsorted(np.sort(values), values) + 0.5) / draws
        waves = np.cos(np.pi * ranks[:, None] * np.arange(2, terms + 1))
        bases.append(_standardized(np.column_stack([values, waves])))
    products = [(first[:, :, None] * second[:, None]).reshape(draws, -1) for first, second in combinations(bases, 2)]
    return np.hstack([np.empty((draws, 0)), *products])


def _basis(values: np.ndarray, knots: int) -> np.ndarray:
    if values.ndim == 2:
        return values
    levels = np.unique(values)
    if values.dtype.kind != "f" or len(levels) <= knots:
        return (values[:, None] == levels[1:]).astype(float)
    return _natural_spline(_standardized(values), knots)


def _natural_spline(values: np.ndarray, knots: int) -> np.ndarray:
    """Cubic between knots at even quantiles, and straight beyond them."""
    places = np.unique(np.quantile(values, np.linspace(0.01, 0.99, knots)))
    cubes = (values[:, None] - places).clip(0) ** 3
    bends = (cubes[:, :-1] - cubes[:, -1:]) / (places[-1] - places[:-1])
    return np.column_stack([values, bends[:, :-1] - bends[:, -1:]])


def _orthonormal(basis: np.ndarray) -> np.ndarray:
    """Columns of unit variance. A table's are independent already, and may outnumber the draws."""
    if basis.shape[1] > len(basis) / 4:
        return _standardized(basis)
    directions, sizes, _ = np.linalg.svd(_standardized(basis), full_matrices=False)
    return directions[:, sizes > _NEGLIGIBLE * len(basis)] * np.sqrt(len(basis))


def _centred(values: np.ndarray) -> np.ndarray:
    shifted = values - values[0]  # first, so that a constant becomes exactly zero
    return shifted - shifted.mean(axis=0)


def _standardized(values: np.ndarray) -> np.ndarray:
    centred = _centred(values)
    spread = centred.std(axis=0)
    return centred / np.where(spread > 0, spread, 1)
