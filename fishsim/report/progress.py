"""Progress on standard error: a bar on a terminal, and an occasional plain line in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from fishsim.core.wording import visible
from fishsim.runner.execute import Progress

_LOG_SECONDS = 30


@contextmanager
def progress_display(quiet: bool) -> Iterator[Progress]:
    if quiet:
        yield Progress()
    elif not sys.stderr.isatty():
        yield _Log()
    else:
        from rich import progress
        from rich.console import Console

        counts = progress.BarColumn(), progress.MofNCompleteColumn(), "tasks{task.description}"
        times = progress.TimeElapsedColumn(), "gone,", progress.TimeRemainingColumn(), "left"
        console = Console(stderr=True)
        with progress.Progress(*counts, *times, console=console, transient=True, speed_estimate_period=3600) as bar:
            yield _Bar(bar)


class _Log(Progress):
    def __init__(self) -> None:
        self.start = self.last_line = time.monotonic()
        self.saved_before: int | None = None
        """Work that was saved earlier must not count towards the speed."""

    def tell(self, message: str) -> None:
        print(visible(message), file=sys.stderr, flush=True)

    def advance(self, done: int, total: int, failed: int) -> None:
        if self.saved_before is None:
            self.saved_before = done
            if done:
                self.tell(f"{'Already done' if done == total else 'Resuming'}: {done:,} of {total:,} tasks are saved.")
        self.show(done, done - self.saved_before, total, f", {failed:,} failed" if failed else "")

    def show(self, done: int, done_now: int, total: int, failures: str) -> None:
        if done_now and done < total and time.monotonic() - self.last_line >= _LOG_SECONDS:
            self.last_line = time.monotonic()
            left = timedelta(seconds=round((self.last_line - self.start) * (total - done) / done_now))
            self.tell(f"{done:,} of {total:,} tasks done{failures}, about {left} left.")


class _Bar(_Log):
    def __init__(self, bar: Any) -> None:
        super().__init__()
        self.bar = bar

    def show(self, done: int, done_now: int, total: int, failures: str) -> None:
        if not self.bar.task_ids:
            self.bar.add_task("", total=total, completed=done)
        self.bar.update(self.bar.task_ids[0], completed=done, description=failures)
