"""The keys that experiments on an age-structured stock share, and the arrays made from them. Defaults are canary's."""

import numpy as np

from fishsim.core.config import Section, assumed, derived, published, section, setting
from fishsim.core.ranges import Range
from fishsim.fisheries import dbsra_inputs
from fishsim.fisheries.age_structured import FEMALE, Biology
from fishsim.fisheries.control_rules import DbsraRule
from fishsim.fisheries.dbsra import Productivity
from fishsim.fisheries.dbsra_inputs import Beta, Lognormal
from fishsim.fisheries.life_history import length_at_age, logistic

AGES = np.arange(41)
"""The last is a plus group."""
MORTALITY_RAMP = (6, 15)
"""The ages between which natural mortality goes from the young fish's to the old fish's."""
FIRST_SPAWNING_AGE = 2
_TABLE = "Table 2.1"


class Sex(Section):
    asymptotic_length: float = published(
        60.0, "L∞ of von Bertalanffy's growth curve", source=_TABLE, unit="cm", ge=1, le=1000
    )
    growth_rate: float = published(0.131, "k of that curve", source=_TABLE, unit="per year", ge=0.001, le=10)
    age_at_zero_length: float = published(0.102, "a0 of that curve", source=_TABLE, unit="years", ge=-20, le=1)
    young_mortality: float = derived(
        0.06, "Natural mortality to age 6", source="Table 2.1 misprints it as 0.6", unit="per year", ge=0.001, le=2
    )
    old_mortality: float = published(
        0.097,
        "Natural mortality from age 15; a straight line joins them",
        source=_TABLE,
        unit="per year",
        ge=0.001,
        le=2,
    )


class LifeHistory(Section):
    unfished_recruits: float = derived(
        3181.24,
        "R0, of both sexes",
        source="gives Table 2.1's unfished spawning biomass, which its own R0 of 3335 does not",
        unit="thousands",
        gt=0,
        le=1e9,
    )
    steepness: float = published(0.511, "h of Beverton–Holt recruitment", source=_TABLE, gt=0.2, le=1)
    recruitment_sd: float = published(0.5, "σR, the standard deviation of log recruitment", source=_TABLE, ge=0, le=2)
    age_at_maturity: float = published(
        8.0, "Age at which half the females are mature", source=_TABLE, unit="years", ge=0, le=40
    )
    maturity_slope: float = published(
        0.25, "Slope of the logit of maturity", source=_TABLE, unit="per year", gt=0, le=100
    )
    weight_coefficient: float = published(
        1.6e-5, "X in weight = X·length^Y", source=_TABLE, unit="kg at 1 cm", gt=0, le=1
    )
    weight_exponent: float = published(3.03, "Y in weight = X·length^Y", source=_TABLE, ge=1, le=5)
    female: Sex = section(Sex, "Growth and natural mortality of females")
    male: Sex = published(
        Sex(asymptotic_length=52, growth_rate=0.17, age_at_zero_length=0.202, old_mortality=0.06),
        "Growth and natural mortality of males",
        source=_TABLE,
    )

    def length(self, ages: np.ndarray = AGES) -> np.ndarray:
        """Equation 2.6.

        Args:
            ages: Years, from 0.

        Returns:
            Centimetres. Axes: sex, age.
        """
        sexes = self.female, self.male
        return np.array(
            [length_at_age(ages, sex.asymptotic_length, sex.growth_rate, sex.age_at_zero_length) for sex in sexes]
        )

    def biology(self, ages: np.ndarray = AGES, first_spawning_age: int = FIRST_SPAWNING_AGE) -> Biology:
        """Equations 2.4 and 2.5, and natural mortality.

        Args:
            ages: Years, from 0. The last is a plus group.
            first_spawning_age: Younger fish do not spawn, whatever the curve of maturity says.

        Returns:
            A stock of two sexes, whose spawning output is the tonnes of mature females.
        """
        weight = self.weight_coefficient * self.length(ages) ** self.weight_exponent
        maturity = (ages >= first_spawning_age) * logistic(self.maturity_slope * (ages - self.age_at_maturity))
        sexes = self.female, self.male
        mortality = [np.interp(ages, MORTALITY_RAMP, (sex.young_mortality, sex.old_mortality)) for sex in sexes]
        return Biology(
            natural_mortality=np.array(mortality),
            weight=weight,
            fecundity=maturity * weight[FEMALE],
            unfished_recruits=self.unfished_recruits,
            steepness=self.steepness,
            recruitment_sd=self.recruitment_sd,
        )


class DataModerate(Section):
    draws: int = setting(
        128, "Draws of DB-SRA in each year; a power of two is spread evenly, and any other at random", ge=10, le=10**6
    )
    age_at_maturity: int = published(
        dbsra_inputs.AGE_AT_MATURITY, "Lag of production", source=_TABLE, unit="years", ge=0, le=100
    )
    natural_mortality: Lognormal = assumed(
        dbsra_inputs.NATURAL_MORTALITY, "Prior of M", unit="per year", uncertain=dbsra_inputs.NATURAL_MORTALITY_RANGE
    )
    fmsy_over_m: Lognormal = assumed(
        dbsra_inputs.FMSY_OVER_M, "Prior of F_MSY/M", uncertain=dbsra_inputs.FMSY_OVER_M_RANGE
    )
    bmsy_over_k: Beta = assumed(dbsra_inputs.BMSY_OVER_K, "Prior of B_MSY/K", uncertain=dbsra_inputs.BMSY_OVER_K_RANGE)
    fixed_depletion: float | None = assumed(
        None, "Mean of the prior of depletion in every year; null follows the stock's own", ge=0.05, le=0.95
    )
    depletion_sd: float = assumed(0.1, "Standard deviation of the prior of depletion", ge=0, le=0.2)

    def uniform_numbers(self, generator: np.random.Generator) -> np.ndarray:
        """Each draw's place in the four priors. A Sobol' set of 128 gives as precise a median as 500 at random.

        Args:
            generator: Gives the numbers, or scrambles the set.

        Returns:
            Numbers from 0 to 1. Axes: draw, prior.
        """
        if self.draws.bit_count() > 1:
            return generator.random((self.draws, 4))
        from scipy.stats import qmc

        return qmc.Sobol(4, rng=generator).random(self.draws)

    def rule(self, generator: np.random.Generator) -> DbsraRule:
        """Draws from the priors.

        Args:
            generator: As in `uniform_numbers`.

        Returns:
            The rule, with those draws.
        """
        uniform = self.uniform_numbers(generator).T
        productivity = Productivity.at(uniform[:3], self.natural_mortality, self.fmsy_over_m, self.bmsy_over_k)
        return DbsraRule(productivity, uniform[3], self.depletion_sd, self.age_at_maturity)


class AssessmentError(Section):
    log_sd: float = assumed(
        0.3,
        "Standard deviation of the log of estimated over true biomass",
        ge=0,
        le=2,
        uncertain=Range(low=0, high=0.6),
    )
    autocorrelation: float = assumed(
        0.7, "Correlation of that error from one year to the next", ge=0, le=1, uncertain=Range(low=0.3, high=0.9)
    )
