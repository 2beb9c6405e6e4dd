"""Priors of positive parameters, as they are written in a config.

Each is a map from a standard normal score to the parameter, `at(scores)`. A sampler works on the scores, where every
prior is the same and no parameter has a unit or a bound.
"""

from functools import cache
from typing import Self

import numpy as np
from pydantic import model_validator

from fishsim.core.config import Section, required
from fishsim.core.errors import InputError
from fishsim.core.wording import number

LARGEST_SD = 2.0
"""No SD of a log is taken to be larger: it would already be a factor of 50 either way."""


class LogNormal(Section):
    median: float = required("Median", gt=0, le=1e30)
    log_sd: float = required("Standard deviation of the log", gt=0, le=10)

    def at(self, scores: np.ndarray) -> np.ndarray:
        return self.median * np.exp(self.log_sd * scores)

    def __str__(self) -> str:
        return f"lognormal, median {number(self.median)}, log SD {number(self.log_sd)}"


class HalfNormal(Section):
    half_normal: float = required("Standard deviation of the normal that is folded at 0", gt=0, le=1e30)

    def at(self, scores: np.ndarray) -> np.ndarray:
        from scipy.special import ndtr, ndtri

        return -self.half_normal * ndtri(ndtr(-scores) / 2)

    def __str__(self) -> str:
        return f"half-normal, scale {number(self.half_normal)}"


class Uniform(Section):
    low: float = required("Lower bound", ge=0)
    high: float = required("Upper bound", le=1e30)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low >= self.high:
            raise InputError(f"the low bound, {number(self.low)}, is not below the high bound, {number(self.high)}")
        return self

    def at(self, scores: np.ndarray) -> np.ndarray:
        from scipy.special import ndtr

        return self.low + (self.high - self.low) * ndtr(scores)

    def __str__(self) -> str:
        return f"uniform, {number(self.low)} to {number(self.high)}"


class InverseGamma(Section):
    """For an SD whose square is inverse-gamma, as in BUGS and JABBA. It is cut at LARGEST_SD."""

    shape: float = required("Shape of the variance's inverse-gamma", ge=1e-4, le=1000)
    scale: float = required("Scale of the variance's inverse-gamma", ge=1e-12, le=10)

    def at(self, scores: np.ndarray) -> np.ndarray:
        return np.exp(np.interp(scores, *_log_sd_by_score(self.shape, self.scale)))

    def __str__(self) -> str:
        return f"variance inverse-gamma({number(self.shape)}, {number(self.scale)})"


@cache
def _log_sd_by_score(shape: float, scale: float) -> tuple[np.ndarray, np.ndarray]:
    """A fine table, because inverting the gamma function costs more than the likelihood does."""
    from scipy.special import gammaincc, gammainccinv, ndtr

    scores = np.linspace(-8, 8, 1601)
    share_below_cut = gammaincc(shape, scale / LARGEST_SD**2)
    precision = gammainccinv(shape, ndtr(scores) * share_below_cut) / scale
    return scores, -np.log(precision) / 2


Prior = float | LogNormal | HalfNormal | Uniform | InverseGamma
"""A number fixes the parameter."""
