"""The stored form of a table: the columns of a sweep, then its own, each with its unit and description."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from fishsim.core.columns import Column, Output
from fishsim.runner.contract import ARROW_TYPES
from fishsim.runner.plan.study import Study

_KINDS = {arrow_type: kind for kind, arrow_type in ARROW_TYPES.items()}
CELL = Column("cell", "Number of the sweep's cell, from 0", kind="integer")


def stack(output: Output, pieces: Sequence[pa.Table]) -> pa.Table:
    """The pieces' rows in turn."""
    if not pieces:
        return pa.schema([_field(column) for column in output.columns]).empty_table()
    return pa.concat_tables(pieces).combine_chunks()


def stored_form(output: Output, table: pa.Table, label: str = "", sweep: pa.Table | None = None) -> pa.Table:
    """A table with its metadata, after the columns that `sweep_columns` gave for its rows."""
    arrays, fields = table.columns, [_field(column) for column in output.columns]
    if sweep is not None:
        # A key may share its name with one of the table's own columns, which keeps it.
        renamed = [
            field.with_name(f"sweep.{field.name}") if field.name in table.column_names else field
            for field in sweep.schema
        ]
        arrays, fields = [*sweep.columns, *arrays], [*renamed, *fields]
    units = {field.name: unit.decode() for field in fields if (unit := field.metadata[b"unit"])}
    metadata = {"title": output.title, "units": json.dumps(units)} | ({"label": label} if label else {})
    return pa.table(arrays, schema=pa.schema(fields, metadata))


def sweep_columns(study: Study, cells: Sequence[int], rows: Sequence[int]) -> pa.Table | None:
    """`cell` and the labels, for so many rows of each of these cells. None for a lone run."""
    if not study.is_sweep:
        return None
    numbers = pa.array(np.repeat(np.array(cells, np.int64), np.array(rows, np.int64)))
    arrays, fields = [numbers], [_field(CELL)]
    for label in study.design.labels:
        is_case = label.key == "case" and study.grid.cases
        notes = {"description": "Name of the case", "unit": ""} if is_case else _notes_of(study, label.key)
        arrays.append(label.values.take(numbers))
        fields.append(pa.field(label.key, label.values.type, metadata=notes | {"heading": label.key}))
    return pa.table(arrays, schema=pa.schema(fields))


def _notes_of(study: Study, key: str) -> dict[str, str]:
    """The description and unit of the config's field at a dotted key."""
    value: Any = study.config(0)
    notes = {"description": "Swept key", "unit": ""}
    for step in key.split("."):
        if field := getattr(type(value), "model_fields", {}).get(step):
            unit = (field.json_schema_extra or {}).get("unit", "")
            notes, value = {"description": field.description or "Swept key", "unit": unit}, getattr(value, step)
        else:
            value = value.get(step) if isinstance(value, dict) else None
    return notes


def _field(column: Column) -> pa.Field:
    metadata = {"description": column.description, "heading": column.title, "unit": column.unit}
    shown = {} if column.decimals is None else {"decimals": str(column.decimals)}
    return pa.field(column.name, ARROW_TYPES[column.kind], metadata=metadata | shown)


def declared_in(schema: pa.Schema) -> Output:
    """The declaration that a stored table carries, so that a run folder needs no experiment to be shown."""
    columns = []
    for field in schema:
        notes = {key.decode(): value.decode() for key, value in field.metadata.items()}
        decimals = int(notes["decimals"]) if "decimals" in notes else None
        kind: Any = _KINDS[field.type]
        columns.append(
            Column(field.name, notes["description"], notes["unit"], kind, heading=notes["heading"], decimals=decimals)
        )
    return Output(schema.metadata[b"title"].decode(), *columns)


def to_frame(table: pa.Table) -> pd.DataFrame:
    return table.to_pandas(date_as_object=False, use_threads=False)
