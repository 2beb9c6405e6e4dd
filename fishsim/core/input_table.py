"""An input table that has been read and checked."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.errors import Problem
from fishsim.core.table_source import TableSource

SHOWN_ROWS = 3
"""Rows that `Table.reading` gives from each end of a table."""


@dataclass(frozen=True)
class Origin:
    """What the reader did to a file's rows and columns to make a table of them."""

    rows_kept: int
    """Rows of data that passed `where` and `except`."""
    rows_left_out: int = 0
    rows_summed: int = 0
    """Kept rows that were added to another."""
    cells_withheld: int = 0
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each column: the headers that it came `from`, the unit that it was `read_as`, and its own `unit`."""


@dataclass(frozen=True, eq=False)
class Table:
    """An input table that has been read and checked. It carries its rows, so a worker needs no access to the file.

    An experiment gets one for each key that a `TableSpec` declares, and reads its `frame`.

    Args:
        contents: The declared columns that the file has, in their declared units, sorted by the table's key.
        rows: For each row of `contents`, the row of the file that it came from, numbered as in a spreadsheet. Of rows
            that were added up, the first.
        source: The file and its options. None for a DataFrame passed from Python.
        file_hash: The SHA-256 of the file's bytes.
        notes: What the reader skipped, doubted or had to decide. They become warnings of the run.
        confidential: Whether the cells must stay out of every message and report.
        origin: What the reader kept, left out, summed and converted. None if the rows were taken as they stood.
    """

    contents: pd.DataFrame
    rows: np.ndarray
    source: TableSource | None
    file_hash: str = ""
    notes: tuple[str, ...] = ()
    confidential: bool = False
    origin: Origin | None = None

    @property
    def frame(self) -> pd.DataFrame:
        """The declared columns that the file has, sorted by the table's key. Changing it leaves the table as it was."""
        return self.contents.copy(deep=False)

    @property
    def name(self) -> str:
        return (self.source.name or self.source.path) if self.source else "DataFrame"

    @cached_property
    def digest(self) -> str:
        """A hash of the values, the same however the file was saved."""
        names = sorted(self.contents.columns)
        row_hashes = pd.util.hash_pandas_object(self.contents[names], index=False).to_numpy()
        return hashlib.sha256(repr(names).encode() + row_hashes.tobytes()).hexdigest()

    def problem(self, message: str, position: int | None = None, column: str = "") -> Problem:
        """A fault in this table, for an experiment's own checks.

        Args:
            message: What is wrong, and the remedy. It must quote no cell of a confidential table.
            position: The row of `frame` that is at fault, from 0. The problem names the file's own row.
            column: The column that is at fault.
        """
        place = self.name
        if position is not None:
            place += f", row {self.rows[position]}"
        if column:
            place += f", column '{column}'"
        return Problem(message, place=place)

    def reading(self) -> dict[str, Any]:
        """What was read, in values that JSON can hold.

        Returns:
            `name`, `confidential` and the counts `rows_kept`, `rows_left_out`, `rows_summed`, `cells_withheld` and
            `rows`, which is the length of `frame`. Unless the table is confidential, also its `options`, its `columns`
            as `Origin` describes them, and `first_rows` and `last_rows`, which are lists of {column: value}.
        """
        origin = self.origin or Origin(rows_kept=len(self.contents))
        counts = {
            "name": self.name,
            "confidential": self.confidential,
            "rows_kept": origin.rows_kept,
            "rows_left_out": origin.rows_left_out,
            "rows_summed": origin.rows_summed,
            "cells_withheld": origin.cells_withheld,
            "rows": len(self.contents),
        }
        if self.confidential:
            return counts
        options = self.source.model_dump(mode="json", exclude_defaults=True) if self.source else {}
        return counts | {
            "options": {name: value for name, value in options.items() if name not in ("path", "name", "sha256")},
            "columns": {name: dict(column) for name, column in origin.columns.items()},
            "first_rows": _records(self.contents[:SHOWN_ROWS]),
            "last_rows": _records(self.contents[SHOWN_ROWS:].tail(SHOWN_ROWS)),
        }


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    days = {name: column.dt.strftime("%Y-%m-%d") for name, column in frame.select_dtypes("datetime").items()}
    return frame.assign(**days).astype(object).where(frame.notna(), None).to_dict("records")


@runtime_checkable
class TableLayout(Protocol):
    """What a config knows of a key that takes a table. `fishsim.tables.TableSpec` adds the reader."""

    columns: tuple[Column, ...]
    confidential: bool

    def read(self, given: Any, earlier: Mapping[str, Any] | None = None) -> Table: ...
