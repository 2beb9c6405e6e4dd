"""The regressions, the verdicts and the values of a hectare, as tables."""

from collections.abc import Mapping

import pandas as pd

from fishsim.experiments.sav_habitat import finding
from fishsim.experiments.sav_habitat.cautions import data_warnings, key_warnings, value_warnings
from fishsim.experiments.sav_habitat.config import HabitatConfig
from fishsim.experiments.sav_habitat.model import MODELS, VALUED, Fits, fit, habitat_threshold, verdict
from fishsim.experiments.sav_habitat.outputs import SUMMARIES
from fishsim.experiments.sav_habitat.sample import at_lags, lagged
from fishsim.experiments.sav_habitat.values import effort_intervals, habitat_changes, interval, objection, yearly_values
from fishsim.plugin import Frames, Summary, View, in_batches, mean_with_error

Samples = Mapping[int, pd.DataFrame]
"""By lag."""
Intervals = Mapping[tuple[str, int], dict[str, float]]
"""Of the value of a hectare, by model and lag."""


def summarize(config: HabitatConfig, results: Frames) -> Summary:
    samples = {lag: lagged(config.data.frame, lag) for lag in config.lags}
    fits = {(model, lag): fit(model, samples[lag], config.error_span) for model in MODELS for lag in config.lags}
    intervals = {
        (model, lag): interval(ends, samples[lag])
        for (model, lag), ends in effort_intervals(results, config.lags).items()
    }
    verdicts = _verdicts(fits, samples, intervals).merge(_power(results), on="lag")
    tables = {"verdicts": verdicts} | _fit_tables(fits, samples) | _value_tables(config, fits, samples, intervals)

    longest = verdicts.iloc[-1]
    values = tables["marginal_values"].set_index(["model", "lag"])
    columns = ["lag", "verdict", "habitat_p_value", "power", "harvest_low", "harvest_high"]
    views = [View("Does habitat matter? Tests at the 5% level, and 95% intervals", "verdicts", columns)]
    if len(values):
        columns = ["model", "lag", "harvest", "harvest_low", "harvest_high", "revenue"]
        views.append(
            View("What a hectare adds in a year, if the model is right (95% interval)", "marginal_values", columns)
        )
    return Summary(
        options=(
            "Harvest was fitted to effort and habitat, with and without assuming that the habitat is essential, "
            f"{at_lags(config.lags)}. A lag is the years from the habitat to the harvest."
        ),
        finding=finding.answer(config, fits, verdicts, values),
        certainty=finding.certainty(config, verdicts),
        limit=finding.LIMIT,
        tables=tables,
        views=views,
        headline={name: longest[name] for name in ("verdict", "habitat_p_value", "power", "power_se")}
        | {f"{model}_value": values["harvest"].get((model, longest["lag"])) for model in VALUED},
        warnings=[*key_warnings(config), *data_warnings(config, tables), *value_warnings(config, fits, tables)],
    )


def _power(results: Frames) -> pd.DataFrame:
    trials = (batch.assign(power=batch["detected"].astype(float)) for batch in in_batches(results, "power"))
    return mean_with_error(trials, ["lag"], ["power"])


def _verdicts(fits: Fits, samples: Samples, intervals: Intervals) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "lag": lag,
            "verdict": verdict(fits["facultative", lag]),
            "habitat_p_value": fits["facultative", lag].terms.loc["effort_habitat", "p_value"],
            "effort_p_value": fits["facultative", lag].terms.loc["effort", "p_value"],
            "essential_p_value": fits["essential", lag].terms.loc["effort_habitat", "p_value"],
            "n": len(sample),
            "harvest_low": intervals["facultative", lag]["harvest_low"],
            "harvest_high": intervals["facultative", lag]["harvest_high"],
            "habitat_threshold": habitat_threshold(fits["facultative", lag]),
        }
        for lag, sample in samples.items()
    )


def _fit_tables(fits: Fits, samples: Samples) -> dict[str, pd.DataFrame]:
    coefficients = [
        one.terms.reset_index().assign(model=model, lag=lag, r_squared=one.r_squared, n=len(one.fitted))
        for (model, lag), one in fits.items()
    ]
    years = []
    for lag, sample in samples.items():
        fitted = {f"{model}_harvest": fits[model, lag].fitted for model in VALUED}
        years.append(sample.drop(columns="price").assign(lag=lag, **fitted))
    return {"coefficients": pd.concat(coefficients), "years": pd.concat(years)}


def _value_tables(config: HabitatConfig, fits: Fits, samples: Samples, intervals: Intervals) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[dict]] = {"marginal_values": [], "totals": [], "yearly_values": []}
    changes = habitat_changes(config.data.frame, config.restoration_goal)
    for model, lag in sorted(intervals):
        if objection(fits[model, lag]):
            continue
        key, sample = {"model": model, "lag": lag}, samples[lag]
        yearly = yearly_values(fits[model, lag], sample)
        rows["yearly_values"] += yearly.assign(year=sample["year"], **key).to_dict("records")
        rows["marginal_values"].append(key | dict(yearly.mean()) | intervals[model, lag])
        for name, change in changes.items():
            areas = {"change": name, "habitat": change.area, "habitat_error": change.error}
            rows["totals"].append(key | areas | dict(change.area * yearly.mean()))
    return {name: pd.DataFrame(rows[name], columns=[one.name for one in SUMMARIES[name].columns]) for name in rows}
