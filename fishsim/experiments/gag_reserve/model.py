"""The equations of Smith, Zhang and Coleman (2005).

H harvest, E effort, X stock, Z 1 while there is a reserve, K carrying capacity, r intrinsic growth, q catchability,
k = r/(qK), α the elasticity of harvest to effort, γ₁ and γ₂ the reserve's factors on growth and on catchability,
σ the standard deviation of a period's harvest about its prediction.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

LINEAR = ("r", "q", "k")
PARAMETERS = (*LINEAR, "alpha", "gamma1", "gamma2", "sigma")
"""The order of the parameters along any axis that holds them all."""
NO_LIKELIHOOD = (
    "the data have no computable likelihood within these priors; widen the priors, and check that those of q and k, "
    "and any sigma, are in the data's units"
)


def fishing_power(effort: np.ndarray, reserve: np.ndarray, alpha: Any, gamma2: Any) -> np.ndarray:
    """E^α γ₂^Z: by equation 3, harvest is q times this times the stock. Axes: those of α and γ₂, then period."""
    return np.exp(np.stack([alpha, np.log(gamma2)], axis=-1) @ np.stack([np.log(effort), reserve]))


def terms(harvest: Any, power: Any, next_power: Any, growth_factor: Any) -> tuple[Any, Any, Any, Any]:
    """A, B, C and D of equations 6 to 9, from fishing power now and next, and γ₁^Z."""
    index = harvest / power
    carried = index * next_power
    grown = growth_factor * carried
    return carried, grown, -harvest * next_power, -grown * index


def next_harvest(four_terms: tuple[Any, Any, Any, Any], r: Any, q: Any, k: Any) -> Any:
    """Equation 11, without its error."""
    carried, grown, fished, crowded = four_terms
    return carried + r * grown + q * fished + k * crowded


def carrying_capacity(r: Any, q: Any, k: Any) -> Any:
    """Equation 10."""
    return r / (q * k)


def maximum_sustainable_yield(r: Any, capacity: Any, gamma1: Any = 1.0) -> Any:
    """The peak of equation 1's growth, at half of carrying capacity."""
    return r * gamma1 * capacity / 4


class Steps(NamedTuple):
    """The steps from each period to the next. One that is not used has no harvest at either end, and so no error."""

    harvest: np.ndarray
    next_harvest: np.ndarray
    used: np.ndarray
    effort: np.ndarray
    """By period, like the reserve, and so one longer than the others."""
    reserve: np.ndarray

    def terms(self, alpha: Any, gamma1: Any, gamma2: Any) -> tuple[Any, Any, Any, Any]:
        """Axes of each: those of the parameters, then step."""
        power = fishing_power(self.effort, self.reserve, alpha, gamma2)
        growth_factor = 1 + np.multiply.outer(gamma1 - 1, self.reserve[:-1])
        return terms(self.harvest, power[..., :-1], power[..., 1:], growth_factor)


@dataclass(frozen=True)
class Posterior:
    """Equation 12, with harvest and effort divided by typical values, so that no sampler sees the user's units.

    That multiplies q by c^α and k by c^-α, for effort's unit c. The product is 1, so their prior stays flat.
    """

    steps: Steps
    harvest_unit: float
    effort_unit: float
    low: np.ndarray
    high: np.ndarray
    """Prior bounds in the user's units: r, q, k, α and, if there is a reserve, γ₁ and γ₂."""
    sigma: float | None
    """None where it is estimated."""

    @classmethod
    def of(cls, steps: Steps, bounds: dict[str, tuple[float, float]], sigma: float | None) -> "Posterior":
        harvest_unit = steps.harvest[steps.used].mean()
        effort_unit = np.exp(np.log(steps.effort[:-1][steps.used]).mean())
        low, high = np.array(list(bounds.values())).T.copy()
        if (low == high)[1:3].any():  # a fixed q or k must not move with α, as it would in any other unit of effort
            effort_unit = 1.0
        scaled = steps._replace(
            harvest=steps.harvest / harvest_unit,
            next_harvest=steps.next_harvest / harvest_unit,
            effort=steps.effort / effort_unit,
        )
        return cls(scaled, harvest_unit, effort_unit, low, high, sigma and sigma / harvest_unit)

    def linear_scale(self, alpha: np.ndarray) -> np.ndarray:
        """Scaled r, q and k over the user's. Axes: those of α, then parameter."""
        factor = self.effort_unit**alpha
        return np.stack([np.ones_like(factor), factor, self.harvest_unit / factor], axis=-1)

    def restore_units(self, draws: np.ndarray) -> None:
        """Puts draws into the user's units, in place. Axes: draw, parameter."""
        draws[:, :3] /= self.linear_scale(draws[:, 3])
        draws[:, 6] *= self.harvest_unit
