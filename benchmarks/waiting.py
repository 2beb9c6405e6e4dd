"""What a user waits for: each default run with its report, the first time and once compiled."""

import os
import tempfile
from collections.abc import Iterator

from benchmarks.harness import Row, process_seconds
from fishsim.runner import registry


def rows() -> Iterator[Row]:
    for name in registry.names():
        with tempfile.TemporaryDirectory() as cache:
            uncompiled = os.environ | {"NUMBA_CACHE_DIR": cache}
            first, again = (process_seconds("run", name, env=uncompiled) for _ in range(2))
        yield Row(f"`{name}`", again, "under 5 s, and 12 s at first", again < 5 and first < 12, first, "the first time")
