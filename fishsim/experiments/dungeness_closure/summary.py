"""Means over chains, and the finding."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_closure.outputs import CLOSURE, GAIN
from fishsim.fisheries.dungeness.comparison import landings_warnings, miss, months_compared, stored_tables, times
from fishsim.fisheries.dungeness.dates import MONTHS, week_start
from fishsim.fisheries.dungeness.idle_inputs import input_warnings, offset_warnings
from fishsim.fisheries.dungeness.means import Columns, frame, labels, means_over_chains
from fishsim.fisheries.dungeness.tables import WEEKS
from fishsim.plugin import Column, Frames, Summary, View, count, dollars, with_error

CALIBRATED_SCENARIO = "scenarios/dungeness_calibrated.yaml"
_FIRST_LATE_MONTH = 4
"""Of the season, from 0: April, in which the paper's earliest closure falls."""
_NEAR = 1.25
"""A late season within this factor of the real one is not said to misprice a closure."""


def summarize(config: DungenessConfig, results: Frames) -> Summary:
    weeks, fleet_names = config.closures, config.fleet_names
    closures = means_over_chains(results, "closures", keys=1, rows=len(weeks))
    fleets = means_over_chains(results, "fleets", keys=2, rows=len(weeks) * len(fleet_names))
    course = means_over_chains(results, "weeks", keys=1, rows=WEEKS)
    fleets = labels({"closure_week": weeks, "fleet": fleet_names}) | fleets
    winners_first = np.lexsort((-fleets["profit_change"], fleets["closure_week"]))
    dates = [week_start(week, config.opening_month) for week in weeks]
    by_week = {"closure_week": np.array(weeks)}
    tables = {
        "closures": frame(by_week, {"closure_date": np.array(dates)}, _chosen(closures, _CLOSURE_NAMES)),
        "fleets": frame({name: values[winners_first] for name, values in fleets.items()}),
        "biomass_gain": frame(by_week, _chosen(closures, _GAIN_NAMES)),
        "weeks": frame({"week": np.arange(1, WEEKS + 1)}, course),
        **stored_tables(config, results),
    }

    change, error = (dict(zip(weeks, closures[name], strict=True)) for name in ("profit_change", "profit_change_se"))
    baseline = weeks.index(config.baseline_week)
    others = [week for week in weeks if week != config.baseline_week]
    best = max(reversed(others), key=change.__getitem__, default=config.baseline_week)  # a tie goes to the later
    pays = change[best] > 0
    focus = best if pays or not others else min(others, key=lambda week: abs(week - config.focus_week))
    return Summary(
        finding=_finding(config, closures["profit"][baseline], change, best),
        options=_options(config, others),
        certainty=_certainty(change[best], error[best]),
        limit=_late_season(config, tables["landings"]),
        tables=tables,
        views=[
            View(
                f"Profit in a season, against closing in week {config.baseline_week}",
                "closures",
                ["closure_week", "closure_date", "profit_change", "share_better"],
            ),
            View(
                f"Winners and losers from closing in {_when(config, focus)}",
                "fleets",
                ["fleet", "profit_change", "share_better"],
                where={"closure_week": focus},
            ),
        ],
        headline={
            "best_week": best if pays else config.baseline_week,
            "best_other_week": best if others else None,
            "best_change": change[best] if others else None,
            "best_change_se": error[best] if others else None,
            "baseline_profit": closures["profit"][baseline],
            "baseline_profit_se": closures["profit_se"][baseline],
        },
        warnings=[
            *input_warnings(config, weeks[-1] - 1),
            *offset_warnings(config, course["trips"], course["vessels"]),
            *_warnings(config),
            *landings_warnings(config, tables["landings"]),
        ],
        label="Simulated seasons",
    )


def _names(columns: Sequence[Column]) -> list[str]:
    return [column.name for column in with_error(*columns)]


_CLOSURE_NAMES, _GAIN_NAMES = _names(CLOSURE), _names(GAIN)


def _chosen(columns: Columns, names: list[str]) -> Columns:
    return {name: columns[name] for name in names}


def _when(config: DungenessConfig, week: int) -> str:
    return f"week {week} ({week_start(week, config.opening_month)})"


def _options(config: DungenessConfig, others: list[int]) -> str:
    baseline = _when(config, config.baseline_week)
    if len(others) < 2:
        return f"Closing in {_when(config, others[0])}, against {baseline}." if others else f"Closing in {baseline}."
    span = f"from {_when(config, others[0])} to {_when(config, others[-1])}"
    return f"{count(len(others), 'closing date')} {span}, against {baseline}."


