"""What `fishsim solve` is asked: the key and its range, the outcome, and what the outcome should be."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fishsim.analysis.keys import bounds_of, unit_of
from fishsim.analysis.ranges import path_of
from fishsim.core.columns import Column
from fishsim.core.config import Config
from fishsim.core.errors import InputError, suggestion
from fishsim.core.experiment import Experiment, Frames
from fishsim.core.wording import count, listing

_OUTCOME = re.compile(r"(?:(?P<table>\w+)\.)?(?P<column>\w+)\s*(?:\[(?P<rows>.*)\])?")


def finite_number(text: Any) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except (TypeError, ValueError):
        pass
    raise InputError(f"found '{text}' where a number is needed")


class Span:
    """A key, and the ends between which it is searched."""

    def __init__(self, given: str | Mapping[str, Any], config: Config) -> None:
        if isinstance(given, Mapping) and len(given) == 1:
            ((key, ends),) = given.items()
        else:
            key, _, ends = str(given).partition("=")
        ends = ends.split(":") if isinstance(ends, str) else ends
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError(f"found '{given}', but it takes one KEY=LOW:HIGH, such as harvest_rate=0:1")
        self.key, self.path = key.strip(), path_of(key.strip())
        self.low, self.high = map(finite_number, ends)
        if self.low >= self.high:
            raise InputError(f"{self.key}: the low end ({self.low:g}) must be below the high end ({self.high:g})")
        try:
            bounds = None if self.path[0] in config.table_specs() else bounds_of(config, self.path)
            if bounds is None:
                raise InputError("holds no single number, so it cannot be searched")
            bounds.check(self.low, self.high)
            if bounds.whole and (self.low % 1 or self.high % 1):
                raise InputError("takes whole numbers, so both ends must be whole")
        except InputError as error:
            raise InputError(f"{self.key}: {error}") from error
        self.whole, self.unit = bounds.whole, unit_of(config, self.path)


@dataclass(frozen=True)
class Selector:
    """One number of a cell: a headline column, or `table.column[column=value, ...]`."""

    text: str
    table: str
    column: Column
    rows: dict[str, str]

    @classmethod
    def parse(cls, text: str, experiment: Experiment[Any]) -> "Selector":
        parts = _OUTCOME.fullmatch(text := text.strip())
        if not parts:
            raise InputError(f"found '{text}', but an outcome is a headline column, or table.column[column=value]")
        table, name = parts["table"] or "", parts["column"]
        if table and table not in experiment.summaries:
            raise InputError(f"there is no summary '{table}'; {suggestion(table, experiment.summaries)}")
        declared = {one.name: one for one in (experiment.summaries[table].columns if table else experiment.headline)}
        numeric = [one.name for one in declared.values() if one.kind in ("number", "integer")]
        if name not in numeric:
            holder = f"the summary '{table}'" if table else "the headline"
            others = "" if table else " For another, write table.column[column=value]."
            raise InputError(f"{holder} has no column of numbers '{name}'; {suggestion(name, numeric)}{others}")
        rows = {}
        for condition in re.split(r",(?=\s*\w+\s*=)", parts["rows"]) if parts["rows"] else ():
            column, equals, wanted = (part.strip() for part in condition.partition("="))
            if not equals or not table:
                raise InputError(f"found [{parts['rows']}], but rows are picked as in table.column[year=2020]")
            if column not in declared:
                raise InputError(f"the summary '{table}' has no column '{column}'; {suggestion(column, declared)}")
            rows[column] = wanted.strip("'\"")
        return cls(text, table or "cells", declared[name], rows)

    def read(self, summaries: Frames, cell: int) -> tuple[float, float]:
        """The outcome and its Monte Carlo error. Either may be NaN. Raises InputError unless one row is picked."""
        frame = summaries.get(self.table)
        if frame is None or "cell" not in frame:
            raise InputError(f"{self.text} picks no row: a single run of this config has no summary '{self.table}'")
        frame = frame[frame["cell"] == cell]
        for name, wanted in self.rows.items():
            if not (matching := _matches(frame[name], wanted)).any():
                found = listing(frame[name].drop_duplicates()) or "nothing"
                raise InputError(f"{self.text} picks no row: none has {name}={wanted}, and that column holds {found}")
            frame = frame[matching]
        if frame.empty:
            raise InputError(f"{self.text} picks no row: the summary '{self.table}' is empty")
        if len(frame) > 1:
            telling = next((name for name in frame if frame[name].nunique() > 1), "COLUMN")
            example = f"{telling}={frame[telling].iloc[0]}" if telling in frame else "COLUMN=VALUE"
            raise InputError(f"{self.text} picks {count(len(frame), 'row')}; pick one, with [{example}] or the like")
        values = frame.reindex(columns=[self.column.name, f"{self.column.name}_se"]).astype(float).iloc[0]
        return float(values.iloc[0]), float(values.iloc[1])


def _matches(column: pd.Series, wanted: str) -> pd.Series:
    if column.dtype.kind in "if":
        return column == pd.to_numeric(wanted, errors="coerce")
    is_boolean = column.dropna().isin([True, False]).all()
    return column.astype(str) == (wanted.capitalize() if is_boolean else wanted)


@dataclass(frozen=True)
class Goal:
    span: Span
    outcome: Selector
    target: float | None
    """None to find the greatest or least outcome."""
    sign: int = 1
    """-1 to find the least."""

    def record(self) -> dict[str, Any]:
        span = {"key": self.span.key, "low": self.span.low, "high": self.span.high, "unit": self.span.unit}
        column = self.outcome.column
        outcome = {"outcome": self.outcome.text, "meaning": self.meaning, "outcome_unit": column.unit}
        return {"command": "solve", **span, **outcome, "target": self.target, "sign": self.sign}

    @property
    def meaning(self) -> str:
        rows = listing(f"{name.replace('_', ' ')} {wanted}" for name, wanted in self.outcome.rows.items())
        return self.outcome.column.title + (f" for {rows}" if rows else "")
