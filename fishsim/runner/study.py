"""A validated request: its cells, and the plan of parts in which their tasks are computed and saved."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import ValidationError

from fishsim.core.config import Config
from fishsim.core.errors import InputError, Problem, refuse
from fishsim.core.experiment import Cost
from fishsim.runner import registry
from fishsim.runner.axes import check_size
from fishsim.runner.explain import explain
from fishsim.runner.request import ConfigSource, Request, gather
from fishsim.runner.tree import put
from fishsim.tables import Table

MOST_TASKS = 100_000_000
MOST_PROBLEMS = 50

# A part is what a kill can lose, and a few files on disk: so aim at this many, but keep each one short and small.
PARTS = 128
PART_SECONDS = 5.0
PART_BYTES = 2e9


class Study:
    """Cells are numbered with the last swept key changing fastest. Tasks are numbered through all cells in turn."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.experiment = registry.load(request.experiment)
        self.axes = list(request.axes.values())
        self.shape = tuple(len(axis.values) for axis in self.axes)
        self.cells = math.prod(self.shape)
        check_size(self.cells)
        self.config = lru_cache(maxsize=20_000)(self._validate)  # a larger sweep validates again, to bound memory

        self.tables: dict[str, list[Table]] = {}
        """Each key's distinct tables, over all cells."""
        self.unused_keys: set[str] = set()
        """Keys that no cell uses."""
        counts, costs = zip(*self._check_cells(), strict=True)
        self.tasks = sum(counts)
        if self.tasks > MOST_TASKS:
            raise InputError(f"this run has {self.tasks:,} tasks, and the limit is {MOST_TASKS:,}; ask for less")
        self.first_tasks = np.cumsum([0, *counts])
        self.seconds = sum(count * cost.seconds for count, cost in zip(counts, costs, strict=True))
        self.largest = Cost(max(cost.seconds for cost in costs), max(cost.bytes for cost in costs))
        limits = (
            self.tasks / PARTS,
            PART_SECONDS / (self.largest.seconds or 1e-9),
            PART_BYTES / (self.largest.bytes or 1),
        )
        self.part_size = max(1, math.ceil(min(limits)))
        self.parts = math.ceil(self.tasks / self.part_size)

    def _check_cells(self) -> list[tuple[int, Cost]]:
        problems = dict.fromkeys(self.request.problems)
        sizes: list[tuple[int, Cost]] = []
        for cell in range(self.cells):
            try:
                config = self.config(cell)
                sizes.append((len(self.experiment.tasks(config)), self.experiment.cost(config)))
            except InputError as error:
                problems |= dict.fromkeys(self._locate(problem) for problem in error.problems)
                if len(problems) > MOST_PROBLEMS and cell + 1 < self.cells:
                    refuse([*problems, Problem(f"(checking stopped at cell {cell:,} of {self.cells:,})")])
                continue
            self.unused_keys = config.unused_keys() & self.unused_keys if cell else config.unused_keys()
            for key, table in config.tables().items():
                seen = self.tables.setdefault(key, [])
                if not any((table.source, table.digest) == (other.source, other.digest) for other in seen):
                    seen.append(table)
        refuse(problems)
        return sizes

    def _validate(self, cell: int) -> Config:
        data = self.request.data
        for axis, index in zip(self.axes, self.position(cell), strict=True):
            data = put(data, axis.path, axis.values[index])
        try:
            return self.experiment.config.model_validate(data)
        except ValidationError as error:
            raise InputError(*explain(error, self.experiment.config, data)) from error

    def _locate(self, problem: Problem) -> Problem:
        path = tuple(problem.key.split("."))
        swept = (axis.place for axis in self.axes if axis.path[: len(path)] == path[: len(axis.path)])
        return replace(problem, place=problem.place or next(swept, "") or self.request.place_of(path))

    def position(self, cell: Any) -> tuple[Any, ...]:
        """The index along each axis of a cell, or of an array of cells."""
        return np.unravel_index(cell, self.shape) if self.axes else ()

    def describe(self, cell: int) -> str:
        pairs = zip(self.axes, self.position(cell), strict=True)
        return ", ".join(f"{axis.key}={axis.labels[index].as_py()}" for axis, index in pairs)

    def tasks_of(self, part: int) -> range:
        return range(part * self.part_size, min((part + 1) * self.part_size, self.tasks))

    def parts_of(self, cell: int) -> range:
        first, end = self.first_tasks[cell : cell + 2]
        return range(first // self.part_size, math.ceil(end / self.part_size))

    def cells_of(self, part: int) -> Iterator[tuple[int, range]]:
        """The cells that a part reaches into, each with the places of the part's tasks in that cell's own list."""
        tasks = self.tasks_of(part)
        first, last = np.searchsorted(self.first_tasks, [tasks[0], tasks[-1]], side="right") - 1
        for cell in range(first, last + 1):
            start, end = self.first_tasks[cell : cell + 2]
            yield cell, range(max(tasks.start, start) - start, min(tasks.stop, end) - start)


def prepare(
    config: ConfigSource, overrides: Mapping[str, Any] | None = None, vary: Mapping[str, Any] | None = None
) -> Study:
    """Reads and checks a config, every cell of it. Raises InputError with all that is wrong."""
    return Study(gather(config, overrides, vary))
