"""What every file format is read into: a header and columns of cells, with no meaning given to them yet."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from fishsim.core.wording import listing

TEXT = pa.large_string()


@dataclass(frozen=True)
class Grid:
    headers: list[str]
    columns: list[pa.Array]
    rows: np.ndarray
    """Each row's number as a spreadsheet would show it."""
    stored_numbers: dict[int, np.ndarray] = field(default_factory=dict)
    """By the position of a text column: the cells that the file holds as numbers, so that no locale applies."""
    point_is_usual: bool = True
    """Whether the format makes 1.234 a fraction, as long as no column shows a decimal comma."""
    notes: tuple[str, ...] = ()

    def take(self, positions: np.ndarray) -> Self:
        return replace(
            self,
            columns=[column.take(positions) for column in self.columns],
            rows=self.rows[positions],
            stored_numbers={place: stored[positions] for place, stored in self.stored_numbers.items()},
        )

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))


def as_text(value: Any) -> str:
    """A Python value, spelt so that it reads back exactly."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else repr(float(value))
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    return value.isoformat() if isinstance(value, date) else str(value)


def from_values(values: Sequence[Any]) -> tuple[pa.Array, np.ndarray]:
    """Python values of mixed types as text, and which of them were numbers."""
    numbers = [
        isinstance(value, float | int | np.number | Decimal) and not isinstance(value, bool) and value == value
        for value in values
    ]
    return pa.array([as_text(value) for value in values], TEXT), np.array(numbers, dtype=bool)


def flags(mask: pa.Array) -> np.ndarray:
    return mask.to_numpy(zero_copy_only=False)


def row_list(rows: Sequence[int] | np.ndarray) -> str:
    """'row 3', 'rows 3 and 5' or 'rows 3 to 9'. Notes name rows and never quote cells, which may be confidential."""
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        return f"rows {rows[0]} to {rows[-1]}"
    return f"row {rows[0]}" if len(rows) == 1 else f"rows {listing(rows, 5)}"
