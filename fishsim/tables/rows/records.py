"""The table in its long form, a record for each row and year, with the parts that `columns` lists added up."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from fishsim.core.errors import InputError, Problem
from fishsim.core.wording import count
from fishsim.tables.advice import Advice, choices, one_or_list
from fishsim.tables.grid import Grid
from fishsim.tables.layout.places import Places
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.rows.overlaps import Amounts, find_overlap
from fishsim.tables.values.columns import Read
from fishsim.tables.values.kinds import Values


@dataclass
class Records:
    """With `across`, all the rows of the first year come first, then all those of the next."""

    grid: Grid
    places: Places
    wanted: Wanted
    reads: dict[str, Read]
    values: dict[str, Values] = field(default_factory=dict)
    doubts: list[Problem] = field(default_factory=list)
    """What may be wrong, though the table can be read."""

    @cached_property
    def key(self) -> list[str]:
        return [name for name in self.wanted.key if name in self.values]

    @cached_property
    def amounts(self) -> list[str]:
        return [name for name in self.wanted.amounts if name in self.values]

    @cached_property
    def groups(self) -> np.ndarray:
        """A number for each record, from 0, which those with the same key share."""
        keys = pd.DataFrame({name: self.values[name] for name in self.key}, copy=False)
        return keys.groupby(self.key, dropna=False).ngroup().to_numpy()

    @cached_property
    def rows(self) -> np.ndarray:
        return self.by_record(self.grid.rows)

    def by_record(self, by_row: Values) -> Values:
        if not self.places.wide:
            return by_row
        return by_row.take(np.tile(np.arange(len(by_row)), len(self.places.years)))

    def key_shown(self, record: int) -> list[str]:
        shown = []
        for name in self.key:
            if name in self.reads:
                cells = self.reads[name].cells
                shown.append(f"{cells.headers[0]} {cells.shown(record % len(self.grid.rows))}")
            else:
                shown.append(f"the same {name}")
        return shown


def records_of(grid: Grid, places: Places, wanted: Wanted, reads: dict[str, Read]) -> Records:
    records = Records(grid, places, wanted, reads, doubts=[one for read in reads.values() for one in read.doubts])
    for name in wanted.by_name:
        if name in reads:
            values = reads[name].values
            if name in wanted.amounts and places.parts(name) > 1:
                values = _added(name, np.reshape(values, (places.parts(name), -1)), records)
            records.values[name] = values if name == places.wide else records.by_record(values)
        elif name == wanted.source.across:
            records.values[name] = np.repeat(np.array(places.years, dtype=float), len(grid.rows))
    return records


def _added(name: str, parts: np.ndarray, records: Records) -> np.ndarray:
    """`parts` is by header and record. An empty cell is none, but a sum of empty cells is empty."""
    cells = records.reads[name].cells
    is_empty = np.isnan(parts)
    all_empty = is_empty.all(axis=0)
    if (passed_over := int((is_empty & ~all_empty).sum())) and not cells.problems:
        cells.note(f"had {count(passed_over, 'empty cell')}, counted as none in the sum")
    if parts.size:
        _check_parts(name, np.nan_to_num(parts, posinf=0), records)
    return np.where(all_empty, np.nan, np.nansum(parts, axis=0))


def _check_parts(name: str, parts: np.ndarray, records: Records) -> None:
    headers = records.wanted.theirs[name]  # the config's own words, so they may be quoted
    codes, groups = np.indices(parts.shape).reshape(2, -1)
    overlap = find_overlap(Amounts(headers, codes, groups, parts.ravel()))
    if overlap is None:
        return
    wholes = choices(headers[at] for at in overlap.wholes)
    message = f"`columns` adds {wholes} to other headers that it seems to include, which would count them twice"
    if overlap.sign == "copy" or not overlap.adds_up:
        records.doubts.append(Problem(f"{message}; check the list for '{name}'"))
        return
    kept = [header for at, header in enumerate(headers) if at not in overlap.drop]
    advice = Advice(message, option="columns", value={name: one_or_list(kept)})
    if overlap.sign != "sum":
        raise InputError(advice)
    records.doubts.append(advice)
