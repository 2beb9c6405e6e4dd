"""Each scenario's value and risk. Replicates are read in batches, so that memory does not grow with them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.canary_retrospective import finding
from fishsim.experiments.canary_retrospective.cautions import ROUNDING, demonstration_tables, warnings
from fishsim.experiments.canary_retrospective.config import CanaryConfig
from fishsim.experiments.canary_retrospective.outputs import HEADLINE, PERFORMANCE, WITHOUT_ERROR_TOO
from fishsim.experiments.canary_retrospective.simulate import WITHOUT_ERROR
from fishsim.plugin import Frames, Summary, View, count, in_batches, mean_with_error, quantiles

_POINTS = {"q05": 0.05, "median": 0.5, "q95": 0.95}


def present_values(config: CanaryConfig, years: pd.DataFrame) -> pd.DataFrame:
    """present_value and value_change, indexed by replicate and scenario."""
    discounted = years["profit"] / (1 + config.discount_rate) ** (years["year"] - config.fleet_years[0])
    value = discounted.groupby([years["replicate"], years["scenario"]], sort=False).sum()
    baseline = value.groupby("replicate").transform("first")  # it is each replicate's first scenario
    return pd.DataFrame({"present_value": value, "value_change": value - baseline})


def performance(config: CanaryConfig, years: pd.DataFrame) -> pd.DataFrame:
    """A row for each replicate and scenario, from the fleet's years."""
    run = ["replicate", "scenario"]
    overfishing = years["fishing_intensity"] > 1 + ROUNDING
    yearly = years.assign(
        step=years.groupby(run)["catch"].diff().abs(),
        overfishing=overfishing,
        green=~overfishing & (years["relative_biomass"] >= 1),
    )
    runs = yearly.groupby(run, sort=False).agg(
        lowest_depletion=("depletion", "min"),
        mean_catch=("catch", "mean"),
        step=("step", "mean"),
        overfishing=("overfishing", "mean"),
        kobe_green=("green", "mean"),
    )
    return runs.assign(
        **present_values(config, years),
        risk=(runs["lowest_depletion"] < config.overfished_level).astype(float),
        catch_variability=(runs["step"] / runs["mean_catch"]).fillna(0),  # one year, or no catch, does not vary
    ).reset_index()


def summarize(config: CanaryConfig, results: Frames) -> Summary:
    plain = {name: _without_error(results, name) for name in ("years", "strategies", "species_groups")}
    scenarios = _scenarios(config, results, plain["years"])
    best = scenarios.sort_values(["risk", "present_value"], ascending=[True, False]).iloc[0]
    by_name, made_up = scenarios.set_index("scenario"), bool(demonstration_tables(config))
    return Summary(
        options=finding.options(config),
        finding=finding.answer(config, by_name, made_up),
        certainty=finding.certainty(config, by_name),
        limit=finding.limit(config, made_up),
        tables={
            "scenarios": scenarios,
            "years": plain["years"].drop(columns=["replicate", "catch_cut"]),
            "strategies": plain["strategies"].drop(columns="replicate"),
            "species_groups": plain["species_groups"].drop(columns="replicate"),
            "spread": _spread(config, results),
        },
        views=list(_views(config)),
        headline={"best_scenario": best["scenario"]} | {column.name: best[column.name] for column in HEADLINE[1:]},
        warnings=list(warnings(config, results, plain["years"])),
        label="Demonstration fleet" if made_up else "",
    )


def _without_error(results: Frames, name: str) -> pd.DataFrame:
    first = next(in_batches(results, name, together="replicate"))
    return first[first["replicate"] == WITHOUT_ERROR]


def _sampled(config: CanaryConfig, results: Frames) -> Iterator[pd.DataFrame]:
    """The fleet's years of the replicates or, if there are none, of the run without added error."""
    for batch in in_batches(results, "years", together="replicate"):
        wanted = batch["year"] >= config.fleet_years[0]
        if config.replicates:
            wanted &= batch["replicate"] != WITHOUT_ERROR
        yield batch[wanted]


def _scenarios(config: CanaryConfig, results: Frames, plain_years: pd.DataFrame) -> pd.DataFrame:
    runs = (performance(config, years) for years in _sampled(config, results))
    table = mean_with_error(runs, ["scenario"], [column.name for column in PERFORMANCE])
    plain = performance(config, plain_years[plain_years["year"] >= config.fleet_years[0]])
    for column in WITHOUT_ERROR_TOO:
        table[f"{column.name}_without_error"] = plain[column.name]
    name = "value_change_without_assessment_error"
    table[[name, f"{name}_se"]] = np.nan
    if config.controls:
        controls = present_values(config, results["controls"]).reset_index()
        means = mean_with_error(controls, ["scenario"], ["value_change"])
        table[name], table[f"{name}_se"] = means["value_change"], means["value_change_se"]
    return table.assign(least_risk=table["risk"] == table["risk"].min())


def _spread(config: CanaryConfig, results: Frames) -> pd.DataFrame:
    level = config.overfished_level
    below = (years.assign(risk=(years["depletion"] < level).astype(float)) for years in _sampled(config, results))
    table = mean_with_error(below, ["scenario", "year"], ["risk"])

    def by_replicate() -> Iterator[np.ndarray]:
        for years in _sampled(config, results):
            yield years["depletion"].to_numpy().reshape(-1, len(table))

    points = quantiles(by_replicate, list(_POINTS.values()))
    return table.assign(overfished_level=level, **dict(zip(_POINTS, points, strict=True)))


def _views(config: CanaryConfig) -> Iterator[View]:
    plain = [f"{column.name}_without_error" for column in WITHOUT_ERROR_TOO]
    yield View("The run without added error", "scenarios", ["scenario", *plain])
    basis = "without added error"
    if config.replicates:
        basis = f"mean of {count(config.replicates, 'replicate')}"
        control = ["value_change_without_assessment_error"] if config.controls else []
        yield View(f"The fleet, {basis}", "scenarios", ["scenario", "present_value", "value_change", *control])
    yield View(f"The stock, {basis}", "scenarios", ["scenario", "risk", "lowest_depletion", "kobe_green"])
    yield View(f"Canary catch, {basis}", "scenarios", ["scenario", "mean_catch", "catch_variability", "overfishing"])
