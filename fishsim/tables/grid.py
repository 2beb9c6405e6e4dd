"""What every file format is read into: a header and columns of cells, with no meaning given to them yet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.tables.cells import Cells, Stored, flags, is_numeric, text_of
from fishsim.tables.vocabulary import folded

SAMPLED_ROWS = 500
"""Cells that are looked at to tell what an undeclared column holds."""


@dataclass(frozen=True)
class Header:
    """The rows that name the columns. A column answers to its cell in any one of them, or to several run together."""

    layers: Sequence[Sequence[str]]
    """The rows from the top, all of one width, with a group's name repeated over each of its columns."""
    main: int = 0
    """The layer that was found first, whose names win over those of the others."""
    quotable: Mapping[str, str] | None = None
    """Of a confidential table: the names that the config itself gives, by their folded form. No other is shown."""

    @cached_property
    def names(self) -> list[str]:
        """Each column's cells run together, as in 'North Tonnes'. For messages, use `shown`."""
        return [_joined(cells) for cells in zip(*self.layers, strict=True)]

    @cached_property
    def _aliases(self) -> list[set[str]]:
        depth = len(self.layers)
        spans = [slice(first, end) for first in range(depth) for end in range(first + 1, depth + 1)]
        return [{folded(_joined(cells[span])) for span in spans} - {""} for cells in zip(*self.layers, strict=True)]

    def find(self, name: str) -> list[int]:
        """The columns that answer to a name. The very spelling wins over one in other capitals."""
        for spell in (str.strip, folded):
            for row in (self.names, self.layers[self.main]):
                if found := [place for place, cell in enumerate(row) if cell and spell(cell) == spell(name)]:
                    return found
        return [place for place, aliases in enumerate(self._aliases) if folded(name) in aliases]

    def shown(self, place: int) -> str:
        """What a message may call a column. In a file with no header, the 'header' is somebody's record."""
        if self.quotable is None:
            return self.names[place]
        known = sorted(self._aliases[place].intersection(self.quotable))
        return self.quotable[known[0]] if known else f"#{place + 1}"


def _joined(cells: Sequence[str]) -> str:
    filled = (" ".join(cell.split()) for cell in cells if cell.strip())
    return " ".join(dict.fromkeys(filled))


@dataclass(frozen=True)
class Grid:
    header: Header
    rows: np.ndarray
    """Each row's number as a spreadsheet would show it."""
    load: Callable[[int, np.ndarray | None], Stored]
    """Gives a column, or some positions of it. Most columns of a file are never asked for."""
    point_is_usual: bool = True
    """Whether the format makes 1.234 a fraction, as long as no column shows a decimal comma."""
    notes: tuple[str, ...] = ()
    margins: str = ""
    """The titles and footnotes, which may name a unit."""
    positions: np.ndarray | None = None
    """Which of the rows that `load` knows are left; None for all."""

    @property
    def places(self) -> range:
        return range(len(self.header.names))

    @property
    def confidential(self) -> bool:
        return self.header.quotable is not None

    def column(self, place: int) -> Stored:
        return self.load(place, self.positions)

    def text(self, place: int) -> pa.Array:
        return text_of(self.column(place).values)

    def distinct(self, place: int) -> tuple[list[str], np.ndarray]:
        """A column's different texts, in the order in which they first come, and for each row which it has."""
        values = self.column(place).values
        if pa.types.is_nested(values.type) or pa.types.is_null(values.type):
            values = text_of(values)
        raw = values.dictionary_encode(null_encoding="encode")
        trimmed = text_of(raw.dictionary).dictionary_encode()
        return trimmed.dictionary.to_pylist(), trimmed.indices.to_numpy()[raw.indices.to_numpy()]

    def sample(self, place: int) -> list[str]:
        """Filled cells from all along a column."""
        step = max(1, len(self.rows) // SAMPLED_ROWS)
        spread = self.take(np.arange(0, len(self.rows), step))
        return [cell for cell in spread.text(place).to_pylist() if cell]

    def cells(self, places: Sequence[int]) -> Cells:
        """Columns end to end, so that they are read as one."""
        headers = [self.header.shown(place) for place in places]
        columns = [self.column(place) for place in places]
        if len(columns) == 1:
            return Cells(headers, columns[0].values, self.rows, columns[0].numbers, self.confidential)
        texts = [text_of(column.values) for column in columns]
        numbers = [_stored_numbers(column, text) for column, text in zip(columns, texts, strict=True)]
        rows = np.tile(self.rows, len(places))
        return Cells(headers, pa.concat_arrays(texts), rows, np.concatenate(numbers), self.confidential)

    def take(self, positions: np.ndarray) -> Self:
        known = positions if self.positions is None else self.positions[positions]
        return replace(self, rows=self.rows[positions], positions=known)

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))


def _stored_numbers(column: Stored, text: pa.Array) -> np.ndarray:
    if is_numeric(column.values):
        return flags(pc.not_equal(text, ""))
    return np.zeros(len(text), dtype=bool) if column.numbers is None else column.numbers


def taken(values: pa.Array, positions: np.ndarray | None) -> pa.Array:
    return values if positions is None else values.take(positions)
