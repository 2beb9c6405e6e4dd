"""The regressions of an open-access fishery at equilibrium, and what follows from them.

h is harvest, E effort, S habitat, p price and v the cost of a unit of effort.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

MODELS = {
    "essential": ("harvest", ("effort_habitat", "effort_squared")),  # equation 9 with d₁ = 0
    "facultative": ("harvest", ("effort", "effort_habitat", "effort_squared")),  # equation 9
    "harvest": ("harvest", ("constant", "habitat")),  # equation 16
    "effort": ("effort", ("constant", "habitat")),  # equation 17
}
"""Each model's response and terms."""
VALUED = ("essential", "facultative")
"""The models that give a value for a hectare."""
LEVEL = 0.05
NO_EVIDENCE, FACULTATIVE, ESSENTIAL = "no evidence of an effect", "facultative", "consistent with essential"


def design(model: str, sample: pd.DataFrame) -> np.ndarray:
    """Axes: year, term."""
    effort, habitat = sample["effort"].to_numpy(), sample["habitat"].to_numpy()
    columns = {
        "constant": np.ones(len(sample)),
        "habitat": habitat,
        "effort": effort,
        "effort_habitat": effort * habitat,
        "effort_squared": effort**2,
    }
    return np.column_stack([columns[term] for term in MODELS[model][1]])


def influence(regressors: np.ndarray) -> np.ndarray:
    """(X'X)⁻¹X', with the columns scaled first, since E² can be near 10¹⁶. Axes: term, year."""
    scale = np.linalg.norm(regressors, axis=0)
    return np.linalg.pinv(regressors / scale) / scale[:, None]


def leverage(regressors: np.ndarray) -> np.ndarray:
    return np.einsum("yt,ty->y", regressors, influence(regressors))


@dataclass(frozen=True)
class Fit:
    terms: pd.DataFrame
    """estimate, se and p_value, by term."""
    r_squared: float
    fitted: np.ndarray


Fits = Mapping[tuple[str, int], Fit]
"""By model and lag."""


def error_variances(weights: np.ndarray, residuals: np.ndarray, years: np.ndarray, error_span: int) -> np.ndarray:
    """Newey–West's variance of each coefficient, which is HC1 when `error_span` is 0.

    `weights` is from `influence`. The residuals' last axis is the year, and the result's is the term.
    """
    scores = residuals[..., None, :] * weights
    # Bartlett's weights go by calendar year, so that a gap keeps years apart.
    closeness = np.clip(1 - abs(years[:, None] - years) / (error_span + 1), 0, None)
    small_sample = len(years) / (len(years) - len(weights))
    return small_sample * np.sum(scores @ closeness * scores, axis=-1)


def fit(model: str, sample: pd.DataFrame, error_span: int = 0) -> Fit:
    """Least squares, with robust errors and t tests."""
    from scipy.special import stdtr

    name, terms = MODELS[model]
    response, regressors = sample[name].to_numpy(), design(model, sample)
    weights = influence(regressors)
    estimate = weights @ response
    fitted = regressors @ estimate
    variance = error_variances(weights, response - fitted, sample["year"].to_numpy(), error_span)
    centre = response.mean() if "constant" in terms else 0
    r_squared = 1 - np.sum((response - fitted) ** 2) / np.sum((response - centre) ** 2)

    # Where a model fits exactly, rounding error must not pass for an effect.
    rounding = 1e-10 * response.max() * np.linalg.norm(weights, axis=1)
    estimate = np.where(abs(estimate) > rounding, estimate, 0.0)
    error = np.sqrt(np.maximum(variance, rounding**2))
    p_value = 2 * stdtr(len(sample) - len(terms), -abs(estimate) / error)
    table = pd.DataFrame({"estimate": estimate, "se": error, "p_value": p_value}, pd.Index(terms, name="term"))
    return Fit(table, r_squared, fitted)


def critical_t(freedom: Any) -> Any:
    """How many standard errors from zero are significant at LEVEL."""
    from scipy.special import stdtrit

    return stdtrit(freedom, 1 - LEVEL / 2)


