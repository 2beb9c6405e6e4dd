"""The warnings of sav_habitat: what the data lack, and which values should not be taken as they stand."""

from collections import defaultdict
from collections.abc import Iterator

from fishsim.experiments.sav_habitat.config import CHESAPEAKE_GOAL, CHESAPEAKE_LATEST, HabitatConfig
from fishsim.experiments.sav_habitat.model import LEVEL, NO_EVIDENCE, VALUED, Fits, persistence
from fishsim.experiments.sav_habitat.sample import at_lags, fished_years, omissions, zeros
from fishsim.experiments.sav_habitat.values import habitat_changes, objection
from fishsim.plugin import Frames, compact, count, listing, number

FEW_REPLICATES = 500
_SHORT_SERIES = 15


def key_warnings(config: HabitatConfig) -> Iterator[str]:
    changed = config.newey_west_years != HabitatConfig.model_fields["newey_west_years"].default
    if changed and not config.error_span:
        yield "newey_west_years changes nothing unless standard_errors is newey_west."


def data_warnings(config: HabitatConfig, tables: Frames) -> Iterator[str]:
    yield from omissions(config.data.frame, config.lags)
    yield from zeros(config.data.frame)
    verdicts = tables["verdicts"]
    significant = verdicts[verdicts["habitat_p_value"] < LEVEL]
    if harmful := significant["lag"][significant["verdict"] == NO_EVIDENCE].tolist():
        yield f"More habitat goes with significantly less harvest {at_lags(harmful)}, which the model cannot explain."
    years = verdicts["n"].min()
    if years < _SHORT_SERIES:
        yield f"With as few as {years} years, the tests and intervals are rough."
    persistent = []
    for lag, rows in tables["years"].set_index("year").groupby("lag"):
        by_chance = 2 / len(rows) ** 0.5
        if persistence(rows["harvest"] - rows["facultative_harvest"]) > by_chance:
            persistent.append(lag)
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


def value_warnings(config: HabitatConfig, fits: Fits, tables: Frames) -> Iterator[str]:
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
    if config.replicates < FEW_REPLICATES:
        yield f"Intervals from {count(config.replicates, 'replicate')} are rough: use {FEW_REPLICATES} or more."
    if values.empty:
        return
    yield from _trend_warnings(config)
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


def _trend_warnings(config: HabitatConfig) -> Iterator[str]:
    """The change from end to end rests on two years."""
    changes = habitat_changes(config.data.frame, None)
    if "fitted_trend" not in changes:
        return
    ends, fitted = changes["trend"].area, changes["fitted_trend"]
    if fitted.significant and abs(ends - fitted.area) <= 2 * fitted.error:
        return
    judgement = "is not the trend" if fitted.significant else "is no trend"
    yield (
        f"The {'loss' if ends < 0 else 'gain'} of {compact(abs(ends))} ha a year in totals {judgement}: it compares "
        f"the first year with the last. A line through all the years gives {'+' if fitted.area > 0 else ''}"
        f"{compact(fitted.area)} ± {compact(fitted.error)} ha a year (fitted_trend)."
    )
