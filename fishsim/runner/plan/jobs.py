"""The work that is sent to a worker."""

from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fishsim.core.config import Config
from fishsim.runner import registry
from fishsim.runner.plan.study import Study


class Task(NamedTuple):
    cell: int
    number: int
    """Its place in the cell's own list of tasks."""
    config: Config
    task: Any


@dataclass(frozen=True)
class Job:
    """The tasks of one part."""

    part: int
    experiment: str
    code_hash: str
    tasks: list[Task]

    def split(self) -> list["Job"]:
        return [replace(self, tasks=[task]) for task in self.tasks]


def job_for(study: Study, part: int, cells_left_out: Container[int] = ()) -> Job:
    tasks = []
    for cell, numbers in study.cells_of(part):
        if cell not in cells_left_out:
            config = study.config(cell)
            listed = study.experiment.tasks(config)
            tasks += [Task(cell, number, config, listed[number]) for number in numbers]
    return Job(part, study.request.experiment, registry.code_hash(study.request.experiment), tasks)
