"""Reads a result table a batch at a time, so that a summary's memory does not grow with the replicates."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

BATCH_ROWS = 100_000


def in_batches(
    results: Mapping[str, pd.DataFrame], name: str, columns: Sequence[str] | None = None, together: str = ""
) -> Iterator[pd.DataFrame]:
    """A result table's rows in order, about 100,000 at a time. It may be called again for another pass.

    The cuts depend on the rows alone, never on how they were stored, so sums over batches are reproducible.

    Args:
        results: The tables that `summarize` or `figures` was given.
        name: The table.
        columns: The columns to read; by default all.
        together: One of those columns, such as "replicate". Neighbouring rows that share its value stay in one batch.
    """
    waiting: list[pd.DataFrame] = []
    rows = 0
    for piece in _pieces(results, name, columns):
        waiting.append(piece)
        rows += len(piece)
        if rows > BATCH_ROWS:
            rest = pd.concat(waiting, ignore_index=True)
            while (end := _end_of_batch(rest, together)) is not None:
                yield rest.iloc[:end].reset_index(drop=True)
                rest = rest.iloc[end:]
            waiting, rows = [rest], len(rest)
    if waiting:
        yield pd.concat(waiting, ignore_index=True) if len(waiting) > 1 else waiting[0].reset_index(drop=True)


def _pieces(results: Mapping[str, pd.DataFrame], name: str, columns: Sequence[str] | None) -> Iterator[pd.DataFrame]:
    """The runner's tables can be read a stored part at a time. A plain mapping is one piece."""
    if hasattr(results, "pieces"):
        yield from results.pieces(name, columns)
    else:
        yield results[name] if columns is None else results[name][list(columns)]


def _end_of_batch(rows: pd.DataFrame, together: str) -> int | None:
    """Where the first batch ends, or None if these rows may not yet hold all of it."""
    if len(rows) <= BATCH_ROWS:
        return None
    if not together:
        return BATCH_ROWS
    values = rows[together].to_numpy()
    changes = np.flatnonzero(values[BATCH_ROWS:] != values[BATCH_ROWS - 1])
    return BATCH_ROWS + int(changes[0]) if len(changes) else None
