"""Puts rows in one order, however the file had them, and finds those that repeat a key."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.tables.values.kinds import Values


def sort_keys(values: Mapping[str, Values], names: Sequence[str]) -> pa.Table:
    """Columns that sort as the named ones do. Text becomes its rank, which is much quicker to compare."""
    keys = {}
    for name in names:
        array = pa.array(values[name], from_pandas=True)
        if isinstance(values[name].dtype, pd.StringDtype):
            encoded = pa.chunked_array([array] if isinstance(array, pa.Array) else array).combine_chunks()
            encoded = encoded.dictionary_encode()
            array = pc.rank(encoded.dictionary).take(encoded.indices)
        keys[name] = array
    return pa.table(keys)


def sorted_order(keys: pa.Table) -> np.ndarray:
    return pc.sort_indices(keys, [(name, "ascending") for name in keys.column_names]).to_numpy().astype(np.intp)


def repeated_pairs(keys: pa.Table, order: np.ndarray) -> np.ndarray:
    """Each row that has the key of an earlier one, after that one: positions, of shape (repeats, 2)."""
    same = np.ones(max(len(order) - 1, 0), dtype=bool)
    for column in keys.columns:
        ordered = column.to_numpy()[order]
        empty = pd.isna(ordered)
        same &= (ordered[1:] == ordered[:-1]) | (empty[1:] & empty[:-1])
    return np.column_stack([order[:-1][same], order[1:][same]])
