"""The figures of gag_reserve."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.experiments.gag_reserve.model import PARAMETERS
from fishsim.experiments.gag_reserve.outputs import LABELS
from fishsim.fisheries.bayes.figures import Panel, posteriors_plot, timeline, traces_plot
from fishsim.plugin import BLACK, BLUE, GREY, VERMILION, Frames, Plot, band, with_gaps

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SKEWED = 20
"""A parameter whose 90% interval spans more than this factor is drawn on a log scale."""


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    panels, draws = list(_panels(summary)), results["draws"]
    shading = " Green shading marks the periods with a reserve." if summary["stock"]["reserve"].any() else ""
    if panels:
        yield posteriors_plot(panels, draws)
    yield Plot(
        "stock",
        "The implied stock",
        f"Harvest over q·E^α·γ₂^Z: the median and its 90% interval.{shading}",
        partial(_stock, summary["stock"]),
    )
    yield Plot(
        "fit",
        "Fit and residuals",
        "Each harvest beside its prediction from the period before, with the 90% interval of that prediction. "
        f"Residuals should show no pattern, and no change in spread over time or with the harvest.{shading}",
        partial(_fit, summary["fit"]),
        height=5.4,
    )
    if panels:
        yield traces_plot(panels, draws)


def _panels(summary: Frames) -> Iterator[Panel]:
    """One for each parameter that is not fixed."""
    posterior = summary["posterior"].set_index("parameter").filter(PARAMETERS, axis=0)
    priors = summary["priors"].set_index("parameter").reindex(posterior.index)
    for name, row in posterior.iterrows():
        low, high = priors.loc[name, ["low", "high"]]
        if low == high:
            continue
        prior, note = None, "" if np.isnan(low) else f"Prior above {low:g}"
        if not np.isnan(high):
            prior, note = partial(np.interp, xp=[low, high], fp=[0, 1]), f"Prior {low:g} to {high:g}"
        skewed = name in ("q", "k") and row["q95"] > _SKEWED * row["q05"]
        yield Panel(name, LABELS[name], skewed, row["truth"], prior, note)


def _stock(stock: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    time = timeline(axes, stock)
    band(axes, time, stock["median"], stock["q05"], stock["q95"], "Implied", color=BLUE)
    if stock["truth"].notna().all():
        axes.plot(*with_gaps(time, stock["truth"]), color=VERMILION, linewidth=1, linestyle="--", label="Truth")
        axes.legend(loc="upper right")
    if (stock["q05"] > 0).all() and (stock["q95"] > _SKEWED * stock["q05"]).any():
        axes.set(ylabel="Stock (harvest units, log scale)", yscale="log")
    else:
        axes.set(ylabel="Stock (harvest units)", ylim=(0, None))


def _fit(fit: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplot_mosaic([["harvest", "harvest"], ["by time", "by size"]])
    dots: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 4 if len(fit) < 100 else 1.8, "color": BLACK}
    time = timeline(panels["harvest"], fit)
    band(panels["harvest"], time, fit["median"], fit["q05"], fit["q95"], "Predicted", color=BLUE, linewidth=0.8)
    panels["harvest"].plot(time, fit["harvest"], label="Observed", **dots)
    panels["harvest"].set_ylabel("Harvest (harvest units)")
    panels["harvest"].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    for name, across in (("by time", timeline(panels["by time"], fit)), ("by size", fit["median"])):
        panels[name].axhline(0, color=GREY, linewidth=1)
        panels[name].plot(across, fit["residual"], **dots)
    panels["by time"].set_ylabel("Residual (harvest units)")
    panels["by size"].set_xlabel("Predicted harvest (harvest units)")
    panels["by size"].locator_params(axis="x", nbins=4)
    panels["by size"].sharey(panels["by time"])
    panels["by size"].tick_params(labelleft=False)
    figure.align_ylabels()
