"""The share of the fish of each sex and age that each strategy's gear selects."""

from collections.abc import Sequence

import numpy as np

from fishsim.experiments.canary_retrospective.config import CanaryConfig, ShrimpCurve
from fishsim.fisheries.life_history import selectivity_at_length
from fishsim.fisheries.stock_inputs import AGES
from fishsim.fisheries.trawl_fleet import STRATEGY_CODES

REFERENCE = STRATEGY_CODES.index("DT")
"""Its curve also serves for the years before the fleet, for catch outside the fleet, and for F50%."""


def at_age(curve: ShrimpCurve) -> np.ndarray:
    """Equation 2.13, the exponential-logistic."""
    before_peak = curve.steepness * (curve.peak_age - AGES)
    return np.exp(curve.shape * before_peak) / (1 + curve.shape * np.expm1(before_peak))


def selectivities(config: CanaryConfig, length: np.ndarray, years: Sequence[int]) -> np.ndarray:
    """Axes: year, strategy, sex, age."""
    curves = np.zeros((len(years), len(STRATEGY_CODES), *length.shape))
    shrimp = config.shrimp_selectivity
    curves[:, STRATEGY_CODES.index("SH")] = at_age(shrimp.female), at_age(shrimp.male)
    seen = set()
    for block in config.selectivity.frame.itertuples():  # in order of year, so a later block overwrites
        holds = (np.asarray(years) >= block.first_year) | (block.strategy not in seen)
        curve = selectivity_at_length(length, block.length_50, block.length_95, block.final_level)
        curves[holds, STRATEGY_CODES.index(block.strategy)] = curve
        seen.add(block.strategy)
    return curves
