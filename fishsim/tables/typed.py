"""Reads Parquet files and DataFrames, whose columns come with types. Every row of them is data."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.errors import InputError
from fishsim.tables.grid import Grid, from_values
from fishsim.tables.header import Wanted
from fishsim.tables.limits import check_bytes, check_rows

_FIRST_ROW = 2  # as in a spreadsheet, where the header is row 1


def read_parquet(raw: bytes, wanted: Wanted) -> Grid:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(raw))
        about, headers = file.metadata, file.schema_arrow.names
        check_rows(about.num_rows)
        check_bytes(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)), "unpacks to")
        counted = _range_index(file.schema_arrow, about.num_rows)
        places = wanted.locate([*headers, *counted]).values()
        names = list({headers[place] for place in places if place < len(headers)})
        flat = [name for name in names if not pa.types.is_nested(file.schema_arrow.field(name).type)]
        table = pq.ParquetFile(pa.BufferReader(raw), read_dictionary=flat).read(names, use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"cannot read this as a Parquet file ({error}); write it again") from error
    check_bytes(sum(_unpacked_bytes(chunk) for column in table.columns for chunk in column.chunks), "unpacks to")
    columns = [_plain(table[name].combine_chunks()) if name in names else pa.nulls(0) for name in headers]
    return Grid([*headers, *counted], [*columns, *counted.values()], np.arange(about.num_rows) + _FIRST_ROW)


def _range_index(schema: pa.Schema, rows: int) -> dict[str, pa.Array]:
    """pandas stores an index of consecutive years as its two ends, and not as a column."""
    ranges = {
        str(index["name"]): range(index["start"], index["stop"], index["step"])
        for index in (schema.pandas_metadata or {}).get("index_columns", [])
        if isinstance(index, dict) and index["name"] not in (None, *schema.names)
    }
    return {name: pa.array(values, pa.int64()) for name, values in ranges.items() if len(values) == rows}


def from_frame(frame: pd.DataFrame, wanted: Wanted) -> Grid:
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)
    headers = [str(header) for header in frame.columns]
    columns, stored = [pa.nulls(0)] * len(headers), {}
    for place in wanted.locate(headers).values():
        series = frame.iloc[:, place]
        if (array := _typed(series)) is None:
            columns[place], stored[place] = from_values(series.tolist())
        else:
            columns[place] = array
    return Grid(headers, columns, np.arange(len(frame)) + _FIRST_ROW, stored)


def _typed(series: pd.Series) -> pa.Array | None:
    """None unless the values are all of one type that Arrow has."""
    if series.dtype == object or isinstance(series.dtype, pd.PeriodDtype):
        return None
    try:
        array = pa.array(series, from_pandas=True)
    except (pa.ArrowException, TypeError):
        return None
    return _plain(array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array)


def _plain(array: pa.Array) -> pa.Array:
    return array.dictionary_decode() if pa.types.is_dictionary(array.type) else array


def _unpacked_bytes(array: pa.Array) -> int:
    """Parquet stores a repeated text once, so a small file can stand for a huge column."""
    if pa.types.is_dictionary(array.type) and array.type.value_type in (pa.string(), pa.large_string(), pa.binary()):
        return pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0
    return array.nbytes
