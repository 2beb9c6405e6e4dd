"""Exact quantiles of more values than should be held in memory."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice
from typing import Literal

import numpy as np

Method = Literal["linear", "inverted_cdf"]
_BINS = 2000


def quantiles(
    read: Callable[[], Iterable[np.ndarray]], probabilities: Sequence[float], method: Method = "linear"
) -> np.ndarray:
    """What `numpy.quantile` gives for each column of all the batches together, in two passes over them.

    The first pass counts the values between the first batch's quantiles. The second keeps only those of the bins that
    hold an answer: about one in 2,000, if the first batch is like the rest.

    Args:
        read: Gives the batches from the start, each time it is called. Their axes are row and column. They hold no NaN.
        probabilities: From 0 to 1.
        method: NumPy's: linear interpolates, and inverted_cdf gives one of the values, which may be infinite.

    Returns:
        Axes: probability, column.
    """
    batches = (batch for batch in read() if len(batch))
    first = list(islice(batches, 2))
    if len(first) == 1:
        return np.quantile(first[0], probabilities, axis=0, method=method)
    sample = np.sort(first[0], axis=0)[:: max(1, len(first[0]) // _BINS)]
    edges = np.vstack([sample, np.full(sample.shape[1], np.inf)]).T  # the top of each bin; axes: column, bin
    at_most = np.zeros(edges.shape, int)
    for batch in chain(first, batches):
        for column, values in enumerate(batch.T):
            at_most[column] += np.sort(values).searchsorted(edges[column], "right")

    size, wanted = at_most[0, -1], np.asarray(probabilities)
    if method == "inverted_cdf":
        return _ranked(read, edges, at_most, np.maximum(np.ceil(wanted * size).astype(int) - 1, 0))
    place = wanted * (size - 1)
    ranks = np.concatenate([np.floor(place), np.ceil(place)]).astype(int)
    below, above = np.split(_ranked(read, edges, at_most, ranks), 2)
    return below + (above - below) * (place % 1)[:, None]


def _ranked(
    read: Callable[[], Iterable[np.ndarray]], edges: np.ndarray, at_most: np.ndarray, ranks: np.ndarray
) -> np.ndarray:
    """The values of these ranks, counted from 0. Axes: rank, column."""
    bins = np.array([counts.searchsorted(ranks, "right") for counts in at_most])  # axes: column, rank
    kept: dict[tuple[int, int], list[np.ndarray]] = {
        (column, one): [] for column, of_column in enumerate(bins) for one in of_column
    }
    for batch in read():
        columns = np.ascontiguousarray(batch.T)
        for (column, one), pieces in kept.items():
            # Values on the bin's top are left out: a column may hold nothing else.
            inside = columns[column] < edges[column, one]
            if one:
                inside &= columns[column] > edges[column, one - 1]
            pieces.append(columns[column][inside])

    found = np.empty((len(ranks), len(bins)))
    for (row, column), one in np.ndenumerate(bins.T):
        values = np.sort(np.concatenate(kept[column, one]))
        place = ranks[row] - (at_most[column, one - 1] if one else 0)
        found[row, column] = values[place] if place < len(values) else edges[column, one]
    return found
