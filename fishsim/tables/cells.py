"""One column on its way to being read, with what has been found wrong in it."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.errors import Problem
from fishsim.core.table_source import DecimalMark
from fishsim.core.wording import count, listing, visible

TEXT = pa.large_string()
MOST_SHOWN = 5
"""Faults of one sort that are listed for a column. The rest are counted."""

_PADDING = " \t\r\n\0\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


class Stored(NamedTuple):
    """A column as its file holds it."""

    values: pa.Array
    numbers: np.ndarray | None = None
    """Of a column of text: the cells that the file holds as numbers, so that no locale applies to them."""


@dataclass
class Cells:
    headers: Sequence[str]
    """Several, if columns of the file lie end to end here: all of the first, then all of the second."""
    values: pa.Array
    rows: np.ndarray
    stored_numbers: np.ndarray | None = None
    confidential: bool = False
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    fits: dict[DecimalMark, np.ndarray] = field(default_factory=dict)
    """Kept for the reader of numbers, which needs it twice."""

    def __post_init__(self) -> None:
        self.refused = np.zeros(len(self.rows), dtype=bool)

    @property
    def is_numeric(self) -> bool:
        return is_numeric(self.values)

    @property
    def is_dated(self) -> bool:
        return pa.types.is_timestamp(self.values.type) or pa.types.is_date(self.values.type)

    @cached_property
    def text(self) -> pa.Array:
        """The text to read. A step may respell it, while messages still show `values`."""
        return text_of(self.values)

    @property
    def called(self) -> str:
        quoted = [f"'{header}'" for header in self.headers]
        if len(quoted) > 4:
            return f"columns {quoted[0]} to {quoted[-1]}"
        return f"column{'s' * (len(quoted) > 1)} {listing(quoted)}"

    def among(self, spellings: tuple[str, ...]) -> np.ndarray:
        return flags(pc.is_in(self.text, pa.array(spellings, TEXT)))

    def place(self, position: int) -> str:
        header = self.headers[position * len(self.headers) // len(self.rows)]
        return f"row {self.rows[position]}, column '{header}'"

    def shown(self, position: int) -> str:
        """A cell, for a message. Every cell that a message quotes comes through here, and no confidential one does."""
        text = text_of(self.values.slice(position, 1))[0].as_py()
        if not text:
            return "an empty cell"
        if self.confidential:
            return "a confidential value"
        shortened = text if len(text) <= 60 else f"{text[:56]} ..."
        return "'" + visible(shortened).replace("\n", "\\n") + "'"

    def refuse(self, bad: np.ndarray, need: str | Callable[[str], str], most: int = MOST_SHOWN) -> None:
        """Reports these cells, unless they have been reported already.

        `need` follows "found 'x', but". A function is given the cell, or '' if that is confidential.
        """
        positions = np.flatnonzero(bad & ~self.refused)
        self.refused |= bad
        for position in positions[:most]:
            cell = "" if self.confidential else self.text[position].as_py()
            wording = need if isinstance(need, str) else need(cell)
            self.problems.append(Problem(f"found {self.shown(position)}, but {wording}", place=self.place(position)))
        if len(positions) > most:
            more = f"the same goes for {count(len(positions) - most, 'more row')}"
            self.problems.append(Problem(more, place=self.called))

    def note(self, message: str) -> None:
        """A warning for the run. It goes into the report, so it must quote no cell."""
        self.notes.append(f"{self.called} {message}.")


def is_numeric(values: pa.Array) -> bool:
    return pa.types.is_integer(values.type) or pa.types.is_floating(values.type) or pa.types.is_decimal(values.type)


def text_of(values: pa.Array) -> pa.Array:
    """Every cell as text with no space around it. An empty cell is ''."""
    if pa.types.is_integer(values.type) or values.type == pa.date32():
        values = values.cast(TEXT)
    elif values.type not in (TEXT, pa.string()):
        values = from_values(values.to_pylist()).values
    if values.null_count:
        values = values.fill_null("")
    return pc.utf8_trim(values.cast(TEXT), _PADDING)


def as_text(value: Any) -> str:
    """A Python value, spelt so that it reads back exactly."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float):
        if np.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else repr(float(value))
    return value.isoformat() if isinstance(value, date) else str(value)


def from_values(values: Sequence[Any] | np.ndarray) -> Stored:
    """Python values of mixed types as text. Each type is converted whole, which a million cells need."""
    objects = np.fromiter(values, dtype=object, count=len(values))
    codes, types = pd.factorize(np.fromiter(map(type, objects), dtype=object, count=len(objects)))
    text = pa.nulls(len(objects), TEXT)
    numbers = np.zeros(len(objects), dtype=bool)
    for code, kind in enumerate(types):
        these = codes == code
        spelt = _spelt(objects[these], kind)
        text = pc.replace_with_mask(text, these, spelt)
        if issubclass(kind, float | int | np.number | Decimal) and kind is not bool:
            numbers[these] = flags(pc.not_equal(spelt, ""))
    return Stored(text, numbers)


def _spelt(objects: np.ndarray, kind: type) -> pa.Array:
    if kind is str:
        return pa.array(objects, TEXT)
    if kind is date:
        return pa.array(objects, pa.date32()).cast(TEXT)
    if kind is float and (np.abs(floats := objects.astype(float)) < 1e10).all():  # Arrow gives larger ones an exponent
        return pa.array(floats + 0.0).cast(TEXT)
    return pa.array([as_text(value) for value in objects], TEXT)


def flags(mask: pa.Array) -> np.ndarray:
    return mask.to_numpy(zero_copy_only=False)


def matching(text: pa.Array, pattern: str) -> np.ndarray:
    return flags(pc.match_substring_regex(text, pattern))


def normalized(text: pa.Array, form: Literal["NFC", "NFKC"]) -> pa.Array:
    """Unicode's normal form, worked out only for the cells that are not ASCII."""
    foreign = pc.invert(pc.string_is_ascii(text))
    if not foreign.true_count:
        return text
    changed = [unicodedata.normalize(form, cell) for cell in text.filter(foreign).to_pylist()]
    return pc.replace_with_mask(text, foreign, pa.array(changed, TEXT))


def row_list(rows: Sequence[int] | np.ndarray) -> str:
    """'row 3', 'rows 3 and 5' or 'rows 3 to 9'."""
    rows = np.unique(rows)
    if len(rows) == 1:
        return f"row {rows[0]}"
    if len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1:
        return f"rows {rows[0]} to {rows[-1]}"
    return f"rows {listing(rows, 5)}"
