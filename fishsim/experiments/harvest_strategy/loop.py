"""The closed loop, for a block of replicates at once: observe, assess, advise, fish, grow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.rules import Adviser, Known
from fishsim.experiments.harvest_strategy.start import INDEX_YEARS, Start
from fishsim.fisheries.age_structured import grow
from fishsim.fisheries.catch_curve import CatchCurve, SurvivalCurve
from fishsim.fisheries.noise import autocorrelated, lognormal_errors
from fishsim.plugin import Streams


@dataclass(frozen=True)
class Chance:
    """What differs between replicates, and is the same under every rule. Axes: year, replicate."""

    recruitment: np.ndarray
    """Deviations of its logarithm."""
    assessment: np.ndarray
    """Estimated over true numbers."""
    index: np.ndarray
    """The index over the biomass. It starts INDEX_YEARS before the others."""
    implementation: np.ndarray
    """The catch sought, over the advice."""


def draw_chance(config: HarvestConfig, start: Start, replicates: Sequence[int], streams: Streams) -> Chance:
    def shocks(process: str, sd: float, years: int = config.years) -> np.ndarray:
        if sd == 0:
            return np.zeros((years, len(replicates)))
        return np.column_stack([streams.generator(process, one).standard_normal(years) for one in replicates])

    sd, estimate, catch = start.fishery.biology.recruitment_sd, config.assessment_error, config.implementation_error
    index_sd = config.index_error.log_sd
    assessment = lognormal_errors(shocks("assessment", estimate.log_sd), estimate.log_sd, estimate.autocorrelation)
    return Chance(
        recruitment=sd * autocorrelated(shocks("recruitment", sd), config.recruitment_autocorrelation),
        assessment=(1 + estimate.bias) * assessment,
        index=lognormal_errors(shocks("index", index_sd, INDEX_YEARS + config.years), index_sd),
        implementation=(1 + catch.bias) * lognormal_errors(shocks("implementation", catch.log_sd), catch.log_sd),
    )


class Projection(NamedTuple):
    """What happened under one rule. Axes: year, replicate."""

    depletion: np.ndarray
    advice: np.ndarray
    rate: np.ndarray
    catch: np.ndarray
    """Tonnes killed."""
    landings: np.ndarray
    short: np.ndarray
    """Whether the stock could not give the catch that was sought."""
    failed: np.ndarray
    """Whether the rule gave no advice."""


def project(start: Start, adviser: Adviser, chance: Chance, max_f: float) -> Projection:
    fishery, biology = start.fishery, start.fishery.biology
    years, replicates = chance.recruitment.shape
    most = min(fishery.rate_like(max_f), fishery.highest_rate)
    killed_per_fish = CatchCurve.per_fish(fishery, fishery.weight)
    survival = SurvivalCurve(fishery)
    has_discards = not np.array_equal(start.landed_weight, fishery.weight)
    landed_per_fish = CatchCurve.per_fish(fishery, start.landed_weight)

    # The records that rules read hold the past and then the future. Axes: replicate, year.
    past = len(start.past_catches)
    catches = np.tile(np.pad(start.past_catches, (0, years)), (replicates, 1))
    # A stock with a short past is taken to have stood still before it.
    past_biomass = np.pad(start.past_biomass, (INDEX_YEARS, 0), mode="edge")[-INDEX_YEARS:]
    index = chance.index.T * np.pad(past_biomass, (0, years), constant_values=1)

    numbers = np.tile(start.numbers, (replicates, 1, 1))  # axes: replicate, sex, age
    advice = np.full(replicates, adviser.rule.starting_advice or start.past_catches[-1])
    rate = np.zeros(replicates)
    steps = []
    for step in range(years):
        # Recruit. If spawning is after 1 January, last year's F stands in until this year's is known.
        depletion = fishery.depletion(numbers, rate)
        numbers[..., 0] = biology.recruits_by_sex(depletion, chance.recruitment[step])

        # Observe and assess.
        biomass, curve = biology.biomass(numbers), killed_per_fish.of(numbers)
        index[:, INDEX_YEARS + step] *= np.maximum(biomass, 1e-100)  # an index of zero would have no logarithm
        known = Known(
            year=start.year + step,
            error=chance.assessment[step],
            true_biomass=biomass,
            true_depletion=depletion,
            true_curve=curve,
            index=index[:, : INDEX_YEARS + step + 1],
            catches=catches[:, : past + step],
            last_advice=advice,
        )

        # Advise, and fish.
        advice, failed = adviser.advise(known)
        sought = advice * chance.implementation[step]
        rate = curve.rate_for(sought, most)
        catch = np.minimum(sought, curve.catch(most))
        short = catch < sought * (1 - 1e-9)
        if fishery.spawning_time:
            depletion = fishery.depletion(numbers, rate)
            numbers[..., 0] = biology.recruits_by_sex(depletion, chance.recruitment[step])
            catch = fishery.catch(numbers, rate)
        landings = landed_per_fish.of(numbers).catch(rate) if has_discards else catch
        catches[:, past + step] = catch
        steps.append((depletion, advice, rate, catch, landings, short, failed))

        # Grow.
        numbers = grow(survival.survivors(numbers, rate))
    return Projection(*(np.array(by_year) for by_year in zip(*steps, strict=True)))
