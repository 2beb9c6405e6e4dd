"""Lays a table out within the terminal's width: text wraps, numbers never do, and what is left over goes below."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fishsim.core.wording import visible
from fishsim.report.formatting import Shown

_AFTER_DOT = re.compile(r"(?<=\w\.)(?=[a-z]\w)")
_GAP = 2
_NARROWEST_TEXT = 16


def print_table(output: Console, columns: Sequence[Shown], keys: int = 1) -> None:
    """The first `keys` columns tell the rows apart, so each piece of a table that is too wide repeats them."""
    for index, piece in enumerate(split_to_fit(columns, keys, output.width)):
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for column, width in zip(piece, _widths(piece, output.width), strict=True):
            heading = Text(_heading(column, width))
            table.add_column(heading, justify="right" if column.numeric else "left", overflow="fold", width=width)
        for row in zip(*(column.cells for column in piece), strict=True):
            table.add_row(*map(Text, row))
        if index:
            output.print()
        output.print(table, crop=False)


def split_to_fit(columns: Sequence[Shown], keys: int, room: int) -> Iterator[list[Shown]]:
    """Pieces of at most `room` characters. Each starts with the key columns, or as many as take half the room."""
    while keys > 1 and least_width(columns[:keys]) > room / 2:
        keys -= 1
    piece = list(columns[:keys])
    for column in columns[keys:]:
        if len(piece) > keys and least_width([*piece, column]) > room:
            yield piece
            piece = list(columns[:keys])
        piece.append(column)
    yield piece


def least_width(columns: Sequence[Shown]) -> int:
    return sum(_least(column) + _GAP for column in columns) - _GAP


def _widest(column: Shown) -> int:
    return max(map(cell_len, column.cells), default=0)


def _least(column: Shown) -> int:
    words = [*_AFTER_DOT.sub(" ", visible(column.heading)).split(), *f"({column.unit})".split()]
    return max(_widest(column) if column.numeric else min(_widest(column), _NARROWEST_TEXT), *map(cell_len, words))


def _widths(columns: Sequence[Shown], room: int) -> list[int]:
    """Spare room goes to the cells that would wrap, those nearest to fitting first, and then to the headings."""
    widths = [_least(column) for column in columns]
    spare = room - sum(widths) - _GAP * (len(columns) - 1)
    headings = [max(len(one.unit) + 2, min(len(one.heading), _NARROWEST_TEXT)) for one in columns]
    for wanted in ([_widest(one) for one in columns], headings):
        while spare > 0 and (short := [index for index, width in enumerate(widths) if width < wanted[index]]):
            widths[min(short, key=lambda index: wanted[index] - widths[index])] += 1
            spare -= 1
    return widths


def _heading(column: Shown, width: int) -> str:
    """A dotted key breaks after its dots."""
    heading = visible(column.heading)
    heading = heading if len(heading) <= width else _AFTER_DOT.sub(" ", heading)
    return "\n".join([*textwrap.wrap(heading, width), *([f"({column.unit})"] if column.unit else [])])
