"""The tables of the parameters: what the posterior says, and how much of that the priors had said already."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from fishsim.experiments.surplus_production.config import SurplusConfig
from fishsim.experiments.surplus_production.demonstration import SHAPE
from fishsim.experiments.surplus_production.records import Records
from fishsim.fisheries.bayes.diagnostics import describe, interval, moments
from fishsim.fisheries.bayes.priors import Prior
from fishsim.fisheries.bayes.proposal import effective_size
from fishsim.fisheries.production import kalman
from fishsim.fisheries.production.fit import Fit
from fishsim.fisheries.production.model import fmsy, shape_of
from fishsim.plugin import Frames

Draws = Mapping[str, np.ndarray]
"""By parameter. Axes: chain, draw."""

PRIOR_DRAWS = 2000
PRIOR_SCORES = np.linspace(-4.5, 4.5, 181)
END_SCORE = 1.6448536
"""Of the 95% quantile."""
VERDICT_LEVELS = (0.025, 0.975)
"""Two effects are tested, so each needs a 95% interval to keep the chance of any false verdict under 10%."""
QUARTERS = {
    "green": "Not overfished, no overfishing",
    "yellow": "Overfished, no overfishing",
    "orange": "Not overfished, but overfishing",
    "red": "Overfished, and overfishing",
}


def of_series(name: str, series: str, fit: Fit) -> str:
    """The name of an index's own parameter."""
    return f"{name}[{series}]" if len(fit.data.names) > 1 else name


def gather(fit: Fit, results: Frames, chains: int) -> dict[str, np.ndarray]:
    """Every column of the draws that has values, and each index's."""
    columns = dict(results["draws"].drop(columns=["chain", "draw"]).dropna(axis="columns").items())
    for name in ("observation_sd", "q"):
        for series, rows in results["index_draws"].groupby("series"):
            columns[of_series(name, series, fit)] = rows[name]
    return {name: values.to_numpy().reshape(chains, -1) for name, values in columns.items()}


def parameters_of(fit: Fit, draws: Draws) -> kalman.Parameters:
    """The draws of all chains, as the model takes them."""
    flat = {name: values.ravel() for name, values in draws.items()}
    return kalman.Parameters(
        **{name: flat[name] for name in ("r", "carrying_capacity", "bmsy_over_k", "first_depletion", "process_sd")},
        shape=shape_of(flat["bmsy_over_k"]),
        gamma1=flat.get("gamma1", np.ones_like(flat["r"])),
        observation_sd=np.array([flat[of_series("observation_sd", series, fit)] for series in fit.data.names]),
    )


def posterior_table(draws: Draws, truth: Mapping[str, float]) -> pd.DataFrame:
    """A parameter that is fixed has no row; those of the finding have one all the same."""
    rows = []
    for name, values in draws.items():
        fixed = np.ptp(values) <= 1e-6 * abs(values.mean())
        if name == "log_weight" or (fixed and name not in ("r", "carrying_capacity", "msy")):
            continue
        row = (
            {"parameter": name, "truth": truth.get(name.partition("[")[0], np.nan)} | moments(values) | describe(values)
        )
        rows.append(row | ({"ess": values.size, "ess_tail": values.size, "r_hat": 1.0} if fixed else {}))
    return pd.DataFrame(rows)


def truth_of(config: SurplusConfig, records: Records, fit: Fit) -> dict[str, float]:
    if records.true_biomass is None:
        return {}
    truth, last_year = config.simulation, slice(-max(1, round(fit.data.periods_per_year)), None)
    best_rate, bmsy = fmsy(truth.r, SHAPE), truth.carrying_capacity / 2
    pressure = records.catch / records.true_biomass / (best_rate * np.where(records.reserve, truth.gamma1, 1))
    return dict(truth) | {
        "msy": best_rate * bmsy,
        "msy_reserve": best_rate * bmsy * truth.gamma1,
        "bmsy": bmsy,
        "fmsy": best_rate,
        "biomass": records.true_biomass[-1],
        "depletion": records.true_biomass[-1] / truth.carrying_capacity,
        "b_over_bmsy": records.true_biomass[-1] / bmsy,
        "f_over_fmsy": pressure[last_year].mean(),
        "q": 1.0,
    }


def priors_of(fit: Fit) -> dict[str, Prior]:
    """Those that the fit used, by the posterior's names."""
    priors = {**fit.priors, "gamma2": fit.gamma2}
    if not fit.data.reserve.any():
        del priors["gamma1"], priors["gamma2"]
    of_each_series = priors.pop("observation_sd")
    priors |= {of_series("observation_sd", series, fit): of_each_series for series in fit.data.names}
    return priors | {of_series("q", name, fit): q for name, q in fit.known_q.items() if name in fit.data.names}