def _finding(config: DungenessConfig, profit: float, change: dict[int, float], best: int) -> str:
    start = f"At {config.handling_mortality.soft_shell * 100:.3g}% soft-shell mortality,"
    if best == config.baseline_week:
        return f"{start} closing in {_when(config, best)} earns {dollars(profit)} a season. No other closure was tried."
    if change[best] > 0:
        return (
            f"{start} closing in {_when(config, best)} pays best: it adds {dollars(change[best])} a season to the "
            f"{dollars(profit)} of closing in {_when(config, config.baseline_week)}."
        )
    if not any(change.values()):
        return f"{start} every closure earns the same, {dollars(profit)} a season."
    start += f" no {'early' if config.baseline_week == max(change) else 'other'} closure pays."
    worst = min(change, key=change.__getitem__)
    if change[best] == 0:
        return (
            f"{start} Closing in {_when(config, best)} changes nothing, and in {_when(config, worst)} it loses "
            f"{dollars(-change[worst])} of {dollars(profit)} a season."
        )
    most = f", and {dollars(-change[worst])} in {_when(config, worst)}" if worst != best else ""
    return (
        f"{start} Of {dollars(profit)} a season, the fleet loses {dollars(-change[best])} by closing in "
        f"{_when(config, best)}{most}."
    )


def _certainty(best_change: float, error: float) -> str:
    if 0 < abs(best_change) < 2 * error:
        return f"{'That gain' if best_change > 0 else 'The smallest loss'} is within two standard errors of zero."
    if best_change and error > 0:
        return "More seasons are unlikely to change whether a closure pays, but other inputs may."
    return ""


def _late_season(config: DungenessConfig, landings: pd.DataFrame) -> str:
    """A closure is priced by the catch that it forgoes, so an error in the late season goes into the answer."""
    late = {
        month: pounds
        for month, pounds in months_compared(config, landings).items()
        if (month - config.opening_month) % 12 >= _FIRST_LATE_MONTH
    }
    if not late:
        return "The landings hold no late months, so the catch that a closure forgoes is not checked against them."
    observed, modelled = np.sum(list(late.values()), axis=0)
    worst = max(late, key=lambda month: miss(*late[month]))
    gap = (
        f"From {MONTHS[next(iter(late)) - 1]} on, the {'calibrated model' if config.calibrate else 'model'} lands "
        f"{times(modelled / observed)} the real catch ({times(late[worst][1] / late[worst][0])} in "
        f"{MONTHS[worst - 1]})"
    )
    if miss(observed, modelled) > _NEAR:
        gap += f", so it {'overstates' if modelled > observed else 'understates'} what a closure forgoes"
    if config.calibrate:
        return f"{gap}."
    if config.changed("landings"):
        return f"{gap}: set calibrate to true, as {CALIBRATED_SCENARIO} does, to fit it."
    return f"{gap}: {CALIBRATED_SCENARIO} is calibrated to the real landings."


def _warnings(config: DungenessConfig) -> Iterator[str]:
    if config.last_week + 1 < max(config.closures):
        yield (
            f"Every sub-fleet has left after week {config.last_week} (last_week in fleets), so a closure later than "
            f"week {config.last_week + 1} adds no fishing."
        )
    if not config.calibrate and config.changed("averaged_weeks"):
        yield "averaged_weeks has no effect here unless calibrate is true."


def compare(summary: Frames, swept_keys: Sequence[str]) -> Summary | None:
    """The break-even rate of section 4.6.3."""
    key = "handling_mortality.soft_shell"
    if list(swept_keys) != [key]:
        return None
    change = summary["closures"].pivot_table(index=key, columns="closure_week", values="profit_change")
    rates = change.index.to_numpy(float)
    if (change.iloc[0] > 0).any():
        return Summary(f"A closure already pays at the lowest soft-shell mortality tried, {rates[0]:.1%}.")
    break_even = {}
    for week in change.columns[(change > 0).any()]:
        values = change[week].to_numpy()
        first_gain = int((values > 0).argmax())
        either_side = slice(first_gain - 1, first_gain + 1)
        break_even[week] = np.interp(0, values[either_side], rates[either_side])
    if not break_even:
        return Summary(f"No closure pays at any soft-shell mortality from {rates[0]:.1%} to {rates[-1]:.1%}.")
    week = min(break_even, key=break_even.__getitem__)
    side = "inside" if 0.03 <= break_even[week] <= 0.16 else "outside"
    return Summary(
        f"The break-even soft-shell mortality is {break_even[week]:.1%}: there a closure first pays, in week {week}. "
        f"That is {side} the published range of 3% to 16%.",
        {"break_even": pd.DataFrame(break_even.items(), columns=["closure_week", "soft_shell_mortality"])},
    )
