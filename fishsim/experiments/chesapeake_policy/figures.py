"""The figures of chesapeake_policy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.findings import MOSTLY, label
from fishsim.experiments.chesapeake_policy.outputs import COMPONENTS, REVENUE, YIELD
from fishsim.experiments.chesapeake_policy.pareto import on_front, points_of
from fishsim.experiments.chesapeake_policy.regression import NO_LIMIT
from fishsim.experiments.chesapeake_policy.regulations import TABLE_1
from fishsim.plugin import BLACK, BLUE, GREEN, GREY, ORANGE, PALETTE, SKY, VERMILION, Frames, Plot, band, legend_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_AXIS = {YIELD: "Sustainable yield (million crabs a year)", REVENUE: "Sustainable revenue (index)"}
_COMPONENTS = {column.name: column for column in COMPONENTS}
_MOST_LABELS = 36
_LONGEST_LABEL = 24
_LABEL_STRIP = 0.3
_MOST_DOTS = 20_000
_MOST_PATHS = 6
_YEARS_DRAWN = 12


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    named = summary["regulations"]
    policies = summary.get("policies", named.iloc[:0])
    if not any(frame[REVENUE].isna().any() for frame in (named, policies)):
        yield Plot(
            "yield_and_revenue",
            "Sustainable yield against revenue",
            "Large points are the named regulations, with bars of two standard errors. Small points are random "
            "policies, by their limit for mature females. The line joins the policies that no other beats in both. A "
            "hollow point, named or on the line, earns most of its revenue on a clipped quantity ratio."
            + (f" Only {_MOST_LABELS} are labelled." if len(named) > _MOST_LABELS else ""),
            partial(_yield_and_revenue, named, policies),
            6.4,
        )
        if len(policies):
            yield Plot(
                "revenue_by_component",
                "Revenue against six parts of a policy",
                "Each point is a random policy. The last panel has only those with a size limit for mature females.",
                partial(_revenue_by_component, policies),
                5.4,
            )
    if "transition" in summary and summary["transition"]["revenue"].notna().all():
        yield Plot(
            "transition",
            "The first years after a change of regulation",
            "Each line is a named regulation that replaces the reference in year 1, with recruitment at its mean. Your "
            "own and those with the highest yield are in colour. A dot marks the year from which the summed change "
            "stays positive.",
            partial(_transition, named, summary["transition"]),
            4.2,
        )
    if len(policies):
        yield Plot(
            "marginal_effects",
            "Marginal effects of the parts of a policy",
            "Change in the outcome for one more day or mm, the rest held fixed. Lines are two standard errors either "
            "side. A mature-female limit is taken at its mean among the policies that have one.",
            partial(_marginal_effects, summary["marginal_effects"]),
            4.2,
        )
    yield Plot(
        "growth",
        "Growth and maturity with no fishing",
        "Above, mean width, in a band from the 10th to the 90th percentile of crabs. Below, the share of females that "
        "are mature, in a band of two standard errors.",
        partial(_growth, summary["growth"]),
        4.6,
    )


def _scatter(axes: Axes, policies: pd.DataFrame, across: str, up: str) -> None:
    """Random policies, coloured by their limit for mature females."""
    policies = policies.iloc[:: 1 + len(policies) // _MOST_DOTS]
    has_maximum, has_minimum = (policies[name] != absent for name, absent in NO_LIMIT.items())
    kinds = {
        "No mature-female limit": (~has_maximum & ~has_minimum, "#AAAAAA"),
        "A maximum": (has_maximum, SKY),
        "A minimum": (has_minimum, ORANGE),
    }
    for kind, (rows, colour) in kinds.items():
        if rows.any():
            axes.scatter(policies[across][rows], policies[up][rows], 4, colour, alpha=0.55, linewidths=0, label=kind)


def _yield_and_revenue(named: pd.DataFrame, policies: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    if len(policies):
        _scatter(axes, policies, YIELD, REVENUE)
    every = pd.concat([named, policies])
    front = every[on_front(points_of(every))].sort_values(YIELD)
    axes.plot(front[YIELD], front[REVENUE], color=GREEN, linewidth=1.2, label="Pareto front")
    fill = np.where(front["clipped_share"] > MOSTLY, "white", GREEN)
    axes.scatter(front[YIELD], front[REVENUE], 14, fill, edgecolors=GREEN, linewidths=0.8, zorder=3)
    for row in named.to_dict("records"):
        colour = _colour(row["scenario"])
        axes.errorbar(
            row[YIELD],
            row[REVENUE],
            xerr=np.nan_to_num(2 * row[f"{YIELD}_se"]),
            yerr=np.nan_to_num(2 * row[f"{REVENUE}_se"]),
            marker="o",
            markersize=5,
            color=colour,
            markerfacecolor="white" if row["clipped_share"] > MOSTLY else colour,
            linewidth=0.8,
            capsize=0,
            zorder=4,
        )
    axes.set(xlabel=_AXIS[YIELD], ylabel=_AXIS[REVENUE])
    figure.legend(loc="outside upper center", ncols=4, markerscale=2.5, columnspacing=1, handletextpad=0.4)
    _label(axes, named)


def _short(name: str) -> str:
    text = label(name)
    return text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"


def _colour(name: str) -> str:
    return BLACK if name in TABLE_1 else VERMILION


def _label(axes: Axes, named: pd.DataFrame) -> None:
    """In a strip below the points, the user's own first. The shortest set of lines to the labels has no crossing."""
    from scipy.optimize import linear_sum_assignment

    named = _own_first(named).head(_MOST_LABELS)
    bottom, top = axes.get_ylim()
    axes.set_ylim(top - (top - bottom) / (1 - _LABEL_STRIP), top)
    axes.set_yticks([tick for tick in axes.get_yticks() if max(bottom, 0) <= tick <= top])
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    places = (points_of(named) - low) / (high - low)
    slots = np.column_stack([np.linspace(0.02, 0.98, _MOST_LABELS), np.full(_MOST_LABELS, _LABEL_STRIP - 0.01)])
    _, chosen = linear_sum_assignment(np.linalg.norm(places[:, None] - slots, axis=2))
    for name, place, slot in zip(named["scenario"], places, slots[chosen], strict=True):
        style: dict[str, Any] = {"transform": axes.transAxes, "color": _colour(name)}
        axes.plot(*np.transpose([place, slot]), linewidth=0.4, **style)
        axes.text(slot[0], slot[1] - 0.005, _short(name), size=8, rotation=90, ha="center", va="top", **style)


