"""How an experiment declares an input table: `fleets: Annotated[Table, TableSpec(...)]`."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from fishsim.core.columns import Column
from fishsim.core.errors import InputError
from fishsim.core.input_table import Table
from fishsim.core.paths import local_path
from fishsim.core.table_source import TableSource
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.reader import read_file, read_frame


class TableSpec:
    """The columns of an input table. A config key annotated with it takes a file, and holds the `Table` read from it.

    Args:
        *columns: What to read, each with its kind, unit and bounds. A file's other columns are ignored.
        key: The columns that identify a row. Rows are sorted by it, and two with one key are refused unless the user
            asks for their `sum`. With no key, rows are sorted by every column.
        confidential: A run folder keeps only the file's path, options and hash, and no message quotes the file.
        may_be_empty: A table with no rows has a meaning, and is not refused.
        more_columns: Gives further columns, from those of the config keys declared above the table that are valid.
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
        """Reads and checks a table.

        Args:
            given: A path, a `{path, ...}` mapping of options, a `TableSource` or a DataFrame. A `Table` is returned as
                it is.
            earlier: The config keys for `more_columns`.

        Raises:
            InputError: With every fault that was found, and the options that would mend them.
        """
        if isinstance(given, Table):
            return given
        columns = (*self.columns, *self.more_columns(earlier or {}))
        if isinstance(given, pd.DataFrame):
            table = read_frame(given, Wanted(columns, self.key, TableSource(path=""), self.confidential))
        else:
            table = self._read_file(given, columns)
        if len(table.rows) == 0 and not self.may_be_empty:
            raise InputError(table.problem("the table has a header but no rows; add the data below it"))
        return table

    def _read_file(self, given: Any, columns: tuple[Column, ...]) -> Table:
        if isinstance(given, str | os.PathLike):
            given = {"path": str(given)}
        if not isinstance(given, dict | TableSource):
            found = f"a {type(given).__name__}" if self.confidential else repr(given)
            raise InputError(f"found {found}, but a table is a file's path or {{path, sheet, columns}}")
        source = TableSource.model_validate(given)
        path = local_path(source.path)
        if path != Path(source.path):  # it started with ~
            source = source.model_copy(update={"path": str(path), "name": source.name or source.path})
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
            raise InputError(f"no file at {path}; a path is relative to the config that names it")
        status = path.stat()
        version = (status.st_ino, status.st_mtime_ns, status.st_ctime_ns, status.st_size)
        result = _read_once(source.model_dump_json(), columns, self.key, self.confidential, version)
        if isinstance(result, InputError):
            raise InputError(*result.problems) from result.__cause__
        return result

    def __get_pydantic_core_schema__(self, kind: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda given, info: self.read(given, info.data),
            json_schema_input_schema=handler.generate_schema(str | TableSource),
            serialization=core_schema.plain_serializer_function_ser_schema(lambda table: table.name),
        )


@lru_cache(maxsize=64)
def _read_once(
    source: str, columns: tuple[Column, ...], key: tuple[str, ...], confidential: bool, version: tuple[int, ...]
) -> Table | InputError:
    """Every cell of a sweep names the same files, so a refusal is kept too. `version` makes an edited file miss."""
    try:
        return read_file(Wanted(columns, key, TableSource.model_validate_json(source), confidential))
    except InputError as error:
        if isinstance(error.__cause__, OSError):  # which may pass, as when a spreadsheet has the file open
            raise
        return error.with_traceback(None)
