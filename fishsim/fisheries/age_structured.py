"""An age-structured stock in one area, by years, with Beverton–Holt recruitment.

Equation numbers are those of chapter 2 of the dissertation that `citations.py` names. Numbers are thousands of fish and
weights are kilograms, so biomass is in tonnes. An array of the stock ends with the axes sex (females first; there may
be one sex or two) and age (from 0; the last is a plus group). Any axes before those, such as replicate, broadcast.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

FEMALE = 0
SEX_AND_AGE = (-2, -1)


def survivorship(total_mortality: np.ndarray) -> np.ndarray:
    """The fish of each age at equilibrium, for one recruit of each sex.

    Args:
        total_mortality: Z, per year. Axes: ..., sex, age.

    Returns:
        Fish per recruit, with the same axes.
    """
    alive = np.exp(total_mortality - total_mortality.cumsum(axis=-1))
    # The plus group is a geometric series: 1 + e^−Z + e^−2Z + ...
    alive[..., -1] /= -np.expm1(-total_mortality[..., -1])
    return alive


def grow(survivors: np.ndarray) -> np.ndarray:
    """Makes every fish a year older: equation 2.1.

    Args:
        survivors: Thousands of fish at the end of a year. Axes: ..., sex, age.

    Returns:
        Next year's stock before it recruits, so with no fish of age 0.
    """
    older = np.empty_like(survivors)
    older[..., 0] = 0
    older[..., 1:] = survivors[..., :-1]
    older[..., -1] += survivors[..., -1]
    return older


@dataclass(frozen=True, kw_only=True)
class Biology:
    """All that a stock is, apart from how it is fished.

    Args:
        natural_mortality: M, per year, above zero. Axes: sex, age.
        weight: Kilograms a fish, at the start of the year. Axes: sex, age.
        fecundity: Spawning output of a thousand females, mature or not. Axis: age. Maturity times weight gives
            spawning biomass in tonnes; eggs serve as well.
        unfished_recruits: R₀, thousands of fish of age 0, of all sexes.
        steepness: h, the share of R₀ that a fifth of the unfished spawning output gives; above 0.2, and at most 1.
        recruitment_sd: σ_R, the standard deviation of log recruitment.
        female_share: The share of recruits that are female. With one sex it is not used: that sex gets them all.
    """

    natural_mortality: np.ndarray
    weight: np.ndarray
    fecundity: np.ndarray
    unfished_recruits: float
    steepness: float
    recruitment_sd: float = 0.0
    female_share: float = 0.5

    @cached_property
    def sex_shares(self) -> np.ndarray:
        """The share of recruits that each sex gets. Axis: sex."""
        if len(self.natural_mortality) == 1:
            return np.ones(1)
        return np.array([self.female_share, 1 - self.female_share])

    @cached_property
    def unfished(self) -> np.ndarray:
        """Thousands of fish at the unfished equilibrium. Axes: sex, age."""
        return self.numbers_under(self.natural_mortality)

    @cached_property
    def unfished_spawning_output(self) -> float:
        """SB₀, in the unit of `fecundity`."""
        return float(self.spawning_output(self.unfished))

    def numbers_under(self, total_mortality: np.ndarray) -> np.ndarray:
        """The stock that R₀ recruits a year would sustain.

        Args:
            total_mortality: Z, per year. Axes: ..., sex, age.

        Returns:
            Thousands of fish, with the same axes.
        """
        return self.unfished_recruits * self.sex_shares[:, None] * survivorship(total_mortality)

    def biomass(self, numbers: np.ndarray) -> np.ndarray:
        """The weight of all fish.

        Args:
            numbers: Thousands of fish. Axes: ..., sex, age.

        Returns:
            Tonnes, with the leading axes.
        """
        return np.einsum("...sa,sa->...", numbers, self.weight)

    def spawning_output(self, numbers: np.ndarray) -> np.ndarray:
        """SB: equation 2.3.

        Args:
            numbers: Thousands of fish. Axes: ..., sex, age.

        Returns:
            Output in the unit of `fecundity`, with the leading axes.
        """
        return np.einsum("...a,a->...", numbers[..., FEMALE, :], self.fecundity)

    def depletion(self, numbers: np.ndarray) -> np.ndarray:
        """d = SB/SB₀.

        Args:
            numbers: Thousands of fish. Axes: ..., sex, age.

        Returns:
            A share, with the leading axes.
        """
        return self.spawning_output(numbers) / self.unfished_spawning_output

    def recruits(self, depletion: ArrayLike, deviation: ArrayLike = np.nan) -> np.ndarray:
        """R = 4hR₀d/(1 − h + (5h − 1)d)·exp(ε − σ_R²/2): equation 2.2.

        Args:
            depletion: d, of any shape.
            deviation: ε, on the log scale. A year with none (NaN) has no bias correction either.

        Returns:
            Thousands of fish of age 0, of all sexes.
        """
        steepness, depletion = self.steepness, np.asarray(depletion)
        crowding = 1 - steepness + (5 * steepness - 1) * depletion
        # The floor matters only at h = 1 and d = 0, where no spawners give no recruits.
        mean = 4 * steepness * self.unfished_recruits * depletion / np.maximum(crowding, 1e-300)
        corrected = np.subtract(deviation, self.recruitment_sd**2 / 2)
        return mean * np.exp(np.where(np.isnan(deviation), 0, corrected))

    def recruits_by_sex(self, depletion: ArrayLike, deviation: ArrayLike = np.nan) -> np.ndarray:
        """`recruits`, shared out.

        Args:
            depletion: d, of any shape.
            deviation: As in `recruits`.

        Returns:
            Thousands of fish of age 0. Axes: those of `depletion`, sex.
        """
        return self.recruits(depletion, deviation)[..., None] * self.sex_shares

    def recruit(self, numbers: np.ndarray, deviation: ArrayLike = np.nan) -> np.ndarray:
        """The stock with its fish of age 0 replaced by the recruits that it spawns.

        Args:
            numbers: Thousands of fish at the start of a year. Axes: ..., sex, age.
            deviation: As in `recruits`, with the leading axes.

        Returns:
            A new array, with the axes of `numbers`.
        """
        recruited = numbers.copy()
        recruited[..., 0] = self.recruits_by_sex(self.depletion(numbers), deviation)
        return recruited

    def survivors(self, numbers: np.ndarray, fishing: ArrayLike) -> np.ndarray:
        """N·e^−(M + F).

        Args:
            numbers: Thousands of fish at the start of a year. Axes: ..., sex, age.
            fishing: F of all fleets together, per year, by sex and age.

        Returns:
            Thousands of fish at the end of the year.
        """
        return numbers * np.exp(-self.natural_mortality - fishing)
