"""What the benchmarks share: timing, whole-process measurement and the row that is printed."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Row:
    what: str
    ours: float
    target: str = ""
    met: bool | None = None
    baseline: float | None = None
    baseline_name: str = ""
    unit: str = "s"
    """For "s" and "MB", less is better. For any other unit, more is."""
    megabytes: float | None = None

    @property
    def ratio(self) -> float | None:
        """How many times better than the baseline."""
        if self.baseline is None:
            return None
        return self.baseline / self.ours if self.unit in ("s", "MB") else self.ours / self.baseline


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The fastest of a few runs, which leaves out compiling and other people's load."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def whole_process(*arguments: object, repeats: int = 2, env: dict[str, str] | None = None) -> tuple[float, float]:
    """Best wall seconds of a fishsim command in a new working folder, and the peak MB of it and its workers.

    Memory is watched in a run of its own, since watching takes time from a run that fills the cores.
    """
    peak = peak_megabytes(*arguments, env=env)  # first, so that it also pays for any compiling
    return min(process_seconds(*arguments, env=env) for _ in range(repeats)), peak


def process_seconds(*arguments: object, env: dict[str, str] | None = None) -> float:
    with _running(arguments, env) as process:
        start = time.perf_counter()
        process.wait()
        return time.perf_counter() - start


def peak_megabytes(*arguments: object, env: dict[str, str] | None = None) -> float:
    peak = 0
    with _running(arguments, env) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                parent = psutil.Process(process.pid)
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.02)
    return peak / 1e6


@contextmanager
def _running(arguments: tuple[object, ...], env: dict[str, str] | None) -> Iterator[subprocess.Popen[bytes]]:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        command = [sys.executable, "-m", "fishsim", *map(str, arguments)]
        with subprocess.Popen(command, cwd=folder, env=env, stdout=log, stderr=log) as process:
            yield process
        if process.returncode:
            log.seek(0)
            raise subprocess.SubprocessError(log.read().decode())


def default_run(experiment: str, seconds: float | None = None, megabytes: float | None = None) -> Row:
    """The shipped config with --no-report, start-up included."""
    took, peak = whole_process("run", ROOT / "configs" / f"{experiment}.yaml", "--no-report")
    limits = [
        (f"{limit:g} {unit}", value < limit)
        for value, limit, unit in ((took, seconds, "s"), (peak, megabytes, "MB"))
        if limit
    ]
    target = "under " + ", ".join(text for text, _ in limits) if limits else ""
    return Row(
        "Default run, whole process", took, target, all(met for _, met in limits) if limits else None, megabytes=peak
    )