def prior_tables(fit: Fit, draws: Draws, generator: np.random.Generator) -> dict[str, pd.DataFrame]:
    from scipy.special import ndtr

    before = _before_the_indices(fit, generator)
    rows, curves = [], []
    for name, prior in priors_of(fit).items():
        if isinstance(prior, float):
            rows.append({"parameter": name, "prior": "fixed", "q05": prior, "median": prior, "q95": prior})
            continue
        ends = prior.at(np.array([-END_SCORE, 0, END_SCORE]))
        row = {"parameter": name, "prior": str(prior)} | dict(zip(("q05", "median", "q95"), ends, strict=True))
        spread = _log_spread(before[name]) if name in before else np.log(ends[2] / ends[0])
        rows.append(row | {"spread_kept": _log_spread(draws[name]) / spread})
        curves.append(
            pd.DataFrame({"parameter": name, "value": prior.at(PRIOR_SCORES), "probability": ndtr(PRIOR_SCORES)})
        )
    for name in ("msy", "b_over_bmsy"):
        spread = _log_spread(before[name])
        kept = _log_spread(draws[name]) / spread if spread > 1e-6 else np.nan
        rows.append(
            {"parameter": name, "prior": "implied, given the catches", "spread_kept": kept} | interval(before[name])
        )
    return {"priors": pd.DataFrame(rows)} | ({"prior_curves": pd.concat(curves, ignore_index=True)} if curves else {})


def _before_the_indices(fit: Fit, generator: np.random.Generator) -> dict[str, np.ndarray]:
    """Draws of the priors under which the stock yields the catches. The catches alone rule out much of a prior."""
    parameters = fit.parameters(generator.standard_normal((PRIOR_DRAWS, len(fit.sampled))))
    errors = parameters.process_sd * generator.standard_normal((len(fit.data.catch), PRIOR_DRAWS))
    following, survived = np.log(parameters.first_depletion), np.ones(PRIOR_DRAWS, dtype=bool)
    with np.errstate(all="ignore"):  # a stock that has collapsed is dropped below
        for catch, reserve, error in zip(fit.data.catch, fit.data.reserve, errors, strict=True):
            last = following + error
            following, yielded = kalman.step(last, catch, reserve, parameters)
            survived &= yielded
    if survived.sum() < 20:  # too few for an interval: the status then keeps the prior's own spread
        survived[:], last = True, np.log(parameters.first_depletion) + errors.sum(axis=0)
    kept = parameters.take(survived)
    status = np.exp(last[survived]) / kept.bmsy_over_k
    return {"r": kept.r, "carrying_capacity": kept.carrying_capacity, "msy": kept.msy(), "b_over_bmsy": status}


def _log_spread(values: np.ndarray) -> float:
    low, high = np.quantile(values, [0.05, 0.95])
    return float(np.log(high / low))


def kobe_table(draws: Draws) -> pd.DataFrame:
    overfished, overfishing = draws["b_over_bmsy"] < 1, draws["f_over_fmsy"] > 1
    quarter = overfished + 2 * overfishing  # its place in QUARTERS
    rows = [
        {"quarter": name, "meaning": meaning} | _probability(quarter == place)
        for place, (name, meaning) in enumerate(QUARTERS.items())
    ]
    return pd.DataFrame(rows)


def effect_rows(fit: Fit, draws: Draws) -> Iterator[dict[str, object]]:
    """One for each γ that is not fixed."""
    from scipy.special import ndtr

    priors = priors_of(fit)
    for name, sign in (("gamma1", ">"), ("gamma2", "<")):
        prior = priors.get(name, 1.0)
        if isinstance(prior, float):
            continue
        below = float(np.interp(1, prior.at(PRIOR_SCORES), ndtr(PRIOR_SCORES), left=0, right=1))
        low, high = np.quantile(draws[name], VERDICT_LEVELS)
        yield {
            "effect": f"{name} {sign} 1",
            **_probability(draws[name] < 1 if sign == "<" else draws[name] > 1),
            "prior_probability": below if sign == "<" else 1 - below,
            "clear": 0.05 < below < 0.95 and not low <= 1 <= high,
        }


def _probability(holds: np.ndarray) -> dict[str, float]:
    share = moments(holds.astype(float))
    return {"probability": share["mean"], "probability_se": share["mean_se"]}


def approximation_table(draws: Draws) -> pd.DataFrame:
    """The largest weights are cut, which steadies the estimate at the cost of a little bias (Ionides 2008)."""
    log_weights = np.nan_to_num(draws["log_weight"].ravel(), neginf=-1e300)
    weights = np.exp(log_weights - log_weights.max())
    weights = np.minimum(weights, weights.mean() * np.sqrt(len(weights))) + 1e-300
    rows = [
        {
            "parameter": name,
            "median": np.median(draws[name]),
            "exact_median": np.quantile(draws[name].ravel(), 0.5, weights=weights, method="inverted_cdf"),
            "effective": effective_size(np.log(weights)),
        }
        for name in ("r", "carrying_capacity", "msy", "b_over_bmsy", "f_over_fmsy")
    ]
    return pd.DataFrame(rows)
