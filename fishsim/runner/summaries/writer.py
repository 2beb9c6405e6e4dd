"""Appends cells to the Parquet and CSV file of each summary, so that memory does not grow with the sweep."""

import codecs
from collections import defaultdict
from collections.abc import Mapping
from contextlib import ExitStack
from typing import IO, Any

import pyarrow as pa
import pyarrow.parquet as pq

from fishsim.core.columns import Output
from fishsim.runner.contract import ARROW_TYPES
from fishsim.runner.plan.study import Study
from fishsim.runner.store.files import csv_bytes, whole_file
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.schema import stack, stored_form, sweep_columns

_CELLS_PER_WRITE = 500
_VALUES_PER_WRITE = 200_000


class SummaryWriter(ExitStack):
    """The files appear when it closes."""

    def __init__(self, study: Study, folder: RunFolder, outputs: Mapping[str, Output]) -> None:
        super().__init__()
        self.study, self.folder, self.outputs = study, folder, outputs
        self.label = ""
        self.files: dict[str, tuple[pq.ParquetWriter, IO[bytes]]] = {}
        self._tables: dict[str, dict[int, pa.Table]] = defaultdict(dict)
        self._rows: dict[int, dict[str, Any]] = {}
        self._values_waiting = 0

    def add_cell(self, cell: int, tables: dict[str, pa.Table], row: dict[str, Any] | None = None) -> None:
        """`row` is the cell's line in the summary `cells`. The last cell must come last."""
        for name, table in tables.items():
            self._tables[name][cell] = table
            self._values_waiting += table.num_rows * table.num_columns
        if row is not None:
            self._rows[cell] = row
        is_full = (cell + 1) % _CELLS_PER_WRITE == 0 or self._values_waiting > _VALUES_PER_WRITE
        if is_full or cell + 1 == self.study.cells:
            self._write_cells()

    def add_comparison(self, name: str, table: pa.Table) -> None:
        """A table that belongs to no one cell."""
        self._write(name, stored_form(self.outputs[name], table, self.label))

    def _write_cells(self) -> None:
        if self._rows:
            output = self.outputs["cells"]
            schema = pa.schema([(column.name, ARROW_TYPES[column.kind]) for column in output.columns])
            table = pa.Table.from_pylist(list(self._rows.values()), schema)
            sweep = sweep_columns(self.study, list(self._rows), [1] * len(self._rows))
            self._write("cells", stored_form(output, table, self.label, sweep))
        for name, pieces in self._tables.items():
            output = self.outputs[name]
            sweep = sweep_columns(self.study, list(pieces), [len(piece) for piece in pieces.values()])
            self._write(name, stored_form(output, stack(output, list(pieces.values())), self.label, sweep))
        self._rows.clear()
        self._tables.clear()
        self._values_waiting = 0

    def _write(self, name: str, table: pa.Table) -> None:
        is_new = name not in self.files
        text = csv_bytes(table, header=is_new)
        if is_new:
            parquet = self.enter_context(whole_file(self.folder.summary_path(name)))
            csv = self.enter_context(whole_file(self.folder.summary_path(name, "csv")))
            self.files[name] = self.enter_context(pq.ParquetWriter(parquet, table.schema)), csv
            if not text.isascii():
                text = codecs.BOM_UTF8 + text  # without the mark, Excel garbles accents
        parquet_writer, csv = self.files[name]
        parquet_writer.write_table(table)
        csv.write(text)
