"""The paper's simulated study, which is fitted when there are no data."""

from typing import Self

import numpy as np
from pydantic import model_validator

from fishsim.experiments.gag_reserve.model import carrying_capacity, fishing_power, next_harvest, terms
from fishsim.experiments.gag_reserve.series import FEWEST_STEPS, Series
from fishsim.plugin import InputError, Problem, Range, Section, Streams, assumed, number, published


class Simulation(Section):
    periods: int = published(500, "Length of the series", source="simulated study", gt=FEWEST_STEPS, le=100_000)
    reserve_after: int = published(300, "Periods before the reserve", source="simulated study", ge=1)
    r: float = published(0.08, "Intrinsic growth", source="Table 1", unit="per period", gt=0, le=100)
    q: float = published(0.005, "Catchability", source="Table 1", ge=1e-18, le=1e18)
    k: float = published(0.032, "r/(qK), for carrying capacity K", source="Table 1", ge=1e-18, le=1e18)
    alpha: float = published(0.3, "Elasticity of harvest to effort", source="Table 1", gt=0, le=5)
    gamma1: float = published(1.2, "The reserve's factor on growth", source="Table 1", gt=0, le=100)
    gamma2: float = published(0.95, "The reserve's factor on catchability", source="Table 1", gt=0, le=100)
    sigma: float = assumed(
        0.05, "Standard deviation of the error in harvest", gt=0, le=1e18, uncertain=Range(low=0.02, high=0.1)
    )
    effort_median: float = assumed(
        100.0,
        "Median of effort, which is lognormal and independent",
        ge=1e-9,
        le=1e12,
        uncertain=Range(low=50, high=200),
    )
    effort_spread: float = assumed(
        1.0, "Standard deviation of the log of effort", ge=0.001, le=3, uncertain=Range(low=0.5, high=1.2)
    )

    @model_validator(mode="after")
    def _reserve_within_series(self) -> Self:
        if self.reserve_after >= self.periods:
            message = f"{self.reserve_after} leaves no period with a reserve; keep it below periods ({self.periods})"
            raise InputError(Problem(message, "reserve_after"))
        return self


def simulated_series(truth: Simulation, streams: Streams) -> Series:
    """Equation 11, from a stock at carrying capacity."""
    period = np.arange(1.0, truth.periods + 1)
    reserve = (period > truth.reserve_after).astype(float)
    effort = truth.effort_median * streams.generator("effort").lognormal(0, truth.effort_spread, truth.periods)
    errors = streams.generator("harvest error").normal(0, truth.sigma, truth.periods - 1).tolist()
    power = fishing_power(effort, reserve, truth.alpha, truth.gamma2).tolist()
    harvest = [truth.q * power[0] * carrying_capacity(truth.r, truth.q, truth.k)]
    for now, error in enumerate(errors):
        step = terms(harvest[now], power[now], power[now + 1], truth.gamma1 if reserve[now] else 1.0)
        harvest.append(next_harvest(step, truth.r, truth.q, truth.k) + error)
        if not harvest[-1] > 0:
            message = (
                f"the simulated harvest falls to {number(harvest[-1])} in period {now + 2}, and must stay above 0; "
                "lower sigma, or the fishing (q, alpha, effort_median, effort_spread), or an r above 2"
            )
            raise InputError(Problem(message, "simulation"))
    return Series(period, np.array(harvest), effort, reserve, np.divide(harvest, power) / truth.q)
