"""A validated request: its cells, and the plan of parts in which their tasks are computed and saved."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from pydantic import ValidationError

from fishsim.core.config import Config
from fishsim.core.errors import InputError, Problem, refuse
from fishsim.core.experiment import Cost
from fishsim.core.input_table import Table
from fishsim.runner import contract, registry
from fishsim.runner.configs.explain import explain
from fishsim.runner.configs.layers import ConfigSource
from fishsim.runner.configs.request import Request, gather
from fishsim.runner.configs.tree import leaves, overlap, put
from fishsim.runner.plan.agreement import clashing_axes, disagreements, settings_in_force
from fishsim.runner.plan.design import Design, Grid

MOST_TASKS = 100_000_000
MOST_PROBLEMS = 50
CELLS_CHECKED_AFTER_A_PROBLEM = 200

# A part is what a kill can lose, and a few files on disk: so keep each one short and small.
PART_SECONDS = 5.0
PART_BYTES = 2e9


class Study:
    """Tasks are numbered through all cells in turn, and each part holds the same number of them.

    Args:
        request: The config.
        design: The cells. By default, the request's own cases and sweep.
    """

    def __init__(self, request: Request, design: Design | None = None) -> None:
        self.request = request
        self.experiment = registry.load(request.experiment)
        self.grid = Grid(request)
        self.design = design or self.grid
        self.base: Study = Study(request) if design else self
        """The study that the config alone describes. Its config and tables are the ones to freeze."""
        self.cells = self.design.size
        self.config = lru_cache(maxsize=20_000)(self._validate)  # a larger sweep validates again, to bound memory

        self.settings, problems, warnings = settings_in_force(request, self.grid)
        self.warnings = [*request.warnings, *warnings]
        if clashes := [*clashing_axes(self.grid), *problems]:
            refuse([*request.problems, *clashes])
        refuse(self._problems_of(dict.fromkeys(self.design.telling_cells()), request.problems))

        self.tables: dict[str, list[Table]] = self.base.tables if design else {}
        """Each key's distinct tables, over all cells."""
        self.unused_keys = self.config(0).unused_keys()
        """Keys that no cell uses."""
        self._plan_parts()

    @property
    def is_sweep(self) -> bool:
        return bool(self.design.labels) or self.cells > 1

    def _problems_of(self, cells: Iterable[int], known: list[Problem]) -> list[Problem]:
        """The known problems and those of these cells, up to a limit, so that a refusal is never slow."""
        problems = dict.fromkeys(known)
        for checked, cell in enumerate(cells):
            if len(problems) > MOST_PROBLEMS or (problems and checked > CELLS_CHECKED_AFTER_A_PROBLEM):
                return [*problems, Problem(f"(checking stopped at cell {cell:,} of {self.cells:,})")]
            try:
                self.config(cell)
            except InputError as error:
                problems |= dict.fromkeys(self._locate(problem, cell) for problem in error.problems)
        return list(problems)

    def _plan_parts(self) -> None:
        counts, costs = [], []
        for cell in range(self.cells):
            try:
                config = self.config(cell)
                count, cost = contract.size_of(self.experiment, config)
            except InputError as error:
                found = [self._locate(problem, cell) for problem in error.problems]
                raise InputError(*self._problems_of(range(cell + 1, self.cells), found)) from error
            counts.append(count)
            costs.append(cost)
            self._note_inputs(config)
        self.tasks = sum(counts)
        if self.tasks > MOST_TASKS:
            raise InputError(f"this run has {self.tasks:,} tasks, and the limit is {MOST_TASKS:,}; ask for less")
        self.first_tasks = np.cumsum([0, *counts])
        self.seconds = sum(count * cost.seconds for count, cost in zip(counts, costs, strict=True))
        self.largest = Cost(max(cost.seconds for cost in costs), max(cost.bytes for cost in costs))
        limits = (
            self.tasks / self.design.parts_wanted,
            PART_SECONDS / (self.largest.seconds or 1e-9),
            PART_BYTES / (self.largest.bytes or 1),
        )
        self.part_size = max(1, math.ceil(min(limits)))
        self.parts = math.ceil(self.tasks / self.part_size)

    def _note_inputs(self, config: Config) -> None:
        self.unused_keys = self.unused_keys & config.unused_keys()
        if self.base is self:
            for key, table in config.tables().items():
                seen = self.tables.setdefault(key, [])
                if not any((table.source, table.digest) == (other.source, other.digest) for other in seen):
                    seen.append(table)

    def _validate(self, cell: int) -> Config:
        data, changes = self.request.data, self.design.changes(cell)
        for change in changes:
            data = put(data, change.path, change.value)
        try:
            config = self.experiment.config.model_validate(data)
        except ValidationError as error:
            raise InputError(*explain(error, self.experiment.config, data)) from error
        # An analysis may move a key that --set gave, and says so itself.
        refuse(disagreements(config, [*changes, *self.settings] if self.base is self else changes))
        return config

    def _locate(self, problem: Problem, cell: int) -> Problem:
        """Says where the faulty key was given: by this cell's own changes, or else in the config."""
        if problem.place:
            return problem
        path = tuple(problem.key.split("."))
        for change in reversed(self.design.changes(cell)):
            if change.place and any(overlap(leaf, path) for leaf, _ in leaves(change.value, change.path)):
                return replace(problem, place=change.place)
        return replace(problem, place=self.request.place_of(path))

    def describe(self, cell: int) -> str:
        return ", ".join(f"{label.key}={label.values[cell].as_py()}" for label in self.design.labels)

    def tasks_of(self, part: int) -> range:
        return range(part * self.part_size, min((part + 1) * self.part_size, self.tasks))

    def parts_of(self, cell: int) -> range:
        first, end = self.first_tasks[cell : cell + 2].tolist()
        return range(first // self.part_size, math.ceil(end / self.part_size))

    def cells_of(self, part: int) -> Iterator[tuple[int, range]]:
        """The cells that a part reaches into, each with the places of the part's tasks in that cell's own list."""
        tasks = self.tasks_of(part)
        first, last = np.searchsorted(self.first_tasks, [tasks[0], tasks[-1]], side="right") - 1
        for cell in range(first, last + 1):
            start, end = self.first_tasks[cell : cell + 2].tolist()
            yield cell, range(max(tasks.start, start) - start, min(tasks.stop, end) - start)


def prepare(
    config: ConfigSource, overrides: Mapping[str, Any] | None = None, vary: Mapping[str, Any] | None = None
) -> Study:
    """Reads and checks a config, every cell of it. Raises InputError with all that is wrong."""
    return Study(gather(config, overrides, vary))
