"""Computes parts on this machine: in this process, or on joblib's workers."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures.process import BrokenProcessPool
from statistics import fmean
from typing import Any

from fishsim.runner.backends.machine import default_workers
from fishsim.runner.backends.work import Outcome, Workload, combine, compute, died
from fishsim.runner.plan.jobs import Job

# Starting workers takes a second or two. Below this much work, they would cost more than they save.
WORTH_WORKERS_SECONDS = 5.0


def compute_locally(workload: Workload, jobs: int | None) -> Generator[Outcome, None, None]:
    pending = deque(workload.parts)
    if jobs is None:
        yield from _while_workers_do_not_pay(workload, pending)
        jobs = default_workers(workload.largest_task) if pending else 1
    workers = min(jobs, len(pending))
    while pending:
        if workers > 1:
            yield from _until_a_worker_dies(workload, pending, workers)
        else:
            yield compute(workload.job_for(pending.popleft()))


def _while_workers_do_not_pay(workload: Workload, pending: deque[int]) -> Iterator[Outcome]:
    """Trusts the experiment's estimate at first, and then the clock."""
    seconds_per_part = workload.seconds_per_part
    timings: list[float] = []
    while pending and seconds_per_part * len(pending) < WORTH_WORKERS_SECONDS:
        start = time.perf_counter()
        yield compute(workload.job_for(pending.popleft()))
        timings.append(time.perf_counter() - start)
        # The first part also pays for imports and compiling, so it counts only if it is too long to be that alone.
        if len(timings) > 1:
            seconds_per_part = fmean(timings[1:])
        elif timings[0] > WORTH_WORKERS_SECONDS:
            seconds_per_part = timings[0]


def _until_a_worker_dies(workload: Workload, pending: deque[int], workers: int) -> Iterator[Outcome]:
    """A dead worker takes the pool with it. The parts then in hand are tried alone, to see if one was the cause."""
    in_hand: set[int] = set()

    def jobs() -> Iterator[Job]:
        while pending:
            in_hand.add(part := pending.popleft())
            yield workload.job_for(part)

    try:
        for outcome in _on_workers(jobs(), workers):
            in_hand.remove(outcome.part)
            yield outcome
    except BrokenProcessPool:
        for part in sorted(in_hand):
            yield _alone(workload.job_for(part), workers)


def _alone(job: Job, workers: int, tries: int = 2) -> Outcome:
    try:
        (outcome,) = _on_workers([job], workers)
    except BrokenProcessPool:
        if len(job.tasks) > 1:
            return combine(job.part, (_alone(single, workers) for single in job.split()))
        return _alone(job, workers, tries - 1) if tries > 1 else died(job)
    return outcome


def _on_workers(jobs: Iterable[Job], workers: int) -> Iterator[Outcome]:
    return map_on_workers(compute, jobs, workers, in_order=False)


def map_on_workers(function: Callable[[Any], Any], items: Iterable[Any], workers: int, in_order: bool) -> Iterator[Any]:
    from joblib import Parallel, delayed, parallel_config

    with parallel_config("loky", inner_max_num_threads=1, initializer=_start_worker, initargs=(os.getpid(),)):
        return_as = "generator" if in_order else "generator_unordered"
        parallel = Parallel(workers, return_as=return_as, batch_size=1, max_nbytes=None)
        return iter(parallel(delayed(function)(item) for item in items))


def _start_worker(parent: int) -> None:
    """Leaves Ctrl-C to the parent, and makes sure that the worker does not outlive a parent that was killed."""
    import psutil

    def follow() -> None:
        try:
            process = psutil.Process(parent)  # raises if the parent died while this worker was starting
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()
