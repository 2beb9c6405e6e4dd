"""The back end that the user chose."""

from collections.abc import Generator
from dataclasses import dataclass
from numbers import Integral

from fishsim.core.errors import InputError
from fishsim.core.experiment import Cost
from fishsim.runner.backends import dask, local, machine
from fishsim.runner.backends.work import Outcome, Workload


@dataclass(frozen=True)
class Backend:
    name: str = "local"
    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.name not in ("local", "dask"):
            raise InputError(f"the backend is local or dask, not '{self.name}'")
        if self.jobs is not None and (not isinstance(self.jobs, Integral) or self.jobs < 1):
            raise InputError(f"jobs must be 1 or more, not {self.jobs!r}; leave it out to use every core")
        if self.name == "dask":
            dask.check_installed()
        elif self.scheduler:
            raise InputError("--scheduler goes with --backend dask")

    def check_fits(self, task: Cost) -> None:
        if not self.scheduler:  # a cluster's machines may be larger than this one
            machine.check_fits(task)

    def compute(self, workload: Workload) -> Generator[Outcome, None, None]:
        """Each part's outcome, in any order."""
        if self.name == "dask":
            return dask.compute_on_dask(workload, self.jobs, self.scheduler)
        return local.compute_locally(workload, self.jobs)
