"""The figures of dbsra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fishsim.experiments.dbsra.outputs import ESTIMATES, PRIORS
from fishsim.plugin import BLACK, BLUE, GREY, Column, Frames, Plot, band, in_batches

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def figures(summary: Frames, results: Frames) -> Iterator[Plot]:
    draws = next(in_batches(results, "draws"))
    left_out = "The outermost 0.1% of draws at each end are not drawn."
    if len(draws) < summary["outcomes"]["draws"].sum():
        left_out += f" The bars count the first {len(draws):,} draws."
    yield Plot(
        "estimates",
        "Overfishing limit, MSY and the size of the stock",
        f"The accepted draws. Solid lines are medians, and dashed lines the 2.5% and 97.5% points. {left_out}",
        partial(_estimates, draws, summary["quantities"].set_index("quantity")),
        4.6,
    )
    yield Plot(
        "priors_and_posteriors",
        "Priors and posteriors",
        f"All draws (the prior) and those accepted (the posterior): the gap is what the catches rule out. {left_out}",
        partial(_priors_and_posteriors, draws),
        4.8,
    )
    yield Plot(
        "stock",
        "Catch and the stock",
        "Lines are medians of the accepted draws, at the start of the year; bands hold 95% of them.",
        partial(_stock, summary["years"]),
        6.0,
    )


def _histograms(figure: Figure, draws: pd.DataFrame, columns: Sequence[Column]) -> Iterator[tuple[Axes, str, list]]:
    """A labelled panel for each column, with the column's name and its bins."""
    for axes, column in zip(figure.subplots(2, 2).flat, columns, strict=True):
        low, high = draws[column.name].quantile([0.001, 0.999])
        margin = 0.1 * high if np.isclose(low, high) else 0  # a fixed value is one narrow bar
        axes.set(xlabel=column.title + (f" ({column.unit})" if column.unit else ""), ylabel="Draws")
        axes.locator_params(nbins=4)
        yield axes, column.name, list(np.linspace(low - margin, high + margin, 42))


def _estimates(draws: pd.DataFrame, quantities: pd.DataFrame, figure: Figure) -> None:
    for axes, name, bins in _histograms(figure, draws, [column for column in ESTIMATES if column.name != "bmsy"]):
        axes.hist(draws[name].dropna(), bins, color=BLUE, alpha=0.6)
        for point, line in {"q025": "--", "median": "-", "q975": "--"}.items():
            axes.axvline(quantities.loc[name, point], color=BLACK, linestyle=line, linewidth=1)


def _priors_and_posteriors(draws: pd.DataFrame, figure: Figure) -> None:
    for axes, name, bins in _histograms(figure, draws, PRIORS):
        axes.hist(draws.loc[draws["outcome"] == "accepted", name], bins, color=BLUE, alpha=0.6, label="Accepted")
        axes.hist(draws[name], bins, histtype="step", color=BLACK, label="All draws")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper left", ncols=2)


def _stock(years: pd.DataFrame, figure: Figure) -> None:
    catch, *panels = figure.subplots(3, sharex=True)
    catch.bar(years["year"], years["catch"].fillna(0), 1, color=GREY)
    catch.set_ylabel("Catch (t)")
    for axes, name, label in zip(panels, ("biomass", "depletion"), ("Biomass (t)", "Share of unfished"), strict=True):
        band(axes, years["year"], *(years[f"{name}_{point}"] for point in ("median", "q025", "q975")))
        axes.set(ylabel=label, ylim=(0, None))
    panels[-1].set_xlabel("Year")
    panels[-1].locator_params(axis="x", integer=True)
    figure.align_ylabels()
