"""Takes from an earlier run the cells whose config, inputs and code are the same. That folder is only read."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import accumulate
from pathlib import Path

import pyarrow as pa

from fishsim.core.errors import InputError, RunError
from fishsim.core.wording import count
from fishsim.runner import registry
from fishsim.runner.backends.work import TaskTables, package_versions
from fishsim.runner.plan.frozen import Frozen
from fishsim.runner.store.files import read_parquet
from fishsim.runner.store.folder import RunFolder

CELL_INDEX = "parts/cells.parquet"


def cell_index(frozen: Frozen) -> pa.Table:
    """Each cell's fingerprint, and the numbers of its tasks."""
    bounds = frozen.study.first_tasks
    return pa.table({"fingerprint": frozen.cell_fingerprints, "first_task": bounds[:-1], "end_task": bounds[1:]})


class Reuse:
    """The cells of a study that an earlier folder can supply."""

    def __init__(self, frozen: Frozen, earlier: str | Path, out: Path | None = None) -> None:
        self.study = frozen.study
        self.folder = RunFolder.existing(earlier)
        same_folder = out is not None and out.resolve() == self.folder.path.resolve()
        if same_folder and self.folder.manifest.fingerprint != frozen.fingerprint:
            raise InputError(f"--reuse leaves {earlier} as it is, so the new run needs another --out")
        self._receipt = cache(self.folder.receipt)
        self._read = lru_cache(maxsize=1)(self._read_part)
        self.obstacle = self._obstacle()
        self.first_tasks: dict[int, int] = {} if self.obstacle else self._match(frozen)
        """For each cell that is reused, the number of its first task in the earlier run."""

    def __str__(self) -> str:
        plan = f"Reusing {len(self.first_tasks):,} of {count(self.study.cells, 'cell')} from {self.folder.path}"
        return f"{plan}: {self.obstacle}." if self.obstacle else f"{plan}."

    def _obstacle(self) -> str:
        manifest, experiment = self.folder.manifest, self.study.request.experiment
        if manifest.experiment != experiment:
            return f"that is a run of {manifest.experiment}"
        if manifest.code_hash != registry.code_hash(experiment):
            return "it was computed by other code"
        if manifest.versions != package_versions():
            return "it was computed with other versions of the packages"
        return ""

    def _match(self, frozen: Frozen) -> dict[int, int]:
        try:
            index = read_parquet(self.folder.path / CELL_INDEX).to_pylist()
        except (OSError, pa.ArrowException):
            self.obstacle = f"its {CELL_INDEX} is missing or damaged"
            return {}
        wanted = set(frozen.cell_fingerprints)
        found = {
            row["fingerprint"]: row["first_task"]
            for cell, row in enumerate(index)
            if row["fingerprint"] in wanted and self._is_sound(cell, range(row["first_task"], row["end_task"]))
        }
        return {cell: found[key] for cell, key in enumerate(frozen.cell_fingerprints) if key in found}

    def _is_sound(self, cell: int, tasks: range) -> bool:
        """Whether a cell of the earlier run lies in intact parts, and none of its tasks failed."""
        size = self.folder.manifest.part_size
        for part in range(tasks[0] // size, tasks[-1] // size + 1):
            receipt = self._receipt(part)
            if receipt is None or receipt.versions != package_versions():
                return False
            if any(failure.cell == cell for failure in receipt.failures):
                return False
        return True

    def tables_for(self, part: int) -> TaskTables:
        """The results of the reused tasks in one of the new run's parts."""
        tables: TaskTables = {}
        for cell, numbers in self.study.cells_of(part):
            if cell in self.first_tasks:
                for number in numbers:
                    earlier_part, place = divmod(self.first_tasks[cell] + number, self.folder.manifest.part_size)
                    tables[cell, number] = self._read(earlier_part)[place]
        return tables

    def _read_part(self, part: int) -> list[dict[str, pa.Table]]:
        """Each task's tables, without the columns that labelled its cell there."""
        receipt = self.folder.receipt(part)
        if receipt is None:
            raise RunError(f"{self.folder.path} changed while it was being reused. Run the same command again.")
        tasks: list[dict[str, pa.Table]] = [{} for _ in range(self.folder.manifest.part_size)]
        for name, output in self.study.experiment.results.items():
            stored = read_parquet(self.folder.part_path(name, part))
            names = [column.name for column in output.columns]
            table = pa.table([stored[column] for column in names], names=names)
            rows = receipt.rows[name]
            for task, start, length in zip(tasks, accumulate([0, *rows]), rows, strict=False):
                task[name] = table.slice(start, length)
        return tasks


class ReuseMany(Reuse):
    """The cells that any of several earlier folders can supply."""

    def __init__(self, frozen: Frozen, earlier: Sequence[Path]) -> None:
        self.sources = [Reuse(frozen, folder) for folder in earlier]
        self.first_tasks = {cell: task for source in self.sources for cell, task in source.first_tasks.items()}

    def __str__(self) -> str:
        return f"Reusing {count(len(self.first_tasks), 'cell')}."

    def tables_for(self, part: int) -> TaskTables:
        return {task: tables for source in self.sources for task, tables in source.tables_for(part).items()}
