"""The simulated fishery that is fitted when there are no data."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishsim.fisheries.production.model import fmsy, growth_rate
from fishsim.plugin import InputError, Problem, Section, Streams, setting

SHAPE = 2.0
SURVEY_EVERY = 2


class Simulation(Section):
    periods: int = setting(40, "Length of the series", ge=10, le=20_000)
    reserve_after: int | None = setting(28, "Periods before the reserve; null for none", ge=2)
    r: float = setting(0.4, "Intrinsic growth, on Schaefer's curve", unit="per period", gt=0, le=2)
    carrying_capacity: float = setting(500.0, "Carrying capacity, where the stock starts", ge=1e-9, le=1e15)
    gamma1: float = setting(1.0, "The reserve's factor on growth", gt=0, le=10)
    gamma2: float = setting(1.0, "The reserve's factor on catchability", gt=0, le=10)
    process_sd: float = setting(0.05, "SD of the log of biomass about its prediction", unit="per period", ge=0, le=0.5)
    observation_sd: float = setting(0.1, "SD of the log of each index", ge=0, le=1)
    season: float = setting(0.0, "Amplitude of the yearly cycle in the logbook's log catchability", ge=0, le=2)
    fishing: list[float] = setting([0.1, 1.6, 0.7], "Effort over that of MSY, at evenly spaced times", min_length=1)
    effort_spread: float = setting(0.15, "SD of the log of effort about that course", ge=0, le=1)
    survey: bool = setting(True, "Whether a survey in every second period joins the logbook's index")

    @model_validator(mode="after")
    def _can_be_simulated(self) -> Self:
        if self.reserve_after is not None and self.reserve_after > self.periods - 2:
            message = f"{self.reserve_after} leaves under 2 periods with a reserve; lower it, or write null for none"
            raise InputError(Problem(message, "reserve_after"))
        if min(self.fishing) <= 0:
            raise InputError(Problem("each value must be above 0", "fishing"))
        return self


class Simulated(NamedTuple):
    catch: np.ndarray
    reserve: np.ndarray
    indices: pd.DataFrame
    """With the columns position, series, index and cv."""
    biomass: np.ndarray


def simulated_fishery(truth: Simulation, periods_per_year: float, streams: Streams) -> Simulated:
    """A stock that is fished down and then rebuilt. The logbook's noise is real: it moves the catch too."""
    position = np.arange(truth.periods)
    reserve = position >= (truth.reserve_after or truth.periods)
    course = np.interp(position / position[-1], np.linspace(0, 1, len(truth.fishing)), truth.fishing)
    effort = (
        course * fmsy(truth.r, SHAPE) * streams.generator("effort").lognormal(0, truth.effort_spread, truth.periods)
    )
    access = np.where(reserve, truth.gamma2, 1.0)
    cycle = np.exp(truth.season * np.sin(2 * np.pi * position / periods_per_year))
    catchability = access * cycle * streams.generator("logbook").lognormal(0, truth.observation_sd, truth.periods)
    shocks = streams.generator("process").lognormal(0, truth.process_sd, truth.periods)

    biomass, expected = np.empty(truth.periods), truth.carrying_capacity
    for now in position:
        biomass[now] = expected * shocks[now]
        r = truth.r * (truth.gamma1 if reserve[now] else 1)
        growth = growth_rate(np.log(biomass[now] / truth.carrying_capacity), r, SHAPE)
        expected = biomass[now] * (1 + growth - effort[now] * catchability[now])
        if not expected > 1e-6 * truth.carrying_capacity:
            message = f"the simulated stock is wiped out in period {now + 1}; lower fishing, r or the noise"
            raise InputError(Problem(message, "simulation"))

    series = [pd.DataFrame({"position": position, "series": "Logbook", "index": catchability * biomass})]
    if truth.survey:
        index = access * biomass * streams.generator("survey").lognormal(0, truth.observation_sd, truth.periods)
        series.append(pd.DataFrame({"position": position, "series": "Survey", "index": index})[::SURVEY_EVERY])
    indices = pd.concat(series, ignore_index=True).assign(cv=0.0)
    return Simulated(effort * catchability * biomass, reserve, indices, biomass)
