"""Puts rows in one order, however the file had them, and finds those that repeat a key."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fishsim.core.errors import Problem
from fishsim.core.wording import count, listing
from fishsim.tables.cells import MOST_SHOWN, Cells
from fishsim.tables.kinds import Values


def sort_keys(values: Mapping[str, Values], names: Sequence[str]) -> pa.Table:
    """Columns that sort as the named ones do. Text becomes its rank, which is much quicker to compare."""
    keys = {}
    for name in names:
        keys[name] = array = pa.array(values[name], from_pandas=True)
        if isinstance(values[name].dtype, pd.StringDtype):
            encoded = pa.chunked_array([array] if isinstance(array, pa.Array) else array).combine_chunks()
            encoded = encoded.dictionary_encode()
            keys[name] = pc.rank(encoded.dictionary).take(encoded.indices)
    return pa.table(keys)


def sorted_order(keys: pa.Table) -> np.ndarray:
    return pc.sort_indices(keys, [(name, "ascending") for name in keys.column_names]).to_numpy().astype(np.intp)


def duplicates(keys: pa.Table, order: np.ndarray, cells: Sequence[Cells]) -> Iterator[Problem]:
    """`cells` are those of the key's columns."""
    same = np.ones(max(len(order) - 1, 0), dtype=bool)
    for column in keys.columns:
        ordered = column.to_numpy()[order]
        empty = pd.isna(ordered)
        same &= (ordered[1:] == ordered[:-1]) | (empty[1:] & empty[:-1])
    repeats = np.flatnonzero(same)
    for at in repeats[:MOST_SHOWN]:
        key = listing(f"{one.header} '{one.shown(order[at])}'" for one in cells)
        first, second = cells[0].rows[order[at : at + 2]]
        yield Problem(f"duplicate of row {first}: both have {key}; keep one, or combine them", place=f"row {second}")
    if len(repeats) > MOST_SHOWN:
        yield Problem(f"the same goes for {count(len(repeats) - MOST_SHOWN, 'more row')}")
