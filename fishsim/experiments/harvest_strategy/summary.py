"""The replicates' statistics as means with errors, and the rule that earns most within the risk."""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np
import pandas as pd

from fishsim.experiments.harvest_strategy import finding
from fishsim.experiments.harvest_strategy.cautions import cautions
from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.outputs import QUANTILES, STATISTICS, WITH_QUANTILES, YEARLY_MEANS
from fishsim.experiments.harvest_strategy.performance import PERIODS
from fishsim.experiments.harvest_strategy.start import Start
from fishsim.plugin import Frames, Summary, View, in_batches, listing, mean_with_error

_SPAWNING = ("unfished", "spawning_at_msy", "first_spawning_output", "projected_spawning_at_msy")


def summarize(config: HarvestConfig, results: Frames) -> Summary:
    start, years = config.start(), _years(config, results)
    periods = _periods(results, years)
    rules = _rules(config, results, periods)
    best = rules[rules["best"]]
    risk_limit = {"limit": config.risk.limit, "tolerance": config.risk.tolerance, "meaning": finding.risk_words(config)}
    compared = ["in_file", "difference"] if start.checks else []
    return Summary(
        finding=finding.answer(config, rules),
        options=finding.options(config),
        certainty=finding.certainty(config, rules),
        limit=finding.limit(config, start),
        tables={
            "rules": rules,
            "periods": periods,
            "years": years,
            "reference_points": _reference_points(start),
            "risk_limit": pd.DataFrame([risk_limit]),
        },
        views=[
            View(
                "What each rule earns and risks", "rules", ["name", "present_value", "mean_catch", "risk", "meets_risk"]
            ),
            View("The rules", "rules", ["name", "description"]),
            View("Stock and stability", "rules", ["name", "mean_depletion", "kobe_green", "catch_variability"]),
            View("Reference points", "reference_points", ["quantity", "value", *compared, "unit"]),
        ],
        headline={
            "best_rule": best["name"].iloc[0] if len(best) else "none",
            "present_value": best["present_value"].max(),
            "present_value_se": best["present_value_se"].max(),
            "least_risk": rules["risk"].min(),
        },
        warnings=list(cautions(config, start, rules)),
        label="Simulated data" if start.simulated else "Simulated futures",
        converged=not rules["years_failed"].any(),
    )


def _years(config: HarvestConfig, results: Frames) -> pd.DataFrame:
    keys, size = ["name", "year"], config.replicates
    batches = (batch.groupby(keys, sort=False).sum() for batch in in_batches(results, "year_sums", together="block"))
    sums = reduce(pd.DataFrame.add, batches)
    columns: dict[str, np.ndarray] = {}
    for name in (column.name for column in YEARLY_MEANS):
        mean = sums[f"{name}_sum"].to_numpy() / size
        spread = sums[f"{name}_squares"].to_numpy() / size - mean**2
        # What is left of a difference of equal squares is rounding error.
        spread = np.where(spread > 1e-13 * mean**2, spread, 0)
        columns |= {name: mean, f"{name}_se": np.sqrt(spread / (size - 1 or np.nan))}
    for name in (column.name for column in WITH_QUANTILES):
        stored = np.concatenate([batch[name].to_numpy() for batch in in_batches(results, "years", [name])])
        found = np.quantile(stored.reshape(-1, len(sums)), list(QUANTILES.values()), axis=0)
        columns |= {f"{name}_{suffix}": values for suffix, values in zip(QUANTILES, found, strict=True)}
    return pd.DataFrame(columns, sums.index).reset_index()


def _periods(results: Frames, years: pd.DataFrame) -> pd.DataFrame:
    means = mean_with_error(in_batches(results, "replicates"), ["name", "period"], [one.name for one in STATISTICS])
    by_rule = dict(list(years.groupby("name")))
    worst = []
    for name, period in zip(means["name"], means["period"], strict=True):
        within = by_rule[name].iloc[PERIODS[period]]
        worst.append(within["below_limit"].idxmax())
    risk = years.loc[worst]
    return means.assign(risk_3=risk["below_limit"].to_numpy(), risk_3_se=risk["below_limit_se"].to_numpy())


def _rules(config: HarvestConfig, results: Frames, periods: pd.DataFrame) -> pd.DataFrame:
    rules = periods[periods["period"] == "all"].drop(columns="period").reset_index(drop=True)
    rules["description"] = [finding.rule_words(config.rules[name]) for name in rules["name"]]
    judged, measure = periods[periods["period"] == config.risk.period], config.risk.measure
    rules["risk"], rules["risk_se"] = judged[measure].to_numpy(), judged[f"{measure}_se"].to_numpy()
    rules["meets_risk"] = rules["risk"] <= config.risk.tolerance + 1e-12
    if not rules["meets_risk"].any():
        return rules.assign(best=False, behind_best=np.nan, behind_best_se=np.nan)
    best = int(rules["present_value"].where(rules["meets_risk"]).argmax())
    paired = mean_with_error(_behind(results, len(rules), best), ["name"], ["behind_best"])
    return rules.assign(best=rules.index == best).merge(paired, on="name")


def _behind(results: Frames, rules: int, best: int) -> Iterator[pd.DataFrame]:
    for batch in in_batches(results, "replicates", ["replicate", "name", "period", "present_value"], "replicate"):
        whole = batch[batch["period"] == "all"]
        values = whole["present_value"].to_numpy().reshape(-1, rules)  # axes: replicate, rule
        yield whole.assign(behind_best=(values - values[:, [best]]).ravel())


def _reference_points(start: Start) -> pd.DataFrame:
    fishery, at_msy = start.fishery, start.at_msy
    unfished = fishery.biology.unfished_spawning_output
    projected = {"msy": float(at_msy.catch), "spawning_at_msy": float(at_msy.depletion) * unfished}
    if start.checks:
        # The report's own reference points are of its benchmark fishery. The rules go by those of the one projected.
        ours = {name: value for name, (value, _) in start.checks.items()}
        ours |= {f"projected_{name}": value for name, value in projected.items()}
    else:
        ours = {"unfished": unfished} | projected
    ours |= {"f_msy": fishery.rate_at_msy, "starting_depletion": float(fishery.biology.depletion(start.numbers))}
    units = dict.fromkeys(_SPAWNING, "as in the report" if start.checks else "t")
    units |= {"f_msy": "per year", "starting_depletion": "share"}
    table = pd.DataFrame(
        {
            "quantity": list(ours),
            "value": list(ours.values()),
            "in_file": [start.checks[name][1] if name in start.checks else np.nan for name in ours],
            "unit": [units.get(name, "t") for name in ours],
        }
    )
    return table.assign(difference=100 * (table["value"] / table["in_file"].replace(0, np.nan) - 1))


def compare(summary: Frames, swept_keys: Sequence[str]) -> Summary:
    rules = summary["rules"]
    cells, wins = rules["cell"].nunique(), rules.loc[rules["best"], "name"].value_counts()
    if not len(wins):
        return Summary(f"No rule keeps within the risk in any of the {cells:,} cells.")
    without = cells - wins.sum()
    best = listing(f"'{name}' in {times:,}" for name, times in wins.items())
    text = f"Of the {cells:,} cells, the rule that earns most within the risk is {best}."
    failed = rules.loc[rules["years_failed"] > 0, "cell"].nunique()
    return Summary(
        text + (f" No rule keeps within it in {without:,}." if without else ""),
        limit=f"In {failed:,} of them, DB-SRA at times gave no answer." if failed else "",
    )
