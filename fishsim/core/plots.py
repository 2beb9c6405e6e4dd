"""What an experiment needs to describe a figure. The report applies the style, and saves it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Item = TypeVar("Item")

# Okabe and Ito's palette, which colour-blind readers can tell apart. "C0", "C1", ... give the same colours in turn.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, BLACK = PALETTE = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#000000",
)
GREY = "#777777"


@dataclass(frozen=True)
class Plot:
    name: str
    """The file's name, without an ending: lower-case letters, digits and underscores, never a user's text."""
    title: str
    caption: str
    """What is drawn, including what the bands or bars mean."""
    draw: Callable[[Figure], object]
    """Draws on an empty figure with constrained layout. Text shows as typed: use Unicode, not $mathtext$."""
    height: float = 3.8
    """Inches. Every figure is 7 wide."""


def band(axes: Axes, x: Any, middle: Any, low: Any, high: Any, label: str = "", **style: Any) -> None:
    """Draws on `axes` the line `middle`, inside an interval shaded from `low` to `high`.

    Each has one value for each `x`, and breaks where an evenly spaced `x` has a gap. `label` is for the legend.
    """
    x, middle, low, high = with_gaps(x, middle, low, high)
    known = np.pad(~np.isnan(middle), 1)
    alone = known[1:-1] & ~known[:-2] & ~known[2:]  # a point between two gaps has no line to show it
    (line,) = axes.plot(x, middle, label=legend_label(label), **style)
    axes.fill_between(x, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    if alone.any():
        axes.plot(x[alone], middle[alone], ".", color=line.get_color())
        axes.vlines(x[alone], low[alone], high[alone], color=line.get_color(), alpha=0.3)


def with_gaps(x: Any, *columns: Any) -> list[np.ndarray]:
    """`x` and the columns, with a NaN in each column wherever `x` skips a step, so that a line breaks there.

    Args:
        x: Rising numbers or dates. Unless two thirds of its steps are the usual one, it is taken to have no gaps.
        columns: Values at each `x`.
    """
    x = np.asarray(x)
    gaps = np.array([], dtype=int)
    if x.dtype.kind in "iufM" and len(x) > 2:
        steps = np.diff(x).astype(float)
        usual = np.median(steps)
        if steps.min() > 0.75 * usual > 0 and np.mean(steps < 1.1 * usual) >= 2 / 3:
            gaps = np.flatnonzero(steps > 1.5 * usual)
    filled = (np.broadcast_to(np.asarray(column, dtype=float), x.shape) for column in columns)
    return [np.insert(x, gaps + 1, x[gaps]), *(np.insert(column, gaps + 1, np.nan) for column in filled)]


def small_multiples(figure: Figure, items: Iterable[Item], across: int = 3) -> list[tuple[Axes, Item]]:
    """A panel for each item, in rows.

    Args:
        figure: The empty figure.
        items: What each panel will show.
        across: Panels in a row.
    """
    listed = list(items)
    across = min(across, len(listed))
    return [(figure.add_subplot(-(-len(listed) // across), across, at), item) for at, item in enumerate(listed, 1)]


def legend_label(name: object) -> str:
    """A user's name as a legend label: matplotlib would hide one that starts with an underscore.

    Args:
        name: The name to show.
    """
    return f" {name}" if str(name).startswith("_") else str(name)
