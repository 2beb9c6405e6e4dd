"""The figures that any Bayesian fit to a series of catches needs."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.core.plots import BLACK, BLUE, GREEN, GREY, VERMILION, Plot, small_multiples

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_CHAINS = 6
MOST_POINTS = 500


@dataclass(frozen=True)
class Panel:
    """How one parameter is drawn.

    Args:
        name: Its column in the draws.
        label: Its name in words.
        logarithmic: Whether its axis is.
        truth: The value behind simulated data, or NaN.
        prior: The prior's cumulative probability at given values, if it can be drawn.
        note: A few words above the panel.
    """

    name: str
    label: str
    logarithmic: bool = False
    truth: float = math.nan
    prior: Callable[[np.ndarray], Any] | None = None
    note: str = ""


def posteriors_plot(panels: Sequence[Panel], draws: pd.DataFrame) -> Plot:
    """Each parameter's posterior against its prior.

    Args:
        panels: The parameters.
        draws: A column for each.
    """
    simulated = any(not math.isnan(panel.truth) for panel in panels)
    return Plot(
        "posteriors",
        "Posteriors against priors" + (" and the truth" if simulated else ""),
        "Each panel spans the middle 99.8% of the draws. A prior is drawn to the same scale, so it lies along the axis "
        "when the data say much more than it, and on top of the posterior when they say nothing.",
        partial(_posteriors, panels, draws),
        height=0.3 + 1.8 * (len(panels) // 3 + 1),
    )


def traces_plot(panels: Sequence[Panel], draws: pd.DataFrame) -> Plot:
    """Each parameter's draws in order, by chain.

    Args:
        panels: The parameters.
        draws: A column for each, and `chain` and `draw`.
    """
    return Plot(
        "traces",
        "Traces of the chains",
        f"Up to {MOST_POINTS} evenly spaced draws of each of up to {MOST_CHAINS} chains, a colour to a chain. Chains "
        "that have converged overlap, and do not wander.",
        partial(_traces, panels, draws),
        height=0.6 + 1.4 * math.ceil(len(panels) / 2),
    )


def timeline(axes: Axes, table: pd.DataFrame) -> pd.Series:
    """Labels the axis of time, and shades the periods with a reserve.

    Args:
        axes: The panel.
        table: Rows in order, with the columns `period`, `date` and `reserve`.

    Returns:
        Each row's place on that axis.
    """
    dated = table["date"].notna().all()
    time = table["date" if dated else "period"]
    if table["reserve"].any():
        style: dict[str, Any] = {"color": GREEN, "alpha": 0.12, "linewidth": 0, "step": "mid"}
        axes.fill_between(time, 0, table["reserve"].astype(float), transform=axes.get_xaxis_transform(), **style)
    if dated:
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        locator = AutoDateLocator(minticks=3, maxticks=6)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    else:
        axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10], nbins=5)
    in_years = not dated and time.between(1500, 2300).all()
    axes.set_xlabel("Date" if dated else "Year" if in_years else "Period")
    return time


def _posteriors(panels: Sequence[Panel], draws: pd.DataFrame, figure: Figure) -> None:
    handles: dict[str, Any] = {}
    rows = len(panels) // 3 + 1  # with room for the legend
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, 3, place)
        first, last = draws[panel.name].quantile([0.001, 0.999]) * [1 - 1e-9, 1 + 1e-9]
        edges = np.geomspace(first, last, 41) if panel.logarithmic else np.linspace(first, last, 41)
        shares = np.histogram(draws[panel.name], edges)[0] / len(draws)
        handles["Posterior"] = axes.stairs(shares, edges, fill=True, color=BLUE, alpha=0.6)
        if panel.prior:
            prior = np.diff(panel.prior(edges))
            handles["Prior"] = axes.stairs(prior, edges, baseline=None, color=BLACK, linewidth=1.5, clip_on=False)
        if panel.note:
            axes.set_title(panel.note, size=9, color=GREY)
        if not math.isnan(panel.truth):
            handles["Truth"] = axes.axvline(panel.truth, color=VERMILION, linestyle="--")
        axes.set(xlabel=panel.label, yticks=[])
        if panel.logarithmic:
            axes.set_xscale("log")
            axes.minorticks_off()
            axes.locator_params(axis="x", numticks=3)
        else:
            axes.locator_params(axis="x", nbins=3)
    figure.supylabel("Share of draws")
    _legend_alone(figure.add_subplot(rows, 3, len(panels) + 1), handles)


def _legend_alone(axes: Axes, handles: Mapping[str, Any]) -> None:
    axes.set_axis_off()
    axes.legend(handles.values(), handles.keys(), loc="center")


def _traces(panels: Sequence[Panel], draws: pd.DataFrame, figure: Figure) -> None:
    chains = draws[draws["chain"] < MOST_CHAINS].groupby("chain")
    shown = [chain.iloc[:: math.ceil(len(chain) / MOST_POINTS)] for _, chain in chains]
    for axes, panel in small_multiples(figure, panels, 2):
        for chain in shown:
            axes.plot(chain["draw"], chain[panel.name], linewidth=0.5, alpha=0.7)
        axes.set_title(panel.label)
        axes.locator_params(nbins=4)
        if panel.logarithmic:
            axes.set_yscale("log")
            axes.minorticks_off()
    figure.supxlabel("Draw")
