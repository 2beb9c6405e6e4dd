"""Freezes a study: a config that runs again as it stands, its input tables, and its fingerprint."""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd
import pyarrow as pa

from fishsim.core.errors import InputError
from fishsim.runner import registry
from fishsim.runner.storage import parquet_bytes
from fishsim.runner.study import Study
from fishsim.runner.tree import plain
from fishsim.runner.yaml_text import dump_yaml
from fishsim.tables import Table


@dataclass
class Frozen:
    study: Study

    def __post_init__(self) -> None:
        self.specs = self.study.experiment.config.table_specs()
        self.tables: dict[str, Table] = {}
        """The tables to store, by their path in the run folder."""
        self.references = {key: self._refer(key, tables) for key, tables in self.study.tables.items()}

    def _refer(self, key: str, tables: list[Table]) -> dict[str, tuple[dict[str, Any], str]]:
        """For each of a key's tables, by name: how the frozen config names it, and the hash of its values."""
        references: dict[str, tuple[dict[str, Any], str]] = {}
        for name in dict.fromkeys(table.name for table in tables):
            table = _joined([table for table in tables if table.name == name])
            if not self.specs[key].confidential:
                path = f"inputs/{key}{f'-{len(references)}' if references else ''}.parquet"
                self.tables[path] = table
                references[name] = {"path": path, "name": name}, table.digest
            elif table.source:
                references[name] = plain(table.source) | {"sha256": table.file_hash}, table.digest
            else:
                raise InputError(f"{key}: a confidential table is never copied, so give its file, not a DataFrame")
        return references

    def _config(self, for_fingerprint: bool) -> dict[str, Any]:
        def table(key: str, name: str) -> Any:
            return self.references[key][name][for_fingerprint]

        study, first = self.study, self.study.config(0)
        data = first.model_dump(mode="json")
        # A swept section is kept as it was before the sweep, since each cell's values are merged into that.
        data |= {axis.path[0]: plain(study.request.data.get(axis.path[0])) for axis in study.axes}
        data |= dict.fromkeys(self.specs) | {key: table(key, held.name) for key, held in first.tables().items()}
        sweep = {
            axis.key: [value and table(axis.key, value["name"]) for value in axis.values]
            if axis.key in self.specs
            else plain(axis.values)
            for axis in study.axes
        }
        return {"experiment": study.request.experiment} | data | ({"sweep": sweep} if sweep else {})

    @cached_property
    def fingerprint(self) -> str:
        study = self.study
        table_names = [axis.labels.to_pylist() for axis in study.axes if axis.key in self.specs]
        covered = [self._config(True), table_names, study.part_size, registry.code_hash(study.request.experiment)]
        # 1 and 1.0 are one value, as they are once the config has been written and read again.
        canonical = json.loads(json.dumps(covered), parse_float=lambda text: _whole(float(text)))
        return hashlib.sha256(json.dumps(canonical).encode()).hexdigest()[:12]

    @property
    def heading(self) -> str:
        return f"# Frozen by fishsim, fingerprint {self.fingerprint}. It runs again as it stands.\n"

    def files(self) -> dict[str, bytes]:
        """Contents by path in the run folder."""
        inputs = {
            path: parquet_bytes(pa.Table.from_pandas(table.contents, preserve_index=False))
            for path, table in self.tables.items()
        }
        return {"config.yaml": (self.heading + dump_yaml(self._config(False))).encode()} | inputs


def _whole(value: float) -> float | int:
    return int(value) if value.is_integer() else value


def _joined(readings: list[Table]) -> Table:
    """One file, from which different cells of a sweep may have read different columns."""
    if len(readings) == 1:
        return readings[0]
    columns = pd.concat([reading.contents.set_axis(reading.rows) for reading in readings], axis=1)
    contents = columns.loc[:, ~columns.columns.duplicated()]
    if any(
        not contents.loc[one.rows, one.contents.columns].reset_index(drop=True).equals(one.contents) for one in readings
    ):
        raise InputError(f"different tables of this sweep are all called {readings[0].name}; give each its own `name`")
    return replace(readings[0], contents=contents.reset_index(drop=True))
