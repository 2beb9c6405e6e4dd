"""The figures of harvest_strategy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from fishsim.plugin import (
    BLACK,
    GREEN,
    GREY,
    ORANGE,
    PALETTE,
    VERMILION,
    Frames,
    Plot,
    band,
    in_batches,
    legend_label,
    small_multiples,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SINGLE_RUNS = 3
_MOST_PANELS = 9
_MARKERS = "osD^v<>"


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    rules, years, risk = summary["rules"], summary["years"], summary["risk_limit"].iloc[0]
    yield Plot(
        "trade_off",
        "What each rule earns and risks",
        f"Risk is {risk['meaning']}. The green area is the risk that is accepted, and a ring marks the rule that earns "
        "most within it. Hollow points are outside it. Bars are two Monte Carlo errors each way.",
        partial(_trade_off, rules, risk["tolerance"]),
        4.0,
    )
    first = next(in_batches(results, "years", ["replicate", "name", "year", "depletion", "catch"], "replicate"))
    singles, names = first[first["replicate"] < _SINGLE_RUNS], rules["name"].tolist()[:_MOST_PANELS]
    caption = (
        "The thick line is the median, and the band holds 90% of the replicates. Thin lines are single replicates, the "
        "same ones in each panel."
        + (f" Only the first {_MOST_PANELS} rules are drawn." if len(rules) > len(names) else "")
    )
    height = 0.6 + 1.9 * -(-len(names) // 3)
    yield Plot(
        "depletion",
        "Spawning output as a share of the unfished",
        f"{caption} The dashed line is the limit.",
        partial(_trajectories, years, singles, names, "depletion", "Depletion", risk["limit"]),
        height,
    )
    yield Plot(
        "catch", "Catch", caption, partial(_trajectories, years, singles, names, "catch", "Catch (t)", None), height
    )
    yield Plot(
        "kobe",
        "Kobe plot",
        "Each rule's median path, with a point at its last year and bars that hold 90% of the replicates in that year. "
        "Green is the quarter with enough spawners and no overfishing.",
        partial(_kobe, years),
        4.4,
    )


def _style(place: int) -> dict[str, Any]:
    """A rule has the same colour in every figure. Its marker tells it from one whose colour came round again."""
    return {"color": PALETTE[place % len(PALETTE)], "marker": _MARKERS[place // len(PALETTE) % len(_MARKERS)]}


def _trade_off(rules: pd.DataFrame, tolerance: float, figure: Figure) -> None:
    money, stability = figure.subplots(1, 2, width_ratios=(3, 2), gridspec_kw={"wspace": 0.08})
    scale, unit = (1e6, "$ million") if rules["present_value"].abs().max() >= 1e6 else (1, "$")
    shown = rules.assign(
        risk=100 * rules["risk"],
        risk_se=100 * rules["risk_se"],
        present_value=rules["present_value"] / scale,
        present_value_se=rules["present_value_se"] / scale,
        catch_variability=100 * rules["catch_variability"],
        catch_variability_se=100 * rules["catch_variability_se"],
    )
    _points(money, shown, "risk", "present_value")
    _points(stability, shown, "catch_variability", "mean_catch")
    widest = max((shown["risk"] + 2 * shown["risk_se"].fillna(0)).max(), 150 * tolerance, 1)
    money.axvspan(0, 100 * tolerance, color=GREEN, alpha=0.12, linewidth=0)
    money.set(xlabel="Risk (%)", ylabel=f"Present value ({unit})", xlim=(-0.06 * widest, 1.06 * widest))
    stability.set(xlabel="Yearly change in catch (%)", ylabel="Mean catch (t)")
    figure.legend(*money.get_legend_handles_labels(), loc="outside upper center", ncols=min(5, len(rules)))


def _points(axes: Axes, rules: pd.DataFrame, x: str, y: str) -> None:
    for place, (_, rule) in enumerate(rules.iterrows()):
        style = _style(place)
        fill = style["color"] if rule["meets_risk"] else "white"
        errors = 2 * rule[[f"{y}_se", f"{x}_se"]].astype(float).fillna(0)
        axes.errorbar(rule[x], rule[y], *errors, color=style["color"], linewidth=1)
        label = legend_label(rule["name"])
        axes.plot(rule[x], rule[y], linestyle="", markersize=7, markerfacecolor=fill, label=label, **style)
        if rule["best"]:
            axes.plot(rule[x], rule[y], "o", markersize=15, markerfacecolor="none", markeredgecolor=BLACK)
    axes.margins(0.12)


def _trajectories(
    years: pd.DataFrame,
    singles: pd.DataFrame,
    names: list[str],
    column: str,
    label: str,
    limit: float | None,
    figure: Figure,
) -> None:
    top = 1.15 * years.loc[years["name"].isin(names), f"{column}_q95"].max() or 1
    for place, (axes, name) in enumerate(small_multiples(figure, names)):
        own = years[years["name"] == name]
        for _, run in singles[singles["name"] == name].groupby("replicate"):
            axes.plot(run["year"], run[column], color=GREY, linewidth=0.6)
        low, middle, high = (own[f"{column}_{suffix}"] for suffix in ("q05", "median", "q95"))
        band(axes, own["year"], middle, low, high, color=_style(place)["color"], marker="o" if len(own) == 1 else "")
        if limit is not None:
            axes.axhline(limit, color=BLACK, linestyle="--", linewidth=0.8)
        axes.locator_params(nbins=4)
        axes.set(title=name, ylim=(0, max(top, 1.1 * (limit or 0))))
    figure.supxlabel("Year")
    figure.supylabel(label)


def _kobe(years: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    last = years[years["year"] == years["year"].max()]
    right = 1.08 * max(1.4, years["relative_spawning_median"].max(), last["relative_spawning_q95"].max())
    # A collapse sends F to its cap, many times F_MSY, and would flatten the rest.
    top = 1.08 * max(1.4, years["relative_f_median"].max(), min(4, last["relative_f_q95"].max()))
    quarters = (
        ((1, right), 0, 1, GREEN),
        ((0, 1), 1, top, VERMILION),
        ((0, 1), 0, 1, ORANGE),
        ((1, right), 1, top, ORANGE),
    )
    for across, low, high, colour in quarters:
        axes.fill_between(across, low, high, color=colour, alpha=0.12, linewidth=0)
    for place, (name, own) in enumerate(years.groupby("name", sort=False)):
        style, end = _style(place), own.iloc[-1]
        x, y = end["relative_spawning_median"], end["relative_f_median"]
        path = own["relative_spawning_median"], own["relative_f_median"]
        axes.plot(*path, markevery=[len(own) - 1], label=legend_label(name), **style)
        axes.hlines(y, end["relative_spawning_q05"], end["relative_spawning_q95"], style["color"], linewidth=0.7)
        axes.vlines(x, end["relative_f_q05"], end["relative_f_q95"], style["color"], linewidth=0.7)
    axes.set(xlabel="Spawning output over that at MSY", ylabel="F over F at MSY", xlim=(0, right), ylim=(0, top))
    figure.legend(loc="outside upper center", ncols=5)
