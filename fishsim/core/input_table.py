"""An input table that has been read and checked."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.errors import Problem
from fishsim.core.table_source import TableSource


@dataclass(frozen=True, eq=False)
class Table:
    """It carries its rows with it, so a worker needs no access to the file."""

    contents: pd.DataFrame
    rows: np.ndarray
    """The row of the file that each row of the contents came from."""
    source: TableSource | None
    """None for a DataFrame passed from Python."""
    file_hash: str = ""
    notes: tuple[str, ...] = ()
    """What the reader skipped or had to decide. They become warnings of the run."""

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
        cells = pd.util.hash_pandas_object(self.contents[sorted(self.contents.columns)], index=False)
        return hashlib.sha256(repr(sorted(self.contents.columns)).encode() + cells.to_numpy().tobytes()).hexdigest()

    def problem(self, message: str, position: int | None = None, column: str = "") -> Problem:
        """A fault in this table, at a position in `frame` if one is given."""
        row = "" if position is None else f", row {self.rows[position]}"
        return Problem(message, place=f"{self.name}{row}" + (f", column '{column}'" if column else ""))


@runtime_checkable
class TableLayout(Protocol):
    """What a config knows of a key that takes a table. `fishsim.tables.TableSpec` adds the reader."""

    columns: tuple[Column, ...]
    confidential: bool

    def read(self, given: Any, earlier: Mapping[str, Any] | None = None) -> Table: ...
