"""Has the experiment summarize each cell from its stored results, on workers once that pays."""

import time
from collections.abc import Container, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from fishsim.core.config import Config
from fishsim.core.errors import RunError
from fishsim.core.experiment import Summary
from fishsim.runner import contract, registry
from fishsim.runner.backends.local import WORTH_WORKERS_SECONDS, map_on_workers
from fishsim.runner.backends.machine import default_workers, one_thread
from fishsim.runner.backends.work import Failure
from fishsim.runner.plan.study import Study
from fishsim.runner.store.files import read_parquet
from fishsim.runner.store.folder import RunFolder
from fishsim.runner.store.results import LazyFrames
from fishsim.runner.store.schema import to_frame


@dataclass
class CellSummary:
    """A cell's summary, checked against the contract, or else why it has none."""

    cell: int
    summary: Summary | None = None
    tables: dict[str, pa.Table] = field(default_factory=dict)
    headline: dict[str, Any] = field(default_factory=dict)
    failure: Failure | None = None


@dataclass
class _Block:
    """Cells whose results start in one part, so that a part with many small cells is read once."""

    folder: RunFolder
    cells: list[tuple[int, Config, range]]
    """Each one's number, config and parts."""


def summarize_cells(
    study: Study, folder: RunFolder, left_out: Container[int], jobs: int | None
) -> Iterator[CellSummary]:
    """In order of their numbers."""
    blocks = _blocks(study, RunFolder(folder.path.absolute(), folder.manifest), left_out)
    seconds, cells_timed = 0.0, 0
    for number, block in enumerate(blocks):
        start = time.perf_counter()
        summaries = _summarize_block(block)
        if number:  # the first block also pays for imports
            seconds, cells_timed = seconds + time.perf_counter() - start, cells_timed + len(summaries)
        yield from summaries
        cells_left = study.cells - 1 - summaries[-1].cell
        if cells_timed and seconds / cells_timed * cells_left > WORTH_WORKERS_SECONDS:
            workers = min(jobs or default_workers(study.largest), cells_left)
            if workers > 1:
                yield from _on_workers(blocks, workers)
                return


def _on_workers(blocks: Iterator[_Block], workers: int) -> Iterator[CellSummary]:
    try:
        for summaries in map_on_workers(_summarize_block, blocks, workers, in_order=True):
            yield from summaries
    except BrokenProcessPool as error:
        raise RunError(
            "A worker died while summarizing, perhaps for want of memory. The results are saved: run the same command "
            "again with --jobs 1."
        ) from error


def _blocks(study: Study, folder: RunFolder, left_out: Container[int]) -> Iterator[_Block]:
    cells = ((cell, study.parts_of(cell)) for cell in range(study.cells) if cell not in left_out)
    for _, group in groupby(cells, key=lambda pair: pair[1].start):
        yield _Block(folder, [(cell, study.config(cell), parts) for cell, parts in group])


def _summarize_block(block: _Block) -> list[CellSummary]:
    experiment = registry.load(block.folder.manifest.experiment)
    first_parts = {name: _Part(block.folder, name, block.cells[0][2].start) for name in experiment.results}
    summaries = []
    with one_thread():
        for cell, config, parts in block.cells:
            try:
                summary = experiment.summarize(config, _CellResults(first_parts, cell, parts))
                contract.check_summary(summary, experiment.summaries)
                tables = contract.conform(summary.tables, experiment.summaries, "summarize")
                headline = contract.headline_of(summary, experiment.headline)
                summaries.append(CellSummary(cell, replace(summary, tables={}), tables, headline))
            except OSError:
                raise
            except Exception as error:
                summaries.append(CellSummary(cell, failure=Failure.caused_by(error, cell, None)))
    return summaries


@dataclass
class _Part:
    """One table of one stored part, read when first needed."""

    folder: RunFolder
    name: str
    number: int

    @cached_property
    def stored(self) -> pa.Table:
        return read_parquet(self.folder.part_path(self.name, self.number))

    @cached_property
    def table(self) -> pa.Table:
        """Without the columns of the sweep."""
        manifest = self.folder.manifest
        added = 1 + len(manifest.swept_keys) if manifest.is_sweep else 0
        return self.stored.select(range(added, self.stored.num_columns))

    @cached_property
    def frame(self) -> pd.DataFrame:
        return to_frame(self.table)

    @cached_property
    def has_gaps(self) -> bool:
        return any(column.null_count and column.type in (pa.int64(), pa.bool_()) for column in self.table.columns)

    @cached_property
    def cells(self) -> np.ndarray:
        return self.stored["cell"].to_numpy() if self.folder.manifest.is_sweep else np.zeros(len(self.stored), int)

    def rows_of(self, cell: int) -> slice:
        return slice(*self.cells.searchsorted([cell, cell + 1]).tolist())


class _CellResults(LazyFrames):
    def __init__(self, first_parts: dict[str, _Part], cell: int, parts: range) -> None:
        super().__init__(first_parts, self._stored_pieces)
        self.first_parts, self.cell, self.parts = first_parts, cell, parts

    def _stored_pieces(self, name: str, columns: Sequence[str] | None) -> Iterator[pa.Table]:
        first = self.first_parts[name]
        for number in self.parts:
            part = first if number == first.number else _Part(first.folder, name, number)
            rows = part.table[part.rows_of(self.cell)]
            yield rows if columns is None else rows.select(list(columns))

    def _whole(self, name: str) -> pd.DataFrame:
        part = self.first_parts[name]
        # A gap in one cell's rows would turn the whole part's integers into floats.
        if len(self.parts) > 1 or part.has_gaps:
            return super()._whole(name)
        frame = part.frame.iloc[part.rows_of(self.cell)]  # for a small cell, far quicker than converting its own rows
        frame.index = pd.RangeIndex(len(frame))
        return frame
