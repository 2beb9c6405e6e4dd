"""Writes the summaries of a computed run, and closes its manifest."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from fishsim.core.columns import Column, Output
from fishsim.core.experiment import Summary, View
from fishsim.core.wording import count, listing
from fishsim.runner import contract
from fishsim.runner.backends.machine import one_thread
from fishsim.runner.backends.work import Failure
from fishsim.runner.configs.tree import plain
from fishsim.runner.plan.study import Study
from fishsim.runner.store.files import file_hash, read_parquet
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.manifest import now
from fishsim.runner.store.results import LazyFrames
from fishsim.runner.summaries import sweep_finding
from fishsim.runner.summaries.each_cell import CellSummary, summarize_cells
from fishsim.runner.summaries.writer import SummaryWriter

_CONVERGED = Column("converged", "Whether every fit and solver of the cell converged", kind="boolean", missing=True)
_CELL_COLUMNS = (
    Column("status", "complete, or failed: a failed cell has no rows in the other summaries", kind="text"),
    Column("finding", "The cell's finding, or why it failed", kind="text"),
    Column("warnings", "The cell's warnings", kind="text"),
)


def summarize(study: Study, folder: RunFolder, timings: dict[str, float], jobs: int | None = None) -> None:
    """Every part must be saved. Only whole cells are summarized."""
    folder.remove_summary()
    failures, other_versions = _read_receipts(folder)
    summarizer = _Summarizer(study, folder, failures, jobs)
    summary = summarizer.sweep() if study.is_sweep else summarizer.lone_run()
    written = [folder.summary_path(name, ending) for name in summarizer.written for ending in ("parquet", "csv")]
    manifest = folder.manifest
    folder.update(
        status="failed" if summarizer.failures else "complete",
        finding=summary.whole_finding,
        options=summary.options,
        answer=summary.finding,
        certainty=summary.certainty,
        limit=summary.limit,
        label=summary.label,
        warnings=[*summary.warnings, *manifest.input_warnings, *_version_warnings(manifest.versions, other_versions)],
        worker_versions=other_versions,
        views=[replace(view, columns=list(view.columns), where=plain(view.where)) for view in summary.views],
        failures=summarizer.failures,
        unconverged_cells=summarizer.unconverged,
        summary_files={path.relative_to(folder.path).as_posix(): file_hash(path) for path in written},
        report_files=[],
        timings=manifest.timings | {"finished": now()} | timings,
    )


def _read_receipts(folder: RunFolder) -> tuple[list[Failure], list[dict[str, str]]]:
    """The failed tasks, and each set of versions that computed a part and is not the manifest's."""
    failures: list[Failure] = []
    other_versions: list[dict[str, str]] = []
    for part in range(folder.manifest.parts):
        if receipt := folder.receipt(part, tables=()):
            failures += receipt.failures
            if receipt.versions not in ({}, folder.manifest.versions, *other_versions):
                other_versions.append(receipt.versions)
    return failures, other_versions


def _version_warnings(ours: dict[str, str], others: list[dict[str, str]]) -> list[str]:
    changed = {f"{name} {version}" for other in others for name, version in other.items() if ours.get(name) != version}
    if not changed:
        return []
    return [f"Workers computed this run with other versions: {listing(sorted(changed))}. Its last digits may differ."]


