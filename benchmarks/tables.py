"""The reader of input tables, beside pandas reading the same file with no checks."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import ROOT, Row, best_seconds
from fishsim.core.columns import Column
from fishsim.tables import TableSource
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.reader import read_file

COLUMNS = (
    Column("vessel", "", kind="text"),
    Column("date", "", kind="date"),
    Column("gear", "", kind="text"),
    Column("kg", "", minimum=0),
    Column("revenue", "", minimum=0),
)
# Peak memory needs a process of its own. A thread samples it, since a child inherits its parent's high-water mark.
MEMORY = """
import sys, threading, psutil
from benchmarks.tables import read
process = psutil.Process()
before = peak = process.memory_info().rss
(reading := threading.Thread(target=read, args=sys.argv[1:])).start()
while reading.is_alive():
    peak = max(peak, process.memory_info().rss)
    reading.join(0.005)
print((peak - before) / 1e6)
"""


def tickets(count: int) -> pd.DataFrame:
    random = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "vessel": pd.Series(random.integers(0, 3000, count)).astype(str).str.zfill(6),
            "date": np.datetime64("2000-01-01") + random.integers(0, 5000, count).astype("timedelta64[D]"),
            "gear": random.choice(["trawl", "pot", "longline"], count),
            "kg": random.lognormal(6, 1, count).round(1),
            "revenue": random.lognormal(7, 1, count).round(2),
        }
    )


def read(path: Path) -> object:
    return read_file(Wanted(COLUMNS, (), TableSource(path=str(path))))


def with_pandas(path: Path, **options: object) -> object:
    readers = {".parquet": pd.read_parquet, ".xlsx": pd.read_excel}
    text = partial(pd.read_csv, dtype={"vessel": str}, parse_dates=["date"], **options)
    return readers.get(path.suffix, text)(path).sort_values([column.name for column in COLUMNS])


def measured(what: str, path: Path, seconds: float | None = None, repeats: int = 3, **options: object) -> Row:
    ours = best_seconds(partial(read, path), repeats)
    theirs = best_seconds(partial(with_pandas, path, **options), repeats)
    peak = float(subprocess.run([sys.executable, "-c", MEMORY, path], capture_output=True, check=True, cwd=ROOT).stdout)
    target, met = (f"under {seconds:g} s", ours < seconds) if seconds else ("", None)
    size = path.stat().st_size / 1e6
    return Row(f"{what} ({size:.2g} MB)", ours, target, met, theirs, "pandas, read and sort", megabytes=peak)


def rows() -> Iterator[Row]:
    frame = tickets(1_000_000)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        frame[:100].to_csv(folder / "small.csv", index=False)
        yield measured("100 rows of CSV", folder / "small.csv", repeats=20)
        frame.to_csv(folder / "clean.csv", index=False)
        yield measured("A million rows of CSV", folder / "clean.csv", 3)
        german = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y", "encoding": "utf-16"}
        frame.to_csv(folder / "german.csv", index=False, **german)
        yield measured("The same in UTF-16, with 1234,5 and 24.03.2010", folder / "german.csv", 3, **german)
        frame.to_parquet(folder / "clean.parquet")
        yield measured("A million rows of Parquet", folder / "clean.parquet", 3)
        frame[:20_000].to_excel(folder / "clean.xlsx", index=False)
        yield measured("20,000 rows of xlsx", folder / "clean.xlsx", 3 * 20_000 / len(frame), repeats=1)
