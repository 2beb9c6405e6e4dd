"""Summarizes a computed run a cell at a time, so that memory does not grow with the sweep."""

import codecs
from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from threadpoolctl import threadpool_limits

from fishsim.core.columns import Column, Output
from fishsim.core.experiment import Frames, Summary, View
from fishsim.core.wording import compact, count, listing
from fishsim.runner.claim import now
from fishsim.runner.folder import RunFolder
from fishsim.runner.outputs import assemble, conform, conform_table, to_frame
from fishsim.runner.results import LazyFrames
from fishsim.runner.storage import csv_bytes, file_hash, read_parquet, whole_file
from fishsim.runner.study import Study
from fishsim.runner.tree import plain
from fishsim.runner.work import Failure

_CELLS_PER_WRITE = 500
_MOST_WARNINGS = 20
_CELL_COLUMNS = (
    Column("status", "complete, or failed: a failed cell has no rows in the other summaries", kind="text"),
    Column("finding", "The cell's finding, or why it failed", kind="text"),
    Column("warnings", "The cell's warnings", kind="text"),
)


def summarize(study: Study, folder: RunFolder, failures: list[Failure], seconds: dict[str, float]) -> None:
    """Writes the summaries of the whole cells, and closes the manifest."""
    folder.remove_summary()
    with threadpool_limits(1):
        summarizer = _Summarizer(study, folder, failures)
        summary = summarizer.sweep() if study.axes else summarizer.single()
    written = [folder.summary_path(name, ending) for name in summarizer.written for ending in ("parquet", "csv")]
    folder.update(
        status="failed" if summarizer.failures else "complete",
        finding=summary.whole_finding,
        label=summary.label,
        warnings=[*summary.warnings, *folder.manifest["input_warnings"]],
        views=[plain(asdict(view)) for view in summary.views],
        failures=[asdict(failure) | {"values": study.describe(failure.cell)} for failure in summarizer.failures],
        summary_files={path.relative_to(folder.path).as_posix(): file_hash(path) for path in written},
        report_files=[],
        timings=folder.manifest["timings"] | {"finished": now()} | seconds,
    )


class _Summarizer:
    def __init__(self, study: Study, folder: RunFolder, failures: list[Failure]) -> None:
        self.study, self.folder, self.experiment = study, folder, study.experiment
        self.failures = list(failures)
        self.causes = {failure.cell: failure.cause for failure in reversed(failures)}
        self.written: list[str] = []
        self.last_parts: dict[str, tuple[int, np.ndarray, pd.DataFrame]] = {}
        headline = (replace(column, missing=True) for column in self.experiment.headline)
        self.outputs = {**self.experiment.summaries, "cells": Output("Cells of the sweep", *headline, *_CELL_COLUMNS)}

    def results_of(self, cell: int) -> Frames:
        def read(name: str) -> pd.DataFrame:
            parts = self.study.parts_of(cell)
            if not self.study.axes:
                return to_frame(pa.concat_tables(read_parquet(self.folder.part_path(name, part)) for part in parts))
            pieces = [self.rows_of(name, part, cell) for part in parts]
            return pd.concat(pieces, ignore_index=True) if pieces[1:] else pieces[0].reset_index(drop=True)

        return LazyFrames(self.experiment.results, read)

    def rows_of(self, name: str, part: int, cell: int) -> pd.DataFrame:
        """A part may hold many small cells, so the last one read is kept."""
        if name not in self.last_parts or self.last_parts[name][0] != part:
            table = read_parquet(self.folder.part_path(name, part))
            own = table.select([column.name for column in self.experiment.results[name].columns])
            self.last_parts[name] = part, table["cell"].to_numpy(), to_frame(own)
        _, cells, frame = self.last_parts[name]
        return frame.iloc[slice(*np.searchsorted(cells, [cell, cell + 1]))]

    def cell(self, cell: int) -> tuple[Summary | None, dict[str, pa.Table]]:
        if cell not in self.causes:
            try:
                summary = self.experiment.summarize(self.study.config(cell), self.results_of(cell))
                tables = conform(summary.tables, self.experiment.summaries)
                if self.study.axes:
                    tables["cells"] = self.row(dict(summary.headline), "complete", summary)
                return summary, tables
            except OSError:
                raise
            except Exception as error:
                self.failures.append(failure := Failure.caused_by(error, cell, None))
                self.causes[cell] = failure.cause
        empty = dict.fromkeys(column.name for column in self.experiment.headline)
        return None, {"cells": self.row(empty, "failed", Summary(self.causes[cell]))} if self.study.axes else {}

    def row(self, headline: dict[str, Any], status: str, summary: Summary) -> pa.Table:
        values = headline | {"status": status, "finding": summary.whole_finding, "warnings": " ".join(summary.warnings)}
        return conform_table("headline", {name: [value] for name, value in values.items()}, self.outputs["cells"])

    def single(self) -> Summary:
        summary, tables = self.cell(0)
        if summary is None:
            return Summary(f"INCOMPLETE: this run failed, so it has no result. {self.causes[0]}")
        with _Writer(self) as writer:
            writer.label = summary.label
            writer.add(0, tables)
        return summary

    def sweep(self) -> Summary:
        warned: dict[str, list[int]] = defaultdict(list)
        labels: dict[str, None] = {}
        with _Writer(self) as writer:
            for cell in range(self.study.cells):
                summary, tables = self.cell(cell)
                if summary:
                    labels[summary.label] = None
                    writer.label = "; ".join(filter(None, labels))
                    for warning in summary.warnings:
                        warned[warning].append(cell)
                writer.add(cell, tables)
        keys = [axis.key for axis in self.study.axes]
        compared = self.compare(keys, writer.label)
        columns = [column.name for column in self.experiment.headline if not column.name.endswith("_se")] or ["finding"]
        view = View("Cells", "cells", [*keys, *columns, *(["status"] if self.causes else [])])
        warnings = [*compared.warnings, *_across_cells(warned, self.study.cells)]
        return Summary(compared.finding, views=[view, *compared.views], warnings=warnings, label=writer.label)

    def compare(self, keys: list[str], label: str) -> Summary:
        cells = self.study.cells
        if self.causes:
            return Summary(f"INCOMPLETE: {len(self.causes):,} of {count(cells, 'cell')} failed, and have no summary.")
        summaries = LazyFrames(self.written, lambda name: to_frame(read_parquet(self.folder.summary_path(name))))
        compared = self.experiment.compare(summaries, keys) or Summary(
            _spread(summaries["cells"], keys, self.experiment.headline)
        )
        with _Writer(self) as writer:
            for name, table in conform(compared.tables, self.experiment.summaries).items():
                writer.write(name, assemble(None, self.outputs[name], [(0, table)], label))
        return compared


