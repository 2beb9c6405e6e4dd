"""Files that appear whole or not at all, and the Parquet and CSV forms of a table."""

import hashlib
import json
import os
import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import pyarrow as pa
import pyarrow.compute as pc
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
    """As pandas would write it, but each distinct value is spelt once, since a sweep's columns repeat theirs."""
    columns = []
    for column in table.columns:
        encoded = column.combine_chunks().dictionary_encode()
        spell = _csv_text if column.type == pa.string() else str
        spellings = pa.array([spell(value) for value in encoded.dictionary.to_pylist()], pa.string())
        columns.append(spellings.take(encoded.indices).fill_null(""))
    lines = pc.binary_join_element_wise(*columns, ",").to_pylist()
    if header:
        lines.insert(0, ",".join(map(_csv_text, table.column_names)))
    return "".join(f"{line or _LONE_GAP}\r\n" for line in lines).encode()


def _csv_text(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if _FORMULA.match(text):
        text = f"'{text}"
    if any(mark in text for mark in ',"\r\n'):
        return '"' + text.replace('"', '""') + '"'
    return text


_LONE_GAP = '""'  # an empty line would be skipped on reading
_FORMULA = re.compile(r"^(\s*[=+\-@]|[\t\r])")
