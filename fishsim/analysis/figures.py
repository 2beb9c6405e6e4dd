"""The figures of a sensitivity analysis or a search, from its summaries and its manifest's record alone."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.core.experiment import Frames
from fishsim.core.plots import BLACK, BLUE, GREY, VERMILION, Plot, small_multiples

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_BARS = 10
_MOST_POINTS = 1000
_DIRECTIONS = {
    "raises": (BLUE, "More of it raises the outcome"),
    "lowers": (VERMILION, "More of it lowers the outcome"),
}


def figures(summary: Frames, design: Mapping[str, Any]) -> Iterator[Plot]:
    if "solution_tries" in summary:
        caption = "Each point is one run, with two Monte Carlo errors either side where it has them."
        caption += " The dotted line marks the solution." if len(summary["solution"]) else ""
        yield Plot("search", "The outcome at each value tried", caption, partial(_search, summary, design))
    if "choices" in summary:
        choices = summary["choices"]
        shown = choices.loc[choices["probability_best"].nlargest(_MOST_BARS).index].sort_index()
        caption = "The share of the draws in which each option does best. Options that tie share the draw."
        caption += " Only the likeliest are drawn." if len(shown) < len(choices) else ""
        height = 1.1 + 0.26 * len(shown)
        yield Plot(
            "choices",
            "The chance that each option is best",
            caption,
            partial(_choices, shown, design.get("option")),
            height,
        )
    if "leading_inputs" in summary:
        draws, shares = summary["leading_inputs"], summary["sensitivity"]
        main = draws.iloc[0]
        same_option = (shares["option"] == main["option"]) | (shares["option"].isna() & pd.isna(main["option"]))
        bars = shares[(shares["outcome"] == main["outcome"]) & same_option].head(_MOST_BARS)
        caption = (
            "Each bar shows how far the outcome's mean moves as one input runs over its range (5% to 95%), on average "
            "over the others. The line is the overall mean. Beside each bar is that input's share of the variance."
        )
        yield Plot("tornado", "Which inputs matter", caption, partial(_tornado, bars, draws), 1.6 + 0.32 * len(bars))
        caption = "Each point is one draw. The line is the mean over the other inputs."
        height = 2.8 * -(-draws["input"].nunique() // 2) + 0.3
        yield Plot("inputs", "The outcome against each leading input", caption, partial(_scatter, draws), height)


def _zero_line(axes: Axes, values: pd.Series) -> None:
    if values.min() < 0 < values.max():
        axes.axhline(0, color=BLACK, linewidth=0.8)


def _choices(choices: pd.DataFrame, option: str | None, figure: Figure) -> None:
    axes = figure.subplots()
    chances = 100 * choices["probability_best"]
    bars = axes.barh(range(len(choices)), chances, color=BLUE)
    axes.bar_label(bars, ["<1%" if 0 < chance < 0.5 else f"{chance:.0f}%" for chance in chances], padding=3)
    axes.set_yticks(range(len(choices)), choices["option"].astype(str))
    axes.set(xlabel="Chance of being best (%)", ylabel=option, xlim=(0, 108), ylim=(len(choices) - 0.4, -0.6))
    axes.grid(visible=False, axis="y")


def _tornado(bars: pd.DataFrame, draws: pd.DataFrame, figure: Figure) -> None:
    axes, places = figure.subplots(), np.arange(len(bars))
    directions = bars["direction"].fillna("")
    for direction, (colour, label) in (_DIRECTIONS | {"": (GREY, "No one direction")}).items():
        own = bars[directions == direction]
        if len(own):
            widths = own["outcome_high"] - own["outcome_low"]
            drawn = axes.barh(
                places[directions == direction], widths, 0.7, own["outcome_low"], color=colour, label=label
            )
            shares = ["" if pd.isna(share) else f"{np.clip(share, 0, 1):.0%}" for share in own["first_order"]]
            axes.bar_label(drawn, shares, padding=3)
    axes.axvline(draws["value"].mean(), color=BLACK, linewidth=0.8)
    axes.set_yticks(places, bars["input"])
    axes.use_sticky_edges = False
    axes.margins(x=0.1)
    axes.locator_params(axis="x", nbins=5)
    axes.set(xlabel=textwrap.fill(draws["meaning"].iloc[0], 45), ylim=(len(bars) - 0.4, -0.6))
    axes.grid(visible=False, axis="y")
    figure.legend(loc="outside lower center", ncols=3)


def _scatter(draws: pd.DataFrame, figure: Figure) -> None:
    for axes, (key, own) in small_multiples(figure, draws.groupby("input", sort=False), across=2):
        points, line = own.head(_MOST_POINTS), own.sort_values("position")
        axes.plot(points["position"], points["value"], ".", color=BLUE, alpha=0.35, markersize=4)
        if own["name"].notna().all():
            line = line.drop_duplicates("position")
            axes.set_xticks(line["position"], line["name"])
            axes.plot(line["position"], line["expected"], "_", color=VERMILION, markersize=30, markeredgewidth=2)
            axes.margins(x=0.3)
        else:
            axes.plot(line["position"], line["expected"], color=VERMILION)
            axes.locator_params(axis="x", nbins=4)
        _zero_line(axes, own["value"])
        axes.set_title(str(key))
        axes.set_xlabel(own["unit"].iloc[0])
    figure.supylabel(textwrap.fill(draws["meaning"].iloc[0], int(11 * figure.get_figheight())), fontsize="medium")


def _search(summary: Frames, design: Mapping[str, Any], figure: Figure) -> None:
    axes, tries = figure.subplots(), summary["solution_tries"]
    axes.errorbar(
        tries["value"], tries["outcome"], 2 * tries["outcome_se"].fillna(0), fmt="o", color=BLUE, markersize=4
    )
    if design["target"] is not None:
        axes.axhline(design["target"], color=BLACK, linewidth=0.8)
    for value in summary["solution"]["value"]:
        axes.axvline(value, color=VERMILION, linestyle=":")
    axes.set_xlabel(_with_unit(design["key"], design["unit"]))
    axes.set_ylabel(textwrap.fill(_with_unit(design["meaning"], design["outcome_unit"]), 40))


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
