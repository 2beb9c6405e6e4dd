"""How an experiment declares an input table: `fleets: Annotated[Table, TableSpec(...)]`."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.core.input_table import Table
from fishsim.core.table_source import TableSource
from fishsim.tables.reader import read_file, read_frame


class TableSpec:
    """The columns of an input table.

    key: columns that identify a row. Duplicates are refused, and rows are sorted by it (with no key, by every column).
    confidential: a run folder keeps the file's path and hash, never its rows.
    may_be_empty: a table with no rows has a meaning, and is not refused.
    more_columns: further columns that depend on the config keys declared above the table. It gets those that are valid.
    """

    def __init__(
        self,
        *columns: Column,
        key: tuple[str, ...] = (),
        confidential: bool = False,
        may_be_empty: bool = False,
        more_columns: Callable[[Mapping[str, Any]], Iterable[Column]] = lambda earlier: (),
    ) -> None:
        self.columns = columns
        self.key = key
        self.confidential = confidential
        self.may_be_empty = may_be_empty
        self.more_columns = more_columns

    def read(self, given: Any, earlier: Mapping[str, Any] | None = None) -> Table:
        """The table for a path, a `{path, ...}` mapping or a DataFrame."""
        if isinstance(given, Table):
            return given
        table = self._read(given, (*self.columns, *self.more_columns(earlier or {})))
        if not (len(table.rows) or self.may_be_empty):
            raise InputError(table.problem("the table has a header but no rows; add the data below it"))
        return replace(table, confidential=True) if self.confidential else table

    def _read(self, given: Any, columns: tuple[Column, ...]) -> Table:
        if isinstance(given, pd.DataFrame):
            return read_frame(given, columns, self.key)
        if isinstance(given, str | os.PathLike):
            given = {"path": str(given)}
        if not isinstance(given, dict | TableSource):
            raise InputError(f"found {given!r}, but a table is a file's path or {{path, sheet, columns}}")
        source = TableSource.model_validate(given)
        path = Path(source.path)
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
            raise InputError(f"no file at {path}; a path is relative to the config that names it")
        status = path.stat()
        return _read_once(
            source.model_dump_json(), columns, self.key, (status.st_ino, status.st_mtime_ns, status.st_size)
        )

    def __get_pydantic_core_schema__(self, kind: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda given, info: self.read(given, info.data),
            json_schema_input_schema=handler.generate_schema(str | TableSource),
            serialization=core_schema.plain_serializer_function_ser_schema(lambda table: table.name),
        )


@lru_cache(maxsize=64)
def _read_once(source: str, columns: tuple[Column, ...], key: tuple[str, ...], version: tuple[int, ...]) -> Table:
    """Every cell of a sweep names the same files. `version` makes an edited file miss the cache."""
    return read_file(TableSource.model_validate_json(source), columns, key)
