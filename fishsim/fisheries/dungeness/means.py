"""Means over the seasons of each chain, and then over chains, in arrays: grouping by pandas would outlast the model."""

from collections.abc import Mapping, Sequence
from math import prod

import numpy as np
import pandas as pd

from fishsim.core.batches import in_batches
from fishsim.core.experiment import Frames
from fishsim.core.statistics import batch_means_error

Columns = dict[str, np.ndarray]
"""A table, as a flat array for each column."""


def labels(axes: Mapping[str, Sequence]) -> Columns:
    """The key columns of a table that has a row for every combination.

    Args:
        axes: Each key's name and values. The last changes fastest.
    """
    sizes = [len(values) for values in axes.values()]
    return {
        name: np.tile(np.repeat(np.asarray(values), prod(sizes[place + 1 :])), prod(sizes[:place]))
        for place, (name, values) in enumerate(axes.items())
    }


def by_replicate(values: np.ndarray) -> np.ndarray:
    """A column from an array whose last axis is the replicate, which becomes the one that changes slowest.

    Args:
        values: Axes: the table's other keys, then replicate.
    """
    return values.reshape(-1, values.shape[-1]).T.ravel()


def chain_means(series: Mapping[str, np.ndarray]) -> Columns:
    """Each chain's means over its seasons, and as `<name>_se` the batch-means errors that serve for a lone chain.

    Args:
        series: Two or more arrays of one shape, in any units. Axes: season, the table's keys, replicate.
    """
    # Stacked behind the season, a chain is summed in the same order in a block of any size.
    stacked = np.ascontiguousarray(np.stack(list(series.values()), axis=1, dtype=float))
    columns = {}
    for name, mean, error in zip(series, stacked.mean(axis=0), batch_means_error(stacked), strict=True):
        columns[name], columns[f"{name}_se"] = by_replicate(mean), by_replicate(error)
    return columns


def means_over_chains(results: Frames, table: str, keys: int, rows: int) -> Columns:
    """A table of `chain_means` as means over its chains, read in batches so that memory does not grow with them.

    A column `<name>_se` becomes the error across chains; `<name>_low` and `<name>_high` become the extremes.

    Args:
        results: The run's result tables.
        table: One of them. Its columns are the replicate, the keys and then numbers.
        keys: How many key columns follow the replicate. They are left out.
        rows: How many rows each chain has.
    """
    chains = 0
    for batch in in_batches(results, table, together="replicate"):
        numbers = batch.iloc[:, 1 + keys :]
        values = np.ascontiguousarray(numbers.to_numpy(float)).reshape(-1, rows, numbers.shape[1])
        if not chains:
            names, first = numbers.columns.tolist(), values[0].copy()
            total, squares = np.zeros((2, *first.shape))
            lowest = highest = first
        # Sums of differences from the first chain lose no digits, however large the mean.
        differences = values - first
        total += differences.sum(axis=0)
        squares += (differences**2).sum(axis=0)
        lowest, highest = np.minimum(lowest, values.min(axis=0)), np.maximum(highest, values.max(axis=0))
        chains += len(values)
    if chains == 1:
        return dict(zip(names, first.T, strict=True))

    errors = np.sqrt(np.maximum(squares - total**2 / chains, 0) / (chains * (chains - 1)))
    columns = {}
    for place, name in enumerate(names):
        if name.endswith("_se"):
            columns[name] = errors[:, names.index(name.removesuffix("_se"))]
        elif name.endswith(("_low", "_high")):
            columns[name] = (lowest if name.endswith("_low") else highest)[:, place]
        else:
            columns[name] = first[:, place] + total[:, place] / chains
    return columns


def frame(*parts: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """One table from groups of columns.

    Args:
        parts: Flat arrays of one length, by name.
    """
    return pd.DataFrame({name: values for part in parts for name, values in part.items()}, copy=False)
