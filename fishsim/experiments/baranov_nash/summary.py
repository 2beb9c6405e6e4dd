"""Season totals, the ideal free distribution, and the finding."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishsim.experiments.baranov_nash.config import AllocationConfig
from fishsim.experiments.baranov_nash.keys import RULES
from fishsim.plugin import Frames, Summary, View, compact, count, dollars, listing, number

EQUAL_WITHIN = 1.0
"""Percent by which net revenue per day may differ between areas in an ideal free distribution."""
_NAMES = {
    "gravity": "the gravity rule",
    "sequential": "the sequential rule",
    "sole_owner": "a sole owner",
    "nash": "fleets that compete (Nash)",
}
_TOTALS = ["effort", "net_revenue"]


def summarize(config: AllocationConfig, results: Frames) -> Summary:
    weekly = results["effort"]
    effort = weekly.groupby(["method", "fleet", "area"], sort=False, as_index=False)[_TOTALS].sum()
    areas = weekly.groupby(["method", "week", "area"], sort=False, as_index=False)[_TOTALS].sum()
    areas["net_revenue_per_day"] = areas.pop("net_revenue") / areas["effort"].where(areas["effort"] > 0)
    failed, searched = _failed_weeks(config, results), _searched_limits(config, results)

    methods = effort.groupby("method", sort=False)[_TOTALS].sum()
    methods["difference_from_nash"] = _difference_from_nash(effort)
    methods["spread"] = [spread(areas[areas["method"] == method]) for method in methods.index]
    methods["equalised"] = methods["spread"].astype("Float64") <= EQUAL_WITHIN
    methods["weeks_not_converged"] = [(failed["method"] == method).sum() for method in methods.index]

    revenue = methods["net_revenue"].reindex(["nash", "sole_owner"])
    return Summary(
        finding=_finding(config, methods),
        options=f"Where fleets fish under {listing(_NAMES[method] for method in config.methods)}.",
        certainty=_certainty(failed, searched),
        limit="Fleets know the stock exactly and plan one week at a time, and fish do not grow, breed or move.",
        converged=failed.empty,
        tables={"effort": effort, "methods": methods.reset_index(), "areas": areas},
        views=[
            View(
                "The methods compared; returns are net revenue per day, between areas",
                "methods",
                ["method", "effort", "net_revenue", "difference_from_nash", "spread", "equalised"],
            ),
            View("Effort over the season", "effort", ["method", "fleet", "area", *_TOTALS]),
        ],
        headline={
            "nash_net_revenue": revenue["nash"],
            "cost_of_competition": revenue["sole_owner"] - revenue["nash"],
            "largest_difference": methods["difference_from_nash"].drop("nash", errors="ignore").max(),
            "weeks_not_converged": methods["weeks_not_converged"].sum(),
        },
        warnings=[*_solver_warnings(failed, searched), *_idle_keys(config), *_input_warnings(config, effort)],
        label="Simulated season",
    )


def spread(areas: pd.DataFrame) -> float:
    """Section 3.4.3. The earlier weeks are left out, since fleets must first fish the best areas down."""
    returns = areas.pivot(index="week", columns="area", values="net_revenue_per_day").dropna(thresh=2)
    later = returns.iloc[len(returns) // 2 :]
    return 100 * ((later.max(axis=1) - later.min(axis=1)) / later.abs().mean(axis=1)).max()


def _difference_from_nash(effort: pd.DataFrame) -> pd.Series:
    days = effort.pivot(index=["fleet", "area"], columns="method", values="effort")
    if "nash" not in days:
        return pd.Series(np.nan, days.columns)
    return (100 * days.sub(days["nash"], axis=0).abs().sum() / (days.sum() + days["nash"].sum())).fillna(0)


def _failed_weeks(config: AllocationConfig, results: Frames) -> pd.DataFrame:
    if set(config.methods) <= set(RULES):
        return pd.DataFrame(columns=["method", "week", "residual"])
    return results["convergence"].query("not converged")


def _searched_limits(config: AllocationConfig, results: Frames) -> pd.DataFrame:
    """The rows of shadow_prices for which the first-order conditions prove nothing, so that the solver searched."""
    if set(config.methods) <= set(RULES):
        return pd.DataFrame(columns=["method", "week", "species"])
    binding = results["shadow_prices"].query("limit == 'catch' and shadow_price > 0")
    price = binding["species"].map({name: species.price for name, species in config.species.items()}).astype(float)
    choked = binding["shadow_price"] > price * (1 + 1e-8)
    shared = (binding["method"] == "sole_owner") & (len(config.fleets) > 1)
    return binding[choked | shared]


def _certainty(failed: pd.DataFrame, searched: pd.DataFrame) -> str:
    if len(failed):
        return f"Take care: {count(len(failed), 'weekly solution')} did not converge."
    if len(searched):
        return "Nothing is random, but under these catch limits a plan is only the best that a search found."
    return "Nothing is random, so the figures are exact for these inputs."


def _finding(config: AllocationConfig, methods: pd.DataFrame) -> str:
    revenue, start = methods["net_revenue"], f"Over {count(config.weeks, 'week')},"
    if not methods["effort"].any():
        return f"{start} no fleet fishes: every area is closed, does not pay, or is ruled out by a limit."
    if "nash" not in methods.index:
        earned = listing(f"{dollars(value)} under {_NAMES[method]}" for method, value in revenue.items())
        return f"{start} net revenue is {earned}."
    nash = f"{_NAMES['nash']} net {dollars(revenue['nash'])}"
    return f"{start} {nash}{_against_owner(revenue)}.{_against_rivals(methods)}"


def _against_rivals(methods: pd.DataFrame) -> str:
    rivals = methods["difference_from_nash"].drop("nash")
    if rivals.empty:
        return ""
    if rivals.max() < 0.01:
        return " The methods agree on the season's effort by fleet and area."
    method = rivals.idxmax()
    days, nash_days = methods["effort"][[method, "nash"]]
    moved = f"places {number(rivals.max(), 2)}% of the effort differently"
    if abs(days - nash_days) > 0.01 * nash_days:
        moved += f", and fishes {compact(days)} days against {compact(nash_days)}"
    if len(rivals) == 1:
        return f" {_NAMES[method].capitalize()} {moved}."
    return f" Of the other methods, {_NAMES[method]} differs most: it {moved}."


def _against_owner(revenue: pd.Series) -> str:
    if "sole_owner" not in revenue:
        return ""
    loss = revenue["sole_owner"] - revenue["nash"]
    if abs(loss) <= 1e-8 * revenue["sole_owner"]:
        return ", as much as a sole owner"
    share = 100 * abs(loss) / revenue["sole_owner"]
    gap = f"{dollars(abs(loss))} ({'under 0.01' if share < 0.01 else number(share, 2)}%)"
    if loss > 0:
        return f", which is {gap} less than a sole owner"
    return f", which is {gap} more than a sole owner who plans one week at a time"


def _solver_warnings(failed: pd.DataFrame, searched: pd.DataFrame) -> Iterator[str]:
    for method, rows in failed.groupby("method", sort=False):
        why = "The effort of such a week keeps to the limits but is no solution"
        if method == "nash":
            why = (
                "There may be no equilibrium, as when a fleet held back by its bycatch follows a rival that then moves "
                "away. Such a week keeps the nearest plan that was found, in which a fleet forgoes at most "
                f"{number(100 * rows['residual'].max(), 2)}% of its net revenue"
            )
        yield (
            f"{method} did not converge in week {listing(rows['week'])}. {why}, and later weeks start from the stock "
            "that it leaves. See the results table convergence."
        )
    for method, rows in searched.groupby("method", sort=False):
        yield (
            f"In {count(rows['week'].nunique(), 'week')} of {method}, the catch limits on "
            f"{listing(rows['species'].unique())} may allow several locally best plans. The result is the best that a "
            "search found, which is no proof that there is none better."
        )


def _input_warnings(config: AllocationConfig, effort: pd.DataFrame) -> Iterator[str]:
    days = effort.groupby("fleet", sort=False)["effort"].sum()
    if days.any() and not days.all():
        idle = listing(days.index[days == 0])
        yield f"These fleets never fish, for want of an open area that pays or of a limit above 0: {idle}."
    revenue = effort.groupby(["method", "fleet"], sort=False)["net_revenue"].sum()
    for method in RULES:
        losing = [fleet for fleet in config.fleets if revenue.get((method, fleet), 0) < 0]
        if losing:
            yield (
                f"These fleets lose money under {_NAMES[method]}, which spends the whole effort_limit wherever a "
                f"first day would pay: {listing(losing)}."
            )


def _idle_keys(config: AllocationConfig) -> Iterator[str]:
    if config.seed != AllocationConfig.model_fields["seed"].default:
        yield "seed has no effect: nothing here is random. `fishsim sensitivity` draws the inputs from their ranges."
    for name, fleet in config.fleets.items():
        for species in fleet.catch_limit:
            if not fleet.catchability.get(species):
                yield (
                    f"fleets.{name}.catch_limit.{species} has no effect: the fleet does not catch that species. Give "
                    f"fleets.{name}.catchability.{species}."
                )
    for closure in config.closures:
        if closure.first_week > config.weeks:
            yield (
                f"The closure of {listing(closure.areas)} from week {closure.first_week} has no effect: the season "
                f"ends with week {config.weeks}."
            )
