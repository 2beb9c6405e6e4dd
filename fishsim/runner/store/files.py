"""Files that appear whole or not at all, and the Parquet and CSV forms of a table."""

import hashlib
import json
import math
import os
import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

# The leading dot hides a file that is still being written from readers of a Parquet folder.
UNFINISHED = ".fishsim-*.tmp"


@contextmanager
def whole_file(path: Path, durable: bool = False) -> Iterator[IO[bytes]]:
    """A file that takes its name only once it is complete.

    A file whose hash is recorded need not be `durable` (synced to disk): damage from a power cut is noticed later.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(UNFINISHED.replace("*", uuid.uuid4().hex))
    try:
        with temporary.open("xb") as file:
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes, durable: bool = False) -> None:
    with whole_file(path, durable) as file:
        file.write(content)


def write_json(path: Path, value: Any, durable: bool = False) -> None:
    write_bytes(path, json.dumps(value, indent=1).encode() + b"\n", durable)


def read_json(path: Path) -> dict[str, Any]:
    """Empty for a file that is missing or damaged."""
    try:
        value = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return {}
    return value if isinstance(value, dict) else {}


def file_hash(path: Path) -> str:
    """Empty for a file that is missing."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return ""


def parquet_bytes(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, use_dictionary=[field.name for field in table.schema if field.type != pa.float64()])
    return bytes(sink.getvalue())


def read_parquet(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    """Arrow gets an open file: given a name with a colon, it would look for a URI."""
    with path.open("rb") as opened, pq.ParquetFile(opened) as file:
        table = file.read(None if columns is None else list(columns), use_threads=False)
    return table if columns is None else table.select(list(columns))


def csv_bytes(table: pa.Table, header: bool) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    frame = table.to_pandas(integer_object_nulls=True)
    for field in table.schema:
        if field.type == pa.string():
            frame[field.name] = frame[field.name].str.replace(_FORMULA, r"'\1", regex=True)
        elif field.type == pa.float64():
            frame[field.name] = _as_text(frame[field.name].to_numpy())
    frame = frame.rename(columns=lambda name: _FORMULA.sub(r"'\1", name))
    return str(frame.to_csv(index=False, header=header, lineterminator="\r\n")).encode()


def _as_text(numbers: np.ndarray) -> pd.Series:
    """As pandas would write them. A sweep's columns repeat their values, so each is spelt once."""
    distinct, places = np.unique(numbers.view(np.int64), return_inverse=True)
    texts = ["" if math.isnan(value) else repr(value) for value in distinct.view(float).tolist()]
    return pd.Series(np.array(texts, object)[places], dtype=object)


_FORMULA = re.compile(r"^(\s*[=+\-@]|[\t\r])")
