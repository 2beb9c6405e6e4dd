"""Each scenario's value and risk, and the finding."""

from collections.abc import Iterator

import pandas as pd

from fishsim.experiments.canary_retrospective.config import BASELINE, CanaryConfig
from fishsim.experiments.canary_retrospective.outputs import HEADLINE, PERFORMANCE, WITHOUT_ERROR_TOO
from fishsim.experiments.canary_retrospective.rules import RULES
from fishsim.experiments.canary_retrospective.simulate import WITHOUT_ERROR
from fishsim.plugin import Frames, Summary, View, count, dollars, listing, mean_with_error

_ROUNDING = 1e-6
_SHORTFALL = 0.9
"""The historical scenario is said to fall short where it takes less than this share of the recorded catch."""


def performance(config: CanaryConfig, years: pd.DataFrame) -> pd.DataFrame:
    """A row for each replicate and scenario, from the fleet's years."""
    run = ["replicate", "scenario"]
    overfishing = years["fishing_intensity"] > 1 + _ROUNDING
    yearly = years.assign(
        value=years["profit"] / (1 + config.discount_rate) ** (years["year"] - config.fleet_years[0]),
        step=years.groupby(run)["catch"].diff().abs(),
        overfishing=overfishing,
        green=~overfishing & (years["relative_biomass"] >= 1),
    )
    runs = yearly.groupby(run, sort=False).agg(
        present_value=("value", "sum"),
        lowest_depletion=("depletion", "min"),
        mean_catch=("catch", "mean"),
        step=("step", "mean"),
        overfishing=("overfishing", "mean"),
        kobe_green=("green", "mean"),
    )
    value = runs["present_value"]
    return runs.assign(
        value_change=value - value.groupby("replicate").transform("first"),  # the baseline is each replicate's first
        risk=(runs["lowest_depletion"] < config.overfished_level).astype(float),
        catch_variability=(runs["step"] / runs["mean_catch"]).fillna(0),  # one year, or no catch, does not vary
    ).reset_index()


def summarize(config: CanaryConfig, results: Frames) -> Summary:
    def without_error(table: pd.DataFrame) -> pd.DataFrame:
        return table[table["replicate"] == WITHOUT_ERROR].drop(columns="replicate")

    def sampled(table: pd.DataFrame) -> pd.DataFrame:
        return table[table["replicate"] != WITHOUT_ERROR] if config.replicates else table

    years = results["years"][results["years"]["year"] >= config.fleet_years[0]]
    runs = performance(config, years)
    scenarios = mean_with_error(sampled(runs), ["scenario"], [column.name for column in PERFORMANCE])
    plain = without_error(runs).set_index("scenario")[[column.name for column in WITHOUT_ERROR_TOO]]
    scenarios = scenarios.join(plain.add_suffix("_without_error"), on="scenario")
    best = scenarios.sort_values(["risk", "present_value"], ascending=[True, False]).iloc[0]
    made_up = demonstration_tables(config)
    return Summary(
        finding=_finding(config, plain, bool(made_up)) + _chance_finding(config, scenarios.set_index("scenario")),
        tables={
            "scenarios": scenarios,
            "years": without_error(results["years"]).drop(columns="catch_cut"),
            "strategies": without_error(results["strategies"]),
            "species_groups": without_error(results["species_groups"]),
            "spread": _spread(config, sampled(years)),
        },
        views=list(_views(config)),
        headline={"best_scenario": best["scenario"]} | {column.name: best[column.name] for column in HEADLINE[1:]},
        warnings=list(_warnings(config, years, made_up)),
        label="Demonstration fleet" if made_up else "",
    )


def _views(config: CanaryConfig) -> Iterator[View]:
    basis = f"mean of {count(config.replicates, 'replicate')}" if config.replicates else "without added error"
    if config.replicates:
        columns = [f"{column.name}_without_error" for column in WITHOUT_ERROR_TOO]
        yield View("The run without added error", "scenarios", ["scenario", *columns])
    yield View(f"The fleet, {basis}", "scenarios", ["scenario", "present_value", "value_change"])
    yield View(f"Canary catch, {basis}", "scenarios", ["scenario", "mean_catch", "catch_variability", "overfishing"])
    yield View(f"The stock, {basis}", "scenarios", ["scenario", "risk", "lowest_depletion", "kobe_green"])


def demonstration_tables(config: CanaryConfig) -> list[str]:
    frames = {key: table.frame for key, table in config.tables().items()}
    return [key for key, frame in frames.items() if "demonstration" in frame and frame["demonstration"].any()]


