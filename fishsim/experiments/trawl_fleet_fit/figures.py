"""The figures of trawl_fleet_fit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from fishsim.experiments.trawl_fleet_fit.model import with_totals
from fishsim.experiments.trawl_fleet_fit.regression import FITTED
from fishsim.fisheries.trawl_fleet import STRATEGY_NAMES
from fishsim.plugin import BLUE, GREY, Frames, Plot, band, small_multiples

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POOLED = "A hollow point includes the trips of a strategy with too few vessels; a gap is a year with none of its own."


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    strategies, points = summary["strategies"], summary["canary_per_trip"]
    if len(points):
        yield Plot(
            "canary_per_trip",
            "Canary per trip against biomass",
            "Each point is a year; hollow ones are not in the regression. The line is equation 2.16, with its 95% "
            "confidence band. Each panel has its own scale.",
            partial(_canary_per_trip, points),
            height=0.6 + 2.1 * math.ceil(points["strategy"].nunique() / 2),
        )
    yield Plot(
        "trips",
        "Trips by strategy",
        f"A count of all the trips, so it has no sampling error. {_POOLED}",
        partial(_by_strategy, strategies, "trips", "Trips a year"),
        height=4.2,
    )
    revenue = with_totals(summary["landings"], strategies).groupby(["year", "strategy"])["revenue"].sum()
    earnings = strategies.join(revenue, on=["year", "strategy"])
    yield Plot(
        "net_revenue",
        "What a trip earns",
        f"Mean revenue less fuel, in the dollars of the tickets. Each panel has its own scale. {_POOLED}",
        partial(
            _by_strategy,
            earnings.assign(net=earnings["revenue"] / earnings["trips"] - earnings["cost_per_trip"]),
            "net",
            "Revenue less fuel ($ a trip)",
        ),
        height=4.2,
    )
    yield Plot(
        "capacity",
        "Size of the fleet",
        "Vessels and capacity (equation 2.12) of all sub-fleets together. A pooled vessel can count more than once.",
        partial(_capacity, summary["sub_fleets"].groupby("year")[["vessels", "capacity"]].sum()),
    )


def _panels(figure: Figure, table: pd.DataFrame, codes: list[str], across: int) -> Iterator[tuple[Axes, pd.DataFrame]]:
    present = [code for code in codes if (table["strategy"] == code).any()]
    for axes, code in small_multiples(figure, present, across):
        axes.set_title(STRATEGY_NAMES[code])
        axes.locator_params(nbins=4)
        yield axes, table[table["strategy"] == code]


def _year_axis(axes: Axes, years: pd.Index, ticks: int) -> None:
    axes.set_xlim(years[0] - 0.7, years[-1] + 0.7)
    axes.locator_params(axis="x", integer=True, nbins=ticks, min_n_ticks=1, steps=[1, 2, 5, 10])
    axes.xaxis.set_major_formatter("{x:.0f}")


def _canary_per_trip(points: pd.DataFrame, figure: Figure) -> None:
    for axes, rows in _panels(figure, points, list(FITTED), 2):
        used, unused = rows.dropna(subset="fitted").sort_values("canary_biomass"), rows[rows["fitted"].isna()]
        band(axes, used["canary_biomass"], used["fitted"], used["fitted_low"], used["fitted_high"], color=BLUE)
        axes.plot(used["canary_biomass"], used["kg_per_trip"], "o", color=BLUE, markersize=4)
        axes.plot(unused["canary_biomass"], unused["kg_per_trip"], "o", color=GREY, markersize=4, fillstyle="none")
        axes.set_ylim(0, 1.12 * rows[["kg_per_trip", "fitted"]].max(axis=None))
    figure.supxlabel("Canary biomass (t)")
    figure.supylabel("Canary landed (kg a trip)")


def _by_strategy(table: pd.DataFrame, column: str, label: str, figure: Figure) -> None:
    years = pd.Index(table["year"].unique())
    for axes, rows in _panels(figure, table, list(STRATEGY_NAMES), 3):
        pooled = rows[rows["includes"] != rows["strategy"]]
        axes.axhline(0, color=GREY, linewidth=1)
        axes.plot(rows.set_index("year")[column].reindex(years), "o-", color=BLUE, markersize=2.5, linewidth=1.2)
        axes.plot(pooled["year"], pooled[column], "o", color=BLUE, markerfacecolor="white", markersize=5)
        _year_axis(axes, years, 3)
    figure.supxlabel("Year")
    figure.supylabel(label)


def _capacity(fleet: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplots(2, sharex=True)
    for axes, name, label in zip(panels, ("vessels", "capacity"), ("Vessels", "Capacity (days)"), strict=True):
        axes.plot(fleet[name], "o-", markersize=3)
        axes.set(ylabel=label, ylim=(0, 1.1 * fleet[name].max()))
        _year_axis(axes, fleet.index, 8)
    panels[-1].set_xlabel("Year")
    figure.align_ylabels()
