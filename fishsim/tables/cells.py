"""One column on its way to being read, with what has been found wrong in it."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.errors import Problem
from fishsim.core.table_source import DecimalMark
from fishsim.core.wording import count, visible
from fishsim.tables.grid import TEXT, flags, from_values

MOST_SHOWN = 5
"""Faults of one sort that are listed for a column. The rest are counted."""

NO_TEXT = ("", "NA", "N/A", "n/a", "#N/A")
NO_VALUE = (*NO_TEXT, "na", "NaN", "nan", "NULL", "null")
_PADDING = " \t\r\n\0\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


@dataclass
class Cells:
    header: str
    values: pa.Array
    rows: np.ndarray
    stored_numbers: np.ndarray | None = None
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    fits: dict[DecimalMark, np.ndarray] = field(default_factory=dict)
    """Kept for the reader of numbers, which needs it twice."""

    def __post_init__(self) -> None:
        self.refused = np.zeros(len(self.rows), dtype=bool)

    @property
    def is_numeric(self) -> bool:
        kind = self.values.type
        return pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)

    @property
    def is_dated(self) -> bool:
        return pa.types.is_timestamp(self.values.type) or pa.types.is_date(self.values.type)

    @cached_property
    def text(self) -> pa.Array:
        """Every cell as text with no space around it. An empty cell is ''."""
        values = self.values
        if pa.types.is_integer(values.type):
            values = values.cast(TEXT)
        elif values.type not in (TEXT, pa.string()):
            values, _ = from_values(values.to_pylist())
        return pc.utf8_trim((values.fill_null("") if values.null_count else values).cast(TEXT), _PADDING)

    def among(self, spellings: tuple[str, ...]) -> np.ndarray:
        return flags(pc.is_in(self.text, pa.array(spellings, TEXT)))

    def refuse(self, bad: np.ndarray, need: str | Callable[[str], str], most: int = MOST_SHOWN) -> None:
        """Reports these cells, unless they have been reported already. `need` follows "found 'x', but"."""
        if not (positions := np.flatnonzero(bad & ~self.refused)).size:
            return
        self.refused |= bad
        for position in positions[:most]:
            value = self.shown(position)
            found = f"'{value}'" if value else "an empty cell"
            message = f"found {found}, but {need if isinstance(need, str) else need(value)}"
            self.problems.append(Problem(message, place=f"row {self.rows[position]}, column '{self.header}'"))
        if len(positions) > most:
            more = f"the same goes for {count(len(positions) - most, 'more row')}"
            self.problems.append(Problem(more, place=f"column '{self.header}'"))

    def note(self, message: str) -> None:
        """A warning for the run. It goes into the report, so it must quote no cell."""
        self.notes.append(f"column '{self.header}' {message}.")

    def shown(self, position: int) -> str:
        text = Cells(self.header, self.values.slice(position, 1), self.rows[:1]).text[0].as_py()
        return visible(text if len(text) <= 60 else f"{text[:56]} ...").replace("\n", "\\n")


def normalized(text: pa.Array, form: Literal["NFC", "NFKC"]) -> pa.Array:
    """Unicode's normal form, worked out only for the cells that are not ASCII."""
    foreign = pc.invert(pc.string_is_ascii(text))
    if not foreign.true_count:
        return text
    changed = [unicodedata.normalize(form, cell) for cell in text.filter(foreign).to_pylist()]
    return pc.replace_with_mask(text, foreign, pa.array(changed, TEXT))
