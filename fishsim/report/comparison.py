"""Figures that compare the cells of a sweep: a line over one key, a line for each case, or a heat map over two keys."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from fishsim.core.columns import Column
from fishsim.core.plots import GREY, PALETTE, VERMILION, Plot, legend_label
from fishsim.core.wording import compact, listing
from fishsim.report.labels import Labels

_MOST_TICKS = 12
_MOST_NUMBERED_CELLS = 64
_MOST_CROSSINGS = 3


def comparison_plots(
    cells: pd.DataFrame, declared: Sequence[Column], swept_count: int, has_cases: bool, labels: Labels
) -> Iterator[Plot]:
    """One figure for each headline number. `declared` runs: cell, the swept keys, the headline, then text."""
    keys = [replace(key, heading=labels.heading(key.title)) for key in declared[1 : 1 + swept_count]]
    varied = [key for key in keys if cells[key.name].nunique() > 1] or keys[:1]
    drawn, held = varied[:2], varied[2:]
    for key in held:
        cells = cells[cells[key.name] == cells[key.name].iloc[0]]
    cells = cells.drop_duplicates([key.name for key in keys])
    cells = cells.assign(**{key.name: cells[key.name].map(labels.of) for key in keys if key.kind == "text"})
    notes = [f"At {listing(f'{key.title} = {cells[key.name].iloc[0]}' for key in held)}."] if held else []
    doubtful = cells["converged"].eq(False) if "converged" in cells else pd.Series(False, cells.index)
    if doubtful.any():
        notes.append("Cells that did not converge are left out.")

    by_case = has_cases and drawn[0] is keys[0] and cells[keys[0].name].nunique() <= len(PALETTE)
    as_map = len(drawn) == 2 and not by_case
    for column in declared[1 + swept_count :]:
        if not _is_numeric(column) or column.name.endswith("_se"):
            continue
        trusted = cells.assign(**{column.name: cells[column.name].mask(doubtful)})
        if trusted[column.name].isna().all():
            continue
        has_errors = f"{column.name}_se" in cells and not as_map
        bars = ["Bars are two Monte Carlo standard errors either side."] if has_errors else []
        caption = " ".join([f"{column.description}.", *bars, *notes])
        title = f"{column.title}, by {listing(_in_sentence(key.title) for key in drawn)}"
        draw = partial(_heat_map if as_map else _lines, trusted, drawn, column)
        yield Plot(f"sweep_{column.name}", title, caption, draw, 4.4 if as_map else 3.4)


def _is_numeric(column: Column) -> bool:
    return column.kind in ("number", "integer")


def _in_sentence(title: str) -> str:
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def _label(column: Column) -> str:
    return textwrap.fill(column.title + (f" ({column.unit})" if column.unit else ""), 40)


def _name_ticks(axis: Axis, values: Sequence[object], width: int) -> None:
    places = range(0, len(values), math.ceil(len(values) / _MOST_TICKS))
    names = [compact(value, 6) if isinstance(value, int | float) else str(value) for value in values]
    axis.set_ticks(places, [textwrap.fill(names[place], width, max_lines=4, placeholder="…") for place in places])


def _lines(cells: pd.DataFrame, keys: Sequence[Column], column: Column, figure: Figure) -> None:
    """With two keys, the first is the case, and each gets a line."""
    axes, key = figure.subplots(), keys[-1]
    names = cells[key.name].unique().tolist()
    groups = list(cells.groupby(keys[0].name, sort=False)) if len(keys) == 2 else [("", cells)]
    for case, rows in groups:
        rows = rows.sort_values(key.name) if _is_numeric(key) else rows
        x = rows[key.name] if _is_numeric(key) else rows[key.name].map(names.index)
        errors = 2 * rows[f"{column.name}_se"] if f"{column.name}_se" in rows else None
        style = {"marker": "o" if len(rows) < 60 else ".", "linestyle": "-" if _is_numeric(key) else ""}
        axes.errorbar(x, rows[column.name], errors, label=legend_label(case), **style)  # type: ignore[arg-type]
        if _is_numeric(key):
            _mark_crossings(axes, x.to_numpy(float), rows[column.name].to_numpy(float))
    if len(groups) > 1:
        figure.legend(loc="outside upper left", ncols=3)
    if not _is_numeric(key):
        _name_ticks(axes.xaxis, names, max(8, 70 // min(len(names), _MOST_TICKS)))
        axes.set_xlim(-0.5, len(names) - 0.5)
    elif key.kind == "integer":
        axes.locator_params(axis="x", integer=True)
    if column.kind == "integer":
        axes.locator_params(axis="y", integer=True, min_n_ticks=1)
    axes.set(xlabel=_label(key), ylabel=_label(column))


def zero_crossings(x: np.ndarray, y: np.ndarray) -> list[float]:
    """Where the straight line between two neighbours changes sign. None is found across a cell with no value."""
    crossings = []
    signed = np.flatnonzero(y != 0)  # NaN stays in, to part its neighbours
    for before, after in pairwise(signed):
        if y[before] * y[after] < 0:
            between = x[before] + (x[after] - x[before]) * y[before] / (y[before] - y[after])
            crossings.append(float(between if after == before + 1 else x[before + 1]))
    return crossings


def _mark_crossings(axes: Axes, x: np.ndarray, y: np.ndarray) -> None:
    crossings = zero_crossings(x, y)
    if crossings:
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=1)
    for place in crossings if len(crossings) <= _MOST_CROSSINGS else ():  # more than that is noise about zero
        rising = y[x < place][-1] < 0
        axes.plot(place, 0, "D", color="black", markerfacecolor="white", markersize=6)
        side = -1 if rising else 1  # the side on which the line is below zero, and so out of the way
        style: dict[str, Any] = {"textcoords": "offset points", "ha": "right" if rising else "left", "size": 9}
        axes.annotate(f"zero at about {compact(place)}", (place, 0), (6 * side, 5), **style)


def _heat_map(cells: pd.DataFrame, keys: Sequence[Column], column: Column, figure: Figure) -> None:
    axes, (across, up) = figure.subplots(), keys
    grid = cells.pivot(index=up.name, columns=across.name, values=column.name)
    grid = grid.reindex(index=cells[up.name].unique(), columns=cells[across.name].unique())
    values = grid.to_numpy(float)
    image = axes.imshow(values, origin="lower", aspect="auto", interpolation="nearest")
    figure.colorbar(image, label=_label(column))
    _name_ticks(axes.xaxis, grid.columns.tolist(), max(8, 50 // min(grid.shape[1], _MOST_TICKS)))
    _name_ticks(axes.yaxis, grid.index.tolist(), 18)
    axes.set(xlabel=_label(across), ylabel=_label(up))
    axes.grid(False)
    _outline_change_of_sign(axes, values)
    if values.size <= _MOST_NUMBERED_CELLS and grid.shape[1] <= 8:
        middle = np.mean(image.get_clim())
        for (row, place), value in np.ndenumerate(values):
            dark = np.isfinite(value) and value <= middle
            text = "–" if np.isnan(value) else compact(value, 4 if column.kind == "integer" else 3)
            axes.text(place, row, text, ha="center", va="center", size=8, color="white" if dark else "black")


def _outline_change_of_sign(axes: Axes, values: np.ndarray) -> None:
    """A red edge between each two neighbouring cells of opposite sign."""
    rows, places = np.nonzero(values[:, :-1] * values[:, 1:] < 0)
    axes.vlines(places + 0.5, rows - 0.5, rows + 0.5, color=VERMILION, linewidth=2.5)
    below, across = np.nonzero(values[:-1] * values[1:] < 0)
    axes.hlines(below + 0.5, across - 0.5, across + 0.5, color=VERMILION, linewidth=2.5)
    if len(rows) or len(below):
        axes.set_title("The red line is where it crosses zero")
