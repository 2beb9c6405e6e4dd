"""Reads a DataFrame passed from Python. Every row of it is data."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from fishsim.tables.cells import Stored, from_values
from fishsim.tables.grid import Grid, Header
from fishsim.tables.layout.wanted import Wanted

FIRST_ROW = 2  # as in a spreadsheet, where the header is row 1


def from_frame(frame: pd.DataFrame, wanted: Wanted) -> Grid:
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)

    def load(place: int, positions: np.ndarray | None) -> Stored:
        series = frame.iloc[:, place]
        return _stored(series if positions is None else series.iloc[positions])

    header = Header([[str(name) for name in frame.columns]], quotable=wanted.quotable)
    return Grid(header, np.arange(len(frame)) + FIRST_ROW, load)


def _stored(series: pd.Series) -> Stored:
    """With its type, if its values are all of one that Arrow has, and otherwise as text."""
    if series.dtype != object and not isinstance(series.dtype, pd.PeriodDtype):
        with suppress(pa.ArrowException, TypeError):
            return Stored(decoded(pa.array(series, from_pandas=True)))
    return from_values(series.tolist())


def decoded(array: pa.Array | pa.ChunkedArray) -> pa.Array:
    """In one piece, and with each value in its place."""
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    return array.dictionary_decode() if pa.types.is_dictionary(array.type) else array
