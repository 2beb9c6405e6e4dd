"""The paper takes catch per effort as exact. This quick state-space fit does not, and shows whether that matters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fishsim.experiments.gag_reserve.series import Series
from fishsim.fisheries.bayes.diagnostics import describe
from fishsim.fisheries.bayes.population import NoLikelihood
from fishsim.fisheries.bayes.priors import LogNormal
from fishsim.fisheries.periods import Calendar
from fishsim.fisheries.production.fit import RESERVE_PRIOR, Fit, WeakPriors
from fishsim.fisheries.production.observations import Effect, Observations
from fishsim.plugin import Frames

Bounds = Mapping[str, tuple[float, float]]

DRAWS = 1000
FEWEST_EFFECTIVE = 100
FEWEST_MONTHS = 36
"""Plain numbers do not say how long a period is. A series of this many or more is searched for a cycle of 12."""
HARMONICS = 3
"""The third harmonic of 12 periods is a cycle of 4, so quarters are covered too."""
LONGEST_GAP = 120
"""A longer gap is shortened to this many periods, by when the stock has forgotten where it was."""
SMALLEST_FACTOR = 1.25
"""Estimates of r or MSY within this factor agree, however narrow their intervals."""
SEASON_LEVEL, SMALLEST_SEASON = 0.01, 0.03


def noisy_fit(series: Series, bounds: Bounds, generator: np.random.Generator) -> Frames:
    """The result `noisy_fit`, or nothing if the fit fails."""
    fit = _model(series, bounds)
    try:
        parameters = fit.sample(DRAWS, generator)
    except NoLikelihood:
        return {}
    paths = fit.paths(parameters, generator)
    draws = {"r": parameters.r, "msy": parameters.msy()}
    if fit.data.reserve.any():
        draws |= {"gamma1": parameters.gamma1, "gamma2": np.exp(fit.coefficients(paths, "reserve")[0])}
    draws["observation_sd"] = parameters.observation_sd[0]
    p_values = {}
    if len(coefficients := fit.coefficients(paths, "season")):
        waves = np.column_stack([effect.covariate for effect in fit.effects if effect.kind == "season"])
        draws["season"] = np.ptp(waves[:366] @ coefficients, axis=0) / 2
        p_values["season"] = _chance_if_zero(coefficients)
    rows = [
        {"parameter": name, "p_value": p_values.get(name, np.nan)} | describe(values[None])
        for name, values in draws.items()
    ]
    table = pd.DataFrame(rows).drop(columns=["ess_tail", "r_hat"])
    return {"noisy_fit": table} if (table["ess"][:2] >= FEWEST_EFFECTIVE).all() else {}


def _model(series: Series, bounds: Bounds) -> Fit:
    """The index is H/E^α, with α estimated too. An unknown harvest is interpolated."""
    position = np.append(0, np.cumsum(np.minimum(np.round(series.spacing), LONGEST_GAP))).astype(int)
    every, known = np.arange(position[-1] + 1), ~np.isnan(series.harvest)
    catch = np.interp(every, position[known], series.harvest[known])
    reserve = series.reserve[np.searchsorted(position, every, side="right") - 1] > 0
    per_year = Calendar(series.period).periods_per_year or (12 if len(every) >= FEWEST_MONTHS else 1)

    seen = series.fished & (series.harvest > 0)
    log_effort = np.log(series.effort[seen]) - np.log(series.effort[seen]).mean()
    low, high = bounds["alpha"]
    alpha = Effect("effort", None, log_effort, (low + high) / 2, (high - low) / np.sqrt(12))  # the uniform's moments
    data = Observations(
        catch=catch,
        reserve=reserve,
        period=position[seen],
        series=np.zeros(seen.sum(), dtype=int),
        index=series.harvest[seen],
        known_sd=np.zeros(seen.sum()),
        names=("harvest",),
        periods_per_year=per_year,
        harmonics=min(HARMONICS, int(per_year / 2)),
        other_effects=(alpha,),
    )
    # Logbooks seldom start with the fishery, and the length of a period may be a guess: both priors are wide.
    weak = WeakPriors()
    priors = weak.of(catch, per_year) | {
        "first_depletion": LogNormal(median=0.8, log_sd=0.5),
        "r": LogNormal(median=weak.r / per_year, log_sd=1.5),
    }
    fixed = {name: low for name, (low, high) in bounds.items() if low == high}
    return Fit(data, priors | {"gamma1": fixed.get("gamma1", RESERVE_PRIOR)}, fixed.get("gamma2", RESERVE_PRIOR))


def _chance_if_zero(coefficients: np.ndarray) -> float:
    """Wald's test that all are zero. Axes: coefficient, draw."""
    from scipy.special import chdtrc

    mean = coefficients.mean(axis=1)
    return float(chdtrc(len(mean), mean @ np.linalg.solve(np.atleast_2d(np.cov(coefficients)), mean)))


def beside(noisy: pd.DataFrame, posterior: pd.DataFrame, bounds: Bounds) -> pd.DataFrame:
    """The summary `noise_check`: the noisy fit, and whether the paper's model agrees with each row."""
    exact = posterior.set_index("parameter")
    agreement = []
    for _, row in noisy.iterrows():
        name, agrees = row["parameter"], True
        if name == "season":
            agrees = row["p_value"] >= SEASON_LEVEL or row["median"] < SMALLEST_SEASON
        elif name in ("r", "msy"):
            median = exact.loc[name, "median"]
            near = abs(np.log(median / row["median"])) < np.log(SMALLEST_FACTOR)
            agrees = near or row["q05"] <= median <= row["q95"]
        elif name in bounds and bounds[name][0] < 1 < bounds[name][1]:
            agrees = _verdict(row) == _verdict(exact.loc[name])
        agreement.append(bool(agrees))
    return noisy.assign(exact_index=noisy["parameter"].map(exact["median"]), agrees=agreement)


def _verdict(gamma: pd.Series) -> str:
    return "rose" if gamma["q05"] > 1 else "fell" if gamma["q95"] < 1 else "unclear"
