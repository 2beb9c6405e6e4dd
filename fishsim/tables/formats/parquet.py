"""Reads Parquet files, whose columns come with types. Every row of one is data."""

from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.tables.cells import Stored
from fishsim.tables.formats.frame import FIRST_ROW, decoded
from fishsim.tables.grid import Grid, Header, taken
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.limits import check_bytes, check_rows, explained


def recognises(raw: bytes) -> bool:
    return raw.startswith(b"PAR1\x15") or raw[:4] == raw[-4:] == b"PAR1"


def read(raw: bytes, wanted: Wanted) -> Grid:
    import pyarrow.parquet as pq

    with explained("a Parquet file", "write it again", wanted.confidential):
        file = pq.ParquetFile(pa.BufferReader(raw))
        about, schema = file.metadata, file.schema_arrow
        check_rows(about.num_rows)
        check_bytes(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)), "unpacks to")
        counted = _range_index(schema, about.num_rows)
        flat = [one.name for one in schema if not pa.types.is_nested(one.type)]
        file = pq.ParquetFile(pa.BufferReader(raw), read_dictionary=flat)
    names = [*schema.names, *counted]
    sizes: list[int] = []

    @cache
    def column(name: str) -> pa.Array:
        if name in counted:
            return counted[name]
        with explained("a Parquet file", "write it again", wanted.confidential):
            packed = file.read([name], use_threads=False).column(0)
        sizes.extend(map(_unpacked_bytes, packed.chunks))
        check_bytes(sum(sizes), "unpacks to")
        return decoded(packed)

    def load(place: int, positions: np.ndarray | None) -> Stored:
        return Stored(taken(column(names[place]), positions))

    return Grid(Header([names], quotable=wanted.quotable), np.arange(about.num_rows) + FIRST_ROW, load)


def _range_index(schema: pa.Schema, rows: int) -> dict[str, pa.Array]:
    """pandas stores an index of consecutive years as its two ends, and not as a column."""
    columns = {}
    for index in (schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, dict) and index["name"] not in (None, *schema.names):
            values = range(index["start"], index["stop"], index["step"])
            if len(values) == rows:
                columns[str(index["name"])] = pa.array(values, pa.int64())
    return columns


def _unpacked_bytes(array: pa.Array) -> int:
    """Parquet stores a repeated text once, so a small file can stand for a huge column."""
    if pa.types.is_dictionary(array.type) and array.type.value_type in (pa.string(), pa.large_string(), pa.binary()):
        return pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0
    return array.nbytes
