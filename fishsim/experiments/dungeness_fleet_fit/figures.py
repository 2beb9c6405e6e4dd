"""The figures of dungeness_fleet_fit. They draw on the summaries alone, so they obey the same rule of three."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishsim.fisheries.dungeness.tables import TRIP_OFFSET
from fishsim.plugin import BLACK, BLUE, VERMILION, Frames, Plot, band

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SEASONS = 8


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    seasons, groups = summary["seasons"], list(summary["groups"]["group"])
    weeks = summary["weeks"][summary["weeks"]["season"].isin(seasons["season"][-_MOST_SEASONS:])]
    note = "Pooled weeks are drawn as one flat step."
    if len(seasons) > _MOST_SEASONS:
        note += f" Weeks are drawn for the last {_MOST_SEASONS} seasons."
    yield Plot(
        "predictions",
        "Observed and predicted effort, week by week",
        f"Trips are predicted for the vessels that were there, and pots from both models together. {note}",
        partial(_predictions, weeks),
        5.6,
    )
    if seasons["predicted_catch"].notna().any():
        yield Plot(
            "calibration",
            "Calibrated catch and recruitment",
            f"Bars are two standard errors either side, given the biology and the pots per trip. {note}",
            partial(_calibration, weeks, seasons),
            4.8,
        )
    yield Plot(
        "survival",
        "Vessels still in the fishery, by group",
        "Kaplan–Meier curves over all seasons, with two standard errors either side. A curve stops where its last "
        "weeks are pooled.",
        partial(_survival, summary["survival"]),
    )
    yield Plot(
        "week_terms",
        "The fitted week terms",
        "For the lowest tier in an average season, with revenue, fuel price and ratios at zero. Bars are two standard "
        "errors either side. Weeks in which nobody or everybody left have no point; pooled weeks share a value.",
        partial(_week_terms, groups, summary["exit_hazard"], summary["trips"].query("part == 'count'")),
        0.9 + 1.3 * len(groups),
    )


def _short(name: str) -> str:
    return textwrap.fill(name, 24, max_lines=2, placeholder="…")


def _weekly(axes: Axes, weeks: pd.DataFrame, name: str, label: str) -> None:
    """The seasons side by side."""
    width, seasons = weeks["last_week"].max() + 4, weeks["season"].unique()
    for place, season in enumerate(seasons):
        rows = weeks[weeks["season"] == season]
        edges = place * width + np.append(0, rows["last_week"])
        length = 1 if name == "vessels" else np.diff(edges)
        axes.stairs(rows[name] / length, edges, fill=True, color=BLUE, alpha=0.35, label="Observed")
        axes.stairs(
            rows[f"predicted_{name}"] / length, edges, baseline=None, color=BLACK, linewidth=0.9, label="Predicted"
        )
    axes.set_xticks(width * np.arange(len(seasons)), [str(season) for season in seasons], ha="left")
    axes.set(ylabel=label, ylim=(0, None))


def _legend(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    axes.legend(handles[:2], labels[:2], ncols=2, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0)


def _predictions(weeks: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplots(3, sharex=True)
    for axes, (name, label) in zip(
        panels, {"vessels": "Vessels", "trips": "Trips a week", "pots": "Pots a week"}.items(), strict=True
    ):
        _weekly(axes, weeks, name, label)
    panels[-1].set_xlabel("Season, from week 1 to the closure")
    _legend(panels[0])
    figure.align_ylabels()


def _calibration(weeks: pd.DataFrame, seasons: pd.DataFrame, figure: Figure) -> None:
    catch, recruitment = figure.subplots(2, height_ratios=(3, 2))
    _weekly(catch, weeks, "catch", "Catch (lb a week)")
    catch.set_xlabel("Season, from week 1 to the closure")
    _legend(catch)
    years = seasons["season"]
    recruitment.errorbar(years, seasons["recruitment"], 2 * seasons["recruitment_se"], fmt="o", color=VERMILION)
    recruitment.set(xlabel="Season", ylabel="Recruitment (lb)", xlim=(years.min() - 0.5, years.max() + 0.5))
    recruitment.set_ylim(0, 1.1 * recruitment.get_ylim()[1])
    recruitment.locator_params(axis="x", integer=True, min_n_ticks=1)
    figure.align_ylabels()


def _survival(survival: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    for (group, rows), line in zip(survival.groupby("group"), cycle(["-", "--", "-.", ":"])):
        alone = rows["first_week"] == rows["last_week"]  # pooled weeks leave a gap
        week, share = np.append(0, rows["last_week"]), np.append(1, rows["survival"].where(alone))
        error = np.append(0, 2 * rows["survival_se"])
        band(axes, week, share, share - error, share + error, _short(group), linestyle=line)
    axes.set(xlabel="Week of the season", ylabel="Share that deliver again", ylim=(0, 1.02), xlim=(0, None))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _week_terms(groups: list[str], exits: pd.DataFrame, trips: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplots(len(groups), 2, sharex=True, squeeze=False)
    models = (("exit, logit", exits, 0.0, VERMILION), ("trips, log", trips, TRIP_OFFSET, BLUE))
    for group, row in zip(groups, panels, strict=True):
        for axes, (unit, table, offset, colour) in zip(row, models, strict=True):
            terms = table[(table["group"] == group) & table["term"].str.startswith("week_")].dropna(subset="se")
            week = terms["term"].str.removeprefix("week_").astype(int)
            axes.errorbar(
                week, terms["estimate"] + offset, 2 * terms["se"], fmt="o", ms=2.5, lw=0.8, capsize=0, color=colour
            )
            axes.set(title=_short(group), ylabel=unit.capitalize())
    figure.supxlabel("Week of the season")
    figure.align_ylabels()