def _transition(named: pd.DataFrame, paths: pd.DataFrame, figure: Figure) -> None:
    paths = paths[paths["year"] <= _YEARS_DRAWN].assign(revenue_change=paths["revenue"] - 100)
    named = _own_first(named)
    panels = {"catch": "payback_year", "revenue": "revenue_payback_year"}
    for axes, (what, payback) in zip(figure.subplots(1, 2, sharey=True), panels.items(), strict=True):
        changes = paths.pivot(index="year", columns="scenario", values=f"{what}_change")
        axes.plot(changes, color="#CCCCCC", linewidth=0.8)
        for name, year, colour in zip(named["scenario"], named[payback], PALETTE[:_MOST_PATHS], strict=False):
            axes.plot(changes[name], color=colour, label=legend_label(_short(name)))
            if pd.notna(year) and year in changes.index:
                axes.plot(year, changes.loc[year, name], "o", color=colour, markersize=5)
        axes.axhline(0, color=BLACK, linewidth=0.8)
        axes.set(xlabel="Year", ylabel=f"Change in {what} (%)", xticks=changes.index[::2])
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3, columnspacing=1)


def _own_first(named: pd.DataFrame) -> pd.DataFrame:
    return named.sort_values("scenario", key=lambda names: names.isin(list(TABLE_1)), kind="stable")


def _revenue_by_component(policies: pd.DataFrame, figure: Figure) -> None:
    *panels, last = figure.subplots(2, 3, sharey=True).flat
    names = "male_season_length", "female_season_length", "female_closure_days", "hard_minimum", "soft_minimum"
    for axes, name in zip(panels, names, strict=True):
        _scatter(axes, policies, name, REVENUE)
        axes.set_xlabel(f"{label(name)}\n({_COMPONENTS[name].unit})")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, markerscale=3)
    maximum, minimum = (policies[name].where(policies[name] != absent) for name, absent in NO_LIMIT.items())
    _scatter(last, policies.assign(limit=maximum.fillna(minimum)), "limit", REVENUE)
    last.set_xlabel("Mature female limit\n(mm)")
    figure.supylabel(_AXIS[REVENUE])


def _marginal_effects(effects: pd.DataFrame, figure: Figure) -> None:
    panels = figure.subplots(1, 2, sharey=True)
    outcomes = {YIELD: "yield (millions)", REVENUE: "revenue (index)"}
    for axes, (outcome, what) in zip(panels, outcomes.items(), strict=True):
        rows = effects[effects["outcome"] == outcome]
        names = [f"{label(row.component)} (per {row.per})" for row in rows.itertuples()]
        effect, error = rows["effect"].fillna(0), 2 * rows["se"].fillna(0)
        for place in np.flatnonzero(rows["effect"].isna()):
            axes.text(0, place, " not known", va="center", color=GREY)
        axes.barh(names, effect, xerr=error, color=np.where(effect > 0, BLUE, VERMILION), error_kw={"linewidth": 0.8})
        axes.axvline(0, color=GREY, linewidth=1)
        axes.set_xlabel(f"Change in {what}")
    panels[0].invert_yaxis()


def _growth(growth: pd.DataFrame, figure: Figure) -> None:
    widths, maturity = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    males, females = (growth[growth["sex"] == sex] for sex in ("male", "female"))
    for rows, sex, line in ((males, "Males", "-"), (females, "Females", "--")):
        band(widths, rows["day"], rows["width"], rows["width_low"], rows["width_high"], sex, linestyle=line)
    widths.set(ylabel="Carapace width (mm)", ylim=(0, None))
    widths.legend(loc="upper left")
    share, error = 100 * females["mature_share"], 200 * females["mature_share_se"].fillna(0)
    band(maturity, females["day"], share, share - error, share + error, color=VERMILION, linestyle="--")
    maturity.set(xlabel="Day of life, from 1 January", ylabel="Mature (%)", ylim=(0, 105))
    figure.align_ylabels()
