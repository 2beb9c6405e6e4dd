"""The figures of crab_demand_fit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishsim.fisheries.crab_market import CATEGORIES, CATEGORY_LABELS, SCALE, SEASONS
from fishsim.plugin import GREY, Frames, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WORDS = {name: name for name in CATEGORIES} | CATEGORY_LABELS | {SCALE: "every category"}
_MARKERS = dict(zip(SEASONS, "os^", strict=True))


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    yield Plot(
        "flexibilities",
        "How each price responds to each quantity",
        "At each season's mean quantities and the same total spending. The "
        "shaded row is the category's own quantity. Bars are two standard errors either side, and may be smaller than "
        "the points.",
        partial(_flexibilities, summary["flexibilities"]),
        height=5.2,
    )
    yield Plot(
        "shares",
        "Shares of spending, observed against fitted",
        "A point to each period. A perfect fit would lie on the line. Each panel has its own scale.",
        partial(_shares, results["shares"]),
        height=4.8,
    )


def _panels(figure: Figure, shared: bool) -> dict[str, Axes]:
    """One to each category. The sixth place is for the legend."""
    *panels, spare = figure.subplots(2, 3, sharex=shared, sharey=shared).flat
    spare.set_axis_off()
    for index, (season, marker) in enumerate(_MARKERS.items()):
        spare.plot([], [], marker, color=f"C{index}", label=season.capitalize())
    spare.legend(loc="center")
    return dict(zip(CATEGORIES, panels, strict=True))


def _flexibilities(flexibilities: pd.DataFrame, figure: Figure) -> None:
    names = [*CATEGORIES, SCALE]
    table = flexibilities.set_index(["price_of", "season", "quantity_of"]).sort_index()
    for own, (category, axes) in enumerate(_panels(figure, shared=True).items()):
        axes.axhspan(own - 0.5, own + 0.5, color=GREY, alpha=0.12, linewidth=0)
        axes.axvline(0, color=GREY, linewidth=1)
        for index, (season, marker) in enumerate(_MARKERS.items()):
            rows = table.loc[category, season].loc[names]
            places = np.arange(len(names)) + 0.26 * (index - 1)
            axes.errorbar(rows["flexibility"], places, xerr=2 * rows["se"], fmt=marker, linewidth=1, capsize=0)
        axes.set(title=f"Price: {_WORDS[category]}", ylim=(len(names) - 0.5, -0.5))
        axes.set_yticks(range(len(names)), [_WORDS[name] for name in names])
        axes.tick_params(labelbottom=True)
        axes.locator_params(axis="x", nbins=4)
    figure.supxlabel("Change in price, relative to total spending (%)")
    figure.supylabel("For 1% more pounds of")


def _shares(shares: pd.DataFrame, figure: Figure) -> None:
    for category, axes in _panels(figure, shared=False).items():
        rows = shares[shares["category"] == category]
        for season, marker in _MARKERS.items():
            points = 100 * rows.loc[rows["season"] == season, ["fitted_share", "share"]]
            axes.plot(points["fitted_share"], points["share"], marker, markersize=3, alpha=0.7)
        axes.axline((100 * rows["share"].mean(),) * 2, slope=1, color=GREY, linewidth=1, zorder=1)
        axes.set_title(_WORDS[category])
        axes.locator_params(nbins=4)
    figure.supxlabel("Fitted share of spending (%)")
    figure.supylabel("Observed share (%)")
