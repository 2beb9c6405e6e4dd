"""Monte Carlo draws as tables, and their means with standard errors."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd


def tidy(axes: Mapping[str, Any], columns: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Arrays as a table, with one row to a value.

    Args:
        axes: Each axis's name and labels, in the order of the arrays' axes.
        columns: An array with those axes for each column.
    """
    keys = pd.MultiIndex.from_product(list(axes.values()), names=list(axes)).to_frame(index=False)
    return keys.assign(**{name: values.ravel() for name, values in columns.items()})


def mean_with_error(
    replicates: pd.DataFrame | Iterable[pd.DataFrame], by: Sequence[str], columns: Sequence[str]
) -> pd.DataFrame:
    """Mean and `<name>_se` of each column within each group. Groups keep their order of first appearance.

    Args:
        replicates: One row for each independent replicate of each group: a table, or the batches of one.
        by: The columns that name a group. A group of one row has no error: it is left empty.
        columns: The columns to average. Means and errors keep their units.
    """
    batches = [replicates] if isinstance(replicates, pd.DataFrame) else replicates
    moments = reduce(_pooled, (_moments(batch, by, columns) for batch in batches))
    errors = np.sqrt(moments.variance).div(np.sqrt(moments.size), axis=0).add_suffix("_se")
    return pd.concat([moments.mean, errors], axis=1).reset_index()


class _Moments(NamedTuple):
    """Each has a row for each group."""

    size: pd.Series
    mean: pd.DataFrame
    variance: pd.DataFrame


def _moments(rows: pd.DataFrame, by: Sequence[str], columns: Sequence[str]) -> _Moments:
    groups = rows.groupby(list(by), sort=False, dropna=False)[list(columns)]
    return _Moments(groups.size(), groups.mean(skipna=False), groups.var(skipna=False))


def _pooled(first: _Moments, second: _Moments) -> _Moments:
    """The moments of two batches together, by the pairwise update of Chan, Golub and LeVeque."""
    groups = first.size.index.append(second.size.index).unique()

    def aligned(moments: _Moments) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        size, mean, variance = (part.reindex(groups, fill_value=0).to_numpy(float) for part in moments)
        size = size[:, None]
        return size, mean, np.where(size > 1, variance * (size - 1), 0)

    first_size, first_mean, first_squares = aligned(first)
    second_size, second_mean, second_squares = aligned(second)
    size = first_size + second_size
    step = second_mean - first_mean
    mean = first_mean + step * (second_size / size)
    squares = first_squares + second_squares + step**2 * first_size * second_size / size
    variance = squares / np.where(size > 1, size - 1, np.nan)
    names = first.mean.columns
    return _Moments(
        pd.Series(size[:, 0], groups), pd.DataFrame(mean, groups, names), pd.DataFrame(variance, groups, names)
    )


def batch_means_error(chain: np.ndarray) -> np.ndarray:
    """The standard error of the mean along axis 0 of one correlated chain, from about √n batches. NaN if n is 1.

    Args:
        chain: Draws on axis 0. The result has the other axes, and the unit of the draws.
    """
    batches = max(2, int(np.sqrt(len(chain))))
    if len(chain) < batches:
        return np.full(chain.shape[1:], np.nan)
    size = len(chain) // batches
    means = chain[: batches * size].reshape(batches, size, *chain.shape[1:]).mean(axis=1)
    return means.std(axis=0, ddof=1) * np.sqrt(size / len(chain))
