from collections.abc import Iterator

from benchmarks.dungeness_closure import cell, memory
from benchmarks.harness import Row, default_run

NAME = "dungeness_season"


def rows() -> Iterator[Row]:
    yield cell(NAME)
    yield default_run(NAME, seconds=3, megabytes=400)
    yield memory(NAME)
