"""The cores and memory that this process has been granted."""

import os
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController

from fishsim.core.errors import InputError
from fishsim.core.experiment import Cost

OWN_GROUPS = Path("/proc/self/cgroup")
CGROUPS = Path("/sys/fs/cgroup")
_SMALL_BYTES = 2e8


def _number_in(variable: str) -> int | None:
    value = os.environ.get(variable, "")
    return int(value) if value.isdecimal() and int(value) > 0 else None


def granted_cores() -> int:
    from joblib import cpu_count  # it follows the affinity mask and the cgroup's quota

    cores = int(cpu_count())
    return min(cores, _number_in("SLURM_CPUS_PER_TASK") or _number_in("SLURM_CPUS_ON_NODE") or cores)


def granted_bytes() -> int:
    import psutil

    limits = [psutil.virtual_memory().total, *_cgroup_limits()]
    if megabytes := _number_in("SLURM_MEM_PER_CPU"):
        cores = _number_in("SLURM_CPUS_ON_NODE") or _number_in("SLURM_CPUS_PER_TASK") or 1
        limits.append(megabytes * cores * 2**20)
    if megabytes := _number_in("SLURM_MEM_PER_NODE"):
        limits.append(megabytes * 2**20)
    return int(min(limits))


def _cgroup_limits() -> Iterator[int]:
    """The memory limits of this process's own control group, and of each group around it."""
    for line in OWN_GROUPS.read_text().splitlines() if OWN_GROUPS.is_file() else ():
        _, controllers, group = line.split(":", 2)
        if not controllers:  # version 2
            top, name = CGROUPS, "memory.max"
        elif "memory" in controllers.split(","):  # version 1
            top, name = CGROUPS / "memory", "memory.limit_in_bytes"
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            with suppress(OSError, ValueError):  # a group that is out of sight, or whose limit is "max"
                yield int((top / folder / name).read_text())


def check_fits(task: Cost) -> None:
    if task.bytes > _SMALL_BYTES and task.bytes > granted_bytes():
        raise InputError(
            f"one task of this run needs about {task.bytes / 1e9:,.1f} GB of memory, and "
            f"{granted_bytes() / 1e9:,.1f} GB is available; make it smaller, or use a larger machine"
        )


def default_workers(task: Cost) -> int:
    """A worker to each core, as far as memory allows."""
    return max(1, min(granted_cores(), int(granted_bytes() // (task.bytes + _SMALL_BYTES))))


def one_thread() -> AbstractContextManager[Any]:
    """One BLAS thread: more would compete with the other workers, and can change the last digits of a sum."""
    return _thread_pools(len(sys.modules)).limit(limits=1)


@lru_cache(maxsize=1)
def _thread_pools(modules_loaded: int) -> ThreadpoolController:
    """Looking for the libraries is slow, so it is done again only after an import, which may have loaded another."""
    return ThreadpoolController()