class _Summarizer:
    def __init__(self, study: Study, folder: RunFolder, failures: list[Failure], jobs: int | None) -> None:
        self.study, self.folder, self.experiment = study, folder, study.experiment
        self.failures = list(failures)
        self.causes = {failure.cell: failure.cause for failure in reversed(failures)}
        """Why each failed cell failed first."""
        self.unconverged: list[int] = []
        self.written: list[str] = []
        self.summaries = summarize_cells(study, folder, set(self.causes), jobs)
        headline = {column.name: replace(column, missing=True) for column in self.experiment.headline}
        headline.setdefault("converged", _CONVERGED)
        cells = Output("Cells of the sweep", *headline.values(), *_CELL_COLUMNS)
        self.outputs = {"cells": cells, **self.experiment.summaries, **study.design.outputs()}

    def next_cell(self, cell: int) -> CellSummary:
        if cell in self.causes:
            return CellSummary(cell)
        made = next(self.summaries)
        if made.failure:
            self.failures.append(replace(made.failure, values=self.study.describe(cell)))
            self.causes[cell] = made.failure.cause
        elif made.summary and (not made.summary.converged or made.headline.get("converged") is False):
            self.unconverged.append(cell)
        return made

    def lone_run(self) -> Summary:
        made = self.next_cell(0)
        if made.summary is None:
            return Summary(f"INCOMPLETE: this run failed, so it has no result. {self.causes[0]}")
        with SummaryWriter(self.study, self.folder, self.outputs) as writer:
            writer.label = made.summary.label
            writer.add_cell(0, made.tables)
        self.written += writer.files
        return made.summary

    def sweep(self) -> Summary:
        cells_by_warning: dict[str, list[int]] = defaultdict(list)
        labels: dict[str, None] = {}
        cell_by_limit: dict[str, int] = {}
        with SummaryWriter(self.study, self.folder, self.outputs) as writer:
            for cell in range(self.study.cells):
                made = self.next_cell(cell)
                if made.summary:
                    labels |= dict.fromkeys(filter(None, made.summary.label.split("; ")))
                    writer.label = "; ".join(labels)
                    cell_by_limit.setdefault(made.summary.limit, cell)
                    for warning in made.summary.warnings:
                        cells_by_warning[warning].append(cell)
                writer.add_cell(cell, made.tables, self.row_of(made))
        self.written += writer.files
        with one_thread():
            whole = self.conclude(writer.label)
        shared_limit = sweep_finding.shared_limit(cell_by_limit)
        warnings = [*whole.warnings, *sweep_finding.gather_warnings(cells_by_warning, self.study.cells)]
        return replace(whole, limit=whole.limit or shared_limit, warnings=warnings, label=writer.label)

    def row_of(self, made: CellSummary) -> dict[str, Any]:
        if made.summary is None:
            return {"status": "failed", "finding": self.causes[made.cell], "warnings": ""}
        texts = {"finding": made.summary.whole_finding, "warnings": " ".join(made.summary.warnings)}
        return {"converged": bool(made.summary.converged)} | made.headline | {"status": "complete"} | texts

    def conclude(self, label: str) -> Summary:
        """The summary of all the cells together, whose own tables are written here."""
        summaries = LazyFrames(
            self.written, lambda name, columns: [read_parquet(self.folder.summary_path(name), columns)]
        )
        whole = self.study.design.conclude(summaries) or self.compare(summaries)
        with SummaryWriter(self.study, self.folder, self.outputs) as writer:
            writer.label = label
            for name, table in contract.conform(whole.tables, self.outputs, "compare").items():
                writer.add_comparison(name, table)
        self.written += writer.files
        return whole

    def compare(self, summaries: LazyFrames) -> Summary:
        study, cells = self.study, summaries["cells"]
        keys = [label.key for label in study.design.labels]
        key_columns = list(cells.columns[1 : 1 + len(keys)])
        if self.causes:
            failed = f"INCOMPLETE: {len(self.causes):,} of {count(study.cells, 'cell')} failed, and have no summary."
            compared = Summary(failed)
        elif (own := self.experiment.compare(summaries, keys)) is not None:
            contract.check_summary(own, self.outputs, "compare")
            compared = own
        else:
            case_column = key_columns[0] if study.grid.cases else None
            compared = Summary(sweep_finding.describe_spread(cells, self.experiment.headline, case_column))
        shown = [column.name for column in self.experiment.headline if not column.name.endswith("_se")] or ["finding"]
        shown += ["converged"] if self.unconverged and "converged" not in shown else []
        shown += ["status"] if self.causes else []
        doubts = sweep_finding.describe_unconverged(self.unconverged, study.cells)
        return replace(
            compared,
            finding=f"{doubts} {compared.finding}".strip(),
            options=compared.options or sweep_finding.describe_grid(study.grid),
            views=[View("Cells", "cells", [*key_columns, *shown]), *compared.views],
        )
