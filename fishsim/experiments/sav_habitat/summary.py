"""The regressions, the verdicts and the finding."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import pandas as pd

from fishsim.experiments.sav_habitat.config import CHESAPEAKE_GOAL, CHESAPEAKE_LATEST, HabitatConfig
from fishsim.experiments.sav_habitat.model import (
    ESSENTIAL,
    FACULTATIVE,
    LEVEL,
    MODELS,
    NO_EVIDENCE,
    VALUED,
    Fit,
    fit,
    persistence,
    raises_harvest,
    verdict,
)
from fishsim.experiments.sav_habitat.outputs import SUMMARIES
from fishsim.experiments.sav_habitat.sample import at_lags, fished_years, lagged, omissions, zeros
from fishsim.experiments.sav_habitat.values import habitat_changes, interval, objection, yearly_values
from fishsim.plugin import Frames, Summary, View, compact, count, dollars, listing, number

Fits = Mapping[tuple[str, int], Fit]
"""By model and lag."""

_SHORT_SERIES = 15
_FEW_REPLICATES = 500
_PHRASES = {
    NO_EVIDENCE: "no evidence that habitat raises the harvest",
    FACULTATIVE: "that habitat raises the harvest but is not essential",
    ESSENTIAL: "that habitat raises the harvest and may be essential",
}


def summarize(config: HabitatConfig, results: Frames) -> Summary:
    samples = {lag: lagged(config.data.frame, lag) for lag in config.lags}
    fits = {(model, lag): fit(model, samples[lag], config.error_span) for model in MODELS for lag in config.lags}
    tables = _fit_tables(fits, samples) | _value_tables(config, fits, samples, results["bootstrap"])

    longest = tables["verdicts"].iloc[-1]
    values = tables["marginal_values"].set_index(["model", "lag"])
    views = [View(SUMMARIES["verdicts"].title, "verdicts", list(tables["verdicts"].columns))]
    if len(tables["marginal_values"]):
        columns = ["model", "lag", "harvest", "harvest_low", "harvest_high", "revenue"]
        views.append(
            View("What a hectare adds in a year, if the model is right (95% interval)", "marginal_values", columns)
        )
    return Summary(
        finding=f"{_verdict_sentence(tables['verdicts'])} {_value_sentence(config, fits, values)}".strip(),
        tables=tables,
        views=views,
        headline={name: longest[name] for name in ("verdict", "habitat_p_value")}
        | {f"{model}_value": values["harvest"].get((model, longest["lag"])) for model in VALUED},
        warnings=[*_data_warnings(config, tables), *_value_warnings(config, fits, tables)],
    )


def _fit_tables(fits: Fits, samples: Mapping[int, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    coefficients = [
        one.terms.reset_index().assign(model=model, lag=lag, r_squared=one.r_squared, n=len(one.fitted))
        for (model, lag), one in fits.items()
    ]
    verdicts = [
        {
            "lag": lag,
            "verdict": verdict(fits["facultative", lag]),
            "habitat_p_value": fits["facultative", lag].terms.loc["effort_habitat", "p_value"],
            "effort_p_value": fits["facultative", lag].terms.loc["effort", "p_value"],
            "essential_p_value": fits["essential", lag].terms.loc["effort_habitat", "p_value"],
            "n": len(sample),
        }
        for lag, sample in samples.items()
    ]
    years = [
        sample.drop(columns="price").assign(lag=lag, **{f"{one}_harvest": fits[one, lag].fitted for one in VALUED})
        for lag, sample in samples.items()
    ]
    return {"verdicts": pd.DataFrame(verdicts), "coefficients": pd.concat(coefficients), "years": pd.concat(years)}


def _value_tables(
    config: HabitatConfig, fits: Fits, samples: Mapping[int, pd.DataFrame], bootstrap: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    rows: dict[str, list[dict]] = {"marginal_values": [], "totals": [], "yearly_values": []}
    changes = list(habitat_changes(config.data.frame, config.restoration_goal))
    for (model, lag), draws in bootstrap.groupby(["model", "lag"]):
        if not objection(fits[model, lag]):
            key, sample = {"model": model, "lag": lag}, samples[lag]
            yearly = yearly_values(fits[model, lag], sample)
            rows["yearly_values"] += yearly.assign(year=sample["year"], **key).to_dict("records")
            rows["marginal_values"].append(key | dict(yearly.mean()) | interval(draws, sample))
            rows["totals"] += [
                key | {"change": name, "habitat": area} | dict(area * yearly.mean()) for name, area in changes
            ]
    return {name: pd.DataFrame(rows[name], columns=[one.name for one in SUMMARIES[name].columns]) for name in rows}


def _verdict_sentence(verdicts: pd.DataFrame) -> str:
    groups = verdicts.groupby("verdict", sort=False)["lag"]
    return f"The data show {'; and '.join(f'{_PHRASES[name]} {at_lags(lags)}' for name, lags in groups)}."


def _value_sentence(config: HabitatConfig, fits: Fits, values: pd.DataFrame) -> str:
    """The general model's value at the longest lag with an effect; with none, the essential model's, as a warning."""
    effects = [lag for lag in config.lags if verdict(fits["facultative", lag]) != NO_EVIDENCE]
    lag, rough = max(effects or config.lags), config.replicates < _FEW_REPLICATES
    if effects:
        if ("facultative", lag) not in values.index:
            return f"The fit at lag {lag} cannot value a hectare."
        return f"At lag {lag} a hectare adds {_worth(values.loc['facultative', lag], rough)}."
    if ("essential", lag) in values.index and raises_harvest(fits["essential", lag], "effort_habitat"):
        worth = _worth(values.loc["essential", lag], rough)
        return (
            f"Assuming that habitat is essential would credit a hectare with {worth} "
            f"at lag {lag}, but that figure rests on the assumption alone."
        )
    return ""


def _worth(value: pd.Series, rough: bool) -> str:
    low, high = (compact(end) if pd.notna(end) else "no limit" for end in value[["harvest_low", "harvest_high"]])
    revenue = f" and {dollars(value['revenue'])}" if pd.notna(value["revenue"]) else ""
    limits = "" if rough else f" (95% interval: {low} to {high})"
    return f"{compact(value['harvest'])} lb{limits}{revenue} a year"


def _data_warnings(config: HabitatConfig, tables: Frames) -> Iterator[str]:
    yield from omissions(config.data.frame, config.lags)
    yield from zeros(config.data.frame)
    verdicts = tables["verdicts"]
    if harmful := verdicts["lag"][
        (verdicts["verdict"] == NO_EVIDENCE) & (verdicts["habitat_p_value"] < LEVEL)
    ].tolist():
        yield f"More habitat goes with significantly less harvest {at_lags(harmful)}, which the model cannot explain."
    if (years := verdicts["n"].min()) < _SHORT_SERIES:
        yield f"With as few as {years} years, the tests and intervals are rough."
    by_lag = tables["years"].set_index("year").groupby("lag")
    persistent = [
        lag for lag, rows in by_lag if persistence(rows["harvest"] - rows["facultative_harvest"]) > 2 / len(rows) ** 0.5
    ]
    if persistent and not config.error_span:
        yield (
            f"The residuals persist from year to year {at_lags(persistent)}, so errors and intervals may be too "
            "narrow. Compare with standard_errors: newey_west."
        )
    fished = fished_years(config.data.frame)
    if fished["price"].isna().all():
        yield "The data have no prices, so a hectare is valued in harvest only."
    elif fished["price"].isna().any():
        yield f"Mean revenue leaves out {listing(fished['year'][fished['price'].isna()])}: the price is missing."


def _value_warnings(config: HabitatConfig, fits: Fits, tables: Frames) -> Iterator[str]:
    values = tables["marginal_values"]
    for model in VALUED:
        objections = defaultdict(list)
        for lag in config.lags:
            objections[objection(fits[model, lag])].append(lag)
        for reason in filter(None, objections):
            yield f"The {model} model gives no value for a hectare {at_lags(objections[reason])}: {reason}."
        for end, limit in (("harvest_low", "lower"), ("harvest_high", "upper")):
            if lags := values["lag"][(values["model"] == model) & values[end].isna()].tolist():
                yield (
                    f"The {model} model's value of a hectare has no {limit} limit {at_lags(lags)}: it divides by the "
                    "coefficient of effort squared, which may be zero."
                )
    if values.empty:
        return
    if config.replicates < _FEW_REPLICATES:
        yield f"Intervals from {count(config.replicates, 'replicate')} are rough: use {_FEW_REPLICATES} or more."
    goal, habitat = config.restoration_goal, config.data.frame["habitat"]
    if goal == CHESAPEAKE_GOAL and habitat.dropna().iloc[-1] != CHESAPEAKE_LATEST:
        yield (
            f"The restoration totals use Chesapeake Bay's goal of {number(goal)} ha. For any other place, set "
            "restoration_goal to its own goal, or to null."
        )
    if goal is not None and not habitat.min() <= goal <= habitat.max():
        yield (
            f"The restoration totals are an extrapolation: restoration_goal is {number(goal)} ha, and the data run "
            f"from {number(habitat.min())} to {number(habitat.max())} ha."
        )
