"""Means over chains, and what to warn of."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_season import finding
from fishsim.experiments.dungeness_season.config import SeasonConfig
from fishsim.fisheries.dungeness.comparison import LANDINGS_VIEW, landings_warnings, stored_tables
from fishsim.fisheries.dungeness.dates import day_name, week_start
from fishsim.fisheries.dungeness.idle_inputs import input_warnings, offset_warnings
from fishsim.fisheries.dungeness.means import Columns, frame, labels, means_over_chains
from fishsim.fisheries.dungeness.tables import WEEKS
from fishsim.plugin import Frames, Summary, View, count, listing

_FAR_DAYS = 3
"""A date that its week moves by more than this is named in a warning."""


def summarize(config: SeasonConfig, results: Frames) -> Summary:
    names = list(config.policies)
    reference = names.index(config.reference)
    policies = _policies(results, names, reference)
    weeks = means_over_chains(results, "weeks", keys=2, rows=len(names) * WEEKS)
    starts = [week_start(week, config.opening_month) for week in range(1, WEEKS + 1)]
    tables = {
        "policies": frame(policies),
        "fleets": frame(_fleets(config, results, names, reference)),
        "weeks": frame(
            labels({"policy": names, "week": range(1, WEEKS + 1)}), {"starts": np.tile(starts, len(names))}, weeks
        ),
        **stored_tables(config, results),
    }
    views = [
        View(
            f"Change in a season, against {finding.spoken(config.reference)}",
            "policies",
            [
                "policy",
                "profit_change",
                "profit_percent",
                "fixed_price_percent",
                "catch_percent",
                "spring_lines_percent",
            ],
        ),
        LANDINGS_VIEW,
    ]
    if dates := list(_dates(config)):
        tables["dates"] = pd.DataFrame(dates, columns=["policy", "rule", "date", "week", "modelled_as"])
        views.append(View("The week in which each date falls", "dates", list(tables["dates"])))
    if any(season.name for season in config.all_seasons):
        tables["season_fit"] = results["season_fit"]
        views.append(View("The fit, season by season", "season_fit", list(tables["season_fit"])))

    change = policies["profit_change"]
    others = [place for place in range(len(names)) if place != reference]
    best = max(others, key=change.__getitem__, default=reference)
    return Summary(
        finding=finding.answer(policies, reference),
        options=finding.options(config),
        certainty=finding.certainty(config, policies),
        limit=finding.limit(config, tables),
        tables=tables,
        views=views,
        headline={
            "best_policy": names[best if change[best] > 0 else reference],
            "best_change": change[best] if others else None,
            "best_change_se": policies["profit_change_se"][best] if others else None,
            "reference_profit": policies["profit"][reference],
            "reference_profit_se": policies["profit_se"][reference],
        },
        warnings=[
            *input_warnings(config, config.last_week),
            *offset_warnings(config, weeks["trips"], weeks["vessels"]),
            *_policy_warnings(config),
            *landings_warnings(config, tables["landings"]),
        ],
        label="Simulated seasons",
    )


def _percent(change: np.ndarray, base: np.ndarray) -> np.ndarray:
    """NaN where the base is nothing. A loss that deepens is a fall."""
    return 100 * change / np.where(base == 0, np.nan, np.abs(base))


def _policies(results: Frames, names: list[str], reference: int) -> Columns:
    means = means_over_chains(results, "policies", keys=1, rows=len(names))
    profit, catch, lines = (means[name][reference] for name in ("profit", "catch", "spring_lines"))
    return {
        "policy": np.array(names),
        "is_reference": np.arange(len(names)) == reference,
        **means,
        "profit_percent": _percent(means["profit_change"], profit),
        "fixed_price_percent": _percent(means["fixed_price_change"], profit),
        "catch_percent": _percent(means["catch"] - catch, catch),
        "spring_lines_percent": _percent(means["spring_lines"] - lines, lines),
    }


def _fleets(config: SeasonConfig, results: Frames, names: list[str], reference: int) -> Columns:
    means = means_over_chains(results, "fleets", keys=2, rows=len(names) * len(config.fleet_names))
    reference_profit = np.tile(means["profit"].reshape(len(names), -1)[reference], len(names))
    percent = _percent(means["profit_change"], reference_profit)
    return labels({"policy": names, "fleet": config.fleet_names}) | means | {"profit_percent": percent}


def _dates(config: SeasonConfig) -> Iterator[tuple[str, str, str, int, str]]:
    for name, schedule in config.schedules.items():
        for date in schedule.written:
            given, modelled = (day_name(day, config.opening_month) for day in (date.day, date.modelled_day))
            yield name, date.rule, given, date.week, modelled


def _policy_warnings(config: SeasonConfig) -> Iterator[str]:
    schedules, month = config.schedules, config.opening_month
    moved = [
        f"{day_name(date.day, month)} in {name} acts as {day_name(date.modelled_day, month)}"
        for name, schedule in schedules.items()
        for date in schedule.written
        if abs(date.modelled_day - date.day) > _FAR_DAYS
    ]
    if moved:
        yield f"The model steps by whole weeks, so {listing(moved)}."
    reference_closed = ~schedules[config.reference].open_weeks
    for name, schedule in schedules.items():
        if config.price_flexibility and (weeks := int((schedule.open_weeks & reference_closed).sum())):
            yield (
                f"{name} fishes {count(weeks, 'week')} in which the reference is closed. With no catch to compare, "
                "prices hold to the calendar then, and elsewhere they must be the reference's own. Otherwise make the "
                "longest season the reference."
            )
    if "pot_elasticity" in config.unused_keys() and config.changed("pot_elasticity"):
        yield "pot_elasticity has no effect, since no policy has a pot_limit."
