"""The figures of baranov_nash."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.experiments.baranov_nash.outputs import LABELS
from fishsim.plugin import PALETTE, Frames, Plot, legend_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_FLEETS = 4
_LINES = ("-", "--", ":", "-.")


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    totals = summary["effort"]
    fleets, fewer_fleets = _busiest(totals, "fleet", _MOST_FLEETS)
    areas, fewer_areas = _busiest(totals, "area", len(PALETTE))
    height = 1.3 + 1.35 * totals["method"].nunique()
    yield Plot(
        "effort",
        "Effort by week, area and method",
        "Days that each fleet fishes in each area, with a row for each method. Each fleet has its own scale."
        f"{fewer_fleets}{fewer_areas}",
        partial(_effort, results["effort"], fleets, areas),
        height,
    )
    yield Plot(
        "net_revenue_per_day",
        "Net revenue per day, by area",
        "The fleets in each area are pooled, and a gap is a week with no fishing there. In an ideal free distribution "
        f"the lines on the right meet at zero.{fewer_areas}",
        partial(_net_revenue_per_day, summary["areas"], areas),
        height,
    )


def _busiest(totals: pd.DataFrame, column: str, most: int) -> tuple[list[str], str]:
    """The names to draw, in the config's order, and a sentence if some are left out."""
    days = totals.groupby(column, sort=False)["effort"].sum()
    names = days.index[days.index.isin(days.nlargest(most).index)].tolist()
    return names, f" Only the {most} {column}s with most effort are drawn." if len(days) > most else ""


def _effort(weekly: pd.DataFrame, fleets: list[str], areas: list[str], figure: Figure) -> None:
    methods = weekly.groupby("method", sort=False)
    grid = _grid(figure, len(methods), len(fleets), areas)
    for panels, (method, rows) in zip(grid, methods, strict=True):
        panels[0].set_ylabel(f"{LABELS[method]}\n(days a week)")
        for axes, fleet in zip(panels, fleets, strict=True):
            _lines(axes, rows[rows["fleet"] == fleet].pivot(index="week", columns="area", values="effort")[areas])
    for axes, fleet in zip(grid[0], fleets, strict=True):
        top = max(axes.get_ylim()[1], 1)
        axes.set_ylim(-0.04 * top, top)
        axes.set_title(_wrapped(f"Fleet {fleet}", 64 // len(fleets)))


def _net_revenue_per_day(weekly: pd.DataFrame, areas: list[str], figure: Figure) -> None:
    methods = weekly.groupby("method", sort=False)
    grid = _grid(figure, len(methods), 2, areas)
    for (level, relative), (method, rows) in zip(grid, methods, strict=True):
        returns = rows.pivot(index="week", columns="area", values="net_revenue_per_day")
        excess = returns.sub(returns.mean(axis=1), axis=0).div(returns.abs().mean(axis=1), axis=0)
        _lines(level, returns[areas])
        _lines(relative, 100 * excess[areas].round(8))
        level.set_ylabel(f"{LABELS[method]}\n($ a day)")
        relative.set_ylabel("%")
    grid[0, 0].set_title("Net revenue per day")
    grid[0, 1].set_title("Above the areas' mean")


def _lines(axes: Axes, by_area: pd.DataFrame) -> None:
    """A week with a value on neither side gets a dot, since it would make no line."""
    for index, (_, values) in enumerate(by_area.items()):
        alone = values.notna() & values.shift(1).isna() & values.shift(-1).isna()
        axes.plot(values.index, values, marker="o" if alone.any() else "", markevery=alone.tolist(), **_style(index))
    axes.locator_params(axis="x", integer=True, min_n_ticks=1, nbins=5)
    axes.locator_params(axis="y", nbins=4)


def _style(area: int) -> dict[str, Any]:
    return {"color": PALETTE[area], "linestyle": _LINES[area % len(_LINES)], "linewidth": 1.5}


def _grid(figure: Figure, rows: int, columns: int, areas: list[str]) -> np.ndarray:
    """Panels that share a scale down each column, under a strip that holds the legend."""
    layout = figure.add_gridspec(2, 1, height_ratios=[0.01, 1])
    key = figure.add_subplot(layout[0])
    for index, area in enumerate(areas):
        key.plot([], [], label=legend_label(_wrapped(area, 18)), **_style(index))
    key.legend(loc="lower center", ncols=4, borderaxespad=0)
    key.set_axis_off()
    figure.supxlabel("Week of the season")
    return np.asarray(layout[1].subgridspec(rows, columns).subplots(sharex=True, sharey="col", squeeze=False))


def _wrapped(name: str, width: int) -> str:
    return textwrap.fill(name, width, max_lines=2, placeholder="…")
