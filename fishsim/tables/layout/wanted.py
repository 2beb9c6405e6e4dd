"""What is asked of a file: the declared columns, under the names and options that the config gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fishsim.core.columns import Column
from fishsim.core.table_source import TableSource
from fishsim.tables.advice import as_list
from fishsim.tables.vocabulary import folded, is_amount


@dataclass(frozen=True)
class Wanted:
    columns: Sequence[Column]
    key: Sequence[str]
    source: TableSource
    confidential: bool = False

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def theirs(self) -> dict[str, list[str]]:
        """The file's headers for each of our columns."""
        return {name: as_list(self.source.columns.get(name, name)) for name in self.by_name}

    @cached_property
    def needed(self) -> list[str]:
        return [column.name for column in self.columns if column.required or column.name in self.source.columns]

    @cached_property
    def amounts(self) -> list[str]:
        """The columns that may be added up."""
        return [column.name for column in self.columns if is_amount(column) and column.name not in self.key]

    @cached_property
    def headers(self) -> dict[str, str]:
        """Every header that the config names or implies, by its folded form."""
        names = [header for headers in self.theirs.values() for header in headers]
        return {folded(name): name for name in (*self.source.where, *self.source.except_, *names)}

    @property
    def quotable(self) -> dict[str, str] | None:
        return self.headers if self.confidential else None

    def score(self, row: Sequence[str]) -> int:
        """How many of those headers a row has."""
        return len(self.headers.keys() & map(folded, row))

    def all_in(self, row: Sequence[str]) -> bool:
        present = set(map(folded, row))
        return all(folded(header) in present for name in self.needed for header in self.theirs[name])
