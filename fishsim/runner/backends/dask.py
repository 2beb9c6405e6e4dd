"""Computes parts on a Dask cluster. Configs and tables travel with the work, so no disk is shared."""

import logging
import os
import warnings
from collections.abc import Generator
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from typing import Any

from fishsim.core.errors import FishsimError, InputError, RunError
from fishsim.runner.backends.machine import default_workers
from fishsim.runner.backends.work import Outcome, Workload, combine, compute, died
from fishsim.runner.plan.jobs import Job

_CONNECT_SECONDS = 10
_LOOK_SECONDS = 2
_WAIT_VARIABLE = "FISHSIM_WORKER_WAIT"
_GO_ON = "Finished work is kept: run the same command again to go on from here."


def check_installed() -> None:
    if find_spec("distributed") is None:
        raise InputError(
            "--backend dask needs the 'cluster' extra, fishsim[cluster]. In fishsim's source folder, run: "
            "pip install '.[cluster]'"
        )
    _wait_seconds()


def _wait_seconds() -> int:
    """How long a cluster may have no worker. A batch queue can take minutes to start one."""
    text = os.environ.get(_WAIT_VARIABLE, "600")
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{_WAIT_VARIABLE} is '{text}', but it must be a whole number of seconds, such as 600")
    return int(text)


def compute_on_dask(workload: Workload, jobs: int | None, scheduler: str | None) -> Generator[Outcome, None, None]:
    from concurrent.futures import CancelledError

    from distributed import Client
    from distributed.versions import VersionMismatchWarning

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore", category=VersionMismatchWarning))  # we say it
        address = scheduler or stack.enter_context(_local_cluster(jobs or default_workers(workload.largest_task)))
        try:
            client = stack.enter_context(Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError) as error:
            raise RunError(
                f"Cannot use the Dask scheduler at {address}: {error}. Check the address, and that it is running."
            ) from error
        try:
            yield from _Cluster(client, workload, is_local=not scheduler).outcomes()
        except (CancelledError, OSError) as error:
            raise RunError(f"The Dask scheduler went away. {_GO_ON}") from error


class _Cluster:
    def __init__(self, client: Any, workload: Workload, is_local: bool) -> None:
        self.client, self.workload, self.is_local = client, workload, is_local
        self.workers_checked: set[str] = set()

    def outcomes(self) -> Generator[Outcome, None, None]:
        for module in self.workload.modules:
            if self.client.run_on_scheduler(find_spec, module) is None:
                raise RunError(
                    f"The Dask scheduler cannot import {module}, and so cannot unpack the work. Install it there, "
                    "as on the workers."
                )
        waiting = list(reversed(self.workload.parts))
        in_hand: dict[Any, Job] = {}
        while waiting or in_hand:
            # Two parts to a thread keep the workers busy, and bound the memory that results take.
            room = 2 * self.threads()
            while waiting and len(in_hand) < room:
                job = self.workload.job_for(waiting.pop())
                in_hand[self.client.submit(compute, job, pure=False)] = job
            for future in self.finished(list(in_hand)):
                outcome = self.outcome(future, in_hand.pop(future))
                future.release()
                yield outcome

    def threads(self) -> int:
        """How many tasks can run at once. With no worker it says so, waits for one, and then gives up."""
        if not (threads := self.client.nthreads()):
            seconds = _wait_seconds()
            if not self.is_local:  # a local cluster replaces its workers in a moment
                self.workload.tell(f"The Dask cluster has no worker. Waiting up to {seconds:,} s for one.")
            try:
                self.client.wait_for_workers(1, timeout=seconds)
            except TimeoutError as error:
                raise RunError(
                    f"The Dask cluster has had no worker for {seconds:,} s. Start one, or wait longer by setting "
                    f"{_WAIT_VARIABLE}. {_GO_ON}"
                ) from error
            threads = self.client.nthreads()
        self.check_workers(set(threads) - self.workers_checked)
        return max(1, sum(threads.values()))

    def check_workers(self, addresses: set[str]) -> None:
        self.workers_checked |= addresses
        if self.is_local or not addresses:
            return
        for module in self.workload.modules:
            found = self.client.run(find_spec, module, workers=list(addresses), on_error="ignore")
            if lacking := [address for address, spec in found.items() if spec is None]:
                raise RunError(f"The Dask worker at {lacking[0]} cannot import {module}. Install it there. {_GO_ON}")

    def finished(self, futures: list[Any]) -> list[Any]:
        """Those that are done, after a short wait for the first."""
        from distributed import wait

        with suppress(TimeoutError), self.client.as_current():
            wait(futures, timeout=_LOOK_SECONDS, return_when="FIRST_COMPLETED")
        return [future for future in futures if future.done()]

    def outcome(self, future: Any, job: Job, alone: bool = False) -> Outcome:
        """Dask moves a dead worker's tasks by itself, and gives up on one that has seen several workers die."""
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        while True:
            try:
                return future.result(timeout=_LOOK_SECONDS)
            except TimeoutError:  # also when the worker died between finishing and handing over
                self.threads()
            except KilledWorker:
                if alone:
                    return died(job)
                singles = [(self.client.submit(compute, one, pure=False), one) for one in job.split()]
                return combine(job.part, (self.outcome(*single, alone=True) for single in singles))
            except (FishsimError, CancelledError, OSError):
                raise
            except Exception as error:
                raise RunError(
                    f"The Dask cluster could not take the work ({type(error).__name__}: {error}). The scheduler and "
                    "every worker need the same Python, fishsim and plug-ins as this machine."
                ) from error


def _local_cluster(workers: int) -> Any:
    """Every port is on loopback: whoever reaches a Dask port can run code."""
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )
