"""The tasks: each chain of the fit, and each refit to a part of the data."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishsim.experiments.surplus_production.config import FEWEST_INDICES, SurplusConfig
from fishsim.fisheries.bayes.diagnostics import describe, interval
from fishsim.fisheries.bayes.population import NoLikelihood
from fishsim.fisheries.production.fit import Fit
from fishsim.fisheries.production.kalman import Parameters
from fishsim.fisheries.production.model import fmsy
from fishsim.fisheries.production.observations import Observations
from fishsim.plugin import Cost, Frames, InputError, Problem, Streams

SENSITIVITY_SETTINGS = {"draws": 1000, "retrospective.peels": 0, "leave_one_out": False}
SENSITIVITY_DRAWS = 128
PATHS_AT_ONCE = 1000
REFIT_DRAWS = 600
FEWEST_REFIT_EFFECTIVE = 100


class Task(NamedTuple):
    kind: str
    """chain, retrospective or leave_one_out."""
    number: int
    """The chain, the years peeled, or the series left out."""


def part_of(data: Observations, task: Task) -> Observations:
    """The data of a refit."""
    if task.kind == "leave_one_out":
        return data.only(data.series != task.number)
    peeled = task.number * max(1, round(data.periods_per_year))
    return data.only(np.ones(len(data.index), dtype=bool), max(0, len(data.catch) - peeled))


def refits(config: SurplusConfig, data: Observations) -> dict[Task, bool]:
    """Each that was asked for, and whether it has enough data left to be made."""
    wanted = [Task("retrospective", peel) for peel in range(1, config.retrospective.peels + 1)]
    if config.leave_one_out and len(data.names) > 1:
        wanted += [Task("leave_one_out", series) for series in range(len(data.names))]
    return {task: len(part_of(data, task).index) >= FEWEST_INDICES for task in wanted}


def tasks(config: SurplusConfig) -> list[Task]:
    possible = refits(config, config.fit(config.records()).data)
    return [Task("chain", chain) for chain in range(config.chains)] + [task for task in possible if possible[task]]


def cost(config: SurplusConfig) -> Cost:
    fit = config.fit(config.records())
    per_point = 3e-8 * len(fit.data.catch) + 6e-10 * len(fit.data.index) * (len(fit.effects) + 3) ** 2
    points = 10_000 + 12 * config.draws
    return Cost(seconds=0.05 + points * per_point, bytes=3e7 + 2e5 * len(fit.data.catch))


def simulate(config: SurplusConfig, task: Task, streams: Streams) -> Frames:
    fit = config.fit(config.records())
    generator = streams.generator(task.kind, task.number)
    try:
        if task.kind == "chain":
            return _chain(fit, task.number, config.draws, generator)
        return {"refits": _refit(replace(fit, data=part_of(fit.data, task)), task, generator)}
    except NoLikelihood:
        message = (
            "under these priors the stock could hardly ever have yielded the catches; raise or widen those of "
            "carrying_capacity and r, and check that they are in the unit of catch, and per period"
        )
        raise InputError(Problem(message, "priors")) from None


def _chain(fit: Fit, chain: int, draws: int, generator: np.random.Generator) -> Frames:
    parameters = fit.sample(draws, generator)
    pieces = []
    for first in range(0, draws, PATHS_AT_ONCE):
        some = parameters.take(slice(first, first + PATHS_AT_ONCE))
        label = {"chain": chain, "draw": first + np.arange(len(some.r))}
        pieces.append([pd.DataFrame(label | columns) for columns in _columns(fit, some, generator)])
    return {
        "draws": pd.concat([piece[0] for piece in pieces], ignore_index=True),
        "index_draws": pd.concat([frame for piece in pieces for frame in piece[1:]], ignore_index=True),
    }


def _columns(fit: Fit, parameters: Parameters, generator: np.random.Generator) -> Iterator[dict]:
    """Those of `draws`, and then those of `index_draws` for each series."""
    paths = fit.paths(parameters, generator)
    status, has_reserve = fit.status(parameters, paths), fit.data.reserve.any()
    yield {
        "r": parameters.r,
        "carrying_capacity": parameters.carrying_capacity,
        "msy": parameters.msy(),
        "b_over_bmsy": status["b_over_bmsy"][-1],
        "f_over_fmsy": status["f_over_fmsy"][-1],
        "gamma1": parameters.gamma1 if has_reserve else np.nan,
        "gamma2": np.exp(fit.coefficients(paths, "reserve")[0]) if has_reserve else np.nan,
        "msy_reserve": parameters.msy(reserve=True) if has_reserve else np.nan,
        "bmsy": parameters.bmsy_over_k * parameters.carrying_capacity,
        "fmsy": fmsy(parameters.r, parameters.shape),
        "biomass": status["biomass"][-1],
        "depletion": status["biomass"][-1] / parameters.carrying_capacity,
        "bmsy_over_k": parameters.bmsy_over_k,
        "first_depletion": parameters.first_depletion,
        "process_sd": parameters.process_sd,
        "log_weight": paths.log_weights,
    }
    catchability = np.exp(fit.coefficients(paths, "level")) / parameters.carrying_capacity
    for name, q, sd in zip(fit.data.names, catchability, parameters.observation_sd, strict=True):
        yield {"series": name, "q": q, "observation_sd": sd}


def _refit(fit: Fit, task: Task, generator: np.random.Generator) -> pd.DataFrame:
    parameters = fit.sample(REFIT_DRAWS, generator)
    status = fit.status(parameters, fit.paths(parameters, generator))
    effective = min(describe(values[None])["ess"] for values in (status["biomass"][-1], status["b_over_bmsy"][-1]))
    ratio = interval(status["b_over_bmsy"])
    return pd.DataFrame(
        {
            "check": task.kind,
            "number": task.number,
            "position": np.arange(len(fit.data.catch)),
            **{name: np.median(values, axis=1) for name, values in status.items()},
            "b_over_bmsy_q05": ratio["q05"],
            "b_over_bmsy_q95": ratio["q95"],
            "msy": np.median(parameters.msy()),
            "converged": effective >= FEWEST_REFIT_EFFECTIVE,
        }
    )
