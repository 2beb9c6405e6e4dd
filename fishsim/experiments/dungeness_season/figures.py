"""The figures of dungeness_season."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.fisheries.dungeness.comparison import landings_plot
from fishsim.plugin import BLACK, BLUE, GREY, PALETTE, VERMILION, Frames, Plot, legend_label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_POLICIES = 12
_MOST_FLEETS = 20
_PANELS_ACROSS = 4
_LINES = ("-", "--", "-.", ":")
_MARKERS = "osD^v<>Ph"

Styles = dict[str, dict[str, Any]]
"""By policy: its colour, line and marker."""


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    policies = summary["policies"]
    reference = policies.loc[policies["is_reference"], "policy"].iloc[0]
    others = [name for name in policies["policy"] if name != reference]
    note = f" Only the first {_MOST_POLICIES} policies are drawn." if len(others) > _MOST_POLICIES else ""
    others = others[:_MOST_POLICIES]
    styles: Styles = {reference: {"color": BLACK, "linestyle": "-", "marker": "X"}}
    for place, name in enumerate(others):
        colour = PALETTE[place % (len(PALETTE) - 1)]  # the last is the reference's black
        styles[name] = {"color": colour, "linestyle": _LINES[place % 4], "marker": _MARKERS[place % len(_MARKERS)]}

    yield Plot(
        "profit_and_lines",
        "Profit against spring lines",
        "A mean season under each policy: upper left is better for both crews and whales. Filled points have prices "
        f"that follow the catch; open ones have prices fixed by the calendar.{note}",
        partial(_profit_and_lines, policies, styles),
    )
    yield Plot(
        "season_course",
        "The season's course under each policy",
        f"Weekly means. A policy's line is hidden where it is the same as the reference's.{note}",
        partial(_season_course, summary["weeks"], styles),
        5.4,
    )
    if others:
        fleets = summary["fleets"]
        shown = min(fleets["fleet"].nunique(), _MOST_FLEETS)
        note += f" Only the {shown} most affected sub-fleets are drawn." if fleets["fleet"].nunique() > shown else ""
        yield Plot(
            "winners_and_losers",
            "Winners and losers by sub-fleet",
            "Each sub-fleet's mean profit, against its own under the reference: blue gains, orange loses. Each panel "
            f"has its own scale.{note}",
            partial(_winners_and_losers, fleets, others),
            0.5 + (0.8 + 0.22 * shown) * math.ceil(len(others) / _PANELS_ACROSS),
        )
    yield landings_plot(summary)


def _profit_and_lines(policies: pd.DataFrame, styles: Styles, figure: Figure) -> None:
    axes, rows = figure.subplots(), policies.set_index("policy")
    axes.axhline(0, color=GREY, linewidth=1)
    for name, style in styles.items():
        lines, change, fixed = rows.loc[name, ["spring_lines", "profit_change", "fixed_price_change"]]
        point: dict[str, Any] = style | {"linestyle": "", "markersize": 7}
        axes.plot([lines, lines], [change, fixed], color=style["color"], linewidth=0.8)
        axes.plot(lines, fixed, markerfacecolor="white", **point)
        axes.plot(lines, change, label=legend_label(name), **point)
    axes.set(xlabel="Lines in the water in spring (line-weeks)", ylabel="Change in profit ($ a season)")
    axes.locator_params(axis="x", nbins=5)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _season_course(weeks: pd.DataFrame, styles: Styles, figure: Figure) -> None:
    fished = weeks.loc[weeks["vessels"] > 0, "week"]
    weeks = weeks[weeks["week"] <= (fished.max() + 1 if len(fished) else np.inf)]
    panels = figure.subplots(3, sharex=True)
    titles = {"catch": "Catch (lb a week)", "vessels": "Vessels", "lines": "Lines in the water"}
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        for place, (name, style) in enumerate(styles.items()):
            rows = weeks[weeks["policy"] == name]
            line = style | {"marker": "", "linewidth": 1.4, "zorder": 2 if place else 3}
            axes.step(rows["week"], rows[column], where="post", label=legend_label(name), **line)
        axes.set(ylabel=title, ylim=(0, None))
    ticks = weeks.drop_duplicates("week").iloc[::4]
    panels[-1].set_xticks(ticks["week"], [f"{row.week}\n{row.starts}" for row in ticks.itertuples()])
    panels[-1].set_xlabel("Week of the season, and its first day")
    panels[0].legend(loc="upper right", ncols=math.ceil(len(styles) / 5))
    figure.align_ylabels()


def _winners_and_losers(fleets: pd.DataFrame, policies: list[str], figure: Figure) -> None:
    percent = fleets.pivot(index="fleet", columns="policy", values="profit_percent")[policies]
    percent = percent.loc[percent.abs().max(axis=1).fillna(0).nlargest(_MOST_FLEETS).index].sort_index()
    across = min(len(policies), _PANELS_ACROSS)
    panels = figure.subplots(math.ceil(len(policies) / across), across, sharey=True, squeeze=False).ravel()
    places = np.arange(len(percent))
    for axes, name in zip(panels, policies, strict=False):
        axes.barh(places, percent[name], color=np.where(percent[name] > 0, BLUE, VERMILION))
        axes.axvline(0, color=GREY, linewidth=1)
        axes.set_title(name, fontsize=9, wrap=True)
        axes.locator_params(axis="x", nbins=3)
    for axes in panels[len(policies) :]:
        axes.set_visible(False)
    panels[0].set_yticks(places, percent.index)
    panels[0].invert_yaxis()
    figure.supxlabel("Change in the sub-fleet's profit (%)")
