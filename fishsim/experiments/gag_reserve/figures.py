"""The figures of gag_reserve."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.plugin import BLACK, BLUE, GREEN, GREY, VERMILION, Frames, Plot, band, small_multiples

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABELS = {
    "r": "Growth r (per period)",
    "q": "Catchability q",
    "k": "k = r/(qK)",
    "alpha": "Return to effort α",
    "gamma1": "Factor on growth γ₁",
    "gamma2": "Factor on catchability γ₂",
    "sigma": "Error σ (harvest units)",
}
_MOST_CHAINS = 6
_MOST_POINTS = 500
_SKEWED = 20
"""A parameter whose 90% interval spans more than this factor is drawn on a log scale."""


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    posterior = summary["posterior"].set_index("parameter").filter(list(_LABELS), axis=0)
    priors, draws = summary["priors"].set_index("parameter"), results["draws"]
    shading = " Green shading marks the periods with a reserve." if "gamma1" in posterior.index else ""
    yield Plot(
        "posteriors",
        "Posteriors against priors" + (" and the truth" if posterior["truth"].notna().any() else ""),
        "Each panel spans the middle 99.8% of the draws, with its prior's bounds above it. The prior is drawn to "
        "the same scale where it has an upper bound, so it lies along the axis when the data say much more than it.",
        partial(_posteriors, posterior, priors, draws),
        height=0.3 + 1.8 * (len(posterior) // 3 + 1),
    )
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
    yield Plot(
        "traces",
        "Traces of the chains",
        f"Up to {_MOST_POINTS} evenly spaced draws of each of up to {_MOST_CHAINS} chains, after the burn-in, a colour "
        "to a chain. Chains that have converged overlap, and do not wander.",
        partial(_traces, posterior, draws),
        height=0.6 + 1.4 * -(-len(posterior) // 2),
    )


def _skewed(row: pd.Series) -> bool:
    return bool(row.name in ("q", "k") and row["q95"] > _SKEWED * row["q05"])


def _posteriors(posterior: pd.DataFrame, priors: pd.DataFrame, draws: pd.DataFrame, figure: Figure) -> None:
    handles: dict[str, Any] = {}
    for index, (name, row) in enumerate(posterior.iterrows()):
        axes = figure.add_subplot(len(posterior) // 3 + 1, 3, index + 1)
        first, last = draws[name].quantile([0.001, 0.999]) * [1 - 1e-9, 1 + 1e-9]
        edges = (np.geomspace if _skewed(row) else np.linspace)(first, last, 41)
        shares = np.histogram(draws[name], edges)[0] / len(draws)
        handles["Posterior"] = axes.stairs(shares, edges, fill=True, color=BLUE, alpha=0.6)
        if name in priors.index:
            low, high = priors.loc[name, ["low", "high"]]
            axes.set_title(
                f"Prior above {low:g}" if np.isnan(high) else f"Prior {low:g} to {high:g}", size=9, color=GREY
            )
            if not np.isnan(high):
                prior = np.diff(edges) / (high - low)
                handles["Prior"] = axes.stairs(prior, edges, baseline=None, color=BLACK, linewidth=1.5, clip_on=False)
        if not np.isnan(row["truth"]):
            handles["Truth"] = axes.axvline(row["truth"], color=VERMILION, linestyle="--")
        axes.set(xlabel=_LABELS[name], yticks=[])
        if _skewed(row):
            axes.set_xscale("log")
            axes.minorticks_off()
            axes.locator_params(axis="x", numticks=3)
        else:
            axes.locator_params(axis="x", nbins=3)
    figure.supylabel("Share of draws")
    key = figure.add_subplot(len(posterior) // 3 + 1, 3, len(posterior) + 1)
    key.set_axis_off()
    key.legend(handles.values(), handles.keys(), loc="center")


def _traces(posterior: pd.DataFrame, draws: pd.DataFrame, figure: Figure) -> None:
    chains = draws[draws["chain"] < _MOST_CHAINS].groupby("chain")
    shown = [chain.iloc[:: -(-len(chain) // _MOST_POINTS)] for _, chain in chains]
    for axes, (name, row) in small_multiples(figure, posterior.iterrows(), 2):
        for chain in shown:
            axes.plot(chain["draw"], chain[name], linewidth=0.5, alpha=0.7)
        axes.set_title(_LABELS[name])
        axes.locator_params(nbins=4)
        if _skewed(row):
            axes.set_yscale("log")
            axes.minorticks_off()
    figure.supxlabel("Draw")


def _timeline(axes: Axes, table: pd.DataFrame) -> pd.Series:
    """Labels the axis of time and shades the reserve. Returns each row's place on that axis."""
    dated = table["date"].notna().all()
    time = table["date" if dated else "period"]
    if table["reserve"].any():
        style: dict[str, Any] = {"color": GREEN, "alpha": 0.12, "linewidth": 0, "step": "mid"}
        axes.fill_between(time, 0, table["reserve"].astype(float), transform=axes.get_xaxis_transform(), **style)
    if dated:
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        axes.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=6))
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    else:
        axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
    axes.set_xlabel("Date" if dated else "Period")
    return time


def _stock(stock: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    time = _timeline(axes, stock)
    band(axes, time, stock["median"], stock["q05"], stock["q95"], "Implied", color=BLUE)
    if stock["truth"].notna().all():
        axes.plot(time, stock["truth"], color=VERMILION, linewidth=1, linestyle="--", label="Truth")
        axes.legend(loc="upper right")
    if (stock["q05"] > 0).all() and (stock["q95"] > _SKEWED * stock["q05"]).any():
        axes.set(ylabel="Stock (harvest units, log scale)", yscale="log")
    else:
        axes.set(ylabel="Stock (harvest units)", ylim=(0, None))


def _fit(fit: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplot_mosaic([["harvest", "harvest"], ["by time", "by size"]])
    dots: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 4 if len(fit) < 100 else 1.8, "color": BLACK}
    time = _timeline(panels["harvest"], fit)
    band(panels["harvest"], time, fit["median"], fit["q05"], fit["q95"], "Predicted", color=BLUE, linewidth=0.8)
    panels["harvest"].plot(time, fit["harvest"], label="Observed", **dots)
    panels["harvest"].set_ylabel("Harvest (harvest units)")
    panels["harvest"].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    for name, across in (("by time", _timeline(panels["by time"], fit)), ("by size", fit["median"])):
        panels[name].axhline(0, color=GREY, linewidth=1)
        panels[name].plot(across, fit["residual"], **dots)
    panels["by time"].set_ylabel("Residual (harvest units)")
    panels["by size"].set_xlabel("Predicted harvest (harvest units)")
    panels["by size"].locator_params(axis="x", nbins=4)
    panels["by size"].sharey(panels["by time"])
    panels["by size"].tick_params(labelleft=False)
    figure.align_ylabels()
