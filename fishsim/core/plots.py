"""What an experiment needs to describe a figure. The report applies the style, and saves it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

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
    """A line inside its shaded interval."""
    (line,) = axes.plot(x, middle, label=legend_label(label), **style)
    axes.fill_between(x, low, high, color=line.get_color(), alpha=0.2, linewidth=0)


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
