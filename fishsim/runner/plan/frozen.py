"""Freezes a study: a config that runs again as it stands, its input tables, and its fingerprint."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from fishsim.core.errors import InputError
from fishsim.core.input_table import Table
from fishsim.runner import registry
from fishsim.runner.configs.tree import plain
from fishsim.runner.configs.yaml_text import dump_yaml
from fishsim.runner.plan.study import Study

TableName = tuple[str, str]
"""A key of the config, and the name of one of the tables that it holds in some cell."""


class Frozen:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.specs = study.experiment.config.table_specs()
        self.tables: dict[str, Table] = {}
        """The tables to store, by their path in the run folder."""
        self.sources: dict[TableName, dict[str, Any]] = {}
        """How the frozen config names each table."""
        self.digests: dict[TableName, str] = {}
        for key, readings in study.tables.items():
            for number, name in enumerate(dict.fromkeys(reading.name for reading in readings)):
                table = _joined([reading for reading in readings if reading.name == name])
                self.sources[key, name] = self._store(key, table, number)
                self.digests[key, name] = table.digest

    def _store(self, key: str, table: Table, number: int) -> dict[str, Any]:
        if not self.specs[key].confidential:
            path = f"inputs/{key}-{number}.parquet" if number else f"inputs/{key}.parquet"
            self.tables[path] = table
            return {"path": path, "name": table.name}
        if table.source is None:
            raise InputError(f"{key}: a confidential table is never copied, so give its file, not a DataFrame")
        return dict(plain(table.source)) | {"sha256": table.file_hash}

    def _config(self, stand_ins: dict[TableName, Any]) -> dict[str, Any]:
        """The whole config, with each table replaced by its stand-in."""
        base, grid = self.study.base, self.study.base.grid

        def table_in(cell: int, key: str) -> Any:
            table = base.config(cell).tables().get(key)
            return stand_ins[key, table.name] if table else None

        data = base.config(0).model_dump(mode="json")
        # A varied section is kept as it was before any cell changed it, since each cell's values are merged into that.
        varied = sorted({path[0] for path in grid.varied_paths()})
        data |= {key: plain(base.request.data.get(key)) for key in varied}
        data |= {key: table_in(self._first_cell_that_keeps(key), key) for key in self.specs}
        frozen: dict[str, Any] = {"experiment": base.request.experiment} | data
        if grid.cases:
            frozen["cases"] = self._cases(table_in)
        for axis in grid.swept:
            values = plain(axis.values)
            if axis.key in self.specs:
                values = [stand_ins[axis.key, source["name"]] if source else None for source in values]
            frozen.setdefault("sweep", {})[axis.key] = values
        return frozen | self.study.design.frozen_keys()

    def _first_cell_that_keeps(self, key: str) -> int:
        grid = self.study.base.grid
        for cell in grid.first_cell_of_each_case():
            if all(change.path[0] != key for change in grid.changes(cell)):
                return cell
        return 0

    def _cases(self, table_in: Callable[[int, str], Any]) -> dict[str, dict[str, Any]]:
        grid = self.study.base.grid
        assert grid.cases
        cases: dict[str, dict[str, Any]] = {}
        for name, changes, cell in zip(
            grid.cases.names, grid.cases.values, grid.first_cell_of_each_case(), strict=True
        ):
            cases[name] = {}
            for change in changes:
                (key,) = change.path
                cases[name][key] = table_in(cell, key) if key in self.specs else plain(change.value)
        return cases

    @cached_property
    def fingerprint(self) -> str:
        study = self.study
        table_names = [label.values.to_pylist() for label in study.design.labels if label.key in self.specs]
        code = registry.code_hash(study.request.experiment)
        return _hash([self._config(self.digests), table_names, study.design.record(), study.part_size, code])[:12]

    @cached_property
    def cell_fingerprints(self) -> list[str]:
        """A hash of each cell's config and tables, by which another run knows a cell that it can reuse."""
        fingerprints = []
        for cell in range(self.study.cells):
            config = self.study.config(cell)
            digests = {key: table.digest for key, table in config.tables().items()}
            fingerprints.append(_hash(config.model_dump(mode="json") | digests)[:32])
        return fingerprints

    @property
    def heading(self) -> str:
        return f"# Frozen by fishsim, fingerprint {self.fingerprint}. It runs again as it stands.\n"

    def text(self) -> str:
        """The frozen config. Labels change no number, so they are no part of the fingerprint."""
        labels = self.study.request.labels
        return self.heading + dump_yaml(self._config(self.sources) | ({"labels": labels} if labels else {}))


def _hash(value: Any) -> str:
    """1 and 1.0 are one value, as they are once the config has been written and read again."""
    canonical = _CANONICAL.decode(json.dumps(value))
    return hashlib.sha256(json.dumps(canonical).encode()).hexdigest()


def _whole(text: str) -> float | int:
    value = float(text)
    return int(value) if value.is_integer() else value


_CANONICAL = json.JSONDecoder(parse_float=_whole)


def _joined(readings: list[Table]) -> Table:
    """One file, from which different cells of a sweep may have read different columns."""
    if len(readings) == 1:
        return readings[0]
    clash = InputError(f"different tables of this sweep are all called {readings[0].name}; give each its own `name`")
    if any(len(set(reading.rows)) != len(reading.rows) for reading in readings):  # one row of the file gave several
        if len({reading.digest for reading in readings}) > 1:
            raise clash
        return readings[0]
    columns = pd.concat([reading.contents.set_axis(reading.rows) for reading in readings], axis=1)
    contents = columns.loc[:, ~columns.columns.duplicated()]
    for reading in readings:
        own = contents.loc[reading.rows, reading.contents.columns].reset_index(drop=True)
        if len(contents) != len(own) or not own.equals(reading.contents):
            raise clash
    return replace(readings[0], contents=contents.reset_index(drop=True))
