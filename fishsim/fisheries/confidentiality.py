"""The rule of three: nothing drawn from fish tickets is published for fewer than three vessels.

A thin cell is pooled with others, never blanked, so that it cannot be read as zero. `records` is any table with a
`vessel` column and a row for each vessel that a cell draws on: for a rate, those at risk and not only the events.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import pandas as pd

from fishsim.core.errors import InputError
from fishsim.core.wording import listing

MINIMUM_VESSELS = 3

Vessels = dict[Any, set[Hashable]]
"""The vessels of each cell, in the order of the cells."""


def is_thin(records: pd.DataFrame, by: Sequence[str]) -> pd.Series:
    """For each record, whether its cell has too few vessels to be published.

    Args:
        records: A row for each vessel of each cell.
        by: The columns that name a cell.
    """
    return records.groupby(list(by), dropna=False)["vessel"].transform("nunique") < MINIMUM_VESSELS


def pool_categories(records: pd.DataFrame, cell: str, within: Sequence[str] = ()) -> pd.DataFrame:
    """Pools for cells with no order, such as fleets: the thin ones together, with the next smallest if still too few.

    Args:
        records: A row for each vessel of each cell.
        cell: The column that names a cell.
        within: Columns that no pool crosses. Pool those first if they can be thin themselves.

    Returns:
        One row for each cell: the `within` columns, `cell`, `pool` (the name of its pool's cell with most vessels) and
        `pooled`.
    """
    return _pools(records, cell, within, _gather_smallest)


def pool_neighbours(records: pd.DataFrame, cell: str, within: Sequence[str] = ()) -> pd.DataFrame:
    """As `pool_categories`, for ordered cells such as weeks or years: a thin cell joins those next to it.

    Args:
        records: A row for each vessel of each cell.
        cell: The column that names a cell, and orders them.
        within: Columns that no pool crosses.
    """
    return _pools(records, cell, within, _gather_runs)


def pooling_warning(what: str, cells: Iterable[object]) -> list[str]:
    """The warning that names the pooled cells, or none if there are none. It gives no count of vessels.

    Args:
        what: The words before the names, such as "weeks".
        cells: Their names.
    """
    names = listing(cells)
    return [f"Pooled so that no figure is drawn from fewer than three vessels: {what} {names}."] if names else []


def _pools(
    records: pd.DataFrame, cell: str, within: Sequence[str], gather: Callable[[Vessels], list[list[Any]]]
) -> pd.DataFrame:
    distinct = records[[*within, cell, "vessel"]].drop_duplicates()
    parts: Iterable[tuple[Any, pd.DataFrame]] = distinct.groupby(list(within)) if within else [((), distinct)]
    rows = []
    for outer, part in parts:
        members = part["vessel"].to_numpy()
        places = part.groupby(cell).indices
        vessels: Vessels = {name: set(members[places[name]].tolist()) for name in sorted(places)}
        if not _enough(vessels, vessels):
            raise InputError("the records hold fewer than three vessels, so nothing can be published: add more")
        for pool in gather(vessels):
            sizes = [len(vessels[name]) for name in pool]
            largest = pool[sizes.index(max(sizes))]
            rows += [(*outer, name, largest, len(pool) > 1) for name in pool]
    return pd.DataFrame(rows, columns=[*within, cell, "pool", "pooled"]).sort_values([*within, cell], ignore_index=True)


def _enough(vessels: Vessels, pool: Iterable[Any]) -> bool:
    """A vessel that is in several cells of a pool counts once."""
    return len(set().union(*(vessels[name] for name in pool))) >= MINIMUM_VESSELS


def _gather_smallest(vessels: Vessels) -> list[list[Any]]:
    by_size = sorted(vessels, key=lambda name: len(vessels[name]))
    pooled = sum(not _enough(vessels, [name]) for name in by_size)
    if pooled and not _enough(vessels, by_size[:pooled]):
        pooled += 1
    alone = [[name] for name in by_size[pooled:]]
    return [by_size[:pooled], *alone] if pooled else alone


def _gather_runs(vessels: Vessels) -> list[list[Any]]:
    pools: list[list[Any]] = []
    run: list[Any] = []
    for name in vessels:
        run.append(name)
        if _enough(vessels, run):
            pools.append(run)
            run = []
    pools[-1] += run
    return pools
