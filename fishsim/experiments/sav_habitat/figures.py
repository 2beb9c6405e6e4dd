"""The figures of sav_habitat."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.experiments.sav_habitat.model import MODELS, critical_t
from fishsim.plugin import BLACK, BLUE, GREY, VERMILION, Frames, Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STYLES: dict[str, dict[str, Any]] = {
    "essential": {"color": VERMILION, "marker": "s", "label": "Habitat assumed essential"},
    "facultative": {"color": BLUE, "marker": "o", "label": "Not assumed (facultative model)"},
}
_OFFSETS = {"essential": -0.1, "facultative": 0.1}


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    yield Plot(
        "habitat_effect",
        "The effect of habitat, with and without assuming it essential",
        "The coefficient d₂, as the rise in catch per unit of effort from 1,000 ha more habitat, at the same effort. "
        "Bars are 95% intervals: one that crosses zero is no evidence of an effect.",
        partial(_habitat_effect, summary["coefficients"]),
    )
    values = _values_and_intervals(summary)
    if len(values):
        yield Plot(
            "value_of_a_hectare",
            "The value of a hectare, if the model is right",
            "Bars are 95% bootstrap intervals, and an arrow means that the data set no limit. A fit whose signs give "
            "no value has a bar and no point.",
            partial(_value_of_a_hectare, values, summary["verdicts"]["lag"]),
        )
    lag = summary["years"]["lag"].max()
    yield Plot(
        "fishery",
        "The fishery and the two fits",
        f"Harvest as observed and as fitted at lag {lag}, with the effort and habitat behind it.",
        partial(_fishery, summary["years"].query("lag == @lag"), lag),
        height=6,
    )


def _values_and_intervals(summary: Frames) -> pd.DataFrame:
    """The valued fits, and the facultative model's interval where it has no value, if the run has one."""
    values, verdicts = summary["marginal_values"], summary["verdicts"]
    if "harvest_low" not in verdicts:
        return values
    valued = verdicts["lag"].isin(values["lag"][values["model"] == "facultative"])
    others = verdicts.loc[~valued, ["lag", "harvest_low", "harvest_high"]].assign(model="facultative")
    return pd.concat([values, others], ignore_index=True).astype({"harvest": float, "lag": int})


def _by_lag(axes: Axes, lags: pd.Series, label: str) -> None:
    axes.axhline(0, color=GREY, linewidth=1)
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set(xlabel="Lag of habitat (years)", ylabel=label, xlim=(lags.min() - 0.5, lags.max() + 0.5))
    axes.figure.legend(loc="outside upper left", ncols=2)


def _habitat_effect(coefficients: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    for model, rows in coefficients.query("term == 'effort_habitat'").groupby("model"):
        margin = rows["se"] * critical_t(rows["n"] - len(MODELS[model][1]))
        axes.errorbar(rows["lag"] + _OFFSETS[model], 1000 * rows["estimate"], 1000 * margin, ls="", **_STYLES[model])
    _by_lag(axes, coefficients["lag"], "Catch from 1,000 ha more\n(lb per unit of effort)")


def _value_of_a_hectare(values: pd.DataFrame, lags: pd.Series, figure: Figure) -> None:
    axes = figure.subplots()
    known = np.append(values[["harvest", "harvest_low", "harvest_high"]], 0)
    room = 0.15 * (np.nanmax(known) - np.nanmin(known)) or 1
    edges = {"harvest_low": np.nanmin(known) - room, "harvest_high": np.nanmax(known) + room}
    for model, rows in values.groupby("model"):
        place, colour, ends = rows["lag"] + _OFFSETS[model], _STYLES[model]["color"], rows.fillna(edges)
        axes.vlines(place, ends["harvest_low"], ends["harvest_high"], color=colour)
        axes.plot(place, rows["harvest"], ls="", markersize=6, **_STYLES[model])
        for end, arrow in (("harvest_low", "v"), ("harvest_high", "^")):
            unlimited = rows[end].isna()
            axes.plot(place[unlimited], ends[end][unlimited], arrow, color=colour, markersize=7)
    _by_lag(axes, lags, "Harvest from a hectare (lb a year)")


def _fishery(years: pd.DataFrame, lag: int, figure: Figure) -> None:
    years = years.set_index("year").reindex(range(years["year"].min(), years["year"].max() + 1))  # gaps break lines
    harvest, effort, habitat = figure.subplots(3, sharex=True, height_ratios=[2, 1, 1])
    for model, style in _STYLES.items():
        harvest.plot(years[f"{model}_harvest"], linewidth=1.2, markersize=3, **style)
    harvest.plot(years["harvest"], "D", color=BLACK, label="Observed")
    effort.plot(years["effort"], "o-", color=BLACK)
    habitat.plot(years["habitat"], "o-", color=BLACK)
    harvest.set(ylabel="Harvest (lb)")
    effort.set(ylabel="Effort\n(the data's unit)")
    habitat.set(xlabel="Year of the harvest", ylabel=f"Habitat at\nlag {lag} (ha)")
    habitat.locator_params(axis="x", integer=True)
    figure.legend(loc="outside upper left", ncols=3)
    figure.align_ylabels()
