"""The stage that advises: control rules, each a function from an assessment to the year's limit in tonnes.

To add one, write its function, list it in RULES, and give the config its name and a section for its keys.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishsim.experiments.canary_retrospective.config import CanaryConfig
from fishsim.fisheries import dbsra
from fishsim.fisheries.control_rules import DbsraRule, median_limit, ramp
from fishsim.fisheries.fishery import Fishery


@dataclass(frozen=True)
class Assessment:
    """What is known at the start of a year."""

    year: int
    fishery: Fishery
    """The stock, fished with the reference selectivity."""
    numbers: np.ndarray
    """The stock as estimated, with any assessment error."""
    target_rate: float
    """F50%."""
    catches: np.ndarray
    """All the catches before this year, in this scenario."""
    recorded_catch: float
    """What was in fact caught in this year."""
    dbsra_rule: Callable[[], DbsraRule]
    """Gives DB-SRA with the replicate's draws."""


def historical(config: CanaryConfig, assessment: Assessment) -> float:
    return assessment.recorded_catch


def forty_ten(config: CanaryConfig, assessment: Assessment) -> float:
    """Equation 2.8."""
    fishery, numbers = assessment.fishery, assessment.numbers
    share = ramp(fishery.biology.depletion(numbers), config.data_rich.threshold, config.data_rich.cutoff)
    return float(share * fishery.catch(numbers, assessment.target_rate))


def median_overfishing_limit(config: CanaryConfig, assessment: Assessment) -> float:
    """DB-SRA. Every year uses the same random numbers, so that the limit moves only with the catches and the stock."""
    priors, catches = config.data_moderate, assessment.catches
    depletion = priors.fixed_depletion or float(assessment.fishery.biology.depletion(assessment.numbers))
    found = assessment.dbsra_rule().fit(catches, depletion)
    failed_in = assessment.year - len(catches) + found.failed_after
    dbsra.require_enough_accepted(found.outcome, failed_in, "data_moderate", f"in DB-SRA for {assessment.year}, ")
    return median_limit(found)


class Rule(NamedTuple):
    advise: Callable[[CanaryConfig, Assessment], float]
    title: Callable[[CanaryConfig], str]
    """As it reads in a sentence."""


RULES = {
    "historical": Rule(historical, lambda config: "the historical catches"),
    "data_rich": Rule(
        forty_ten, lambda config: f"the {100 * config.data_rich.threshold:g}-{100 * config.data_rich.cutoff:g} rule"
    ),
    "data_moderate": Rule(median_overfishing_limit, lambda config: "DB-SRA"),
}