def persistence(residuals: pd.Series) -> float:
    """The autocorrelation of residuals one year apart. They are indexed by year."""
    following = residuals.reindex(residuals.index + 1, fill_value=0)
    return float(residuals.to_numpy() @ following.to_numpy() / ((residuals**2).sum() or 1))


def raises_harvest(fitted: Fit, term: str) -> bool:
    return bool(fitted.terms.loc[term, "estimate"] > 0 and fitted.terms.loc[term, "p_value"] < LEVEL)


def verdict(facultative: Fit) -> str:
    """Section 2.1: habitat matters if d₂ > 0, and the stock can do without it if d₁ > 0."""
    if not raises_harvest(facultative, "effort_habitat"):
        return NO_EVIDENCE
    return FACULTATIVE if raises_harvest(facultative, "effort") else ESSENTIAL


def habitat_threshold(facultative: Fit) -> float:
    """−d₁/d₂: the area at which the carrying capacity K + μS falls to zero. NaN unless habitat matters and d₁ < 0."""
    estimate = facultative.terms["estimate"]
    if estimate["effort"] < 0 and raises_harvest(facultative, "effort_habitat"):
        return -estimate["effort"] / estimate["effort_habitat"]
    return np.nan


def effort_per_hectare(effort_habitat: np.ndarray | float, effort_squared: np.ndarray | float) -> np.ndarray:
    """Equation 11: dE/dS = −d₂/d₃. It grows without bound as d₃ rises to zero, and is infinite from there on."""
    unbounded = np.asarray(np.copysign(np.inf, effort_habitat))
    return np.divide(-effort_habitat, effort_squared, out=unbounded, where=np.less(effort_squared, 0))


def returns_to_effort(sample: pd.DataFrame) -> pd.DataFrame:
    """What turns dE/dS into equations 14 and 15. With no rent (equation 4), v/p = h/E and v = p·h/E."""
    catch_rate = sample["harvest"] / sample["effort"]
    return pd.DataFrame({"harvest": catch_rate, "revenue": sample["price"] * catch_rate})


def wild_bootstrap(model: str, sample: pd.DataFrame, multipliers: np.ndarray) -> np.ndarray:
    """The coefficients after each year's residual, as if that year were left out of the fit, is scaled at random.

    `multipliers` has the axes replicate and year; the result, replicate and term.
    """
    response, regressors = sample[MODELS[model][0]].to_numpy(), design(model, sample)
    weights = influence(regressors)
    estimate = weights @ response
    left_out = (response - regressors @ estimate) / (1 - leverage(regressors))
    # Not a matrix product, whose last digits depend on the number of replicates.
    return estimate + np.einsum("ry,ty->rt", multipliers, weights * left_out)


def detections(sample: pd.DataFrame, share: float, shocks: np.ndarray, error_span: int) -> np.ndarray:
    """Whether the facultative test finds the effect, in series in which habitat supplies `share` of the capacity.

    Each series has the observed effort and habitat, and the fit's noise times `shocks` (axes: replicate, year).
    """
    harvest, regressors = sample["harvest"].to_numpy(), design("facultative", sample)
    weights, freedom = influence(regressors), len(sample) - regressors.shape[1]
    estimate = weights @ harvest
    # d₁ + d₂·S is q times the carrying capacity. It stays as fitted at the mean habitat, and d₂·S is its share.
    true_effect = share * (estimate[0] / sample["habitat"].mean() + estimate[1])
    noise = shocks * np.sqrt(np.sum((harvest - regressors @ estimate) ** 2) / freedom)
    # A refit is linear, so its errors and residuals come from the noise alone.
    errors = np.einsum("ry,ty->rt", noise, weights)
    residuals = noise - np.einsum("rt,yt->ry", errors, regressors)
    variance = error_variances(weights, residuals, sample["year"].to_numpy(), error_span)
    return true_effect + errors[:, 1] > critical_t(freedom) * np.sqrt(variance[:, 1])
