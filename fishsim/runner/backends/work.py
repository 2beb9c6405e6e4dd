"""What a worker does with a job, and what it sends back. A worker reads and writes no files."""

import platform
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version

import pyarrow as pa

from fishsim.core.errors import FishsimError, InputError, RunError
from fishsim.core.experiment import Cost
from fishsim.core.streams import Streams
from fishsim.runner import registry
from fishsim.runner.backends.machine import one_thread
from fishsim.runner.contract import conform
from fishsim.runner.plan.jobs import Job

_PACKAGES = (
    *("fishsim", "numpy", "scipy", "pandas", "pyarrow"),
    *("pydantic", "numba", "statsmodels", "casadi", "arviz-stats"),
)

TaskTables = dict[tuple[int, int], dict[str, pa.Table]]
"""The result tables of each task, by its cell and its number within the cell."""


@dataclass(frozen=True)
class Workload:
    """All that a back end knows of a study."""

    parts: list[int]
    job_for: Callable[[int], Job]
    seconds_per_part: float
    """The experiment's own estimate."""
    largest_task: Cost
    modules: tuple[str, ...]
    """What a process must be able to import, to unpack a job."""
    tell: Callable[[str], None]
    """Shows the user a message at once."""


@dataclass(frozen=True)
class Failure:
    cell: int
    task: int | None
    """None where the cell's summary failed."""
    cause: str
    bad_input: bool = False
    traceback: str = ""
    values: str = ""
    """The cell's labels, as in "seed=2". Empty in a lone run."""

    @classmethod
    def caused_by(cls, error: Exception, cell: int, task: int | None) -> "Failure":
        cause = str(error) if isinstance(error, FishsimError) else f"{type(error).__name__}: {error}"
        return cls(cell, task, cause, isinstance(error, InputError), "".join(traceback.format_exception(error)))

    def __str__(self) -> str:
        cell = f"cell {self.cell} ({self.values}), " if self.values else ""
        step = "summary" if self.task is None else f"task {self.task}"
        return f"{cell}{step}: {self.cause}"


@dataclass
class Outcome:
    part: int
    tables: TaskTables = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    """Those of the process that computed it."""


@cache
def package_versions() -> dict[str, str]:
    """The versions on which a result's last digits may depend."""
    return {"python": platform.python_version()} | {package: version(package) for package in _PACKAGES}


def compute(job: Job) -> Outcome:
    """Runs every task. One that fails is recorded, and does not stop the others."""
    if registry.code_hash(job.experiment) != job.code_hash:
        raise RunError("A worker has other code for this experiment. Install the same fishsim on every machine.")
    experiment = registry.load(job.experiment)
    outcome = Outcome(job.part, versions=package_versions())
    with one_thread():
        for task in job.tasks:
            try:
                frames = experiment.simulate(task.config, task.task, Streams(task.config.seed))
                outcome.tables[task.cell, task.number] = conform(frames, experiment.results)
            except Exception as error:
                outcome.failures.append(Failure.caused_by(error, task.cell, task.number))
    return outcome


def died(job: Job) -> Outcome:
    cause = "the worker died each time that it ran this task, perhaps for want of memory"
    return Outcome(job.part, failures=[Failure(task.cell, task.number, cause) for task in job.tasks])


def combine(part: int, outcomes: Iterable[Outcome]) -> Outcome:
    whole = Outcome(part)
    for outcome in outcomes:
        whole.tables |= outcome.tables
        whole.failures += outcome.failures
        whole.versions |= outcome.versions
    return whole
