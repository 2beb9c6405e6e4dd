"""The tables by period: the stock's past, the fit to each index, and the checks on both."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.surplus_production.records import Records
from fishsim.fisheries.bayes.diagnostics import interval
from fishsim.fisheries.production.fit import Fit
from fishsim.fisheries.production.kalman import Parameters, Paths
from fishsim.fisheries.production.model import growth_rate

RUNS_LEVEL = 0.05
STATUS = ["biomass", "b_over_bmsy", "f_over_fmsy"]


def with_ends(name: str, draws: np.ndarray) -> dict[str, np.ndarray]:
    """The median as `name`, and its interval as `name_q05` and `name_q95`. The last axis is the draw."""
    return {name if end == "median" else f"{name}_{end}": values for end, values in interval(draws).items()}


def _when(records: Records, positions: np.ndarray) -> dict[str, np.ndarray]:
    return records.calendar.columns(positions) | {"reserve": records.reserve[positions]}


def status_table(records: Records, fit: Fit, parameters: Parameters, paths: Paths) -> pd.DataFrame:
    columns = _when(records, np.arange(len(records.catch))) | {"catch": records.catch}
    for name, values in (fit.status(parameters, paths) | {"process_error": paths.process_error}).items():
        columns |= with_ends(name, values)
    return pd.DataFrame(columns).assign(truth=np.nan if records.true_biomass is None else records.true_biomass)


def production_table(parameters: Parameters) -> pd.DataFrame:
    depletion = np.linspace(1e-6, 1, 51)[:, None]
    production = (
        depletion * parameters.carrying_capacity * growth_rate(np.log(depletion), parameters.r, parameters.shape)
    )
    return pd.DataFrame({"biomass": depletion[:, 0] * np.median(parameters.carrying_capacity)} | interval(production))


def fit_table(
    records: Records, fit: Fit, parameters: Parameters, paths: Paths, generator: np.random.Generator
) -> pd.DataFrame:
    data = fit.data
    design = np.column_stack([effect.covariate for effect in fit.effects]).astype(float)
    fitted = paths.log_depletion[data.period] + design @ paths.coefficients
    noise = np.hypot(parameters.observation_sd[data.series], data.known_sd[:, None])
    predicted = interval(fitted + noise * generator.standard_normal(fitted.shape))
    columns = {end: np.exp(values) for end, values in interval(fitted).items()}
    columns |= {"low": np.exp(predicted["q05"]), "high": np.exp(predicted["q95"])}
    columns |= {"series": np.array(data.names)[data.series], "index": data.index}
    columns["residual"] = np.log(data.index / columns["median"])
    return pd.DataFrame(_when(records, data.period) | columns).sort_values("series", kind="stable")


def residual_rows(fit: pd.DataFrame) -> Iterator[dict[str, object]]:
    for series, residuals in fit.groupby("series")["residual"]:
        above = residuals.to_numpy() > 0
        runs = 1 + int((above[1:] != above[:-1]).sum())
        chance = chance_of_so_few_runs(runs, int(above.sum()), int((~above).sum()))
        yield {
            "series": series,
            "values": len(above),
            "rmse": np.sqrt((residuals**2).mean()),
            "runs": runs,
            "p_value": chance,
            "passed": chance >= RUNS_LEVEL,
        }


def chance_of_so_few_runs(runs: int, above: int, below: int) -> float:
    """Wald and Wolfowitz's exact test. It is one-sided, since too few runs is what a misfit gives."""
    if not above or not below:
        return 2 / 2 ** min(above + below, 1000)  # that of one sign throughout, if both are equally likely
    orders = 0
    for total in range(2, runs + 1):
        # The runs alternate in sign, and either sign may come first.
        fewer, more = total // 2, total - total // 2
        orders += math.comb(above - 1, fewer - 1) * math.comb(below - 1, more - 1)
        orders += math.comb(above - 1, more - 1) * math.comb(below - 1, fewer - 1)
    return orders / math.comb(above + below, above)


def refit_tables(records: Records, fit: Fit, refits: pd.DataFrame, status: pd.DataFrame) -> dict[str, pd.DataFrame]:
    tables = {}
    last = refits.groupby(["check", "number"]).tail(1)
    if len(peeled := refits[refits["check"] == "retrospective"]):
        when = _when(records, peeled["position"].to_numpy())
        tables["retrospective"] = peeled[[*STATUS, "converged"]].assign(peel=peeled["number"], **when)
        ends = last[last["check"] == "retrospective"]
        whole = status[STATUS].iloc[ends["position"]].set_axis(ends.index)
        gaps = ends[STATUS] / whole.where(whole > 0) - 1  # a year with no catch has no F to compare with
        tables["mohns_rho"] = pd.DataFrame({"rho": gaps.mean(), "peels": gaps.count()}).reset_index(names="quantity")
    if len(without := last[last["check"] == "leave_one_out"]):
        tables["leave_one_out"] = without.drop(columns=["check", "number", "position", "biomass"]).assign(
            left_out=[fit.data.names[series] for series in without["number"]],
            change=without["b_over_bmsy"] / status["b_over_bmsy"].iloc[-1] - 1,
        )
    return tables
