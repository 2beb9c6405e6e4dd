"""An input file that is no table, such as a model's report, parsed into one."""

import hashlib
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.errors import InputError, Problem
from fishsim.core.input_table import Table
from fishsim.core.table_source import TableSource
from fishsim.core.wording import listing
from fishsim.tables.spec import TableSpec


class ParsedFile(TableSpec):
    """Declares a file with a format of its own: `report: Annotated[Table, ParsedFile(...)]`.

    Once parsed it is a table like any other: it is fingerprinted, frozen into the run folder as Parquet, and sent to
    workers. So the key takes that Parquet file too.

    Args:
        columns: The columns that `parse` returns.
        key: Those that identify a row.
        parse: Turns the file's bytes into rows. It raises InputError, and a problem's `place` may give a line.
        most_bytes: A larger file is refused unread.
    """

    def __init__(
        self, *columns: Column, key: tuple[str, ...], parse: Callable[[bytes], pd.DataFrame], most_bytes: int
    ) -> None:
        super().__init__(*columns, key=key)
        self.parse = parse
        self.most_bytes = most_bytes
        # Every cell of a sweep names the same file.
        self._parse_once = lru_cache(maxsize=16)(self._parse)

    def read(self, given: Any, earlier: Mapping[str, Any] | None = None) -> Table:
        """The table for a path, a `{path, name, sha256}` mapping, or rows that were parsed before."""
        if isinstance(given, str | os.PathLike):
            given = {"path": str(given)}
        if not isinstance(given, dict | TableSource):
            return super().read(given, earlier)
        source = TableSource.model_validate(given)
        if source.path.endswith(".parquet") or not os.path.isfile(source.path):  # noqa: PTH113 (too long a name)
            return super().read(given, earlier)
        if options := set(source.model_dump(exclude_defaults=True)) - {"path", "name", "sha256"}:
            raise InputError(f"this file is not a table, so remove {listing(sorted(options))}")
        status = Path(source.path).stat()
        try:
            table = self._parse_once(source.path, status.st_size, (status.st_ino, status.st_mtime_ns))
        except InputError as error:
            name = source.name or source.path
            places = (f"{name}, {problem.place}" if problem.place else name for problem in error.problems)
            problems = (Problem(one.message, place=place) for one, place in zip(error.problems, places, strict=True))
            raise InputError(*problems) from error
        if source.sha256 not in (None, table.file_hash):
            raise InputError(f"{source.path} has changed: its hash is not the sha256 given")
        return replace(table, source=source)

    def _parse(self, path: str, size: int, version: tuple[int, int]) -> Table:
        """`size` and `version` make an edited file miss the cache."""
        if size > self.most_bytes:
            raise InputError(f"the file is {size / 1e6:,.1f} MB, but the limit is {self.most_bytes / 1e6:,.0f} MB")
        try:
            content = Path(path).read_bytes()
        except OSError as error:
            raise InputError(f"the file cannot be read: {error.strerror}") from error
        return replace(super().read(self.parse(content)), file_hash=hashlib.sha256(content).hexdigest())