def _spread(config: CanaryConfig, years: pd.DataFrame) -> pd.DataFrame:
    by, level = ["scenario", "year"], config.overfished_level
    depletion = years.groupby(by, sort=False)["depletion"]
    risk = mean_with_error(years.assign(risk=(years["depletion"] < level).astype(float)), by, ["risk"])
    points = {"q05": 0.05, "median": 0.5, "q95": 0.95}
    return risk.assign(
        overfished_level=level, **{name: depletion.quantile(at).to_numpy() for name, at in points.items()}
    )


def _under(config: CanaryConfig, phrases: pd.Series) -> list[str]:
    return [f"{phrase} under {RULES[name].title(config)}" for name, phrase in phrases.items()]


def _changes(config: CanaryConfig, scenarios: pd.DataFrame) -> list[str]:
    """Each rule's present value against the baseline's."""
    baseline = scenarios.loc[BASELINE, "present_value"]

    def change(row: pd.Series) -> str:
        amount = row["value_change"]
        notes = [f"{abs(amount) / baseline:.1%}"] if baseline > 0 else []
        notes += ["within two standard errors of zero"] if abs(amount) < 2 * row.get("value_change_se", 0) else []
        size = dollars(abs(amount)) + (f" ({', '.join(notes)})" if notes else "")
        return f"{size} less" if amount < 0 else f"{size} more" if amount else "the same"

    return _under(config, scenarios.apply(change, axis=1).drop(BASELINE))


def _finding(config: CanaryConfig, plain: pd.DataFrame, made_up: bool) -> str:
    """The run without added error, which is the paper's."""
    lows, years = _under(config, plain["lowest_depletion"].map("{:.0%}".format)), config.fleet_years
    values = [*_under(config, plain.loc[[BASELINE], "present_value"].map(dollars)), *_changes(config, plain)]
    return (
        f"{'Without added error, the' if config.replicates else 'The'} stock at its lowest, as a share of the "
        f"unfished, is {listing(lows)}. The {'demonstration ' if made_up else ''}fleet's discounted profit for "
        f"{years[0]}-{years[-1]} is {listing(values)}."
    )


def _chance_finding(config: CanaryConfig, scenarios: pd.DataFrame) -> str:
    if not config.replicates:
        return ""
    changes, error = _changes(config, scenarios), config.assessment_error.log_sd
    sources = ["random recruitment"] if config.stock.recruitment_sd else []
    sources += [f"an assumed assessment error (log SD {error:g})"] if error and changes else []
    risks = _under(config, (scenarios["risk"] * config.replicates).map("{:,.0f}".format))
    return (
        f" Of {count(config.replicates, 'replicate')}{f' with {listing(sources)}' if sources else ''}, the stock falls "
        f"below {100 * config.overfished_level:g}% in {listing(risks)}"
        + (f"; mean profit is {listing(changes)}." if changes else ".")
    )


def _warnings(config: CanaryConfig, years: pd.DataFrame, made_up: list[str]) -> Iterator[str]:
    if made_up:
        yield (
            f"The fleet is a made-up demonstration (in {listing(made_up)}), so trips, profits and shadow prices "
            "illustrate the method and estimate nothing. trawl_fleet_fit builds these tables from your own tickets."
        )
    if config.replicates == 1:
        yield "One replicate gives no standard errors."
    plain = years[years["replicate"] == WITHOUT_ERROR]
    baseline = plain[plain["scenario"] == BASELINE]
    if len(short := baseline["year"][baseline["catch"] < _SHORTFALL * baseline["tac"]]):
        yield (
            f"In {listing(short)} the historical scenario takes under {_SHORTFALL:.0%} of the recorded catch, so its "
            "stock is larger than the real one was. The fleet's tables do not match catch_history: if the rest was "
            "caught outside the fleet, give it as other_catch."
        )
    for scenario, over in plain[plain["catch"] > (1 + _ROUNDING) * plain["tac"] + _ROUNDING].groupby("scenario"):
        yield (
            f"Under {scenario}, other_catch alone is above the limit in {listing(over['year'])}. It is taken all the "
            "same, so in those years the rule does not hold the catch."
        )
    for scenario, cut in years[years["catch_cut"]].groupby("scenario", sort=False):
        yield (
            f"Under {scenario}, the stock could not give the catch in {cut['replicate'].nunique():,} of "
            f"{count(config.replicates, 'replicate')}, first in {cut['year'].min()}. The catch was cut to what it "
            "could give, and those replicates count in every mean."
        )
