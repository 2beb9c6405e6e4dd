"""Means over chains, and the finding."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_closure.fishery import build_fishery
from fishsim.experiments.dungeness_closure.outputs import CLOSURE, FLEET, GAIN, WEEK, WEEK_RANGES
from fishsim.plugin import Column, Frames, Summary, View, dollars, listing, mean_with_error


def closure_date(config: DungenessConfig, week: int) -> str:
    day = date(2001, config.opening_month, 1) + timedelta(weeks=week - 1)  # neither 2001 nor 2002 is a leap year
    return f"{day.day} {day:%b}"


def summarize(config: DungenessConfig, results: Frames) -> Summary:
    def means(table: str, by: list[str], columns: Sequence[Column]) -> pd.DataFrame:
        names = [column.name for column in columns]
        if config.replicates == 1:
            return results[table][[*by, *names, *(f"{name}_se" for name in names)]]
        return mean_with_error(results[table], by, names)

    closures = means("closures", ["closure_week"], CLOSURE)
    closures["closure_date"] = [closure_date(config, week) for week in closures["closure_week"]]
    extremes = {column.name: "min" if column.name.endswith("low") else "max" for column in WEEK_RANGES}
    tables = {
        "closures": closures,
        "fleets": means("fleets", ["closure_week", "fleet"], FLEET).sort_values(
            ["closure_week", "profit_change"], ascending=[True, False]
        ),
        "biomass_gain": means("closures", ["closure_week"], GAIN),
        "weeks": means("weeks", ["week"], WEEK).join(results["weeks"].groupby("week").agg(extremes), on="week"),
    }

    by_week = closures.set_index("closure_week")
    baseline, others = by_week.loc[config.baseline_week], by_week.drop(config.baseline_week)
    best = int(others["profit_change"][::-1].idxmax()) if len(others) else config.baseline_week
    pays = by_week.loc[best, "profit_change"] > 0
    focus = best if pays or others.empty else min(others.index, key=lambda week: abs(week - config.focus_week))
    return Summary(
        finding=_finding(config, by_week, best),
        tables=tables,
        views=[
            View(
                f"Profit in a season, against closing in week {config.baseline_week}",
                "closures",
                ["closure_week", "closure_date", "profit_change", "share_better"],
            ),
            View(
                f"Winners and losers from closing in week {focus} ({closure_date(config, focus)})",
                "fleets",
                ["fleet", "profit_change", "share_better"],
                where={"closure_week": int(focus)},
            ),
        ],
        headline={
            "best_week": best if pays else config.baseline_week,
            "best_other_week": best if len(others) else None,
            "best_change": others["profit_change"].get(best),
            "best_change_se": others["profit_change_se"].get(best),
            "baseline_profit": baseline["profit"],
            "baseline_profit_se": baseline["profit_se"],
        },
        warnings=[*_warnings(config), *_result_warnings(config, tables["weeks"])],
        label="Simulated seasons",
    )


def _finding(config: DungenessConfig, by_week: pd.DataFrame, best: int) -> str:
    def when(week: int) -> str:
        return f"week {week} ({closure_date(config, week)})"

    profit, change = by_week.loc[config.baseline_week, "profit"], by_week["profit_change"]
    start = f"At {config.handling_mortality.soft_shell * 100:.3g}% soft-shell mortality,"
    if best == config.baseline_week:
        return f"{start} closing in {when(best)} earns {dollars(profit)} a season. No other closure was tried."
    unsure = (
        " That is within two standard errors of zero."
        if abs(change[best]) < 2 * by_week.loc[best, "profit_change_se"]
        else ""
    )
    if change[best] > 0:
        return (
            f"{start} closing in {when(best)} pays best: it adds {dollars(change[best])} a season to the "
            f"{dollars(profit)} of closing in {when(config.baseline_week)}.{unsure}"
        )
    if (change == 0).all():
        return f"{start} every closure earns the same, {dollars(profit)} a season."
    kind = "early" if config.baseline_week == by_week.index.max() else "other"
    worst = int(change.drop(config.baseline_week).idxmin())
    most = f", and {dollars(-change[worst])} in {when(worst)}" if worst != best else ""
    if change[best] == 0:
        return (
            f"{start} no {kind} closure pays. Closing in {when(best)} changes nothing, and in {when(worst)} it loses "
            f"{dollars(-change[worst])} of {dollars(profit)} a season."
        )
    return (
        f"{start} no {kind} closure pays. Of {dollars(profit)} a season, the fleet loses {dollars(-change[best])} by "
        f"closing in {when(best)}{most}.{unsure and ' The smallest loss is within two standard errors of zero.'}"
    )


def _warnings(config: DungenessConfig) -> Iterator[str]:
    if config.replicates == config.seasons == 1:
        yield "One season of one chain gives no standard errors."
    fleets, weeks = config.fleets.frame, np.arange(1, max(config.closures))
    if (last := fleets["last_week"].max()) < weeks.size:
        yield (
            f"Every sub-fleet has left after week {last} (last_week in fleets), so a closure later than "
            f"week {last + 1} adds no fishing."
        )
    present = weeks[:, None] <= fleets["last_week"].to_numpy()
    idle = np.isneginf(build_fishery(config).log_trip_rate.fixed[: len(weeks), :, 0]) & present
    for group in fleets["group"][idle.any(axis=0)].unique():
        gaps = weeks[idle[:, fleets["group"] == group].any(axis=1)]
        yield f"Group {group} makes no trips in week {listing(gaps)}: the trips table has no count term for it."
    terms = {(row.group, row.term) for table in (config.trips, config.exit_hazard) for row in table.frame.itertuples()}
    unused = (
        row for row in config.other_fisheries.frame.itertuples() if (row.group, f"ratio_{row.fishery}") not in terms
    )
    if names := list(dict.fromkeys(f"{row.fishery} for {row.group}" for row in unused)):
        yield f"No coefficient responds to these other fisheries, so they have no effect: {listing(names)}."


def _result_warnings(config: DungenessConfig, weeks: pd.DataFrame) -> Iterator[str]:
    if weeks["trips"].sum() > 0.9 * config.most_trips * weeks["vessels"].sum():
        yield (
            "Nearly every vessel makes most_trips every week. If the trips table was estimated with another offset, "
            "set trip_offset to match it."
        )


def compare(summary: Frames, swept_keys: Sequence[str]) -> Summary | None:
    """The break-even rate of section 4.6.3."""
    key = "handling_mortality.soft_shell"
    if list(swept_keys) != [key]:
        return None
    change = summary["closures"].pivot_table(index=key, columns="closure_week", values="profit_change")
    rates = change.index.to_numpy(float)
    if (change.iloc[0] > 0).any():
        return Summary(f"A closure already pays at the lowest soft-shell mortality tried, {rates[0]:.1%}.")
    rows = []
    for week in change.columns[(change > 0).any()]:
        values = change[week].to_numpy()
        pair = slice((first := int((values > 0).argmax())) - 1, first + 1)
        rows.append((week, np.interp(0, values[pair], rates[pair])))
    if not rows:
        return Summary(f"No closure pays at any soft-shell mortality from {rates[0]:.1%} to {rates[-1]:.1%}.")
    week, rate = min(rows, key=lambda row: row[1])
    return Summary(
        f"The break-even soft-shell mortality is {rate:.1%}: there a closure first pays, in week {week}.",
        {"break_even": pd.DataFrame(rows, columns=["closure_week", "soft_shell_mortality"])},
    )
