"""The figures of surplus_production."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.experiments.surplus_production.outputs import LABELS
from fishsim.fisheries.bayes.figures import Panel, posteriors_plot, timeline, traces_plot
from fishsim.plugin import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    VERMILION,
    Frames,
    Plot,
    band,
    compact,
    legend_label,
    small_multiples,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_QUARTER_COLOURS = {"green": GREEN, "yellow": "#F0E442", "orange": ORANGE, "red": VERMILION}
_DRAWN = ["r", "carrying_capacity", "msy", "process_sd", "gamma1", "gamma2", "first_depletion", "bmsy_over_k"]
_DOTS: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 3}
_MOST_DOTS = 1500
_MOST_SERIES = 16


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    status, fit, draws = summary["status"], summary["fit"], results["draws"]
    shading = " Green shading marks the periods with a reserve." if status["reserve"].any() else ""
    yield Plot(
        "kobe",
        "Stock status",
        "The Kobe plot. The line is the median course, from the open circle to the black one. Dots are draws of the "
        "last status, and the legend gives each quarter's chance.",
        partial(_kobe, status, summary["kobe"], draws),
        height=4.4,
    )
    yield Plot(
        "status",
        "The stock's history",
        f"Medians and 90% intervals. Process errors are change that the model does not explain.{shading}",
        partial(_status, status, summary["production"]),
        height=5.2,
    )
    yield Plot(
        "projections",
        "Projections at constant catches",
        "Median biomass, and the chance of the Kobe plot's green quarter. The legend gives the catch a year.",
        partial(_projections, summary["projections"]),
        height=3.2,
    )
    series = min(fit["series"].nunique(), _MOST_SERIES)
    yield Plot(
        "fit",
        "The fit to each index",
        "Observations, the fitted median and its 90% interval, and in grey that of a new observation. The last panel "
        f"has the residuals, which should show no runs or trend. At most {_MOST_SERIES} indices are drawn.{shading}",
        partial(_fit, fit, summary["residuals"].set_index("series")),
        height=0.4 + 2.0 * math.ceil((series + 1) / 2),
    )
    if checks := [name for name in ("retrospective", "leave_one_out") if name in summary]:
        yield Plot(
            "checks",
            "Does the status hold?",
            "The whole fit and its 90% interval are in grey. Each line ends where its data end. A bar is the "
            "last status without that index, and its 90% interval.",
            partial(_checks, status, {name: summary[name] for name in checks}),
            height=3.2,
        )
    if panels := _panels(summary):
        yield posteriors_plot(panels, draws)
        yield traces_plot(panels[:4], draws)


def _panels(summary: Frames) -> list[Panel]:
    posterior = summary["posterior"].set_index("parameter").filter(_DRAWN, axis=0).query("q95 > 1.000001 * q05")
    curves = dict(list(summary["prior_curves"].groupby("parameter"))) if "prior_curves" in summary else {}
    panels = []
    for name, row in posterior.iterrows():
        curve = curves.get(name)
        prior = None if curve is None else partial(np.interp, xp=curve["value"], fp=curve["probability"])
        logarithmic = name != "process_sd" and row["q95"] > 10 * row["q05"]
        panels.append(Panel(name, LABELS[name], logarithmic, row["truth"], prior))
    return panels


def _kobe(status: pd.DataFrame, kobe: pd.DataFrame, draws: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    right, top = (
        max(2, 1.1 * status[name].max(), draws[name].quantile(0.99)) for name in ("b_over_bmsy", "f_over_fmsy")
    )
    for row in kobe.itertuples():
        across = (1, right) if row.quarter in ("green", "orange") else (0, 1)
        up = (1, top) if row.quarter in ("orange", "red") else (0, 1)
        label = f"{row.meaning}: {row.probability:.0%}"
        axes.fill_between(across, *up, color=_QUARTER_COLOURS[row.quarter], alpha=0.35, linewidth=0, label=label)
    cloud = draws.iloc[:: math.ceil(len(draws) / _MOST_DOTS)]
    axes.plot(cloud["b_over_bmsy"], cloud["f_over_fmsy"], ".", color=BLUE, markersize=2, alpha=0.4)
    course = status[["b_over_bmsy", "f_over_fmsy"]].to_numpy()
    axes.plot(*course.T, color=BLACK, linewidth=1)
    axes.plot(*course[0], "o", color=BLACK, markerfacecolor="white")
    axes.plot(*course[-1], "o", color=BLACK)
    axes.set(xlim=(0, right), ylim=(0, top), xlabel="Biomass over that of MSY", ylabel="Harvest rate over that of MSY")
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)


def _course(axes: Axes, table: pd.DataFrame, name: str, label: str, level: float, colour: str = BLUE) -> pd.Series:
    time = timeline(axes, table)
    band(axes, time, table[name], table[f"{name}_q05"], table[f"{name}_q95"], color=colour)
    axes.axhline(level, color=GREY, linewidth=1, linestyle=":")
    axes.set_ylabel(label)
    return time


def _status(status: pd.DataFrame, production: pd.DataFrame, figure: Figure) -> None:
    (stock, fishing), (curve, errors) = figure.subplots(2, 2)
    _course(stock, status, "b_over_bmsy", "Biomass over that of MSY", 1)
    _course(fishing, status, "f_over_fmsy", "Harvest rate over that of MSY", 1)
    _course(errors, status, "process_error", "Process error (log)", 0)
    band(curve, production["biomass"], production["median"], production["q05"], production["q95"], "Production")
    curve.plot(status["biomass"], status["catch"], color=BLACK, linewidth=0.7, marker=".", markersize=3, label="Catch")
    curve.set(xlabel="Biomass (catch units)", ylabel="Catch units a period")
    curve.locator_params(axis="x", nbins=4)
    curve.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    for axes in (stock, fishing, curve):
        axes.set_ylim(bottom=0)


def _projections(projections: pd.DataFrame, figure: Figure) -> None:
    stock, green = figure.subplots(1, 2)
    for catch, rows in projections.groupby("catch"):
        stock.plot(rows["years_ahead"], rows["b_over_bmsy"], marker=".", label=compact(catch))
        green.plot(rows["years_ahead"], rows["green"], marker=".")
    stock.axhline(1, color=GREY, linewidth=1, linestyle=":")
    stock.set(xlabel="Years ahead", ylabel="Biomass over that of MSY", ylim=(0, None))
    green.set(xlabel="Years ahead", ylabel="Chance of the green quarter", ylim=(-0.02, 1.02))
    for axes in (stock, green):
        axes.locator_params(axis="x", integer=True)
    figure.legend(loc="outside right center", title="Catch")


def _fit(fit: pd.DataFrame, residuals: pd.DataFrame, figure: Figure) -> None:
    shown = list(fit.groupby("series"))[:_MOST_SERIES]
    *panels, (together, _) = small_multiples(figure, [*shown, ("", fit)], 2)
    for colour, (axes, (name, rows)) in enumerate(panels):
        time = timeline(axes, rows)
        axes.vlines(time, rows["low"], rows["high"], color=GREY, alpha=0.35, linewidth=1)
        band(axes, time, rows["median"], rows["q05"], rows["q95"], color=BLACK, linewidth=1)
        axes.plot(time, rows["index"], color=f"C{colour}", **_DOTS)
        together.plot(time, rows["residual"], color=f"C{colour}", **_DOTS)
        axes.set(title=name + ("" if residuals.loc[name, "passed"] else " (fails the runs test)"), ylim=(0, None))
    timeline(together, fit.sort_values("period"))
    together.axhline(0, color=GREY, linewidth=1)
    together.set_title("Residuals (log)")


def _checks(status: pd.DataFrame, checks: dict[str, pd.DataFrame], figure: Figure) -> None:
    for axes, (name, table) in small_multiples(figure, checks.items(), 2):
        if name == "retrospective":
            time = _course(axes, status, "b_over_bmsy", "Biomass over that of MSY", 1, GREY)
            for _, rows in table.groupby("peel"):
                axes.plot(time[: len(rows)], rows["b_over_bmsy"], linewidth=1, marker="o", markersize=4, markevery=[-1])
            axes.set(title="Without the last years", ylim=(0, None))
            continue
        last, places = status.iloc[-1], np.arange(len(table))
        axes.axvspan(last["b_over_bmsy_q05"], last["b_over_bmsy_q95"], color=GREY, alpha=0.2, linewidth=0)
        axes.axvline(last["b_over_bmsy"], color=GREY)
        axes.hlines(places, table["b_over_bmsy_q05"], table["b_over_bmsy_q95"], color=BLUE)
        axes.plot(table["b_over_bmsy"], places, "o", color=BLUE)
        axes.set_yticks(places, map(legend_label, table["left_out"]))
        axes.set(title="Without one index", xlabel="Last biomass over that of MSY", ylim=(len(table) - 0.5, -0.5))
