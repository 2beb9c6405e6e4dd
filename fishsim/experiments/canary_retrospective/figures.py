"""The figures of canary_retrospective."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from fishsim.experiments.canary_retrospective.config import BASELINE
from fishsim.experiments.canary_retrospective.outputs import LABELS
from fishsim.experiments.canary_retrospective.rules import RULES
from fishsim.experiments.canary_retrospective.simulate import WITHOUT_ERROR
from fishsim.fisheries.trawl_fleet import CANARY, GROUP_NAMES, STRATEGY_NAMES
from fishsim.plugin import BLACK, GREEN, GREY, ORANGE, PALETTE, VERMILION, Frames, Plot, in_batches, small_multiples

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SINGLE_RUNS = 3
_PLAIN = "The run without added error."
_BAND = "Lines are the run without added error; bands hold 90% of the replicates (of the first thousand or so), if any."


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    years, runs = summary["years"], next(in_batches(results, "years", together="replicate"))
    fished, replicates = years.dropna(subset="tac"), runs[runs["replicate"] != WITHOUT_ERROR]
    yield Plot(
        "depletion",
        "Spawning biomass as a share of the unfished",
        f"{_BAND} Thin lines are the first replicates, the same ones in each panel. Below the dashed line the stock is "
        "overfished.",
        partial(_depletion, fished, summary["spread"], replicates),
        3.4,
    )
    yield Plot(
        "limits_and_catch", "Canary's limit and catch", _BAND, _with_legend(_limits_and_catch, fished, replicates), 3.4
    )
    yield Plot(
        "kobe",
        "Kobe plot",
        f"{_PLAIN} A circle marks the fleet's first year, and a square its last. Above 1, the catch is more than the "
        "target F would take; left of 1, the stock is below its target.",
        _with_legend(_kobe, fished),
        4.6,
    )
    if fished["scenario"].nunique() > 1:
        yield Plot(
            "profit",
            "Profit against history",
            f"The fleet's profit, less that of the historical scenario; not discounted. {_BAND}",
            _with_legend(_profit, fished, replicates),
        )
    yield Plot(
        "trips",
        "Trips by strategy",
        f"{_PLAIN} Each panel has its own scale.",
        _with_legend(_trips, summary["strategies"]),
        4.6,
    )
    groups = summary["species_groups"]
    limited = {CANARY, *groups.dropna(subset="limit")["species_group"]}
    shown = groups[groups["species_group"].isin(limited)]
    yield Plot(
        "shadow_prices",
        "Shadow prices",
        f"Profit gained from one more kilogram of each limit, which is zero where the limit does not bind. {_PLAIN} "
        "Each panel has its own scale.",
        _with_legend(_shadow_prices, shown),
        1.0 + 1.6 * math.ceil(len(limited) / 3),
    )


def _style(scenario: str) -> dict[str, Any]:
    place = list(RULES).index(scenario)
    return {
        "color": (BLACK, *PALETTE)[place % (len(PALETTE) + 1)],
        "linestyle": (":", "-", "--", "-.")[place % 4],
        "label": LABELS[scenario],
    }


def _by_scenario(table: pd.DataFrame) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    for scenario, rows in table.groupby("scenario", sort=False):
        yield _style(scenario), rows


def _panels(figure: Figure, years: pd.DataFrame, label: str) -> Iterator[tuple[Axes, str, str, pd.DataFrame]]:
    """A panel for each scenario, with its name, colour and rows."""
    panels = figure.subplots(1, years["scenario"].nunique(), sharey=True, squeeze=False)[0]
    for axes, (style, rows) in zip(panels, _by_scenario(years), strict=True):
        axes.set(title=style["label"], xlabel="Year")
        axes.locator_params(axis="x", integer=True, nbins=3, steps=[1, 2, 5, 10])
        yield axes, rows["scenario"].iloc[0], style["color"], rows
    panels[0].set(ylabel=label, ylim=(0, None))


def _band(axes: Axes, replicates: pd.DataFrame, column: str, colour: str) -> None:
    by_year = replicates.groupby("year")[column]
    low, high = by_year.quantile(0.05), by_year.quantile(0.95)
    axes.fill_between(low.index, low, high, color=colour, alpha=0.18, linewidth=0)


def _with_legend(draw: Callable[..., None], *tables: pd.DataFrame) -> Callable[[Figure], None]:
    """Draws under one legend, taken from the first panel."""

    def draw_all(figure: Figure) -> None:
        draw(*tables, figure)
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(RULES))

    return draw_all


def _depletion(years: pd.DataFrame, spread: pd.DataFrame, replicates: pd.DataFrame, figure: Figure) -> None:
    for axes, scenario, colour, rows in _panels(figure, years, "Share of unfished"):
        own = replicates[replicates["scenario"] == scenario]
        _band(axes, own, "depletion", colour)
        for _, run in own[own["replicate"] <= _SINGLE_RUNS].groupby("replicate"):
            axes.plot(run["year"], run["depletion"], color=colour, linewidth=0.6, alpha=0.8)
        axes.plot(rows["year"], rows["depletion"], color=colour, linewidth=2.2)
        axes.axhline(spread["overfished_level"].iloc[0], color=GREY, linestyle="--", linewidth=1)


def _limits_and_catch(years: pd.DataFrame, replicates: pd.DataFrame, figure: Figure) -> None:
    for axes, scenario, colour, rows in _panels(figure, years, "Canary (t)"):
        _band(axes, replicates[replicates["scenario"] == scenario], "catch", colour)
        axes.plot(rows["year"], rows["catch"], color=colour, label="Catch")
        axes.plot(
            rows["year"], rows["tac"], "o", color=colour, markerfacecolor="none", markeredgewidth=0.7, label="Limit"
        )


def _kobe(years: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    right, top = (1.1 * max(1.4, years[name].max()) for name in ("relative_biomass", "fishing_intensity"))
    quadrants = {
        "Below target, overfishing": (0, top, VERMILION),
        "Overfishing": (right, top, ORANGE),
        "Below target": (0, 0, ORANGE),
        "On target": (right, 0, GREEN),
    }
    for name, (x, y, colour) in quadrants.items():
        axes.fill_between((x, 1), y, 1, color=colour, alpha=0.13, linewidth=0)
        sides: dict[str, Any] = {"ha": "right" if x else "left", "va": "top" if y else "bottom"}
        axes.annotate(name, (x, y), (-4 if x else 4, -4 if y else 4), textcoords="offset points", size=9, **sides)
    for style, rows in _by_scenario(years):
        path = rows[["relative_biomass", "fishing_intensity"]].to_numpy()
        axes.plot(*path.T, **style)
        for point, marker in ((path[0], "o"), (path[-1], "s")):
            axes.plot(*point, marker, color=style["color"], markersize=7)
    axes.set(xlim=(0, right), ylim=(0, top), xlabel="Spawning biomass over its target")
    axes.set_ylabel("Catch over that at the target F")
    axes.grid(False)


def _profit(years: pd.DataFrame, replicates: pd.DataFrame, figure: Figure) -> None:
    def change(table: pd.DataFrame, *by: str) -> pd.DataFrame:
        baseline = table["profit"].where(table["scenario"] == BASELINE).groupby([table[key] for key in by])
        return table.assign(change=table["profit"] - baseline.transform("max"))[table["scenario"] != BASELINE]

    axes, paired = figure.subplots(), change(replicates, "replicate", "year")
    axes.axhline(0, color=GREY, linewidth=1)
    for style, rows in _by_scenario(change(years, "year")):
        _band(axes, paired[paired["scenario"] == rows["scenario"].iloc[0]], "change", style["color"])
        axes.plot(rows["year"], rows["change"], **style)
    axes.set(xlabel="Year", ylabel="Change in profit ($ a year)")
    axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])


def _by_year(figure: Figure, table: pd.DataFrame, by: str, titles: dict[str, str], column: str) -> None:
    for axes, (code, rows) in small_multiples(figure, table.groupby(by, sort=False)):
        for style, own in _by_scenario(rows):
            axes.plot(own["year"], own[column], **style)
        top = 1.1 * rows[column].max() or 1
        axes.set(title=titles[code], ylim=(-0.03 * top, top))
        axes.locator_params(axis="x", integer=True, nbins=3, steps=[1, 2, 5, 10])
        axes.locator_params(axis="y", nbins=4)
    figure.supxlabel("Year")


def _trips(strategies: pd.DataFrame, figure: Figure) -> None:
    _by_year(figure, strategies, "strategy", STRATEGY_NAMES, "trips")
    figure.supylabel("Trips a year")


def _shadow_prices(groups: pd.DataFrame, figure: Figure) -> None:
    titles = {code: textwrap.fill(name, 24) for code, name in GROUP_NAMES.items()}
    _by_year(figure, groups, "species_group", titles, "shadow_price")
    figure.supylabel("Shadow price ($/kg)")
