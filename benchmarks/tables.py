"""The reader of input tables, beside pandas reading the same file with no checks."""

import io
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from benchmarks.harness import ROOT, Row, best_seconds
from fishsim.core.columns import Column
from fishsim.tables import Table, TableSource
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.reader import read_file

COLUMNS = (
    Column("vessel", "", kind="text"),
    Column("date", "", kind="date"),
    Column("gear", "", kind="text"),
    Column("kg", "", minimum=0),
    Column("revenue", "", minimum=0),
)
CATCHES = (Column("year", "", kind="integer"), Column("catch", "", "t", minimum=0))
ONE_SPECIES = {
    "columns": {"catch": "Pounds"},
    "where": {"Species Name": "SPECIES, 7"},
    "units": {"catch": "lb"},
    "sum": True,
}
# Peak memory needs a process of its own. A thread samples it, since a child inherits its parent's high-water mark.
MEMORY = """
import sys, threading, psutil
from benchmarks import tables
process = psutil.Process()
before = peak = process.memory_info().rss
reading = threading.Thread(target=getattr(tables, sys.argv[1]), args=sys.argv[2:])
reading.start()
while reading.is_alive():
    peak = max(peak, process.memory_info().rss)
    reading.join(0.005)
print(before / 1e6, peak / 1e6)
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


def write_landings(path: Path, count: int) -> None:
    """In the shape of NOAA's: a row for each year, state, species and sector, every cell in quotes."""
    random = np.random.default_rng(2)

    def one_of(names: list[str]) -> pa.Array:
        return pa.array(names).take(random.integers(0, len(names), count))

    pounds = random.lognormal(10, 2, count).astype(int)
    columns = {
        "Year": random.integers(1950, 2024, count),
        "State": one_of([f"STATE {number}" for number in range(25)]),
        "Species Name": one_of([f"SPECIES, {number}" for number in range(10)]),
        "Pounds": pounds,
        "Dollars": (pounds * random.uniform(1, 3, count)).astype(int),
        "Sector": one_of(["Commercial", "Recreational"]),
    }
    arrow_csv.write_csv(pa.table(columns), path, arrow_csv.WriteOptions(quoting_style="all_valid"))


def write_workbook(frame: pd.DataFrame, path: Path) -> None:
    """openpyxl would take minutes, so it writes the first row, with its styles, and the rest is put in as XML."""
    frame[:1].assign(date=frame["date"][:1].dt.date).to_excel(first_row := io.BytesIO(), index=False)
    days = (frame["date"] - pd.Timestamp("1899-12-30")).dt.days
    with zipfile.ZipFile(first_row) as small, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in small.namelist():
            xml = small.read(name).decode()
            if name.endswith("sheet1.xml"):
                top, row, bottom = re.split(r'(<row r="2".*</row>)', xml)
                row = re.sub(r'( r="[A-E]?)2"', r'\1{0}"', row)
                places = iter(range(1, 6))
                row = re.sub(r"(<[vt]>)[^<]*", lambda cell: f"{cell[1]}{{{next(places)}}}", row)  # noqa: B023
                cells = (frame["vessel"], days, frame["gear"], frame["kg"], frame["revenue"])
                rows = map(row.format, range(2, len(frame) + 2), *(column.tolist() for column in cells))
                xml = top.replace('ref="A1:E2"', f'ref="A1:E{len(frame) + 1}"') + "".join(rows) + bottom
            book.writestr(name, xml)


def read(path: Path) -> Table:
    return read_file(Wanted(COLUMNS, (), TableSource(path=str(path))))


def filter_and_sum(path: Path) -> Table:
    return read_file(Wanted(CATCHES, ("year",), TableSource(path=str(path), **ONE_SPECIES)))


def sum_with_pandas(path: Path) -> pd.Series:
    frame = pd.read_csv(path)
    return frame[frame["Species Name"] == "SPECIES, 7"].groupby("Year")["Pounds"].sum() * 0.45359237e-3


def with_pandas(path: Path, **options: object) -> object:
    text = partial(pd.read_csv, dtype={"vessel": str}, parse_dates=["date"], **options)
    reader = pd.read_parquet if path.suffix == ".parquet" else text
    return reader(path).sort_values([column.name for column in COLUMNS])


def memory(function: str, path: Path) -> tuple[float, float]:
    """MB of a new process before it reads the file, and at its peak."""
    done = subprocess.run([sys.executable, "-c", MEMORY, function, path], capture_output=True, check=True, cwd=ROOT)
    before, peak = map(float, done.stdout.split())
    return before, peak


def sized(what: str, path: Path) -> str:
    return f"{what} ({path.stat().st_size / 1e6:.3g} MB)"


def measured(what: str, path: Path, seconds: float | None = None, repeats: int = 2, **options: object) -> Row:
    ours = best_seconds(partial(read, path), repeats)
    theirs = best_seconds(partial(with_pandas, path, **options), repeats)
    before, peak = memory("read", path)
    target, met = (f"under {seconds:g} s", ours < seconds) if seconds else ("", None)
    return Row(sized(what, path), ours, target, met, theirs, "pandas, read and sort", megabytes=peak - before)


def workbook_row(frame: pd.DataFrame, path: Path) -> Row:
    write_workbook(frame, path)
    tables = []
    ours = best_seconds(lambda: tables.append(read(path)), 1)
    assert np.isclose(tables[0].frame["kg"].sum(), frame["kg"].sum())
    return Row(sized("A million rows of xlsx", path), ours, "under 10 s", ours < 10)


def filter_row(path: Path) -> Row:
    write_landings(path, 5_000_000)
    results = []
    ours = best_seconds(lambda: results.append(filter_and_sum(path).frame["catch"]), 1)
    theirs = best_seconds(lambda: results.append(sum_with_pandas(path)), 1)
    assert np.allclose(*results)
    _, peak = memory("filter_and_sum", path)
    what = sized("Filter and sum five million rows of CSV; memory of the whole process", path)
    return Row(what, ours, "under 10 s, 1500 MB", ours < 10 and peak < 1500, theirs, "pandas", megabytes=peak)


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
        yield workbook_row(frame, folder / "clean.xlsx")
        yield filter_row(folder / "landings.csv")
