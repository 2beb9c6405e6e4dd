"""The figures of robust_msy."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishsim.experiments.robust_msy.outputs import LABELS
from fishsim.experiments.robust_msy.yields import percent
from fishsim.plugin import BLACK, BLUE, GREEN, GREY, ORANGE, VERMILION, Frames, Plot, band, small_multiples

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_SERIES = 24
_F_LABEL = "F of adult females (per year)"
_STOCK = {
    "recruits": "Recruits\n(millions)",
    "female_adults": "Adult females\n(millions)",
    "f_female": "Female F\n(per year)",
}


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    tables = {name: summary[name] for name in summary if len(summary[name])}
    yield Plot(
        "robust_reference_points",
        "Robust MSY and F by level of precaution",
        "The lowest MSY that cannot be rejected, and the F that yields it under the best fit, as in Figure 3 of "
        "Wilberg et al. A level that failed is a cross on the axis and a gap in the line.",
        partial(_reference_points, tables),
        5.2,
    )
    if "yield_curves" in tables:
        yield Plot(
            "yield_curves",
            "Sustainable yield",
            "Equilibrium catch against F. Each point is a level's robust MSY and F, on the best fit's curve. Any lower "
            "curve is that of the level's pessimistic parameters, and peaks at the same height as its point.",
            partial(_yield_curves, tables),
        )
    if "closed_loop" in tables:
        yield Plot(
            "closed_loop",
            "The robust F and the robust MSY, each applied every year",
            "The stock is projected with random recruitment and uncertain parameters. A constant F takes less when "
            "the stock is low, and a quota does not. Bands are two Monte Carlo standard errors.",
            partial(_closed_loop, tables["closed_loop"]),
            5.2,
        )
    if "fits" not in tables:
        return
    if tables["status"]["relative_f"].notna().any():
        yield Plot(
            "kobe",
            "Stock status (Kobe plot)",
            "Each year against the best fit's reference points. Green: neither overfishing nor too few females; red: "
            "both. The bars are two standard errors of the last year's F and abundance, not of the reference points.",
            partial(_kobe, tables["status"]),
            4.6,
        )
    failed = "" if tables["diagnostics"]["converged"].iloc[0] else ", from a fit that failed"
    yield Plot(
        "stock",
        f"The stock by year{failed}",
        "The fit to all the data, in a band of two standard errors on the log scale. Thin lines, ending in a point, "
        "are the fits to fewer years, if there are any.",
        partial(_stock, tables),
        5.6,
    )
    shown = min(len(tables["series"]), _MOST_SERIES)
    height = 0.8 + 1.45 * math.ceil(shown / 3)
    only = f" Only the first {_MOST_SERIES} series are drawn." if len(tables["series"]) > shown else ""
    caption = "Points are the data and lines the model. Catches are in millions; each survey is in its own unit."
    yield Plot("fits", "Fits to the surveys and the catch", caption + only, partial(_fits, tables["fits"]), height)
    caption = "Observed less expected, in SDs. Look for long runs, and for more than 1 in 20 beyond the dotted lines."
    yield Plot("residuals", "Residuals", caption + only, partial(_residuals, tables["fits"]), height)


def _reference_points(tables: Frames, figure: Figure) -> None:
    points, profiled = tables["reference_points"], "diagnostics" in tables
    level, failed = 100 * points["precaution"], ~points["converged"]
    top, bottom = figure.subplots(2, sharex=True)
    for axes, name, label in ((top, "msy", "Robust MSY (millions a year)"), (bottom, "f", "Robust F (per year)")):
        axes.plot(level, points[name], ".-", label="Profile likelihood" if profiled else "Lognormal")
        if profiled:
            axes.plot(level, points[f"{name}_lognormal"], "--", color=ORANGE, linewidth=1.2, label="Lognormal")
        if failed.any():
            axes.plot(level[failed], 0 * level[failed], "x", color=VERMILION, clip_on=False, label="Failed")
        axes.set(ylabel=label, xlim=(0, 100))
    if "omega_path" in tables:
        path = tables["omega_path"]
        top.plot(
            100 * path["precaution"], path["msy"], "o", color=BLACK, fillstyle="none", markersize=7, label="ω path"
        )
    if "target" in tables:
        bottom.axhline(tables["target"]["f"].iloc[0], color=GREY, linestyle=":", label="Target F")
    for axes in (top, bottom):
        axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
        axes.legend(loc="best")
    bottom.set_xlabel("Precaution (%)")
    figure.align_ylabels()


def _yield_curves(tables: Frames, figure: Figure) -> None:
    axes, points = figure.subplots(), tables["reference_points"].set_index("precaution")
    for (level, curve), style in zip(
        tables["yield_curves"].groupby("precaution"), ("-", "--", "-.", ":"), strict=False
    ):
        label = f"{percent(level)} precaution" if level else "Best fit"
        (line,) = axes.plot(curve["f"], curve["catch"], style, label=label)
        if level in points.index:
            axes.plot(*points.loc[level, ["f", "msy"]], "o", color=line.get_color(), markersize=7, zorder=3)
    if "diagnostics" not in tables:
        axes.plot(points["f"], points["msy"], "o", color=VERMILION, label="Levels of precaution", zorder=4)
    axes.set(xlabel=_F_LABEL, ylabel="Sustainable yield (millions a year)", xlim=(0, None))
    axes.set_ylim(0, 1.2 * tables["yield_curves"]["catch"].max())
    axes.legend(loc="upper center", ncols=4, columnspacing=1)


def _closed_loop(projected: pd.DataFrame, figure: Figure) -> None:
    top, bottom = figure.subplots(2, sharex=True)
    for (rule, rows), line in zip(projected.groupby("rule"), ("-", "--"), strict=True):
        for axes, name, scale in ((top, "mean_catch", 1), (bottom, "collapse_probability", 100)):
            mean, error = scale * rows[name], 2 * scale * rows[f"{name}_se"]
            level = 100 * rows["precaution"]
            band(axes, level, mean, mean - error, mean + error, LABELS[rule], marker=".", linestyle=line)
    top.set(ylabel="Mean catch (millions a year)", ylim=(0, 1.08 * top.get_ylim()[1]))
    bottom.set(ylabel="Chance of collapse (%)", xlabel="Precaution (%)", xlim=(0, 100), ylim=(-4, 104))
    bottom.legend(loc="best")
    figure.align_ylabels()


def _kobe(status: pd.DataFrame, figure: Figure) -> None:
    axes, last = figure.subplots(), status.iloc[-1]
    females, f = status["relative_females"], status["relative_f"]
    axes.plot(females, f, color=GREY, linewidth=0.8)
    dots = axes.scatter(females, f, c=status["year"], s=24, zorder=3)
    x, y = last["relative_females"], last["relative_f"]
    x_error = 2 * x * last["female_adults_se"] / last["female_adults"]
    y_error = 2 * y * last["f_female_se"] / last["f_female"]
    axes.errorbar(x, y, y_error, x_error, "o", color=BLACK, linewidth=1, label=f"{last['year']:.0f}", zorder=4)
    right, top = max(2, axes.get_xlim()[1]), max(2, axes.get_ylim()[1])
    quadrants = ((0, 1, 1, top, VERMILION), (1, right, 0, 1, GREEN), (0, 1, 0, 1, ORANGE), (1, right, 1, top, ORANGE))
    for left, end, low, high, colour in quadrants:
        axes.fill_between([left, end], low, high, color=colour, alpha=0.1 if colour == ORANGE else 0.25, linewidth=0)
    axes.set(
        xlabel="Adult females over their number at MSY", ylabel="Female F over F_MSY", xlim=(0, right), ylim=(0, top)
    )
    axes.legend(loc="upper right")
    figure.colorbar(dots, label="Year").ax.locator_params(axis="y", integer=True)


def _stock(tables: Frames, figure: Figure) -> None:
    status, panels = tables["status"], figure.subplots(len(_STOCK), sharex=True)
    peels = tables["retrospective"].groupby("last_year") if "retrospective" in tables else ()
    rho = tables["mohns_rho"].set_index("quantity")["rho"] if "mohns_rho" in tables else {}
    for axes, (name, label) in zip(panels, _STOCK.items(), strict=True):
        spread = np.exp((2 * status[f"{name}_se"] / status[name]).clip(upper=10))
        band(axes, status["year"], status[name], status[name] / spread, status[name] * spread, color=BLUE, zorder=3)
        for _, peel in peels:
            axes.plot(peel["year"], peel[name], "o-", color=VERMILION, linewidth=0.7, markevery=[-1])
        axes.set(ylabel=label, ylim=(0, min(axes.get_ylim()[1], 3 * status[name].max())))
        if name in rho:
            axes.set_title(f"Mohn's rho {rho[name]:+.3f}".replace("-", "−"), loc="right")
    panels[-1].set_xlabel("Year")
    panels[-1].locator_params(axis="x", integer=True)
    figure.align_ylabels()


def _panels(fits: pd.DataFrame, figure: Figure) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """One to a series. A missing year is a row of NaN, which breaks the line."""
    years = pd.RangeIndex(fits["year"].min(), fits["year"].max() + 1)
    groups = list(fits.groupby("series", sort=False))[:_MOST_SERIES]
    for axes, (name, rows) in small_multiples(figure, groups):
        title = textwrap.fill(name, 22, max_lines=2, placeholder="…")
        axes.set(title=title, xlim=(years[0] - 1, years[-1] + 1))
        axes.locator_params(nbins=4)
        axes.locator_params(axis="x", integer=True, nbins=3)
        yield axes, rows.set_index("year").reindex(years)
    figure.supxlabel("Year")


def _fits(fits: pd.DataFrame, figure: Figure) -> None:
    for axes, rows in _panels(fits, figure):
        axes.plot(rows["observed"], ".", color=BLACK)
        axes.plot(rows["expected"], "_-", color=BLUE, linewidth=1.2, markersize=2)
        axes.set_ylim(0, None)
    figure.supylabel("Index or catch")


def _residuals(fits: pd.DataFrame, figure: Figure) -> None:
    reach = 1.05 * max(3, fits["residual"].abs().max())
    for axes, rows in _panels(fits, figure):
        colours = np.where(rows["residual"] > 0, BLUE, VERMILION)
        axes.vlines(rows.index, 0, rows["residual"], colors=list(colours), linewidth=3)
        for limit in (-2, 2):
            axes.axhline(limit, color=GREY, linestyle=":", linewidth=1)
        axes.set_ylim(-reach, reach)
    figure.supylabel("Residual (SDs)")
