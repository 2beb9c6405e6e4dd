"""Makes a table of a grid: choose the rows, read the columns, add up, then sort."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from fishsim.core.errors import Problem, refuse
from fishsim.core.input_table import Origin, Table
from fishsim.core.wording import number
from fishsim.tables.cells import Cells, matching, row_list
from fishsim.tables.grid import Grid
from fishsim.tables.layout.places import locate, slips
from fishsim.tables.layout.wanted import Wanted
from fishsim.tables.rows.order import repeated_pairs, sort_keys, sorted_order
from fishsim.tables.rows.records import Records, records_of
from fishsim.tables.rows.repeats import repeated_keys, totals_without_key
from fishsim.tables.rows.selection import select
from fishsim.tables.rows.sums import summed
from fishsim.tables.values.columns import read_columns
from fishsim.tables.values.kinds import Values, in_declared_type, require
from fishsim.tables.values.withheld import UNKNOWN
from fishsim.tables.vocabulary import WITHHELD, mentions

_FLAG_WORDS = {"flag", "flags", "confidential", "confidentiality", "suppressed", "withheld"}


def assemble(whole: Grid, wanted: Wanted) -> tuple[Table, list[Problem]]:
    """The table, with no source yet, and what may be wrong with it though it could be read."""
    located = locate(whole, wanted)
    grid, places = select(whole, located, wanted)
    reads = read_columns(grid, whole, places, wanted)
    records = records_of(grid, places, wanted, reads)
    if any(reads[name].cells.problems for name in records.key if name in reads):
        refuse([*totals_without_key(records), *_cell_problems(records)])

    values, chosen = records.values, np.arange(len(records.rows))
    if wanted.source.sum:
        values, chosen = summed(records)
    _check_sums(records, values, chosen)
    keys = sort_keys(values, records.key or list(values))
    order = sorted_order(keys)
    if records.key and len(pairs := repeated_pairs(keys, order)):
        refuse([*repeated_keys(records, pairs), *_cell_problems(records)])
    refuse(_cell_problems(records))

    contents = {name: in_declared_type(column.take(order), wanted.by_name[name]) for name, column in values.items()}
    cell_notes = [note for read in reads.values() for note in read.cells.notes]
    notes = (*grid.notes, *slips(grid.header, wanted, located), *cell_notes, *_flag_notes(records))
    origin = Origin(
        rows_kept=len(grid.rows),
        rows_left_out=len(whole.rows) - len(grid.rows),
        rows_summed=_rows_summed(records) if wanted.source.sum else 0,
        cells_withheld=sum(read.withheld for read in reads.values()),
        columns={name: _column_origin(name, records) for name in values},
    )
    rows = records.rows[chosen[order]]
    table = Table(pd.DataFrame(contents, copy=False), rows, None, "", notes, wanted.confidential, origin)
    return table, records.doubts


def _cell_problems(records: Records) -> list[Problem]:
    return [problem for read in records.reads.values() for problem in read.cells.problems]


def _check_sums(records: Records, values: Mapping[str, Values], chosen: np.ndarray) -> None:
    """Holds what was added up to its column's terms, and empties what is unknown. `chosen` is each one's record."""
    for name, read in records.reads.items():
        column, cells, sums = read.column, read.cells, values[name]
        if read.withheld:
            sums[sums == UNKNOWN] = np.nan
        if name not in records.amounts or not (records.wanted.source.sum or records.places.parts(name) > 1):
            continue
        if cells.problems:  # the sums of refused cells would only repeat them
            continue

        first_cell = chosen % (len(cells.rows) // records.places.parts(name) or 1)
        if not column.missing and np.isnan(sums).any():
            require(cells, _marked(cells, first_cell[np.isnan(sums)]), is_amount=True)
        if column.maximum is not None and (sums > column.maximum).any():
            need = f"with what is added to it, it must be at most {number(column.maximum, 12)} {column.unit}"
            cells.refuse(_marked(cells, first_cell[sums > column.maximum]), need.strip())


def _marked(cells: Cells, positions: np.ndarray) -> np.ndarray:
    marked = np.zeros(len(cells.rows), dtype=bool)
    marked[positions] = True
    return marked


def _flag_notes(records: Records) -> Iterator[str]:
    """PacFIN prints what it may of a catch, and marks in a column beside it that there is more."""
    grid, header = records.grid, records.grid.header
    if not records.amounts:
        return
    read = records.places.read
    groups = header.layers[0] if len(header.layers) > 1 else [""] * len(header.names)
    read_groups = {""} | {groups[place] for place in read}
    for place in grid.places:
        if place not in read and mentions(header.names[place], _FLAG_WORDS) and groups[place] in read_groups:
            flagged = grid.rows[matching(grid.text(place), WITHHELD)]
            if flagged.size:
                where = f"column '{header.shown(place)}' marks data as withheld in {row_list(flagged)}"
                yield f"{where}, so the amounts there may be lower bounds."


def _rows_summed(records: Records) -> int:
    is_shared = np.bincount(records.groups)[records.groups] > 1
    by_year_and_row = is_shared.reshape(len(records.places.years) or 1, -1)
    return int(by_year_and_row.any(axis=0).sum())


def _column_origin(name: str, records: Records) -> dict[str, str]:
    if name not in records.reads:
        return {"from": "the headers", "read_as": "", "unit": ""}
    read = records.reads[name]
    headers = read.cells.headers
    source = f"{headers[0]} to {headers[-1]}" if name == records.places.wide else " + ".join(headers)
    return {"from": source, "read_as": read.read_as, "unit": read.column.unit}