def _spread(cells: pd.DataFrame, keys: list[str], headline: Sequence[Column]) -> str:
    """The finding of a sweep about which its experiment has nothing to say: the range of the first headlines."""
    ranges = []
    for column in headline:
        values = cells[column.name].dropna()
        if column.kind in ("number", "integer") and not column.name.endswith("_se") and len(values):
            low, high = (
                f"{end:.0f}" if column.kind == "integer" else compact(end, 4) for end in values.agg(["min", "max"])
            )
            unit = f" ({column.unit})" if column.unit else ""
            ranges.append(
                f"{column.title}{unit} " + (f"stays at {low}." if low == high else f"runs from {low} to {high}.")
            )
    return " ".join([f"{count(len(cells), 'cell')} over {listing(keys)}.", *ranges[:2]])


def _across_cells(warned: dict[str, list[int]], cells: int) -> list[str]:
    warnings = [
        warning if len(where) == cells else f"In cell{'s' if where[1:] else ''} {listing(where, 6)}: {warning}"
        for warning, where in warned.items()
    ]
    more = len(warnings) - _MOST_WARNINGS
    return warnings[:_MOST_WARNINGS] + ([f"{more:,} more warnings are in summary/cells.csv."] if more > 0 else [])


class _Writer(ExitStack):
    """Appends cells to the Parquet and CSV file of each summary. The files appear when it closes."""

    def __init__(self, summarizer: _Summarizer) -> None:
        super().__init__()
        self.summarizer = summarizer
        self.label = ""
        self.waiting: dict[str, list[tuple[int, pa.Table]]] = defaultdict(list)
        self.files: dict[str, tuple[pq.ParquetWriter, IO[bytes]]] = {}

    def add(self, cell: int, tables: dict[str, pa.Table]) -> None:
        study = self.summarizer.study
        for name, table in tables.items():
            self.waiting[name].append((cell, table))
        if (cell + 1) % _CELLS_PER_WRITE == 0 or cell + 1 == study.cells:
            for name, pieces in self.waiting.items():
                self.write(name, assemble(study, self.summarizer.outputs[name], pieces, self.label))
            self.waiting.clear()

    def write(self, name: str, table: pa.Table) -> None:
        text = csv_bytes(table, header=name not in self.files)
        if name not in self.files:
            folder = self.summarizer.folder
            parquet, csv = (
                self.enter_context(whole_file(folder.summary_path(name, end))) for end in ("parquet", "csv")
            )
            self.files[name] = self.enter_context(pq.ParquetWriter(parquet, table.schema)), csv
            self.summarizer.written.append(name)
            text = text if text.isascii() else codecs.BOM_UTF8 + text  # without the mark, Excel garbles accents
        self.files[name][0].write_table(table)
        self.files[name][1].write(text)
