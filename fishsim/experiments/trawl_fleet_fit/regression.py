"""Equation 2.16: ln(canary per trip) = β1 + β2·ln(biomass) + ε, for each strategy, by least squares over years."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fishsim.experiments.trawl_fleet_fit.config import TrawlFitConfig, within
from fishsim.experiments.trawl_fleet_fit.outputs import SUMMARIES
from fishsim.fisheries.trawl_fleet import CANARY, canary_per_trip, spans
from fishsim.plugin import listing

FITTED = ("DT", "SR", "PY", "NF")
"""Section 2.2.2.2: SH and PW catch too little canary to follow its biomass."""
SIGNIFICANCE = 0.05
FEWEST_YEARS = 3
LEAST_SPREAD = 0.01
"""In log biomass, between the highest year and the lowest."""
STEEPEST = 30.0
"""A slope beyond this is no catch rate, and overflows in the simulation."""


@dataclass(frozen=True)
class Fits:
    rates: pd.DataFrame
    points: pd.DataFrame
    warnings: list[str]
    complete: bool
    """Whether every strategy that should have a line has one."""


def fit_line(biomass: pd.Series, kg_per_trip: pd.Series) -> tuple[dict[str, float], pd.DataFrame]:
    """The coefficients, and the fitted line with its 95% confidence band at each point."""
    from scipy import stats

    logs, years = np.log(biomass), len(biomass)
    line = stats.linregress(logs, np.log(kg_per_trip))
    fitted = pd.Series(canary_per_trip(line.intercept, line.slope, biomass), biomass.index)
    error = line.stderr * np.sqrt(logs.var(ddof=0) + (logs - logs.mean()) ** 2)  # of the line, at each point
    margin = stats.t.ppf(1 - SIGNIFICANCE / 2, years - 2) * error
    coefficients = {
        "intercept": line.intercept,
        "intercept_se": line.intercept_stderr,
        "slope": line.slope,
        "slope_se": line.stderr,
        "p_value": line.pvalue,
        "r_squared": line.rvalue**2,
        "years": years,
    }
    band = {"fitted": fitted, "fitted_low": fitted / np.exp(margin), "fitted_high": fitted * np.exp(margin)}
    return coefficients, pd.DataFrame(band)


def fit_canary_rates(config: TrawlFitConfig, strategies: pd.DataFrame, landings: pd.DataFrame) -> Fits:
    canary = landings.loc[landings["species_group"] == CANARY, ["year", "strategy", "kg_per_trip", "pooled"]]
    points = strategies[strategies["strategy"].isin(FITTED)].merge(canary, how="left").merge(config.years.frame)
    wanted = within(points["year"], config.regression.first_year, config.regression.last_year)
    causes = {
        "no biomass": points["canary_biomass"].isna(),
        "no canary in landings": points["kg_per_trip"].isna(),
        "pooled": points["pooled"].eq(True) | (points["includes"] != points["strategy"]),
    }
    points["cause"] = np.select(list(causes.values()), list(causes), "")
    points[["fitted", "fitted_low", "fitted_high"]] = np.nan
    warnings = []
    left_out = points[wanted & (points["cause"] != "")].groupby(["strategy", "cause"])["year"]
    if dropped := [f"{code} in {spans(years)} ({cause})" for (code, cause), years in left_out]:
        warnings.append(f"Left out of the canary regression: {listing(dropped)}.")

    rates: list[dict[str, Any]] = []
    unfitted = []
    present = [code for code in FITTED if (points["strategy"] == code).any()]
    for code in present:
        used = points[wanted & (points["cause"] == "") & (points["strategy"] == code)]
        if len(used) < FEWEST_YEARS:
            unfitted.append(f"{code} (fewer than three usable years; see the key regression)")
            continue
        if np.ptp(np.log(used["canary_biomass"])) < LEAST_SPREAD:
            unfitted.append(f"{code} (biomass hardly varies)")
            continue
        coefficients, line = fit_line(used["canary_biomass"], used["kg_per_trip"])
        if abs(coefficients["slope"]) > STEEPEST:
            unfitted.append(f"{code} (a slope beyond ±{STEEPEST:g}: biomass cannot explain its catch)")
            continue
        rates.append({"strategy": code} | coefficients)
        points.loc[used.index, line.columns] = line
    if unfitted:
        warnings.append(f"Not fitted, so canary per trip keeps its recorded rate: {listing(unfitted)}.")
    if doubtful := [rate["strategy"] for rate in rates if not (rate["slope"] > 0 and rate["p_value"] < SIGNIFICANCE)]:
        warnings.append(
            f"Canary per trip does not clearly rise with biomass in {listing(doubtful)}. canary_retrospective uses "
            "the slope as it stands; delete a row of canary_rates to keep that strategy's recorded rate."
        )
    shown = points[points["cause"] == ""]
    table = pd.DataFrame(rates, columns=_names("canary_rates"))
    return Fits(table, shown[_names("canary_per_trip")], warnings, complete=not unfitted)


def _names(summary: str) -> list[str]:
    return [column.name for column in SUMMARIES[summary].columns]
