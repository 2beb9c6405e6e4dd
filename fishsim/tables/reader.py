"""Reads a file or a DataFrame against declared columns: format, header, kinds, then order."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from fishsim.core.columns import Column
from fishsim.core.errors import InputError, refuse
from fishsim.core.input_table import Table
from fishsim.core.table_source import TableSource
from fishsim.tables.cells import Cells
from fishsim.tables.delimited import read_delimited
from fishsim.tables.grid import Grid
from fishsim.tables.header import Wanted
from fishsim.tables.kinds import holds_numbers, read_column
from fishsim.tables.limits import check_bytes
from fishsim.tables.numbers import weigh_marks
from fishsim.tables.order import duplicates, sort_keys, sorted_order
from fishsim.tables.typed import from_frame, read_parquet
from fishsim.tables.workbook import read_workbook

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password",
    b"\x1f\x8b": "a gzip or R data file",
    b"%PDF": "a PDF",
    b"SQLite format": "an SQLite database",
    b"ARROW1": "a Feather file",
    b"<stata_dta>": "a Stata file",
}


def read_file(source: TableSource, columns: Sequence[Column], key: Sequence[str]) -> Table:
    with _placed_in(source.name or source.path):
        raw = _contents(Path(source.path))
        file_hash = hashlib.sha256(raw).hexdigest()
        if source.sha256 is not None and source.sha256.lower() != file_hash:
            raise InputError(
                "the file has changed: its hash is no longer the one under sha256; restore the file, or remove sha256"
            )
        wanted = Wanted(columns, source.columns)
        grid = _grid(raw, wanted, source)
        del raw
        return replace(_table(grid, wanted, key, source), source=source, file_hash=file_hash)


def read_frame(frame: pd.DataFrame, columns: Sequence[Column], key: Sequence[str]) -> Table:
    with _placed_in("DataFrame"):
        wanted = Wanted(columns, {})
        return _table(from_frame(frame, wanted), wanted, key, TableSource(path=""))


@contextmanager
def _placed_in(name: str) -> Iterator[None]:
    """Puts the table's name before the row and column of each problem."""
    try:
        yield
    except InputError as error:
        placed = (replace(one, place=", ".join(filter(None, [name, one.place]))) for one in error.problems)
        raise InputError(*placed) from error.__cause__


def _contents(path: Path) -> bytes:
    try:
        check_bytes(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror or error}); close any program that has it") from error


def _grid(raw: bytes, wanted: Wanted, source: TableSource) -> Grid:
    """A file's first bytes tell its format. Its name may not."""
    if raw.startswith(b"PK\x03\x04"):
        return read_workbook(raw, wanted, source.sheet)
    for start, what in _OTHER_FORMATS.items():
        if raw.startswith(start):
            raise InputError(f"this is {what}; save the table as CSV, xlsx or Parquet")
    if source.sheet is not None:
        raise InputError(f"found `sheet: {source.sheet}`, but only an xlsx workbook has sheets; remove it")
    if raw.startswith(b"PAR1\x15") or raw[:4] == raw[-4:] == b"PAR1":
        return read_parquet(raw, wanted)
    return read_delimited(raw, wanted, source.encoding)


def _table(grid: Grid, wanted: Wanted, key: Sequence[str], source: TableSource) -> Table:
    places = wanted.locate(grid.headers)
    columns = {column.name: column for column in wanted.columns if column.name in places}
    cells = {
        name: Cells(grid.headers[place].strip(), grid.columns[place], grid.rows, grid.stored_numbers.get(place))
        for name, place in places.items()
    }
    numeric = (cells[name] for name, column in columns.items() if holds_numbers(cells[name], column))
    trust_point = source.decimal is None and weigh_marks(numeric, grid.point_is_usual)
    values = {name: read_column(cells[name], column, source, trust_point) for name, column in columns.items()}
    problems = [problem for one in cells.values() for problem in one.problems]

    key = [name for name in key if name in values]
    keys = sort_keys(values, key or list(values))
    order = sorted_order(keys)
    if key and not any(cells[name].problems for name in key):
        problems += duplicates(keys, order, [cells[name] for name in key])
    refuse(problems)

    contents = pd.DataFrame({name: column.take(order) for name, column in values.items()}, copy=False)
    notes = (*grid.notes, *wanted.notes(grid.headers, places), *(note for one in cells.values() for note in one.notes))
    return Table(contents, grid.rows[order], None, notes=notes)
