"""The figures of dungeness_closure."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from fishsim.fisheries.dungeness.comparison import landings_plot
from fishsim.plugin import BLUE, GREY, VERMILION, Frames, Plot, band, small_multiples

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RANGE = "Lines are means; bands run from the lowest to the highest simulated season."
_MOST_FLEETS = 20


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    closures, fleets, weeks = summary["closures"], summary["fleets"], summary["weeks"]
    yield Plot(
        "profit_change",
        "Change in profit by closure date",
        "Mean profit of the whole fleet in a season, less the baseline's. Bars are two standard errors either side, "
        "and may be smaller than the points.",
        partial(_profit_change, closures),
    )
    shown = fleets["fleet"].nunique()
    yield Plot(
        "winners_and_losers",
        "Winners and losers by sub-fleet",
        "Mean profit of each sub-fleet in a season, less the baseline's: blue gains, orange loses. Bands are two "
        "standard errors either side. Each panel has its own scale."
        + (f" Only the {_MOST_FLEETS} most affected sub-fleets are drawn." if shown > _MOST_FLEETS else ""),
        partial(_winners_and_losers, fleets),
        height=0.6 + 1.35 * math.ceil(min(shown, _MOST_FLEETS) / 3),
    )
    yield Plot("cohorts", "Cohorts through the baseline season", _RANGE, partial(_cohorts, weeks))
    yield Plot(
        "catch_and_trips", "Weekly catch and trips in the baseline", _RANGE, partial(_catch_and_trips, weeks), 4.4
    )
    if "landings" in summary:  # version 0.1 did not store it
        yield landings_plot(summary)


def _profit_change(closures: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    axes.axhline(0, color=GREY, linewidth=1)
    axes.errorbar(closures["closure_week"], closures["profit_change"], 2 * closures["profit_change_se"], marker="o")
    ticks = closures.iloc[:: -math.ceil(len(closures) / 9)]  # nine at most, the last among them
    axes.set_xticks(ticks["closure_week"], [f"{row.closure_week}\n{row.closure_date}" for row in ticks.itertuples()])
    axes.set(xlabel="First closed week and day", ylabel="Change in profit ($ a season)")


def _winners_and_losers(fleets: pd.DataFrame, figure: Figure) -> None:
    affected = fleets["profit_change"].abs().groupby(fleets["fleet"]).max().nlargest(_MOST_FLEETS)
    marker = "o" if fleets["closure_week"].nunique() < 6 else ""
    for axes, name in small_multiples(figure, sorted(affected.index)):
        rows = fleets[fleets["fleet"] == name]
        week, change, error = rows["closure_week"], rows["profit_change"], 2 * rows["profit_change_se"]
        axes.axhline(0, color=GREY, linewidth=1)
        for side, colour in ((change >= 0, BLUE), (change <= 0, VERMILION)):
            axes.fill_between(week, change, where=side, interpolate=True, color=colour, alpha=0.45, linewidth=0)
        band(axes, week, change, change - error, change + error, color="black", linewidth=1, marker=marker)
        axes.set_title(textwrap.fill(name, 20, max_lines=2, placeholder="…"), fontsize=8.5)
        axes.locator_params(nbins=3)
        axes.locator_params(axis="x", integer=True, nbins=4, min_n_ticks=1)
    figure.supxlabel("First closed week")
    figure.supylabel("Change in profit ($ a season)")


def _cohorts(weeks: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    styles = {"sub_legal": ("Sub-legal", "--"), "legal": ("Legal hard-shell", "-"), "soft_shell": ("Soft-shell", ":")}
    for name, (label, line) in styles.items():
        band(axes, weeks["week"], weeks[name], weeks[f"{name}_low"], weeks[f"{name}_high"], label, linestyle=line)
    axes.set(xlabel="Week of the season", ylabel="Biomass (lb)", ylim=(0, None))
    axes.legend(loc="upper right")


def _catch_and_trips(weeks: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplots(2, sharex=True)
    for axes, name, label in zip(panels, ("catch", "trips"), ("Catch (lb a week)", "Trips a week"), strict=True):
        band(axes, weeks["week"], weeks[name], weeks[f"{name}_low"], weeks[f"{name}_high"])
        axes.set(ylabel=label, ylim=(0, None))
    panels[-1].set_xlabel("Week of the season")
    figure.align_ylabels()
