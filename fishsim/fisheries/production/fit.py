"""The posterior of the state-space model: priors, data and sampler put together."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fishsim.core.config import Section, assumed
from fishsim.core.ranges import Range
from fishsim.fisheries.bayes import population
from fishsim.fisheries.bayes.priors import LARGEST_SD, HalfNormal, LogNormal, Prior
from fishsim.fisheries.production import kalman
from fishsim.fisheries.production.kalman import Parameters, Paths
from fishsim.fisheries.production.model import fmsy, shape_of
from fishsim.fisheries.production.observations import Effect, Observations

RESERVE_PRIOR = LogNormal(median=1, log_sd=0.5)
LEAST_SD = 1e-5
"""An SD of 0 is raised to this, which keeps every variance positive."""
PEAK_RANGE = (0.05, 0.95)
"""B_MSY/K is held within this range."""


class WeakPriors(Section):
    """Priors that depend on neither the unit of catch nor the length of a period."""

    r: float = assumed(
        0.3, "Median of r's prior, whose log SD is 1", unit="per year", gt=0, le=10, uncertain=Range(log_sd=0.5)
    )
    carrying_capacity: float = assumed(
        10.0,
        "Median of K's prior, whose log SD is 1.5",
        unit="years of the largest catch",
        gt=0,
        le=1e6,
        uncertain=Range(log_sd=0.5),
    )
    process_sd: float = assumed(
        0.1, "Scale of the half-normal prior of a year's process SD", gt=0, le=1, uncertain=Range(low=0.05, high=0.2)
    )
    observation_sd: float = assumed(
        0.3, "Scale of the half-normal prior of an index's SD", gt=0, le=1, uncertain=Range(low=0.15, high=0.6)
    )

    def of(self, catch: np.ndarray, periods_per_year: float) -> dict[str, Prior]:
        """A prior for each field of `Parameters` but the shape.

        Args:
            catch: By period.
            periods_per_year: 1 for years, 12 for months.
        """
        largest_yearly_catch = periods_per_year * float(catch.max())
        return {
            "r": LogNormal(median=self.r / periods_per_year, log_sd=1),
            "carrying_capacity": LogNormal(median=self.carrying_capacity * largest_yearly_catch, log_sd=1.5),
            "bmsy_over_k": 0.5,
            "first_depletion": 1.0,
            "gamma1": RESERVE_PRIOR,
            "process_sd": HalfNormal(half_normal=self.process_sd / math.sqrt(periods_per_year)),
            "observation_sd": HalfNormal(half_normal=self.observation_sd),
        }


@dataclass(frozen=True)
class Fit:
    """A model and its data, ready to sample.

    Args:
        data: The catches and indices.
        priors: As `WeakPriors.of` gives them. Each series has an observation SD of its own, from the one prior.
        gamma2: The prior of the reserve's factor on catchability.
        known_q: Priors of q, by series. Any other q is flat in its log...
        uniform_q: ...or else uniform.
    """

    data: Observations
    priors: Mapping[str, Prior]
    gamma2: float | LogNormal = RESERVE_PRIOR
    known_q: Mapping[str, float | LogNormal] = field(default_factory=dict)
    uniform_q: bool = False

    @cached_property
    def effects(self) -> list[Effect]:
        return self.data.effects(self.gamma2, self.known_q)

    @cached_property
    def sampled(self) -> list[str]:
        """The parameter behind each score. `observation_sd` comes last, once for each series."""
        names = [name for name in self.priors if name != "observation_sd"] + ["observation_sd"] * len(self.data.names)
        if not self.data.reserve.any():
            names.remove("gamma1")
        return [name for name in names if not isinstance(self.priors[name], float | int)]

    def parameters(self, scores: np.ndarray) -> Parameters:
        """The parameters at these scores, whose axes are draw and then those of `sampled`."""
        values = {}
        for name, prior in self.priors.items():
            rows = len(self.data.names) if name == "observation_sd" else 1
            if isinstance(prior, float | int):
                values[name] = np.full((rows, len(scores)), float(prior))
            elif name in self.sampled:
                first = self.sampled.index(name)
                own = np.ascontiguousarray(scores[:, first : first + rows].T)
                # Folding keeps SDs near 0 close together, where `at` would stretch them into a long, thin funnel.
                values[name] = prior.half_normal * abs(own) if isinstance(prior, HalfNormal) else prior.at(own)
            else:  # γ₁, with no reserve
                values[name] = np.ones((rows, len(scores)))
        peak = np.clip(values["bmsy_over_k"][0], *PEAK_RANGE)
        return Parameters(
            r=values["r"][0],
            carrying_capacity=values["carrying_capacity"][0],
            shape=shape_of(peak) if "bmsy_over_k" in self.sampled else shape_of(peak[:1]).repeat(len(peak)),
            bmsy_over_k=peak,
            first_depletion=values["first_depletion"][0],
            gamma1=values["gamma1"][0],
            process_sd=np.maximum(values["process_sd"][0], LEAST_SD),
            observation_sd=np.maximum(values["observation_sd"], LEAST_SD),
        )

    def log_likelihood(self, scores: np.ndarray) -> np.ndarray:
        """By draw, up to a constant; -inf where the stock could not have yielded the catches."""
        with np.errstate(all="ignore"):  # a draw that overflows gets no likelihood
            parameters = self.parameters(scores)
            filtered = kalman.run_filter(self.data, self.effects, parameters, self.uniform_q)
        largest_sd = np.maximum(parameters.process_sd, parameters.observation_sd.max(axis=0))
        return np.where(largest_sd <= LARGEST_SD, filtered.log_likelihood, -np.inf)

    def sample(self, draws: int, generator: np.random.Generator) -> Parameters:
        """One chain of this many draws. It raises `population.NoLikelihood` if the priors rule out the catches."""
        folded = [isinstance(self.priors[name], HalfNormal) for name in self.sampled]
        folded = folded or [False]  # with every parameter fixed, the one score is idle
        return self.parameters(population.sample(self.log_likelihood, np.array(folded), draws, generator))

    def paths(self, parameters: Parameters, generator: np.random.Generator) -> Paths:
        """A history of the stock, and the linear effects, for each of these draws."""
        filtered = kalman.run_filter(self.data, self.effects, parameters, self.uniform_q, keep_tangents=True)
        return kalman.draw_paths(self.data, self.effects, parameters, filtered, generator)

    def coefficients(self, paths: Paths, kind: str) -> np.ndarray:
        """Those of the effects whose kind ends in this word. Axes: effect, draw."""
        return paths.coefficients[[effect.kind.endswith(kind) for effect in self.effects]]

    def status(self, parameters: Parameters, paths: Paths) -> dict[str, np.ndarray]:
        """Biomass at the start of each period, and the Kobe plot's two ratios. Axes of each: period, draw.

        F/F_MSY is the mean over the year that ends with the period, since one month says little of a seasonal fishery.
        """
        depletion = np.exp(paths.log_depletion[:-1])
        biomass = depletion * parameters.carrying_capacity
        growth = np.where(self.data.reserve[:, None], parameters.growth(True), parameters.r)
        pressure = self.data.catch[:, None] / biomass / fmsy(growth, parameters.shape)
        year = max(1, round(self.data.periods_per_year))
        return {
            "biomass": biomass,
            "b_over_bmsy": depletion / parameters.bmsy_over_k,
            "f_over_fmsy": np.array(
                [pressure[max(0, end - year) : end].mean(axis=0) for end in range(1, len(pressure) + 1)]
            ),
        }
